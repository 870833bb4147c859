//! What the risk is judged by, and what could be done about it.

pub(crate) mod basis;
pub(crate) mod criterion;
pub(crate) mod decision;
