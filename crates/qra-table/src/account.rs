//! What was made of a table, for its user to check.

use std::fmt;

use serde::Serialize;

/// How one table was read.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// The file's path in its project.
    pub file: String,
    /// The key that names it.
    pub key: String,
    /// A workbook's sheet.
    pub sheet: Option<String>,
    /// The kind of a GIS file, with the name of its layer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// A text's encoding.
    pub encoding: Option<&'static str>,
    /// What stands between a text's cells, as a word.
    pub delimiter: Option<&'static str>,
    /// The rows that hold the headings.
    pub heading_rows: Vec<usize>,
    /// In words, such as `point`; none if no number is written with one.
    pub decimal_mark: Option<&'static str>,
    /// The columns that are used.
    pub columns: Vec<ColumnUse>,
    /// The headings of the others.
    pub unused: Vec<String>,
    /// How many rows were taken as data.
    pub rows: usize,
    /// The rows that were not, in order.
    pub passed_over: Vec<PassedOver>,
    /// All else that was done to it, each as a phrase.
    pub steps: Vec<String>,
    /// If they were asked for: each row's number, and its value in each of the columns.
    pub values: Vec<Vec<String>>,
}

/// A column that is used.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ColumnUse {
    /// Its heading, or else its number.
    pub heading: String,
    /// What it gives.
    pub gives: String,
}

/// Rows that are not data, for one reason.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PassedOver {
    /// Their numbers.
    pub rows: Vec<usize>,
    /// Why.
    pub reason: Reason,
    /// The first words of the first.
    pub text: String,
}

/// Why a row is not data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// A title, or anything else above the headings.
    AboveHeadings,
    /// The headings again, a line, or the columns' types.
    Layout,
    /// A total or a statistic of other rows.
    Summary,
    /// A footnote, a legend or a comment.
    Note,
    /// All of it is struck out.
    StruckOut,
    /// It is hidden, and the settings pass over those.
    Hidden,
    /// The settings skip it.
    Skipped,
    /// The settings choose other rows.
    NotChosen,
}

impl Reason {
    /// Whether the program judged the row, and could be wrong.
    pub fn is_judged(self) -> bool {
        matches!(self, Self::Summary | Self::Note | Self::StruckOut)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::AboveHeadings => "above the headings",
            Self::Layout => "part of the headings",
            Self::Summary => "a total or a statistic",
            Self::Note => "a note",
            Self::StruckOut => "struck out",
            Self::Hidden => "hidden",
            Self::Skipped => "listed in skip_rows",
            Self::NotChosen => "not chosen",
        })
    }
}

impl fmt::Display for PassedOver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ({})", list_of_rows(&self.rows), self.reason)
    }
}

/// Rising numbers as `row 4` or `rows 1 to 3, 7 and 9`. A long list ends with how many more there are.
pub fn list_of_rows(rows: &[usize]) -> String {
    const LISTED: usize = 8;
    let runs: Vec<&[usize]> = rows.chunk_by(|a, b| a + 1 == *b).collect();
    let words = |run: &&[usize]| match **run {
        [first, _, .., last] => vec![format!("{first} to {last}")],
        ref few => few.iter().map(usize::to_string).collect(),
    };
    let mut parts: Vec<String> = runs.iter().take(LISTED).flat_map(words).collect();
    let more: usize = runs.iter().skip(LISTED).map(|run| run.len()).sum();
    parts.extend((more > 0).then(|| format!("{more} more")));
    match (rows.len(), parts.pop().unwrap_or_default()) {
        (1, only) => format!("row {only}"),
        (_, only) if parts.is_empty() => format!("rows {only}"),
        (_, last) => format!("rows {} and {last}", parts.join(", ")),
    }
}

/// How it was read, in a line.
impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut headings: Vec<&str> = self.columns.iter().map(|column| column.heading.as_str()).collect();
        let mut seen = std::collections::BTreeSet::new();
        headings.retain(|heading| seen.insert(*heading));
        let parts = [
            self.sheet.as_ref().map(|sheet| format!("sheet {sheet}")),
            self.encoding.map(String::from),
            self.delimiter.map(|delimiter| format!("{delimiter} between cells")),
            Some(match self.heading_rows[..] {
                [] if let Some(layer) = &self.layer => layer.clone(),
                [] => "no headings".to_owned(),
                _ => format!("headings in {}", list_of_rows(&self.heading_rows)),
            }),
            self.decimal_mark.map(|mark| format!("decimal {mark}")),
            Some(format!("columns used: {}", headings.join(", "))),
            Some(format!("{} {} of data", self.rows, if self.rows == 1 { "row" } else { "rows" })),
            self.rows_passed_over(|_| true),
        ];
        f.write_str(&parts.into_iter().flatten().chain(self.steps.clone()).collect::<Vec<_>>().join("; "))
    }
}

impl Account {
    /// The rows that were passed over for some reasons, in a phrase; none if there are none.
    pub fn rows_passed_over(&self, is_wanted: impl Fn(Reason) -> bool) -> Option<String> {
        let mut merged: Vec<PassedOver> = Vec::new();
        for passed in self.passed_over.iter().filter(|passed| is_wanted(passed.reason)) {
            match merged.iter_mut().find(|earlier| earlier.reason == passed.reason) {
                Some(earlier) => earlier.rows.extend(&passed.rows),
                None => merged.push(passed.clone()),
            }
        }
        let phrases: Vec<String> = merged.iter().map(PassedOver::to_string).collect();
        (!phrases.is_empty()).then(|| format!("passed over: {}", phrases.join(", ")))
    }

    pub(crate) fn add_column(&mut self, heading: String, gives: impl Into<String>) {
        self.unused.retain(|unused| *unused != heading);
        self.columns.push(ColumnUse { heading, gives: gives.into() });
    }

    /// Records the decimal mark of one column.
    pub fn add_decimal_mark(&mut self, mark: Option<&'static str>) {
        self.decimal_mark = match (self.decimal_mark, mark) {
            (Some(one), Some(other)) if one.contains("comma") != other.contains("comma") => {
                Some("point and comma")
            }
            (Some(one), Some(other)) if one.contains("comma") => Some(one.max(other)),
            (Some(one), Some(other)) => Some(one.min(other)),
            (one, other) => one.or(other),
        };
    }

    pub(crate) fn pass_over(&mut self, row: usize, reason: Reason, text: impl FnOnce() -> String) {
        let joins = |it: &&mut PassedOver| {
            it.reason == reason && (!reason.is_judged() || it.rows.last().is_some_and(|last| last + 1 == row))
        };
        // Only the latest few can be joined, which keeps a file of nothing but notes quick.
        match self.passed_over.iter_mut().rev().take(8).find(joins) {
            Some(earlier) => earlier.rows.insert(earlier.rows.partition_point(|&other| other < row), row),
            None => self.passed_over.push(PassedOver { rows: vec![row], reason, text: text() }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_listed_in_runs() {
        assert_eq!(list_of_rows(&[4]), "row 4");
        assert_eq!(list_of_rows(&[4, 5]), "rows 4 and 5");
        assert_eq!(list_of_rows(&[1, 2, 3]), "rows 1 to 3");
        assert_eq!(list_of_rows(&[1, 2, 3, 7, 9]), "rows 1 to 3, 7 and 9");
        let odd: Vec<usize> = (1..30).step_by(2).collect();
        assert_eq!(list_of_rows(&odd), "rows 1, 3, 5, 7, 9, 11, 13, 15 and 7 more");
    }
}
