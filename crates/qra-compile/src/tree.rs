//! A list of questions to the paths through it.

use std::sync::Arc;

use qra_bind::{CheckKey, Context, PathView, Scope, Want, describe_path};
use qra_event_tree::{Branch, EventTree};
use qra_expr::{Binary, Node, Unary};
use qra_functions::law::Law;
use qra_graph::{Assumption, Check, Guard, Rule, Step};
use qra_model::{Branches, Diagnostic, Formula, Place, Quantity, Question, Tree};

use crate::compiler::{Answers, Compiler, MAX_SCENARIOS};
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
            let path =
                context.path.and_then(|path| Some(describe_path(path.tree, path.steps?))).unwrap_or_default();
            let path =
                if path.is_empty() { "with these parameters".into() } else { format!("the path {path}") };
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
                hint: Some(hint),
            });
        }
    }

    /// Gamma variables over their sum have a Dirichlet distribution, and the weights over theirs are its
    /// mean.
    fn dirichlet_branches(&mut self, weights: &'p [(String, Quantity)], context: Context<'p, '_>) -> Answers {
        let gamma = |(answer, quantity): &'p (String, Quantity)| {
            if quantity.distribution.is_some() {
                return self.fail(
                    Diagnostic::error("a Dirichlet weight cannot have a distribution of its own")
                        .at(quantity.place()),
                );
            }
            let weight =
                self.quantity(quantity, Rule::Positive, &|| format!("the weight of '{answer}'"), context);
            let shape_and_scale = vec![weight, self.always];
            self.drawn(quantity, Law::GAMMA, shape_and_scale, weight, context)
        };
        let gammas: Vec<Node> = weights.iter().map(gamma).collect();
        let total = self.graph.sum(gammas.iter().copied());
        self.check(total, Rule::Positive, weights[0].1.place(), &|| "the sum of the weights".into(), context);
        weights
            .iter()
            .zip(gammas)
            .map(|((answer, _), gamma)| {
                (answer.as_str().into(), self.graph.binary(Binary::Divide, gamma, total))
            })
            .collect()
    }

    fn listed_branches(
        &mut self,
        question: &Question,
        listed: &'p [(String, Quantity)],
        place: &Place,
        context: Context<'p, '_>,
    ) -> Answers {
        let subject = |answer: &str| format!("the probability of `{} == '{answer}'`", question.id);
        let given: Vec<Option<Node>> = (listed.iter())
            .map(|(answer, quantity)| {
                (!quantity.formula.is_rest())
                    .then(|| self.quantity(quantity, Rule::Probability, &|| subject(answer), context))
            })
            .collect();
        let sum = self.graph.sum(given.iter().flatten().copied());
        let rest = self.graph.unary(Unary::Rest, sum);
        match given.iter().flatten().count() {
            all if all == given.len() => {
                self.check(
                    sum,
                    Rule::SumsToOne,
                    place,
                    &|| format!("the branches of `{}`", question.id),
                    context,
                );
            }
            // One branch is checked by itself, and then the rest cannot be at fault.
            0 | 1 => {}
            _ => {
                let subject = || format!("what the other branches of `{}` leave for \"rest\"", question.id);
                self.check(rest, Rule::NonNegative, place, &subject, context);
            }
        }
        listed
            .iter()
            .zip(given)
            .map(|((answer, _), node)| (answer.as_str().into(), node.unwrap_or(rest)))
            .collect()
    }

    /// Finds the unknown names and wrong types in expressions that no path happens to reach.
    pub(super) fn check_unreached_expressions(&mut self) {
        let project = self.project;
        for (id, tree) in &project.trees {
            let user = project.hazards.iter().find(|(_, hazard)| hazard.tree.as_ref() == Some(id));
            let plain =
                self.context(user.map(|(id, it)| Scope::default().with_hazard(id, it)).unwrap_or_default());
            let context = |known, any_tree| Context {
                path: Some(PathView { tree, known, steps: None, any_tree }),
                ..plain
            };
            let end = tree.questions.len();
            let mut conditions = vec![(end, &tree.failure)];
            let mut numbers = Vec::from_iter(tree.fatalities_without_failure.iter().map(|it| (end, it)));
            for (level, question) in tree.questions.iter().enumerate() {
                conditions.push((level, &question.when));
                for case in &question.cases {
                    conditions.push((level, &case.when));
                    numbers.extend(case.branches.quantities().map(|quantity| (level, quantity)));
                }
            }
            for outcome in &tree.outcomes {
                conditions.push((end, &outcome.when));
                let single =
                    [&outcome.fatalities, &outcome.fatalities_without_failure, &outcome.economic_loss];
                numbers.extend(single.into_iter().flatten().map(|quantity| (end, quantity)));
                let by_group = [&outcome.lethality, &outcome.collapse, &outcome.hit, &outcome.damage];
                for (family, quantity) in by_group.into_iter().flatten() {
                    let Some((id, group)) = project.members(family).next() else { continue };
                    for formula in
                        [quantity].into_iter().chain(group.quantities()).flat_map(Quantity::formulas)
                    {
                        let context = self.of_group(id, group, context(end, false));
                        self.formula(formula, Want::Number, context);
                    }
                }
            }
            for (level, when) in
                conditions.into_iter().filter_map(|(level, when)| Some((level, when.as_ref()?)))
            {
                self.formula(when, Want::Condition, context(level, false));
            }
            for (level, quantity) in numbers.into_iter().filter(|(_, quantity)| !quantity.formula.is_rest()) {
                for formula in quantity.formulas() {
                    self.formula(formula, Want::Number, context(level, false));
                }
            }
            for breakdown in project.breakdowns.values() {
                self.formula(&breakdown.when, Want::Condition, context(end, true));
            }
        }
        let unnamed = project.families.keys().filter(|id| !project.names_group(id));
        for (id, group) in unnamed.filter_map(|id| project.members(id).next()) {
            let path = project.trees.values().next().map(|tree| PathView {
                tree,
                known: usize::MAX,
                steps: None,
                any_tree: true,
            });
            let context = self.of_group(id, group, Context { path, ..self.context(Scope::default()) });
            for quantity in group.quantities() {
                self.formula(&quantity.formula, Want::Number, context);
            }
        }
    }
}
