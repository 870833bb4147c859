//! The working behind frequencies and death rates.

use std::collections::BTreeMap;

use qra_expr::Op;
use qra_functions::Argument;
use qra_functions::section::SectionGeometry;
use qra_graph::{CompiledFlood, Estimates, Evaluation};
use qra_results::{Derivation, Flood, FloodRow, Section, UseContext, record};

use super::function;
use super::owners::Owners;

/// Every library function that a result or a parameter rests on.
pub(super) fn derivations(eval: &Evaluation) -> BTreeMap<&'static str, Derivation> {
    let model = eval.model;
    let mut derivations = BTreeMap::new();
    if model.explained.is_empty() {
        return derivations;
    }
    let owners = Owners::of(eval);
    // The steps of `weakest_first` repeat each call at loads that the project does not write.
    for node in eval.shown().into_iter().filter(|node| !model.intermediate.contains(node)) {
        let Op::Call(function, arguments) = model.graph.op(node) else { continue };
        let Some(explained) = model.explained.get(function).filter(|_| eval.get(node).is_finite()) else {
            continue;
        };
        let arguments = eval.values.of(arguments);
        let Some(about) = explained.about() else { continue };
        let Some(new) = function::derivation(about) else { continue };
        let working =
            explained.working(&arguments).into_iter().chain([Argument::Number("result", eval.get(node))]);
        let derivation = derivations.entry(about.name).or_insert(new);
        derivation.uses.push(working.map(function::argument).collect());
        derivation.contexts.push(record!(UseContext {
            input: owners.input(node),
            hazards: owners.hazards(node),
            units: explained.units(&arguments),
            worked: explained.worked(&arguments, eval.get(node)),
        }));
    }
    for derivation in derivations.values_mut() {
        let mut all: Vec<_> = derivation.uses.drain(..).zip(derivation.contexts.drain(..)).collect();
        all.sort_by(|(a, _), (b, _)| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        all.dedup_by(|(again, more), (first, context)| {
            if again == first {
                context.input.take_if(|input| more.input.as_ref() != Some(input));
                if more.hazards.is_empty() || context.hazards.is_empty() {
                    context.hazards.clear();
                } else {
                    more.hazards.retain(|id| !context.hazards.contains(id));
                    context.hazards.append(&mut more.hazards);
                }
            }
            again == first
        });
        (derivation.uses, derivation.contexts) = all.into_iter().unzip();
    }
    derivations
}

pub(super) fn floods(eval: &Evaluation) -> BTreeMap<String, Flood> {
    let three = |nodes: Estimates| nodes.ascending().map(|node| eval.get(node));
    let describe = |(id, compiled): (&&str, &std::sync::Arc<CompiledFlood>)| {
        let rows = compiled.rows.iter().map(|row| {
            record!(FloodRow {
                reach: row.reach.title.clone(),
                people: eval.get(row.people),
                severity: row.reach.severity.clone(),
                understanding: row.reach.understanding.clone(),
                minutes: eval.get(row.minutes),
                weight: eval.get(row.weight),
                remaining: eval.get(row.remaining),
                own_rates: row.own_rates,
                rates: three(row.rates),
                losses: three(row.losses),
            })
        });
        let flood = &eval.model.project.floods[*id];
        (
            (*id).to_owned(),
            record!(Flood {
                title: flood.title.clone(),
                source: flood.source.clone(),
                losses: three(compiled.losses),
                rows: rows.collect(),
            }),
        )
    };
    eval.model.general_floods.iter().map(describe).collect()
}

pub(super) fn sections(eval: &Evaluation) -> BTreeMap<String, Section> {
    let describe = |(id, section): (&String, &qra_model::Section)| {
        let geometry = SectionGeometry::new(
            &eval.values.of(&eval.model.sections[id.as_str()]),
            section.shadow_angle.is_some(),
        )
        .ok()?;
        Some((
            id.clone(),
            record!(Section {
                title: section.title.clone(),
                source: section.source.clone(),
                facility: section.facility.clone(),
                setback: None,
                geometry: function::geometry(geometry),
            }),
        ))
    };
    eval.model.project.sections.iter().filter_map(describe).collect()
}
