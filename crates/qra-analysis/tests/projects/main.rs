//! Small projects, with answers that are worked separately.

#![cfg(test)]

mod criteria;
mod errors;
mod everyday;
mod fault_trees;
mod hazard_models;
mod invariants;
mod language;
mod options;
mod stability;
mod tables;
mod uncertainty;
