//! What a report and a workbook say of a function.

use qra_expr::Function;

/// How far a method has been checked against its source.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It follows from first principles.
    Standard,
    /// Against the source itself.
    Checked,
    /// Against a work that quotes the source.
    SecondHand,
    /// Not, or not in full.
    Unchecked,
}

/// An equation, as a report sets it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Equation {
    /// What templates and `results.json` call it.
    pub id: &'static str,
    /// In typst's notation, without the dollar signs.
    pub typst: &'static str,
    /// The words in which a screen reader speaks it.
    pub spoken: &'static str,
    /// What its symbols stand for, where its arguments' names do not say.
    pub symbols: Option<&'static str>,
}

/// What the report says of a function.
#[derive(Debug, Clone, Copy)]
pub struct About {
    /// As expressions call it.
    pub name: &'static str,
    /// None if the report does not show its use.
    pub title: Option<&'static str>,
    /// None if it is a table.
    pub equation: Option<Equation>,
    /// Who published it.
    pub source: Option<&'static str>,
    /// How far it has been checked against that.
    pub status: Status,
    /// What else its user should know.
    pub note: Option<&'static str>,
}

impl About {
    pub(crate) const fn new(name: &'static str, title: Option<&'static str>) -> Self {
        Self { name, title, equation: None, source: None, status: Status::Standard, note: None }
    }
}

/// An argument in one use of a function, or a figure that is found on the way.
pub enum Argument {
    /// Its name and its value.
    Number(&'static str, f64),
    /// Its name and the word that was chosen.
    Word(&'static str, String),
}

/// A function whose use the report shows.
pub trait Explained: Function {
    /// None if another part of the report shows it.
    fn about(&self) -> Option<&About>;

    /// The arguments by name, then any figures found on the way.
    fn working(&self, arguments: &[f64]) -> Vec<Argument>;

    /// The unit of each of those, where it is sure.
    fn units(&self, _arguments: &[f64]) -> Vec<Option<&'static str>> {
        Vec::new()
    }

    /// Its equation in typst's notation, with these arguments and their result put in.
    fn worked(&self, _arguments: &[f64], _result: f64) -> Option<String> {
        None
    }

    /// What the reader must know of its use with these arguments.
    fn cautions(&self, arguments: &[f64]) -> Vec<String>;
}

/// How a spreadsheet writes a function.
#[derive(Debug, Clone, Copy)]
pub enum Spreadsheet {
    /// A function of the catalogue. `#1` stands for the first argument.
    Formulas {
        /// The first of these that has all its arguments is used.
        forms: &'static [&'static str],
        /// What must hold for it to have a value. A condition on an argument that is left out does not apply.
        domain: &'static [&'static str],
    },
    /// Straight lines through a table of any length.
    Interpolation,
    /// One of any number of failure modes, scaled so that all add up to a bound.
    AdjustedMode {
        /// Whether that is the lower bound, and not the upper.
        lower: bool,
        /// Its place among them.
        mode: usize,
    },
}
