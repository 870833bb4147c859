//! Surfaces as they are written: one that a user gives, or one that was found and is rounded for printing.

use qra_slices::{
    Fault, LineId, MAX_FACTOR, Part, Path, Point, Section, Slip, Solver, Span, Surface, masses,
};

use crate::problem::Problem;
use crate::trial::{Form, Trial};

/// The weakest mass that a given surface cuts out, whichever way it slides.
pub(crate) fn weakest_on(problem: &Problem, sections: &[Section], surface: &Surface) -> Result<Trial, Fault> {
    let (mut solver, mut trials, mut fault) = (Solver::default(), Vec::new(), None);
    for (side, section) in sections.iter().enumerate() {
        let slips = masses(&problem.slope, section, surface).map_err(|found| fault.get_or_insert(found));
        for slip in slips.into_iter().flatten() {
            let factor = solver.factor(section, &slip, problem.method, problem.slices);
            let (area, depth) = (solver.slices.area, solver.slices.depth);
            trials.extend(factor.map(|factor| Trial { side, form: Form::Given, slip, factor, area, depth }));
        }
    }
    let weakest = trials.into_iter().min_by(|a, b| a.rank().total_cmp(&b.rank()));
    // With a crack, a surface that ends in the ground can still be read as sliding uphill.
    let weakest = weakest.filter(|it| fault.is_none() || it.factor.value < MAX_FACTOR);
    let no_mass = || Part::Line(LineId::Surface).fault("this surface cuts out no mass that could slide");
    weakest.ok_or_else(|| fault.unwrap_or_else(no_mass))
}

/// A surface that was found, rounded as it will be printed. Rounding could dip it into a strong layer, so it is
/// tried a little higher too.
pub(crate) fn printed(problem: &Problem, sections: &[Section], trial: &Trial) -> (Trial, Surface) {
    let frame = sections[trial.side].frame;
    let written = |per_unit: f64, lift: f64| {
        let round = |value: f64| (value * per_unit).round() / per_unit;
        let rounded = |it: Point, lift: f64| Point { x: round(it.x), y: round(it.y + lift / per_unit) };
        let Slip { path, span } = &trial.slip;
        match path {
            Path::Arc(arc) => {
                let Span { from, to } = Span::of([span.from, span.to].map(|x| frame.x_out(x)));
                let between = Span { from: round(from - 0.499 / per_unit), to: round(to + 0.499 / per_unit) };
                Surface::Circle {
                    centre: rounded(frame.point_out(arc.centre), lift),
                    radius: round(arc.radius),
                    between,
                }
            }
            Path::Line(points) => {
                let bends = |at: usize| {
                    (points[at - 1].gradient_to(points[at]) - points[at].gradient_to(points[at + 1])).abs()
                        > 1e-6
                };
                // A point on a straight line is still the edge of a slice, which at last may matter.
                let kept = (0..points.len())
                    .filter(|&at| at == 0 || at + 1 == points.len() || bends(at) || per_unit > 1e6);
                let kept: Vec<Point> = kept.map(|at| points[at]).collect();
                Surface::Points(frame.line_out(&kept).into_iter().map(|it| rounded(it, lift)).collect())
            }
        }
    };
    let is_alike = |(found, _): &(Trial, Surface)| {
        let is_same_class = (found.area / trial.area - 1.0).abs() < 0.01
            || problem.class_of(found.area) == problem.class_of(trial.area);
        is_same_class
            && found.factor.is_solved >= trial.factor.is_solved
            && found.factor.value <= 1.001 * trial.factor.value
    };
    let rounded = |per_unit: f64| {
        let surfaces = [0.0, 1.0, 2.0, -1.0].map(|lift| written(per_unit, lift)).into_iter();
        let found =
            surfaces.filter_map(|it| Some((weakest_on(problem, sections, &it).ok()?, it))).filter(is_alike);
        found.min_by(|(a, _), (b, _)| a.factor.value.total_cmp(&b.factor.value))
    };
    [1e3, 1e4, 1e5, 1e7, 1e9]
        .into_iter()
        .find_map(rounded)
        .unwrap_or_else(|| (trial.clone(), written(1e9, 0.0)))
}
