//! The common-cause cases in the verification of RMC-TotalRisk (US Army Corps of Engineers).
//! The tolerances are those of the printed digits.

use qra_harness::{assess, close};

fn top(group: &str, gates: &str) -> f64 {
    assess(&format!("[common_cause.g]\nprobability = 0.2\n{group}\n[fault_trees.t]\ntop = 'top'\n{gates}"))
        .fault_trees["t"]
        .probability
}

#[test]
fn beta_factor() {
    close(top("members = ['A', 'B']\nbeta = 0.1", "gates.top.and = ['A', 'B']"), 0.051_752, 1e-12);
    close(top("members = ['A', 'B']\nmgl = [0.1]", "gates.top.and = ['A', 'B']"), 0.051_752, 1e-12);
}

#[test]
fn alpha_factors() {
    let gates = "gates.top.or = ['both', 'C', 'D']\ngates.both.and = ['A', 'B']\n[events]\nD = 0.15";
    close(top("members = ['A', 'B', 'C']\nalpha = [0.9, 0.08, 0.02]", gates), 0.341_525_733_6, 2e-10);
}
