//! A problem to its critical surfaces.

use qra_slices::{Fault, Part, Path, Point, Section, Solver, Span};

use crate::given::{printed, weakest_on};
use crate::mass::Mass;
use crate::problem::{Limits, Problem, Surfaces};
use crate::search::Search;
use crate::trial::{Record, Trial};

/// A problem with its critical surfaces.
#[non_exhaustive]
pub struct Analysis {
    /// What was solved.
    pub problem: Problem,
    /// The weakest mass in each class; none if no surface is of that size.
    pub classes: Vec<Option<Mass>>,
    /// The weakest of all.
    pub critical: Mass,
    pub(crate) sections: Vec<Section>,
    pub(crate) record: Record,
}

/// A surface that was tried.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tried {
    /// Its line, in the order of x.
    pub outline: Vec<Point>,
    /// Its factor of safety.
    pub factor: f64,
}

/// The part of a layer between two x.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Patch {
    /// The place of its soil.
    pub soil: usize,
    /// The ends of its top. All that is below is covered by it, or by a later patch.
    pub top: [Point; 2],
}

impl Problem {
    fn sections(&self) -> Vec<Section> {
        [false, true].into_iter().map(|is_mirrored| Section::new(&self.slope, is_mirrored)).collect()
    }

    pub(crate) fn limits(&self) -> Option<&Limits> {
        match &self.surfaces {
            Surfaces::Given(_) => None,
            Surfaces::Circular(limits) | Surfaces::General(limits) => Some(limits),
        }
    }

    /// Finds its critical surfaces.
    pub fn solve(self) -> Result<Analysis, Fault> {
        self.check()?;
        let (sections, mut record) = (self.sections(), Record::new(&self));
        let mut classes = vec![None; record.weakest.len()];
        match &self.surfaces {
            Surfaces::Given(surface) => {
                let trial = weakest_on(&self, &sections, surface)?;
                classes[self.class_of(trial.area)] =
                    Some(Mass::new(&self, &sections[trial.side], &trial, surface.clone()));
                (record.tried, record.trials) = (1, vec![trial]);
            }
            Surfaces::Circular(limits) | Surfaces::General(limits) => {
                let falls = |it: &Section| it.ground.windows(2).any(|pair| pair[0].y < pair[1].y);
                let is_level = !sections.iter().any(falls);
                for (side, section) in sections.iter().enumerate().filter(|(_, it)| is_level || falls(it)) {
                    let mut search = Search::new(&self, limits, section, side, &mut record);
                    let circles = search.among_circles();
                    if matches!(self.surfaces, Surfaces::General(_)) {
                        search.among_outlines(&circles);
                    }
                }
                for (class, trial) in classes.iter_mut().zip(&record.weakest) {
                    *class = trial.as_ref().map(|trial| {
                        let (trial, surface) = printed(&self, &sections, trial);
                        Mass::new(&self, &sections[trial.side], &trial, surface)
                    });
                }
            }
        }
        let critical = classes.iter().flatten().min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
        let critical = critical.ok_or_else(|| {
            Part::Whole.fault(
                "no surface fits the section and the limits of the search; a surface's exit is its lower end",
            )
        })?;
        Ok(Analysis { problem: self, classes, critical, sections, record })
    }

    /// The factor of safety on each of many circles, as the search finds it; none for one that is no slip surface.
    /// Each is its centre, its radius and the x of its ends, and slides towards lower x.
    pub fn factors_on(&self, circles: &[(Point, f64, Span)]) -> Result<Vec<Option<f64>>, Fault> {
        self.check()?;
        let (section, mut solver) = (Section::new(&self.slope, false), Solver::default());
        let factor = |&(centre, radius, between): &(Point, f64, Span)| {
            let arc = qra_slices::Arc { centre: section.frame.point_in(centre), radius };
            let slip = qra_slices::Slip {
                path: Path::Arc(arc),
                span: section.frame.span_in(between).within(section.breadth()),
            };
            let is_on_arc = [between.from, between.to].iter().all(|x| (x - centre.x).abs() <= radius);
            is_on_arc
                .then(|| solver.factor(&section, &slip, self.method, self.slices))?
                .filter(|it| it.is_solved)
                .map(|it| it.value)
        };
        Ok(circles.iter().map(factor).collect())
    }
}

impl Analysis {
    /// How many surfaces were tried.
    pub fn tried(&self) -> usize {
        self.record.tried
    }

    /// On how many of those the method had no solution.
    pub fn unsolved(&self) -> usize {
        self.record.unsolved
    }

    /// For each class, the largest area of a mass with a factor below 1. In the largest class that has one, that is
    /// searched for; in the others, it is of those that were tried.
    pub fn largest_failing(&self) -> Vec<Option<f64>> {
        let mut largest = Vec::from_iter(
            self.classes.iter().map(|it| it.as_ref().filter(|it| it.factor < 1.0).map(|it| it.area)),
        );
        let failing = || {
            self.record.trials.iter().chain(self.record.weakest.iter().flatten()).filter(|it| it.rank() < 1.0)
        };
        let grown = failing().max_by(|a, b| a.area.total_cmp(&b.area)).map(|it| self.grown(it));
        for trial in failing().chain(&grown) {
            let own = &mut largest[self.problem.class_of(trial.area)];
            *own = own.map(|area| area.max(trial.area));
        }
        largest
    }

    /// The largest that fails near a surface that does. Each descent is among masses some share larger than the last.
    fn grown(&self, start: &Trial) -> Trial {
        let (mut largest, mut share) = (start.clone(), 0.25);
        let Some(limits) = self.problem.limits() else { return largest };
        while share > 0.005 {
            let problem = Problem { classes: vec![(1.0 + share) * largest.area], ..self.problem.clone() };
            let mut record = Record::new(&problem);
            let mut search =
                Search::new(&problem, limits, &self.sections[start.side], start.side, &mut record);
            match search.improve(&largest.form, 1).filter(|it| it.rank() < 1.0) {
                Some(larger) => largest = larger,
                None => share *= 0.5,
            }
        }
        largest
    }

    /// Up to `most` of the surfaces of the first pass, from the weaker half, with the weakest last.
    pub fn trials(&self, most: usize) -> Vec<Tried> {
        let mut trials: Vec<_> = self.record.trials.iter().collect();
        trials.sort_by(|a, b| a.factor.value.total_cmp(&b.factor.value));
        trials.truncate(trials.len().div_ceil(2));
        let mut solver = Solver::default();
        let drawn = trials.iter().step_by(trials.len().div_ceil(most.max(1)).max(1)).rev().map(|trial| {
            let section = &self.sections[trial.side];
            solver.slices.cut(section, &trial.slip, 16);
            let edges: Vec<Point> = (0..solver.slices.x.len()).map(|at| solver.slices.edge(at)).collect();
            Tried { outline: section.frame.line_out(&edges), factor: trial.factor.value }
        });
        drawn.collect()
    }

    /// The soils, in the order in which to paint them.
    pub fn patches(&self) -> Vec<Patch> {
        let section = &self.sections[0];
        let patch = |it: &qra_slices::Stratum| {
            let span = section.bands[it.band].span;
            Patch {
                soil: it.soil,
                top: [span.from, span.to].map(|x| section.frame.point_out(Point { x, y: it.top.at(x) })),
            }
        };
        let mut strata: Vec<_> = section.strata.iter().collect();
        strata.sort_by_key(|it| it.layer);
        strata.into_iter().map(patch).collect()
    }

    /// The water table as it acts; empty if there is none.
    pub fn water_line(&self) -> Vec<Point> {
        let section = &self.sections[0];
        let bands = section.bands.iter().filter(|_| !self.problem.slope.water.table.is_empty());
        let ends =
            bands.flat_map(|band| [band.span.from, band.span.to].map(|x| Point { x, y: band.water.at(x) }));
        ends.map(|it| section.frame.point_out(it)).collect()
    }
}
