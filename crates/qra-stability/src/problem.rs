//! A slope, and the surfaces on which it is tried.

use qra_slices::{Fault, Method, Part, Slope, Span, Surface};

/// The most slices that can be asked for.
pub const MAX_SLICES: usize = 500;

/// The surfaces that are tried.
#[derive(Debug, Clone, PartialEq)]
pub enum Surfaces {
    /// Only this.
    Given(Surface),
    /// Circles, which stay above the base.
    Circular(Limits),
    /// Any concave surface.
    General(Limits),
}

/// The bounds of a search.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limits {
    /// The x of a surface's upper end.
    pub entry: Span,
    /// The x of its lower end, towards which it slides.
    pub exit: Span,
    /// The greatest vertical thickness of its mass. None thinner than 1/200 of the slope's height is ever tried.
    pub depth: Span,
}

impl Default for Limits {
    fn default() -> Self {
        Self { entry: Span::ALL, exit: Span::ALL, depth: Span::ALL }
    }
}

/// A slope, and how its stability is to be found.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    /// The slope.
    pub slope: Slope,
    /// The method.
    pub method: Method,
    /// The surfaces.
    pub surfaces: Surfaces,
    /// About how many slices a mass has. Every corner, boundary and edge of a load is also a slice's edge.
    pub slices: usize,
    /// The rising areas at which each class of size after the first begins.
    pub classes: Vec<f64>,
}

impl Problem {
    /// One with 40 slices and one class.
    pub fn new(slope: Slope, method: Method, surfaces: Surfaces) -> Self {
        Self { slope, method, surfaces, slices: 40, classes: Vec::new() }
    }

    /// The place of the class that an area is in.
    pub fn class_of(&self, area: f64) -> usize {
        self.classes.partition_point(|&from| from <= area)
    }

    /// The areas of a class.
    pub fn areas_of(&self, class: usize) -> Span {
        let from = class.checked_sub(1).map_or(0.0, |below| self.classes[below]);
        Span { from, to: self.classes.get(class).copied().unwrap_or(f64::INFINITY) }
    }

    /// Whether it can be analysed.
    pub fn check(&self) -> Result<(), Fault> {
        self.slope.check()?;
        Part::Whole.needs((4..=MAX_SLICES).contains(&self.slices), "a mass has from 4 to 500 slices")?;
        for class in 1..=self.classes.len() {
            let rises = self.areas_of(class - 1).width() > 0.0 && self.areas_of(class).from.is_finite();
            Part::Class(class).needs(rises, "each class must begin at a larger size than the one before")?;
        }
        match &self.surfaces {
            Surfaces::Given(surface) => surface.check().and_then(|()| self.check_depth(surface)),
            Surfaces::Circular(limits) | Surfaces::General(limits) => self.check_limits(limits),
        }
    }

    /// A mistyped level would otherwise ask for a random field of millions of rows.
    fn check_depth(&self, surface: &Surface) -> Result<(), Fault> {
        let (Surface::Points(points), slope) = (surface, &self.slope) else { return Ok(()) };
        let lowest = Span::of(slope.ground.iter().map(|it| it.y)).from - 10.0 * slope.breadth().width();
        let is_near = points.iter().all(|it| it.y > lowest);
        Part::Line(qra_slices::LineId::Surface)
            .needs(is_near, "this surface goes over ten times as deep as the section is wide")
    }

    fn check_limits(&self, limits: &Limits) -> Result<(), Fault> {
        for (part, span) in [(Part::Entry, limits.entry), (Part::Exit, limits.exit)] {
            part.needs(span.from <= span.to, "the second x must not be below the first")?;
            part.needs(
                span.within(self.slope.breadth()).width() >= 0.0,
                "these limits are not on the ground",
            )?;
        }
        let is_sound = limits.depth.from < limits.depth.to && limits.depth.to > 0.0;
        Part::Depth.needs(is_sound, "the greatest depth must be above the least, and above 0")
    }
}
