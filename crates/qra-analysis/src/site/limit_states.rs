//! What the check on each limit state has found.

use qra_hazard::{CheckMethod, Estimate, Standing};
use qra_model::{Diagnostic, Diagnostics, Method};
use qra_stats::{as_given, percent, scientific, significant};

use crate::assess::{Evaluation, fitted_probability};
use crate::library::limit_state::{First, Reliability, Solution};
use crate::model::{Evidence, LimitStateCase};

/// A larger standard error, as a share of the probability, is warned of.
const DOUBTFUL: f64 = 0.2;

impl<'e, 'p> Evaluation<'e, 'p> {
    /// Those that its results rest on and, for the site as it is, those that are shown for their own sake.
    pub(crate) fn limit_state_cases(&self) -> Vec<&'e LimitStateCase<'p>> {
        let mut cases: Vec<&LimitStateCase> =
            self.model.limit_states.iter().filter(|case| case.option == self.variant.option).collect();
        let is_general = |case: &LimitStateCase| case.hazard.is_none() && case.option.is_none();
        let is_known = |case: &LimitStateCase, all: &[&LimitStateCase]| {
            all.iter().any(|it| is_general(it) && it.node == case.node)
        };
        if !cases.iter().all(|case| is_known(case, &cases)) {
            let used = self.used(self.outputs());
            cases.retain(|case| is_general(case) || case.is_among(&used));
        }
        cases.sort_by_key(|case| (case.id, case.hazard, case.load));
        let mut seen = rustc_hash::FxHashSet::default();
        cases.retain(|case| seen.insert((case.id, case.node, case.load)));
        cases
    }

    pub(super) fn about_case(&self, case: &LimitStateCase, message: &str) -> Diagnostic {
        let loads = case.load.map_or_else(String::new, |(_, range)| format!(" for the loads {range}"));
        Diagnostic::warning(format!("in the limit state `{}`{loads}, {message}", case.id)).at(&self
            .model
            .project
            .limit_states[case.id]
            .place)
    }

    pub(super) fn warn_of_limit_states(&self, warnings: &mut Diagnostics) {
        for case in self.limit_state_cases() {
            let doubts = match &case.evidence {
                Evidence::Distributed(..) => Vec::new(),
                Evidence::Sampled(estimate, factors) => of_sample(estimate, factors).into_iter().collect(),
                Evidence::Calculated(function, arguments) => {
                    let arguments = self.values.of(arguments);
                    function
                        .solve(&arguments)
                        .map(|it| of_solution(function, &arguments, &it))
                        .unwrap_or_default()
                }
            };
            doubts.iter().for_each(|doubt| warnings.push(self.about_case(case, doubt)));
        }
    }
}

impl LimitStateCase<'_> {
    /// `nodes` must be sorted.
    pub(crate) fn is_among(&self, nodes: &[qra_expr::Node]) -> bool {
        [self.node].iter().chain(&self.at_load).any(|node| nodes.binary_search(node).is_ok())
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
            "none of {} samples fails, so the upper 95% confidence limit of {} is used; a normal distribution fitted to them gives {}",
            as_given(estimate.samples as f64),
            scientific(estimate.probability.get()),
            scientific(fitted_probability(factors)),
        )),
    }
}

fn of_solution(function: &Reliability, arguments: &[f64], solution: &Solution) -> Vec<String> {
    let Some(check) = &solution.check else { return Vec::new() };
    let method = match function.method {
        Method::Form => "FORM",
        Method::MonteCarlo => "Monte Carlo sampling",
        Method::ImportanceSampling => "importance sampling",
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
        let values: Vec<String> = named.map(|((name, _), value)| format!("{name} = {}", significant(value))).collect();
        format!(
            "there is no value at {}, which is likely enough to matter and is not counted as failure; truncate a variable with `min` or `max`",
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
