//! The working behind frequencies and death rates.

use std::collections::BTreeMap;

use qra_expr::Op;
use qra_functions::Argument;
use qra_functions::curve::{CurveKind, Recipe};
use qra_functions::law::pairs;
use qra_functions::section::SectionGeometry;
use qra_graph::{CompiledCurve, CompiledFlood, Estimates, Evaluation};
use qra_model::{Beyond, CurveForm};
use qra_results::{Curve, Derivation, Flood, FloodRow, Section, UseContext, record};

use super::function;
use super::owners::Owners;

const TRACE_STEPS: usize = 80;

/// Every library function that a result or a parameter rests on.
pub(super) fn derivations(eval: &Evaluation) -> BTreeMap<&'static str, Derivation> {
    let model = eval.model;
    let mut derivations = BTreeMap::new();
    if model.explained.is_empty() {
        return derivations;
    }
    let owners = Owners::of(eval);
    // The steps of `weakest_first` repeat each call at loads that the project does not write.
    for node in eval.shown().into_iter().filter(|node| !model.intermediate.contains(node)) {
        let Op::Call(function, arguments) = model.graph.op(node) else { continue };
        let Some(explained) = model.explained.get(function).filter(|_| eval.get(node).is_finite()) else {
            continue;
        };
        let arguments = eval.values.of(arguments);
        let Some(about) = explained.about() else { continue };
        let Some(new) = function::derivation(about) else { continue };
        let working =
            explained.working(&arguments).into_iter().chain([Argument::Number("result", eval.get(node))]);
        let derivation = derivations.entry(about.name).or_insert(new);
        derivation.uses.push(working.map(function::argument).collect());
        derivation.contexts.push(record!(UseContext {
            input: owners.input(node),
            hazards: owners.hazards(node),
            units: explained.units(&arguments),
            worked: explained.worked(&arguments, eval.get(node)),
        }));
    }
    for derivation in derivations.values_mut() {
        let mut all: Vec<_> = derivation.uses.drain(..).zip(derivation.contexts.drain(..)).collect();
        all.sort_by(|(a, _), (b, _)| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        all.dedup_by(|(again, more), (first, context)| {
            if again == first {
                context.input.take_if(|input| more.input.as_ref() != Some(input));
                if more.hazards.is_empty() || context.hazards.is_empty() {
                    context.hazards.clear();
                } else {
                    more.hazards.retain(|id| !context.hazards.contains(id));
                    context.hazards.append(&mut more.hazards);
                }
            }
            again == first
        });
        (derivation.uses, derivation.contexts) = all.into_iter().unzip();
    }
    derivations
}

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
fn hazard_trace(
    eval: &Evaluation,
    id: &str,
    recipe: &Recipe,
    values: &[f64],
) -> Option<Vec<(f64, f64, bool)>> {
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

pub(super) fn floods(eval: &Evaluation) -> BTreeMap<String, Flood> {
    let three = |nodes: Estimates| nodes.ascending().map(|node| eval.get(node));
    let describe = |(id, compiled): (&&str, &std::sync::Arc<CompiledFlood>)| {
        let rows = compiled.rows.iter().map(|row| {
            record!(FloodRow {
                reach: row.reach.title.clone(),
                people: eval.get(row.people),
                severity: row.reach.severity.clone(),
                understanding: row.reach.understanding.clone(),
                minutes: eval.get(row.minutes),
                weight: eval.get(row.weight),
                remaining: eval.get(row.remaining),
                own_rates: row.own_rates,
                rates: three(row.rates),
                losses: three(row.losses),
            })
        });
        let flood = &eval.model.project.floods[*id];
        (
            (*id).to_owned(),
            record!(Flood {
                title: flood.title.clone(),
                source: flood.source.clone(),
                losses: three(compiled.losses),
                rows: rows.collect(),
            }),
        )
    };
    eval.model.general_floods.iter().map(describe).collect()
}

pub(super) fn sections(eval: &Evaluation) -> BTreeMap<String, Section> {
    let describe = |(id, section): (&String, &qra_model::Section)| {
        let geometry = SectionGeometry::new(
            &eval.values.of(&eval.model.sections[id.as_str()]),
            section.shadow_angle.is_some(),
        )
        .ok()?;
        Some((
            id.clone(),
            record!(Section {
                title: section.title.clone(),
                source: section.source.clone(),
                facility: section.facility.clone(),
                setback: None,
                geometry: function::geometry(geometry),
            }),
        ))
    };
    eval.model.project.sections.iter().filter_map(describe).collect()
}

fn fragility_trace(recipe: &Recipe, values: &[f64]) -> Option<Vec<(f64, f64, bool)>> {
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
