//! Fault trees from Open-PSA files.

use std::collections::HashSet;
use std::sync::Arc;

use qra_fault_tree::{Connective, Input};
use qra_format::{Formula, Quantity};
use qra_open_psa::{DEFAULT_MISSION_TIME, Formula as Xml, Named, Span};
use qra_source::{Diagnostic, Place, Source};

use crate::logic::draft::{Draft, DraftGate, DraftInput};
use crate::logic::parts::{CcfGroup, Event, EventKind, FaultTree, GateName};

struct Files<'a>(&'a [Arc<Source>]);

impl Files<'_> {
    fn place(&self, span: &Span) -> Place {
        self.0[span.file].place(span.bytes.clone())
    }

    fn quantity(&self, key: String, value: f64, named: &Named) -> Quantity {
        let place = self.place(&named.span);
        let formula = if value.is_nan() { Formula::invalid(&place) } else { Formula::number(value, &place) };
        let file = place.file().rsplit(['/', '\\']).next().map(str::to_owned);
        let mut quantity = Quantity::new(key, formula);
        (quantity.label, quantity.source) = (named.label.clone(), file);
        quantity
    }

    fn event(&self, named: &Named, kind: EventKind, undeveloped: bool) -> Event {
        Event { label: named.label.clone(), kind, undeveloped, place: self.place(&named.span) }
    }
}

impl Draft {
    /// Takes in the files of one model. `mission_time` is in hours.
    pub(crate) fn import(&mut self, sources: &[Arc<Source>], mission_time: Option<f64>) {
        let files = Files(sources);
        let texts: Vec<&str> = sources.iter().map(|source| source.text()).collect();
        let (model, errors) = qra_open_psa::read(&texts, mission_time.unwrap_or(DEFAULT_MISSION_TIME));
        self.incomplete |= !errors.is_empty();
        for error in errors {
            self.diagnostics.push(Diagnostic::error(error.message).at(&files.place(&error.span)));
        }
        if let Some(span) = model.mission_time_used.filter(|_| mission_time.is_none()) {
            let warning = Diagnostic::warning(format!(
                "no mission time is given, so it is taken as {DEFAULT_MISSION_TIME} hours"
            ));
            self.diagnostics.push(
                warning
                    .at(&files.place(&span))
                    .hint("set `mission_time` under [open_psa], or pass --mission-time"),
            );
        }
        for event in &model.basic_events {
            let probability = files.quantity(
                format!("open_psa.events.{}", event.named.name),
                event.probability,
                &event.named,
            );
            self.add_event(
                &event.named.name,
                files.event(&event.named, EventKind::Basic(Box::new(probability)), event.undeveloped),
            );
        }
        for event in &model.house_events {
            self.add_event(
                &event.named.name,
                files.event(&event.named, EventKind::House(event.state), false),
            );
        }
        for group in &model.ccf_groups {
            let named = &group.named;
            let quantity = |part: &str, value| {
                files.quantity(format!("open_psa.common_cause.{}.{part}", named.name), value, named)
            };
            let read = CcfGroup {
                title: named.label.clone().unwrap_or_else(|| named.name.clone()),
                model: group.model,
                members: group.members.iter().map(|member| member.name.clone()).collect(),
                probability: quantity("probability", group.probability),
                factors: group
                    .factors
                    .iter()
                    .zip(1..)
                    .map(|(&factor, n)| quantity(&n.to_string(), factor))
                    .collect(),
                place: files.place(&named.span),
            };
            self.add_group(
                &named.name,
                read,
                group.members.iter().map(|member| files.place(&member.span)).collect(),
            );
        }
        model.fault_trees.iter().for_each(|tree| self.import_tree(tree, &files));
    }

    /// A container with one top gives a tree of its own name; with several, `name.gate` for each.
    fn import_tree(&mut self, tree: &qra_open_psa::FaultTree, files: &Files) {
        let mut used = HashSet::new();
        let mut numbers = Vec::new();
        for gate in &tree.gates {
            let name = GateName {
                name: gate.named.name.clone(),
                label: gate.named.label.clone(),
                place: files.place(&gate.named.span),
            };
            let draft = self.import_formula(&gate.formula, name, files, &mut used);
            numbers.push(self.add_gate(draft));
        }
        let tops: Vec<_> = tree
            .gates
            .iter()
            .zip(numbers)
            .filter(|(gate, _)| !used.contains(gate.named.name.as_str()))
            .collect();
        for &(gate, top) in &tops {
            let id = if tops.len() == 1 {
                tree.named.name.clone()
            } else {
                format!("{}.{}", tree.named.name, gate.named.name)
            };
            let title = tree
                .named
                .label
                .clone()
                .filter(|_| tops.len() == 1)
                .or(gate.named.label.clone())
                .unwrap_or_else(|| id.clone());
            let place = files.place(&tree.named.span);
            let read = FaultTree {
                title,
                description: None,
                top: Some(top),
                individual_risk: false,
                place: place.clone(),
            };
            if let Some(first) = self.trees.insert(id.clone(), read) {
                self.twice("fault tree", &id, &first.place, &place);
            }
        }
    }

    fn import_formula<'x>(
        &mut self,
        formula: &'x Xml,
        name: GateName,
        files: &Files,
        used: &mut HashSet<&'x str>,
    ) -> DraftGate {
        let (connective, operands) = match formula {
            Xml::Apply(connective, operands) => (*connective, &operands[..]),
            single => (Connective::Or, std::slice::from_ref(single)),
        };
        let mut inputs = Vec::new();
        for (operand, position) in operands.iter().zip(1..) {
            inputs.push(match operand {
                Xml::Constant(value) => DraftInput::Known(Input::House(*value)),
                Xml::Event(named, kind) => {
                    used.insert(&named.name);
                    DraftInput::Named(named.name.clone(), files.place(&named.span), *kind)
                }
                Xml::Apply(..) => {
                    let inner = GateName {
                        name: format!("{}.{position}", name.name),
                        label: None,
                        place: name.place.clone(),
                    };
                    let nested = self.import_formula(operand, inner, files, used);
                    self.gates.push(nested);
                    DraftInput::Known(Input::Gate(self.gates.len() - 1))
                }
            });
        }
        DraftGate { name, tree: None, connective, inputs }
    }
}
