//! The search for the weakest surface in each class of size.

mod circles;
mod general;
mod simplex;
mod stations;

use qra_slices::{MAX_FACTOR, Section, Slip, Solver, Span};

use crate::problem::{Limits, Problem};
use crate::search::stations::Stations;
use crate::trial::{Form, Record, Trial};

/// The thinnest mass, as a share of the slope's height. Without cohesion the weakest one has no thickness.
const THINNEST: f64 = 1.0 / 200.0;

/// The search of one section.
pub(crate) struct Search<'a> {
    problem: &'a Problem,
    section: &'a Section,
    side: usize,
    stations: Stations,
    /// As distances along the ground.
    exits: Span,
    entries: Span,
    /// The least x of an entry.
    first_entry: f64,
    depths: Span,
    solver: Solver,
    record: &'a mut Record,
}

fn keep_weaker(kept: &mut Option<Trial>, trial: &Trial) {
    if kept.as_ref().is_none_or(|it| trial.rank() < it.rank()) {
        *kept = Some(trial.clone());
    }
}

pub(crate) fn depths(limits: &Limits, section: &Section) -> Span {
    Span {
        from: limits.depth.from.max((THINNEST * section.height).min(0.5 * limits.depth.to)),
        to: limits.depth.to,
    }
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        limits: &Limits,
        section: &'a Section,
        side: usize,
        record: &'a mut Record,
    ) -> Self {
        let stations = Stations::new(section);
        let [exits, entries] =
            [limits.exit, limits.entry].map(|it| stations.between(section.frame.span_in(it)));
        Self {
            problem,
            section,
            side,
            stations,
            exits,
            entries,
            first_entry: section.frame.span_in(limits.entry).from,
            depths: depths(limits, section),
            solver: Solver::default(),
            record,
        }
    }

    /// None if it is no slip surface, or nothing drives it, or its root is false. A descent would seek those out.
    fn try_slip(&mut self, form: Form, slip: Slip) -> Option<Trial> {
        let factor = self.solver.factor(self.section, &slip, self.problem.method, self.problem.slices)?;
        if matches!(form, Form::Outline(_)) && self.solver.above_false_root(&factor).is_some() {
            (self.record.tried, self.record.unsolved) = (self.record.tried + 1, self.record.unsolved + 1);
            return None;
        }
        let slices = &self.solver.slices;
        // A crack moves the entry.
        if slices.edge(slices.count()).x < self.first_entry - 1e-4 * self.section.height {
            return None;
        }
        let trial = Trial { side: self.side, form, slip, factor, area: slices.area, depth: slices.depth };
        if self.depths.holds(trial.depth) {
            let (record, is_driven) = (&mut *self.record, factor.value < MAX_FACTOR);
            record.tried += usize::from(is_driven);
            record.unsolved += usize::from(!factor.is_solved);
            keep_weaker(&mut record.weakest[self.problem.class_of(trial.area)], &trial);
        }
        Some(trial).filter(|it| it.factor.value < MAX_FACTOR)
    }

    /// How far a surface is outside a class or the limits on depth; 0 within them.
    fn excess(&self, trial: &Trial, class: usize) -> f64 {
        let beyond = |span: Span, value: f64| (span.from / value).max(value / span.to).max(1.0) - 1.0;
        beyond(self.problem.areas_of(class), trial.area) + beyond(self.depths, trial.depth)
    }

    /// What a descent lowers. The weakest surface of a class is often on its boundary, along which this can slide.
    fn cost(&self, trial: Option<&Trial>, class: usize) -> f64 {
        trial.map_or(f64::INFINITY, |it| (it.rank() + 0.01) * (1.0 + 1.5 * self.excess(it, class)))
    }

    /// Keeps the better of two for a class, if it is within the limits.
    fn keep_within(&self, kept: &mut Option<Trial>, trial: Option<&Trial>, class: usize) {
        trial.filter(|it| self.excess(it, class) == 0.0).inspect(|it| keep_weaker(kept, it));
    }

    /// Descends from a surface, and gives the weakest of its class that is met.
    pub(crate) fn improve(&mut self, form: &Form, class: usize) -> Option<Trial> {
        match form {
            Form::Circle(circle) => self.improve_circle(*circle, class),
            Form::Outline(outline) => self.improve_outline(outline, class),
            Form::Given => None,
        }
    }

    /// A surface near another, if that is within the limits. `scale` is a share of its length.
    pub(crate) fn nearby(
        &mut self,
        form: &Form,
        scale: f64,
        normal: &mut dyn FnMut() -> f64,
    ) -> Option<Trial> {
        let trial = match form {
            Form::Circle(circle) => self.try_circle(circle.shaken(scale, normal)),
            Form::Outline(outline) => self.try_shaken(outline, scale, normal),
            Form::Given => None,
        };
        trial.filter(|it| self.depths.holds(it.depth))
    }
}
