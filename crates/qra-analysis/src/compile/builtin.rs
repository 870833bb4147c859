//! Calls: the mathematical functions, the library, and the functions that name a part of the project.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_expr::{Binary, Expr, ExprKind, Node, Unary};
use qra_hazard::{Interpolation, Relation, Trend};
use qra_model::{Correction, Diagnostic, did_you_mean};

use super::expression::{Term, Want};
use super::{Compiler, Context};
use crate::library::curve::Query;
use crate::library::{GRAVITY_CRACK_FAILS, GRAVITY_SECTION, GRAVITY_SLIDING_ONLY, Method, methods, slips};

const OF_ONE: [(&str, Unary); 16] = [
    ("abs", Unary::Abs),
    ("sqrt", Unary::Sqrt),
    ("exp", Unary::Exp),
    ("ln", Unary::Ln),
    ("log10", Unary::Log10),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("radians", Unary::Radians),
    ("degrees", Unary::Degrees),
    ("floor", Unary::Floor),
    ("ceil", Unary::Ceil),
    ("round", Unary::Round),
];

/// The other functions of the language, as each is written.
const FORMS: [&str; 12] = [
    "if(condition, then, otherwise)",
    "min(a, b, …)",
    "max(a, b, …)",
    "pow(base, exponent)",
    "interpolate(x, x1, y1, x2, y2, …)",
    "top_probability('fault_tree')",
    "failure_probability('limit_state')",
    "exceedance('curve', load)",
    "return_level('curve', years)",
    "fragility('fragility', load)",
    "failure_frequency('curve', 'fragility')",
    "flood_loss('flood', ['best'])",
];

/// Every function that an expression can call, as it is written. An argument in square brackets may be left out.
pub fn functions() -> Vec<String> {
    let of_one = OF_ONE.iter().map(|(name, _)| format!("{name}(x)"));
    of_one.chain(FORMS.map(String::from)).chain(methods().map(Method::signature)).collect()
}

fn interpolate(arguments: &[f64]) -> Result<f64, String> {
    let table = Relation::new(crate::library::law::pairs(&arguments[1..]), Interpolation::Linear, Trend::Any);
    table.and_then(|table| table.at(arguments[0])).map_err(|error| format!("in `interpolate`, {error}"))
}

impl<'p> Compiler<'p> {
    pub(super) fn call(
        &mut self,
        name: &str,
        term: Term,
        arguments: &[Expr],
        context: Context<'p, '_>,
    ) -> Node {
        let node = match methods().find(|method| method.about.name == name) {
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
            ("interpolate", count @ 5..) if count % 2 == 1 => {
                let (values, function) =
                    (values(), self.function("interpolate".into(), || Arc::new(interpolate)));
                self.model.formulas.insert(function, crate::calculation::INTERPOLATE);
                self.graph.call(function, &values)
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
            self.diagnostics.push(Diagnostic::warning(slip).at(&term.formula.place_of(&term.expr.span)));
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
        method: &'static Method,
        term: Term,
        arguments: &[Expr],
        context: Context<'p, '_>,
    ) -> Option<Node> {
        if !(method.required..=method.parameters.len()).contains(&arguments.len()) {
            return None;
        }
        let want =
            |choices: &'static [&str]| if choices.is_empty() { Want::Number } else { Want::Choice(choices) };
        let values: Vec<Node> = arguments
            .iter()
            .zip(method.parameters)
            .map(|(a, p)| self.term(term.part(a), want(p.choices), context))
            .collect();
        if method.about.name != GRAVITY_SECTION.about.name {
            return Some(self.call_method(method, &values));
        }
        self.shortcuts.crack_relief = true;
        let method = match (self.is_strict, self.project.has(Correction::Overturning)) {
            (true, _) => &GRAVITY_CRACK_FAILS,
            (false, true) => method,
            (false, false) => &GRAVITY_SLIDING_ONLY,
        };
        Some(self.call_method(method, &values))
    }

    pub(super) fn call_method(&mut self, method: &'static Method, values: &[Node]) -> Node {
        let function = self.explained_function(method.about.name.into(), || method);
        self.model.formulas.insert(function, method.formula);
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
                .map(|id| self.joint_probability(&[(id, true)], scope)),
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
