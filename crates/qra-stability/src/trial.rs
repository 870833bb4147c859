//! The surfaces that have been tried.

use qra_slices::{Factor, Path, Point, Slip};

use crate::problem::Problem;

/// A circle by its ends, as distances along the ground.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Circle {
    pub exit: f64,
    pub entry: f64,
    /// From 0 for a plane to 1 for the deepest that neither overhangs nor passes below the base.
    pub bulge: f64,
}

/// A surface by its ends, as distances along the ground, and its corners.
#[derive(Debug, Clone)]
pub(crate) struct Outline {
    pub exit: f64,
    pub entry: f64,
    pub corners: Vec<Point>,
}

/// A surface as the search moves it.
#[derive(Debug, Clone)]
pub(crate) enum Form {
    Circle(Circle),
    Outline(Outline),
    Given,
}

/// A surface that has been tried.
#[derive(Debug, Clone)]
pub(crate) struct Trial {
    /// The place of its section.
    pub side: usize,
    pub form: Form,
    pub slip: Slip,
    pub factor: Factor,
    pub area: f64,
    pub depth: f64,
}

impl Trial {
    /// Whether Janbu's corrected factor stands in for one that the method does not find.
    pub(crate) fn is_rough(&self) -> bool {
        !self.factor.is_solved && matches!(self.slip.path, Path::Line(_))
    }

    /// Janbu's factor is often a little low, so it governs only where it is clearly the lowest.
    pub(crate) fn rank(&self) -> f64 {
        self.factor.value * if self.is_rough() { 1.06 } else { 1.0 }
    }
}

/// What searches have found, among the surfaces that are within their limits.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    /// For each class.
    pub weakest: Vec<Option<Trial>>,
    /// Those of the first, even pass, and the one at which each descent ended.
    pub trials: Vec<Trial>,
    pub tried: usize,
    pub unsolved: usize,
}

impl Record {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self { weakest: vec![None; problem.classes.len() + 1], ..Self::default() }
    }
}
