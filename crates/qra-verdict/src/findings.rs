//! All that is found of one variant: its verdict, and every warning.

use qra_graph::{Count, Evaluation, Losses};
use qra_model::{Diagnostic, Diagnostics};
use qra_results::Verdict;
use qra_risk::FnCurve;

use crate::gaps::{below_one, gaps};
use crate::limit_states::warn_of_limit_states;
use crate::loads::{capped_loads, held_loads, warn_of_first_bounds};
use crate::property::judge_property;
use crate::shortcuts::compare_with_strict;
use crate::slips::{warn_of_looser_limits, warn_of_slips};
use crate::verdict::{Mean, Risk, judge, point_risk};

/// What is found of one variant.
pub struct Findings {
    /// At the point estimates, counted as the project says.
    pub losses: Losses,
    /// Of those losses.
    pub fn_curve: FnCurve,
    /// The mean over the uncertain inputs, if any sample changes it.
    pub mean_pll: Option<f64>,
    /// Its value in each sample, for a portfolio's slope as it is.
    pub sampled_plls: Vec<f64>,
    /// Each individual risk on the basis on which it is highest.
    pub individual: Vec<f64>,
    /// The gravest over the bases.
    pub verdict: Verdict,
    /// All that its reader must know.
    pub warnings: Diagnostics,
    /// Why none of this may be given.
    pub errors: Diagnostics,
    /// The one among them that says how much of the risk lies below one death.
    pub below_one: Option<String>,
}

/// The same variant without the project's shortcuts, with its mean; none if it could not be assessed so.
type Strict<'s, 'p> = Option<(Evaluation<'s, 'p>, Option<&'s Mean>)>;

/// `strict` is none if the project takes no shortcut. `is_uncertain` says that the risk rests on an uncertain
/// input.
pub fn findings(
    eval: &Evaluation,
    mut mean: Option<Mean>,
    strict: Option<Strict>,
    is_uncertain: bool,
) -> Findings {
    let project = eval.model.project;
    let losses = eval.losses(Count::as_written(project), None);
    let fn_curve = losses.curve();
    let mut warnings = Diagnostics::default();
    let mut risks = vec![point_risk(eval, Some(&fn_curve))];
    risks.extend(mean.as_ref().map(|mean| mean.risk.clone()));
    if let Some((strict, mean)) = &strict.flatten() {
        let without = eval.model.shortcuts;
        let own = [point_risk(strict, None)].into_iter().chain(mean.map(|mean| mean.risk.clone()));
        let own: Vec<Risk> = own.map(|risk| Risk { without, ..risk }).collect();
        compare_with_strict(eval, strict, own.iter().zip(&risks), &mut warnings);
        // Where the shortcuts make no difference, there is nothing more to show.
        if own.iter().zip(&risks).any(|(strict, plain)| strict.differs_from(plain)) {
            risks.extend(own);
        }
    }
    let mut verdict = judge(eval, &risks);
    verdict.property = judge_property(eval, &risks);
    let highest = |at: usize| risks.iter().map(|risk| risk.individual[at]).fold(0.0, f64::max);
    let individual = (0..eval.variant.individual_risk.len()).map(highest).collect();

    warn_of_slips(eval, &mut warnings);
    warn_of_looser_limits(eval.model.project, &verdict, &mut warnings);
    warn_of_limit_states(eval, &mut warnings);
    let of_slopes = crate::stability::doubts(eval);
    of_slopes.warnings.into_iter().for_each(|it| warnings.push(it));
    warn_of_first_bounds(eval, &mut warnings);
    let mut gaps = gaps(eval, is_uncertain && mean.is_none());
    gaps.extend(held_loads(eval));
    gaps.extend(capped_loads(eval));
    gaps.extend(of_slopes.gaps);
    gaps.extend(strict.flatten().into_iter().flat_map(|(strict, _)| held_loads(&strict)));
    gaps.extend(strict.filter(Option::is_none).map(|_| {
        let phrases: Vec<&str> = eval.model.shortcuts.phrases().collect();
        Diagnostic::warning(format!(
            "the risk is not judged {}, because the model then has no value",
            phrases.join(" and ")
        ))
    }));
    for gap in gaps {
        if project.criterion.is_some() && !verdict.not_judged.contains(&gap.message) {
            verdict.not_judged.push(gap.message.clone());
        }
        warnings.push(gap);
    }
    if let Some((graver, criterion)) = verdict.graver.as_ref().zip(project.criterion.as_ref()) {
        let name = &criterion.regions[&graver.region].name;
        warnings.push(Diagnostic::warning(format!(
            "the project fixes the basis of the verdict; {}, it would be \"{name}\"",
            graver.basis
        )));
    }
    let below_one = below_one(eval, &fn_curve, &verdict);
    let mean_pll = mean.as_ref().map(|mean| mean.risk.pll);
    let sampled_plls = mean.as_mut().map(|it| std::mem::take(&mut it.plls)).unwrap_or_default();
    mean.into_iter()
        .flat_map(|mean| mean.doubts)
        .chain(below_one.clone())
        .for_each(|doubt| warnings.push(doubt));
    Findings {
        errors: of_slopes.errors,
        losses,
        fn_curve,
        mean_pll,
        sampled_plls,
        individual,
        verdict,
        warnings,
        below_one: below_one.map(|it| it.message),
    }
}
