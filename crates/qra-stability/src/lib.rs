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
mod doubts;
mod given;
mod mass;
mod probability;
mod problem;
mod search;
mod second_opinion;
mod trial;

pub use analysis::{Analysis, Patch, Tried};
pub use mass::{Forces, Mass, Slice};
pub use probability::{Chance, DrawnField, MAX_CELLS, Reliability, Scatter};
pub use problem::{Limits, MAX_SLICES, Problem, Surfaces};
pub use qra_slices::{
    AboveGround, Bond, Crack, Fault, Layer, LineId, LineLoad, MAX_FACTOR, MAX_LAYERS, MAX_LOADS, MAX_POINTS,
    Method, Nail, Part, Point, Property, Slope, Soil, Span, StripLoad, Surface, Water,
};
pub use second_opinion::Missed;
