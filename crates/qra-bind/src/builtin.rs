//! Calls: the mathematical functions, the library, and the functions that name a part of the project.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_expr::{Binary, Expr, ExprKind, Node, Unary};
use qra_functions::curve::Query;
use qra_functions::language::{OF_ONE, functions, interpolate};
use qra_functions::{Entry, GRAVITY_CRACK_FAILS, GRAVITY_SECTION, GRAVITY_SLIDING_ONLY, Spreadsheet, slips};
use qra_graph::Literal;
use qra_model::{Correction, Diagnostic, did_you_mean};

use crate::binder::Binder;
use crate::context::Context;
use crate::expression::{Term, Want};

impl<'p> Binder<'p> {
    pub(crate) fn call(
        &mut self,
        name: &str,
        term: Term,
        arguments: &[Expr],
        context: Context<'p, '_>,
    ) -> Node {
        let node = match qra_functions::find(name) {
            Some(method) => self.method(method, term, arguments, context),
            None => self
                .mathematics(name, term, arguments, context)
                .or_else(|| self.reference(name, term, arguments, context)),
        };
        node.unwrap_or_else(|| {
            let known = functions();
            let names = || known.iter().filter_map(|form| form.split_once('(').map(|(name, _)| name));
            let error = match names().position(|known| known == name) {
                Some(at) => term
                    .error(format!("`{name}` cannot take these {} arguments", arguments.len()))
                    .hint(format!("write {}", known[at])),
                None if name == "log" => term
                    .error("`log` means different things in different programs")
                    .hint("write `ln` or `log10`"),
                None => term.error(format!("unknown function `{name}`")).hint(did_you_mean(name, names())),
            };
            self.fail(error)
        })
    }

    /// Here and below, none means that the name or the number of arguments does not fit.
    fn mathematics(
        &mut self,
        name: &str,
        term: Term,
        arguments: &[Expr],
        context: Context<'p, '_>,
    ) -> Option<Node> {
        let mut values = || {
            arguments
                .iter()
                .map(|argument| self.term(term.part(argument), Want::Number, context))
                .collect::<Vec<_>>()
        };
        Some(match (name, arguments.len()) {
            ("pow", 2) | ("min" | "max", 2..) => {
                let op = [("pow", Binary::Power), ("min", Binary::Min), ("max", Binary::Max)]
                    .into_iter()
                    .find(|(known, _)| *known == name)?
                    .1;
                values().into_iter().reduce(|a, b| self.graph.binary(op, a, b))?
            }
            ("interpolate" | "interpolate_level" | "interpolate_from_zero", count @ 5..)
                if count % 2 == 1 =>
            {
                let (mut values, function) =
                    (values(), self.function("interpolate".into(), || Arc::new(interpolate)));
                self.model.formulas.insert(function, Spreadsheet::Interpolation);
                let (x, first, last) = (values[0], values[1], values[count - 2]);
                if name != "interpolate" {
                    let above = self.graph.binary(Binary::Max, x, first);
                    values[0] = self.graph.binary(Binary::Min, above, last);
                }
                let found = self.graph.call(function, &values);
                if name != "interpolate_from_zero" {
                    return Some(found);
                }
                let (is_below, zero) = (self.graph.binary(Binary::Less, x, first), self.graph.constant(0.0));
                self.graph.select(is_below, zero, found)
            }
            (_, 1) => {
                let (op, value) = (OF_ONE.iter().find(|(known, _)| *known == name)?.1, values()[0]);
                self.of_one(op, value, term)
            }
            _ => return None,
        })
    }

    fn of_one(&mut self, op: Unary, value: Node, term: Term) -> Node {
        // A constant is worked out here, and is no longer to be seen when the values are.
        if let Some(slip) = self.graph.as_constant(value).and_then(|value| slips::of_operator(op, value)) {
            self.diagnostics.push(Diagnostic::warning(slip).at(&term.place()));
        }
        let unforgiving = match op {
            Unary::Floor => f64::floor,
            Unary::Ceil => f64::ceil,
            _ => f64::round,
        };
        if matches!(op, Unary::Floor | Unary::Ceil | Unary::Round) && !self.project.has(Correction::Rounding)
        {
            let function =
                self.function(format!("{op:?}"), || Arc::new(move |x: &[f64]| Ok(unforgiving(x[0]))));
            return self.graph.call(function, &[value]);
        }
        self.graph.unary(op, value)
    }

    fn method(
        &mut self,
        method: &'static Entry,
        term: Term,
        arguments: &[Expr],
        context: Context<'p, '_>,
    ) -> Option<Node> {
        if !method.takes(arguments.len()) {
            return None;
        }
        let want =
            |choices: &'static [&str]| if choices.is_empty() { Want::Number } else { Want::Choice(choices) };
        let values: Vec<Node> = arguments
            .iter()
            .zip(&method.parameters)
            .map(|(a, p)| self.term(term.part(a), want(&p.choices), context))
            .collect();
        if method.about.name != GRAVITY_SECTION.about.name {
            return Some(self.call_method(method, &values));
        }
        self.shortcuts.crack_relief = true;
        let method = match (self.is_strict, self.project.has(Correction::Overturning)) {
            (true, _) => &*GRAVITY_CRACK_FAILS,
            (false, true) => method,
            (false, false) => &*GRAVITY_SLIDING_ONLY,
        };
        Some(self.call_method(method, &values))
    }

    pub fn call_method(&mut self, method: &'static Entry, values: &[Node]) -> Node {
        let function = self.explained_function(method.about.name.into(), || method);
        self.model.formulas.insert(function, method.spreadsheet());
        self.graph.call(function, values)
    }

    fn reference(
        &mut self,
        name: &str,
        term: Term,
        arguments: &[Expr],
        context: Context<'p, '_>,
    ) -> Option<Node> {
        let (project, scope) = (self.project, context.scope);
        let node = match (name, arguments) {
            ("top_probability", [id]) => self
                .id(term.part(id), "fault tree", &project.logic.trees)
                .map(|id| self.joint_probability(&[Literal::occurs(id)], scope)),
            ("failure_probability", [id, class @ ..])
            | ("factor_of_safety" | "sliding_volume", [id, class @ ..])
                if class.len() < 2
                    && (name != "failure_probability" || !class.is_empty() || self.means_stability(id)) =>
            {
                let id = self.id(term.part(id), "stability analysis", &project.stability);
                id.and_then(|id| self.stability_on_path(name, id, class.first(), term, context))
            }
            ("failure_probability", [id]) => self
                .id(term.part(id), "limit state", &project.limit_states)
                .map(|id| self.limit_state_on_path(id, term, context)),
            ("exceedance" | "return_level" | "fragility", [id, x]) => {
                let (query, id) = match name {
                    "fragility" => {
                        (Query::Fragility, self.id(term.part(id), "fragility curve", &project.fragilities))
                    }
                    "exceedance" => {
                        (Query::Exceedance, self.id(term.part(id), "hazard curve", &project.curves))
                    }
                    _ => (Query::ReturnLevel, self.id(term.part(id), "hazard curve", &project.curves)),
                };
                let x = self.term(term.part(x), Want::Number, context);
                id.map(|id| self.read_curve(id, query, x, scope))
            }
            ("failure_frequency", [curve, fragility]) => {
                let curve = self.id(term.part(curve), "hazard curve", &project.curves);
                curve
                    .zip(self.id(term.part(fragility), "fragility curve", &project.fragilities))
                    .and_then(|(curve, fragility)| self.integral(curve, fragility, scope))
            }
            ("flood_loss", [id, estimate @ ..]) if estimate.len() < 2 => {
                let estimate = estimate.first().map_or(self.always, |word| {
                    self.term(term.part(word), Want::Choice(&["low", "best", "high"]), context)
                });
                self.id(term.part(id), "flood", &project.floods)
                    .map(|id| self.flood_loss(id, estimate, scope))
            }
            _ => return None,
        };
        Some(node.unwrap_or_else(|| self.graph.invalid()))
    }

    /// The id in `table` that an argument gives.
    fn id<T>(&mut self, argument: Term, what: &str, table: &'p BTreeMap<String, T>) -> Option<&'p str> {
        let error = match &argument.expr.kind {
            ExprKind::Text(id) => match table.get_key_value(id) {
                Some((id, _)) => return Some(id),
                None => argument
                    .error(format!("unknown {what} `{id}`"))
                    .hint(did_you_mean(id, table.keys().map(String::as_str))),
            },
            _ => argument.error(format!("expected the id of a {what}")).hint("write it in single quotes"),
        };
        self.diagnostics.push(error);
        None
    }
}
