//! Fault trees as Open-PSA XML, at their point values.

use std::collections::{BTreeMap, HashSet};

use qra_open_psa::{BasicEvent, CcfGroup, EventKind, Formula, Gate, HouseEvent, Model, Named};
use qra_results::{FaultTree, GateInput, Logic};

fn named(name: &str, label: Option<&String>) -> Named {
    Named { name: name.to_owned(), label: label.filter(|label| *label != name).cloned(), ..Named::default() }
}

/// The trees as one Open-PSA file.
pub fn open_psa_xml(trees: &BTreeMap<String, FaultTree>, logic: &Logic) -> String {
    // Gates of two trees may share a name here, but not in Open-PSA.
    let mut taken: HashSet<String> = logic.events.keys().cloned().collect();
    let mut distinct = |name: &String| {
        (1..)
            .map(|n| if n == 1 { name.clone() } else { format!("{name}_{n}") })
            .find(|name| taken.insert(name.clone()))
    };
    let names: Vec<String> = logic.gates.iter().filter_map(|gate| distinct(&gate.name)).collect();
    let reference = |name: &str, kind| Formula::Event(named(name, None), Some(kind));
    let formula = |input: &GateInput| match input {
        GateInput::Gate(gate) => reference(&names[*gate], EventKind::Gate),
        GateInput::Event(name) if logic.events[name].input.is_none() => reference(name, EventKind::House),
        GateInput::Event(name) => reference(name, EventKind::Basic),
        GateInput::Constant(value) => Formula::Constant(*value),
    };

    let mut model = Model::default();
    // Each gate is written once, and each top in its own tree.
    let mut claimed: HashSet<usize> = trees.values().map(|tree| tree.top).collect();
    let mut tops = HashSet::new();
    for (id, tree) in trees {
        let (mut gates, mut pending) = (Vec::new(), Vec::new());
        if tops.insert(tree.top) {
            pending.push(tree.top);
        } else {
            gates.extend(distinct(id).map(|name| Gate {
                named: named(&name, None),
                formula: formula(&GateInput::Gate(tree.top)),
            }));
        }
        while let Some(index) = pending.pop() {
            let gate = &logic.gates[index];
            let inner = gate
                .inputs
                .iter()
                .rev()
                .filter_map(|input| if let GateInput::Gate(inner) = input { Some(*inner) } else { None });
            pending.extend(inner.filter(|&inner| claimed.insert(inner)));
            let formula = Formula::Apply(gate.connective, gate.inputs.iter().map(formula).collect());
            gates.push(Gate { named: named(&names[index], gate.label.as_ref()), formula });
        }
        model.fault_trees.push(qra_open_psa::FaultTree { named: named(id, Some(&tree.title)), gates });
    }
    for (name, event) in logic.events.iter().filter(|(_, event)| event.common_cause.is_none()) {
        let named = named(name, event.label.as_ref());
        match event.input {
            Some(_) => model.basic_events.push(BasicEvent {
                named,
                probability: event.probability,
                undeveloped: event.undeveloped,
            }),
            None => model.house_events.push(HouseEvent { named, state: event.probability == 1.0 }),
        }
    }
    model.ccf_groups.extend(logic.common_cause.iter().map(|(id, group)| CcfGroup {
        named: named(id, Some(&group.title)),
        model: group.model,
        members: group.members.iter().map(|member| named(member, None)).collect(),
        probability: group.probability,
        factors: group.factors.clone(),
    }));
    qra_open_psa::write(&model)
}
