//! Values that are allowed, but are probably not what was meant.

use qra_expr::{Node, Op};
use qra_functions::slips;
use qra_graph::{Evaluation, short_name};
use qra_model::{Diagnostic, Diagnostics, Project};
use qra_results::Verdict;
use qra_stats::as_given;

pub(super) fn warn_of_slips(eval: &Evaluation, warnings: &mut Diagnostics) {
    let model = eval.model;
    let cautions = |&node: &Node| {
        let cautions = match model.graph.op(node) {
            _ if !eval.get(node).is_finite() => Vec::new(),
            Op::Call(function, arguments) => model.explained[function].cautions(&eval.values.of(arguments)),
            Op::Unary(op, angle) => slips::of_operator(*op, eval.get(*angle)).into_iter().collect(),
            _ => Vec::new(),
        };
        cautions.into_iter().map(move |caution| (node, caution))
    };
    let mut found: Vec<(Node, String)> = eval.variant.watched.iter().flat_map(cautions).collect();
    if !found.is_empty() {
        let (used, mut said) = (eval.shown(), rustc_hash::FxHashSet::default());
        found.retain(|(node, caution)| used.binary_search(node).is_ok() && said.insert(caution.clone()));
    }
    for (node, caution) in found {
        warnings.push(model.places.get(&node).into_iter().fold(Diagnostic::warning(caution), Diagnostic::at));
    }
    warn_of_stray_values(eval, warnings);
    warn_of_low_exposure(eval, warnings);
    warn_of_damage_in_per_cent(eval, warnings);
}

fn warn_of_stray_values(eval: &Evaluation, warnings: &mut Diagnostics) {
    let is_given = |slot| eval.state.supplied.iter().any(|(given, _)| *given == slot);
    for input in eval.model.inputs.values().filter(|input| !input.stated.is_empty() && !is_given(input.slot))
    {
        let stated = input.stated.iter().filter(|stated| stated.option == eval.variant.option);
        let mut stray =
            stated.filter(|it| it.law.excludes(&eval.values.of(&it.parameters), eval.get(it.value)));
        if let Some(stated) = stray.next() {
            let warning = Diagnostic::warning(format!(
                "the `value` of `{}`, {}, lies outside its own distribution",
                short_name(&input.quantity.key),
                as_given(eval.get(stated.value)),
            ));
            warnings.push(
                warning
                    .at(input.quantity.place())
                    .hint("correct one of them; without a `value`, the mean is used"),
            );
        }
    }
}

fn warn_of_low_exposure(eval: &Evaluation, warnings: &mut Diagnostics) {
    let mut exposures = eval.variant.scenarios().flat_map(|scenario| &scenario.exposures);
    if let Some(low) = exposures.find(|it| eval.get(it.risk) < eval.get(it.chance) * (1.0 - 1e-9)) {
        let message = format!(
            "the most exposed person in `{}` is there less than the average one, so their risk is too low",
            low.group
        );
        warnings.push(Diagnostic::warning(message).at(&eval.model.project.groups[low.group].place));
    }
}

fn warn_of_damage_in_per_cent(eval: &Evaluation, warnings: &mut Diagnostics) {
    /// With the cost of making the site safe, the damage can be some times the value.
    const MOST: f64 = 4.0;
    // A project's own matrix may measure anything.
    let is_share = eval.model.project.property.as_ref().is_some_and(|it| it.status != "project");
    let mut shares =
        eval.variant.scenarios().flat_map(|it| &it.damages).filter(|it| is_share || eval.get(it.loss) > 0.0);
    if let Some(high) = shares.find(|it| eval.get(it.expected) > MOST * eval.get(it.hit)) {
        let times = qra_stats::brief(eval.get(high.expected) / eval.get(high.hit));
        let warning =
            Diagnostic::warning(format!("the damage to `{}` is {times} times its value", high.group));
        warnings.push(warning.at(&eval.model.project.groups[high.group].place).hint("write 0.4 for 40%"));
    }
}

pub(super) fn warn_of_looser_limits(project: &Project, verdict: &Verdict, warnings: &mut Diagnostics) {
    let Some(general) = project.criterion.as_ref().and_then(|it| it.individual) else { return };
    let passed = verdict
        .individual_detail
        .iter()
        .filter(|(_, it)| it.highest > general.limit && it.highest <= it.limit);
    let mut passed = passed.filter_map(|(id, _)| project.groups.get_key_value(id));
    if let Some((id, group)) = passed.next() {
        let others =
            Some(passed.count()).filter(|&it| it > 0).map(|it| format!(" and {it} more")).unwrap_or_default();
        let message = format!(
            "the risk to `{id}`{others} is within the limit that the project sets, but above that of the criteria, {}",
            as_given(general.limit)
        );
        warnings.push(Diagnostic::warning(message).at(&group.place));
    }
}
