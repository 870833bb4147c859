//! The whole model over Latin hypercube samples of its uncertain inputs.
//!
//! Samples are evaluated in numbered chunks, on all cores. Each input's random numbers are seeded by its key and
//! the chunk's number, so neither the threads nor the order of the file change a result.

mod curves;
mod far_tails;
mod hypercube;
mod mean;
mod pool;
mod sampler;
mod sensitivity;
mod spread;
mod steps;
mod summary;
mod violations;

pub(crate) use mean::Mean;
pub(crate) use sampler::{Sampler, is_uncertain};
pub(crate) use sensitivity::short_name;
pub(crate) use spread::Spread;

/// Told how many samples are done, and of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);
