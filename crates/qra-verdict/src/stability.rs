//! The doubts about each stability analysis.

use indexmap::IndexMap;
use qra_graph::{Evaluation, StabilityCase};
use qra_model::{Diagnostic, Diagnostics};
use qra_stability::{Fault, Part, Property};

pub(super) fn warn_of_stability(eval: &Evaluation, warnings: &mut Diagnostics) {
    // One kind of doubt often holds in every load range, with other numbers. The last is of the highest load.
    let mut kinds = IndexMap::new();
    for (case, _) in eval.stability_cases() {
        let arguments = eval.values.of(&case.arguments);
        for doubt in case.solver.doubts(&arguments).into_iter().chain(uncertain_seams(eval, case, &arguments))
        {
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

/// The searches are compared only at the point estimates, where such a seam may be strong.
fn uncertain_seams(eval: &Evaluation, case: &StabilityCase, arguments: &[f64]) -> Vec<Fault> {
    let factors = case.solver.factors(arguments);
    let is_seam = |(at, _): &&(usize, Property)| factors.iter().any(|it| it.seams.contains(at));
    let doubt = |&(at, property): &(usize, Property)| Fault {
        part: Part::Soil(at, property),
        message: format!(
            "the soil `{}` is a seam of uncertain strength, and circles cannot follow it; set `search = \"general\"`",
            eval.model.project.stability[case.id].layout.soils[at].id
        ),
    };
    case.uncertain_strengths.iter().filter(is_seam).map(doubt).collect()
}
