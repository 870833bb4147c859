//! Hazard curves and fragility curves, with the points that draw them.

use std::collections::BTreeMap;

use qra_functions::curve::{CurveKind, Recipe};
use qra_functions::law::pairs;
use qra_graph::{CompiledCurve, Evaluation};
use qra_model::{Beyond, CurveForm};
use qra_results::{Curve, record};

use super::function;

const TRACE_STEPS: usize = 80;

/// Each load, its exceedance or probability, and whether that is extrapolated.
type Trace = Vec<(f64, f64, bool)>;

pub(super) fn curves(eval: &Evaluation, kind: CurveKind) -> BTreeMap<String, Curve> {
    let written = eval.model.written_curves(kind);
    let describe = |(id, curve): (&String, &qra_model::Curve)| {
        let CompiledCurve { recipe, arguments } = eval.model.general_curves.get(&(id.as_str(), kind))?;
        let values = eval.values.of(&arguments[..recipe.arity()]);
        let (interpolation, rates, table) = match curve.form.as_ref()? {
            CurveForm::Points(table, interpolation) => (Some(interpolation.clone()), None, table.len()),
            CurveForm::Rated(other, table) => (None, Some(other.clone()), table.len()),
            CurveForm::Distribution(_) => (None, None, 0),
        };
        let described = record!(Curve {
            title: curve.title.clone(),
            unit: curve.unit.clone(),
            source: curve.source.clone(),
            interpolation,
            distribution: if let Recipe::Law(law) = **recipe {
                law.spread(&values).map(function::spread)
            } else {
                None
            },
            rates,
            extrapolate: curve.extrapolate,
            beyond: curve.beyond.map(|it| if it == Beyond::FromZero { "from_zero" } else { "level" }),
            percentiles: recipe.percentiles().map(|it| it.given().to_vec()),
            points: match recipe.percentiles() {
                Some(it) => it
                    .mean()
                    .iter()
                    .filter(|(load, _)| it.given().iter().any(|(own, _)| own == load))
                    .copied()
                    .collect(),
                None => pairs(&values[values.len() - table..]),
            },
            trace: if kind == CurveKind::Fragility {
                fragility_trace(recipe, &values)
            } else {
                hazard_trace(eval, id, recipe, &values)
            }
            .unwrap_or_default(),
        });
        Some((id.clone(), described))
    };
    written.iter().filter_map(describe).collect()
}

/// Over the given points, or the usual return periods, and over every load range that uses the curve.
fn hazard_trace(eval: &Evaluation, id: &str, recipe: &Recipe, values: &[f64]) -> Option<Trace> {
    let (curve, given) = (recipe.hazard_curve(values, true).ok()?, recipe.hazard_curve(values, false).ok()?);
    let mut knots = given.knots();
    if knots.len() > 60 && recipe.percentiles().is_none() {
        knots.retain(|&load| {
            curve
                .exceedance(load)
                .is_ok_and(|frequency| frequency.get() > 1e-6 && !(0.9..=1.0).contains(&frequency.get()))
        });
    }
    let ranges = eval
        .variant
        .hazards
        .iter()
        .filter_map(|hazard| hazard.tree.loads())
        .filter(|loads| loads.curve == id);
    knots.extend(ranges.flat_map(|loads| [loads.lowest(), loads.highest()]));
    Some(
        spread_over(knots)
            .filter_map(|load| {
                Some((load, curve.exceedance(load).ok()?.get(), given.exceedance(load).is_err()))
            })
            .collect(),
    )
}

fn fragility_trace(recipe: &Recipe, values: &[f64]) -> Option<Trace> {
    let curve = recipe.fragility(values).ok()?;
    let mut knots = curve.knots();
    if matches!(recipe, Recipe::Law(_)) {
        knots.retain(|&load| curve.at(load).is_ok_and(|chance| (1e-3..0.999).contains(&chance.get())));
    }
    Some(spread_over(knots).filter_map(|load| Some((load, curve.at(load).ok()?.get(), false))).collect())
}

/// The knots, with even steps between their ends.
fn spread_over(mut loads: Vec<f64>) -> impl Iterator<Item = f64> {
    let (least, most) =
        loads.iter().fold((f64::MAX, f64::MIN), |(least, most), &load| (least.min(load), most.max(load)));
    loads.extend(
        (1..TRACE_STEPS)
            .filter(|_| least < most)
            .map(|step| least + (most - least) * step as f64 / TRACE_STEPS as f64),
    );
    loads.sort_by(f64::total_cmp);
    loads.dedup();
    loads.into_iter()
}
