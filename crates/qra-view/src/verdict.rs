//! What is said of a verdict.

use qra_results::{Chart, Finding, Individual, InputBasis, Results, Verdict};
use qra_risk::Region;
use serde::Serialize;

/// A margin this near to 1 is rounding.
const NO_MARGIN: f64 = 1.000_001;

#[derive(Serialize)]
pub(crate) struct VerdictView {
    /// Whether no scenario leads to a death, on any basis that counts.
    pub is_harmless: bool,
    pub by_mean: bool,
    /// Whether the project leaves a basis out.
    pub is_fixed: bool,
    pub bases_differ: bool,
    /// Whether it rests on another loss of life than that of the point estimates as they are written.
    pub has_own_pll: bool,
    /// Whether the governing loss is larger than the criteria allow at any frequency.
    pub is_too_large: bool,
    pub is_on_limit: bool,
}

/// The highest individual risk: as it is judged, or else at the point estimates.
#[derive(Serialize)]
pub(crate) struct HighestIndividual<'a> {
    /// Of the person whose risk is nearest to its limit, or else the highest.
    #[serde(skip)]
    pub governing: &'a str,
    pub title: &'a str,
    pub risk: f64,
    pub by_mean: bool,
    /// None if no limit is set.
    pub region: Option<Region>,
    /// That limit.
    pub limit: Option<f64>,
    /// Of the risk to that limit.
    pub ratio: Option<f64>,
    /// The finding with a greater ratio than that, if one counts.
    pub nearest: Option<&'a Finding>,
    /// A group with a lower limit of its own and a greater ratio to it, by its title.
    pub tighter: Option<(&'a str, &'a Individual)>,
}

/// Which measures of risk the criteria use. Where they give no verdict, both are of interest.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Measures {
    pub societal: bool,
    pub individual: bool,
}

impl Measures {
    pub(crate) fn of(results: &Results) -> Self {
        let criteria = results.criteria.as_ref().filter(|_| results.verdict.region.is_some());
        Self {
            societal: criteria.is_none_or(|it| it.societal.is_some()),
            individual: criteria.is_none_or(|it| it.individual.is_some()),
        }
    }
}

/// Whether the criteria judge the f-N point, and not the F-N curve.
pub(crate) fn is_by_mean_loss(results: &Results) -> bool {
    results.criteria.as_ref().is_some_and(|it| it.chart == Chart::MeanLoss)
}

/// The greatest ratio of any risk to its limit, on any basis that counts.
pub(crate) fn greatest_ratio(verdict: &Verdict) -> Option<f64> {
    let societal =
        verdict.societal_detail.iter().filter(|it| it.governing_n.is_some()).map(|it| it.upper_ratio);
    let nearest = verdict.nearest.iter().filter_map(|it| it.upper_ratio);
    let individual = verdict.findings.iter().filter(|it| it.counts).filter_map(|it| it.individual_ratio);
    societal.chain(nearest).chain(individual).reduce(f64::max)
}

/// Whether it is judged, and is within the limits on life and on property, on every basis that was tried.
pub(crate) fn meets_criteria(verdict: &Verdict) -> bool {
    (verdict.region.is_some() || verdict.property.is_some()) && !fails_criteria(verdict)
}

pub(crate) fn fails_criteria(verdict: &Verdict) -> bool {
    let gravest = verdict.graver.as_ref().map(|it| it.region).or(verdict.region);
    gravest == Some(Region::Unacceptable) || verdict.property.as_ref().is_some_and(|it| !it.is_accepted)
}

pub(crate) fn bases_differ(verdict: &Verdict) -> bool {
    verdict.findings.windows(2).any(|pair| pair[0].region != pair[1].region)
}

/// Where the criteria have no level of broad acceptability, an individual risk is only within its limit or not.
pub(crate) fn within_limit(results: &Results) -> Vec<&str> {
    let limits = results.criteria.as_ref().and_then(|criteria| criteria.individual);
    let judged =
        results.verdict.individual_detail.iter().filter(|_| limits.is_some_and(|it| it.acceptable.is_none()));
    judged.filter(|(_, it)| it.region == Region::Alarp).map(|(id, _)| id.as_str()).collect()
}

/// The group or the top event that an individual risk is that of.
pub(crate) fn individual_title<'a>(results: &'a Results, id: &'a str) -> &'a str {
    let of_tree = || Some(results.fault_trees.get(id)?.title.as_str());
    results.groups.get(id).map(|group| group.title.as_str()).or_else(of_tree).unwrap_or(id)
}

impl VerdictView {
    pub(crate) fn of(results: &Results) -> Self {
        let (verdict, societal) = (&results.verdict, results.verdict.societal_detail.as_ref());
        let by_mean = verdict.basis.is_some_and(|basis| basis.inputs == InputBasis::Mean);
        let mut risks = results.individual_risk.values().chain([&results.pll]).chain(&verdict.pll);
        let largest = results.criteria.as_ref().and_then(|criteria| criteria.societal.as_ref()?.max_n);
        Self {
            is_harmless: !risks.any(|&risk| risk > 0.0),
            by_mean,
            is_fixed: verdict.findings.iter().any(|finding| !finding.counts),
            bases_differ: bases_differ(verdict),
            has_own_pll: by_mean || verdict.basis.is_some_and(|basis| basis.without.any()),
            is_too_large: societal
                .and_then(|it| it.governing_n)
                .zip(largest)
                .is_some_and(|(n, most)| n > most),
            is_on_limit: societal.and_then(|it| it.margin).is_some_and(|margin| margin < NO_MARGIN),
        }
    }
}

impl<'a> HighestIndividual<'a> {
    pub(crate) fn of(results: &'a Results) -> Option<Self> {
        let counted = results.verdict.findings.iter().rev().filter(|it| it.counts);
        let nearest = counted
            .max_by(|a, b| a.individual_ratio.unwrap_or(0.0).total_cmp(&b.individual_ratio.unwrap_or(0.0)));
        let highest = |(id, &at_point): (&'a String, &f64)| {
            let judged = results.verdict.individual_detail.get(id);
            Self {
                governing: id,
                title: individual_title(results, id),
                risk: judged.map_or(at_point, |it| it.risk),
                by_mean: judged.is_some_and(|it| it.basis.inputs == InputBasis::Mean),
                region: judged.map(|it| it.region),
                limit: judged.map(|it| it.limit),
                ratio: judged.map(|it| it.ratio),
                tighter: None,
                nearest: nearest.filter(|it| it.individual_ratio > judged.map(|it| 1.01 * it.ratio)),
            }
        };
        let mut highest =
            results.individual_risk.iter().map(highest).max_by(|a, b| a.risk.total_cmp(&b.risk))?;
        let judged =
            results.verdict.individual_detail.iter().max_by(|(_, a), (_, b)| a.ratio.total_cmp(&b.ratio));
        let tighter =
            judged.filter(|(_, it)| Some(it.limit) < highest.limit && Some(it.ratio) > highest.ratio);
        highest.governing = tighter.map_or(highest.governing, |(id, _)| id);
        highest.tighter = tighter.map(|(id, it)| (individual_title(results, id), it));
        highest.nearest = highest.nearest.filter(|_| tighter.is_none());
        Some(highest)
    }
}
