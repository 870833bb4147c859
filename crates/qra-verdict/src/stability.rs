//! The doubts about each stability analysis.

use indexmap::IndexMap;
use qra_graph::{Evaluation, StabilityCase};
use qra_model::{Diagnostic, Diagnostics};
use qra_stability::{Fault, Part, Property};

/// Adds the warnings, and gives the errors.
pub(super) fn check_stability(eval: &Evaluation, warnings: &mut Diagnostics) -> Diagnostics {
    // One kind of doubt often holds in every load range, with other numbers. The last is of the highest load.
    let (mut kinds, mut errors) = (IndexMap::new(), Diagnostics::default());
    for (case, is_used) in eval.stability_cases() {
        let (arguments, written) = (eval.values.of(&case.arguments), &eval.model.project.stability[case.id]);
        if let Err(fault) = &*case.solver.chances(&arguments) {
            errors.push(Diagnostic::error(fault.to_string()).at(written.place(fault.part)));
        }
        // A verdict may rest on circles that miss a seam or a slide only if its author has chosen them.
        let (factors, missed) = (case.solver.factors(&arguments), case.solver.missed_by_circles(&arguments));
        let is_grave =
            missed.is_a_slide && case.load.is_none() || factors.iter().any(|it| !it.seams.is_empty());
        let is_refused = is_used && is_grave && !written.layout.states_search;
        let missed = missed.doubts.iter().cloned().chain(uncertain_seams(eval, case, &arguments));
        let missed = missed.map(|it| (it, is_refused));
        for (doubt, is_refused) in
            missed.chain(case.solver.doubts(&arguments).into_iter().map(|it| (it, false)))
        {
            let words = doubt.message.replace(|c: char| c.is_ascii_digit() || c == '.', "");
            let kind = (case.id, doubt.part, words, is_refused);
            let count = kinds.get(&kind).map_or(0, |&(_, _, count)| count);
            kinds.insert(kind, (case, doubt, count + 1));
        }
    }
    for ((.., is_refused), (case, doubt, count)) in kinds {
        let hazard = case.hazard.map(|id| format!(" for the hazard `{id}`")).unwrap_or_default();
        let loads = case.load.map(|it| format!(" for the loads {}", it.range.name)).unwrap_or_default();
        let others = if count > 1 { ", among others" } else { "" };
        let message = format!("in the stability analysis `{}`{hazard}{loads}{others}, {doubt}", case.id);
        let place = eval.model.project.stability[case.id].place(doubt.part);
        if is_refused {
            let hint =
                "set `search = \"general\"`; `search = \"circular\"` keeps the circles, with a warning";
            errors.push(Diagnostic::error(message).at(place).hint(hint));
        } else {
            warnings.push(Diagnostic::warning(message).at(place));
        }
    }
    errors
}

/// With nothing uncertain, a slide is certain or impossible, however near the factor is to 1.
pub(super) fn close_calls(eval: &Evaluation) -> Vec<Diagnostic> {
    const CLOSE: f64 = 1.3;
    let close_call = |(case, is_used): (&StabilityCase, bool)| {
        let is_read = eval.model.stability.iter().any(|it| it.id == case.id && it.is_all_or_nothing);
        (is_used && is_read && case.load.is_none() && case.uncertain_strengths.is_empty()).then_some(())?;
        let factor = case.solver.factors(&eval.values.of(&case.arguments)).iter().next()?.critical.factor;
        let warning = Diagnostic::warning(format!(
            "in the stability analysis `{}` no soil is random, so a factor of only {factor:.2} counts as no chance of a slide",
            case.id
        ));
        let place = eval.model.project.stability[case.id].place(Part::Whole);
        (1.0..CLOSE)
            .contains(&factor)
            .then(|| warning.at(place).hint("give the strengths their distributions"))
    };
    eval.stability_cases().into_iter().filter_map(close_call).collect()
}

/// The searches are compared only at the point estimates, where such a seam may be strong.
fn uncertain_seams(eval: &Evaluation, case: &StabilityCase, arguments: &[f64]) -> Vec<Fault> {
    let factors = case.solver.factors(arguments);
    let is_seam = |(at, _): &&(usize, Property)| factors.iter().any(|it| it.seams.contains(at));
    let doubt = |&(at, property): &(usize, Property)| Fault {
        part: Part::Soil(at, property),
        message: format!(
            "the soil `{}` is a seam of uncertain strength, and circles cannot follow it; use a general search",
            eval.model.project.stability[case.id].layout.soils[at].id
        ),
    };
    case.uncertain_strengths.iter().filter(is_seam).map(doubt).collect()
}
