//! Footnotes, legends, and headings among the rows.

use std::borrow::Cow;

use qra_notation::{Kind, announces_note, is_like_a_note, parse_date};

use super::survey::{Finding, Survey};
use crate::account::Reason;
use crate::row::Cell;

impl Survey<'_> {
    pub(super) fn find_notes(&self, findings: &mut [Option<Finding>]) {
        let mut follows_note = false;
        for (at, finding) in findings.iter_mut().enumerate().filter(|(_, finding)| finding.is_none()) {
            let is_below = self.last_with_numbers.is_some_and(|last| at > last);
            *finding = if self.is_register {
                self.among_slopes(at, is_below, follows_note)
            } else {
                self.among_numbers(at, is_below, follows_note)
            };
            follows_note |= is_below && finding.is_some();
        }
    }

    fn first_text(&self, at: usize) -> Cow<'_, str> {
        self.rows[at].text(self.rows[at].filled_columns().next().unwrap_or(0))
    }

    fn is_set_apart(&self, at: usize) -> bool {
        at > 0 && self.rows[at - 1].number + 1 < self.rows[at].number
    }

    /// A row with nothing but an id may be a slope that is not yet surveyed, so it is a note only if it reads as
    /// one.
    fn among_slopes(&self, at: usize, is_below: bool, follows_note: bool) -> Option<Finding> {
        let (row, text) = (&self.rows[at], self.first_text(at));
        let refuse = |why: &str| Some(Finding::Refuse(format!("{} {why}", self.subject(at))));
        if self.has_numbers(at) {
            return if announces_note(&text) && text.contains(':') {
                refuse("seems to be a note")
            } else {
                None
            };
        }
        let (id, is_name) = (self.id(at), |kind| matches!(kind, Kind::Name | Kind::NumberedName));
        let has_names = is_name(self.usual_kind) && is_name(Kind::of(&id));
        let is_like_an_id = (self.kinds.contains(&Kind::of(&id)) || has_names)
            && !id.is_empty()
            && !(self.has_one_series() && self.is_stranger(at));
        let is_sparse = row.filled() <= 2 || self.is_ragged[at];
        let is_note = announces_note(&text) || is_like_a_note(&text) && is_sparse && !self.has_ids_like_notes;
        // Footnotes are numbered from 1, as the slopes may be.
        let is_numbered =
            || id.len() <= 2 && self.rows[..at].iter().take(100).any(|it| it.text(self.id) == id);
        match () {
            () if is_note
                && has_names
                && text.chars().all(|c| c.is_alphanumeric() || c == ' ')
                && !announces_note(&text) =>
            {
                refuse("has no numbers, and could be a note or a slope")
            }
            () if is_note || follows_note && is_sparse && is_numbered() => Some(Finding::Pass(Reason::Note)),
            () if self.last_with_numbers.is_none() || !is_sparse => None,
            () if is_like_an_id && follows_note => refuse("stands under a note, and may be part of a legend"),
            () if is_like_an_id => None,
            () if Kind::of(&id) == Kind::Code && !follows_note => {
                refuse("has no numbers, and its id is unlike the others")
            }
            () if follows_note || is_below && self.is_set_apart(at) => Some(Finding::Pass(Reason::Note)),
            () if row.filled() == 1 && !self.id(at).is_empty() => {
                refuse("has nothing but an id, which is unlike the others")
            }
            () => None,
        }
    }

    fn among_numbers(&self, at: usize, is_below: bool, follows_note: bool) -> Option<Finding> {
        let (row, text) = (&self.rows[at], self.first_text(at));
        let words = text.split_whitespace().count();
        let is_gap = row.filled_columns().all(|column| row.cell(column).is_missing()) && !self.is_ragged[at];
        let is_dated = row.numeric() > 0 && !self.is_ragged[at] || parse_date(&text, Some(true)).is_ok();
        // `1.2 m` is a slip in the last row, and no note.
        let is_slip = text.starts_with(|c: char| c.is_ascii_digit()) && words <= 2;
        let is_note = match () {
            () if text.starts_with('#') && !matches!(row.cell(0), Cell::Error(_))
                || announces_note(&text) =>
            {
                true
            }
            () if self.has_numbers(at) && !self.is_ragged[at] || is_gap || is_dated || is_slip => false,
            () if is_like_a_note(&text) => true,
            () => {
                is_below
                    && (follows_note
                        || self.is_set_apart(at)
                        || self.is_ragged[at]
                        || words > 1
                        || row.filled() > 1 && self.kinds == [Kind::Code])
            }
        };
        is_note.then_some(Finding::Pass(Reason::Note))
    }
}
