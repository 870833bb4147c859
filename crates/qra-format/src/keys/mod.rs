//! Format 1, declared once. Files are checked against it.

pub(crate) mod criterion;
pub(crate) mod data;
pub(crate) mod decision;
mod distribution;
pub(crate) mod document;
mod hazard_model;
mod inventory;
mod logic;
pub(crate) mod portfolio;
pub(crate) mod project;
pub(crate) mod property;
mod quantity;
mod tree;
pub(crate) mod version;
