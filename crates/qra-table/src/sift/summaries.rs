//! Rows of totals and statistics.
//!
//! A row is passed over only where its label and its numbers agree that it is one. Where one of them says so,
//! it is refused or warned of: to drop a real slope would flatter the total.

use super::label::{Kind, Label};
use super::sums::{Agreement, Tally};
use super::survey::{Finding, Survey};
use crate::account::Reason;
use crate::row::Cell;

/// A labelled total may add up numbers that are then rounded for printing.
const ROUNDED: f64 = 0.01;
const NEARLY: f64 = 0.002;
const EXACTLY: f64 = 1e-9;

/// What is known of a row before its numbers are tested.
struct Clues {
    /// That of its id, or of any text if it has none.
    label: Label,
    /// Whether another of its texts says `Total`.
    is_called_total: bool,
    kind: Kind,
    /// Whether its id, or its lack of text, sets it apart from the data.
    is_odd: bool,
}

impl Clues {
    fn is_suspect(&self) -> bool {
        self.label > Label::None || self.is_odd || self.is_called_total
    }
}

impl Survey<'_> {
    /// A total may stand under its rows or over them, so the table is gone through both ways.
    pub(super) fn find_summaries(&self, findings: &mut [Option<Finding>]) {
        let clues: Vec<Clues> = (0..self.rows.len()).map(|at| self.clues(at)).collect();
        self.scan(0..self.rows.len(), &clues, findings, true);
        if clues.iter().any(Clues::is_suspect) {
            self.scan((0..self.rows.len()).rev(), &clues, findings, false);
        }
        for (at, clues) in clues.iter().enumerate() {
            if findings[at].is_none() {
                let follows_summary = at > 0 && findings[at - 1] == Some(Finding::Pass(Reason::Summary));
                findings[at] = self.by_label_alone(at, clues, follows_summary);
            }
        }
    }

    fn clues(&self, at: usize) -> Clues {
        let (row, id) = (&self.rows[at], self.id(at));
        let kind = Kind::of(&id);
        let lacks_text = !self.described.is_empty()
            && self.described.iter().all(|&column| *row.cell(column) == Cell::Empty);
        let others = row
            .filled_columns()
            .filter(|&column| column != self.id && !row.cell(column).starts_like_a_number());
        let other = others
            .filter(|&column| row.text(column).len() < 40)
            .map(|column| Label::of(&row.text(column)))
            .max();
        let label = if id.is_empty() && (self.is_register || kind != self.usual_kind) {
            other.unwrap_or(Label::None)
        } else {
            Label::of(&id)
        };
        Clues {
            label,
            is_called_total: other == Some(Label::Total),
            kind,
            is_odd: kind != self.usual_kind || lacks_text,
        }
    }

    fn scan(
        &self,
        order: impl Iterator<Item = usize>,
        clues: &[Clues],
        findings: &mut [Option<Finding>],
        is_down: bool,
    ) {
        let empty = Tally::new(self.numeric.len());
        // All the data so far, those since the last total, and those since the last break of any kind.
        let [mut all, mut section, mut block] = [(); 3].map(|()| empty.clone());
        let (mut before, mut was_data): (Option<usize>, _) = (None, false);
        for at in order {
            let (values, clues) = (self.values(at), &clues[at]);
            let is_break =
                before.replace(self.rows[at].number).is_some_and(|it| it.abs_diff(self.rows[at].number) > 1);
            if findings[at].is_none() && (is_down || clues.is_suspect()) {
                let is_last = is_down && self.last_with_numbers == Some(at);
                let tolerance = match clues.label {
                    Label::Statistic | Label::Total => ROUNDED,
                    _ if clues.is_suspect() && self.has_many_figures(at) => NEARLY,
                    _ => EXACTLY,
                };
                let judge = |tally: &Tally| self.judge(at, clues, tally.compare(&values, tolerance), is_last);
                findings[at] = [&all, &section, &block].into_iter().find_map(judge);
            }
            let is_data = findings[at].is_none() && clues.label < Label::Statistic || self.is_kept[at];
            if is_data {
                if !was_data {
                    section = empty.clone();
                }
                if !was_data || is_break {
                    block = empty.clone();
                }
                [&mut all, &mut section, &mut block].into_iter().for_each(|tally| tally.add(&values));
            }
            was_data = is_data;
        }
    }

    fn judge(&self, at: usize, clues: &Clues, found: Agreement, is_last: bool) -> Option<Finding> {
        let what = || match found.sums {
            0 => format!("{} holds the mean of other rows", self.subject(at)),
            _ => format!("{} holds the sum of {} other rows", self.subject(at), found.terms),
        };
        let refuse = || Some(Finding::Refuse(what() + ", so it seems to be no data"));
        let is_unnamed = clues.kind == Kind::Empty && self.is_register;
        // Small round numbers add up by chance.
        let is_beyond_chance = found.terms > 3
            || found.terms > 2 && found.sums > 1
            || found.sums > 0 && self.has_many_figures(at);
        match clues.label {
            Label::Total if found.is_any_statistic => Some(Finding::Pass(Reason::Summary)),
            Label::Statistic if clues.is_odd && found.is_any_statistic || found.adds_up() => {
                Some(Finding::Pass(Reason::Summary))
            }
            Label::Mention | Label::Hint if found.adds_up() => refuse(),
            _ if clues.is_odd
                && found.averages()
                && clues.kind != self.usual_kind
                && self.has_many_figures(at) =>
            {
                refuse()
            }
            _ if !found.adds_up() => None,
            _ if is_unnamed => Some(Finding::Pass(Reason::Summary)),
            _ if clues.is_odd || clues.is_called_total => refuse(),
            _ if matches!(clues.kind, Kind::Name | Kind::Empty)
                && is_beyond_chance
                && (is_last || clues.kind == Kind::Name) =>
            {
                refuse()
            }
            _ if clues.kind == Kind::Name || is_last && is_beyond_chance => {
                Some(Finding::Warn(what() + ", but is read as data"))
            }
            _ => None,
        }
    }

    fn by_label_alone(&self, at: usize, clues: &Clues, follows_summary: bool) -> Option<Finding> {
        let subject = || self.subject(at);
        let is_among_years = !self.is_register && self.usual_kind == Kind::Code && clues.kind != Kind::Code;
        let is_short = self.id(at).len() <= 3 && !self.id(at).eq_ignore_ascii_case("sum");
        match clues.label {
            Label::Total | Label::Statistic if is_among_years || follows_summary && clues.is_odd => {
                Some(Finding::Pass(Reason::Summary))
            }
            Label::Statistic if is_short && !clues.is_odd => None,
            Label::Total | Label::Statistic => {
                Some(Finding::Refuse(format!("{} seems to be a total or a statistic", subject())))
            }
            Label::Mention if clues.is_odd => {
                Some(Finding::Refuse(format!("{} seems to be a total", subject())))
            }
            Label::Mention => {
                Some(Finding::Warn(format!("{} is read as data, though it may be a total", subject())))
            }
            _ if clues.kind == Kind::Name
                && (is_among_years
                    || follows_summary && clues.is_odd && self.last_with_numbers == Some(at)) =>
            {
                Some(Finding::Refuse(format!(
                    "{} is unlike the other rows, and may be a statistic",
                    subject()
                )))
            }
            _ => None,
        }
    }
}
