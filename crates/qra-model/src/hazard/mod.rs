//! How often things happen: curves, limit states and sections.

pub(crate) mod curve;
pub(crate) mod limit_state;
pub(crate) mod section;
