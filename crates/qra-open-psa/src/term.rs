//! A number that may rest on deviates. It has its value at their means, and an expression for the rest.

/// A parameter that a project must have, for a model's deviates to be its uncertain inputs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in expressions.
    pub name: String,
    /// The parameter, event or group that it is written in.
    pub owner: crate::model::Named,
    /// The family and the form of its distribution, by a project's names for them; none if it is an expression.
    pub law: Option<(&'static str, &'static [&'static str])>,
    /// The arguments of that, or else the one expression.
    pub expressions: Vec<String>,
    /// The name of another, with which it makes one deviate.
    pub part_of: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Term {
    /// NaN if an error has been reported.
    pub value: f64,
    /// In a project's language; none if it is certain.
    pub expression: Option<String>,
}

impl From<f64> for Term {
    fn from(value: f64) -> Self {
        Self { value, expression: None }
    }
}

impl Term {
    pub(crate) fn written(&self) -> String {
        self.expression.clone().unwrap_or_else(|| format!("({:e})", self.value))
    }

    /// `form` has `#0` for the first argument.
    pub(crate) fn of(value: f64, form: &str, arguments: &[&Self]) -> Self {
        let fill = || {
            arguments
                .iter()
                .zip(0..)
                .fold(format!("({form})"), |text, (it, at)| text.replace(&format!("#{at}"), &it.written()))
        };
        match arguments.iter().any(|it| it.value.is_nan()) {
            true => f64::NAN.into(),
            false => {
                Self { value, expression: arguments.iter().any(|it| it.expression.is_some()).then(fill) }
            }
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::of(self.value + other.value, "#0 + #1", &[self, other])
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::of(self.value * other.value, "#0 * #1", &[self, other])
    }

    /// 0 where there is nothing to divide by.
    pub(crate) fn share_of(&self, whole: &Self) -> Self {
        let share = if whole.value > 0.0 { self.value / whole.value } else { 0.0 };
        Self::of(share, "if(#1 > 0, #0 / #1, 0)", &[self, whole])
    }
}
