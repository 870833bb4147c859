//! What the rows of a table are mostly like.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use qra_notation::{Kind, Label, announces_note, is_like_a_note, shape};

use crate::account::Reason;
use crate::row::{Cell, Row};
use crate::table::Table;

/// What the columns of a table are for.
#[derive(Debug, Clone, Copy)]
pub struct Body<'a> {
    /// The column of ids, if each row is a thing such as a slope, which may lack every number.
    pub id: Option<usize>,
    /// The columns that are read as numbers.
    pub numbers: &'a [usize],
}

/// What is to be done with a row that is not plainly data.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Finding {
    Pass(Reason),
    Refuse(String),
    Warn(String),
    /// The settings say that it is data.
    Keep,
}

pub(super) struct Survey<'a> {
    pub rows: &'a [Row],
    table: &'a Table,
    pub is_register: bool,
    /// The column that labels the rows: the ids, or else the first that is not used, such as the years.
    pub id: usize,
    pub used: &'a [usize],
    /// Every column that mostly holds numbers.
    pub numeric: Vec<usize>,
    /// The columns of text that nearly every row with numbers fills.
    pub described: Vec<usize>,
    /// The kinds of id among the rows with numbers, and the commonest.
    pub kinds: Vec<Kind>,
    pub usual_kind: Kind,
    pub has_ids_like_notes: bool,
    pub last_with_numbers: Option<usize>,
    /// For each row, whether it has too many or too few cells.
    pub is_ragged: Vec<bool>,
    pub is_kept: Vec<bool>,
    /// How many of the rows that are plainly data have each shape of id.
    shapes: HashMap<String, usize>,
    /// The last of those rows.
    last_plain: Option<usize>,
    /// The texts that several rows share, such as their districts.
    pub groups: HashSet<Cow<'a, str>>,
    has_decimal_commas: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn of(table: &'a Table, body: Body<'a>) -> Self {
        let rows = &table.rows[..];
        let columns = 0..table.headers.len();
        let first = rows.first().and_then(|row| row.filled_columns().next()).unwrap_or(0);
        let id =
            body.id.unwrap_or_else(|| (first..).find(|column| !body.numbers.contains(column)).unwrap_or(0));
        let count =
            |column: usize, test: fn(&Cell) -> bool| rows.iter().filter(|row| test(row.cell(column))).count();
        let is_numeric = |&column: &usize| {
            let is_mostly =
                || 2 * count(column, Cell::starts_like_a_number) > count(column, |cell| !cell.is_missing());
            body.numbers.contains(&column) || body.id.is_some() && column != id && is_mostly()
        };
        let numeric: Vec<usize> = columns.clone().filter(is_numeric).collect();
        let is_comma = |cell: &Cell| {
            matches!(cell, Cell::Text(text) if text.contains(','))
                && matches!(cell.readings(table.settings.rules), [None, Some(_)])
        };
        let mut survey = Self {
            rows,
            table,
            is_register: body.id.is_some(),
            id,
            used: body.numbers,
            described: Vec::new(),
            kinds: Vec::new(),
            usual_kind: Kind::Empty,
            has_ids_like_notes: false,
            last_with_numbers: None,
            shapes: HashMap::new(),
            last_plain: None,
            groups: HashSet::new(),
            is_ragged: rows.iter().map(|row| table.check_width(row).is_err()).collect(),
            is_kept: rows.iter().map(|row| table.settings.keep_rows.iter().any(|it| it.takes(row))).collect(),
            has_decimal_commas: table
                .settings
                .decimal_comma
                .unwrap_or_else(|| rows.iter().any(|row| numeric.iter().any(|&at| is_comma(row.cell(at))))),
            numeric,
        };
        let data: Vec<usize> =
            (0..rows.len()).filter(|&at| survey.has_numbers(at) && !survey.is_ragged[at]).collect();
        let mut kinds: BTreeMap<Kind, usize> = BTreeMap::new();
        // The labels of totals may outnumber the ids of a small table.
        let ids = data.iter().map(|&at| survey.id(at)).filter(|id| Label::of(id) < Label::Statistic);
        ids.for_each(|id| *kinds.entry(Kind::of(&id)).or_default() += 1);
        survey.usual_kind =
            kinds.iter().rev().max_by_key(|&(_, count)| count).map_or(Kind::Empty, |(&kind, _)| kind);
        survey.kinds = kinds.into_keys().collect();
        survey.has_ids_like_notes = data.iter().any(|&at| {
            is_like_a_note(&survey.id(at))
                && !announces_note(&survey.id(at))
                && Kind::of(&survey.id(at)) == survey.usual_kind
        });
        survey.last_with_numbers = data.last().copied();
        let unlabelled: Vec<usize> =
            data.into_iter().filter(|&at| Label::of(&survey.id(at)) < Label::Statistic).collect();
        let is_filled = |&column: &usize| {
            5 * unlabelled.iter().filter(|&&at| *rows[at].cell(column) != Cell::Empty).count()
                >= 3 * unlabelled.len()
        };
        survey.described = columns
            .filter(|column| *column != id && !survey.numeric.contains(column))
            .filter(is_filled)
            .collect();
        survey.learn_plain_rows(&unlabelled);
        survey
    }

    /// A row is plainly data if it has its texts. Where there are none, its id must be of a series.
    fn learn_plain_rows(&mut self, data: &[usize]) {
        let described: Vec<usize> = data.iter().copied().filter(|&at| !self.lacks_text(at)).collect();
        let shapes: Vec<String> = described.iter().map(|&at| shape(&self.id(at))).collect();
        shapes.iter().for_each(|shape| *self.shapes.entry(shape.clone()).or_default() += 1);
        if self.described.is_empty() {
            let (usual, least) = (self.shapes.values().copied().max().unwrap_or(0), 3);
            self.shapes.retain(|_, count| usual < least || *count >= least || 4 * *count > usual);
        }
        self.last_plain =
            described.iter().zip(&shapes).rfind(|(_, it)| self.shapes.contains_key(*it)).map(|(&at, _)| at);
        if self.is_register && described.len() < data.len() {
            let (rows, columns) = (self.rows, &self.described);
            self.groups = described
                .iter()
                .flat_map(|&at| columns.iter().map(move |&column| rows[at].text(column)))
                .collect();
        }
    }

    pub(super) fn lacks_text(&self, at: usize) -> bool {
        !self.described.is_empty()
            && self.described.iter().all(|&column| *self.rows[at].cell(column) == Cell::Empty)
    }

    /// Whether no row that is plainly data has an id like this row's.
    pub(super) fn is_stranger(&self, at: usize) -> bool {
        !self.shapes.is_empty() && !self.shapes.contains_key(&shape(&self.id(at)))
    }

    /// Whether the ids are all of one series, so that any other stands out.
    pub(super) fn has_one_series(&self) -> bool {
        self.shapes.len() == 1 && self.shapes.values().all(|&count| count > 2)
    }

    pub(super) fn is_under_data(&self, at: usize) -> bool {
        self.last_plain.is_some_and(|last| at > last)
    }

    /// Whether an empty row, or one that is passed over, lies between this one and the data.
    pub(super) fn is_parted_from_data(&self, at: usize) -> bool {
        self.last_plain
            .is_some_and(|last| at > last && self.rows[at].number - self.rows[last].number > at - last)
    }

    pub(super) fn id(&self, at: usize) -> Cow<'a, str> {
        self.rows[at].text(self.id)
    }

    /// How a message names a row.
    pub(super) fn subject(&self, at: usize) -> String {
        format!("the row that starts `{}`", self.rows[at].opening())
    }

    pub(super) fn has_numbers(&self, at: usize) -> bool {
        let (row, replace) = (&self.rows[at], &self.table.settings.replace);
        self.numeric.iter().any(|&column| {
            row.cell(column).starts_like_a_number() || replace.contains_key(&*row.text(column))
        })
    }

    /// A row's numbers, as well as they can be told before the rows that are no data have gone.
    pub(super) fn values(&self, at: usize) -> Vec<Option<f64>> {
        let value = |&column: &usize| {
            let [point, comma] = self.rows[at].cell(column).readings(self.table.settings.rules);
            if self.has_decimal_commas { comma.or(point) } else { point.or(comma) }
        };
        self.numeric.iter().map(value).collect()
    }

    /// Whether one of a row's numbers has three significant figures or more.
    pub(super) fn has_many_figures(&self, at: usize) -> bool {
        let figures = |value: f64| {
            format!("{:.9e}", value.abs())
                .split('e')
                .next()
                .map_or(0, |it| it.trim_end_matches('0').len() - 1)
        };
        self.values(at).into_iter().flatten().any(|value| figures(value) >= 3)
    }

    /// Whether a row above the headings has the form of those below.
    pub(super) fn is_like_data(&self, row: &Row) -> bool {
        let has_numbers =
            !self.used.is_empty() && self.used.iter().all(|&column| row.cell(column).starts_like_a_number());
        has_numbers && Kind::of(&row.text(self.id)) == self.usual_kind && !is_like_a_note(&row.opening())
    }
}
