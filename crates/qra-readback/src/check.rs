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
    /// Whether only the first figures of each row were read, since the columns are not known.
    pub is_partial: bool,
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
    /// Those that the program's own tables print after them, in order. Any may be left out, and NaN is any number.
    pub more: Vec<Vec<f64>>,
    /// The first words after its numbers: any of these.
    pub verdicts: Vec<&'a str>,
    /// The words after the first number that follows those.
    pub ending: Option<String>,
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
    fn agrees(&self, figure: &Figure, values: &[f64]) -> bool {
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

    /// The rows under some headings. `what` names the table, which `is_due` if the program always prints it.
    pub(crate) fn table(&mut self, what: &'static str, headings: &str, is_due: bool, rows: Vec<Row>) {
        let Some(start) = self.printed.find(headings, self.all()).first().map(|it| it.end) else {
            return if is_due && !rows.is_empty() {
                self.miss(what)
            };
        };
        let length: usize = rows.iter().map(|row| row.title.len() + row.slack + 400).sum();
        let within = start..self.printed.text.len().min(start + length + 2000);
        let numbered: Vec<String> = rows
            .iter()
            .map(|row| squashed(row.title))
            .filter(|it| it.starts_with(|c: char| c.is_ascii_digit()))
            .collect();
        for row in &rows {
            let candidates = self.candidates(row, within.clone());
            let is_whole = |found: &&[Figure]| {
                found.iter().zip(&row.numbers).all(|(it, values)| self.agrees(it, values))
                    && self.ends_in(found, &row.verdicts)
                    && self.ends_with(found, row.ending.as_deref())
                    && self.goes_on(found, &row.more, &numbered)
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
                        .chain(&row.more)
                        .filter_map(|it| Some(format!("{:.3e}", it.first().filter(|it| !it.is_nan())?)))
                        .chain(row.verdicts.first().map(|it| it.to_string()))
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
        let after = |words: &str| -> Vec<&'p [Figure]> {
            let openings = self.printed.find(words, within.clone());
            openings.iter().rev().flat_map(|it| runs(it.end, it.start + title.len() + row.slack)).collect()
        };
        // A long title may be cut by the end of a page, after the row's numbers.
        Some(after(&title))
            .filter(|whole| !whole.is_empty())
            .unwrap_or_else(|| after(&title[..title.len().min(30)]))
    }

    /// The numbers that follow some in their row.
    fn rest_of_row(&self, found: &[Figure]) -> &'p [Figure] {
        let mut end = found.last().map_or(0, |it| it.at.end);
        let rest = self.printed.from(end);
        let is_next = |it: &&Figure| {
            let between = &self.printed.text[std::mem::replace(&mut end, it.at.end)..it.at.start];
            matches!(between, "" | "mean" | "atleast")
        };
        &rest[..rest.iter().take(MOST_COLUMNS).take_while(is_next).count()]
    }

    /// `numbered` has the titles that start with a number, which is none of the row before.
    fn goes_on(&self, found: &[Figure], more: &[Vec<f64>], numbered: &[String]) -> bool {
        let mut due = more.iter().filter(|it| !it.is_empty() && self.wording == Wording::BuiltIn).peekable();
        for figure in self.rest_of_row(found) {
            if due.peek().is_none() {
                break;
            }
            if !due.any(|values| self.agrees(figure, values)) {
                return numbered.iter().any(|title| self.printed.text[figure.at.start..].starts_with(title));
            }
        }
        true
    }

    fn ends_with(&self, found: &[Figure], ending: Option<&str>) -> bool {
        let next = found.last().and_then(|last| self.printed.from(last.at.end).first());
        let is_it =
            |ending| next.is_some_and(|it| self.printed.text[it.at.end..].starts_with(&squashed(ending)));
        ending.filter(|_| self.is_built_in()).is_none_or(is_it)
    }

    fn ends_in(&self, found: &[Figure], verdicts: &[&str]) -> bool {
        let last = self.rest_of_row(found).last().or(found.last());
        let Some(last) = last.filter(|_| !verdicts.is_empty()) else { return true };
        let rest = self.printed.text[last.at.end..].trim_start_matches(|c: char| c.is_ascii_digit());
        let is_next =
            |name: &&str| rest.starts_with(squashed(name).trim_start_matches(|c: char| c.is_ascii_digit()));
        verdicts.iter().any(is_next) || self.wording == Wording::Unknown && !VERDICTS.iter().any(is_next)
    }
}

const MOST_COLUMNS: usize = 12;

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
