//! Portfolios: a register of slopes, the models that its rows fill in, and any hand-written members.

mod columns;
pub(crate) mod read;
pub(crate) mod register;
mod rows;
mod shared;
