//! A model's values against its checks, and the error for each that fails.

use qra_expr::{Binary, Node, Op, Values};
use qra_model::{Diagnostic, Diagnostics};
use qra_stats::as_given;

use crate::check::{Check, Rule};
use crate::model::Model;

impl Model<'_> {
    pub fn failing_check(&self, values: &Values) -> Option<&Check> {
        self.checks.iter().find(|check| check.fails(values[check.node], values[check.guard]))
    }

    /// One error for each place at which a check fails.
    pub(crate) fn failed_checks(&self, values: &Values) -> Diagnostics {
        let mut found = Diagnostics::default();
        let mut reported = rustc_hash::FxHashSet::default();
        for check in self.checks.iter().filter(|check| check.fails(values[check.node], values[check.guard])) {
            if let Some(error) = self.explain_failure(check, values)
                && reported.insert((
                    error.place.as_ref().map(|at| (at.file().to_owned(), at.position().1)),
                    check.rule == Rule::Never,
                ))
            {
                found.push(error);
            }
        }
        found
    }

    /// Nothing, if the cause is an error that has been reported.
    pub fn explain_failure(&self, check: &Check, values: &Values) -> Option<Diagnostic> {
        let value = values[check.node];
        if !value.is_finite() {
            return self.explain_undefined(check, values);
        }
        let verb = if check.rule == Rule::SumsToOne { "sum to" } else { "is" };
        let mut error = Diagnostic::error(match check.rule {
            Rule::Never => check.subject.clone(),
            rule => format!("{} {}, but {verb} {}", check.subject, rule.requirement(), as_given(value)),
        });
        error.hint = check.hint();
        Some(error.at(&check.place))
    }

    fn explain_undefined(&self, check: &Check, values: &Values) -> Option<Diagnostic> {
        let origin = self.graph.origin_of_undefined(check.node, values);
        let shown = |node: &Node| as_given(values[*node]);
        let message = match self.graph.op(origin) {
            Op::Invalid => return None,
            Op::Binary(Binary::Divide, [_, divisor]) if values[*divisor] == 0.0 => {
                "this divides by zero".into()
            }
            Op::Binary(Binary::Power, [base, exponent])
                if values[origin].is_nan() || values[*base] == 0.0 =>
            {
                format!("{} cannot be raised to the power {}", shown(base), shown(exponent))
            }
            Op::Unary(_, operand) if values[origin] != f64::INFINITY => {
                format!("this function has no value at {}", shown(operand))
            }
            Op::Call(function, arguments) => match self.graph.function(*function).call(&values.of(arguments))
            {
                Err(why) => why,
                Ok(_) => "this function has no finite value for these arguments".into(),
            },
            _ => "this is too large to calculate with".into(),
        };
        let argument = match self.graph.op(origin) {
            Op::Call(id, arguments) => self
                .graph
                .function(*id)
                .faulty_argument(&values.of(arguments))
                .and_then(|at| self.argument_places.get(id)?.get(at)),
            _ => None,
        };
        let place = argument.or(self.places.get(&origin)).unwrap_or(&check.place);
        let whereabouts = check.hint().map(|hint| format!("; {hint}")).unwrap_or_default();
        let hint = format!("it leaves {} without a value{whereabouts}", check.subject);
        Some(Diagnostic::error(message).at(place).hint(hint))
    }
}
