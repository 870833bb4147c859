//! Fault trees: cut sets and importance at the point values.

use std::collections::{BTreeMap, BTreeSet};

use qra_fault_tree::{Input, NODE_LIMIT, inputs_first};
use qra_model::{Diagnostic, Diagnostics, EventKind, FORMAT};
use qra_stats::Probability;

use super::Evaluation;
use crate::Model;
use crate::model::Cause;
use crate::results::{
    CommonCause, CutSet, Cuts, Event, FaultTree, FaultTrees, Gate, GateInput, Importance, Logic,
};

/// How many cut sets are listed, unless the caller says otherwise.
pub const LISTED_CUT_SETS: usize = 100;

impl Model<'_> {
    /// The fault trees alone, with up to `cut_sets` of their cut sets listed. With none, only the probability is found.
    pub fn fault_trees(&self, cut_sets: Option<usize>) -> Result<FaultTrees, Diagnostics> {
        let (state, mut warnings) = self.checked_state()?;
        let evaluation = Evaluation::new(self, &self.base, &state);
        Ok(FaultTrees {
            format: FORMAT,
            fault_trees: evaluation.fault_trees(cut_sets, &mut warnings),
            logic: evaluation.logic(),
            warnings,
        })
    }
}

impl Evaluation<'_, '_> {
    pub(super) fn fault_trees(
        &self,
        listed: Option<usize>,
        warnings: &mut Diagnostics,
    ) -> BTreeMap<String, FaultTree> {
        let solved = self.model.project.logic.trees.iter().filter_map(|(id, tree)| {
            let (top, diagram) = (tree.top?, &self.model.logic.solved.get(&[(id.as_str(), true)][..])?.as_ref()?.diagram);
            let cuts = listed.and_then(|listed| {
                let warn = |why| {
                    let warning = format!("the cut sets of `{id}` are left out, since {why}; its probability is exact all the same");
                    warnings.push(Diagnostic::warning(warning).at(&tree.place));
                };
                diagram.cut_sets(NODE_LIMIT).map_err(warn).ok().map(|sets| self.cuts(&sets, listed))
            });
            let tree = FaultTree {
                title: tree.title.clone(),
                description: tree.description.clone(),
                top,
                probability: self.get(self.variant.top_probabilities[id.as_str()]),
                coherent: diagram.is_coherent(),
                cuts,
                importance: listed.map(|_| self.importance(diagram, top)).unwrap_or_default(),
            };
            Some((id.clone(), tree))
        });
        solved.collect()
    }

    fn chance(&self, event: usize) -> Probability {
        Probability::new(self.get(self.variant.events[event])).unwrap_or_default()
    }

    fn cuts(&self, sets: &qra_fault_tree::CutSets, listed: usize) -> Cuts {
        let chance = |event| self.chance(event);
        let rare_event = sets.rare_event(chance);
        let name = |set: qra_fault_tree::CutSet| CutSet {
            events: set.events.iter().map(|&event| self.model.logic.events[event].name.clone()).collect(),
            probability: set.probability,
            share: if rare_event > 0.0 { set.probability / rare_event } else { 0.0 },
        };
        let mut cut_sets: Vec<CutSet> = sets.descending(chance).take(listed).map(name).collect();
        cut_sets
            .sort_by(|a, b| b.probability.total_cmp(&a.probability).then_with(|| a.events.cmp(&b.events)));
        Cuts {
            rare_event,
            min_cut_upper_bound: sets.upper_bound(chance),
            cut_set_count: sets.count(),
            cut_sets,
        }
    }

    fn importance(&self, diagram: &qra_fault_tree::Diagram, top: usize) -> BTreeMap<String, Importance> {
        let logic = &self.model.logic;
        let measured = diagram.importance(|event| self.chance(event));
        let nil = qra_fault_tree::Importance::nil(diagram.probability(|event| self.chance(event)));
        let inputs = inputs_first(&logic.gates, [top])
            .unwrap_or_default()
            .into_iter()
            .flat_map(|gate| &logic.gates[gate].inputs);
        let events: BTreeSet<usize> = inputs
            .filter_map(|input| if let Input::Event(event) = input { Some(*event) } else { None })
            .collect();
        let describe = |event: usize| {
            let found = measured.get(&event).unwrap_or(&nil);
            let importance = Importance {
                probability: self.chance(event).get(),
                birnbaum: found.birnbaum,
                fussell_vesely: found.fussell_vesely,
                risk_achievement_worth: found.risk_achievement_worth,
                risk_reduction_worth: found.risk_reduction_worth,
            };
            (logic.events[event].name.clone(), importance)
        };
        events.into_iter().map(describe).collect()
    }

    pub(super) fn logic(&self) -> Logic {
        let logic = &self.model.project.logic;
        let value = |quantity: &qra_model::Quantity| self.general_value(quantity).unwrap_or(f64::NAN);
        let gates = logic.gates.iter().zip(&logic.gate_names).map(|(gate, named)| Gate {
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
        });
        let events = logic.events.iter().map(|(name, event)| {
            let (quantity, common_cause) = match &event.kind {
                EventKind::Basic(quantity) => (Some(&**quantity), None),
                EventKind::Member(group) => {
                    (Some(&logic.common_cause[group].probability), Some(group.clone()))
                }
                EventKind::House(_) => (None, None),
            };
            let described = Event {
                label: event.label.clone(),
                probability: quantity.map_or(f64::from(matches!(event.kind, EventKind::House(true))), value),
                input: quantity.map(|quantity| quantity.key.clone()),
                undeveloped: event.undeveloped,
                common_cause,
            };
            (name.clone(), described)
        });
        let groups = logic.common_cause.iter().map(|(id, group)| {
            let own =
                self.model.logic.events.iter().enumerate().filter_map(|(event, basic)| match basic.cause {
                    Cause::Common(owner, size) if std::ptr::eq(owner, group) => {
                        Some((size, self.chance(event).get()))
                    }
                    _ => None,
                });
            let described = CommonCause {
                title: group.title.clone(),
                model: group.model,
                members: group.members.clone(),
                probability: value(&group.probability),
                factors: group.factors.iter().map(value).collect(),
                events: own.collect(),
            };
            (id.clone(), described)
        });
        Logic { gates: gates.collect(), events: events.collect(), common_cause: groups.collect() }
    }
}
