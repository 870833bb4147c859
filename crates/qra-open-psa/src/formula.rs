//! A gate's logic.

use qra_fault_tree::Connective;

use crate::element::Element;
use crate::expression::truth;
use crate::model::{Error, EventKind, Formula};
use crate::names::{Names, Scope};

pub(crate) fn formula(element: &Element, names: &Names, scope: &Scope) -> Result<Formula, Error> {
    use Connective::{And, AtLeast, Not, Or, Xor};
    let tag = element.tag.as_str();
    let kind = |tag: &str| {
        [EventKind::Gate, EventKind::Basic, EventKind::House].into_iter().find(|kind| kind.tag() == tag)
    };
    if kind(tag).is_some() || matches!(tag, "event" | "constant") {
        let stated = element.attribute("type").unwrap_or(tag);
        return match element.children.first() {
            Some(child) => Err(child.unsupported()),
            None if tag == "constant" => truth(element).map(Formula::Constant),
            None if stated != "event" && kind(stated).is_none() => {
                Err(element.error(format!("`{stated}` is not a kind of event")))
            }
            None => {
                let kinds =
                    if stated == "event" { &["gate", "basic-event", "house-event"][..] } else { &[stated] };
                Ok(Formula::Event(element.named(|name| names.id(kinds, name, scope))?, kind(stated)))
            }
        };
    }
    let arity = match tag {
        "not" => 1..=1,
        "iff" | "imply" => 2..=2,
        "and" | "or" | "xor" | "nand" | "nor" | "atleast" | "cardinality" => 1..=usize::MAX,
        _ => return Err(element.unsupported()),
    };
    let mut inputs =
        element.children.iter().map(|it| formula(it, names, scope)).collect::<Result<Vec<_>, _>>()?;
    if !arity.contains(&inputs.len()) {
        return Err(element.error(format!("<{tag}> cannot have {} inputs", inputs.len())));
    }
    let not = |inner| Formula::Apply(Not, vec![inner]);
    Ok(match tag {
        "and" => Formula::Apply(And, inputs),
        "or" => Formula::Apply(Or, inputs),
        "xor" => Formula::Apply(Xor, inputs),
        "not" => Formula::Apply(Not, inputs),
        "nand" => not(Formula::Apply(And, inputs)),
        "nor" => not(Formula::Apply(Or, inputs)),
        "iff" => not(Formula::Apply(Xor, inputs)),
        "imply" => {
            let premise = not(inputs.remove(0));
            Formula::Apply(Or, [premise].into_iter().chain(inputs).collect())
        }
        "atleast" => Formula::Apply(AtLeast(element.count("min")?), inputs),
        _ => {
            let (least, most) = (element.count("min")?, element.count("max")?);
            // Its inputs are used twice, so nesting it would double the formula at each level.
            if least > most || inputs.iter().any(|input| matches!(input, Formula::Apply(..))) {
                return Err(element
                    .error("<cardinality> needs `min` no greater than `max`, and events as its inputs"));
            }
            let at_least = |k: usize| match k {
                0 => Formula::Constant(true),
                k if k > inputs.len() => Formula::Constant(false),
                k => Formula::Apply(AtLeast(k), inputs.clone()),
            };
            Formula::Apply(And, vec![at_least(least), not(at_least(most.saturating_add(1)))])
        }
    })
}
