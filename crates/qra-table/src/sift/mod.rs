//! Sets aside the rows that are not data.

mod label;
mod notes;
mod summaries;
mod sums;
mod survey;

pub use survey::Body;

use crate::account::list_of_rows;
use crate::row::Problem;
use crate::table::Table;
use survey::{Finding, Survey};

impl Table {
    /// Passes over the totals and the notes. A row that is only likely to be one stays, and
    /// [`check_row`](Self::check_row) refuses it.
    pub fn sift(&mut self, body: Body) {
        if !self.settings.rules.are_current() {
            return;
        }
        let survey = Survey::of(self, body);
        let mut findings: Vec<_> = survey.is_kept.iter().map(|kept| kept.then_some(Finding::Keep)).collect();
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
