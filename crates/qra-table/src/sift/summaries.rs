//! Rows of totals and statistics.
//!
//! A row is passed over only where its label and its numbers agree that it is one. Where one of them says so,
//! it is refused or warned of: to drop a real slope would flatter the total.

use qra_notation::{Kind, Label};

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
    /// Whether its name says `Total` or `Average`, though it has an id.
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
                findings[at] = self
                    .by_label_alone(at, clues, follows_summary)
                    .or_else(|| self.by_place(at, follows_summary));
            }
        }
    }

    fn clues(&self, at: usize) -> Clues {
        let (row, id) = (&self.rows[at], self.id(at));
        let kind = Kind::of(&id);
        let others = row
            .filled_columns()
            .filter(|&column| column != self.id && !row.cell(column).starts_like_a_number());
        let other = || {
            others
                .filter(|&column| row.text(column).len() < 40)
                .map(|column| Label::of(&row.text(column)))
                .max()
        };
        let label = if id.is_empty() && (self.is_register || kind != self.usual_kind) {
            other().unwrap_or(Label::None)
        } else {
            Label::of(&id)
        };
        Clues {
            label,
            is_called_total: self.is_register && self.is_named_as_summary(at),
            kind,
            is_odd: kind != self.usual_kind || self.lacks_text(at),
        }
    }

    /// A column such as `closure` may say `Total` of a real slope, but that slope has its other texts.
    fn is_named_as_summary(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let mut texts =
            row.filled_columns().filter(|&it| it != self.id && !row.cell(it).starts_like_a_number());
        let only = texts.next().filter(|_| texts.next().is_none()).map(|column| row.text(column));
        let is_shared = |text: &str| {
            self.rows.iter().filter(|it| it.cells.contains(&Cell::Text(text.into()))).nth(1).is_some()
        };
        let is_last = self.last_with_numbers == Some(at);
        only.filter(|text| text.starts_with(char::is_alphabetic)).is_some_and(|text| {
            text.len() < 40
                && Label::of(&text) >= Label::Statistic
                && (self.described.len() > 1 || is_last && !is_shared(&text))
        })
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
        // A real row often shares a number or two with the others' extremes, but then it has its own texts too.
        let is_borne_out = found.statistics > 0
            && (found.statistics == found.compared
                || found.adds_up()
                || !self.is_register
                || self.lacks_text(at));
        match clues.label {
            Label::Total if is_borne_out => Some(Finding::Pass(Reason::Summary)),
            Label::Statistic if clues.is_odd && is_borne_out || found.adds_up() => {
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
            // The loads of a curve often double.
            _ if !found.adds_up() || !self.is_register && found.sums < found.compared => None,
            _ if is_unnamed => Some(Finding::Pass(Reason::Summary)),
            _ if clues.is_odd || clues.is_called_total => refuse(),
            _ if is_last && found.terms > 3 && found.sums > 1 && self.has_many_figures(at) => refuse(),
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

    /// For a row with numbers that neither its label nor its sums give away: a total that is out of date, a
    /// summary by district, a design value under a record.
    fn by_place(&self, at: usize, follows_summary: bool) -> Option<Finding> {
        let (row, id) = (&self.rows[at], self.id(at));
        let is_marked = id.starts_with("# ") || id.to_lowercase().starts_with("e.g.");
        let (is_under, lacks_text) = (self.is_under_data(at), self.lacks_text(at));
        if !self.has_numbers(at) || id.is_empty() || !(is_under || lacks_text || is_marked) {
            return None;
        }
        let lacks_numbers = self.used.iter().any(|&column| *row.cell(column) == Cell::Empty);
        let (is_stranger, is_apart) = (self.is_stranger(at), follows_summary || self.is_parted_from_data(at));
        let is_refused = match () {
            () if !self.is_register => is_stranger && self.used.len() == 1 && self.has_one_series(),
            () if is_marked => !self.id(self.rows.len() / 2).starts_with('#') || is_stranger,
            () if lacks_text => {
                self.groups.contains(&id)
                    || is_stranger && (is_under || lacks_numbers)
                    || is_apart && lacks_numbers
            }
            () => is_stranger && (is_apart || lacks_numbers) && Kind::of(&id) != self.usual_kind,
        };
        let unlike = || format!("{} is unlike the other rows", self.subject(at));
        match () {
            () if is_refused => {
                Some(Finding::Refuse(unlike() + ", and may be a total, a statistic or an example"))
            }
            () if self.is_register && is_stranger && (lacks_text || Kind::of(&id) != self.usual_kind) => {
                Some(Finding::Warn(unlike() + ", but is read as data"))
            }
            () => None,
        }
    }

    /// Whether a row called `Maximum` or `Minimum` is the largest of a series and not its statistic: it lies beyond
    /// every other row in one column, and short of them all in another, as the largest flow is the rarest.
    fn is_no_extreme(&self, at: usize) -> bool {
        let own = self.values(at);
        let lies = |side: std::cmp::Ordering| {
            let others = || (0..self.rows.len()).filter(|&it| it != at).map(|it| self.values(it));
            (0..own.len()).any(|column| {
                others()
                    .all(|it| own[column].zip(it[column]).and_then(|(a, b)| a.partial_cmp(&b)) == Some(side))
            })
        };
        ["maximum", "minimum"].contains(&&*self.id(at).to_lowercase())
            && lies(std::cmp::Ordering::Greater)
            && lies(std::cmp::Ordering::Less)
    }

    fn by_label_alone(&self, at: usize, clues: &Clues, follows_summary: bool) -> Option<Finding> {
        let subject = || self.subject(at);
        let is_among_years = !self.is_register && self.usual_kind == Kind::Code && clues.kind != Kind::Code;
        let is_short =
            self.id(at).len() <= 3 && !self.id(at).eq_ignore_ascii_case("sum") && !self.id(at).ends_with('%');
        match clues.label {
            Label::Total | Label::Statistic if is_among_years || follows_summary && clues.is_odd => {
                Some(Finding::Pass(Reason::Summary))
            }
            Label::Statistic if is_short && !clues.is_odd => None,
            Label::Statistic if !clues.is_odd && self.is_no_extreme(at) => None,
            Label::Total | Label::Statistic => {
                Some(Finding::Refuse(format!("{} seems to be a total or a statistic", subject())))
            }
            _ if clues.is_called_total => {
                Some(Finding::Refuse(format!("{} is named as a total or a statistic", subject())))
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
