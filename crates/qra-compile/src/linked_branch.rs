//! Branches that are fault trees.

use qra_bind::Context;
use qra_event_tree::Branch;
use qra_expr::{Binary, Node, Op, Unary};
use qra_graph::{Literal, Rule, Step};
use qra_model::{Correction, Diagnostic, Place, Quantity};

use crate::compiler::{Answers, Compiler};

impl<'p> Compiler<'p> {
    /// `"rest"` follows from the other branches, so nothing is drawn for it.
    pub(crate) fn warn_of_idle_distribution(&mut self, branches: &qra_model::Branches) {
        let qra_model::Branches::Listed(listed) = branches else { return };
        if let Some((answer, rest)) =
            listed.iter().find(|(_, it)| it.distribution.is_some() && it.formula.is_rest())
        {
            let warning = Diagnostic::warning(format!(
                "the distribution on the branch '{answer}' is not used, so its uncertainty is left out"
            ));
            self.diagnostics.push(warning.at(rest.place()).hint("give it to the other branches"));
        }
    }

    /// Each branch is conditional on the fault trees before it, so a path's product is their exact joint
    /// probability.
    pub(super) fn linked_branches(
        &mut self,
        tree: &'p str,
        listed: &'p [(String, Quantity)],
        context: Context<'p, '_>,
    ) -> Answers {
        let earlier = self.literals_before(context);
        let [occurs, mut rest] = [true, false]
            .map(|occurs| self.conditional_probability(Literal { tree, occurs }, &earlier, context.scope));
        let Some((answer, quantity)) = listed.iter().find(|(_, it)| !it.formula.is_rest()) else {
            return Vec::new();
        };
        let mut sampled = occurs;
        if quantity.distribution.is_some() && self.project.has(Correction::SampledTreeBranches) {
            // Its distribution is that of the tree by itself, so a draw scales what the earlier trees make of it.
            let (stated, drawn) = self.stated_and_drawn(quantity, context);
            let graph = &mut self.binder.model.graph;
            let (scale, zero) = (graph.binary(Binary::Divide, drawn, stated), graph.constant(0.0));
            let (is_possible, scaled) =
                (graph.binary(Binary::Greater, stated, zero), graph.binary(Binary::Multiply, occurs, scale));
            sampled = graph.select(is_possible, scaled, drawn);
            rest = graph.unary(Unary::Rest, sampled);
        }
        let subject = || {
            format!(
                "the probability of '{answer}'{}",
                if earlier.is_empty() { "" } else { ", given the earlier fault trees," }
            )
        };
        let own = self.input(quantity, sampled, Rule::Probability, &subject, context);
        listed
            .iter()
            .map(|(answer, it)| (answer.as_str().into(), if it.formula.is_rest() { rest } else { own }))
            .collect()
    }

    fn literals_before(&self, context: Context<'p, '_>) -> Vec<Literal<'p>> {
        let Some((path, steps)) = context.path.and_then(|path| Some((path, path.steps?))) else {
            return Vec::new();
        };
        path.tree
            .questions
            .iter()
            .zip(steps)
            .filter_map(|(question, step)| self.literal(question, step))
            .collect()
    }

    fn literal(&self, question: &qra_model::Question, step: &Branch<Step, Node>) -> Option<Literal<'p>> {
        let answer = step.answer.answer.as_deref()?;
        let qra_model::Branches::Listed(listed) = &question.cases[step.answer.choice].branches else {
            return None;
        };
        Some(Literal {
            tree: self.linked_tree(listed)?,
            occurs: listed.iter().any(|(name, p)| name == answer && !p.formula.is_rest()),
        })
    }

    /// Warns where a scenario multiplies the probabilities of trees that share an event, which is not exact.
    pub(super) fn warn_of_dependent_trees(
        &mut self,
        tree: &'p qra_model::Tree,
        steps: &[Branch<Step, Node>],
        others: &[Node],
        place: &Place,
    ) {
        if self.tree_functions.is_empty() {
            return;
        }
        // The linked branches of a path are exact among themselves, so together they are one factor.
        let (mut linked, mut factors) = (Vec::new(), Vec::new());
        for (question, step) in tree.questions.iter().zip(steps) {
            match self.literal(question, step) {
                Some(literal) => linked.push(literal.tree),
                None => factors.push(self.trees_behind(step.probability)),
            }
        }
        factors.extend(others.iter().map(|&node| self.trees_behind(node)));
        factors.push(linked);
        factors.retain(|trees| !trees.is_empty());
        if !self.compared_trees.insert(factors.clone()) {
            return;
        }
        for (index, first) in factors.iter().enumerate() {
            for (&a, &b) in first.iter().flat_map(|a| factors[..index].iter().flatten().map(move |b| (a, b)))
            {
                if let Some(event) = self.shared_event(a, b) {
                    let warning = Diagnostic::warning(format!(
                        "a scenario multiplies the probabilities of the fault trees `{}` and `{}` as if \
                         they were independent, but they share the event `{event}`",
                        a.min(b),
                        a.max(b),
                    ));
                    let hint = "give each a question of its own with branches = { yes = \
                                \"top_probability('id')\", no = \"rest\" }, which is exact";
                    self.diagnostics.push(warning.at(place).hint(hint));
                }
            }
        }
    }

    fn trees_behind(&mut self, node: Node) -> Vec<&'p str> {
        let Self { binder: qra_bind::Binder { model, tree_functions, .. }, trees_behind, .. } = self;
        let find = || {
            let calls =
                model.graph.upstream([node]).into_iter().filter_map(|node| match model.graph.op(node) {
                    Op::Call(function, _) => tree_functions.get(function),
                    _ => None,
                });
            calls.flatten().copied().collect()
        };
        trees_behind.entry(node).or_insert_with(find).clone()
    }
}
