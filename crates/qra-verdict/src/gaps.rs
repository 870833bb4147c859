//! What a verdict does not cover.

use qra_graph::{Evaluation, Scenario};
use qra_model::{DeathBasis, Diagnostic};
use qra_results::{Basis, Contribution, Verdict};
use qra_risk::{FnCurve, Region};
use qra_stats::{percent, scientific};

/// `is_unsampled` says that an input is uncertain, and that no sample of it was drawn.
pub(super) fn gaps(eval: &Evaluation, is_unsampled: bool) -> Vec<Diagnostic> {
    let project = eval.model.project;
    if project.criterion.is_none() {
        return Vec::new();
    }
    let unsampled = is_unsampled.then(|| {
        Diagnostic::warning("the mean over the uncertain inputs is not judged, because no samples are drawn")
            .hint("the mean can be far above the point estimate; leave `samples` at its default to judge it")
    });
    let gaps = [untested_individuals(eval), unsampled];
    gaps.into_iter().flatten().chain(undefined_failures(eval)).collect()
}

fn untested_individuals(eval: &Evaluation) -> Option<Diagnostic> {
    let limits = eval.model.project.criterion.as_ref()?.individual?;
    // One person can be no more at risk than if each death were theirs.
    let most = |deaths: &dyn Fn(&Scenario) -> f64| {
        eval.variant.scenarios().map(|it| eval.get(it.frequency) * deaths(it).min(1.0)).sum::<f64>()
    };
    let in_groups = |it: &Scenario| it.exposures.iter().map(|group| eval.get(group.deaths)).sum::<f64>();
    let outside = most(&|it| {
        Some(eval.get(it.fatalities) - in_groups(it)).filter(|n| *n > 1e-9 * in_groups(it)).unwrap_or(0.0)
    });
    let could_be = |risk: f64| {
        format!(
            "could be as high as {} a year, against a limit of {}",
            scientific(risk),
            scientific(limits.limit)
        )
    };
    let with = |more: f64| {
        eval.individual_risks()
            .zip(&eval.variant.limits)
            .map(|((_, risk), limits)| limits.judge(risk + more))
            .max()
    };
    let message = match eval.individual_risks().map(|(_, risk)| risk).reduce(f64::max) {
        None if limits.judge(outside) == Region::Unacceptable => format!(
            "individual risk is not judged, because deaths outside a group carry none; it {}",
            could_be(outside)
        ),
        None => "individual risk is not judged, because the project names nobody to test against its limit"
            .to_owned(),
        Some(highest) if outside > 0.0 && with(outside) > with(0.0) => {
            format!(
                "individual risk is not judged for the deaths outside any group; with them it {}",
                could_be(highest + outside)
            )
        }
        Some(_) => return None,
    };
    let hint = "give the person most at risk a group with a `lethality`; `people = 0` adds no deaths";
    Some(Diagnostic::warning(message).hint(hint))
}

fn undefined_failures(eval: &Evaluation) -> impl Iterator<Item = Diagnostic> {
    eval.variant.hazards.iter().filter(|hazard| hazard.is_failure_inferred).map(|hazard| {
        let warning = Diagnostic::warning(format!(
            "failure is not defined for the hazard `{}`, so the f-N chart counts only the paths that do \
             harm; a failure that harms nobody is not judged",
            hazard.id
        ));
        warning.at(&hazard.tree.place).hint("say which paths are failures with `failure` in its tree")
    })
}

pub(crate) fn below_one(eval: &Evaluation, curve: &FnCurve, verdict: &Verdict) -> Option<Diagnostic> {
    let hidden = Contribution::new(curve.pll_below(1.0), eval.get(eval.variant.pll));
    let is_whole = |basis: Basis| basis.deaths == Some(DeathBasis::Whole);
    let counted = verdict.findings.iter().any(|finding| finding.counts && is_whole(finding.basis));
    let is_of_no_use = eval.model.project.criterion.as_ref().is_some_and(|it| it.societal.is_none());
    (hidden.pll > 0.0 && !eval.judges_mean_loss() && !is_of_no_use).then(|| {
        let warning = Diagnostic::warning(format!(
            "scenarios with an expected loss below one death (N < 1) carry {} of the potential loss of life \
             ({} a year), which an F-N chart of expected deaths cannot show{}",
            percent(hidden.share),
            scientific(hidden.pll),
            if counted { "; the verdict counts them as whole deaths too" } else { "" },
        ));
        match eval.model.project.header.fatalities {
            qra_model::Counting::Expected => warning.hint(
                "`fatalities = \"binomial\"` under [project] counts whole deaths in each group for that \
                 chart",
            ),
            qra_model::Counting::Binomial => warning,
        }
    })
}
