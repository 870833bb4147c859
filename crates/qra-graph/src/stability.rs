//! The cases of the stability analyses that a variant has.

use std::collections::BTreeSet;

use qra_expr::Node;
use qra_sliding::Measure;

use crate::evaluation::Evaluation;
use crate::model::StabilityCase;

impl<'e, 'p> Evaluation<'e, 'p> {
    /// Those that its results rest on, each with true, and those that are shown for their own sake. No two have the
    /// same values.
    pub fn stability_cases(&self) -> Vec<(&'e StabilityCase<'p>, bool)> {
        let own = || self.model.stability.iter().filter(|case| case.option == self.variant.option);
        let used = own().next().map(|_| self.used(self.outputs())).unwrap_or_default();
        let is_used =
            |case: &StabilityCase| case.readings.iter().any(|node| used.binary_search(node).is_ok());
        let mut cases: Vec<_> = own()
            .map(|case| (case, is_used(case)))
            .filter(|(case, is_used)| *is_used || case.hazard.is_none())
            .collect();
        cases.sort_by_key(|(case, _)| (case.id, case.hazard, case.load.map(|it| it.range)));
        let mut distinct = indexmap::IndexMap::new();
        for (case, is_used) in cases {
            let values: Vec<u64> = case.arguments.iter().map(|&node| self.get(node).to_bits()).collect();
            distinct.entry((case.id, case.load.map(|it| it.range), values)).or_insert((case, false)).1 |=
                is_used;
        }
        distinct.into_values().collect()
    }
}

/// What some results rest on, of one analysis. A class is none for a slide of any size.
#[derive(Default)]
pub struct SlopeRead {
    /// The classes whose probabilities they take.
    pub probabilities: BTreeSet<Option<usize>>,
    /// Those whose factors they take.
    pub factors: BTreeSet<Option<usize>>,
}

impl Evaluation<'_, '_> {
    /// What some nodes read of the analysis `id`.
    pub fn read_of_slope(&self, id: &str, roots: impl IntoIterator<Item = Node>) -> SlopeRead {
        let (used, mut read) = (self.used(roots), SlopeRead::default());
        let queries = self.model.stability.iter().filter(|it| it.id == id).flat_map(|it| &it.queries);
        for (query, _) in queries.filter(|(_, node)| used.binary_search(node).is_ok()) {
            match query.measure {
                Measure::Probability => read.probabilities.insert(query.class),
                Measure::Factor => read.factors.insert(query.class),
                Measure::Volume => continue,
            };
        }
        read
    }
}
