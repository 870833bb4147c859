//! A model made ready to be sampled, and the run through its samples.

use std::sync::atomic::{AtomicUsize, Ordering};

use indexmap::IndexMap;
use qra_expr::{Block, Kernel, Node, Op, Slot, Slots, Stage};
use qra_hazard::Slices;
use qra_model::{Correction, Diagnostic, Diagnostics};
use rayon::prelude::*;

use super::Progress;
use super::curves::MAX_LEVELS;
use super::far_tails::{Probe, probes};
use super::hypercube::Hypercube;
use super::mean::{Mean, Sums};
use super::spread::{Kept, Spread};
use super::violations::{Violations, Watch};
use crate::Model;
use crate::assess::Evaluation;
use crate::model::{LimitStateCase, Variant};
use crate::state::State;
use crate::toll::Toll;

/// The most numbers that are kept from all samples together: 1.6 GB.
const MAX_KEPT: usize = 200_000_000;
/// The most that a register's rows share: 32 MB.
const MAX_SHARED: usize = 4_000_000;
/// The chunks are summed in this many batches at most, whatever the number of threads.
const BATCHES: usize = 32;

pub(crate) struct Sampler<'e, 'p> {
    pub(super) model: &'e Model<'p>,
    pub(super) hypercube: Hypercube<'e, 'p>,
    pub(super) kernel: Kernel,
    pub(super) watch: Watch<'e>,
    /// The results whose every sample is kept for the spread, sorted.
    pub(super) kept: Vec<Node>,
    /// For each variant, the scenarios that share their deaths, as those and the frequencies of all.
    pub(super) tolls: Vec<Vec<(&'e Toll, Vec<Node>)>>,
    pub(super) probes: Vec<Probe>,
    /// For each block of those, what no given parameter changes; empty if it is not kept.
    pub(super) shared_probes: Vec<Vec<f64>>,
    /// The places of the load ranges that differ between samples.
    varying_ranges: Vec<usize>,
    /// For each chunk and each of its blocks, what no given parameter changes; empty if it is not kept.
    shared: Vec<Vec<Vec<f64>>>,
}

/// One block of samples, evaluated.
pub(super) struct Samples<'s> {
    pub block: Block<'s>,
    /// For each of the model's ranges that differs between samples, each sample's slices.
    slices: Vec<Vec<Option<Slices>>>,
    state: &'s State,
}

impl Samples<'_> {
    pub(super) fn slices(&self, range: usize, lane: usize) -> Option<&Slices> {
        self.slices[range].get(lane).unwrap_or(&self.state.slices[range]).as_ref()
    }
}

/// The nodes that a variant's curves and verdict are read from.
fn nodes_read(model: &Model, variant: &Variant) -> Vec<Node> {
    let tolls = variant
        .scenarios()
        .flat_map(|it| it.toll.iter().flat_map(|toll| &toll.nodes).chain([&it.frequency, &it.fatalities]));
    let ranges = model.ranges[variant.ranges.clone()].iter().flat_map(|range| range.inputs());
    let totals =
        [variant.pll, variant.failure_frequency].into_iter().chain(variant.individual_risk.values().copied());
    tolls.copied().chain(ranges).chain(totals).collect()
}

/// Whether a variant's risk rests on an uncertain input that is not pinned.
pub(crate) fn is_uncertain(model: &Model, variant: &Variant, pinned: &[Slot]) -> bool {
    let draws: rustc_hash::FxHashSet<Slot> =
        model.inputs.values().filter_map(|it| Some(it.draw.as_ref()?.slot)).collect();
    let is_draw = |node: Node| matches!(model.graph.op(node), Op::Slot(slot, _) if draws.contains(slot));
    !draws.is_empty()
        && model.graph.upstream_until(nodes_read(model, variant), pinned).into_iter().any(is_draw)
}

/// The limit states that depend on no hazard and no load.
pub(super) fn general_limit_states<'e, 'p>(
    model: &'e Model<'p>,
) -> impl Iterator<Item = &'e LimitStateCase<'p>> {
    model
        .limit_states
        .iter()
        .filter(|case| case.option.is_none() && case.hazard.is_none() && case.load.is_none())
}

impl<'e, 'p> Sampler<'e, 'p> {
    /// None if nothing is sampled. A `pinned` slot will have a value supplied, in place of any distribution.
    pub(crate) fn new(model: &'e Model<'p>, pinned: &[Slot]) -> Result<Option<Self>, Diagnostics> {
        let (project, sampling) = (model.project, &model.project.sampling);
        let is_certain = model.inputs.values().all(|input| input.draw.is_none());
        if sampling.samples == 0 || !sampling.requested && is_certain || model.diagnostics.has_errors() {
            return Ok(None);
        }
        let mut kept: Vec<Node> =
            model.variants().flat_map(|variant| [variant.pll, variant.economic_loss]).collect();
        kept.push(model.base.failure_frequency);
        kept.extend(model.base.individual_risk.values().chain(model.base.top_probabilities.values()));
        kept.extend(general_limit_states(model).map(|case| case.node));
        let mut roots: Vec<Node> =
            model.variants().flat_map(|it| nodes_read(model, it)).chain(kept.iter().copied()).collect();
        let costs = model.options.iter().flat_map(|option| option.cost_nodes());
        let costs: Vec<Node> = costs.filter(|_| project.has(Correction::SampledCosts)).collect();

        let mut hypercube = Hypercube::new(model, &roots, &costs, pinned);
        if hypercube.inputs.is_empty() && !sampling.requested {
            return Ok(None);
        }
        let draws: Vec<Slot> = hypercube.inputs.iter().map(|input| input.draw.slot).collect();
        // A cost decides no verdict, so one that strays below 0 in a sample does not stop the run.
        let watched: Vec<Slot> =
            hypercube.inputs.iter().filter(|it| !it.is_cost_only).map(|it| it.draw.slot).collect();
        let watch = Watch::new(model, &watched);
        roots.extend(watch.nodes().chain(costs.iter().copied()));
        let mut kernel = Kernel::staged(&model.graph, Slots { varying: &draws, pinned, late: &[] }, &roots);
        let varies = |range: &usize| model.ranges[*range].inputs().any(|node| kernel.varies(node));
        let varying_ranges: Vec<usize> = (0..model.ranges.len()).filter(varies).collect();
        if !varying_ranges.is_empty() {
            let late: Vec<Slot> =
                varying_ranges.iter().flat_map(|&range| &model.ranges[range].means).copied().collect();
            kernel = Kernel::staged(&model.graph, Slots { varying: &draws, pinned, late: &late }, &roots);
        }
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
        Ok(Some(Self {
            model,
            hypercube,
            kernel,
            watch,
            kept,
            tolls,
            probes,
            shared_probes: Vec::new(),
            varying_ranges,
            shared: Vec::new(),
        }))
    }

    /// Whether samples are asked for though nothing is uncertain.
    pub(crate) fn is_idle(&self) -> bool {
        self.hypercube.inputs.is_empty()
    }

    /// Works out once what no pinned parameter changes. `state` may have any values of those.
    pub(crate) fn share(&mut self, state: &State) {
        if self.kernel.shared_width().saturating_mul(self.hypercube.samples) <= MAX_SHARED {
            let chunk = |number: usize| {
                let (mut block, mut draws) = (self.samples(state).block, self.hypercube.draws_of(number));
                let numbers = self.hypercube.chunk(number);
                let firsts = numbers.clone().step_by(block.lanes());
                let shared = |first: usize| {
                    super::hypercube::fill(&mut block, &mut draws);
                    block.run_stage(Stage::Shared, numbers.end - first);
                    block.shared()
                };
                firsts.map(shared).collect()
            };
            self.shared = (0..self.hypercube.chunks()).into_par_iter().map(chunk).collect();
            self.shared_probes = self.share_probes(state);
        }
    }

    pub(super) fn samples<'s>(&'s self, state: &'s State) -> Samples<'s> {
        let block = self.kernel.block(&state.values.of(self.kernel.fixed()), self.kernel.lanes());
        Samples { block, slices: vec![Vec::new(); self.model.ranges.len()], state }
    }

    /// Evaluates what follows the shared stage.
    fn finish(&self, block: &mut Block, slices: &mut [Vec<Option<Slices>>], lanes: usize) {
        block.run_stage(Stage::Own, lanes);
        let mut input = self.hypercube.inputs.len();
        for &index in &self.varying_ranges {
            let range = &self.model.ranges[index];
            slices[index] =
                (0..lanes).map(|lane| self.model.integrate(range, |node| block.output(node)[lane])).collect();
            for mean in 0..range.means.len() {
                let values =
                    slices[index].iter().map(|slices| slices.as_ref().map_or(f64::NAN, |it| it.means[mean]));
                block.input(input).iter_mut().zip(values).for_each(|(lane, value)| *lane = value);
                input += 1;
            }
        }
        block.run_stage(Stage::Late, lanes);
    }

    /// Evaluates a block whose draws have been filled in.
    pub(super) fn evaluate(&self, samples: &mut Samples, lanes: usize) {
        samples.block.run_stage(Stage::Shared, lanes);
        self.finish(&mut samples.block, &mut samples.slices, lanes);
    }

    /// Evaluates a block from what was kept of its shared stage.
    pub(super) fn evaluate_from(&self, shared: &[f64], samples: &mut Samples, lanes: usize) {
        samples.block.restore(shared);
        self.finish(&mut samples.block, &mut samples.slices, lanes);
    }

    /// `visit` also gets the number of the block's first sample.
    pub(super) fn each_block(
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
                    super::hypercube::fill(&mut samples.block, draws);
                    self.evaluate(samples, lanes);
                }
                None => self.evaluate_from(&self.shared[chunk][index], samples, lanes),
            }
            visit(samples, first);
        }
    }

    /// Each variant's mean, where it differs from the point estimate. With `progress` the samples run on all cores,
    /// and their spread is kept.
    pub(crate) fn run(
        &self,
        state: &State,
        progress: Option<Progress>,
    ) -> Result<(Vec<Option<Mean>>, Option<Spread>), Diagnostics> {
        let variants =
            || self.model.variants().map(|variant| Evaluation::new(self.model, variant, state)).enumerate();
        let curves = progress.map(|_| self.curves(state));
        let (chunks, done) = (self.hypercube.chunks(), AtomicUsize::new(0));
        let each = if progress.is_some() { chunks.div_ceil(BATCHES) } else { chunks };
        let batch = |number: usize| {
            let mut sums: Vec<Option<Sums>> =
                variants().map(|(index, at_point)| Sums::new(self, at_point, index)).collect();
            let mut kept =
                curves.as_ref().map(|curves| Kept::new(self, curves, each * self.hypercube.chunk(0).len()));
            let (mut samples, mut violations) = (self.samples(state), Violations::default());
            for chunk in (number * each..chunks).take(each) {
                self.each_block(chunk, &mut samples, |samples, first| {
                    // After a violation no result is given, and the values need not make a curve.
                    if self.watch.scan(&samples.block, first, &mut violations) {
                        sums.iter_mut().flatten().for_each(|sums| sums.add(samples, None));
                        kept.iter_mut()
                            .zip(&curves)
                            .for_each(|(kept, curves)| kept.add(self, curves, samples));
                    }
                });
                let size = self.hypercube.chunk(chunk).len();
                progress.inspect(|progress| {
                    progress(done.fetch_add(size, Ordering::Relaxed) + size, self.hypercube.samples)
                });
            }
            (sums, (kept, violations))
        };
        let batches: Vec<_> = match chunks.div_ceil(each) {
            1 => vec![batch(0)],
            count => (0..count).into_par_iter().map(batch).collect(),
        };
        let (sums, (kept, violations)): (Vec<_>, (Vec<_>, Vec<_>)) = batches.into_iter().unzip();
        self.watch.report(violations.iter(), self.model, &self.hypercube, &state.supplied).or_ok(())?;

        let mut batches = sums.into_iter();
        let mut sums = batches.next().unwrap_or_default();
        for more in batches {
            sums.iter_mut().flatten().zip(more.iter().flatten()).for_each(|(all, more)| all.merge(more));
        }
        self.probe_far_tails(state, &mut sums);
        let means = sums.into_iter().map(|sums| Some(sums?.mean(self.hypercube.samples))).collect();
        Ok((means, curves.map(|curves| Spread::new(self, &curves, kept.into_iter().flatten().collect()))))
    }
}
