//! The stability analyses, case by case.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_expr::Op;
use qra_graph::{Evaluation, StabilityCase as Case};
use qra_ground::{PROPERTY_KEYS, Stability as Written, Units};
use qra_results::{Slides, Soil, SoilProperty, SoilSampling, Stability, StabilityCase, record};
use qra_sliding::{Measure, Query};
use qra_stability::Surfaces;

use super::function;
use super::ground::{METHODS, detail, pair, surface};
use super::input::expression;

/// A case with the values of its arguments.
struct Solved<'e, 'p> {
    case: &'e Case<'p>,
    arguments: Vec<f64>,
    found: StabilityCase,
}

pub(super) fn stability(eval: &Evaluation) -> BTreeMap<String, Stability> {
    let cases = eval.model.variants().filter(|_| !eval.model.stability.is_empty());
    let cases: Vec<(&Case, bool)> =
        cases.flat_map(|variant| Evaluation { variant, ..*eval }.stability_cases()).collect();
    let one = |(id, written): (&String, &Written)| {
        let own = || cases.iter().filter(|(case, _)| case.id == id);
        let mut all: Vec<Solved> = Vec::new();
        for (case, _) in own() {
            let arguments = eval.values.of(&case.arguments);
            let is_as_it_is = |it: &Solved| it.case.option.is_none() && it.arguments == arguments;
            if case.option.is_none() || !all.iter().any(is_as_it_is) {
                all.push(Solved { found: found(eval, written, case, &arguments)?, case, arguments });
            }
        }
        Some((id.clone(), described(eval, written, &all, own().any(|(_, is_used)| *is_used))?))
    };
    eval.model.project.stability.iter().filter_map(one).collect()
}

fn found(eval: &Evaluation, written: &Written, case: &Case, arguments: &[f64]) -> Option<StabilityCase> {
    let (factors, chances) = (case.solver.factors(arguments), case.solver.chances(arguments));
    let (factors, chances, classes) =
        (factors.as_ref().as_ref().ok()?, chances.as_ref().as_ref().ok()?, &written.layout.classes);
    let slides = |class: Option<usize>| {
        let mass = class.map_or(Some(&factors.critical), |at| factors.classes[at].as_ref());
        let chance = chances.as_ref().map(|it| class.map_or(it.any, |at| it.classes[at]));
        record!(Slides {
            from: class.map_or(0.0, |at| classes[at].from),
            to: class.and_then(|at| classes.get(at + 1)).map(|next| next.from),
            factor_of_safety: mass.map(|it| it.factor),
            surface: mass.map(surface),
            is_solved: mass.is_none_or(|it| it.is_solved),
            area: mass.map(|it| it.area),
            depth: mass.map(|it| it.depth),
            probability: chance.map(|it| it.probability),
            standard_error: chance.map(|it| it.standard_error),
            volume: factors
                .width
                .and(mass)
                .and_then(|_| case.solver.read(arguments, Query { measure: Measure::Volume, class }).ok()),
        })
    };
    Some(record!(StabilityCase {
        option: case.option.map(str::to_owned),
        hazard: case.hazard.map(str::to_owned),
        loads: case.load.map(|it| it.range.name.to_owned()),
        load: case.load.map(|it| eval.get(it.value)),
        fails_from: fails_from(eval, case),
        any: slides(None),
        classes: classes
            .iter()
            .enumerate()
            .map(|(at, class)| (class.name.clone(), slides(Some(at))))
            .collect(),
        surfaces_tried: factors.tried,
        surfaces_unsolved: factors.unsolved,
        sampling: chances.as_ref().map(|it| record!(SoilSampling {
            samples: it.samples,
            seed: written.layout.seed,
            failures: it.failures,
            unsolved: it.unsolved,
            surfaces: it.surfaces,
        })),
    }))
}

/// The load within its range at which the factor falls to 1. A range with no end is followed to 32 times as far as
/// its median.
fn fails_from(eval: &Evaluation, case: &Case) -> Option<f64> {
    let (Op::Call(function, arguments), load) = (eval.model.graph.op(case.by_load?), case.load?) else {
        return None;
    };
    let (from, settled) = (load.bounds.from, eval.values.of(&arguments[..arguments.len() - 1]));
    let fails = |load: f64| {
        eval.model.graph.function(*function).call(&[&settled[..], &[load]].concat()).is_ok_and(|it| it < 1.0)
    };
    let width = load.bounds.to.map_or(32.0 * (eval.get(load.value) - from), |to| to - from);
    let failing = (0..=32).map(|step| from + width * f64::from(step) / 32.0).find(|&it| fails(it))?;
    let halve = |(safe, failing): (f64, f64), _| match f64::midpoint(safe, failing) {
        middle if fails(middle) => (safe, middle),
        middle => (middle, failing),
    };
    Some((0..20).fold((from.max(failing - width / 32.0), failing), halve).1)
}

fn described(eval: &Evaluation, written: &Written, all: &[Solved], used: bool) -> Option<Stability> {
    let weight = |it: &Solved| {
        let factor = it.found.any.factor_of_safety.unwrap_or(f64::INFINITY);
        let probability = it.found.any.probability.unwrap_or(f64::from(factor < 1.0));
        [probability * it.case.load.map_or(1.0, |load| eval.get(load.frequency)), -factor]
    };
    let as_it_is = all.iter().enumerate().filter(|(_, it)| it.case.option.is_none());
    let (first, governing) = as_it_is
        .max_by(|(_, a), (_, b)| weight(a).partial_cmp(&weight(b)).unwrap_or(std::cmp::Ordering::Equal))?;
    let mut shown = IndexMap::from([(None, first)]);
    for (at, it) in all.iter().enumerate().filter(|(_, it)| it.found.loads == governing.found.loads) {
        if it.case.hazard.is_none() || governing.case.hazard.is_none_or(|own| it.case.hazard == Some(own)) {
            shown.entry(it.case.option).or_insert(at);
        }
    }
    let reads_probability = |variant| {
        let own = Evaluation { variant, ..*eval };
        !own.read_of_slope(governing.case.id, own.outputs()).probabilities.is_empty()
    };
    let built = governing.case.solver.build(&governing.arguments).ok()?;
    Some(record!(Stability {
        title: written.title.clone(),
        source: written.source.clone(),
        method: METHODS[written.layout.method as usize],
        search: match built.problem.surfaces {
            Surfaces::Given(_) => "given",
            Surfaces::Circular(_) => "circular",
            Surfaces::General(_) => "general",
        },
        units: if written.layout.units == Units::Us { "us" } else { "si" },
        curve: governing.case.load.map(|it| it.curve.to_owned()),
        used,
        probability_used: eval.model.variants().any(reads_probability),
        governing: governing.found.clone(),
        cases: all.iter().map(|it| it.found.clone()).collect(),
        soils: soils(written, governing),
        details: shown
            .into_values()
            .filter_map(|at| detail(
                &written.layout,
                &all[at].case.solver,
                &all[at].arguments,
                at,
                at == first
            ))
            .collect(),
    }))
}

fn soils(written: &Written, Solved { case, arguments, .. }: &Solved) -> IndexMap<String, Soil> {
    let property = |(key, at): (&'static str, qra_ground::At)| {
        let quantity = written.numbers[at.0].quantity()?;
        let property = record!(SoilProperty {
            value: arguments[at.0],
            distribution: case
                .solver
                .law(at, arguments)
                .and_then(|(law, parameters)| law.spread(parameters))
                .map(function::spread),
            expression: expression(quantity),
            source: quantity.source.clone(),
        });
        Some((key, property))
    };
    let chances = case.solver.chances(arguments);
    let soil = |(at, soil): (usize, &qra_ground::SoilLayout)| {
        let numbers =
            PROPERTY_KEYS.into_iter().zip(soil.properties).chain(soil.datum.map(|it| ("cohesion_datum", it)));
        let described = record!(Soil {
            title: soil.title.clone(),
            source: soil.source.clone(),
            properties: numbers.filter_map(property).collect(),
            correlations: soil.correlations.clone(),
            correlation_lengths: soil.correlation_lengths.map(|lengths| lengths.map(|it| arguments[it.0])),
            cell: chances.iter().flatten().find_map(|it| it.cells[at]).map(pair),
        });
        (soil.id.clone(), described)
    };
    written.layout.soils.iter().enumerate().map(soil).collect()
}
