//! The table of how far each result spreads over the samples.

use qra_results::{Results, Summary};
use serde::Serialize;

/// One row of it.
#[derive(Serialize)]
pub(crate) struct Spread<'a> {
    pub of: Measure,
    /// That of its group, fault tree or limit state.
    pub title: Option<&'a str>,
    pub point: Option<f64>,
    pub samples: &'a Summary,
    /// The standard error over the mean; none if the mean is 0.
    pub relative_error: Option<f64>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Measure {
    Pll,
    FailureFrequency,
    IndividualRisk,
    Probability,
}

pub(crate) fn spreads<'a>(results: &'a Results) -> Vec<Spread<'a>> {
    let Some(sampled) = &results.uncertainty else { return Vec::new() };
    let mut rows = Vec::new();
    let mut add = |of, title: Option<&'a String>, point, samples: &'a Summary| {
        let relative_error = (samples.mean != 0.0).then(|| samples.standard_error / samples.mean);
        rows.push(Spread { of, title: title.map(String::as_str), point, samples, relative_error });
    };
    if !results.hazards.is_empty() {
        add(Measure::Pll, None, Some(results.pll), &sampled.pll);
        add(Measure::FailureFrequency, None, Some(results.failure_frequency), &sampled.failure_frequency);
    }
    for (id, samples) in &sampled.individual_risk {
        if let Some(group) = results.groups.get(id).filter(|_| results.parts.factors.contains_key(id)) {
            add(
                Measure::IndividualRisk,
                Some(&group.title),
                results.individual_risk.get(id).copied(),
                samples,
            );
        }
    }
    for (id, samples) in &sampled.fault_trees {
        if let Some(tree) = results.fault_trees.get(id) {
            add(Measure::Probability, Some(&tree.title), Some(tree.probability), samples);
        }
    }
    for (id, samples) in &sampled.limit_states {
        if let Some(slope) = results.stability.get(id) {
            add(Measure::Probability, Some(&slope.title), slope.governing.any.probability, samples);
        }
        if let Some(state) = results.limit_states.get(id) {
            add(
                Measure::Probability,
                Some(&state.title),
                state.general.as_ref().map(|it| it.probability),
                samples,
            );
        }
    }
    rows
}
