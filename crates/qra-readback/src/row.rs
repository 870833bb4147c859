//! Finding each row of a table on the pages, and comparing its numbers.

use std::ops::Range;

use crate::check::{Check, VERDICTS};
use crate::printed::{Figure, squashed};

const MOST_COLUMNS: usize = 12;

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

pub(crate) fn row<'a>(title: &'a str, numbers: Vec<Vec<f64>>, more: Vec<Vec<f64>>) -> Row<'a> {
    Row { name: format!("“{title}”"), title, numbers, more, ..Row::default() }
}

impl<'p> Check<'p> {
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
                None if self.is_built_in() => {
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
        let mut due = more.iter().filter(|it| !it.is_empty() && self.is_built_in()).peekable();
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
        verdicts.iter().any(is_next) || !self.is_built_in() && !VERDICTS.iter().any(is_next)
    }
}
