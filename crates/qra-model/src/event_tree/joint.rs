//! Modes that can occur together. Each set of them is an answer of its own.

use qra_brief::JointLoss;
use qra_format::{Item, Quantity, Reader};
use qra_source::Diagnostic;

const JOIN: &str = " + ";
/// Each set of the modes is a branch, and six modes make 63.
const MOST_MODES: usize = 6;

/// Each set of some modes, the smallest first: its answer, and whether each mode is in it.
pub fn combinations(modes: &[(String, Quantity)]) -> Vec<(String, Vec<bool>)> {
    let mut sets = Vec::from_iter(1_u32..1 << modes.len().min(MOST_MODES));
    sets.sort_by_key(|bits| bits.count_ones());
    let set = |bits: u32| {
        let is_in = Vec::from_iter((0..modes.len()).map(|at| at < MOST_MODES && bits >> at & 1 == 1));
        let names = modes.iter().zip(&is_in).filter(|(_, is_in)| **is_in).map(|((name, _), _)| name.as_str());
        (Vec::from_iter(names).join(JOIN), is_in)
    };
    sets.into_iter().map(set).collect()
}

/// The modes in such an answer.
pub fn modes_in(answer: &str) -> impl Iterator<Item = &str> {
    answer.split(JOIN)
}

/// None unless a question's modes are joint.
pub(crate) fn read_joint_loss<'m>(
    reader: &mut Reader,
    question: &Item,
    mut modes: impl Iterator<Item = &'m [(String, Quantity)]>,
) -> Option<JointLoss> {
    let (rule, loss) =
        (question.get("rule").filter(|it| it.as_str() == Some("joint")), question.get("joint_loss"));
    let place = &rule.or(loss)?.key_place;
    if rule.is_none() || loss.is_none() {
        let error = Diagnostic::error("`rule = \"joint\"` and `joint_loss` go together").at(place);
        reader.report(error.hint("`joint_loss = \"sum\"` is the gravest"));
    } else if modes.any(|all| all.len() > MOST_MODES || all.iter().any(|(name, _)| name.contains('+'))) {
        reader.report(
            Diagnostic::error(format!("joint modes are at most {MOST_MODES}, with no `+` in their names"))
                .at(place),
        );
    }
    rule.and(Some(match loss?.as_str()? {
        "average" => JointLoss::Average,
        "maximum" => JointLoss::Maximum,
        "minimum" => JointLoss::Minimum,
        _ => JointLoss::Sum,
    }))
}
