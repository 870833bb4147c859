//! What the check on each limit state has found.

use qra_functions::limit_state::{First, Reliability, Solution, Solver, fitted_probability};
use qra_graph::{Evaluation, Evidence, LimitStateCase};
use qra_hazard::{CheckMethod, Estimate, Standing};
use qra_model::{Diagnostic, Diagnostics};
use qra_stats::{as_given, percent, scientific, significant};

/// A larger standard error, as a share of the probability, is warned of.
const DOUBTFUL: f64 = 0.2;

pub(super) fn about_case(eval: &Evaluation, case: &LimitStateCase, message: &str) -> Diagnostic {
    let loads = case.load.map_or_else(String::new, |range| format!(" for the loads {}", range.name));
    Diagnostic::warning(format!("in the limit state `{}`{loads}, {message}", case.id)).at(&eval
        .model
        .project
        .limit_states[case.id]
        .place)
}

pub(super) fn warn_of_limit_states(eval: &Evaluation, warnings: &mut Diagnostics) {
    for case in eval.limit_state_cases() {
        let doubts = match &case.evidence {
            Evidence::Distributed(..) => Vec::new(),
            Evidence::Sampled(estimate, factors) => of_sample(estimate, factors).into_iter().collect(),
            Evidence::Calculated(function, arguments) => {
                let arguments = eval.values.of(arguments);
                function
                    .solve(&arguments)
                    .map(|it| of_solution(function, &arguments, &it))
                    .unwrap_or_default()
            }
        };
        doubts.iter().for_each(|doubt| warnings.push(about_case(eval, case, doubt)));
    }
}

fn imprecise(error: f64, probability: f64) -> Option<String> {
    (error > DOUBTFUL * probability)
        .then(|| format!("the standard error is {} of the probability", percent(error / probability)))
}

/// Another program's factors of safety cannot be checked, only counted.
fn of_sample(estimate: &Estimate, factors: &[f64]) -> Option<String> {
    match estimate.standard_error {
        Some(error) => {
            imprecise(error, estimate.probability.get()).map(|doubt| doubt + "; more samples are needed")
        }
        None => Some(format!(
            "none of {} samples fails, so the upper 95% confidence limit of {} is used; a normal \
             distribution fitted to them gives {}",
            as_given(estimate.samples as f64),
            scientific(estimate.probability.get()),
            scientific(fitted_probability(factors)),
        )),
    }
}

fn of_solution(function: &Reliability, arguments: &[f64], solution: &Solution) -> Vec<String> {
    let Some(check) = &solution.check else { return Vec::new() };
    let method = match function.method {
        Solver::Form => "FORM",
        Solver::MonteCarlo => "Monte Carlo sampling",
        Solver::ImportanceSampling => "importance sampling",
    };
    let first = match (&solution.first, solution.first.probability()) {
        (_, Some(probability)) => format!("{method} gives {}", scientific(probability)),
        (First::Sampled(estimate), None) => {
            format!("none of {} samples fails", as_given(estimate.samples as f64))
        }
        (_, None) => format!("{method} finds no design point"),
    };
    let second = match check.method {
        CheckMethod::Search => "finds no failure within 37 standard deviations".to_owned(),
        _ => format!("gives {}", scientific(check.probability.get())),
    };
    let cause = match solution.first {
        First::Form(_) => "; the limit surface is curved, or there is a second way to fail",
        _ => "",
    };
    let standing = match solution.standing {
        Standing::Confirmed => None,
        Standing::Replaced if check.method == CheckMethod::Search => {
            Some(format!("{first}, and the check {second}, so the probability is 0"))
        }
        Standing::Replaced => {
            Some(format!("{first}, but the check by sampling {second}, which is used{cause}"))
        }
        Standing::Kept => Some(format!(
            "{first}, but the check by sampling {second}; the first is kept, as it errs on the safe side"
        )),
    };
    // Loads beyond the end of their curve are named with the tree that reads them.
    let undefined = check.undefined_at.clone().map(|values| function.shown(arguments, values));
    let undefined = undefined.filter(|values| values.iter().all(|value| value.is_finite())).map(|values| {
        let named = function.variables.iter().zip(values);
        let values: Vec<String> =
            named.map(|((name, _), value)| format!("{name} = {}", significant(value))).collect();
        format!(
            "there is no value at {}, which is likely enough to matter and is not counted as failure; \
             truncate a variable with `min` or `max`",
            values.join(", ")
        )
    });
    let imprecise =
        imprecise(check.standard_error, check.probability.get()).filter(|_| solution.probability > 1e-15);
    [standing, undefined, imprecise.map(|doubt| format!("for the check {doubt}"))]
        .into_iter()
        .flatten()
        .collect()
}
