//! Limit states to nodes. The random variables live only inside the function that is made here, so sampling
//! the project's uncertain inputs never mixes with their variability.

use std::sync::Arc;

use qra_expr::{Binary, Kernel, Node, Slot};
use qra_functions::curve::Query;
use qra_functions::law::Law;
use qra_functions::limit_state::{Reliability, Solver};
use qra_functions::load_profile::LoadProfile;
use qra_graph::{CaseLoad, Evidence, LimitStateCase, Rule};
use qra_hazard::Estimate;
use qra_model::{Diagnostic, Formula, LimitState, Method, Performance};

use crate::binder::Binder;
use crate::context::{Context, Range, Scope};
use crate::expression::{Term, Want};
use crate::keys::{CaseKey, ReliabilityKey, VariableKey};

impl<'p> Binder<'p> {
    pub(crate) fn limit_state_on_path(&mut self, id: &'p str, term: Term, context: Context<'p, '_>) -> Node {
        match self.project.limit_states[id]
            .per_load
            .as_deref()
            .map(|question| (question, context.range_of(question)))
        {
            None => self.limit_state(id, None, context.scope),
            Some((_, Some(Some(range)))) => self.limit_state_in_range(id, range, context.scope),
            Some((_, Some(None))) => self.graph.invalid(),
            Some((question, None)) => {
                let error = term.error(format!(
                    "the limit state `{id}` has a value for each range of `{question}`, and none is chosen \
                     here"
                ));
                self.fail(error.hint("use it in that question's tree, after the question"))
            }
        }
    }

    /// Its probability over the range, or at each load if that can make a difference.
    fn limit_state_in_range(&mut self, id: &'p str, range: Range<'p>, scope: Scope<'p>) -> Node {
        let state = &self.project.limit_states[id];
        let over_range = self.limit_state(id, Some(range), scope);
        let case = self.limit_states.iter().rfind(|case| case.node == over_range);
        let is_mixed = self.integrating.as_ref().is_some_and(|hazard| hazard.mixes_loads);
        match case.map(|case| &case.evidence) {
            Some(Evidence::Distributed(..)) => {
                let (half, load) = (self.graph.constant(0.5), self.load_on_path(range, scope));
                let median = self.load_in(range, half, scope);
                let node = self.graph.substitute(&[over_range], median, load)[0];
                self.limit_states
                    .iter_mut()
                    .rfind(|case| case.node == over_range)
                    .into_iter()
                    .for_each(|case| case.at_load = Some(node));
                node
            }
            Some(Evidence::Calculated(reliability, own)) if is_mixed => {
                let (reliability, mut arguments) = (reliability.clone(), own.clone());
                let function = self.function(format!("profile {id} {arguments:?}"), || {
                    Arc::new(LoadProfile { reliability, profiles: Default::default() })
                });
                let [reached, beyond] = self.reaching_ends(range, &state.place, scope);
                let load = self.load_on_path(range, scope);
                let exceeded = self.read_curve(&range.loads.curve, Query::Bound, load, scope);
                arguments.extend([over_range, reached, beyond, exceeded]);
                self.graph.call(function, &arguments)
            }
            _ => over_range,
        }
    }

    /// Evaluates every limit state for the report, whether or not anything uses it.
    pub fn all_limit_states(&mut self) {
        let project = self.project;
        for (id, state) in &project.limit_states {
            let mut ranges = self.ranges_of(state.per_load.as_deref(), &state.place);
            // The last range has no upper end, so the curve may not give its loads.
            ranges.truncate(ranges.len().saturating_sub(1).max(1));
            for range in ranges {
                let (node, context) =
                    (self.limit_state(id, range, Scope::default()), self.context(Scope::default()));
                self.check(node, Rule::Finite, &state.place, &|| format!("the limit state `{id}`"), context);
            }
        }
    }

    fn limit_state(&mut self, id: &'p str, range: Option<Range<'p>>, scope: Scope<'p>) -> Node {
        let key = CaseKey::new(id, range, scope);
        if let Some(&node) = self.limit_state_nodes.get(&key) {
            return node;
        }
        let state = &self.project.limit_states[id];
        let node = self.unless_circular(
            &format!("limit_states.{id}"),
            &format!("failure_probability('{id}')"),
            &state.place,
            |binder| {
                binder.compile_limit_state(id, state, range, scope).unwrap_or_else(|| binder.graph.invalid())
            },
        );
        *self.limit_state_nodes.entry(key).or_insert(node)
    }

    fn compile_limit_state(
        &mut self,
        id: &'p str,
        state: &'p LimitState,
        range: Option<Range<'p>>,
        scope: Scope<'p>,
    ) -> Option<Node> {
        let half = self.graph.constant(0.5);
        let median: Vec<(&str, Node)> = state
            .per_load
            .as_deref()
            .zip(range)
            .map(|(name, range)| (name, self.load_in(range, half, scope)))
            .into_iter()
            .collect();
        let context = Context { locals: &median, ..self.context(scope) };
        let (node, evidence) = match state.performance.as_ref()? {
            Performance::Margin(formula) => self.reliability(id, formula, 0.0, range, context)?,
            Performance::FactorOfSafety(formula) => self.reliability(id, formula, 1.0, range, context)?,
            Performance::Distributed(written) => {
                let (law, parameters) = self.distribution(written, context);
                (
                    self.of_law(written, law, "fails", &parameters, |factor| {
                        Ok(factor.cdf(1.0_f64.next_down()))
                    }),
                    Evidence::Distributed(law, parameters),
                )
            }
            Performance::Sampled(factors) => {
                let estimate = Estimate::from_count(
                    factors.iter().filter(|&&factor| factor < 1.0).count(),
                    factors.len(),
                );
                (self.graph.constant(estimate.probability.get()), Evidence::Sampled(estimate, factors))
            }
        };
        let compare_with = state.compare_with.as_ref().map(|formula| {
            let node = self.formula(formula, Want::Number, context);
            self.check(
                node,
                Rule::Probability,
                formula.place(),
                &|| "the probability to compare with".into(),
                context,
            );
            node
        });
        let load = range.map(|range| CaseLoad { index: range.index, name: range.name() });
        let Scope { option, hazard, .. } = scope;
        self.limit_states.push(LimitStateCase {
            id,
            option,
            hazard,
            load,
            node,
            at_load: None,
            evidence,
            compare_with,
        });
        Some(node)
    }

    /// The probability that `formula` is below `threshold`.
    fn reliability(
        &mut self,
        id: &'p str,
        formula: &Formula,
        threshold: f64,
        range: Option<Range<'p>>,
        context: Context<'p, '_>,
    ) -> Option<(Node, Evidence<'p>)> {
        let state = &self.project.limit_states[id];
        let (mut locals, mut slots, mut variables, mut parameters) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (name, variable) in &state.variables {
            let Some(written) = &variable.distribution else {
                locals.push((name.as_str(), self.graph.invalid()));
                continue;
            };
            let (law, own) = self.distribution(written, context);
            let (slot, median) = (
                self.variable_slot(id, name),
                self.of_law(written, law, "median", &own, |it| Ok(it.quantile(0.5))),
            );
            locals.push((name.as_str(), self.graph.slot(slot, median)));
            slots.push(slot);
            variables.push((name.clone(), law));
            parameters.extend(own);
        }
        let load = state.per_load.as_deref().zip(range).map(|(name, range)| {
            let (slot, [zero, half]) =
                (self.variable_slot(id, ""), [0.0, 0.5].map(|value| self.graph.constant(value)));
            let fraction = self.graph.slot(slot, half);
            locals.push((name, self.load_in(range, fraction, context.scope)));
            slots.push(slot);
            variables.push((name.to_owned(), Law::UNIFORM));
            parameters.extend([zero, self.always]);
            locals[locals.len() - 1].1
        });
        let value = self.formula(formula, Want::Number, Context { locals: &locals, ..context });
        let threshold = self.graph.constant(threshold);
        let margin = self.graph.binary(Binary::Subtract, value, threshold);
        self.check(margin, Rule::Finite, formula.place(), &|| format!("the limit state `{id}`"), context);
        let names: Vec<&str> = state.variables.keys().map(String::as_str).collect();
        let correlations = self
            .correlations(&state.correlations, &names, "random variable")
            .filter(|_| variables.len() >= names.len().max(1))?;

        let upstream = self.graph.upstream([margin]);
        let idle = locals
            .iter()
            .filter(|(name, node)| !upstream.contains(node) && state.variables.contains_key(*name));
        for (name, _) in idle.filter(|_| !self.model.diagnostics.has_errors()).collect::<Vec<_>>() {
            self.diagnostics.push(
                Diagnostic::warning(format!("the limit state `{id}` does not use its variable `{name}`"))
                    .at(state.variables[*name].place()),
            );
        }
        let kernel = Kernel::new(&self.graph, &slots, &[&[margin][..], load.as_slice()].concat());
        // The margin at the medians comes last. If it has no value, the error is traced to where that arises.
        let arguments = [kernel.fixed(), &parameters, &[margin]].concat();
        let made = Reliability {
            kernel,
            margin,
            load,
            variables,
            correlations,
            method: match state.method {
                Method::Form => Solver::Form,
                Method::MonteCarlo => Solver::MonteCarlo,
                Method::ImportanceSampling => Solver::ImportanceSampling,
            },
            is_method_chosen: state.is_method_chosen,
            is_checked: self.project.has(qra_model::Correction::CheckedLimitStates),
            samples: state.samples,
            seed: state.seed,
            distributions: Default::default(),
            solutions: Default::default(),
        };
        let reliability = self
            .reliabilities
            .entry(ReliabilityKey { id, arguments: arguments.clone() })
            .or_insert_with(|| Arc::new(made))
            .clone();
        let function = self.function(format!("limit state {id} {arguments:?}"), || reliability.clone());
        let node = self.graph.call(function, &arguments);
        self.places.entry(node).or_insert_with(|| state.place.clone());
        Some((node, Evidence::Calculated(reliability, arguments)))
    }

    pub(crate) fn variable_slot(&mut self, id: &'p str, name: &'p str) -> Slot {
        *self
            .variable_slots
            .entry(VariableKey { limit_state: id, name })
            .or_insert_with(|| self.model.graph.new_slot())
    }
}
