//! The hazards, in the order of their risk, and their trees.

use std::collections::BTreeMap;

use qra_results::{Case, Outcome, Results, Tree};
use serde::Serialize;

use super::sources::sources;

/// The appendix lists about this many scenarios in all.
const SCENARIOS: usize = 2000;
/// It lists at least this many for each hazard.
const LEAST_SCENARIOS: usize = 20;

#[derive(Serialize)]
pub(super) struct TreeView {
    /// The rank of the first hazard that has it. Its tables are printed there.
    pub first_rank: Option<usize>,
    pub question_titles: String,
    /// The sources of each case, by question.
    pub case_sources: Vec<Vec<String>>,
    pub outcome_sources: Vec<String>,
    pub has_only_lethality: bool,
}

/// How the outcomes of all the trees give their deaths.
#[derive(Serialize)]
pub(super) struct Deaths {
    pub given: bool,
    pub incremental: bool,
    pub in_collapse: bool,
}

pub(super) fn trees(results: &Results) -> BTreeMap<&str, TreeView> {
    let ranked = results.ranked_hazards();
    let view = |id: &String, tree: &Tree| {
        let of_case = |case: &Case| sources(results, case.source.as_ref(), case.branches.values());
        let of_outcome =
            |outcome: &Outcome| sources(results, outcome.source.as_ref(), outcome.lethality.values());
        TreeView {
            first_rank: ranked.iter().position(|(_, hazard)| hazard.tree == *id).map(|at| at + 1),
            question_titles: tree.questions.iter().map(|it| it.title.as_str()).collect::<Vec<_>>().join(", "),
            case_sources: tree.questions.iter().map(|it| it.cases.iter().map(of_case).collect()).collect(),
            outcome_sources: tree.outcomes.iter().map(of_outcome).collect(),
            has_only_lethality: tree
                .outcomes
                .iter()
                .all(|it| it.fatalities.is_none() && it.collapse.is_empty()),
        }
    };
    results.trees.iter().map(|(id, tree)| (id.as_str(), view(id, tree))).collect()
}

impl Deaths {
    pub(super) fn of(results: &Results) -> Self {
        let any =
            |test: fn(&Outcome) -> bool| results.trees.values().flat_map(|tree| &tree.outcomes).any(test);
        Self {
            given: any(|outcome| outcome.fatalities.is_some()),
            incremental: any(|outcome| outcome.fatalities_without_failure.is_some()),
            in_collapse: any(|outcome| !outcome.collapse.is_empty()),
        }
    }
}

/// How many of each hazard's scenarios the appendix lists.
pub(super) fn listed_scenarios(hazards: usize) -> usize {
    (SCENARIOS / hazards.max(1)).max(LEAST_SCENARIOS)
}
