//! What must hold of a model's values, and what to say when it does not.

use qra_expr::{Binary, Node, Op, Values};
use qra_model::{Diagnostic, Diagnostics, Place};
use qra_stats::as_given;

use crate::Model;

/// Branches may miss 1 by rounding, and by no more: 0.333 three times is an error.
const SUM_TOLERANCE: f64 = 1e-9;

pub(crate) struct Check {
    pub node: Node,
    /// The check applies where this condition holds.
    pub guard: Node,
    pub rule: Rule,
    /// Whether it arises only with an option in place.
    pub in_option: bool,
    /// The load range of the path on which it arises.
    pub range: Option<usize>,
    /// What the value is, or for [`Rule::Never`] the whole message.
    pub subject: String,
    pub place: Place,
    pub hint: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    Finite,
    NonNegative,
    Positive,
    /// A number of people whose deaths are counted one by one.
    Countable,
    Probability,
    SumsToOne,
    /// The guard must not hold.
    Never,
}

impl Rule {
    /// The least and greatest values that pass.
    pub(crate) fn bounds(self) -> (f64, f64) {
        match self {
            Self::Finite => (f64::MIN, f64::MAX),
            Self::NonNegative => (0.0, f64::MAX),
            Self::Countable => (0.0, qra_risk::MAX_COUNTED_PEOPLE),
            Self::Positive => (f64::MIN_POSITIVE, f64::MAX),
            Self::Probability => (0.0, 1.0),
            Self::SumsToOne => (1.0 - SUM_TOLERANCE, 1.0 + SUM_TOLERANCE),
            Self::Never => (1.0, 0.0),
        }
    }

    pub(crate) fn requirement(self) -> &'static str {
        match self {
            Self::Finite | Self::Never => "must be a number",
            Self::NonNegative => "must be 0 or more",
            Self::Countable => "must be from 0 to 1,000,000 where deaths are counted one by one",
            Self::Positive => "must be above 0",
            Self::Probability => "must be from 0 to 1",
            Self::SumsToOne => "must sum to 1",
        }
    }
}

impl Check {
    pub(crate) fn fails(&self, value: f64, guard: f64) -> bool {
        let (least, most) = self.rule.bounds();
        guard == 1.0 && !(value >= least && value <= most)
    }
}

impl Model<'_> {
    pub(crate) fn failing_check(&self, values: &Values) -> Option<&Check> {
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
    pub(crate) fn explain_failure(&self, check: &Check, values: &Values) -> Option<Diagnostic> {
        let value = values[check.node];
        if !value.is_finite() {
            return self.explain_undefined(check, values);
        }
        let verb = if check.rule == Rule::SumsToOne { "sum to" } else { "is" };
        let mut error = Diagnostic::error(match check.rule {
            Rule::Never => check.subject.clone(),
            rule => format!("{} {}, but {verb} {}", check.subject, rule.requirement(), as_given(value)),
        });
        error.hint.clone_from(&check.hint);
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
        Some(
            Diagnostic::error(message).at(place).hint(format!("it leaves {} without a value", check.subject)),
        )
    }
}
