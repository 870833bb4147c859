//! One sliding mass, in the slope's own coordinates, with all that a checker needs to repeat its factor.

use qra_slices::{Factor, Method, Point, Section, Solver, Surface};

use crate::problem::Problem;
use crate::trial::Trial;

/// A sliding mass.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mass {
    /// Its surface. Given as it stands here, it has this factor.
    pub surface: Surface,
    /// Its factor of safety.
    pub factor: f64,
    /// False if the method has no solution, so that the factor is Bishop's for a circle, and otherwise Janbu's, corrected.
    pub is_solved: bool,
    /// Its factor by each of [`Method::ALL`], where that has a solution.
    pub by_method: [Option<f64>; 4],
    /// The scale of the shear between slices, where the method has any.
    pub lambda: Option<f64>,
    /// In the section.
    pub area: f64,
    /// Its greatest vertical thickness.
    pub depth: f64,
    /// Whether a crack ends it.
    pub is_cracked: bool,
    /// Whether it slides towards higher x.
    pub slides_right: bool,
    /// Where its surface comes out, at the lower end.
    pub exit: Point,
    /// The same at the upper end, or the top of the crack.
    pub entry: Point,
    /// The line on which it slides, with any crack, in the order of x.
    pub outline: Vec<Point>,
    /// The point about which Bishop's method takes moments.
    pub axis: Point,
    /// In the order of x.
    pub slices: Vec<Slice>,
    /// The lesser simplified factor, if its own is so far below that as to be a false root.
    pub(crate) above_false_root: Option<f64>,
}

/// One slice. Forces are on a unit length of the slope, and moments are about the middle of its base, in the sense in
/// which the mass turns.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Slice {
    /// The middle of its base.
    pub foot: Point,
    /// Along x.
    pub width: f64,
    /// Of its base, in degrees; above 0 where that dips the way that the mass slides.
    pub inclination: f64,
    /// The place of the soil at its base.
    pub soil: usize,
    /// Of its soil.
    pub weight: f64,
    /// At its base. With the friction, it is 0 where water lifts the slice.
    pub cohesion: f64,
    /// In degrees.
    pub friction: f64,
    /// At its base.
    pub pore_pressure: f64,
    /// All that acts on it but its weight and its neighbours.
    pub active: Forces,
    /// The forces of passive nails, before they are divided by the factor.
    pub passive: Forces,
    /// The effective force on its base; below 0 in tension.
    pub normal: f64,
    /// cos α + sin α tan φ / F. Below 0.2, that force is not to be trusted.
    pub m_alpha: f64,
}

/// Forces on a slice.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Forces {
    /// Downwards.
    pub down: f64,
    /// The way that the mass slides.
    pub out: f64,
    /// About the middle of the base.
    pub moment: f64,
}

impl Mass {
    /// How many of its bases are in tension.
    pub fn in_tension(&self) -> usize {
        self.slices.iter().filter(|it| it.is_in_tension()).count()
    }

    pub(crate) fn new(problem: &Problem, section: &Section, trial: &Trial, surface: Surface) -> Self {
        let (mut solver, frame) = (Solver::default(), section.frame);
        solver.slices.cut(section, &trial.slip, problem.slices);
        let by_method = Method::ALL.map(|method| {
            Some(solver.balance(section, &trial.slip, method)).filter(|it| it.is_solved).map(|it| it.value)
        });
        let factor = solver.balance(section, &trial.slip, problem.method);
        let above_false_root = solver.above_false_root(&factor);
        let (slices, count) = (&solver.slices, solver.slices.count());
        let end = slices.edge(count);
        let entry = Point {
            y: section.bands[section.strata[slices.stratum[count - 1]].band].ground.at(end.x),
            ..end
        };
        let outline: Vec<Point> = (0..=count).map(|at| slices.edge(at)).chain([entry]).collect();
        Self {
            surface,
            factor: factor.value,
            is_solved: factor.is_solved,
            by_method,
            above_false_root,
            lambda: factor.root.map(|root| root.lambda),
            area: slices.area,
            depth: slices.depth,
            is_cracked: trial.slip.cracked_at(section).is_some(),
            slides_right: frame.is_mirrored,
            exit: frame.point_out(slices.edge(0)),
            entry: frame.point_out(entry),
            outline: frame.line_out(&outline),
            axis: frame.point_out(slices.axis),
            slices: frame.ordered((0..count).map(|at| Slice::new(section, &solver, &factor, at)).collect()),
        }
    }
}

impl Slice {
    /// Along its base.
    pub fn length(&self) -> f64 {
        self.width / self.inclination.to_radians().cos()
    }

    /// Whether its base is pulled, or lifted by water.
    pub fn is_in_tension(&self) -> bool {
        self.normal < 0.0
    }

    fn new(section: &Section, solver: &Solver, factor: &Factor, at: usize) -> Self {
        let (slices, mobilised) = (&solver.slices, 1.0 / factor.value.max(1e-9));
        let add = |all: Forces, it: &qra_slices::Passive| Forces {
            down: all.down + it.down,
            out: all.out - it.back,
            moment: all.moment + it.moment,
        };
        let passive = slices.passive.iter().filter(|it| it.slice == at).fold(Forces::default(), add);
        let (width, gradient, friction) = (slices.width(at), slices.gradient[at], slices.friction[at]);
        let m_alpha = (1.0 + mobilised * gradient * friction) / (1.0 + gradient * gradient).sqrt();
        let effective = slices.down[at] + mobilised * passive.down + solver.net_shear(factor, at)
            - slices.pore_pressure[at] * width;
        Self {
            foot: section.frame.point_out(slices.foot(at)),
            width,
            inclination: gradient.atan().to_degrees(),
            soil: section.strata[slices.stratum[at]].soil,
            weight: slices.weight[at],
            cohesion: slices.cohesion[at],
            friction: friction.atan().to_degrees(),
            pore_pressure: slices.pore_pressure[at],
            active: Forces {
                down: slices.down[at] - slices.weight[at],
                out: slices.out[at],
                moment: slices.moment[at],
            },
            passive,
            normal: (effective - mobilised * slices.cohesion[at] * width * gradient) / m_alpha,
            m_alpha,
        }
    }
}
