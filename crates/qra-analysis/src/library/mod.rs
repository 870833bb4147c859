//! The method crates as functions that a project's expressions can call.

pub(crate) mod curve;
mod hazard;
pub(crate) mod law;
mod lethality;
pub(crate) mod limit_state;
pub(crate) mod load_profile;
mod memo;
pub(crate) mod slips;
mod stability;

use qra_expr::Function;
use qra_stats::{OutOfRange, Probability};

use crate::results::{Argument, Status};

pub(crate) use lethality::{COLLAPSE_MEAN, SEVERITIES, UNDERSTANDINGS, flood_rates};
pub(crate) use stability::{GRAVITY_CRACK_FAILS, GRAVITY_SECTION, GRAVITY_SLIDING_ONLY};

/// What the report says of a function.
#[derive(Debug)]
pub(crate) struct About {
    pub name: &'static str,
    pub title: &'static str,
    /// A key of `equations.typ`; empty if it is a table.
    pub equation: &'static str,
    pub source: &'static str,
    pub status: Status,
    /// What else its user should know; empty if nothing.
    pub note: &'static str,
}

/// A function whose use the report shows.
pub(crate) trait Explained: Function {
    /// None if another part of the report shows it.
    fn about(&self) -> Option<&'static About>;

    /// The arguments by name, then any figures found on the way.
    fn working(&self, arguments: &[f64]) -> Vec<Argument>;

    /// What the reader must know of its use with these arguments.
    fn cautions(&self, arguments: &[f64]) -> Vec<String>;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameter {
    pub name: &'static str,
    /// The words that it may be; it is passed as the word's place. Empty for a number.
    pub choices: &'static [&'static str],
    /// Whether it is an angle in degrees.
    pub is_angle: bool,
}

const fn number(name: &'static str) -> Parameter {
    Parameter { name, choices: &[], is_angle: false }
}

const fn degrees(name: &'static str) -> Parameter {
    Parameter { is_angle: true, ..number(name) }
}

const fn choice(name: &'static str, choices: &'static [&'static str]) -> Parameter {
    Parameter { choices, ..number(name) }
}

type Calculation = fn(&[f64]) -> Result<f64, OutOfRange>;

/// One function of the library.
pub(crate) struct Method {
    pub about: About,
    pub parameters: &'static [Parameter],
    /// How many of them must be given.
    pub required: usize,
    call: Calculation,
    caution: fn(&[f64]) -> Option<String>,
    /// A quicker way through a block, where there is one. It may decline.
    block: fn(&[&[f64]], &mut [f64]) -> Option<()>,
    /// The same in a spreadsheet, with `#1` for the first argument; empty if no formula gives it.
    pub formula: &'static str,
}

impl Method {
    const fn new(
        name: &'static str,
        title: &'static str,
        parameters: &'static [Parameter],
        call: Calculation,
    ) -> Self {
        let about = About { name, title, equation: "", source: "", status: Status::Standard, note: "" };
        Self {
            about,
            parameters,
            required: parameters.len(),
            call,
            caution: |_| None,
            block: |_, _| None,
            formula: "",
        }
    }

    const fn equation(mut self, equation: &'static str) -> Self {
        self.about.equation = equation;
        self
    }

    const fn after(mut self, source: &'static str, status: Status) -> Self {
        (self.about.source, self.about.status) = (source, status);
        self
    }

    const fn note(mut self, note: &'static str) -> Self {
        self.about.note = note;
        self
    }

    /// The last parameter may be left out.
    const fn optional_last(self) -> Self {
        Self { required: self.required - 1, ..self }
    }

    const fn caution(self, caution: fn(&[f64]) -> Option<String>) -> Self {
        Self { caution, ..self }
    }

    const fn formula(self, formula: &'static str) -> Self {
        Self { formula, ..self }
    }

    pub(crate) fn signature(&self) -> String {
        let show = |(index, parameter): (usize, &Parameter)| {
            let name = parameter
                .choices
                .first()
                .map_or_else(|| parameter.name.to_owned(), |word| format!("'{word}'"));
            if index < self.required { name } else { format!("[{name}]") }
        };
        format!(
            "{}({})",
            self.about.name,
            self.parameters.iter().enumerate().map(show).collect::<Vec<_>>().join(", ")
        )
    }
}

pub(crate) fn methods() -> impl Iterator<Item = &'static Method> {
    hazard::METHODS.iter().chain(stability::METHODS).chain(lethality::METHODS)
}

fn chance(value: f64) -> Result<Probability, OutOfRange> {
    Probability::new(value)
}

impl Function for &'static Method {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        (self.call)(arguments).map_err(|error| format!("in `{}`, {error}", self.about.name))
    }

    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        if (self.block)(arguments, out).is_none() {
            qra_expr::call_each(arguments, out, |row| (self.call)(row).ok());
        }
    }
}

impl Explained for &'static Method {
    fn about(&self) -> Option<&'static About> {
        Some(&self.about).filter(|about| !about.title.is_empty())
    }

    fn working(&self, arguments: &[f64]) -> Vec<Argument> {
        let describe = |(parameter, &value): (&Parameter, &f64)| match parameter.choices.get(value as usize) {
            Some(word) => Argument::word(parameter.name, word),
            None => Argument::number(parameter.name, value),
        };
        self.parameters.iter().zip(arguments).map(describe).collect()
    }

    fn cautions(&self, arguments: &[f64]) -> Vec<String> {
        let angles = self.parameters.iter().zip(arguments).filter(|(parameter, _)| parameter.is_angle);
        let slips = angles.filter_map(|(parameter, &value)| slips::not_in_degrees(parameter.name, value));
        slips
            .chain((self.caution)(arguments))
            .map(|caution| format!("in `{}`, {caution}", self.about.name))
            .collect()
    }
}
