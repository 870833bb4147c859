//! The whole model over Latin hypercube samples of its uncertain inputs.
//!
//! Samples are evaluated in numbered chunks, on all cores. Each input's random numbers are seeded by its key
//! and the chunk's number, so neither the threads nor the order of the file change a result.

mod curves;
mod describe;
mod far_tails;
mod hypercube;
mod information;
mod mean;
mod pool;
mod probe;
mod run;
mod sampler;
mod sensitivity;
mod spread;
mod steps;
mod summary;
mod variance;
mod violations;

pub use run::Progress;
pub use sampler::{Sampler, is_uncertain};
pub use spread::Spread;
