//! The site as it is, beside each option.

use std::collections::BTreeMap;

use qra_results::{Appraisal, Exceedance, InputBasis, Results, Verdict};
use qra_risk::{Justification, Region};
use qra_stats::{brief, scientific};
use qra_wording::{Wording, with_unit};
use serde::Serialize;

use crate::sources::sources;
use crate::tables::is_column;
use crate::verdict::{bases_differ, fails_criteria, greatest_ratio, meets_criteria};

#[derive(Serialize)]
pub(crate) struct Options<'a> {
    pub as_it_is: Residual,
    /// Whether all the risks are given at the mean, as they are if any verdict rests on it.
    pub by_mean: bool,
    pub each: BTreeMap<&'a str, OptionView>,
    pub titles: String,
    /// The ids in their author's order.
    pub listed: Vec<&'a str>,
    /// Those that have a yearly cost.
    pub costed: Vec<&'a str>,
    /// Those that meet the criteria first, and then by the risk that they leave.
    pub ranked: Vec<&'a str>,
    /// The titles of those that meet them.
    pub meeting: Vec<&'a str>,
    /// That with the lowest cost per life saved, of those that do not leave the risk above a limit.
    pub best: Option<&'a str>,
}

/// The risk of one state of the site.
#[derive(Serialize)]
pub(crate) struct Residual {
    pub pll: f64,
    pub highest_individual: Option<f64>,
    pub ratio: Option<f64>,
    /// How many individual risks are above their limits; none unless there are many.
    pub over: Option<usize>,
    pub bases_differ: bool,
    /// Whether it is judged, and is above a limit on some basis.
    pub fails: bool,
    /// The share of the samples that are unacceptable; none without samples or a verdict.
    pub unacceptable: Option<f64>,
}

#[derive(Serialize)]
pub(crate) struct OptionView {
    #[serde(flatten)]
    pub residual: Residual,
    /// The titles of the options that it combines.
    pub parts: String,
    pub changes: Vec<Change>,
    /// The titles of the hazards and the groups for which it makes them; empty for all.
    pub targets: Vec<String>,
    pub sources: String,
    /// Whether it combines an option that has a cost with one that has none.
    pub is_partly_costed: bool,
    /// The case for it at the mean, where that is not the case at the point estimates.
    pub at_mean: Option<Justification>,
    /// Whether it saves lives at the point estimates, and none at the mean.
    pub saves_none_at_mean: bool,
}

/// One parameter that an option changes. A value is none where it differs from hazard to hazard.
#[derive(Serialize)]
pub(crate) struct Change {
    pub label: String,
    pub key: String,
    pub is_column: bool,
    pub old: Option<String>,
    pub new: Option<String>,
}

impl Residual {
    fn of(
        pll: f64,
        individual: &BTreeMap<String, f64>,
        verdict: &Verdict,
        samples: Option<&Exceedance>,
        by_mean: bool,
    ) -> Self {
        // With no finding at the mean, no uncertain input changes it.
        let inputs = if by_mean { InputBasis::Mean } else { InputBasis::Point };
        let found = || {
            verdict
                .findings
                .iter()
                .filter(|it| it.basis.inputs == inputs && (it.counts || !it.basis.without.any()))
        };
        let at_point = individual.values().copied().reduce(f64::max);
        Self {
            pll: found().map(|it| it.pll).reduce(f64::max).unwrap_or(pll),
            highest_individual: found().filter_map(|it| it.individual_risk).reduce(f64::max).or(at_point),
            ratio: greatest_ratio(verdict),
            over: (verdict.individual_detail.len() > 3).then(|| {
                verdict.individual_detail.values().filter(|it| it.region == Region::Unacceptable).count()
            }),
            bases_differ: bases_differ(verdict),
            fails: fails_criteria(verdict),
            unacceptable: samples
                .filter(|_| verdict.region.is_some())
                .map(|samples| samples.regions.get(&Region::Unacceptable).copied().unwrap_or(0.0)),
        }
    }
}

impl OptionView {
    fn of(results: &Results, wording: &Wording, option: &Appraisal, by_mean: bool) -> Self {
        let samples = option.uncertainty.as_ref();
        let change = |(name, key): (&str, &String)| {
            let chosen = results
                .hazards
                .iter()
                .filter(|(id, _)| option.hazards.is_empty() || option.hazards.contains(id));
            let general = format!("parameters.{name}");
            let keys = chosen.map(|(_, hazard)| hazard.overrides.get(name).unwrap_or(&general));
            let keys = keys.chain(option.hazards.is_empty().then_some(&general));
            let before: Vec<_> = keys.filter_map(|it| results.inputs.get(it)).collect();
            let unit = before.iter().find_map(|it| it.unit.as_deref());
            let old = before
                .first()
                .and_then(|it| it.value)
                .filter(|&first| before.iter().all(|it| it.value == Some(first)));
            // Beside "as in its table", only the expression says what changes.
            let new = results
                .inputs
                .get(key)
                .filter(|it| old.is_some() || it.expression.is_none())
                .and_then(|it| it.value);
            let has_power = old.iter().chain(&new).any(|&it| brief(it).contains('×'));
            let written =
                |value: f64| with_unit(if has_power { scientific(value) } else { brief(value) }, unit);
            Change {
                label: wording.name(name),
                key: key.clone(),
                is_column: is_column(results, name),
                old: old.map(written),
                new: new.map(written),
            }
        };
        Self {
            residual: Residual::of(
                option.pll,
                &option.individual_risk,
                &option.verdict,
                samples.map(|it| &it.exceedance),
                by_mean,
            ),
            parts: titles(option.combines.iter().filter_map(|id| results.options.get(id)), "; "),
            changes: results.in_order("parameters", &option.overrides).into_iter().map(change).collect(),
            targets: [
                titles_of(&option.hazards, &results.hazards, |it| &it.title),
                titles_of(&option.groups, &results.groups, |it| &it.title),
            ]
            .concat(),
            sources: sources(results, None, option.overrides.values()),
            is_partly_costed: option.annual_cost.is_some()
                && option
                    .combines
                    .iter()
                    .filter_map(|id| results.options.get(id))
                    .any(|it| it.annual_cost.is_none()),
            saves_none_at_mean: option.lives_saved > 0.0
                && samples.is_some_and(|it| it.mean_lives_saved <= 0.0),
            at_mean: samples.and_then(|it| it.justification).filter(|&it| Some(it) != option.justification),
        }
    }
}

impl<'a> Options<'a> {
    pub(crate) fn of(results: &'a Results, wording: &Wording) -> Self {
        let listed = results.in_order("options", &results.options);
        let verdicts = results.options.values().map(|it| &it.verdict).chain([&results.verdict]);
        let by_mean = verdicts.filter_map(|it| it.basis).any(|it| it.inputs == InputBasis::Mean);
        let each: BTreeMap<_, _> =
            listed.iter().map(|(&id, it)| (id, OptionView::of(results, wording, it, by_mean))).collect();
        let mut ranked = listed.clone();
        ranked.sort_by(|a, one, b, other| {
            let standing = |id: &str, option: &Appraisal| {
                let left = &each[id].residual;
                (left.fails, option.verdict.region, left.ratio, left.pll)
            };
            standing(a, one).partial_cmp(&standing(b, other)).unwrap_or(std::cmp::Ordering::Equal)
        });
        let is_sound = |it: &OptionView| !it.residual.fails && !it.is_partly_costed && !it.saves_none_at_mean;
        let sound = listed.iter().filter(|(id, _)| is_sound(&each[*id]));
        let costs = sound.filter_map(|(&id, option)| Some((id, option.cost_per_life_saved?)));
        let samples = results.uncertainty.as_ref().map(|it| &it.exceedance);
        Self {
            as_it_is: Residual::of(results.pll, &results.individual_risk, &results.verdict, samples, by_mean),
            by_mean,
            titles: titles(listed.values().copied(), ", "),
            costed: listed.iter().filter(|(_, it)| it.annual_cost.is_some()).map(|(&id, _)| id).collect(),
            meeting: ranked.values().filter(|it| meets_criteria(&it.verdict)).map(|it| &*it.title).collect(),
            best: costs.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(id, _)| id),
            ranked: ranked.into_keys().collect(),
            listed: listed.into_keys().collect(),
            each,
        }
    }
}

fn titles<'a>(options: impl Iterator<Item = &'a Appraisal>, between: &str) -> String {
    options.map(|option| option.title.as_str()).collect::<Vec<_>>().join(between)
}

fn titles_of<T>(ids: &[String], all: &BTreeMap<String, T>, title: fn(&T) -> &String) -> Vec<String> {
    ids.iter().filter_map(|id| all.get(id)).map(title).cloned().collect()
}
