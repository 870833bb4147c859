//! The loads that a hazard's ranges leave out, or cannot read.

use qra_functions::curve::CurveKind;
use qra_graph::{CompiledHazard, Evaluation, Scenario};
use qra_model::{Curve, CurveForm, Diagnostic, Diagnostics};
use qra_stats::{as_given, brief, percent, scientific, significant};

/// The probability of failure at the first bound that is warned of. Where that probability varies with the load, so
/// is this share of its mean over all the ranges, since the loads just below the bound then add about as large a share.
const LIKELY: f64 = 0.1;
/// The share of the risk that the integral may be out by.
const TOLERANCE: f64 = 0.01;

pub(super) fn warn_of_first_bounds(eval: &Evaluation, warnings: &mut Diagnostics) {
    eval.variant
        .hazards
        .iter()
        .filter_map(|hazard| first_bound(eval, hazard))
        .for_each(|it| warnings.push(it));
}

fn first_bound(eval: &Evaluation, hazard: &CompiledHazard) -> Option<Diagnostic> {
    let frequency = eval.get(hazard.frequency);
    let rising = eval
        .ranges()
        .filter(|(range, _)| range.hazard == hazard.id)
        .find_map(|(range, slices)| slices.values.get(range.failing?).copied());
    let chance = rising.unwrap_or(eval.get(hazard.first_failing?));
    let is_failure =
        |it: &&Scenario| hazard.failure_frequency != hazard.frequency || eval.get(it.fatalities) > 0.0;
    let failures: f64 = hazard
        .scenarios
        .iter()
        .filter(is_failure)
        .map(|it| eval.get(it.frequency) * eval.get(it.fails))
        .sum();
    let is_likely = chance >= LIKELY || rising.is_some() && chance * frequency > LIKELY * failures;
    // A bound that is exceeded in nearly every year of annual maxima has nothing below it.
    let is_yearly =
        (0.99..=1.0).contains(&frequency) && is_of_annual_maxima(eval, &hazard.tree.loads()?.curve);
    (is_likely && !is_yearly).then_some(())?;
    let warning = Diagnostic::warning(format!(
        "for the hazard `{}`, failure already has a probability of {} at the first bound, {}, below which \
         none is assumed",
        hazard.id,
        significant(chance),
        as_given(hazard.tree.loads()?.lowest()),
    ));
    Some(
        warning
            .at(&hazard.tree.questions[0].cases[0].place)
            .hint("start the ranges at a load that does no harm"),
    )
}

fn is_of_annual_maxima(eval: &Evaluation, curve: &str) -> bool {
    match eval.model.project.curves.get(curve).and_then(|it| it.form.as_ref()) {
        Some(CurveForm::Rated(other, _)) => is_of_annual_maxima(eval, other),
        form => matches!(form, Some(CurveForm::Distribution(_))),
    }
}

fn worst_loss(eval: &Evaluation, hazard: &CompiledHazard) -> f64 {
    hazard.scenarios.iter().map(|scenario| eval.get(scenario.fatalities)).fold(0.0, f64::max)
}

/// The level curves that end at a load which is reached often enough to carry more than all the risk that is found.
pub(super) fn capped_loads(eval: &Evaluation) -> Vec<Diagnostic> {
    let (model, curves) = (eval.model, &eval.model.project.curves);
    if curves.values().all(|it| it.beyond.is_none()) {
        return Vec::new();
    }
    // The model may give no death at all up to that load.
    let worst = eval.variant.hazards.iter().map(|it| worst_loss(eval, it).max(1.0)).fold(0.0, f64::max);
    let capped = |(id, written): (&String, &Curve)| {
        let compiled = model.general_curves.get(&(id.as_str(), CurveKind::Hazard))?;
        let curve = compiled.recipe.hazard_curve(&eval.values.of(&compiled.arguments), true).ok()?;
        let load = curve.greatest_load()?;
        let frequency = curve.exceedance(load).ok()?.get();
        (frequency * worst > (1.0 + TOLERANCE) * eval.get(eval.variant.pll)).then_some(())?;
        let warning = Diagnostic::warning(format!(
            "the curve `{id}` is taken never to pass {}, though it reaches that {} times a year; larger loads \
             could carry more than all the risk that is found",
            brief(load),
            scientific(frequency),
        ));
        Some(warning.at(&written.place).hint("give the curve points for rarer loads"))
    };
    // A rated curve has the end of the one that it rates.
    let is_rated = |id: &String| {
        curves.values().any(|it| matches!(&it.form, Some(CurveForm::Rated(other, _)) if other == id))
    };
    curves.iter().filter(|(id, _)| !is_rated(id)).filter_map(capped).collect()
}

/// The loads at which the model has no value, where they could matter.
pub(super) fn held_loads(eval: &Evaluation) -> Vec<Diagnostic> {
    let model = eval.model;
    let mut gaps = Vec::new();
    for (range, slices) in eval.ranges() {
        let Some(hazard) = eval.variant.hazards.iter().find(|hazard| hazard.id == range.hazard) else {
            continue;
        };
        for held in &slices.held {
            let worst = worst_loss(eval, hazard);
            let frequency = held.share * (eval.get(range.reached) - eval.get(range.beyond));
            if frequency * worst <= (TOLERANCE * eval.get(eval.variant.pll)).max(1e-12) {
                continue;
            }
            let supplied = [&eval.state.supplied[..], &[(range.share, held.exceeded_by)]].concat();
            let values = model.graph.evaluate(&supplied, Some(eval.values));
            let mut checks = range.checks.iter().map(|&at| &model.checks[at]);
            let cause = checks.find(|check| check.fails(values[check.node], values[check.guard]));
            let cause = cause.and_then(|check| model.explain_failure(check, &values));
            let warning = Diagnostic::warning(format!(
                "for the hazard `{}`, {} of the loads {} ({} a year) are not judged at their own size, but \
                 at the nearest for which the model has a value; their risk could be {} deaths a year or \
                 more{}",
                range.hazard,
                percent(held.share),
                range.name,
                scientific(frequency),
                scientific(frequency * worst),
                cause.as_ref().map_or_else(String::new, |cause| format!(". Beyond it, {}", cause.message)),
            ));
            let place = cause.and_then(|cause| cause.place).unwrap_or_else(|| hazard.tree.place.clone());
            gaps.push(
                warning
                    .at(&place)
                    .hint("extend the curve or the table, or bound the load with `min` and `max`"),
            );
        }
    }
    gaps
}
