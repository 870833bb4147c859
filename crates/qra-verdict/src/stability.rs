//! The doubts about each stability analysis.

use indexmap::IndexMap;
use qra_graph::Evaluation;
use qra_model::{Diagnostic, Diagnostics};

pub(super) fn warn_of_stability(eval: &Evaluation, warnings: &mut Diagnostics) {
    // One kind of doubt often holds in every load range, with other numbers. The last is of the highest load.
    let mut kinds = IndexMap::new();
    for (case, _) in eval.stability_cases() {
        for doubt in case.solver.doubts(&eval.values.of(&case.arguments)) {
            let words = doubt.message.replace(|c: char| c.is_ascii_digit() || c == '.', "");
            let count = kinds.get(&(case.id, doubt.part, words.clone())).map_or(0, |&(_, _, count)| count);
            kinds.insert((case.id, doubt.part, words), (case, doubt, count + 1));
        }
    }
    for (case, doubt, count) in kinds.into_values() {
        let hazard = case.hazard.map(|id| format!(" for the hazard `{id}`")).unwrap_or_default();
        let loads = case.load.map(|it| format!(" for the loads {}", it.range.name)).unwrap_or_default();
        let others = if count > 1 { ", among others" } else { "" };
        let message = format!("in the stability analysis `{}`{hazard}{loads}{others}, {doubt}", case.id);
        warnings
            .push(Diagnostic::warning(message).at(eval.model.project.stability[case.id].place(doubt.part)));
    }
}
