//! Inputs: each gets a slot, and an uncertain one a draw as well.

use std::sync::Arc;

use qra_expr::{Binary, Node, Op, Unary};
use qra_functions::law::{Law, Quantile, Score};
use qra_graph::{Draw, Input, Model, Rule, Stated, Use};
use qra_model::{Distribution, Quantity};

use crate::binder::Binder;
use crate::context::{Context, Scope};
use crate::expression::Want;

/// The value of a draw when nothing is being sampled. Any probability is above it.
pub(crate) const NOT_DRAWN: f64 = -1.0;

/// In a large table, no more of an input's uses are kept: so many show that it differs from row to row.
const ENOUGH_USES: usize = 64;

impl<'p> Binder<'p> {
    /// An input's value, checked against `rule`. `subject` says what it is.
    pub fn quantity(
        &mut self,
        quantity: &'p Quantity,
        rule: Rule,
        subject: &dyn Fn() -> String,
        context: Context<'p, '_>,
    ) -> Node {
        let (_, value) = self.stated_and_drawn(quantity, context);
        self.input(quantity, value, rule, subject, context)
    }

    /// An input's point estimate, and its value in a sample.
    pub fn stated_and_drawn(&mut self, quantity: &'p Quantity, context: Context<'p, '_>) -> (Node, Node) {
        let value = self.formula(&quantity.formula, Want::Number, context);
        let Some(written) = &quantity.distribution else { return (value, value) };
        let (law, parameters) = self.distribution(written, context);
        let point = if quantity.is_mean { self.mean(written, law, &parameters) } else { value };
        if !quantity.is_mean {
            let stated = Stated { option: context.scope.option, value, law, parameters: parameters.clone() };
            self.register(quantity).stated.insert(stated);
        }
        (point, self.drawn(quantity, law, parameters, point, context))
    }

    /// Gives an input a slot, through which a register or a what-if can replace its value.
    pub fn input(
        &mut self,
        quantity: &'p Quantity,
        default: Node,
        rule: Rule,
        subject: &dyn Fn() -> String,
        context: Context<'p, '_>,
    ) -> Node {
        let has_row = context.scope.rows().next().is_some();
        let (is_large, is_cell) = (
            self.is_large,
            matches!(self.graph.op(default), Op::Slot(slot, _) if self.cells.contains_key(slot)),
        );
        // Only a parameter is ever given from outside. Without its slot, the rest can be worked out at once.
        let is_bypassed = has_row && (is_large || is_cell) && !quantity.key.starts_with("parameters.");
        let slot = (!is_bypassed).then(|| self.register(quantity).slot);
        let mut node = slot.map_or(default, |slot| self.graph.slot(slot, default));
        if has_row && !is_large && !is_bypassed {
            let tables = &self.project.inventories;
            let titles = || {
                context.scope.rows().map(|row| row.of(tables).title.as_str()).collect::<Vec<_>>().join(", ")
            };
            self.rows_of.entry(node).or_insert_with(titles);
        }
        let input = self.register(quantity);
        input.is_bypassed |= is_bypassed;
        let is_own = |id| quantity.key.strip_prefix("options.").is_some_and(|rest| rest.starts_with(id));
        if context.scope.option.is_none_or(is_own)
            && !(is_bypassed && is_large && input.uses.len() > ENOUGH_USES)
        {
            input.uses.insert(Use { value: node, guard: context.guard });
        }
        if context.scope == Scope::default() && context.path.is_none() {
            input.general = Some(node);
        }
        if rule == Rule::Probability {
            node = self.graph.unary(Unary::Settle, node);
        }
        self.check(node, rule, quantity.place(), subject, context);
        node
    }

    fn register(&mut self, quantity: &'p Quantity) -> &mut Input<'p> {
        let Model { inputs, graph, .. } = &mut self.model;
        inputs.entry(&quantity.key).or_insert_with(|| Input {
            quantity,
            slot: graph.new_slot(),
            is_bypassed: false,
            general: None,
            uses: Default::default(),
            stated: Default::default(),
            draw: None,
        })
    }

    /// The quantile at the input's draw while sampling, and otherwise `point`. An input has one draw wherever
    /// it is used, so it takes one value in a sample.
    pub fn drawn(
        &mut self,
        quantity: &'p Quantity,
        law: Law,
        mut arguments: Vec<Node>,
        point: Node,
        context: Context<'p, '_>,
    ) -> Node {
        let known = self.register(quantity).draw.as_ref().map(|draw| draw.slot);
        let slot = known.unwrap_or_else(|| self.graph.new_slot());
        if known.is_none() || context.scope == Scope::default() {
            self.register(quantity).draw = Some(Draw { slot, law, parameters: arguments.clone() });
        }
        let [unset, zero] = [NOT_DRAWN, 0.0].map(|value| self.graph.constant(value));
        let draw = self.graph.slot(slot, unset);
        let score = law.takes_scores().then(|| self.function("score".into(), || Arc::new(Score)));
        arguments.push(score.map_or(draw, |score| self.graph.call(score, &[draw])));
        let quantile = self.function(format!("quantile {}", quantity.key), || {
            Arc::new(Quantile { law, made: Default::default() })
        });
        let (sampling, sample) =
            (self.graph.binary(Binary::AtLeast, draw, zero), self.graph.call(quantile, &arguments));
        self.places.entry(sample).or_insert_with(|| {
            quantity.distribution.as_ref().map_or(quantity.place(), |it| &it.place).clone()
        });
        self.graph.select(sampling, sample, point)
    }

    /// A distribution's law and the nodes of its parameters, which are checked to make one.
    pub(crate) fn distribution(
        &mut self,
        written: &Distribution,
        context: Context<'p, '_>,
    ) -> (Law, Vec<Node>) {
        let law = Law::new(written.family, written.form, written.arguments.len())
            .truncated(written.min.is_some(), written.max.is_some());
        let formulas = written.arguments.iter().chain(&written.min).chain(&written.max);
        let parameters: Vec<Node> =
            formulas.map(|formula| self.formula(formula, Want::Number, context)).collect();
        let sound = self.of_law(written, law, "sound", &parameters, |_| Ok(0.0));
        self.check(sound, Rule::Finite, &written.place, &|| "this distribution".into(), context);
        (law, parameters)
    }

    pub(crate) fn mean(&mut self, written: &Distribution, law: Law, parameters: &[Node]) -> Node {
        self.of_law(written, law, "mean", parameters, |distribution| {
            Some(distribution.mean())
                .filter(|mean| mean.is_finite())
                .ok_or_else(|| "this distribution has no finite mean; give a `max`".into())
        })
    }

    pub(crate) fn of_law(
        &mut self,
        written: &Distribution,
        law: Law,
        name: &str,
        parameters: &[Node],
        measure: fn(qra_stats::Distribution) -> Result<f64, String>,
    ) -> Node {
        let function = self.function(format!("{name} {law:?}"), || {
            Arc::new(move |arguments: &[f64]| law.build(arguments).and_then(measure))
        });
        let node = self.graph.call(function, parameters);
        self.places.entry(node).or_insert_with(|| written.place.clone());
        node
    }
}
