//! Fault trees from Open-PSA files.

use std::collections::HashSet;
use std::sync::Arc;

use qra_fault_tree::{Connective, Input};
use qra_format::{Distribution, Formula, Quantity};
use qra_open_psa::{DEFAULT_MISSION_TIME, Formula as Xml, Named, Parameter, Reading, Span};
use qra_source::{Diagnostic, Diagnostics, Place, Source, beside};

use crate::draft::{Draft, DraftGate, DraftInput};
use crate::parts::{CcfGroup, Event, EventKind, FaultTree, GateName, Logic};

/// Opens an included file. It is given the index of the listed file that led to it, and a path that starts from the
/// same folder as that file's own.
pub type Include<'a> = &'a mut dyn FnMut(usize, &str) -> Result<Arc<Source>, Diagnostic>;

/// The fault trees of the files of one model, each with its path. `mission_time` is in hours.
pub fn import_logic(
    files: Vec<(String, Arc<Source>)>,
    mission_time: Option<f64>,
    include: Include,
    diagnostics: &mut Diagnostics,
) -> Logic {
    let mut draft = Draft::default();
    draft.import(files, mission_time, include);
    draft.finish(diagnostics)
}

struct Files(Vec<Arc<Source>>);

impl Files {
    /// Reads them, with those that they include.
    fn read(named: Vec<(String, Arc<Source>)>, hours: f64, include: Include) -> (Self, Reading) {
        let (paths, first): (Vec<String>, Vec<Arc<Source>>) = named.into_iter().unzip();
        let (mut paths, mut all) =
            (Vec::from_iter(paths.into_iter().map(|it| it.replace('\\', "/")).enumerate()), first.clone());
        let open = &mut |from: usize, path: &str| {
            let (root, path) = (paths[from].0, beside(&paths[from].1, path));
            let source = include(root, &path).map_err(|error| error.message)?;
            paths.push((root, path));
            all.push(source.clone());
            Ok((all.len() - 1, source.text().to_owned()))
        };
        let found = qra_open_psa::read_with(&Vec::from_iter(first.iter().map(|it| it.text())), hours, open);
        (Self(all), found)
    }

    fn place(&self, span: &Span) -> Place {
        self.0[span.file].place(span.bytes.clone())
    }

    fn described(&self, key: String, formula: Formula, named: &Named) -> Quantity {
        let mut quantity = Quantity::new(key, formula);
        let file = quantity.place().file().rsplit(['/', '\\']).next().map(str::to_owned);
        (quantity.label, quantity.source) = (named.label.clone(), file);
        quantity
    }

    /// A probability. It has an `expression` if it rests on a deviate, whose samples the format cuts off at 0 and 1.
    fn quantity(
        &self,
        key: String,
        value: f64,
        expression: Option<&String>,
        named: &Named,
    ) -> Result<Quantity, Diagnostic> {
        let place = self.place(&named.span);
        let formula = match expression {
            _ if value.is_nan() => Formula::invalid(&place),
            Some(text) if (0.0..=1.0).contains(&value) => {
                Formula::parse(&format!("min(max({text}, 0), 1)"), &place)?
            }
            _ => Formula::number(value, &place),
        };
        Ok(self.described(key, formula, named))
    }

    fn parameter(&self, it: &Parameter) -> Result<Quantity, Diagnostic> {
        let place = self.place(&it.owner.span);
        let mut formulas =
            it.expressions.iter().map(|text| Formula::parse(text, &place)).collect::<Result<Vec<_>, _>>()?;
        let formula = formulas.pop_if(|_| it.law.is_none()).unwrap_or(Formula::invalid(&place));
        let mut quantity = self.described(format!("parameters.{}", it.name), formula, &it.owner);
        quantity.label.get_or_insert_with(|| it.owner.name.clone());
        quantity.distribution =
            it.law.map(|(family, form)| Box::new(Distribution::new(family, form, formulas, &place)));
        quantity.is_mean = it.law.is_some();
        quantity.part_of = it.part_of.as_ref().map(|name| format!("parameters.{name}"));
        Ok(quantity)
    }

    fn event(&self, named: &Named, kind: EventKind, undeveloped: bool) -> Event {
        Event { label: named.label.clone(), kind, undeveloped, place: self.place(&named.span) }
    }
}

impl Draft {
    /// A faulty input is reported, and stands as faulty.
    fn keep(&mut self, quantity: Result<Quantity, Diagnostic>, place: &Place) -> Quantity {
        quantity
            .map_err(|error| self.diagnostics.push(error))
            .unwrap_or_else(|()| Quantity::new(String::new(), Formula::invalid(place)))
    }

    /// As [`import_logic`].
    pub(crate) fn import(
        &mut self,
        named: Vec<(String, Arc<Source>)>,
        mission_time: Option<f64>,
        include: Include,
    ) {
        let (files, found) = Files::read(named, mission_time.unwrap_or(DEFAULT_MISSION_TIME), include);
        let model = found.model;
        self.incomplete |= !found.errors.is_empty();
        for error in found.errors {
            self.diagnostics.push(Diagnostic::error(error.message).at(&files.place(&error.span)));
        }
        for warning in found.warnings {
            self.diagnostics.push(Diagnostic::warning(warning.message).at(&files.place(&warning.span)));
        }
        for it in &found.parameters {
            let quantity = self.keep(files.parameter(it), &files.place(&it.owner.span));
            self.parameters.insert(it.name.clone(), quantity);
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
                found.events.get(&event.named.name),
                &event.named,
            );
            let probability = self.keep(probability, &files.place(&event.named.span));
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
            let mut quantity = |at: usize, value| {
                let part = if at == 0 { "probability".into() } else { at.to_string() };
                let expression = found.groups.get(&named.name).and_then(|all| all.get(at)?.as_ref());
                let key = format!("open_psa.common_cause.{}.{part}", named.name);
                self.keep(files.quantity(key, value, expression, named), &files.place(&named.span))
            };
            let read = CcfGroup {
                title: named.label.clone().unwrap_or_else(|| named.name.clone()),
                model: group.model,
                members: group.members.iter().map(|member| member.name.clone()).collect(),
                probability: quantity(0, group.probability),
                factors: group.factors.iter().zip(1..).map(|(&factor, n)| quantity(n, factor)).collect(),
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
        let names: HashSet<&str> = tree.gates.iter().map(|it| it.named.name.as_str()).collect();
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
                let within = format!("{}.", tree.named.name);
                within.clone()
                    + gate
                        .named
                        .name
                        .strip_prefix(&within)
                        .filter(|own| !names.contains(own))
                        .unwrap_or(&gate.named.name)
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
