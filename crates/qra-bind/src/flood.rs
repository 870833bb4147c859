//! Floods to nodes.

use std::sync::Arc;

use qra_expr::{Binary, Node};
use qra_functions::flood_rates;
use qra_graph::{CompiledFlood, Estimates, FloodRow, Rule};
use qra_lethality::flood::LEAST_WARNING;
use qra_model::{Quantity, Reach, Warning};

use crate::binder::Binder;
use crate::context::{Context, Scope};
use crate::keys::FloodKey;

const NO_RATE: &str =
    "Graham gives no rate for high severity with warning: say what share of the people are `remaining`";

impl<'p> Binder<'p> {
    /// `estimate` is 0, 1 or 2 for the low, best or high loss.
    pub(crate) fn flood_loss(&mut self, id: &'p str, estimate: Node, scope: Scope<'p>) -> Node {
        let Some(Estimates { low, best, high }) = self.flood(id, scope).map(|flood| flood.losses) else {
            return self.graph.invalid();
        };
        let one = self.always;
        let (is_low, is_best) =
            (self.graph.binary(Binary::Less, estimate, one), self.graph.binary(Binary::Equal, estimate, one));
        let not_low = self.graph.select(is_best, best, high);
        self.graph.select(is_low, low, not_low)
    }

    pub fn flood(&mut self, id: &'p str, scope: Scope<'p>) -> Option<Arc<CompiledFlood<'p>>> {
        if !self.floods.contains_key(&FloodKey { id, scope }) {
            let (flood, context) = (&self.project.floods[id], self.context(scope));
            self.unless_circular(
                &format!("floods.{id}"),
                &format!("flood_loss('{id}')"),
                &flood.place,
                |binder| {
                    let rows: Vec<FloodRow> =
                        flood.reaches.iter().flat_map(|reach| binder.reach(reach, context)).collect();
                    let losses = Estimates {
                        low: binder.graph.sum(rows.iter().map(|row| row.losses.low)),
                        best: binder.graph.sum(rows.iter().map(|row| row.losses.best)),
                        high: binder.graph.sum(rows.iter().map(|row| row.losses.high)),
                    };
                    binder.floods.insert(FloodKey { id, scope }, Arc::new(CompiledFlood { rows, losses }));
                    losses.best
                },
            );
        }
        self.floods.get(&FloodKey { id, scope }).cloned()
    }

    fn reach(&mut self, reach: &'p Reach, context: Context<'p, '_>) -> Vec<FloodRow<'p>> {
        let people = self.quantity(
            &reach.people,
            Rule::NonNegative,
            &|| format!("the number of people at \"{}\"", reach.title),
            context,
        );
        let rows: Vec<FloodRow> =
            reach.warnings.iter().map(|warning| self.flood_row(reach, warning, people, context)).collect();
        if !rows.is_empty() {
            let weights = self.graph.sum(rows.iter().map(|row| row.weight));
            self.check(
                weights,
                Rule::SumsToOne,
                &reach.place,
                &|| format!("the weights of the warning times at \"{}\"", reach.title),
                context,
            );
        }
        rows
    }

    fn flood_row(
        &mut self,
        reach: &'p Reach,
        warning: &'p Warning,
        people: Node,
        context: Context<'p, '_>,
    ) -> FloodRow<'p> {
        let minutes =
            self.quantity(&warning.minutes, Rule::NonNegative, &|| "a warning time".into(), context);
        let mut share = |quantity: Option<&'p Quantity>, what: &str| {
            quantity.map_or(self.always, |it| self.quantity(it, Rule::Probability, &|| what.into(), context))
        };
        let (weight, remaining) = (
            share(warning.weight.as_ref(), "a weight"),
            share(warning.remaining.as_ref(), "the share who remain"),
        );
        let own = [0, 1, 2]
            .map(|estimate| warning.rates.get(estimate).map(|rate| share(Some(rate), "a fatality rate")));

        if !warning.rates.iter().filter_map(|it| it.formula.as_number()).is_sorted() {
            let doubt = qra_model::Diagnostic::warning(
                "these rates do not rise, but are taken as the low, the best and the high one",
            );
            self.diagnostics.push(doubt.at(warning.rates[0].place()));
        }

        let (severity, understanding) = (&reach.severity, &reach.understanding);
        let needs_remaining = reach.severity == "high" && warning.remaining.is_none();
        let rates = [0, 1, 2].map(|estimate| {
            own[estimate].unwrap_or_else(|| {
                let rates = flood_rates(severity, understanding);
                let rate = move |minutes: &[f64]| {
                    if needs_remaining && minutes[0] >= LEAST_WARNING {
                        return Err(NO_RATE.into());
                    }
                    rates(minutes[0]).map(|rates| rates[estimate]).map_err(|error| error.to_string())
                };
                let function = self.function(
                    format!("flood {severity} {understanding} {needs_remaining} {estimate}"),
                    || Arc::new(rate),
                );
                let node = self.graph.call(function, &[minutes]);
                self.check(
                    node,
                    Rule::Finite,
                    warning.minutes.place(),
                    &|| "the fatality rate".into(),
                    context,
                );
                node
            })
        });
        let exposed = [weight, remaining]
            .into_iter()
            .fold(people, |product, share| self.graph.binary(Binary::Multiply, product, share));
        let losses = rates.map(|rate| self.graph.binary(Binary::Multiply, exposed, rate));
        FloodRow {
            reach,
            own_rates: !warning.rates.is_empty(),
            people,
            minutes,
            weight,
            remaining,
            rates: rates.into(),
            losses: losses.into(),
        }
    }
}
