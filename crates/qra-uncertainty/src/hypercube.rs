//! The Latin hypercube: each input's range of probability is cut into as many strata as there are samples.

use std::ops::Range;

use qra_expr::{Block, Node, Op, Slot};
use qra_functions::limit_state::Correlated;
use qra_graph::{Draw, Input, Model};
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

    /// One input's draws in a chunk, each anywhere within its stratum.
    fn draws(&self, input: usize, chunk: usize) -> impl Iterator<Item = f64> + Clone {
        let mut stream = Stream::new(self.model.project.sampling.seed, self.inputs[input].key, chunk as u64);
        let width = (self.samples as f64).recip();
        self.strata[input][self.chunk(chunk)]
            .iter()
            .map(move |&stratum| ((f64::from(stratum) + stream.uniform()) * width).min(1.0_f64.next_down()))
    }

    /// Each input's draws in a chunk.
    pub(crate) fn draws_of(&self, chunk: usize) -> Vec<impl Iterator<Item = f64> + Clone> {
        (0..self.inputs.len()).map(|input| self.draws(input, chunk)).collect()
    }

    /// The draws of one sample, to evaluate it again by itself.
    pub(crate) fn sample(&self, number: usize) -> Vec<(Slot, f64)> {
        let draw = |(index, input): (usize, &Uncertain)| {
            Some((input.draw.slot, self.draws(index, number / CHUNK).nth(number % CHUNK)?))
        };
        self.inputs.iter().enumerate().filter_map(draw).collect()
    }
}

/// Fills a block with each input's next draws.
pub(crate) fn fill(block: &mut Block, draws: &mut [impl Iterator<Item = f64> + Clone]) {
    for (input, draws) in draws.iter_mut().enumerate() {
        // A local copy of the generator stays in registers.
        let mut own = draws.clone();
        block.input(input).iter_mut().zip(&mut own).for_each(|(lane, draw)| *lane = draw);
        *draws = own;
    }
}
