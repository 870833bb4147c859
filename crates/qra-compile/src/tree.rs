//! A list of questions to the paths through it.

use std::sync::Arc;

use qra_bind::{CheckKey, Context, PathView, Scope};
use qra_event_tree::{Branch, EventTree};
use qra_expr::{Binary, Node, Unary};
use qra_graph::{Assumption, Check, Guard, Rule, Step};
use qra_model::{Branches, Diagnostic, Formula, Place, Question, Tree};

use crate::compiler::{Compiler, MAX_SCENARIOS};
use crate::joint::{on_path, with_each_alone};

type Level = Vec<Branch<Step, Node>>;

impl<'p> Compiler<'p> {
    pub(super) fn grow(&mut self, tree: &'p Tree, scope: Scope<'p>) -> Option<EventTree<Step, Node>> {
        self.lower_load = None;
        let root = Guard { holds: self.always, assumed: Arc::new([]) };
        let grown = EventTree::grow(
            tree.questions.len() + 1,
            self.scenarios_left,
            |level, steps: &[Branch<Step, Node>]| {
                let guard = steps.last().map_or(&root, |last| &last.answer.guard).clone();
                let path = PathView { tree, known: level, steps: Some(steps), any_tree: false };
                let context = Context { path: Some(path), guard: guard.holds, ..self.context(scope) };
                match tree.questions.get(level) {
                    Some(question) => self.ask(question, guard, context),
                    None => match with_each_alone(tree, steps) {
                        // It is listed under the outcome of its first mode.
                        Some((_, alone)) => {
                            let first =
                                self.end(tree, guard.clone(), on_path(context, &alone[0])).into_iter().next();
                            Vec::from_iter(
                                first.map(|it| self.step(None, it.answer.choice, &guard, self.always)),
                            )
                        }
                        None => self.end(tree, guard, context),
                    },
                }
            },
        );
        if grown.is_err() {
            let error = Diagnostic::error(format!(
                "with this tree the project has more than {MAX_SCENARIOS} scenarios"
            ));
            self.diagnostics.push(
                error
                    .at(&tree.place)
                    .hint("use `when` to ask each question only on the paths where it matters"),
            );
        }
        self.scenarios_left -= grown.as_ref().map_or(0, EventTree::scenarios);
        grown.ok()
    }

    fn ask(&mut self, question: &'p Question, guard: Guard, context: Context<'p, '_>) -> Level {
        let (asked, skipped) = self.split(question.when.as_ref(), guard, context);
        let mut level = Vec::new();
        if let Some(asked) = asked {
            let (matches, unmatched) =
                self.first_match(question.cases.iter().map(|case| &case.when), asked, context);
            for (choice, guard) in matches {
                let context = Context { guard: guard.holds, ..context };
                let case = &question.cases[choice];
                self.warn_of_idle_distribution(&case.branches);
                let (branches, alone) = match &case.branches {
                    Branches::Listed(listed) => match self.linked_tree(listed) {
                        Some(tree) => (self.linked_branches(tree, listed, context), None),
                        None => (self.listed_branches(question, listed, &case.place, context), None),
                    },
                    Branches::Dirichlet(weights) => (self.dirichlet_branches(weights, context), None),
                    Branches::Loads(loads) => (self.load_branches(loads, &case.place, context), None),
                    Branches::Modes(modes) => {
                        let (branches, alone) = self.mode_branches(question, modes, &case.place, context);
                        (branches, Some(alone))
                    }
                    Branches::Invalid => (Vec::new(), None),
                };
                for (answer, probability) in branches {
                    let mut step = self.step(Some(answer), choice, &guard, probability);
                    step.answer.alone.clone_from(&alone);
                    level.push(step);
                }
            }
            self.forbid(
                unmatched,
                &format!("no case of `{}`", question.id),
                "a case",
                &question.place,
                context,
            );
        }
        level.extend(skipped.map(|guard| self.step(None, 0, &guard, self.always)));
        level
    }

    pub(super) fn end(&mut self, tree: &'p Tree, guard: Guard, context: Context<'p, '_>) -> Level {
        let (matches, unmatched) =
            self.first_match(tree.outcomes.iter().map(|outcome| &outcome.when), guard, context);
        let place = tree.outcomes.last().map_or(&tree.place, |outcome| &outcome.place);
        self.forbid(
            unmatched,
            "no outcome",
            "an outcome, with `lethality = {}` if nobody is harmed,",
            place,
            context,
        );
        matches.into_iter().map(|(choice, guard)| self.step(None, choice, &guard, self.always)).collect()
    }

    fn step(
        &mut self,
        answer: Option<Arc<str>>,
        choice: usize,
        guard: &Guard,
        probability: Node,
    ) -> Branch<Step, Node> {
        Branch::new(
            Step { answer, choice, guard: guard.clone(), alone: None },
            self.guarded(probability, guard.holds),
        )
    }

    /// The value where the guard holds, and 0 elsewhere.
    pub(super) fn guarded(&mut self, value: Node, guard: Node) -> Node {
        let zero = self.graph.constant(0.0);
        self.graph.select(guard, value, zero)
    }

    /// The guards under which a condition is true and false. A side that cannot happen is none.
    fn split(
        &mut self,
        when: Option<&Formula>,
        guard: Guard,
        context: Context<'p, '_>,
    ) -> (Option<Guard>, Option<Guard>) {
        let Some(when) = when else { return (Some(guard), None) };
        let condition = self.path_condition(when, context);
        let assumed = guard.assumed.iter().find(|it| it.condition == condition).map(|it| it.truth);
        match self.graph.as_constant(condition).map(|value| value == 1.0).or(assumed) {
            Some(true) => (Some(guard), None),
            Some(false) => (None, Some(guard)),
            None if condition == self.graph.invalid() => (None, None),
            None => {
                self.check(
                    condition,
                    Rule::Finite,
                    when.place(),
                    &|| "this condition".into(),
                    Context { guard: guard.holds, ..context },
                );
                let negated = self.graph.unary(Unary::Not, condition);
                let mut side = |node, truth| Guard {
                    holds: self.graph.binary(Binary::And, guard.holds, node),
                    assumed: guard.assumed.iter().copied().chain([Assumption { condition, truth }]).collect(),
                };
                (Some(side(condition, true)), Some(side(negated, false)))
            }
        }
    }

    /// The guard under which each condition is the first to hold, and that under which none does.
    fn first_match<'f>(
        &mut self,
        conditions: impl Iterator<Item = &'f Option<Formula>>,
        guard: Guard,
        context: Context<'p, '_>,
    ) -> (Vec<(usize, Guard)>, Option<Guard>) {
        let mut matches = Vec::new();
        let mut remaining = Some(guard);
        for (index, when) in conditions.enumerate() {
            let Some(guard) = remaining.take() else { break };
            let (matched, rest) = self.split(when.as_ref(), guard, context);
            matches.extend(matched.map(|guard| (index, guard)));
            remaining = rest;
        }
        (matches, remaining)
    }

    fn forbid(
        &mut self,
        unmatched: Option<Guard>,
        what: &str,
        remedy: &str,
        place: &Place,
        context: Context<'p, '_>,
    ) {
        let Some(guard) = unmatched else { return };
        // The first unmatched path at a place speaks for the others under the same guard.
        let node = self.graph.constant(place.position().1 as f64);
        if self.checked.insert(CheckKey { node, guard: guard.holds, rule: Rule::Never }) {
            let path = context.path.and_then(|path| path.describe());
            let path = path.map_or_else(|| "with these parameters".into(), |path| format!("the path {path}"));
            let (subject, hint) =
                (format!("{what} matches {path}"), format!("add {remedy} for each such path"));
            self.checks.push(Check {
                node,
                guard: guard.holds,
                rule: Rule::Never,
                in_option: context.scope.option.is_some(),
                range: context.range().map(|range| range.index),
                subject,
                place: place.clone(),
                occasion: Default::default(),
                remedy: Some(hint),
            });
        }
    }
}
