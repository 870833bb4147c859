//! Importance sampling of the soils, with every surface tried on the same sample.
//!
//! A fifth of the samples are drawn as they come. The rest are shared among the classes, and moved to the design
//! points of their surfaces. Each is weighted by its density over that of the whole mixture.

use qra_slices::{Property, Solver};
use qra_stats::{Field, Stream};

use crate::analysis::Analysis;
use crate::probability::candidates::{Candidate, ranked, spread};
use crate::probability::design_point::Sources;
use crate::probability::margin::Ground;
use crate::probability::soils::{Lanes, RandomSoil, Site, Values};
use crate::probability::threads::side_by_side;

/// The samples in a block.
pub(super) const LANES: usize = 16;
/// The design points of each class.
const COMPONENTS: usize = 24;
/// By a rigorous method, a sample whose margin is nearer to 0 than this is solved in full.
const NEAR: f32 = 0.05;

/// What became of one sample.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    pub weight: f64,
    pub failure: Option<Failure>,
}

#[derive(Clone, Copy)]
pub(super) struct Failure {
    /// Of the largest mass that fails.
    pub area: f64,
    /// Whether it counts as a failure only because the method has no solution.
    pub is_unsolved: bool,
}

/// One of the mixture's normal distributions.
#[derive(Default)]
struct Component {
    /// Its share of the samples.
    share: f64,
    /// Its mean, at all of the sampler's sites.
    mean: Sources,
    /// Its design point's pull, on the sites whose places follow, and half the square of its index.
    pull: Sources,
    sites: Vec<usize>,
    offset: f32,
}

/// The cells that must be drawn for one soil.
struct Window {
    first: Site,
    field: Field,
    sites: std::ops::Range<usize>,
}

pub(super) struct Sampler<'a> {
    analysis: &'a Analysis,
    soils: &'a [RandomSoil],
    /// Their terms name the sampler's sites.
    pub candidates: Vec<Candidate>,
    sites: Vec<Site>,
    windows: Vec<Window>,
    components: Vec<Component>,
    /// For each block, the place of its component.
    plan: Vec<usize>,
}

/// One block of samples.
struct Block {
    sources: Vec<[Lanes<LANES>; 4]>,
    weight_sources: Vec<Lanes<LANES>>,
    values: Vec<Values<LANES>>,
    extra_weights: Vec<Lanes<LANES>>,
    field: Vec<Lanes<LANES>>,
}

fn windows(sites: &[Site], soils: &[RandomSoil]) -> Vec<Window> {
    let mut start = 0;
    let window = |own: &[Site]| {
        let (low, high) = own
            .iter()
            .fold((i32::MAX, i32::MIN), |(low, high), it| (low.min(it.column), high.max(it.column)));
        let (columns, rows) =
            (high.abs_diff(low) as usize + 1, own[own.len() - 1].row.abs_diff(own[0].row) as usize + 1);
        let whole = Field { columns, rows, across: 1.0, down: 1.0 };
        start += own.len();
        Window {
            first: Site { column: low, ..own[0] },
            field: soils[own[0].soil].grid.as_ref().map_or(whole, |grid| grid.field(columns, rows)),
            sites: start - own.len()..start,
        }
    };
    sites.chunk_by(|a, b| a.soil == b.soil).map(window).collect()
}

impl<'a> Sampler<'a> {
    pub(super) fn new(
        analysis: &'a Analysis,
        soils: &'a [RandomSoil],
        mut candidates: Vec<Candidate>,
        blocks: usize,
    ) -> Self {
        let mut sites: Vec<Site> = candidates.iter().flat_map(|it| &it.margin.sites).copied().collect();
        sites.sort_unstable();
        sites.dedup();
        let place = |site: &Site| sites.partition_point(|it| it < site);
        let component = |it: &Candidate| Component {
            share: 0.0,
            mean: Sources {
                cells: sites
                    .iter()
                    .map(|&site| it.design.pull.spread_to(&it.margin.sites, site, soils))
                    .collect(),
                weights: it.design.pull.weights.clone(),
            },
            pull: it.design.pull.clone(),
            sites: it.margin.sites.iter().map(place).collect(),
            offset: 0.5 * it.design.index * it.design.index,
        };
        let (mut components, mut of_classes) = (vec![Component::default()], Vec::new());
        for own in
            (0..analysis.classes.len()).map(|class| ranked(&candidates, class)).filter(|it| !it.is_empty())
        {
            let first = components.len();
            // A class that fails often needs no help.
            if own[0].probability < 0.15 {
                let picked = spread(&own, COMPONENTS, |it| (it * it.sqrt()).sqrt());
                components.extend(side_by_side(picked.len(), |at| component(picked[at])));
            }
            of_classes.push(if components.len() > first { first..components.len() } else { 0..1 });
        }
        let planned = |block: usize| {
            let turn = block - block.div_ceil(5);
            let own = of_classes.get(turn % of_classes.len().max(1)).filter(|_| !block.is_multiple_of(5));
            own.map_or(0, |own| own.start + turn / of_classes.len() % own.len())
        };
        let plan: Vec<usize> = (0..blocks).map(planned).collect();
        plan.iter().for_each(|&at| components[at].share += 1.0 / blocks as f64);
        for margin in candidates.iter_mut().map(|it| &mut it.margin) {
            let places: Vec<usize> = margin.sites.iter().map(place).collect();
            margin.terms.iter_mut().for_each(|term| term.site = places[term.site]);
        }
        Self { analysis, soils, candidates, windows: windows(&sites, soils), sites, components, plan }
    }

    /// The outcomes of some blocks. They depend on the seed and the blocks' numbers alone.
    pub(super) fn run(&self, seed: u64, blocks: std::ops::Range<usize>) -> Vec<Outcome> {
        let mut streams: Vec<Stream> =
            self.soils.iter().map(|soil| Stream::new(seed, &soil.name, blocks.start as u64)).collect();
        let mut block = Block {
            sources: vec![Default::default(); self.sites.len()],
            weight_sources: vec![[0.0; LANES]; self.soils.len()],
            values: self.sites.iter().map(|site| self.soils[site.soil].at_rest()).collect(),
            extra_weights: vec![[0.0; LANES]; self.soils.len()],
            field: Vec::new(),
        };
        let mut solver = Solver::default();
        let outcomes = blocks.flat_map(|number| {
            self.draw(&self.components[self.plan[number]].mean, &mut streams, &mut block);
            let (weights, failures) = (self.weights(&block), self.failures(&block, &mut solver));
            weights.into_iter().zip(failures).map(|(weight, failure)| Outcome { weight, failure })
        });
        outcomes.collect()
    }

    fn draw(&self, mean: &Sources, streams: &mut [Stream], block: &mut Block) {
        for (at, soil) in self.soils.iter().enumerate().filter(|(_, it)| it.is_random(Property::UnitWeight)) {
            let (mut noise, mean) = ([0.0; LANES], mean.weights.get(at).copied().unwrap_or(0.0));
            streams[at].fill_normal(&mut noise);
            block.weight_sources[at] = noise.map(|it| it as f32 + mean);
            block.extra_weights[at] = soil.extra_weight(block.weight_sources[at]);
        }
        for Window { first, field, sites } in &self.windows {
            let soil = &self.soils[first.soil];
            for &source in &soil.sources {
                field.draw(&mut streams[first.soil], &mut block.field);
                for at in sites.clone() {
                    let site = self.sites[at];
                    let cell = site.row.abs_diff(first.row) as usize * field.columns
                        + site.column.abs_diff(first.column) as usize;
                    let mean = mean.cells.get(at).map_or(0.0, |it| it[source]);
                    block.sources[at][source] = block.field[cell].map(|it| it + mean);
                }
            }
            sites.clone().for_each(|at| {
                soil.fill(block.weight_sources[first.soil], &block.sources[at], &mut block.values[at])
            });
        }
    }

    fn weights(&self, block: &Block) -> [f64; LANES] {
        let mut densities = [0.0; LANES];
        for component in self.components.iter().filter(|it| it.share > 0.0) {
            let mut exponents = [-component.offset; LANES];
            let cells = component
                .sites
                .iter()
                .zip(&component.pull.cells)
                .flat_map(|(&at, pull)| pull.iter().zip(&block.sources[at]));
            for (pull, source) in cells
                .chain(component.pull.weights.iter().zip(&block.weight_sources))
                .filter(|(it, _)| **it != 0.0)
            {
                (0..LANES).for_each(|lane| exponents[lane] += pull * source[lane]);
            }
            (0..LANES).for_each(|lane| densities[lane] += component.share * f64::from(exponents[lane]).exp());
        }
        densities.map(f64::recip)
    }

    fn failures(&self, block: &Block, solver: &mut Solver) -> [Option<Failure>; LANES] {
        let ground = Ground { values: &block.values, extra_weights: &block.extra_weights };
        let near = if self.analysis.problem.method.is_rigorous() { NEAR } else { 0.0 };
        let mut failures = [None; LANES];
        for class in self.candidates.chunk_by(|a, b| a.class == b.class) {
            // A sample in which a larger class has failed is settled.
            let mut lowest =
                failures.map(|it: Option<Failure>| if it.is_some() { f32::NEG_INFINITY } else { near });
            let (mut weakest, mut largest) = ([None; LANES], [None; LANES]);
            for candidate in class {
                let margins = candidate.margin.at(ground);
                if (0..LANES).fold(false, |any, lane| any | (margins[lane] < lowest[lane])) {
                    for lane in 0..LANES {
                        if margins[lane] < lowest[lane] {
                            (lowest[lane], weakest[lane]) = (margins[lane], Some(candidate));
                            largest[lane] = largest[lane].or((margins[lane] < 0.0).then_some(candidate));
                        }
                    }
                    if lowest.iter().all(|&it| it < -near) {
                        break;
                    }
                }
            }
            for (lane, weakest) in weakest.into_iter().enumerate().filter_map(|(lane, it)| Some((lane, it?)))
            {
                let (mut fails, mut is_unsolved) = (lowest[lane] < 0.0, false);
                if lowest[lane] >= -near && weakest.trial.factor.root.is_some() {
                    let (problem, section) =
                        (&self.analysis.problem, &self.analysis.sections[weakest.trial.side]);
                    solver.slices.cut(section, &weakest.trial.slip, self.analysis.slices_for(self.soils));
                    weakest.margin.apply(ground, lane, section.kh, &mut solver.slices);
                    let factor = solver.balance(section, &weakest.trial.slip, problem.method);
                    (fails, is_unsolved) = (factor.value < 1.0 || !factor.is_solved, !factor.is_solved);
                }
                failures[lane] =
                    fails.then(|| Failure { area: largest[lane].unwrap_or(weakest).trial.area, is_unsolved });
            }
            if failures.iter().all(Option::is_some) {
                break;
            }
        }
        failures
    }
}
