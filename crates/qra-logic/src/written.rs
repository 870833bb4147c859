//! Fault trees as the project file gives them.

use qra_fault_tree::{CcfModel, Connective};
use qra_format::{Item, Reader, Value};
use qra_source::{Diagnostic, did_you_mean};

use crate::draft::{Draft, DraftGate, DraftInput};
use crate::parts::{CcfGroup, Event, EventKind, FaultTree, GateName, Logic};

/// All of a project's, from the top of its file.
pub fn read_logic(reader: &mut Reader, root: &Item) -> Logic {
    let mut draft = Draft::default();
    if let Some(import) = root.get("open_psa") {
        let sources: Vec<_> = import
            .list("files")
            .iter()
            .filter_map(|file| Some((file.as_str()?.to_owned(), reader.named_source(file)?)))
            .collect();
        let hours = import.get("mission_time");
        let hours = hours.and_then(|item| {
            reader.accept(qra_stats::require::non_negative("the mission time", item.as_number()?), item)
        });
        draft.incomplete = sources.is_empty() || sources.len() < import.list("files").len();
        draft.import(sources, hours, &mut |_, path| reader.source(path));
    }
    root.map("common_cause", |id, item| read_common_cause(reader, id, item, &mut draft));
    root.map("events", |name, item| read_event(reader, name, item, &mut draft));
    // Sorted, so that the order of the tables does not reach the variable order and the rounding.
    for (id, item) in root.map("fault_trees", |_, item| item.clone()) {
        read_fault_tree(reader, &id, &item, &mut draft);
    }
    draft.finish(&mut reader.diagnostics)
}

fn read_common_cause(reader: &mut Reader, id: &str, item: &Item, draft: &mut Draft) {
    let members: Vec<_> = item
        .list("members")
        .iter()
        .filter_map(|member| Some((member.as_str()?.to_owned(), member.place.clone())))
        .collect();
    let (model, factors) = match reader
        .one_of(item, &["beta", "mgl", "alpha"])
        .filter(|(_, given)| !given.is_invalid() && members.len() > 1)
    {
        Some(("beta", factor)) => (CcfModel::Beta, std::slice::from_ref(factor)),
        Some(("mgl", factors)) => (CcfModel::MultipleGreekLetter, factors.as_list()),
        Some((_, factors)) => (CcfModel::Alpha, factors.as_list()),
        None => return draft.incomplete = true,
    };
    let (members, places) = members.into_iter().unzip();
    let factors = factors.iter().map(|factor| reader.quantity(factor)).collect();
    let group = CcfGroup {
        title: item.title(id),
        model,
        members,
        probability: reader.field(item, "probability"),
        factors,
        place: item.key_place.clone(),
    };
    draft.add_group(id, group, places);
}

/// An entry for an event that is already defined gives it a label, or a probability in place of an imported
/// one.
fn read_event(reader: &mut Reader, name: &str, item: &Item, draft: &mut Draft) {
    let describes = |key: &String| matches!(key.as_str(), "label" | "unit" | "source" | "undeveloped");
    let only_described =
        matches!(item.value, Value::Table(_)) && item.entries().all(|(key, _)| describes(key));
    let earlier = draft.events.remove(name);
    let kind = match (earlier.as_ref().map(|event| &event.kind), item.flag("house")) {
        (Some(kind), _) if only_described => kind.clone(),
        (None, _) if only_described && draft.incomplete => EventKind::House(false),
        (Some(EventKind::Member(group)), _) => {
            let error = Diagnostic::error(format!(
                "`{name}` has its probability from the common-cause group `{group}`"
            ));
            reader.report(error.at(&item.key_place).hint("give it only a label here"));
            EventKind::Member(group.clone())
        }
        (_, Some(state)) => {
            if item.entries().any(|(key, _)| key != "house" && !describes(key)) {
                reader.report(Diagnostic::error("a house event has no probability").at(&item.key_place));
            }
            EventKind::House(state)
        }
        (_, None) => EventKind::Basic(Box::new(reader.quantity_with(item, "probability"))),
    };
    let undeveloped =
        item.flag("undeveloped").unwrap_or(earlier.as_ref().is_some_and(|event| event.undeveloped));
    let label = item.text("label").or(earlier.and_then(|event| event.label));
    draft.add_event(name, Event { label, kind, undeveloped, place: item.key_place.clone() });
}

fn read_fault_tree(reader: &mut Reader, id: &str, item: &Item, draft: &mut Draft) {
    item.map("gates", |_, gate| gate.clone()).iter().for_each(|(name, gate)| {
        let gate = read_gate(reader, id, name, gate, draft);
        draft.add_gate(gate);
    });
    let imported = draft.trees.remove(id);
    let top = match item.get("top") {
        Some(top) => top.as_str().and_then(|name| {
            let gate = [Some(id.to_owned()), None]
                .into_iter()
                .find_map(|tree| draft.named_gates.get(&(tree, name.to_owned())));
            if gate.is_none() && !draft.incomplete {
                let known =
                    item.get("gates").into_iter().flat_map(Item::entries).map(|(name, _)| name.as_str());
                let hint = if draft.events.contains_key(name) {
                    format!("put it under a gate: {{ or = [\"{name}\"] }}")
                } else {
                    did_you_mean(name, known)
                };
                reader.report(
                    Diagnostic::error(format!("the top `{name}` is not a gate of this tree"))
                        .at(&top.place)
                        .hint(hint),
                );
            }
            gate.copied()
        }),
        None => {
            if imported.is_none() && !draft.incomplete && !item.is_invalid() {
                let error = Diagnostic::error(format!("`top` is missing from the fault tree `{id}`"));
                reader.report(error.at(&item.key_place).hint("name the gate whose probability is wanted"));
            }
            imported.as_ref().and_then(|tree| tree.top)
        }
    };
    draft.incomplete |= top.is_none();
    let tree = FaultTree {
        title: item.title(imported.as_ref().map_or(id, |tree| &tree.title)),
        description: item.text("description"),
        top,
        individual_risk: item.flag("individual_risk").unwrap_or(false),
        place: item.key_place.clone(),
    };
    draft.trees.insert(id.to_owned(), tree);
}

fn read_gate(reader: &mut Reader, tree: &str, name: &str, item: &Item, draft: &mut Draft) -> DraftGate {
    if item.get("at_least").is_some() != item.get("of").is_some() {
        let error = Diagnostic::error("`at_least` and `of` go together").at(&item.key_place);
        reader.report(error.hint("write { at_least = 2, of = [\"a\", \"b\", \"c\"] }"));
    }
    let (connective, inputs) = match reader.one_of(item, &["and", "or", "xor", "not", "at_least"]) {
        Some(("and", inputs)) => (Connective::And, inputs.as_list()),
        Some(("or", inputs)) => (Connective::Or, inputs.as_list()),
        Some(("xor", inputs)) => (Connective::Xor, inputs.as_list()),
        Some(("not", input)) => (Connective::Not, std::slice::from_ref(input)),
        Some((_, k)) if !item.list("of").is_empty() => {
            (Connective::AtLeast(k.as_number().unwrap_or(1.0) as usize), item.list("of"))
        }
        _ => (Connective::Or, &[][..]),
    };
    let named = |input: &Item| Some(DraftInput::Named(input.as_str()?.to_owned(), input.place.clone(), None));
    let inputs: Vec<_> = inputs.iter().filter_map(named).collect();
    if inputs.is_empty() {
        // Its error has been reported. The tree must not be solved without it.
        draft.faulty = true;
    }
    DraftGate {
        name: GateName { name: name.to_owned(), label: item.text("label"), place: item.key_place.clone() },
        tree: Some(tree.to_owned()),
        connective,
        inputs,
    }
}
