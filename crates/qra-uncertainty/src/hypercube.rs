//! The Latin hypercube: each input's range of probability is cut into as many strata as there are samples.

use std::ops::Range;

use indexmap::IndexMap;
use qra_expr::{Block, Node, Op, Slot};
use qra_functions::limit_state::Correlated;
use qra_graph::{Draw, Input, Model};
use qra_stats::vector::vectorised;
use qra_stats::{Correlation, Stream};
use rayon::prelude::*;

const CHUNK: usize = 1024;

pub(crate) struct Uncertain<'e, 'p> {
    pub key: &'p str,
    pub input: &'e Input<'p>,
    pub draw: &'e Draw,
    /// Whether nothing but an option's cost rests on it.
    pub is_cost_only: bool,
}

pub(crate) struct Hypercube<'e, 'p> {
    model: &'e Model<'p>,
    /// Sorted by key.
    pub inputs: Vec<Uncertain<'e, 'p>>,
    correlations: Vec<Correlated<&'p str>>,
    /// For each input, each sample's stratum.
    pub strata: Vec<Vec<u32>>,
    pub samples: usize,
}

impl<'e, 'p> Hypercube<'e, 'p> {
    /// Over the inputs that the risks or the costs rest on, and those that are correlated. A pinned input is
    /// certain.
    pub(crate) fn new(model: &'e Model<'p>, risks: &[Node], costs: &[Node], pinned: &[Slot]) -> Self {
        let slots = |roots: &[Node]| -> rustc_hash::FxHashSet<Slot> {
            let slot = |node| if let Op::Slot(slot, _) = model.graph.op(node) { Some(*slot) } else { None };
            model.graph.upstream_until(roots.iter().copied(), pinned).into_iter().filter_map(slot).collect()
        };
        let (of_risks, of_costs) = (slots(risks), slots(costs));
        let is_free = |key: &str| !pinned.contains(&model.inputs[key].slot);
        let correlations: Vec<_> = model
            .correlations
            .iter()
            .copied()
            .filter(|pair| is_free(pair.first) && is_free(pair.second))
            .collect();
        let uncertain = |(&key, input): (&&'p str, &'e Input<'p>)| {
            let draw = input.draw.as_ref()?;
            let is_cost_only =
                !of_risks.contains(&draw.slot) && !correlations.iter().any(|pair| pair.links(key));
            (!is_cost_only || of_costs.contains(&draw.slot)).then_some(Uncertain {
                key,
                input,
                draw,
                is_cost_only,
            })
        };
        let inputs = model.inputs.iter().filter_map(uncertain).collect();
        Self { model, inputs, correlations, strata: Vec::new(), samples: model.project.sampling.samples }
    }

    pub(crate) fn stratify(&mut self) {
        let (seed, samples) = (self.model.project.sampling.seed, self.samples as u32);
        self.strata = self
            .inputs
            .par_iter()
            .with_max_len(1)
            .map(|input| Stream::new(seed, input.key, u64::MAX).strata(samples))
            .collect();

        let pairs = &self.correlations;
        let linked: Vec<usize> = (0..self.inputs.len())
            .filter(|&at| pairs.iter().any(|pair| pair.links(self.inputs[at].key)))
            .collect();
        let place = |key: &str| linked.iter().position(|&at| self.inputs[at].key == key);
        let pairs: Vec<_> = pairs.iter().filter_map(|pair| pair.renamed(place)).collect();
        // Compiling has shown that the correlations are possible.
        if let Ok(correlation) = Correlation::of_ranks(linked.len(), &Correlated::triples(&pairs)) {
            let mut strata: Vec<Vec<u32>> =
                linked.iter().map(|&at| std::mem::take(&mut self.strata[at])).collect();
            correlation.reorder(&mut strata);
            linked.iter().zip(strata).for_each(|(&at, reordered)| self.strata[at] = reordered);
        }
    }

    /// The inputs as their author knows them, by their keys, each with the places of its draws. A part that
    /// is correlated stands alone.
    pub(crate) fn wholes(&self) -> IndexMap<&'p str, Vec<usize>> {
        let mut wholes: IndexMap<_, Vec<usize>> = IndexMap::new();
        let is_linked = |key: &str| self.correlations.iter().any(|pair| pair.links(key));
        for (at, Uncertain { key, input, .. }) in self.inputs.iter().enumerate() {
            let whole = input.quantity.part_of.as_deref().filter(|it| !is_linked(it) && !is_linked(key));
            wholes.entry(whole.unwrap_or(key)).or_default().push(at);
        }
        wholes
    }

    /// The rank correlations between inputs by their places.
    pub(crate) fn correlated(&self) -> Vec<Correlated<usize>> {
        let place = |key: &str| self.inputs.iter().position(|input| input.key == key);
        self.correlations.iter().filter_map(|pair| pair.renamed(place)).collect()
    }

    pub(crate) fn chunks(&self) -> usize {
        self.samples.div_ceil(CHUNK)
    }

    pub(crate) fn chunk(&self, number: usize) -> Range<usize> {
        number * CHUNK..self.samples.min((number + 1) * CHUNK)
    }

    /// Each input's draws in a chunk.
    pub(crate) fn draws_of(&self, chunk: usize) -> Vec<Draws<'_>> {
        let (seed, width) = (self.model.project.sampling.seed, (self.samples as f64).recip());
        let inputs = self.inputs.iter().zip(&self.strata);
        inputs
            .map(|(input, strata)| Draws {
                stream: Stream::new(seed, input.key, chunk as u64),
                strata: &strata[self.chunk(chunk)],
                width,
            })
            .collect()
    }

    /// The draws of one sample, to evaluate it again by itself.
    pub(crate) fn sample(&self, number: usize) -> Vec<(Slot, f64)> {
        let draw = |(input, mut draws): (&Uncertain, Draws)| {
            let mut chunk = [0.0; CHUNK];
            draws.fill(&mut chunk);
            (input.draw.slot, chunk[number % CHUNK])
        };
        self.inputs.iter().zip(self.draws_of(number / CHUNK)).map(draw).collect()
    }
}

/// The draws that one input has left in a chunk, each anywhere within its stratum.
pub(crate) struct Draws<'h> {
    stream: Stream,
    strata: &'h [u32],
    width: f64,
}

impl Draws<'_> {
    fn fill(&mut self, lanes: &mut [f64]) {
        let (strata, rest) = self.strata.split_at(self.strata.len().min(lanes.len()));
        let (lanes, width) = (&mut lanes[..strata.len()], self.width);
        self.strata = rest;
        self.stream.fill_uniform(lanes);
        let draw = move |(within, &stratum): (&mut f64, &u32)| {
            *within = ((f64::from(stratum as i32) + *within) * width).min(1.0_f64.next_down());
        };
        vectorised(
            #[inline(always)]
            move || lanes.iter_mut().zip(strata).for_each(draw),
        );
    }
}

/// Fills a block with each input's next draws.
pub(crate) fn fill(block: &mut Block, draws: &mut [Draws]) {
    draws.iter_mut().enumerate().for_each(|(input, draws)| draws.fill(block.input(input)));
}
