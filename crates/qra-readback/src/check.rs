//! Comparing what is printed with what should be.

use std::ops::Range;

use crate::printed::{Figure, Printed, squashed};

/// What the built-in criteria call their regions.
pub(crate) const VERDICTS: [&str; 8] = [
    "Unacceptable",
    "Not tolerable",
    "Intense scrutiny",
    "ALARP",
    "Tolerable if ALARP",
    "Tolerable",
    "Broadly acceptable",
    "Acceptable",
];

/// Whose words the pages are in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// The program's, so whatever is missing has been taken out.
    BuiltIn,
    /// Perhaps a firm's, which may leave a table out or word it otherwise.
    Unknown,
}

/// What the pages have shown.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// How many figures and verdicts agree.
    pub agreeing: usize,
    /// Each that does not, as a phrase.
    pub differences: Vec<String>,
    /// What was looked for, and is not there in a form that can be read.
    pub not_found: Vec<&'static str>,
    /// Whether only the first figures of each row were read, since the columns are not known.
    pub is_partial: bool,
}

pub(crate) struct Check<'p> {
    pub printed: &'p Printed,
    wording: Wording,
    /// The engineer's own sections, squashed.
    own: String,
    reading: Reading,
}

impl<'p> Check<'p> {
    pub(crate) fn new(printed: &'p Printed, wording: Wording, own: &str) -> Self {
        Self { printed, wording, own: squashed(own), reading: Reading::default() }
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.wording == Wording::BuiltIn
    }

    pub(crate) fn all(&self) -> Range<usize> {
        0..self.printed.text.len()
    }

    pub(crate) fn finish(mut self) -> Reading {
        if self.reading.agreeing == 0 && self.reading.differences.is_empty() {
            self.reading.differences.push("none of the results is on them".into());
        }
        for page in self.printed.missing_pages() {
            self.reading.differences.push(format!("page {page} is missing"));
        }
        self.reading.is_partial = self.wording == Wording::Unknown;
        self.reading
    }

    /// How often the engineer has written some words, which may then be about another study or an option.
    pub(crate) fn own_uses(&self, words: &str) -> usize {
        self.own.matches(&squashed(words)).count()
    }

    pub(crate) fn judge(&mut self, agrees: bool, at: usize, difference: impl FnOnce() -> String) {
        if agrees {
            self.reading.agreeing += 1;
        } else {
            self.reading.differences.push(format!("page {}: {}", self.printed.page_of(at), difference()));
        }
    }

    /// For something that the program's own words always have.
    pub(crate) fn miss(&mut self, what: &'static str) {
        match self.wording {
            Wording::BuiltIn => self.reading.differences.push(format!("{what} is not on them")),
            Wording::Unknown if self.reading.not_found.contains(&what) => {}
            Wording::Unknown => self.reading.not_found.push(what),
        }
    }

    /// Whether it is one of some values, rounded. The program gives three figures, and a firm may give fewer.
    pub(crate) fn agrees(&self, figure: &Figure, values: &[f64]) -> bool {
        let is_built_in = self.is_built_in();
        let shown = if is_built_in { 3 } else { figure.shown };
        let unit = |value: f64| match is_built_in && figure.text.contains('%') {
            true => 1e-3,
            false => 10_f64.powf(value.abs().log10().floor() + 1.0 - shown as f64),
        };
        let is_it = |&value: &f64| match figure.text.chars().next() {
            _ if value.is_nan() => true,
            Some('<') => value <= figure.value,
            Some('>') => value >= figure.value,
            _ => (figure.value - value).abs() <= 0.501 * unit(value),
        };
        values.iter().any(is_it)
    }

    /// Counts a value that is printed anywhere, for pages whose words are not known.
    pub(crate) fn anywhere(&mut self, values: &[f64]) {
        let is_it = |it: &Figure| it.shown > 1 && self.agrees(it, values);
        self.reading.agreeing +=
            usize::from(self.wording == Wording::Unknown && self.printed.figures.iter().any(is_it));
    }

    fn compare(&mut self, figure: Option<&Figure>, words: &str, values: &[f64]) -> bool {
        let (Some(figure), Some(first)) = (figure, values.first()) else { return false };
        let difference = || format!("“{words}” has {}, but the results give {first:.3e}", figure.text);
        self.judge(self.agrees(figure, values), figure.at.start, difference);
        true
    }

    /// The first number that stands over a label. False if there is none.
    pub(crate) fn key_figure(&mut self, within: Range<usize>, label: &str, values: &[f64]) -> bool {
        let printed = self.printed;
        self.compare(
            printed.find(label, within).iter().find_map(|it| printed.ending_at(it.start)),
            label,
            values,
        )
    }

    /// The first number that follows some words, with at most a currency between.
    pub(crate) fn sentence(&mut self, within: Range<usize>, words: &str, values: &[f64]) {
        let printed = self.printed;
        let next =
            |it: &Range<usize>| printed.from(it.end).first().filter(|figure| figure.at.start <= it.end + 3);
        let found: Vec<&Figure> = printed.find(words, within).iter().filter_map(next).collect();
        let own = self.own_uses(words);
        let agreeing = found.iter().find(|it| own > 0 && self.agrees(it, values));
        self.compare(agreeing.or(found.get(own)).copied(), words, values);
    }
}
