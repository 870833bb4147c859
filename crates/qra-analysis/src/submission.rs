//! What a regulator would send a report back for.

use std::collections::BTreeSet;

use qra_model::Project;
use qra_results::Results;

/// What a project still lacks as a full submission, each as a sentence. None of it is an error.
pub fn submission_gaps(project: &Project, results: &Results) -> Vec<String> {
    let (document, control) = (&project.document, &project.document.control);
    let lacks = [
        (project.criterion.is_none(), "criteria to judge the risk against: `criteria` under [project]"),
        (project.header.reference.is_none(), "a `reference` under [project]"),
        (control.prepared_by.is_none(), "`prepared_by` under [document]"),
        (control.checked_by.is_none(), "`checked_by` under [document]"),
        (control.approved_by.is_none(), "`approved_by` under [document]"),
        (control.revisions.is_empty(), "`revisions` under [document]"),
        (
            document.opening.is_empty(),
            "sections on the scope, the site and the ground: `opening` under [document]",
        ),
        (
            document.closing.is_empty(),
            "sections on the conclusions and limitations: `closing` under [document]",
        ),
        (!control.issued, "`status = \"issued\"` under [document]; until then it is marked as a draft"),
    ];
    let trees = || results.trees.values();
    let cases = trees()
        .flat_map(|tree| &tree.questions)
        .flat_map(|question| &question.cases)
        .filter(|case| case.source.is_some());
    let outcomes = trees().flat_map(|tree| &tree.outcomes).filter(|outcome| outcome.source.is_some());
    let of_outcomes = outcomes.flat_map(|it| {
        it.lethality
            .values()
            .chain(it.collapse.values())
            .chain(&it.fatalities)
            .chain(&it.fatalities_without_failure)
            .chain(&it.economic_loss)
    });
    let sourced: BTreeSet<&String> =
        cases.flat_map(|case| case.branches.values()).chain(of_outcomes).collect();
    // An expression of other inputs rests on their sources; one of bare numbers or of words is a judgement.
    let is_judged = |expression: &String| {
        expression.starts_with("verbal")
            || !expression.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| {
                word.starts_with(|c: char| c.is_alphabetic() || c == '_')
                    && word != "if"
                    && !results.questions.contains_key(word)
                    && !expression.contains(&format!("'{word}'"))
            })
    };
    let floods =
        project.floods.iter().filter(|(_, it)| it.source.is_some()).map(|(id, _)| format!("floods.{id}."));
    let states = project
        .limit_states
        .iter()
        .filter(|(_, it)| it.source.is_some())
        .map(|(id, _)| format!("limit_states.{id}."));
    let curves = [("curves", &project.curves), ("fragilities", &project.fragilities)].into_iter().flat_map(
        |(table, all)| {
            all.iter().filter(|(_, it)| it.source.is_some()).map(move |(id, _)| format!("{table}.{id}."))
        },
    );
    let costs = project.options.keys().filter(|_| project.economics.source.is_some()).flat_map(|id| {
        ["capital_cost", "annual_cost", "life_years"].map(|cost| format!("options.{id}.{cost}"))
    });
    let sourced_tables: Vec<String> = floods.chain(states).chain(curves).chain(costs).collect();
    let unsourced = results.inputs.iter().filter(|(key, input)| {
        !sourced_tables.iter().any(|table| key.starts_with(table))
            && input.used
            && input.source.is_none()
            && !sourced.contains(key)
            && input.expression.as_ref().is_none_or(is_judged)
    });
    lacks
        .into_iter()
        .filter(|(lacks, _)| *lacks)
        .map(|(_, what)| what.to_owned())
        .chain(unsourced.map(|(key, _)| format!("a `source` for `{key}`")))
        .collect()
}
