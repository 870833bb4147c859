//! A model made ready to be sampled.

use indexmap::IndexMap;
use qra_expr::{Binary, Block, Kernel, Node, Op, Slot, Slots, Stage};
use qra_graph::{LimitStateCase, Model, Scenario, State, Toll, Variant};
use qra_hazard::Slices;
use qra_model::{Correction, Diagnostic, Diagnostics};
use rayon::prelude::*;

use crate::hypercube::{Hypercube, fill};
use crate::probe::{Probe, probes};
use crate::violations::Watch;

/// The most values of N at which the band is kept.
pub(crate) const MAX_LEVELS: usize = 30;
/// From so many samples on, a run uses longer blocks, and sieves its results in place of keeping them all.
pub(crate) const MANY_SAMPLES: usize = 100_000;
/// The most numbers that are kept from all samples together: 1.6 GB.
const MAX_KEPT: usize = 200_000_000;
/// The most that a register's rows share: 32 MB.
const MAX_SHARED: usize = 4_000_000;

/// A model, with what it takes to evaluate it over its samples.
pub struct Sampler<'e, 'p> {
    pub(crate) model: &'e Model<'p>,
    pub(crate) hypercube: Hypercube<'e, 'p>,
    pub(crate) kernel: Kernel,
    /// How many samples a block holds.
    lanes: usize,
    pub(crate) watch: Watch<'e>,
    /// The results that have a spread, sorted.
    pub(crate) kept: Vec<Node>,
    /// The results of which every sample's value is wanted.
    whole: Vec<Node>,
    /// For each variant, each distinct toll, with the frequencies of the scenarios that have it.
    pub(crate) tolls: Vec<Vec<(&'e Toll, Vec<Node>)>>,
    pub(crate) probes: Vec<Probe>,
    /// For each block of those, what no given parameter changes; empty if it is not kept.
    pub(crate) shared_probes: Vec<Vec<f64>>,
    /// The places of the load ranges that differ between samples.
    varying_ranges: Vec<usize>,
    /// For each chunk and each of its blocks, what no given parameter changes; empty if it is not kept.
    shared: Vec<Vec<Vec<f64>>>,
}

/// One block of samples, evaluated.
pub(crate) struct Samples<'s> {
    pub block: Block<'s>,
    /// For each of the model's ranges that differs between samples, each sample's slices.
    slices: Vec<Vec<Option<Slices>>>,
    state: &'s State,
    /// The ranges that are integrated in each sample. The others keep their point estimates.
    pub wanted: std::ops::Range<usize>,
}

impl Samples<'_> {
    pub(crate) fn slices(&self, range: usize, lane: usize) -> Option<&Slices> {
        self.slices[range].get(lane).unwrap_or(&self.state.slices[range]).as_ref()
    }
}

/// The nodes that a variant's curves and verdict are read from.
fn nodes_read(model: &Model, variant: &Variant) -> Vec<Node> {
    nodes_read_of(model, variant, |_| true)
}

/// The same with only some of its scenarios.
fn nodes_read_of(model: &Model, variant: &Variant, is_read: impl Fn(&&Scenario) -> bool) -> Vec<Node> {
    let tolls = variant
        .scenarios()
        .filter(is_read)
        .flat_map(|it| it.toll.iter().flat_map(|toll| &toll.nodes).chain([&it.frequency, &it.fatalities]));
    let ranges = model.ranges[variant.ranges.clone()].iter().flat_map(|range| range.inputs());
    let totals =
        [variant.pll, variant.failure_frequency].into_iter().chain(variant.individual_risk.values().copied());
    tolls.copied().chain(ranges).chain(totals).chain(variant.impact_nodes()).collect()
}

/// Whether a variant's risk rests on an uncertain input that is not pinned.
pub fn is_uncertain(model: &Model, variant: &Variant, pinned: &[Slot]) -> bool {
    let draws: rustc_hash::FxHashSet<Slot> =
        model.inputs.values().filter_map(|it| Some(it.draw.as_ref()?.slot)).collect();
    let is_draw = |node: Node| matches!(model.graph.op(node), Op::Slot(slot, _) if draws.contains(slot));
    !draws.is_empty()
        && model.graph.upstream_until(nodes_read(model, variant), pinned).into_iter().any(is_draw)
}

/// The probabilities of the limit states and the slopes that depend on no hazard and no load, by id.
pub(crate) fn general_limit_states<'p>(model: &Model<'p>) -> impl Iterator<Item = (&'p str, Node)> {
    let is_general =
        |case: &&LimitStateCase| case.option.is_none() && case.hazard.is_none() && case.load.is_none();
    let slopes = model.stability.iter().filter_map(|case| Some((case.id, case.uncertain?)));
    model.limit_states.iter().filter(is_general).map(|case| (case.id, case.node)).chain(slopes)
}

impl<'e, 'p> Sampler<'e, 'p> {
    /// None if nothing is sampled. A `pinned` slot will have a value supplied, in place of any distribution.
    pub fn new(model: &'e Model<'p>, pinned: &[Slot]) -> Result<Option<Self>, Diagnostics> {
        let (project, sampling) = (model.project, &model.project.sampling);
        let is_certain = model.inputs.values().all(|input| input.draw.is_none());
        if sampling.samples == 0 || !sampling.requested && is_certain || model.diagnostics.has_errors() {
            return Ok(None);
        }
        let mut whole =
            Vec::from_iter(model.variants().flat_map(|variant| [variant.pll, variant.economic_loss]));
        whole.extend(model.variants().filter(|_| !model.options.is_empty()).map(|it| it.background));
        whole.extend(
            model
                .base
                .top_probabilities
                .values()
                .copied()
                .chain(general_limit_states(model).map(|(_, node)| node)),
        );
        let mut kept = whole.clone();
        kept.extend(model.base.individual_risk.values().chain([&model.base.failure_frequency]));
        let risks =
            Vec::from_iter(model.variants().flat_map(|it| nodes_read(model, it)).chain(kept.iter().copied()));
        let costs = model.options.iter().flat_map(|option| option.cost_nodes());
        let costs: Vec<Node> = costs.filter(|_| project.has(Correction::SampledCosts)).collect();

        let mut hypercube = Hypercube::new(model, &risks, &costs, pinned);
        if hypercube.inputs.is_empty() && !sampling.requested {
            return Ok(None);
        }
        let draws: Vec<Slot> = hypercube.inputs.iter().map(|input| input.draw.slot).collect();
        // A cost decides no verdict, so one that strays below 0 in a sample does not stop the run.
        let watched: Vec<Slot> =
            hypercube.inputs.iter().filter(|it| !it.is_cost_only).map(|it| it.draw.slot).collect();
        let watch = Watch::new(model, &watched);
        // A scenario that can kill nobody is on no curve.
        let is_harmless = |toll: &Toll| toll.nodes.iter().all(|&it| model.graph.as_constant(it) == Some(0.0));
        let may_kill = |scenario: &&Scenario| !scenario.toll.as_ref().is_some_and(is_harmless);
        let mut roots = Vec::from_iter(model.variants().flat_map(|it| nodes_read_of(model, it, may_kill)));
        roots.extend(watch.nodes().chain(kept.iter().chain(&costs).copied()));
        // Each uncertain input has a condition that chooses between its draw and its point estimate. Here it always holds.
        let graph = &model.graph;
        let is_drawn = |condition: Node| {
            matches!(*graph.op(condition), Op::Binary(Binary::AtLeast, [draw, least])
                if graph.as_constant(least) == Some(0.0)
                    && matches!(graph.op(draw), Op::Slot(slot, _) if draws.contains(slot)))
        };
        let staged =
            |late: &[Slot]| Kernel::given(graph, Slots { varying: &draws, pinned, late }, &roots, is_drawn);
        let mut kernel = staged(&[]);
        let varies = |range: &usize| model.ranges[*range].inputs().any(|node| kernel.varies(node));
        let varying_ranges: Vec<usize> = (0..model.ranges.len()).filter(varies).collect();
        if !varying_ranges.is_empty() {
            let late: Vec<Slot> =
                varying_ranges.iter().flat_map(|&range| &model.ranges[range].means).copied().collect();
            kernel = staged(&late);
        }
        let kernel = kernel.keeping_only(&roots);
        whole.extend(&costs);
        kept.extend(costs);
        kept.retain(|&node| kernel.varies(node));
        kept.sort_unstable();
        kept.dedup();

        let width =
            kept.len() + MAX_LEVELS + draws.len() * if sampling.correlations.is_empty() { 1 } else { 2 };
        if width.saturating_mul(sampling.samples) > MAX_KEPT {
            let error = Diagnostic::error(format!(
                "{} samples of this project would not fit in memory",
                sampling.samples
            ));
            return Err(error.hint(format!("use at most {}", MAX_KEPT / width)).into());
        }
        hypercube.stratify();
        let tolls = |variant: &'e Variant<'p>| {
            let mut tolls: IndexMap<&Toll, Vec<Node>> = IndexMap::new();
            for (toll, scenario) in
                variant.scenarios().filter_map(|scenario| Some((scenario.toll.as_ref()?, scenario)))
            {
                tolls.entry(toll).or_default().push(scenario.frequency);
            }
            tolls.into_iter().collect()
        };
        let tolls = model.variants().map(tolls).collect();
        let probes = project
            .criterion
            .iter()
            .flat_map(|_| probes(draws.len(), sampling.samples, sampling.seed))
            .collect();
        // Longer blocks spread their overhead, but a limit state chooses which samples to check block by block.
        let has_long_blocks = sampling.samples >= MANY_SAMPLES && model.limit_states.is_empty();
        Ok(Some(Self {
            model,
            hypercube,
            lanes: kernel.lanes() * if has_long_blocks { 2 } else { 1 },
            kernel,
            watch,
            kept,
            whole,
            tolls,
            probes,
            shared_probes: Vec::new(),
            varying_ranges,
            shared: Vec::new(),
        }))
    }

    /// Whether every value in a column of the spread is wanted.
    pub(crate) fn keeps_values(&self, column: usize) -> bool {
        self.kept.get(column).is_some_and(|node| self.whole.contains(node))
    }

    /// Whether samples are asked for though nothing is uncertain.
    pub fn is_idle(&self) -> bool {
        self.hypercube.inputs.is_empty()
    }

    /// Works out once what no pinned parameter changes. `state` may have any values of those.
    pub fn share(&mut self, state: &State) {
        if self.kernel.shared_width().saturating_mul(self.hypercube.samples) <= MAX_SHARED {
            let chunk = |number: usize| {
                let (mut block, mut draws) = (self.samples(state).block, self.hypercube.draws_of(number));
                let numbers = self.hypercube.chunk(number);
                let firsts = numbers.clone().step_by(block.lanes());
                let shared = |first: usize| {
                    fill(&mut block, &mut draws);
                    block.run_stage(Stage::Shared, numbers.end - first);
                    block.shared()
                };
                firsts.map(shared).collect()
            };
            self.shared = (0..self.hypercube.chunks()).into_par_iter().map(chunk).collect();
            self.shared_probes = self.share_probes(state);
        }
    }

    pub(crate) fn samples<'s>(&'s self, state: &'s State) -> Samples<'s> {
        let block = self.kernel.block(&state.values.of(self.kernel.fixed()), self.lanes);
        Samples {
            block,
            slices: vec![Vec::new(); self.model.ranges.len()],
            state,
            wanted: 0..self.model.ranges.len(),
        }
    }

    pub(crate) fn fill_lanes(&self, samples: &mut Samples, lanes: usize, draw: impl Fn(usize, usize) -> f64) {
        for input in 0..self.hypercube.inputs.len() {
            for (lane, value) in samples.block.input(input)[..lanes].iter_mut().enumerate() {
                *value = draw(lane, input).clamp(1e-300, 1.0_f64.next_down());
            }
        }
    }

    /// Evaluates `count` samples. `draw` gives an input's draw in one; `visit` gets its number and its lane.
    pub(crate) fn each_lane(
        &self,
        samples: &mut Samples,
        count: usize,
        draw: impl Fn(usize, usize) -> f64,
        mut visit: impl FnMut(&Samples, usize, usize),
    ) {
        for first in (0..count).step_by(samples.block.lanes()) {
            let lanes = samples.block.lanes().min(count - first);
            self.fill_lanes(samples, lanes, |lane, input| draw(first + lane, input));
            self.evaluate(samples, lanes);
            (0..lanes).for_each(|lane| visit(samples, first + lane, lane));
        }
    }

    /// For each block of probes, what no pinned parameter changes.
    fn share_probes(&self, state: &State) -> Vec<Vec<f64>> {
        let mut samples = self.samples(state);
        let blocks = self.probes.chunks(samples.block.lanes());
        let shared = |probes: &[Probe]| {
            self.fill_lanes(&mut samples, probes.len(), |lane, input| probes[lane].draws[input]);
            samples.block.run_stage(Stage::Shared, probes.len());
            samples.block.shared()
        };
        blocks.map(shared).collect()
    }

    /// Evaluates what follows the shared stage.
    fn finish(&self, Samples { block, slices, state, wanted }: &mut Samples, lanes: usize) {
        block.run_stage(Stage::Own, lanes);
        let mut input = self.hypercube.inputs.len();
        for &index in &self.varying_ranges {
            let range = &self.model.ranges[index];
            let integrated = if wanted.contains(&index) { lanes } else { 0 };
            slices[index] = (0..integrated)
                .map(|lane| self.model.integrate(range, |node| block.output(node)[lane]))
                .collect();
            for mean in 0..range.means.len() {
                let own = slices[index].iter().chain(std::iter::repeat(&state.slices[index])).take(lanes);
                let values = own.map(|slices| slices.as_ref().map_or(f64::NAN, |it| it.means[mean]));
                block.input(input).iter_mut().zip(values).for_each(|(lane, value)| *lane = value);
                input += 1;
            }
        }
        block.run_stage(Stage::Late, lanes);
    }

    /// Evaluates a block whose draws have been filled in.
    pub(crate) fn evaluate(&self, samples: &mut Samples, lanes: usize) {
        samples.block.run_stage(Stage::Shared, lanes);
        self.finish(samples, lanes);
    }

    /// Evaluates a block from what was kept of its shared stage.
    pub(crate) fn evaluate_from(&self, shared: &[f64], samples: &mut Samples, lanes: usize) {
        samples.block.restore(shared);
        self.finish(samples, lanes);
    }

    /// `visit` also gets the number of the block's first sample.
    pub(crate) fn each_block(
        &self,
        chunk: usize,
        samples: &mut Samples,
        mut visit: impl FnMut(&Samples, usize),
    ) {
        let (numbers, lanes) = (self.hypercube.chunk(chunk), samples.block.lanes());
        let mut draws = self.shared.is_empty().then(|| self.hypercube.draws_of(chunk));
        for (index, first) in numbers.clone().step_by(lanes).enumerate() {
            let lanes = lanes.min(numbers.end - first);
            match &mut draws {
                Some(draws) => {
                    fill(&mut samples.block, draws);
                    self.evaluate(samples, lanes);
                }
                None => self.evaluate_from(&self.shared[chunk][index], samples, lanes),
            }
            visit(samples, first);
        }
    }
}
