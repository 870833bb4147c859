//! Where numbers come from, and which of them the signer must confirm.

use indexmap::IndexMap;
use qra_results::{Results, Status};
use serde::Serialize;

/// The program's numbers that have not been compared with their publications.
#[derive(Serialize)]
pub(super) struct ToConfirm {
    pub any: bool,
    pub criteria: bool,
    /// By name.
    pub functions: Vec<&'static str>,
}

impl ToConfirm {
    pub(super) fn of(results: &Results) -> Self {
        let criteria = results.criteria.as_ref().is_some_and(|criteria| is_doubtful(&criteria.status));
        let doubtful = results
            .derivations
            .iter()
            .filter(|(_, it)| matches!(it.status, Status::Unchecked | Status::SecondHand));
        let functions: Vec<_> = doubtful.map(|(&name, _)| name).collect();
        Self { any: criteria || !functions.is_empty() || !results.floods.is_empty(), criteria, functions }
    }
}

pub(super) fn is_doubtful(status: &str) -> bool {
    matches!(status, "unchecked" | "second-hand")
}

/// A table's own source and those of its inputs, each once, as one text.
pub(super) fn sources<'a>(
    results: &'a Results,
    own: Option<&'a String>,
    inputs: impl IntoIterator<Item = &'a String>,
) -> String {
    let of_inputs = inputs.into_iter().filter_map(|key| results.inputs.get(key)?.source.as_ref());
    let mut distinct: IndexMap<String, &str> = IndexMap::new();
    for source in own.into_iter().chain(of_inputs).filter(|source| !source.is_empty()) {
        distinct.entry(source.to_lowercase()).or_insert(source);
    }
    distinct.into_values().collect::<Vec<_>>().join("; ")
}
