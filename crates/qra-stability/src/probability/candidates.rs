//! The surfaces that every sample is tried on.
//!
//! The surface with the lowest factor need not be the likeliest to fail. So those of the search are ranked by their
//! design points, the search is repeated with the soils of the best design points, and more are scattered near those
//! that rank high.

use std::cmp::Ordering;

use qra_slices::{Balance, Factor, Method, Section, Slope, Solver};
use qra_stats::Stream;

use crate::analysis::Analysis;
use crate::probability::design_point::DesignPoint;
use crate::probability::margin::Margin;
use crate::probability::soils::RandomSoil;
use crate::probability::threads::side_by_side;
use crate::problem::Limits;
use crate::search::Search;
use crate::trial::{Record, Trial};

/// A surface that is this much less likely than the likeliest of its class adds nothing to it.
const NEGLIGIBLE: f64 = 1e-4;

/// Numbers of surfaces. Up to three classes share them, and each further class has a third as many.
struct Counts {
    /// In each round.
    scattered: usize,
    kept: usize,
}

const FOR_VARIABLES: Counts = Counts { scattered: 240, kept: 450 };
/// Fields need more, since each surface then meets other soil.
const FOR_FIELDS: Counts = Counts { scattered: 400, kept: 1000 };

pub(super) struct Candidate {
    pub trial: Trial,
    pub class: usize,
    pub margin: Margin,
    pub design: DesignPoint,
    pub probability: f64,
}

fn has_field(soils: &[RandomSoil]) -> bool {
    soils.iter().any(|soil| soil.grid.is_some())
}

/// Of two that are equally likely, the one with the lower factor is first.
fn likeliest_first(a: &Candidate, b: &Candidate) -> Ordering {
    b.probability.total_cmp(&a.probability).then(a.trial.factor.value.total_cmp(&b.trial.factor.value))
}

/// A systematic sample of `count` candidates, with repeats. Each is weighted by a `power` of its probability.
pub(super) fn spread<'a>(among: &[&'a Candidate], count: usize, power: fn(f64) -> f64) -> Vec<&'a Candidate> {
    let total: f64 = among.iter().map(|it| power(it.probability)).sum();
    let (mut picked, mut reached) = (Vec::new(), 0.0);
    for candidate in among.iter().filter(|it| it.probability > 0.0) {
        reached += power(candidate.probability) / total * count as f64;
        picked.resize(((reached + 0.5) as usize).clamp(picked.len(), count), *candidate);
    }
    picked
}

/// Those of a class, the likeliest first.
pub(super) fn ranked(all: &[Candidate], class: usize) -> Vec<&Candidate> {
    let mut own: Vec<&Candidate> =
        all.iter().filter(|it| it.class == class && it.probability > 0.0).collect();
    own.sort_by(|a, b| likeliest_first(a, b));
    own
}

impl Analysis {
    /// A slice reads a field at one point, and the weakest of many surfaces gains from that error. Twice the slices
    /// bring the excess in Cho's examples from 12% to 4%.
    pub(super) fn slices_for(&self, soils: &[RandomSoil]) -> usize {
        self.problem.slices * if has_field(soils) { 2 } else { 1 }
    }

    fn candidate(
        &self,
        trial: &Trial,
        soils: &[RandomSoil],
        reach: f32,
        solver: &mut Solver,
    ) -> Option<Candidate> {
        let (section, method, slices) =
            (&self.sections[trial.side], self.problem.method, self.slices_for(soils));
        let mut factor = solver.factor(section, &trial.slip, method, slices)?;
        let (class, is_rough) =
            (self.problem.class_of(trial.area), Trial { factor, ..trial.clone() }.is_rough());
        // Janbu's factors would swamp the others, so they count only in a class that they govern.
        if is_rough && self.classes[class].as_ref().is_some_and(|it| it.is_solved) {
            return None;
        }
        let balance = if method == Method::Janbu || is_rough { Balance::Forces } else { Balance::Moments };
        let shears = |solver: &Solver, factor: &Factor| {
            Vec::from_iter((0..solver.slices.count()).map(|at| solver.net_shear(factor, at)))
        };
        let mut margin = Margin::new(section, &solver.slices, &shears(solver, &factor), balance, soils);
        let mut design = DesignPoint::of(&margin, soils, reach);
        for _ in 0..if method.is_rigorous() { 3 } else { 0 } {
            if design.index == 0.0 || design.index.is_infinite() {
                break;
            }
            design.apply(&margin, soils, section.kh, &mut solver.slices);
            let there = solver.balance(section, &trial.slip, method);
            if there.root.is_none() || (there.value - 1.0).abs() < 0.002 {
                break;
            }
            let shears = shears(solver, &there);
            solver.slices.cut(section, &trial.slip, slices);
            margin = Margin::new(section, &solver.slices, &shears, balance, soils);
            (design, factor.root) = (DesignPoint::of(&margin, soils, reach), there.root);
        }
        let trial = Trial { factor, ..trial.clone() };
        Some(Candidate { class, probability: design.probability(), trial, margin, design })
    }

    fn candidates_of(&self, trials: &[Trial], soils: &[RandomSoil]) -> Vec<Candidate> {
        let batches: Vec<&[Trial]> = trials.chunks(64).collect();
        // A rare value in a list is a second way to fail, which no small step would find.
        let reaches = if soils.iter().any(|soil| soil.has_steps) { &[-0.1, -6.0, 6.0][..] } else { &[-0.1] };
        let of_batch = |batch: usize| {
            let mut solver = Solver::default();
            let tries =
                batches[batch].iter().flat_map(|trial| reaches.iter().map(move |&reach| (trial, reach)));
            tries
                .filter_map(|(trial, reach)| self.candidate(trial, soils, reach, &mut solver))
                .collect::<Vec<_>>()
        };
        side_by_side(batches.len(), of_batch).into_iter().flatten().collect()
    }

    /// The weakest surface near a candidate, when the soils are as at its design point.
    fn at_design_point(&self, limits: &Limits, candidate: &Candidate, soils: &[RandomSoil]) -> Option<Trial> {
        let (problem, side) = (&self.problem, candidate.trial.side);
        let slope = Slope {
            soils: candidate.design.soils(&candidate.margin, soils, &problem.slope.soils),
            ..problem.slope.clone()
        };
        let section = Section::new(&slope, self.sections[side].frame.is_mirrored);
        Search::new(problem, limits, &section, side, &mut Record::new(problem))
            .improve(&candidate.trial.form, candidate.class)
    }

    fn scattered(
        &self,
        limits: &Limits,
        around: &[&Candidate],
        scale: f64,
        stream: &mut Stream,
    ) -> Vec<Trial> {
        let (mut trials, mut record) = (Vec::new(), Record::new(&self.problem));
        let mut normal = || {
            let mut one = [0.0];
            stream.fill_normal(&mut one);
            one[0]
        };
        for (side, section) in self.sections.iter().enumerate() {
            let mut search = Search::new(&self.problem, limits, section, side, &mut record);
            let own = around.iter().filter(|it| it.trial.side == side);
            trials.extend(own.filter_map(|it| search.nearby(&it.trial.form, scale, &mut normal)));
        }
        trials
    }

    /// The surfaces on which samples are tried, the largest first.
    pub(super) fn candidates(&self, soils: &[RandomSoil]) -> Vec<Candidate> {
        let weakest = self.record.weakest.iter().flatten();
        let mut all =
            self.candidates_of(&self.record.trials.iter().chain(weakest).cloned().collect::<Vec<_>>(), soils);
        let counts = if has_field(soils) { FOR_FIELDS } else { FOR_VARIABLES };
        let [scattered, kept] =
            [counts.scattered, counts.kept].map(|count| count / self.classes.len().min(3));
        let classes = 0..self.classes.len();
        if let Some(limits) = self.problem.limits() {
            let mut stream = Stream::new(1, "surfaces", 0);
            for scale in [0.08, 0.03] {
                let (mut leaders, mut more) = (Vec::new(), Vec::new());
                for own in classes.clone().map(|class| ranked(&all, class)) {
                    // The best, and the best that is of quite another size.
                    let differs =
                        |it: &&&Candidate| !(0.6..1.6).contains(&(it.trial.area / own[0].trial.area));
                    leaders.extend(
                        own.first()
                            .into_iter()
                            .chain(own.iter().find(differs))
                            .filter(|it| it.design.index > 0.0)
                            .copied(),
                    );
                    more.extend(self.scattered(
                        limits,
                        &spread(&own, scattered, f64::sqrt),
                        scale,
                        &mut stream,
                    ));
                }
                more.extend(
                    side_by_side(leaders.len(), |at| self.at_design_point(limits, leaders[at], soils))
                        .into_iter()
                        .flatten(),
                );
                all.extend(self.candidates_of(&more, soils));
            }
        }
        all.sort_by(likeliest_first);
        let mut by_class: Vec<Vec<Candidate>> = classes.map(|_| Vec::new()).collect();
        all.into_iter().for_each(|it| by_class[it.class].push(it));
        let mut chosen: Vec<Candidate> = by_class.into_iter().flat_map(|own| thinned(own, kept)).collect();
        chosen.sort_by(|a, b| b.trial.area.total_cmp(&a.trial.area));
        chosen
    }
}

/// The likeliest third of `kept`, from a ranked class. The rest are taken evenly by size, so that one near the largest
/// that fails is among them.
fn thinned(mut ranked: Vec<Candidate>, kept: usize) -> Vec<Candidate> {
    let least = ranked.first().map_or(0.0, |it| NEGLIGIBLE * it.probability);
    ranked.retain(|it| it.probability >= least);
    // With no design point at all, the plain samples still have some surfaces to fail on.
    ranked.truncate(if least > 0.0 { usize::MAX } else { 20 });
    let mut rest = ranked.split_off(ranked.len().min(kept / 3));
    rest.sort_by(|a, b| b.trial.area.total_cmp(&a.trial.area));
    let (wanted, count) = (kept - ranked.len(), rest.len());
    ranked.extend(
        rest.into_iter().enumerate().filter(|(at, _)| at * wanted % count < wanted).map(|(_, it)| it),
    );
    ranked
}
