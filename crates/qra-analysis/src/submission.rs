//! What a regulator would send a report back for.

use std::collections::BTreeSet;

use qra_expr::{Expr, ExprKind};
use qra_model::{Control, Portfolio, Project};
use qra_results::{PortfolioResults, Results};

fn unsigned(control: &Control) -> [(bool, &'static str); 4] {
    [
        (control.prepared_by.is_none(), "`prepared_by` under [document]"),
        (control.checked_by.is_none(), "`checked_by` under [document]"),
        (control.approved_by.is_none(), "`approved_by` under [document]"),
        (control.revisions.is_empty(), "`revisions` under [document]"),
    ]
}

fn confirmation(name: &str) -> String {
    format!("who confirmed its unchecked numbers, and against what: `confirmed.{name}` under [document]")
}

/// The published numbers that a project uses, and that nobody has compared with their source, each as a sentence.
pub fn confirmation_gaps(project: &Project, results: &Results) -> Vec<String> {
    let is_open = |name: &&str| !project.document.confirmed.contains_key(*name);
    results.to_confirm().into_iter().filter(is_open).map(confirmation).collect()
}

/// What a portfolio still lacks as a submission.
pub fn portfolio_gaps(portfolio: &Portfolio, results: &PortfolioResults) -> Vec<String> {
    let document = &portfolio.document;
    let criteria =
        portfolio.models.iter().filter_map(|model| model.project.as_ref().ok()?.criterion.as_ref());
    let is_unconfirmed =
        criteria.into_iter().any(|it| it.is_doubtful()) && !document.confirmed.contains_key("criteria");
    let formulas: BTreeSet<&str> =
        results.models.iter().flat_map(|it| it.unchecked.keys().copied()).collect();
    let lacks = unsigned(&document.control)
        .into_iter()
        .chain([(!results.complete, "the slopes that could not be assessed")]);
    lacks
        .filter(|(lacks, _)| *lacks)
        .map(|(_, what)| what.to_owned())
        .chain(is_unconfirmed.then(|| confirmation("criteria")))
        .chain(formulas.into_iter().filter(|it| !document.confirmed.contains_key(*it)).map(confirmation))
        .collect()
}

/// What a project still lacks as a full submission, each as a sentence. None of it is an error.
pub fn submission_gaps(project: &Project, results: &Results) -> Vec<String> {
    let (document, control) = (&project.document, &project.document.control);
    let lacks = [
        (project.criterion.is_none(), "criteria to judge the risk against: `criteria` under [project]"),
        (project.header.reference.is_none(), "a `reference` under [project]"),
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
    let slopes = project
        .stability
        .iter()
        .filter(|(_, it)| it.source.is_some())
        .map(|(id, _)| format!("stability.{id}."));
    let soils = project.stability.values().flat_map(|it| &it.layout.soils).filter(|it| it.source.is_some());
    let grounds = slopes.chain(soils.map(|it| format!("soils.{}.", it.id)));
    let sourced_tables: Vec<String> =
        floods.chain(grounds).chain(states).chain(curves).chain(costs).collect();
    let unsourced = results.inputs.iter().filter(|(key, input)| {
        !sourced_tables.iter().any(|table| key.starts_with(table))
            && input.used
            && input.source.is_none()
            && !sourced.contains(key)
            && input.expression.as_ref().is_none_or(|it| is_judged(it, results))
            && !(key.ends_with(".people") && input.value == Some(0.0))
    });
    let untitled = project.breakdowns.iter().filter(|(id, it)| it.title == **id);
    let lacks = lacks[..2].iter().copied().chain(unsigned(control)).chain(lacks[2..].iter().copied());
    lacks
        .filter(|(lacks, _)| *lacks)
        .map(|(_, what)| what.to_owned())
        .chain(
            project
                .inventories
                .iter()
                .filter(|it| it.source.is_none())
                .map(|it| format!("a `source` for `tables.{}`", it.id)),
        )
        .chain(untitled.map(|(id, _)| format!("a `title` for `breakdowns.{id}`")))
        .chain(unsourced.map(|(key, _)| format!("a `source` for `{key}`")))
        .collect()
}

/// An expression of other inputs rests on their sources. One of bare numbers or of words is a judgement, and so
/// is one with a number of its own, such as `0.3 * mesh`.
fn is_judged(expression: &str, results: &Results) -> bool {
    /// They count things, or change units.
    const PLAIN: [f64; 13] =
        [0.0, 1.0, 2.0, 7.0, 12.0, 24.0, 60.0, 100.0, 144.0, 365.0, 1000.0, 3600.0, 8760.0];
    let Ok(whole) = qra_expr::parse(expression) else { return false };
    let (mut pending, mut has_source): (Vec<&Expr>, _) = (vec![&whole], false);
    while let Some(part) = pending.pop() {
        match &part.kind {
            ExprKind::Number(number) if !PLAIN.contains(number) => return true,
            ExprKind::Call(name, _) if name.starts_with("verbal") => return true,
            ExprKind::Call(name, arguments) if name == "if" => pending.extend(arguments.iter().skip(1)),
            ExprKind::Call(_, arguments) => {
                // A published table, or a curve of the project's, is named by a text.
                has_source |= arguments.iter().any(|it| matches!(it.kind, ExprKind::Text(_)));
                pending.extend(arguments);
            }
            ExprKind::Name(name) => has_source |= !results.questions.contains_key(name),
            ExprKind::Prefix(_, operand) => pending.push(operand),
            ExprKind::Chain(first, rest) => pending.extend(rest.iter().map(|(_, it)| it).chain([&**first])),
            _ => {}
        }
    }
    !has_source
}
