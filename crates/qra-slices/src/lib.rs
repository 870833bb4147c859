//! One slip surface in a slope, by the methods of slices. `qra-stability` searches among them, and is the crate to use.

#![expect(missing_docs, reason = "what qra-stability does not export again is for it alone")]

mod check;
mod fault;
mod line;
mod loads;
mod rigorous;
mod section;
mod simplified;
mod slices;
mod slip;
mod slope;
mod solver;

pub use check::{MAX_LAYERS, MAX_LOADS, MAX_POINTS};
pub use fault::{Fault, LineId, Part};
pub use line::{Point, Span, Straight, level_at, tidy};
pub use rigorous::Root;
pub use section::{Band, Frame, Section, Stratum};
pub use simplified::{Balance, MAX_FACTOR};
pub use slices::{Passive, Slices, larger};
pub use slip::{Arc, Chord, Path, Slip, masses};
pub use slope::{
    AboveGround, Bond, Crack, Layer, LineLoad, Method, Nail, Property, Slope, Soil, StripLoad, Surface, Water,
};
pub use solver::{Factor, Solver};
