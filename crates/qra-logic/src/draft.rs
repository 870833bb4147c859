//! Gates whose inputs are still names, and the step that resolves them.

use std::collections::{BTreeMap, HashMap, HashSet};

use qra_fault_tree::{Connective, Error, Gate, Input, inputs_first};
use qra_format::Quantity;
use qra_source::{Diagnostic, Diagnostics, Place, did_you_mean};

use crate::parts::{CcfGroup, Event, EventKind, FaultTree, GateName, Logic};

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) events: BTreeMap<String, Event>,
    pub(crate) gates: Vec<DraftGate>,
    pub(crate) common_cause: BTreeMap<String, CcfGroup>,
    pub(crate) trees: BTreeMap<String, FaultTree>,
    pub(crate) parameters: BTreeMap<String, Quantity>,
    /// A gate's number by its tree and name. Those from Open-PSA files belong to no tree, and any may use
    /// them.
    pub(crate) named_gates: HashMap<(Option<String>, String), usize>,
    /// Whether a part could not be read, so that missing names may be its fault.
    pub(crate) incomplete: bool,
    /// Whether a gate could not be read.
    pub(crate) faulty: bool,
    pub(crate) diagnostics: Diagnostics,
}

pub(crate) struct DraftGate {
    pub name: GateName,
    pub tree: Option<String>,
    pub connective: Connective,
    pub inputs: Vec<DraftInput>,
}

pub(crate) enum DraftInput {
    Known(Input),
    /// With the kind that an Open-PSA reference says it is.
    Named(String, Place, Option<qra_open_psa::EventKind>),
}

impl Draft {
    pub(crate) fn twice(&mut self, what: &str, name: &str, first: &Place, second: &Place) {
        let error = Diagnostic::error(format!("the {what} `{name}` is defined twice")).at(second);
        self.diagnostics.push(error.hint(format!("it is also defined at {first:?}")));
    }

    pub(crate) fn add_event(&mut self, name: &str, event: Event) {
        if let Some(first) = self.events.insert(name.to_owned(), event) {
            self.twice("event", name, &first.place, &self.events[name].place.clone());
        }
    }

    pub(crate) fn add_gate(&mut self, gate: DraftGate) -> usize {
        if let Some(first) =
            self.named_gates.insert((gate.tree.clone(), gate.name.name.clone()), self.gates.len())
        {
            self.twice("gate", &gate.name.name, &self.gates[first].name.place.clone(), &gate.name.place);
        }
        self.gates.push(gate);
        self.gates.len() - 1
    }

    pub(crate) fn add_group(&mut self, id: &str, group: CcfGroup, places: Vec<Place>) {
        for (member, place) in group.members.iter().zip(places) {
            self.add_event(
                member,
                Event { label: None, kind: EventKind::Member(id.to_owned()), undeveloped: false, place },
            );
        }
        let needed = group.model.factors(group.members.len());
        if let Err(error) = group.model.events(group.members.len()) {
            self.diagnostics.push(Diagnostic::error(error.to_string()).at(&group.place));
        } else if group.factors.len() != needed {
            let message = format!(
                "a group of {} needs {needed} factors in this model, but has {}",
                group.members.len(),
                group.factors.len()
            );
            self.diagnostics.push(Diagnostic::error(message).at(&group.place));
        }
        if let Some(first) = self.common_cause.insert(id.to_owned(), group) {
            self.twice("common-cause group", id, &first.place, &self.common_cause[id].place.clone());
        }
    }

    /// Resolves every name. After any error here no tree has a top, so that none is solved.
    pub(crate) fn finish(self, diagnostics: &mut Diagnostics) -> Logic {
        let mut found = self.diagnostics.clone();
        let numbers: HashMap<&str, usize> = self.events.keys().map(String::as_str).zip(0..).collect();
        let mut gates = Vec::new();
        for gate in &self.gates {
            if let Some(event) = self.events.get(&gate.name.name) {
                let error = Diagnostic::error(format!("`{}` is both a gate and an event", gate.name.name))
                    .at(&gate.name.place);
                found.push(error.hint(format!("the event is defined at {:?}", event.place)));
            }
            let inputs = gate.inputs.iter().map(|input| {
                self.resolve(gate, input, &numbers).unwrap_or_else(|error| {
                    error.into_iter().for_each(|error| found.push(error));
                    Input::House(false)
                })
            });
            let resolved = Gate::new(gate.connective, inputs);
            check_inputs(&resolved, &gate.name, &mut found);
            gates.push(resolved);
        }
        let gate_names: Vec<GateName> = self.gates.into_iter().map(|gate| gate.name).collect();
        check_cycles(&mut gates, &gate_names, &mut found);

        let mut trees = self.trees;
        if found.has_errors() || self.incomplete || self.faulty {
            trees.values_mut().for_each(|tree| tree.top = None);
        } else if let Ok(reached) = inputs_first(&gates, trees.values().filter_map(|tree| tree.top)) {
            let reached: HashSet<usize> = reached.into_iter().collect();
            let fed: HashSet<Input> = gates.iter().flat_map(|gate| &gate.inputs).copied().collect();
            for (_, gate) in gate_names
                .iter()
                .enumerate()
                .filter(|(at, _)| !reached.contains(at) && !fed.contains(&Input::Gate(*at)))
            {
                found.push(
                    Diagnostic::warning(format!(
                        "the gate `{}` leads to no top event, so it adds no risk",
                        gate.name
                    ))
                    .at(&gate.place),
                );
            }
            for (_, (name, event)) in
                self.events.iter().enumerate().filter(|(at, _)| !fed.contains(&Input::Event(*at)))
            {
                found.push(
                    Diagnostic::warning(format!("no gate uses the event `{name}`, so it adds no risk"))
                        .at(&event.place),
                );
            }
        }
        diagnostics.append(found);
        Logic {
            events: self.events.into_iter().collect(),
            gates,
            gate_names,
            common_cause: self.common_cause,
            trees,
            parameters: self.parameters,
        }
    }

    fn resolve(
        &self,
        gate: &DraftGate,
        input: &DraftInput,
        events: &HashMap<&str, usize>,
    ) -> Result<Input, Option<Diagnostic>> {
        use qra_open_psa::EventKind as Stated;
        let (name, place, stated) = match input {
            DraftInput::Known(input) => return Ok(*input),
            DraftInput::Named(name, place, stated) => (name, place, *stated),
        };
        let gate_in = |tree: &Option<String>| self.named_gates.get(&(tree.clone(), name.clone())).copied();
        let other_tree = || self.trees.get(name).filter(|_| gate.tree.is_some())?.top;
        let (input, kind) = match (gate_in(&gate.tree).or_else(|| gate_in(&None)), events.get(name.as_str()))
        {
            (Some(gate), _) => (Input::Gate(gate), Stated::Gate),
            (None, Some(&event)) if matches!(self.events[name].kind, EventKind::House(_)) => {
                (Input::Event(event), Stated::House)
            }
            (None, Some(&event)) => (Input::Event(event), Stated::Basic),
            (None, None) => {
                let own = self
                    .gates
                    .iter()
                    .filter(|other| other.tree == gate.tree)
                    .map(|other| other.name.name.as_str());
                let unknown =
                    || Diagnostic::error(format!("the event or gate `{name}` is not defined")).at(place);
                let error = || {
                    (!self.incomplete).then(|| {
                        unknown().hint(did_you_mean(name, self.events.keys().map(String::as_str).chain(own)))
                    })
                };
                (Input::Gate(other_tree().ok_or_else(error)?), Stated::Gate)
            }
        };
        match stated.filter(|&stated| stated != kind) {
            Some(stated) => Err(Some(
                Diagnostic::error(format!("`{name}` is a {}, not a {}", kind.tag(), stated.tag())).at(place),
            )),
            None => Ok(input),
        }
    }
}

fn check_inputs(gate: &Gate, name: &GateName, found: &mut Diagnostics) {
    let count = gate.inputs.len();
    let mut seen = HashSet::new();
    let repeats = gate.inputs.iter().any(|input| !matches!(input, Input::House(_)) && !seen.insert(input));
    let diagnostic = match gate.connective {
        Connective::AtLeast(k) if !(1..=count).contains(&k) => {
            Diagnostic::error(format!("`{}` asks for at least {k} of {count} inputs", name.name))
        }
        Connective::AtLeast(_) | Connective::Xor if repeats => {
            Diagnostic::error(format!("`{}` counts its inputs, and has one of them twice", name.name))
        }
        Connective::Xor if count > 2 => Diagnostic::warning(format!(
            "the XOR gate `{}` has {count} inputs, and occurs when an odd number of them do, not only when \
             one does",
            name.name
        )),
        _ => return,
    };
    found.push(diagnostic.at(&name.place));
}

/// Reports each cycle whole, and cuts it to find the next.
fn check_cycles(gates: &mut [Gate], names: &[GateName], found: &mut Diagnostics) {
    const MOST: usize = 100;
    for _ in 0..MOST {
        let Err(Error::Cycle(cycle)) = inputs_first(gates, 0..gates.len()) else { return };
        let (first, last) = (cycle[0], cycle[cycle.len() - 1]);
        let path: Vec<&str> = cycle.iter().chain([&first]).map(|&gate| names[gate].name.as_str()).collect();
        let error = Diagnostic::error(format!("the gates form a cycle: {}", path.join(" -> ")));
        found.push(error.at(&names[first].place).hint("a gate cannot be among its own causes"));
        gates[last].inputs.retain(|&input| input != Input::Gate(first));
    }
}
