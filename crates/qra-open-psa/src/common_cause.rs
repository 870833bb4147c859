//! Common-cause groups.

use qra_fault_tree::CcfModel;

use crate::element::Element;
use crate::expression::{Expressions, Within};
use crate::model::{CCF_MODELS, CcfGroup, Error, first_level};
use crate::names::Scope;
use crate::term::Term;

/// A probability and its phi factors, to the total probability and the multiple Greek letters that are equal to them.
/// In the phi model, each event that fails k members has the kth factor times the probability.
fn from_phi(numbers: &[Term], mut shortened: impl FnMut(Term) -> Term) -> Vec<Term> {
    let members = numbers.len() - 1;
    let ways = |size: usize| (1..size).map(|k| (members - k) as f64 / k as f64).product::<f64>();
    // The shares of one member's failures that take at least so many, from all of them down to one.
    let mut tails = vec![Term::from(0.0)];
    for size in (1..=members).rev() {
        tails.push(shortened(tails[members - size].plus(&numbers[size].times(&ways(size).into()))));
    }
    let letters = tails[1..].windows(2).rev().map(|pair| pair[0].share_of(&pair[1]));
    [numbers[0].times(&tails[members])].into_iter().chain(letters).collect()
}

/// With its probability and then its factors.
pub(crate) fn ccf_group<'x>(
    element: &'x Element,
    scope: &Scope,
    expressions: &mut Expressions<'x>,
) -> Result<(CcfGroup, Vec<Term>), Error> {
    let (name, named) = (element.required("model")?, element.named(|name| scope.id(element, name))?);
    let is_phi = name == "phi-factor";
    let known = CCF_MODELS.iter().find(|(known, _)| *known == name).map(|(_, model)| *model);
    let model = known.or(is_phi.then_some(CcfModel::MultipleGreekLetter));
    let model =
        model.ok_or_else(|| element.error(format!("the common-cause model `{name}` is not supported")))?;
    let (members, distribution, factors) = match Vec::from_iter(element.body())[..] {
        [members, distribution, factors]
            if members.tag == "members" && distribution.tag == "distribution" =>
        {
            (members, distribution, factors)
        }
        _ => {
            return Err(element
                .error("<define-CCF-group> needs <members>, <distribution> and its factors, in that order"));
        }
    };
    let inner = scope.within(element);
    let member = |event: &Element| match event.tag == "basic-event" && event.children.is_empty() {
        true => event.named(|name| inner.id(event, name)),
        false => Err(event.unsupported()),
    };
    let members = members.children.iter().map(member).collect::<Result<Vec<_>, _>>()?;

    let within = Within { owner: &named, scope, depth: 0 };
    let first = if is_phi { 1 } else { first_level(model, members.len()) };
    let (mut levels, listed) = (
        Vec::new(),
        if factors.tag == "factors" { &factors.children[..] } else { std::slice::from_ref(factors) },
    );
    for (factor, usual) in listed.iter().zip(first..) {
        let level = match factor.attribute("level") {
            _ if factor.tag != "factor" => return Err(factor.unsupported()),
            Some(_) => factor.count("level")?,
            None => usual,
        };
        // The one factor of the beta model is written at either level.
        levels.push((
            if model == CcfModel::Beta && level == 2 { first } else { level },
            expressions.held_by(factor, within)?,
        ));
    }
    levels.sort_by_key(|&(level, _)| level);
    if levels.is_empty()
        || !levels.iter().map(|&(level, _)| level).eq((first..=members.len()).take(levels.len()))
    {
        return Err(factors.error(format!(
            "this group needs one factor for each level from {first}, up to {} at most",
            members.len()
        )));
    }
    let mut numbers = Vec::from_iter(
        [expressions.held_by(distribution, within)?].into_iter().chain(levels.into_iter().map(|(_, it)| it)),
    );
    // Levels that are left out never occur.
    numbers.resize(members.len() + 2 - first, 0.0.into());
    if is_phi {
        if (numbers[1..].iter().map(|it| it.value).sum::<f64>() - 1.0).abs() > 1e-3 {
            return Err(factors.error("the phi factors must add up to 1"));
        }
        numbers = from_phi(&numbers, |it| expressions.shortened(it, &named));
    }
    let (probability, factors) = (numbers[0].value, numbers[1..].iter().map(|it| it.value).collect());
    Ok((CcfGroup { named, model, members, probability, factors }, numbers))
}
