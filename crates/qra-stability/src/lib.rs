//! The stability of a slope by limit equilibrium, and the probability that it slides.
//!
//! ```
//! use qra_stability::{Layer, Limits, Method, Point, Problem, Slope, Soil, Surfaces};
//!
//! // Problem 1(a) of the ACADS review (Giam and Donald, 1989).
//! let slope = Slope {
//!     ground: [[20.0, 25.0], [30.0, 25.0], [50.0, 35.0], [70.0, 35.0]].map(Point::from).to_vec(),
//!     soils: vec![Soil { unit_weight: 20.0, cohesion: 3.0, friction: 19.6, ..Soil::default() }],
//!     layers: vec![Layer::default()],
//!     ..Slope::default()
//! };
//! let analysis = Problem::new(slope, Method::Bishop, Surfaces::Circular(Limits::default())).solve()?;
//! assert!((analysis.critical.factor / 0.987 - 1.0).abs() < 0.005);
//! # Ok::<(), qra_stability::Fault>(())
//! ```

mod analysis;
mod check;
mod doubts;
mod line;
mod loads;
mod mass;
mod probability;
mod rigorous;
mod search;
mod section;
mod simplified;
mod slices;
mod slip;
mod slope;
mod solver;

pub use analysis::{Analysis, Patch, Tried};
pub use check::{Fault, LineId, MAX_LAYERS, MAX_LOADS, MAX_POINTS, MAX_SLICES, Part};
pub use line::{Point, Span};
pub use mass::{Forces, Mass, Slice};
pub use probability::{Chance, DrawnField, MAX_CELLS, Reliability, Scatter, side_by_side};
pub use simplified::MAX_FACTOR;
pub use slope::{
    AboveGround, Bond, Crack, Layer, Limits, LineLoad, Method, Nail, Problem, Property, Slope, Soil,
    StripLoad, Surface, Surfaces, Water,
};
