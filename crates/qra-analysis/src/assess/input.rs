//! The inputs, with the values that they took.

use std::collections::BTreeMap;

use qra_expr::{Expr, ExprKind, Op};
use qra_graph::Evaluation;
use qra_model::{Branches, Formula, Quantity};
use qra_results::{Case, Input, Outcome, Question, Tree, record};
use rustc_hash::FxHashSet;

use super::function;

pub(super) fn key(quantity: &Option<Quantity>) -> Option<String> {
    quantity.as_ref().map(|quantity| quantity.key.clone())
}

/// None for a plain number, or the mean of a distribution.
pub(super) fn expression(quantity: &Quantity) -> Option<String> {
    let is_worked = quantity.formula.as_number().is_none() && !quantity.is_mean;
    is_worked.then(|| quantity.formula.text().trim().to_owned())
}

pub(super) fn inputs(eval: &Evaluation) -> BTreeMap<String, Input> {
    let (model, project) = (eval.model, eval.model.project);
    let costs = model.options.iter().flat_map(|option| option.cost_nodes());
    let outputs = model.variants().flat_map(|variant| Evaluation { variant, ..*eval }.outputs());
    let slot = |node| if let Op::Slot(slot, _) = model.graph.op(node) { Some(*slot) } else { None };
    let used: FxHashSet<_> = eval.used(outputs.chain(costs)).into_iter().filter_map(slot).collect();
    // A slope that stands at every median load may still fail between them.
    let follows_load = |part: &Expr| matches!(&part.kind, ExprKind::Text(id) if project.stability.get(id).is_some_and(|it| it.per_load.is_some()));
    let describe = |quantity: &Quantity| {
        let input = model.inputs.get(quantity.key.as_str());
        let input = record!(Input {
            value: eval.value_of(quantity).filter(|_| !quantity.formula.has_part(&follows_load)),
            distribution: input
                .and_then(|input| input.draw.as_ref())
                .filter(|_| quantity.distribution.is_some())
                .and_then(|draw| draw.law.spread(&eval.values.of(&draw.parameters)).map(function::spread)),
            expression: expression(quantity),
            label: quantity.label.clone(),
            unit: quantity.unit.clone(),
            source: quantity.source.clone(),
            used: input.is_some_and(|input| input.is_bypassed || used.contains(&input.slot)),
        });
        (quantity.key.clone(), input)
    };
    let compiled = model.inputs.values().map(|input| input.quantity);
    let groups = project.families.keys().filter_map(|id| project.members(id).next());
    let groups = groups.flat_map(|(_, group)| group.quantities().chain(&group.value));
    let trees = eval.variant.hazards.iter().flat_map(|hazard| hazard.tree.quantities());
    let changes = project.options.values().flat_map(|option| option.parameters.values());
    let all: BTreeMap<&str, &Quantity> =
        compiled.chain(changes).chain(groups).chain(trees).map(|it| (&*it.key, it)).collect();
    all.into_values().map(describe).collect()
}

pub(super) fn trees(eval: &Evaluation) -> BTreeMap<String, Tree> {
    let text = |formula: &Option<Formula>| formula.as_ref().map(|formula| formula.text().trim().to_owned());
    let question = |question: &qra_model::Question| {
        record!(Question {
            id: question.id.clone(),
            title: question.title.clone(),
            when: text(&question.when),
            cases: (question.cases.iter())
                .map(|case| record!(Case {
                    when: text(&case.when),
                    branches: case
                        .branches
                        .named()
                        .iter()
                        .map(|(answer, p)| (answer.clone(), p.key.clone()))
                        .collect(),
                    source: case.source.clone(),
                    form: match case.branches {
                        Branches::Dirichlet(_) => "dirichlet",
                        Branches::Modes(_) => "modes",
                        Branches::Loads(_) => "loads",
                        Branches::Listed(_) | Branches::Invalid => "branches",
                    },
                    fault_tree: eval.model.linked_tree(case.branches.named()).map(str::to_owned),
                }))
                .collect(),
        })
    };
    let keys =
        |all: &BTreeMap<String, Quantity>| all.iter().map(|(id, it)| (id.clone(), it.key.clone())).collect();
    let outcome = |outcome: &qra_model::Outcome| {
        record!(Outcome {
            title: outcome.title.clone(),
            when: text(&outcome.when),
            lethality: keys(&outcome.lethality),
            hit: keys(&outcome.hit),
            damage: keys(&outcome.damage),
            source: outcome.source.clone(),
            collapse: keys(&outcome.collapse),
            fatalities: key(&outcome.fatalities),
            fatalities_without_failure: key(&outcome.fatalities_without_failure),
            economic_loss: key(&outcome.economic_loss),
        })
    };
    let describe = |tree: &qra_model::Tree| {
        record!(Tree {
            title: tree.title.clone(),
            loads: tree.loads().map(|loads| (loads.curve.clone(), loads.lowest())),
            at_median: tree.loads().is_some_and(|loads| loads.at_median),
            failure: text(&tree.failure),
            fatalities_without_failure: key(&tree.fatalities_without_failure),
            questions: tree.questions.iter().map(question).collect(),
            outcomes: tree.outcomes.iter().map(outcome).collect(),
        })
    };
    eval.variant
        .hazards
        .iter()
        .filter_map(|hazard| Some((hazard.hazard.tree.clone()?, describe(hazard.tree))))
        .collect()
}
