//! An outcome's deaths outside any group, and its loss in money.

use qra_bind::Context;
use qra_event_tree::Branch;
use qra_expr::{Binary, Node};
use qra_graph::{Rule, Step};
use qra_model::{Diagnostic, JointLoss, Outcome, Quantity, Tree};

use crate::compiler::Compiler;
use crate::joint::{on_path, with_each_alone};

const WITHOUT_FAILURE: &str = "the number of deaths without failure";

struct Amounts {
    /// The deaths outside any group.
    with: Node,
    /// Those of them that would occur without the failure.
    without: Node,
    money: Node,
}

impl<'p> Compiler<'p> {
    fn optional_amount(
        &mut self,
        quantity: Option<&'p Quantity>,
        what: &str,
        context: Context<'p, '_>,
    ) -> Node {
        match quantity {
            Some(it) => self.amount(it, Rule::NonNegative, &|| what.into(), context),
            None => self.graph.constant(0.0),
        }
    }

    fn amounts(&mut self, tree: &'p Tree, outcome: &'p Outcome, context: Context<'p, '_>) -> Amounts {
        let background = tree
            .fatalities_without_failure
            .as_ref()
            .filter(|_| outcome.fatalities.as_ref().is_some_and(|it| !it.is_nil()));
        let written = outcome
            .fatalities_without_failure
            .as_ref()
            .or(background)
            .filter(|_| outcome.fatalities.is_some());
        let has_groups = !outcome.collapse.is_empty()
            || outcome.lethality.keys().any(|id| self.project.members(id).any(|(_, it)| !it.people.is_nil()));
        if let Some(anyway) = tree.fatalities_without_failure.as_ref().filter(|_| has_groups) {
            let warning = Diagnostic::warning(
                "the deaths without failure are not taken from the deaths in groups, which all count as incremental",
            );
            self.diagnostics
                .push(warning.at(anyway.place()).hint("give a group the lethality that the failure adds"));
        }
        let with = self.optional_amount(outcome.fatalities.as_ref(), "the number of deaths", context);
        let without = self.optional_amount(written, WITHOUT_FAILURE, context);
        if let Some(written) = written {
            let added = self.graph.binary(Binary::Subtract, with, without);
            self.check(
                added,
                Rule::NonNegative,
                written.place(),
                &|| "the loss with failure less that without".into(),
                context,
            );
        }
        let money = self.optional_amount(outcome.economic_loss.as_ref(), "the economic loss", context);
        Amounts { with, without, money }
    }

    /// The amounts of modes that occur together, from the path of each alone.
    fn joint_amounts(
        &mut self,
        tree: &'p Tree,
        rule: JointLoss,
        paths: &[Vec<Branch<Step, Node>>],
        context: Context<'p, '_>,
    ) -> Amounts {
        let (mut with, mut without, mut money) = (Vec::new(), Vec::new(), Vec::new());
        for steps in paths {
            let (context, guard) = (on_path(context, steps), steps[steps.len() - 1].answer.guard.clone());
            let ends = self.end(tree, guard, context).into_iter().map(|it| it.answer);
            let amounts = |it: Step| {
                self.amounts(tree, &tree.outcomes[it.choice], Context { guard: it.guard.holds, ..context })
            };
            let amounts = Vec::from_iter(ends.map(amounts));
            with.push(self.graph.sum(amounts.iter().map(|it| it.with)));
            without.push(self.graph.sum(amounts.iter().map(|it| it.without)));
            money.push(self.graph.sum(amounts.iter().map(|it| it.money)));
        }
        Amounts {
            with: self.joint_loss(rule, &with),
            // What would occur anyway does so once.
            without: self.joint_loss(JointLoss::Minimum, &without),
            money: self.joint_loss(rule, &money),
        }
    }

    /// The deaths outside any group that a path's failure adds, and its loss in money.
    pub(super) fn ungrouped(
        &mut self,
        tree: &'p Tree,
        outcome: &'p Outcome,
        steps: &[Branch<Step, Node>],
        context: Context<'p, '_>,
    ) -> [Node; 2] {
        let Amounts { with, without, money } = match with_each_alone(tree, steps) {
            None => self.amounts(tree, outcome, context),
            Some((rule, paths)) => self.joint_amounts(tree, rule, &paths, context),
        };
        let is_whole = self.graph.as_constant(without) == Some(0.0);
        [if is_whole { with } else { self.graph.binary(Binary::Subtract, with, without) }, money]
    }

    /// The deaths that a path's event would cause if nothing failed.
    pub(super) fn background(&mut self, tree: &'p Tree, context: Context<'p, '_>) -> Node {
        self.optional_amount(tree.fatalities_without_failure.as_ref(), WITHOUT_FAILURE, context)
    }
}
