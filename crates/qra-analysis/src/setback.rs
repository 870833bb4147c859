//! The distance from the toe at which each limit on individual risk is met.

use qra_graph::Model;
use qra_model::{Diagnostic, Section};
use qra_results::{Profile, Setback, record};

use crate::site::{Assessor, Given};

/// The distance is tried at so many even steps, and each crossing is then halved so often.
const STEPS: usize = 60;
const HALVINGS: usize = 12;

/// None if the section asks for none.
pub(crate) fn setback(model: &Model, section: &Section) -> Result<Option<Setback>, Diagnostic> {
    let (project, Some(asked)) = (model.project, &section.setback) else { return Ok(None) };
    let varies = model.graph.downstream(Vec::from_iter(model.slot_of(&asked.parameter)).as_slice());
    let moved: Vec<usize> = (0..)
        .zip(model.base.individual_risk.values())
        .filter(|(_, risk)| varies(**risk))
        .map(|(at, _)| at)
        .collect();
    if moved.is_empty() {
        let error = Diagnostic::error(format!(
            "no individual risk depends on `{}`, so there is no setback",
            asked.parameter
        ));
        return Err(error.at(&section.place).hint("use it in the chance that debris reaches the place"));
    }
    let own_limit = |at: usize| model.base.limits.get(at).map(|it| it.limit);
    let own = moved.iter().filter_map(|&at| model.base.limits.get(at));
    let mut limits: Vec<f64> =
        own.flat_map(|it| [it.limit].into_iter().chain(it.acceptable)).chain(asked.limits.clone()).collect();
    limits.sort_by(|a, b| b.total_cmp(a));
    limits.dedup();
    // One group's limit is not held against a group that has a looser one, unless the project asks for it.
    let held_to = |limit: f64| -> Vec<usize> {
        let is_own = !asked.limits.contains(&limit) && moved.iter().any(|&at| own_limit(at) == Some(limit));
        moved.iter().copied().filter(|&at| !is_own || own_limit(at) <= Some(limit)).collect()
    };
    let highest = |risks: &[f64], groups: &[usize]| groups.iter().map(|&at| risks[at]).fold(0.0, f64::max);

    let mut assessor = Assessor::new(model, &[Given { name: &asked.parameter, is_pinned: true }]);
    assessor.prepare_for_many();
    // For each variant and each group; none where the model has no value.
    let risks = |distance: f64| -> Option<Vec<Vec<f64>>> {
        let site = assessor.assess(&[Some(distance)], None).ok()?;
        Some(site.findings.into_iter().map(|it| it.individual).collect())
    };
    let distances = (0..=STEPS).map(|step| asked.to * step as f64 / STEPS as f64);
    let tried: Vec<_> = distances.map(|distance| (distance, risks(distance))).collect();

    let profile = |variant: usize, option: Option<&str>| {
        let setback = |&limit: &f64| {
            let groups = held_to(limit);
            let is_too_near = |found: &Option<Vec<Vec<f64>>>| {
                found.as_ref().is_none_or(|all| highest(&all[variant], &groups) > limit * (1.0 + 1e-12))
            };
            // The last crossing counts, since the risk may rise again further out.
            let Some(last) = tried.iter().rposition(|(_, found)| is_too_near(found)) else {
                return Some(0.0);
            };
            let (mut near, mut far) = (tried[last].0, tried.get(last + 1)?.0);
            for _ in 0..HALVINGS {
                let middle = f64::midpoint(near, far);
                *if is_too_near(&risks(middle)) { &mut near } else { &mut far } = middle;
            }
            Some((10.0 * far).ceil() / 10.0)
        };
        record!(Profile {
            option: option.map(str::to_owned),
            points: tried
                .iter()
                .filter_map(|(distance, found)| Some((*distance, highest(&found.as_ref()?[variant], &moved))))
                .collect(),
            setbacks: limits.iter().map(setback).collect(),
        })
    };
    let moves = |id: &str| project.measures(id).any(|it| it.parameters.contains_key(&asked.parameter));
    let variants = model.variants().enumerate().filter(|(_, it)| !it.option.is_some_and(moves));
    let profiles = variants.map(|(at, variant)| profile(at, variant.option)).collect();
    let ids: Vec<&str> = model.base.individual_risk.keys().copied().collect();
    let named = |groups: &[usize]| Vec::from_iter(groups.iter().map(|&at| ids[at].to_owned()));
    let held = limits.iter().map(|&limit| named(&held_to(limit))).collect();
    Ok(Some(record!(Setback { to: asked.to, groups: named(&moved), limits, held, profiles })))
}
