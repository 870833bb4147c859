//! The site as it is, beside each option.

use std::collections::BTreeMap;

use qra_results::{Appraisal, Exceedance, Results, Verdict};
use qra_risk::{Justification, Region};
use serde::Serialize;

use super::sources::sources;
use super::verdict::bases_differ;

#[derive(Serialize)]
pub(super) struct Options<'a> {
    pub as_it_is: Residual,
    pub each: BTreeMap<&'a str, OptionView>,
    pub titles: String,
    /// The ids of those that have a yearly cost.
    pub costed: Vec<&'a str>,
}

/// The risk of one state of the site.
#[derive(Serialize)]
pub(super) struct Residual {
    pub highest_individual: Option<f64>,
    pub bases_differ: bool,
    /// The share of the samples that are unacceptable; none without samples or a verdict.
    pub unacceptable: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct OptionView {
    #[serde(flatten)]
    pub residual: Residual,
    /// The titles of the options that it combines.
    pub parts: String,
    pub sources: String,
    /// The case for it at the mean, where that is not the case at the point estimates.
    pub at_mean: Option<Justification>,
}

impl<'a> Options<'a> {
    pub(super) fn of(results: &'a Results) -> Self {
        let residual =
            |individual: &BTreeMap<String, f64>, verdict: &Verdict, samples: Option<&Exceedance>| Residual {
                highest_individual: individual.values().copied().reduce(f64::max),
                bases_differ: bases_differ(verdict),
                unacceptable: samples
                    .filter(|_| results.verdict.region.is_some())
                    .map(|samples| samples.regions.get(&Region::Unacceptable).copied().unwrap_or(0.0)),
            };
        let view = |option: &Appraisal| {
            let samples = option.uncertainty.as_ref();
            OptionView {
                residual: residual(
                    &option.individual_risk,
                    &option.verdict,
                    samples.map(|it| &it.exceedance),
                ),
                parts: titles(option.combines.iter().filter_map(|id| results.options.get(id)), "; "),
                sources: sources(results, None, option.overrides.values()),
                at_mean: samples
                    .and_then(|it| it.justification)
                    .filter(|&it| Some(it) != option.justification),
            }
        };
        let costed = results.options.iter().filter(|(_, option)| option.annual_cost.is_some());
        let samples = results.uncertainty.as_ref().map(|it| &it.exceedance);
        Self {
            as_it_is: residual(&results.individual_risk, &results.verdict, samples),
            each: results.options.iter().map(|(id, option)| (id.as_str(), view(option))).collect(),
            titles: titles(results.options.values(), ", "),
            costed: costed.map(|(id, _)| id.as_str()).collect(),
        }
    }
}

fn titles<'a>(options: impl Iterator<Item = &'a Appraisal>, between: &str) -> String {
    options.map(|option| option.title.as_str()).collect::<Vec<_>>().join(between)
}
