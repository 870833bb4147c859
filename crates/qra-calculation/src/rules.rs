//! The program's checks on values, for a spreadsheet to repeat once an input is changed.

use qra_expr::{Node, Op, Slot};
use qra_graph::{Check, Model, Rule};
use qra_model::Inventory;
use qra_results::{CalculatedRule, record};
use qra_stats::as_given;
use rustc_hash::FxHashSet;

use crate::writer::Writer;

/// The checks that rest on no other inputs than `roots` do. A value that is no number fails of itself.
pub(crate) fn checks_on<'m>(model: &'m Model, roots: impl Iterator<Item = Node>) -> Vec<&'m Check> {
    let graph = &model.graph;
    let slot = |node: Node| if let Op::Slot(slot, _) = graph.op(node) { Some(*slot) } else { None };
    let read: FxHashSet<Slot> = graph.upstream(roots).into_iter().filter_map(slot).collect();
    let inputs = model.inputs.values().map(|it| it.slot).chain(model.cells.keys().copied());
    let reads_others = graph.downstream(&inputs.filter(|it| !read.contains(it)).collect::<Vec<_>>());
    let is_wanted = |it: &&Check| {
        it.rule != Rule::Finite
            && graph.as_constant(it.guard) != Some(0.0)
            && ![it.node, it.guard].into_iter().any(&reads_others)
    };
    model.checks.iter().filter(is_wanted).collect()
}

/// Those checks, once their nodes are written, and the totals of the tables' columns.
pub(crate) fn rules(model: &Model, checks: &[&Check], writer: &mut Writer) -> Vec<CalculatedRule> {
    let mut rules = Vec::new();
    for check in checks {
        let (least, most) = check.rule.bounds();
        let says = match check.rule {
            Rule::Never => format!("never: {}", check.subject),
            rule => format!("{} {}", check.subject, rule.requirement()),
        };
        let state = check.occasion.state.as_ref().map(|it| format!(" {it}")).unwrap_or_default();
        let is_guarded = model.graph.as_constant(check.guard).is_none();
        rules.push(record!(CalculatedRule {
            says: says + &state,
            step: writer.step(check.node, String::new),
            applies: is_guarded.then(|| writer.step(check.guard, String::new)),
            range: least..=most,
        }));
    }
    for (name, column) in &model.totals {
        let margin = Inventory::TOTAL_TOLERANCE * column.total.abs();
        rules.extend(writer.sum(column, format!("Sum of {name}")).map(|step| {
            record!(CalculatedRule {
                says: format!("{name} must add up to {}", as_given(column.total)),
                step,
                applies: None,
                range: column.total - margin..=column.total + margin,
            })
        }));
    }
    rules
}
