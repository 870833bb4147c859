//! What the project's shortcuts do to its risk.

use qra_graph::{Evaluation, LimitStateCase};
use qra_model::{Diagnostic, Diagnostics, InputBasis};
use qra_stats::scientific;

use crate::limit_states::about_case;
use crate::verdict::Risk;

/// Says by how much the project's shortcuts change its risk, and its limit states.
/// `risks` pairs each of the strict risks with the project's own.
pub(super) fn compare_with_strict<'r>(
    eval: &Evaluation,
    strict: &Evaluation,
    mut risks: impl Iterator<Item = (&'r Risk, &'r Risk)>,
    warnings: &mut Diagnostics,
) {
    if let Some((without, own)) = risks.find(|(without, own)| without.pll > 1.01 * own.pll) {
        warnings.push(Diagnostic::warning(format!(
            "{}, the {}potential loss of life is {} a year, not {}",
            eval.model.shortcuts.phrases().collect::<Vec<_>>().join(" and "),
            if own.inputs == InputBasis::Mean { "mean " } else { "" },
            scientific(without.pll),
            scientific(own.pll),
        )));
    }
    if !eval.model.shortcuts.crack_relief {
        return;
    }
    for case in eval.limit_state_cases() {
        let key = |case: &LimitStateCase<'_>| (case.id.to_owned(), case.load.map(|load| load.index));
        let mut others = strict.model.limit_states.iter();
        let other =
            others.find(|it| (it.option, it.hazard) == (case.option, case.hazard) && key(it) == key(case));
        let (own, without) = (eval.get(case.node), other.map_or(0.0, |other| strict.get(other.node)));
        if without > (1.0 + qra_hazard::AGREEMENT) * own {
            warnings.push(about_case(
                eval,
                case,
                &format!(
                    "the section can crack right through; if it has then failed, the probability is {}, not \
                     {}",
                    scientific(without),
                    scientific(own),
                ),
            ));
        }
    }
}
