//! A project's soils and stability analyses.
//!
//! Any number in one can be an expression. So a [`Stability`] is a list of [`Number`]s, and a [`Layout`] that makes a
//! problem of their values.

#![expect(missing_docs, reason = "most fields hold the key that they are named after")]

mod layout;
mod nails;
mod numbers;
mod read;
mod soil;

pub use layout::{Built, Class, Layout, Units};
pub use numbers::{At, Number};
pub use read::{Stability, read_stability};
pub use soil::{PROPERTY_KEYS, SoilLayout};
