//! What an expression can know of the path on which it is used.

use qra_expr::{ExprKind, Node, Unary};
use qra_model::{Diagnostic, Formula, Question, did_you_mean};

use crate::binder::Binder;
use crate::context::Context;
use crate::expression::{Term, Want};

impl<'p> Binder<'p> {
    /// A condition on a path, with a warning if a question that is not asked decides it.
    pub fn path_condition(&mut self, when: &Formula, context: Context<'p, '_>) -> Node {
        self.unasked.met = None;
        let node = self.formula(when, Want::Condition, context);
        // Where no later outcome does harm, those paths have nothing else to match.
        let harmless_end = context
            .path
            .into_iter()
            .flat_map(|path| path.tree.outcomes.iter().rev().take_while(|it| it.is_harmless()));
        let is_meant =
            harmless_end.filter_map(|outcome| outcome.when.as_ref()).any(|own| std::ptr::eq(own, when));
        if let Some((place, id)) = self.unasked.met.take().filter(|_| !is_meant) {
            self.unasked.is_false = true;
            if self.formula(when, Want::Condition, context) != node {
                let warning = Diagnostic::warning(format!(
                    "`{}` also holds on the paths where `{id}` is not asked",
                    place.text().trim()
                ));
                let hint = format!(
                    "name the answers that are meant with `==`; or, if those paths are meant too, write \
                     `not ({id} == '…')`"
                );
                self.diagnostics.push(warning.at(&place).hint(hint));
            }
            self.unasked.is_false = false;
        }
        node
    }

    fn is_question(&self, id: &str) -> bool {
        self.project.trees.values().flat_map(|tree| &tree.questions).any(|question| question.id == id)
    }

    /// The `!=` of a test of an answer.
    pub(crate) fn other_answer(&mut self, same: Node, term: Term, context: Context<'p, '_>) -> Node {
        let ExprKind::Chain(first, rest) = &term.expr.kind else { return self.graph.invalid() };
        let id = [&**first, &rest[0].1].into_iter().find_map(|side| match &side.kind {
            ExprKind::Name(id) => Some(id),
            _ => None,
        });
        let is_unasked = |id: &&String| {
            let Some((path, steps)) = context.path.and_then(|path| Some((path, path.steps?))) else {
                return false;
            };
            !path
                .tree
                .questions
                .iter()
                .zip(steps)
                .any(|(it, step)| it.id == **id && step.answer.answer.is_some())
        };
        match id.filter(|id| self.is_question(id)).filter(is_unasked) {
            Some(_) if self.unasked.is_false => return same,
            Some(id) => self.unasked.met = Some((term.place(), id.clone())),
            None => {}
        }
        self.graph.unary(Unary::Not, same)
    }

    /// Whether a question has an answer, if the two sides of a comparison are a name and a text.
    pub(crate) fn answer_test(&mut self, left: Term, right: Term, context: Context<'p, '_>) -> Option<Node> {
        let ((id, name), (answer, text)) = match (&left.expr.kind, &right.expr.kind) {
            (ExprKind::Name(id), ExprKind::Text(answer)) => ((id, left), (answer, right)),
            (ExprKind::Text(answer), ExprKind::Name(id)) => ((id, right), (answer, left)),
            _ => return None,
        };
        if !self.is_question(id)
            && let Some(same) = self.text_test(id, answer, text, context.scope)
        {
            return Some(same);
        }
        let Some(path) = context.path else {
            let error = name.error(format!("the answer to `{id}` is not known here"));
            return Some(self.fail(error.hint("answers can be used in trees, groups and breakdowns")));
        };
        let project = self.project;
        let questions = || {
            let others = project.trees.values().filter(|_| path.any_tree).flat_map(|tree| &tree.questions);
            path.tree.questions.iter().chain(others)
        };
        let same_id = || questions().filter(|question| question.id == *id);
        let accepts = |question: &Question| question.answers.is_empty() || question.answers.contains(answer);
        let position = path.tree.questions.iter().position(|question| question.id == *id);

        let error = if same_id().next().is_none() {
            let hint = did_you_mean(id, questions().map(|question| question.id.as_str()));
            let within = if self.is_question(id) {
                format!(" in the tree \"{}\"", path.tree.title)
            } else {
                String::new()
            };
            name.error(format!("unknown question `{id}`{within}")).hint(hint)
        } else if position.is_some_and(|position| position >= path.known) {
            name.error(format!("`{id}` has not been asked yet"))
                .hint("a question can depend only on earlier ones")
        } else if !same_id().any(accepts) {
            let known = same_id().flat_map(|question| &question.answers).map(String::as_str);
            text.error(format!("`{id}` has no branch '{answer}'")).hint(did_you_mean(answer, known))
        } else if !path.any_tree
            && same_id().any(|it| it.joint.is_some())
            && qra_model::modes_in(answer).count() > 1
        {
            text.error(format!(
                "the loss from '{answer}' is made by `joint_loss`, so it cannot be named here"
            ))
            .hint("to give it a loss of its own, ask a question of its own for each mode")
        } else if let Some(steps) = path.steps {
            let given = position.and_then(|position| steps[position].answer.answer.as_deref());
            return Some(self.graph.constant(f64::from(given == Some(answer))));
        } else {
            return Some(self.graph.invalid());
        };
        Some(self.fail(error))
    }
}
