//! Risk to property against its matrix, on each basis.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use qra_graph::Evaluation;
use qra_model::InputBasis;
use qra_results::{PropertyRating, PropertyVerdict, record};
use qra_risk::Rating;

use crate::verdict::Risk;

/// Each hazard is rated for each property by itself, as such matrices are meant to be used.
pub(crate) fn judge_property(eval: &Evaluation, risks: &[Risk]) -> Option<PropertyVerdict> {
    let criterion = eval.model.project.property.as_ref()?;
    let (mut hazards, mut groups) =
        (BTreeMap::<&str, (&str, Rating, InputBasis)>::new(), BTreeMap::<&str, usize>::new());
    let mut first = 0;
    for impacts in eval.variant.impacts.chunk_by(|a, b| (a.hazard, a.group) == (b.hazard, b.group)) {
        let (hazard, group, own) = (impacts[0].hazard, impacts[0].group, first..first + impacts.len());
        first = own.end;
        let rate = |risk: &Risk| {
            let values = risk.impacts.as_chunks().0.get(own.clone())?.iter();
            Some((
                criterion.matrix.rate(values.map(|&[frequency, yearly]| (frequency, yearly / frequency)))?,
                risk.inputs,
            ))
        };
        let Some((rating, inputs)) = risks.iter().filter_map(rate).min_by_key(|(it, _)| Reverse(it.class))
        else {
            continue;
        };
        groups.entry(group).and_modify(|class| *class = rating.class.max(*class)).or_insert(rating.class);
        let weight = |it: &Rating| (it.class, it.frequency * it.damage);
        if hazards.get(hazard).is_none_or(|(_, known, _)| weight(&rating) > weight(known)) {
            hazards.insert(hazard, (group, rating, inputs));
        }
    }
    let describe = |(hazard, (group, rating, inputs)): (&str, (&str, Rating, InputBasis))| {
        let rating = record!(PropertyRating {
            group: group.to_owned(),
            frequency: rating.frequency,
            damage: rating.damage,
            likelihood: criterion.matrix.likelihoods()[rating.likelihood].name.clone(),
            consequence: criterion.matrix.consequences()[rating.consequence].name.clone(),
            class: criterion.classes[rating.class].id.clone(),
            name: criterion.classes[rating.class].name.clone(),
            is_accepted: rating.class <= criterion.accepted,
            inputs,
        });
        (hazard.to_owned(), rating)
    };
    let highest = groups.values().copied().max().unwrap_or(0);
    Some(record!(PropertyVerdict {
        class: criterion.classes[highest].id.clone(),
        name: criterion.classes[highest].name.clone(),
        is_accepted: highest <= criterion.accepted,
        hazards: hazards.into_iter().map(describe).collect(),
        not_accepted: groups.values().filter(|&&class| class > criterion.accepted).count(),
        groups: groups
            .into_iter()
            .map(|(id, class)| (id.to_owned(), criterion.classes[class].name.clone()))
            .collect(),
    }))
}
