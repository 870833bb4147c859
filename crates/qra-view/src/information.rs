//! The inputs that are worth finding out.

use qra_results::{BestChoice, InputWorth, Results};
use serde::Serialize;

/// An input is worth nothing to know if that value is within this many standard errors of 0.
const ERRORS: f64 = 2.0;
/// The same if it is under this share of the value of knowing every input.
const SLIGHT: f64 = 1e-3;

#[derive(Serialize)]
pub(crate) struct InformationView<'a> {
    /// The input with the greatest share of the variance, if several have any.
    pub leading: Option<&'a InputWorth>,
    /// That which is worth most to know, if any is worth anything.
    pub dearest: Option<&'a InputWorth>,
    /// Whether, if none is, that may be only because few samples decide the choice.
    pub is_unsure: bool,
    /// Whether there are several inputs, but too few samples carry the variance to share it among them.
    pub lacks_shares: bool,
    /// What it is worth to know every input, if that is anything.
    pub together: Option<f64>,
    /// The worth of the dearest as one sum.
    pub sum: Option<f64>,
    pub has_correlations: bool,
    /// Whether an option has no cost, and so is not among the choices.
    pub has_uncosted: bool,
}

impl<'a> InformationView<'a> {
    /// None if there is nothing to say.
    pub(crate) fn of(results: &'a Results) -> Option<Self> {
        let found = &results.uncertainty.as_ref()?.information;
        let all = found.choice.as_ref().map_or(0.0, |it| it.value_of_all.value);
        let worth = |it: &InputWorth| {
            it.value.filter(|it| it.value > (ERRORS * it.error).max(SLIGHT * all)).map(|it| it.value)
        };
        let dearest = found
            .inputs
            .iter()
            .filter_map(|it| Some((it, worth(it)?)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b));
        let view = Self {
            leading: found
                .inputs
                .first()
                .filter(|it| found.inputs.len() > 1 && !found.is_unknown && it.first_order.value > 0.0),
            is_unsure: found.choice.as_ref().is_some_and(BestChoice::is_unsure),
            lacks_shares: found.inputs.len() > 1 && found.is_unknown,
            dearest: dearest.map(|(it, _)| it),
            together: Some(all).filter(|&it| it > 0.0 && found.inputs.len() > 1),
            sum: dearest.and_then(|(_, value)| Some(value * found.choice.as_ref()?.present_worth?)),
            has_uncosted: results.options.values().any(|it| it.annual_cost.is_none()),
            has_correlations: found.inputs.iter().any(|it| it.is_correlated),
        };
        (view.leading.is_some() || view.lacks_shares || found.choice.is_some() && !found.inputs.is_empty())
            .then_some(view)
    }
}
