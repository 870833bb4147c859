//! The tables of inputs.

use std::collections::BTreeMap;

use qra_results::Results;
use serde::Serialize;

use crate::sources::sources;

#[derive(Serialize)]
pub(crate) struct Inputs<'a> {
    /// The names of the fault trees' events, in their author's order. Those of a file are in their natural order.
    pub events: Vec<&'a str>,
    pub group_sources: BTreeMap<&'a str, String>,
    /// Whether any group has an individual risk.
    pub has_individuals: bool,
}

/// A key that sorts X2 before X10.
pub fn natural_order(name: &str) -> impl Ord + use<> {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(), name.len(), name.to_owned())
}

/// The keys in `inputs` of the parameters, in their author's order.
pub(crate) fn parameter_keys(results: &Results) -> impl Iterator<Item = String> {
    results.in_order("parameters", &results.parameters).into_keys().map(|name| format!("parameters.{name}"))
}

impl<'a> Inputs<'a> {
    pub(crate) fn of(results: &'a Results) -> Self {
        let mut events: Vec<&str> = results.logic.events.keys().map(String::as_str).collect();
        let written: BTreeMap<&str, usize> =
            results.order.get("events").into_iter().flatten().map(String::as_str).zip(0..).collect();
        events.sort_by_cached_key(|name| {
            (written.get(name).copied().unwrap_or(usize::MAX), natural_order(name))
        });
        let group_sources = results.groups.iter().map(|(id, group)| {
            (
                id.as_str(),
                sources(
                    results,
                    None,
                    [&group.people]
                        .into_iter()
                        .chain(&group.presence)
                        .chain(&group.most_exposed)
                        .chain(&group.value),
                ),
            )
        });
        Self {
            events,
            group_sources: group_sources.collect(),
            has_individuals: results.groups.keys().any(|id| results.individual_risk.contains_key(id)),
        }
    }
}
