//! Limit states in full.

use std::collections::BTreeMap;

use qra_functions::law::Law;
use qra_functions::limit_state::{self, First, Solution, fitted_probability};
use qra_graph::{Evaluation, Evidence, LimitStateCase};
use qra_hazard::{CheckMethod, Estimate, Standing};
use qra_model::Performance;
use qra_results::{Check, LimitState, Reliability, Variable, record};
use qra_stats::{Histogram, mean_and_deviation, normal};

use super::function;

/// The samples behind the histogram and the sensitivities.
const PILOT: usize = 16_384;
/// At most so many cases, evenly spaced, get a histogram and sensitivities.
const DETAILED_CASES: usize = 8;

pub(super) fn limit_states(eval: &Evaluation) -> BTreeMap<String, LimitState> {
    let (model, all) = (eval.model, eval.limit_state_cases());
    let used = if all.is_empty() { Vec::new() } else { eval.used(eval.outputs()) };
    let describe = |(id, state): (&String, &qra_model::LimitState)| {
        let cases: Vec<&LimitStateCase> = all.iter().copied().filter(|case| case.id == id).collect();
        // A hazard is named only where its parameters make the difference.
        let differs = |case: &LimitStateCase| {
            cases.iter().any(|other| other.load == case.load && other.node != case.node)
        };

        let (expression, threshold) = match &state.performance {
            Some(Performance::Margin(formula)) => (Some(formula.text().trim().to_owned()), 0.0),
            Some(Performance::FactorOfSafety(formula)) => (Some(formula.text().trim().to_owned()), 1.0),
            _ => (None, 1.0),
        };
        let stride = cases.len().div_ceil(DETAILED_CASES).max(1);
        let mut solved: Vec<Reliability> = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let mut found = reliability(eval, case, threshold, index % stride == 0);
            found.hazard = case.hazard.filter(|_| differs(case)).map(str::to_owned);
            found.load = case.load.map(|range| range.name.to_owned());
            found.compare_with = case.compare_with.map(|node| eval.get(node));
            solved.push(found);
        }
        let described = record!(LimitState {
            title: state.title.clone(),
            source: state.source.clone(),
            method: expression.as_ref().map(|_| state.method),
            expression,
            threshold,
            variables: cases.first().map(|case| variables(eval, state, &case.evidence)).unwrap_or_default(),
            correlations: state.correlations.clone(),
            used: model.limit_states.iter().any(|case| case.id == id && case.is_among(&used)),
            general: (state.per_load.is_none() && !solved.is_empty()).then(|| solved.remove(0)),
            cases: solved,
        });
        (id.clone(), described)
    };
    model.project.limit_states.iter().map(describe).collect()
}

fn variables(
    eval: &Evaluation,
    state: &qra_model::LimitState,
    evidence: &Evidence,
) -> BTreeMap<String, Variable> {
    match evidence {
        Evidence::Calculated(function, arguments) => {
            let mut parameters = &arguments[function.kernel.fixed().len()..];
            let describe =
                |((name, variable), (_, law)): ((&String, &qra_model::Quantity), &(String, Law))| {
                    let distribution = parameters
                        .split_off(..law.arity())
                        .and_then(|own| law.spread(&eval.values.of(own)).map(function::spread));
                    (
                        name.clone(),
                        record!(Variable {
                            label: variable.label.clone(),
                            unit: variable.unit.clone(),
                            source: variable.source.clone(),
                            distribution,
                        }),
                    )
                };
            state.variables.iter().zip(&function.variables).map(describe).collect()
        }
        Evidence::Distributed(law, parameters) => {
            let distribution = law.spread(&eval.values.of(parameters)).map(function::spread);
            [(
                "factor_of_safety".to_owned(),
                record!(Variable { label: None, unit: None, source: None, distribution }),
            )]
            .into()
        }
        Evidence::Sampled(..) => BTreeMap::new(),
    }
}

fn reliability(eval: &Evaluation, case: &LimitStateCase, threshold: f64, detailed: bool) -> Reliability {
    let probability = eval.get(case.node);
    let mut found = Reliability::default();
    (found.probability, found.beta) = (probability, 0.0 - normal::quantile(probability));
    match &case.evidence {
        Evidence::Distributed(..) => {}
        Evidence::Sampled(estimate, factors) => {
            add_estimate(&mut found, estimate);
            (found.moments, found.histogram) =
                (Some(mean_and_deviation(factors)), Histogram::new(factors, threshold));
            found.check = (estimate.failures == 0).then(|| {
                record!(Check {
                    first: None,
                    probability: fitted_probability(factors),
                    standard_error: None,
                    method: "fitted_normal",
                    standing: "kept",
                })
            });
        }
        Evidence::Calculated(function, arguments) => {
            let arguments = eval.values.of(arguments);
            if let Ok(solution) = function.solve(&arguments) {
                add_solution(&mut found, &solution);
                if detailed {
                    examine(&mut found, function, &arguments, &solution, threshold);
                }
            }
        }
    }
    found
}

fn add_estimate(found: &mut Reliability, estimate: &Estimate) {
    (found.standard_error, found.samples, found.failures) =
        (estimate.standard_error, Some(estimate.samples), Some(estimate.failures));
}

fn add_solution(found: &mut Reliability, solution: &Solution) {
    let stands = solution.standing != Standing::Replaced;
    match &solution.first {
        First::Sampled(estimate) => add_estimate(found, estimate),
        First::Form(point) if stands => found.beta = point.beta,
        First::Form(_) | First::Failed(_) => {}
    }
    let Some(check) = &solution.check else { return };
    if !stands {
        found.standard_error = Some(check.standard_error);
    }
    found.check = Some(record!(Check {
        first: solution.first.probability(),
        probability: check.probability.get(),
        standard_error: Some(check.standard_error),
        method: match check.method {
            CheckMethod::MonteCarlo => "monte_carlo",
            CheckMethod::Subsets => "subset_simulation",
            CheckMethod::Search => "search",
            _ => "mixture",
        },
        standing: match solution.standing {
            Standing::Confirmed => "confirmed",
            Standing::Replaced => "replaced",
            Standing::Kept => "kept",
        },
    }));
}

/// Adds the design point, the sensitivities and the histogram.
fn examine(
    found: &mut Reliability,
    function: &limit_state::Reliability,
    arguments: &[f64],
    solution: &Solution,
    threshold: f64,
) {
    let Ok(state) = function.state(arguments) else { return };
    let names = || function.variables.iter().map(|(name, _)| name.clone());
    // Where FORM has missed the likeliest way to fail, its design point would mislead.
    let by_form = state.form().ok();
    let missed = |check: &&qra_hazard::Check| {
        let is_far_off =
            |point: &qra_hazard::DesignPoint| check.probability.get() > 2.0 * point.probability.get();
        solution.standing == Standing::Replaced && by_form.as_ref().is_none_or(is_far_off)
    };
    let by_check = solution.check.as_ref().filter(missed).map(|check| check.design_point.clone());
    if let Some(values) = by_check.or(by_form.map(|point| point.values)).filter(|values| !values.is_empty()) {
        found.design_point =
            names().zip(function.shown(arguments, values)).filter(|(_, value)| value.is_finite()).collect();
    }
    // A sample without a value leaves no histogram. The check says whether such samples matter.
    if let Ok(pilot) = state.pilot(PILOT, function.seed) {
        let values: Vec<f64> = pilot.margins.iter().map(|margin| margin + threshold).collect();
        found.sensitivities = names().zip(pilot.sensitivities).collect();
        (found.moments, found.histogram) =
            (Some(mean_and_deviation(&values)), Histogram::new(&values, threshold));
    }
}
