//! Fault trees: cut sets and importance at the point values.

use std::collections::{BTreeMap, BTreeSet};

use qra_fault_tree::{Input, NODE_LIMIT, inputs_first};
use qra_graph::{Cause, Evaluation, Literal};
use qra_model::{Diagnostic, Diagnostics, EventKind};
use qra_results::{CommonCause, CutSet, Cuts, Event, FaultTree, Gate, GateInput, Importance, Logic, record};
use qra_stats::Probability;

/// How many cut sets are listed, unless the caller says otherwise.
pub const LISTED_CUT_SETS: usize = 100;

pub(crate) fn fault_trees(
    eval: &Evaluation,
    listed: Option<usize>,
    warnings: &mut Diagnostics,
) -> BTreeMap<String, FaultTree> {
    let solved = eval.model.project.logic.trees.iter().filter_map(|(id, tree)| {
        let (top, solved) =
            (tree.top?, eval.model.logic.solved.get(&[Literal::occurs(id.as_str())][..])?.as_ref()?);
        let (diagram, listed) = (&solved.diagram, listed.filter(|_| solved.lower.is_none()));
        let cuts = listed.and_then(|listed| {
            let warn = |why| {
                let warning = format!(
                    "the cut sets of `{id}` are left out, since {why}; its probability is exact all the same"
                );
                warnings.push(Diagnostic::warning(warning).at(&tree.place));
            };
            diagram.cut_sets(NODE_LIMIT).map_err(warn).ok().map(|sets| cuts(eval, &sets, listed))
        });
        let tree = record!(FaultTree {
            title: tree.title.clone(),
            description: tree.description.clone(),
            top,
            probability: eval.get(eval.variant.top_probabilities[id.as_str()]),
            lower_bound: solved.lower.as_ref().map(|it| it.probability(|event| chance(eval, event)).get()),
            coherent: diagram.is_coherent(),
            cuts,
            importance: listed.map(|_| importance(eval, diagram, top)).unwrap_or_default(),
        });
        Some((id.clone(), tree))
    });
    solved.collect()
}

fn chance(eval: &Evaluation, event: usize) -> Probability {
    Probability::new(eval.get(eval.variant.events[event])).unwrap_or_default()
}

fn cuts(eval: &Evaluation, sets: &qra_fault_tree::CutSets, listed: usize) -> Cuts {
    let chance = |event| chance(eval, event);
    let rare_event = sets.rare_event(chance);
    let name = |set: qra_fault_tree::CutSet| {
        record!(CutSet {
            events: set.events.iter().map(|&event| eval.model.logic.events[event].name.clone()).collect(),
            probability: set.probability,
            share: if rare_event > 0.0 { set.probability / rare_event } else { 0.0 },
        })
    };
    let mut cut_sets: Vec<CutSet> = sets.descending(chance).take(listed).map(name).collect();
    cut_sets.sort_by(|a, b| b.probability.total_cmp(&a.probability).then_with(|| a.events.cmp(&b.events)));
    record!(Cuts {
        rare_event,
        min_cut_upper_bound: sets.upper_bound(chance),
        cut_set_count: sets.count(),
        cut_sets,
    })
}

fn importance(
    eval: &Evaluation,
    diagram: &qra_fault_tree::Diagram,
    top: usize,
) -> BTreeMap<String, Importance> {
    let logic = &eval.model.logic;
    let measured = diagram.importance(|event| chance(eval, event));
    let nil = qra_fault_tree::Importance::nil(diagram.probability(|event| chance(eval, event)));
    let inputs = inputs_first(&logic.gates, [top])
        .unwrap_or_default()
        .into_iter()
        .flat_map(|gate| &logic.gates[gate].inputs);
    let events: BTreeSet<usize> = inputs
        .filter_map(|input| if let Input::Event(event) = input { Some(*event) } else { None })
        .collect();
    let describe = |event: usize| {
        let found = measured.get(&event).unwrap_or(&nil);
        let importance = record!(Importance {
            probability: chance(eval, event).get(),
            birnbaum: found.birnbaum,
            fussell_vesely: found.fussell_vesely,
            risk_achievement_worth: found.risk_achievement_worth,
            risk_reduction_worth: found.risk_reduction_worth,
        });
        (logic.events[event].name.clone(), importance)
    };
    events.into_iter().map(describe).collect()
}

pub(crate) fn logic(eval: &Evaluation) -> Logic {
    let logic = &eval.model.project.logic;
    let value = |quantity: &qra_model::Quantity| eval.general_value(quantity).unwrap_or(f64::NAN);
    let gates = logic.gates.iter().zip(&logic.gate_names).map(|(gate, named)| {
        record!(Gate {
            name: named.name.clone(),
            label: named.label.clone(),
            connective: gate.connective,
            inputs: (gate.inputs.iter())
                .map(|input| match *input {
                    Input::Gate(gate) => GateInput::Gate(gate),
                    Input::Event(event) => GateInput::Event(
                        logic.events.get_index(event).map_or_else(String::new, |(name, _)| name.clone()),
                    ),
                    Input::House(state) => GateInput::Constant(state),
                })
                .collect(),
        })
    });
    let events = logic.events.iter().map(|(name, event)| {
        let (quantity, common_cause) = match &event.kind {
            EventKind::Basic(quantity) => (Some(&**quantity), None),
            EventKind::Member(group) => (Some(&logic.common_cause[group].probability), Some(group.clone())),
            EventKind::House(_) => (None, None),
        };
        let described = record!(Event {
            label: event.label.clone(),
            probability: quantity.map_or(f64::from(matches!(event.kind, EventKind::House(true))), value),
            input: quantity.map(|quantity| quantity.key.clone()),
            undeveloped: event.undeveloped,
            common_cause,
        });
        (name.clone(), described)
    });
    let groups = logic.common_cause.iter().map(|(id, group)| {
        let own = eval.model.logic.events.iter().enumerate().filter_map(|(event, basic)| match basic.cause {
            Cause::Common(owner, size) if std::ptr::eq(owner, group) => {
                Some((size, chance(eval, event).get()))
            }
            _ => None,
        });
        let described = record!(CommonCause {
            title: group.title.clone(),
            model: group.model,
            members: group.members.clone(),
            probability: value(&group.probability),
            factors: group.factors.iter().map(value).collect(),
            events: own.collect(),
        });
        (id.clone(), described)
    });
    record!(Logic { gates: gates.collect(), events: events.collect(), common_cause: groups.collect() })
}
