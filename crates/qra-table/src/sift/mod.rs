//! Sets aside the rows that are not data.

mod notes;
mod summaries;
mod sums;
mod survey;

pub use survey::Body;

use qra_notation::parse_number;

use crate::account::list_of_rows;
use crate::row::{Cell, Problem, Row};
use crate::table::Table;
use survey::{Finding, Survey};

impl Table {
    fn has_swallowed_rows(&self, row: &Row) -> bool {
        let Some(delimiter) = self.delimiter.map(char::from) else { return false };
        let holds_rows = |text: &String| {
            text.contains('\n')
                && text.matches(delimiter).count() + 1 >= self.headers.len().max(2)
                && text.split([delimiter, '\n']).any(|piece| parse_number(piece.trim()).is_some())
        };
        row.cells.iter().any(|cell| matches!(cell, Cell::Text(text) if holds_rows(text)))
    }

    /// Passes over the totals and the notes. A row that is only likely to be one stays, and
    /// [`check_row`](Self::check_row) refuses it.
    pub fn sift(&mut self, body: Body) {
        if !self.settings.rules.are_current() || self.geometry.is_some() {
            return;
        }
        self.is_series = body.id.is_none();
        let survey = Survey::of(self, body);
        let mut findings: Vec<_> = survey.is_kept.iter().map(|kept| kept.then_some(Finding::Keep)).collect();
        for (finding, row) in findings.iter_mut().zip(&self.rows).filter(|(it, _)| it.is_none()) {
            let doubt =
                || "a quoted cell that starts here seems to hold whole rows; look for a stray quote".into();
            *finding = self.has_swallowed_rows(row).then(|| Finding::Refuse(doubt()));
        }
        survey.find_notes(&mut findings);
        survey.find_summaries(&mut findings);
        let strays: Vec<usize> =
            self.above.iter().filter(|row| survey.is_like_data(row)).map(|row| row.number).collect();
        if let Some(&first) = strays.first() {
            let message = format!(
                "what looks like data is above the headings, and is passed over: {}",
                list_of_rows(&strays)
            );
            self.warnings.push(
                Problem::new(message).in_row(first).hint("move it under them, or list it in `skip_rows`"),
            );
        }
        for (row, finding) in self.rows.iter_mut().zip(&findings) {
            match finding {
                Some(Finding::Refuse(doubt)) => row.doubt = Some(doubt.as_str().into()),
                Some(Finding::Warn(doubt)) => {
                    let hint =
                        format!("settle it with `skip_rows = [{0}]` or `keep_rows = [{0}]`", row.number);
                    self.warnings.push(Problem::new(doubt).in_row(row.number).hint(hint));
                }
                _ => {}
            }
        }
        let mut findings = findings.into_iter();
        self.pass_over(
            |_| if let Some(Finding::Pass(reason)) = findings.next()? { Some(reason) } else { None },
        );
    }
}
