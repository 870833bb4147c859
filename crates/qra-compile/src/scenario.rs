//! Paths to frequencies and deaths, and those to totals.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_bind::{Context, PathView, Range, Scope, Want};
use qra_event_tree::{Branch, EventTree};
use qra_expr::{Binary, Node};
use qra_graph::{CompiledHazard, Literal, Membership, ModePath, Rule, Scenario, Step, Toll, Variant};
use qra_model::{Chart, Correction, Formula, Hazard, NO_FAILURE, Quantity, Tree};

use crate::compiler::Compiler;
use crate::exposure::Harmed;

impl<'p> Compiler<'p> {
    pub(super) fn variant(&mut self, scope: Scope<'p>) -> Variant<'p> {
        let (project, first_range) = (self.project, self.ranges.len());
        let parameters =
            project.parameters.keys().map(|name| (name.as_str(), self.parameter(name, scope))).collect();
        let hazards: Vec<_> = (project.hazards.iter())
            .filter_map(|(id, hazard)| self.hazard(id, hazard, scope.with_hazard(id, hazard)))
            .collect();

        let individuals = project.groups.iter().filter(|(_, group)| group.individual);
        let mut terms: BTreeMap<&str, Vec<Node>> =
            individuals.map(|(id, _)| (id.as_str(), Vec::new())).collect();
        for scenario in hazards.iter().flat_map(|hazard| &hazard.scenarios) {
            for exposure in &scenario.exposures {
                if let Some(terms) = terms.get_mut(exposure.group) {
                    terms.push(self.graph.binary(Binary::Multiply, scenario.frequency, exposure.risk));
                }
            }
        }
        let trees = &project.logic.trees;
        let top_probabilities: BTreeMap<&str, Node> = trees
            .keys()
            .map(|id| (id.as_str(), self.joint_probability(&[Literal::occurs(id)], scope)))
            .collect();
        terms.extend(
            top_probabilities
                .iter()
                .filter(|(id, _)| trees[**id].individual_risk)
                .map(|(&id, &node)| (id, vec![node])),
        );
        let variant = Variant {
            option: scope.option,
            ranges: first_range..self.ranges.len(),
            limits: terms.keys().filter_map(|id| project.individual_limits(id)).collect(),
            trips: self.trips(scope),
            impacts: self.impacts(&hazards),
            watched: Vec::new(),
            top_probabilities,
            events: (0..self.logic.events.len()).map(|event| self.event_probability(event, scope)).collect(),
            parameters,
            pll: self.graph.sum(hazards.iter().map(|hazard| hazard.pll)),
            failure_frequency: self.graph.sum(hazards.iter().map(|hazard| hazard.failure_frequency)),
            economic_loss: self.yearly(hazards.iter().flat_map(|hazard| &hazard.scenarios), |scenario| {
                scenario.economic_loss
            }),
            background: self.yearly(hazards.iter().flat_map(|hazard| &hazard.scenarios), |it| it.background),
            individual_risk: terms.into_iter().map(|(id, terms)| (id, self.graph.sum(terms))).collect(),
            hazards,
        };
        if let Some(first) = variant.hazards.first() {
            let context = self.context(scope);
            for total in [variant.pll, variant.failure_frequency, variant.economic_loss] {
                self.check(total, Rule::Finite, &first.hazard.place, &|| "the total risk".into(), context);
            }
        }
        variant
    }

    fn hazard(&mut self, id: &'p str, hazard: &'p Hazard, scope: Scope<'p>) -> Option<CompiledHazard<'p>> {
        let subject = || format!("the frequency of `{id}`");
        let context = self.context(scope);
        let given = hazard
            .frequency
            .as_ref()
            .map(|frequency| self.quantity(frequency, Rule::NonNegative, &subject, context));
        let tree = &self.project.trees[hazard.tree.as_ref()?];
        let frequency = match tree.loads() {
            Some(loads) => self.reaching(Range { loads, index: 0 }, &tree.questions[0].cases[0].place, scope),
            None => given.unwrap_or_else(|| self.graph.invalid()),
        };
        self.start_ranges(tree);
        let paths = self.grow(tree, scope)?;
        let probabilities = paths.fold(self.always, |&before, branch| {
            self.graph.binary(Binary::Multiply, before, branch.probability)
        });
        let mut scenarios = Vec::with_capacity(probabilities.len());
        for (index, probability) in probabilities.into_iter().enumerate() {
            scenarios.extend(self.scenario(tree, &paths.path(index), frequency, probability, scope));
        }
        let is_failure_inferred = self.infers_failure(tree);
        let is_failure_defined = tree.failure.is_some() || tree.modes().is_some() || is_failure_inferred;
        let own = hazard.parameters.keys().filter(|_| !hazard.rows.is_empty());
        let mut compiled = CompiledHazard {
            parameters: own.map(|name| (name.as_str(), self.parameter(name, scope))).collect(),
            id,
            hazard,
            tree,
            frequency,
            failure_frequency: frequency,
            pll: frequency,
            mode_paths: Vec::new(),
            first_failing: self.first_failing(tree, &paths, &scenarios, is_failure_defined),
            is_failure_inferred,
            paths,
            scenarios,
        };
        let mode_paths = self.mode_paths(&compiled);
        self.integrate_ranges(&mut compiled, mode_paths, scope);
        compiled.pll = self.yearly(&compiled.scenarios, |scenario| scenario.fatalities);
        if is_failure_defined {
            compiled.failure_frequency = self.yearly(&compiled.scenarios, |scenario| scenario.fails);
        }
        Some(compiled)
    }

    /// Each with the answer to the tree's first question.
    fn mode_paths(&mut self, hazard: &CompiledHazard) -> Vec<(Option<Arc<str>>, ModePath)> {
        let mut found = Vec::new();
        if hazard.tree.modes().is_some() {
            hazard.paths.fold((self.always, None), |(reaching, first): &(Node, Option<Arc<str>>), branch| {
                let step = &branch.answer;
                if let Some(alone) =
                    step.alone.as_ref().filter(|_| step.answer.as_deref() == Some(NO_FAILURE))
                {
                    let alone = alone.iter().map(|&alone| self.guarded(alone, step.guard.holds)).collect();
                    found.push((
                        first.clone(),
                        ModePath { choice: step.choice, reaching: *reaching, alone, bounds: None },
                    ));
                }
                (
                    self.graph.binary(Binary::Multiply, *reaching, branch.probability),
                    first.clone().or(step.answer.clone()),
                )
            });
        }
        found
    }

    /// The probability of failure given the first load range. Where failure is not defined, it is that of a
    /// death.
    fn first_failing(
        &mut self,
        tree: &Tree,
        paths: &EventTree<Step, Node>,
        scenarios: &[Scenario],
        is_defined: bool,
    ) -> Option<Node> {
        let first = tree.loads()?.ranges.first()?.0.as_str();
        let (zero, mut terms) = (self.graph.constant(0.0), Vec::new());
        for (index, scenario) in scenarios.iter().enumerate() {
            let steps = paths.path(index);
            if steps[0].answer.answer.as_deref() != Some(first) {
                break;
            }
            let fails = if is_defined {
                scenario.fails
            } else {
                self.graph.binary(Binary::Greater, scenario.fatalities, zero)
            };
            terms.push(
                steps[1..]
                    .iter()
                    .fold(fails, |all, step| self.graph.binary(Binary::Multiply, all, step.probability)),
            );
        }
        Some(self.graph.sum(terms))
    }

    /// The sum over scenarios of frequency times something.
    fn yearly<'s>(
        &mut self,
        scenarios: impl IntoIterator<Item = &'s Scenario<'s>>,
        each: impl Fn(&Scenario) -> Node,
    ) -> Node {
        let zero = self.graph.constant(0.0);
        scenarios.into_iter().filter(|scenario| each(scenario) != zero).fold(zero, |sum, scenario| {
            let term = self.graph.binary(Binary::Multiply, scenario.frequency, each(scenario));
            self.graph.binary(Binary::Add, sum, term)
        })
    }

    /// An input that counts only where the path's guard holds.
    pub(super) fn amount(
        &mut self,
        quantity: &'p Quantity,
        rule: Rule,
        subject: &dyn Fn() -> String,
        context: Context<'p, '_>,
    ) -> Node {
        let node = self.quantity(quantity, rule, subject, context);
        self.guarded(node, context.guard)
    }

    /// An f-N chart needs the frequency of failure. Where a tree does not say what that is, its outcomes
    /// must.
    fn infers_failure(&self, tree: &Tree) -> bool {
        let project = self.project;
        project.criterion.as_ref().is_some_and(|criterion| criterion.chart == Chart::MeanLoss)
            && project.has(Correction::HarmlessPaths)
            && tree.failure.is_none()
            && tree.modes().is_none()
            && [true, false]
                .iter()
                .all(|&kind| tree.outcomes.iter().any(|outcome| outcome.is_harmless() == kind))
    }

    fn condition(&mut self, when: &Formula, context: Context<'p, '_>) -> Node {
        let node = self.path_condition(when, context);
        self.checked_condition(node, when, context)
    }

    fn checked_condition(&mut self, node: Node, when: &Formula, context: Context<'p, '_>) -> Node {
        self.check(node, Rule::Finite, when.place(), &|| "this condition".into(), context);
        self.guarded(node, context.guard)
    }

    fn scenario(
        &mut self,
        tree: &'p Tree,
        steps: &[Branch<Step, Node>],
        hazard_frequency: Node,
        probability: Node,
        scope: Scope<'p>,
    ) -> Option<Scenario<'p>> {
        let project = self.project;
        let last = &steps.last()?.answer;
        let (outcome, guard) = (&tree.outcomes[last.choice], last.guard.holds);
        let path = PathView { tree, known: tree.questions.len(), steps: Some(steps), any_tree: false };
        let context = Context { path: Some(path), guard, ..self.context(scope) };

        let Harmed { mut exposures, groups, struck, exclusive, damages } = self.harmed(outcome, context);
        let mut collapsed = self.collapse(outcome, context);
        exposures.append(&mut collapsed.exposures);
        exposures.shrink_to_fit();
        let [ungrouped, economic_loss] = self.ungrouped(tree, outcome, steps, context);
        let fatalities = self.graph.sum(exposures.iter().map(|group| group.deaths).chain([ungrouped]));
        let fails = match (&tree.failure, tree.modes()) {
            (Some(when), _) => self.condition(when, context),
            (None, Some(level)) => self.graph.constant(f64::from(
                steps[level].answer.answer.as_deref().is_some_and(|mode| mode != NO_FAILURE),
            )),
            (None, None) if outcome.is_harmless() && self.infers_failure(tree) => self.graph.constant(0.0),
            (None, None) => self.always,
        };
        let economic_loss =
            self.graph.sum([economic_loss].into_iter().chain(damages.iter().map(|it| it.loss)));
        self.warn_of_dependent_trees(tree, steps, &[hazard_frequency, fatalities], &tree.place);
        let anywhere = Context { path: Some(PathView { any_tree: true, ..path }), ..context };
        // A path that kills nobody adds nothing to a breakdown's risk, so there `!=` can do no harm.
        let is_harmless = outcome.is_harmless();
        let breakdowns = project.breakdowns.values().map(|breakdown| {
            let holds = if is_harmless {
                let holds = self.formula(&breakdown.when, Want::Condition, anywhere);
                self.checked_condition(holds, &breakdown.when, anywhere)
            } else {
                self.condition(&breakdown.when, anywhere)
            };
            Membership { holds, fatalities: self.graph.binary(Binary::Multiply, holds, fatalities) }
        });
        Some(Scenario {
            breakdowns: breakdowns.collect(),
            guard,
            branches: None,
            probability,
            frequency: self.graph.binary(Binary::Multiply, hazard_frequency, probability),
            fatalities,
            toll: Some(Toll::new(fatalities, ungrouped, &groups, &struck, &exclusive, &collapsed.buildings)),
            economic_loss,
            background: self.background(tree, context),
            fails,
            exposures,
            damages,
        })
    }
}
