//! Comparing what is printed with what should be.

use std::ops::Range;

use crate::printed::{Figure, Printed, squashed};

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
}

/// What one row of a table should hold.
#[derive(Default)]
pub(crate) struct Row<'a> {
    /// What a message calls it.
    pub name: String,
    /// The words that start it.
    pub title: &'a str,
    /// How many more letters may stand between those and its numbers.
    pub slack: usize,
    /// Its first numbers, one after the other. Each may be any of some values.
    pub numbers: Vec<Vec<f64>>,
    /// The first words after its numbers.
    pub verdict: Option<&'a str>,
}

pub(crate) struct Check<'p> {
    pub printed: &'p Printed,
    wording: Wording,
    reading: Reading,
}

impl<'p> Check<'p> {
    pub(crate) fn new(printed: &'p Printed, wording: Wording) -> Self {
        Self { printed, wording, reading: Reading::default() }
    }

    pub(crate) fn all(&self) -> Range<usize> {
        0..self.printed.text.len()
    }

    pub(crate) fn finish(mut self) -> Reading {
        if self.reading.agreeing == 0 && self.reading.differences.is_empty() {
            self.reading.differences.push("none of the results is on them".into());
        }
        self.reading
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
    fn agrees(&self, figure: &Figure, values: &[f64]) -> bool {
        let shown = if self.wording == Wording::BuiltIn && !figure.text.contains('%') {
            figure.shown.max(3)
        } else {
            figure.shown
        };
        let unit = |value: f64| 10_f64.powf(value.abs().log10().floor() + 1.0 - shown as f64);
        values.iter().any(|&value| (figure.value - value).abs() <= 0.501 * unit(value))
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
        self.compare(printed.find(words, within).iter().find_map(next), words, values);
    }

    /// The rows under some headings. `what` names the table, which `is_due` if the program always prints it.
    pub(crate) fn table(&mut self, what: &'static str, headings: &str, is_due: bool, rows: Vec<Row>) {
        let Some(start) = self.printed.find(headings, self.all()).first().map(|it| it.end) else {
            return if is_due && !rows.is_empty() {
                self.miss(what)
            };
        };
        let length: usize = rows.iter().map(|row| row.title.len() + row.slack + 400).sum();
        let within = start..self.printed.text.len().min(start + length + 2000);
        for row in &rows {
            let candidates = self.candidates(row, within.clone());
            let is_whole = |found: &&[Figure]| {
                found.iter().zip(&row.numbers).all(|(it, values)| self.agrees(it, values))
                    && self.ends_in(found, row.verdict)
            };
            match candidates
                .iter()
                .find(|it| is_whole(it))
                .or(candidates.last().filter(|_| !row.title.is_empty()))
            {
                Some(found) => self.judge(is_whole(found), found[0].at.start, || {
                    let due: Vec<String> = row
                        .numbers
                        .iter()
                        .filter_map(|it| Some(format!("{:.3e}", it.first()?)))
                        .chain(row.verdict.map(String::from))
                        .collect();
                    format!("in {what}, {} does not have {}", row.name, due.join(", "))
                }),
                None if self.wording == Wording::BuiltIn => {
                    self.judge(false, start, || format!("in {what}, {} is missing or changed", row.name))
                }
                None => self.miss(what),
            }
        }
    }

    /// Each run of enough numbers that follows the row's title closely.
    fn candidates(&self, row: &Row, within: Range<usize>) -> Vec<&'p [Figure]> {
        let (title, count) = (squashed(row.title), row.numbers.len().max(1));
        let runs = |from: usize, to: usize| {
            let near = self.printed.from(from).windows(count).take_while(move |run| run[0].at.start <= to);
            near.filter(|run| run.windows(2).all(|pair| pair[0].at.end == pair[1].at.start))
        };
        if title.is_empty() {
            return runs(within.start, within.end).collect();
        }
        // A long title may be cut by the end of a page, after the row's numbers.
        let openings = self.printed.find(&title[..title.len().min(30)], within);
        openings.iter().rev().flat_map(|it| runs(it.end, it.start + title.len() + row.slack)).collect()
    }

    fn ends_in(&self, found: &[Figure], verdict: Option<&str>) -> bool {
        let (Some(verdict), Some(last)) = (verdict, found.last()) else { return true };
        let rest = self.printed.text[last.at.end..].trim_start_matches(|c: char| c.is_ascii_digit());
        let verdict = squashed(verdict);
        rest.starts_with(verdict.trim_start_matches(|c: char| c.is_ascii_digit()))
            || self.wording == Wording::Unknown
                && !VERDICTS.iter().any(|name| rest.starts_with(&squashed(name)))
    }
}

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
