//! Modes that occur together, independently under the load. Their loss is made from those of each alone.

use std::sync::Arc;

use qra_bind::{Context, PathView};
use qra_event_tree::Branch;
use qra_expr::{Binary, Node, Unary};
use qra_graph::Step;
use qra_model::{JointLoss, NO_FAILURE, Quantity, Tree, combinations, modes_in};

use crate::compiler::{Answers, Compiler};

type Path = Vec<Branch<Step, Node>>;

/// If several modes occur on a path: their rule, and the same path with each of them alone.
pub(crate) fn with_each_alone(tree: &Tree, steps: &[Branch<Step, Node>]) -> Option<(JointLoss, Vec<Path>)> {
    let (rule, level) = (tree.questions.last()?.joint?, tree.questions.len() - 1);
    let alone = |mode: &str| {
        let mut steps = steps[..=level].to_vec();
        steps[level].answer.answer = Some(mode.into());
        steps
    };
    let paths = Vec::from_iter(modes_in(steps.get(level)?.answer.answer.as_deref()?).map(alone));
    (paths.len() > 1).then_some((rule, paths))
}

/// A context at the end of another path of its tree.
pub(crate) fn on_path<'p, 'c>(context: Context<'p, 'c>, steps: &'c [Branch<Step, Node>]) -> Context<'p, 'c> {
    Context { path: context.path.map(|it| PathView { steps: Some(steps), ..it }), ..context }
}

impl<'p> Compiler<'p> {
    pub(super) fn joint_branches(&mut self, modes: &[(String, Quantity)], alone: &[Node]) -> Answers {
        let none = (NO_FAILURE.to_owned(), vec![false; modes.len()]);
        let branch = |(answer, is_in): (String, Vec<bool>)| {
            let chance = alone.iter().zip(is_in).fold(self.always, |all, (&chance, is_in)| {
                let own = if is_in { chance } else { self.graph.unary(Unary::Rest, chance) };
                self.graph.binary(Binary::Multiply, all, own)
            });
            (Arc::from(answer), chance)
        };
        combinations(modes).into_iter().chain([none]).map(branch).collect()
    }

    /// One loss from that of each mode.
    pub(super) fn joint_loss(&mut self, rule: JointLoss, losses: &[Node]) -> Node {
        let op = match rule {
            JointLoss::Maximum => Binary::Max,
            JointLoss::Minimum => Binary::Min,
            _ => Binary::Add,
        };
        let all = losses[1..].iter().fold(losses[0], |all, &it| self.graph.binary(op, all, it));
        let count = self.graph.constant(losses.len() as f64);
        if rule == JointLoss::Average { self.graph.binary(Binary::Divide, all, count) } else { all }
    }
}
