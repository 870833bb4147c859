//! Small projects, with answers that are worked separately.

#![cfg(test)]

mod criteria;
mod errors;
mod everyday;
mod fault_trees;
mod hazard_models;
mod information;
mod invariants;
mod language;
mod open_psa;
mod options;
mod percentile_curves;
mod stability;
mod tables;
mod uncertainty;
