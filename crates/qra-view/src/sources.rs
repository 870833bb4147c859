//! Where numbers come from.

use indexmap::IndexMap;
use qra_results::Results;

pub(crate) fn is_doubtful(status: &str) -> bool {
    matches!(status, "unchecked" | "second-hand")
}

/// A table's own source and those of its inputs, each once, as one text.
pub(crate) fn sources<'a>(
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
