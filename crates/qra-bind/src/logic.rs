//! Fault trees to functions of their events' probabilities.

use std::sync::Arc;

use qra_expr::{Binary, Function, Node};
use qra_fault_tree::{CcfModel, Connective, Diagram, Input, NODE_LIMIT, Orders, Solution};
use qra_graph::{Cause, Literal, Rule, Solved};
use qra_model::{CcfGroup, Correction, Diagnostic};
use qra_stats::Probability;

use crate::binder::Binder;
use crate::context::Scope;
use crate::keys::JointKey;

/// The probability of a top event. Its arguments are those of the diagram's events, in order.
struct TopProbability {
    diagram: Arc<Diagram>,
    events: Arc<[usize]>,
}

/// An event that is out of range has its own error, at its own place.
fn chance_of(event: usize, events: &[usize], values: &[f64]) -> Probability {
    events.binary_search(&event).ok().and_then(|at| Probability::new(values[at]).ok()).unwrap_or_default()
}

impl Function for TopProbability {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        Ok(self.diagram.probability(|event| chance_of(event, &self.events, arguments)).get())
    }
}

/// The probability of one event of a group. Its arguments are the total, then the factors.
struct CommonCause {
    model: CcfModel,
    members: usize,
    size: usize,
}

impl Function for CommonCause {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        let chances: Vec<Probability> = arguments
            .iter()
            .map(|&p| Probability::new(p))
            .collect::<Result<_, _>>()
            .map_err(|e| e.to_string())?;
        self.model
            .probability(self.members, self.size, chances[0], &chances[1..])
            .map(Probability::get)
            .map_err(|error| error.to_string())
    }
}

impl<'p> Binder<'p> {
    /// The probability that all the literals hold together.
    pub fn joint_probability(&mut self, literals: &[Literal<'p>], scope: Scope<'p>) -> Node {
        let key = JointKey { literals: literals.to_vec(), scope };
        if let Some(&node) = self.joint_probabilities.get(&key) {
            return node;
        }
        let (Some(&Literal { tree: id, .. }), Some(solved)) = (literals.last(), self.solve(literals)) else {
            return self.graph.invalid();
        };
        let place = &self.project.logic.trees[id].place;
        let node = self.unless_circular(
            &format!("fault_trees.{literals:?}"),
            &format!("top_probability('{id}')"),
            place,
            |binder| {
                let arguments: Vec<Node> =
                    solved.events.iter().map(|&event| binder.event_probability(event, scope)).collect();
                binder.graph.call(solved.function, &arguments)
            },
        );
        *self.joint_probabilities.entry(key).or_insert(node)
    }

    /// The probability of a literal, given those before it on a path. Trees that share no event with it are
    /// left out.
    pub fn conditional_probability(
        &mut self,
        literal: Literal<'p>,
        earlier: &[Literal<'p>],
        scope: Scope<'p>,
    ) -> Node {
        let mut related = vec![literal];
        let mut next = 0;
        while let Some(&known) = related.get(next) {
            for &other in earlier {
                if !related[1..].contains(&other) && self.shared_event(known.tree, other.tree).is_some() {
                    related.push(other);
                }
            }
            next += 1;
        }
        let alone = self.joint_probability(&[literal], scope);
        if related.len() == 1 {
            return alone;
        }
        related[1..].sort_unstable();
        let given = self.joint_probability(&related[1..], scope);
        related.sort_unstable();
        let together = self.joint_probability(&related, scope);
        let zero = self.graph.constant(0.0);
        let (possible, ratio) = (
            self.graph.binary(Binary::Greater, given, zero),
            self.graph.binary(Binary::Divide, together, given),
        );
        // The two diagrams round differently, so a certainty can come out a hair above 1.
        let ratio = self.model.graph.binary(Binary::Min, ratio, self.always);
        // On a path that cannot happen, any probability gives the same result.
        self.graph.select(possible, ratio, alone)
    }

    /// The name of an event that both trees have.
    pub fn shared_event(&mut self, a: &'p str, b: &'p str) -> Option<String> {
        let (a, b) = (self.solve(&[Literal::occurs(a)])?, self.solve(&[Literal::occurs(b)])?);
        a.events
            .iter()
            .find(|event| b.events.binary_search(event).is_ok())
            .map(|&event| self.logic.events[event].name.clone())
    }

    fn solve(&mut self, literals: &[Literal<'p>]) -> Option<Solved> {
        if let Some(known) = self.logic.solved.get(literals) {
            return known.clone();
        }
        let trees = &self.project.logic.trees;
        let mut inputs = Vec::new();
        for &Literal { tree, occurs } in literals {
            let top = Input::Gate(trees[tree].top?);
            inputs.push(if occurs {
                top
            } else {
                Input::Gate(self.logic.add_gate(Connective::Not, vec![top]))
            });
        }
        let top = self.logic.add_gate(Connective::And, inputs);
        // The limit is on all the project's diagrams together, since all are kept.
        let held: usize = self.logic.solved.values().flatten().map(|solved| solved.diagram.size()).sum();
        let solved = match self.diagrams(top, NODE_LIMIT.saturating_sub(held), literals.len() == 1) {
            Some((diagram, lower)) => {
                if lower.is_some() {
                    let message = format!(
                        "the fault tree `{}` is too large to solve exactly, so an upper bound is used as its probability, \
                         and it has no cut sets or importance",
                        literals[0].tree
                    );
                    self.diagnostics.push(Diagnostic::warning(message).at(&trees[literals[0].tree].place));
                }
                let (events, diagram): (Arc<[usize]>, _) = (diagram.events().into(), Arc::new(diagram));
                let function = self.graph.add_function(Arc::new(TopProbability {
                    diagram: diagram.clone(),
                    events: events.clone(),
                }));
                self.tree_functions.insert(function, literals.iter().map(|it| it.tree).collect());
                Some(Solved { diagram, lower: lower.map(Arc::new), events, function })
            }
            None => {
                let names: Vec<String> = literals.iter().map(|it| format!("`{}`", it.tree)).collect();
                let why = qra_fault_tree::Error::TooLarge(NODE_LIMIT);
                let error = Diagnostic::error(format!(
                    "the fault tree {} is too large to solve exactly: {why}",
                    names.join(" with ")
                ));
                let hint = "split it into trees that share fewer events, or set house events to rule parts \
                            of it out";
                self.diagnostics.push(error.at(&trees[literals[0].tree].place).hint(hint));
                None
            }
        };
        self.logic.solved.insert(literals.to_vec(), solved.clone());
        solved
    }

    /// A gate's diagram; or, if it `may_be_bounded`, an upper bound and a lower one. A ratio of bounds is no bound.
    fn diagrams(
        &mut self,
        top: usize,
        nodes: usize,
        may_be_bounded: bool,
    ) -> Option<(Diagram, Option<Diagram>)> {
        let is_current = self.project.has(Correction::LargeFaultTrees);
        let orders = if is_current { Orders::Current } else { Orders::First };
        let unsolved =
            match Solution::new(&self.logic.gates, top, nodes, orders, is_current && may_be_bounded)
                .ok()?
                .exact()
            {
                Ok(diagram) => return Some((diagram, None)),
                Err(unsolved) => Some(unsolved).filter(|_| is_current && may_be_bounded)?,
            };
        let events = unsolved.events();
        let nodes =
            Vec::from_iter(events.iter().map(|&event| self.event_probability(event, Scope::default())));
        let values = self.graph.evaluate(&[], None).of(&nodes);
        let [lower, upper] = unsolved.bounds(|event| chance_of(event, &events, &values)).ok()?;
        Some((upper, Some(lower)))
    }

    pub fn event_probability(&mut self, event: usize, scope: Scope<'p>) -> Node {
        let context = self.context(scope);
        let name = self.logic.events[event].name.clone();
        match self.logic.events[event].cause {
            Cause::Own(quantity) => self.unless_circular(&quantity.key, &name, quantity.place(), |binder| {
                binder.quantity(
                    quantity,
                    Rule::Probability,
                    &|| format!("the probability of `{name}`"),
                    context,
                )
            }),
            Cause::Common(group, size) => self.common_cause(group, size, scope),
        }
    }

    fn common_cause(&mut self, group: &'p CcfGroup, size: usize, scope: Scope<'p>) -> Node {
        let context = self.context(scope);
        let subject = || format!("each number of the common-cause group \"{}\"", group.title);
        let arguments: Vec<Node> = ([&group.probability].into_iter().chain(&group.factors))
            .map(|quantity| {
                self.unless_circular(&quantity.key, &group.title, quantity.place(), |binder| {
                    binder.quantity(quantity, Rule::Probability, &subject, context)
                })
            })
            .collect();
        if group.factors.len() != group.model.factors(group.members.len()) {
            return self.graph.invalid();
        }
        let function = CommonCause { model: group.model, members: group.members.len(), size };
        let function = self.function(format!("{} {size}", group.probability.key), || Arc::new(function));
        let node = self.graph.call(function, &arguments);
        self.places.entry(node).or_insert_with(|| group.place.clone());
        self.check(node, Rule::Finite, &group.place, &|| format!("the group \"{}\"", group.title), context);
        node
    }
}
