//! A file to a table.

use qra_notation::matches_header;

use crate::MAX_CELLS;
use crate::account::{Reason, list_of_rows};
use crate::heading_row;
use crate::row::{Cell, Problem, Row};
use crate::settings::{Layout, RowChoice, Settings};
use crate::table::{Table, holds};

impl Table {
    /// Reads a text file or a workbook. The heading row is the one with a column that matches `key`.
    /// Without a key the table must be a single column, and any text above its first number is passed over.
    pub fn read(bytes: &[u8], settings: &Settings, key: Option<&str>) -> Result<Self, Problem> {
        Self::open(bytes, settings, key.map_or(Layout::Single, Layout::Named))
    }

    /// Reads a text file or a workbook, with its headings laid out in any way.
    pub fn open(bytes: &[u8], settings: &Settings, layout: Layout) -> Result<Self, Problem> {
        let mut table = Self::empty(settings);
        if qra_spreadsheet::is_workbook(bytes) {
            table.read_workbook(bytes, layout)
        } else {
            table.read_text(bytes, layout)
        }?;
        table.skip_listed_rows();
        table.take_headings(layout)?;
        table.finish(layout)
    }

    /// Once the rows and the headings are known.
    pub(crate) fn finish(mut self, layout: Layout) -> Result<Self, Problem> {
        if self.rows.len().saturating_mul(self.headers.len()) > MAX_CELLS {
            return Err(Problem::too_large());
        }
        self.choose_rows()?;
        if layout == Layout::Single {
            self.keep_one_column()?;
        }
        self.account.unused = self.headers.iter().filter(|heading| !heading.is_empty()).cloned().collect();
        Ok(self)
    }

    pub(crate) fn skip_listed_rows(&mut self) {
        // `3-6` may be a slope's id.
        for choice in self.settings.skip_rows.iter_mut().chain(&mut self.settings.keep_rows) {
            let label = RowChoice::Label(choice.to_string());
            if choice.to_string().contains('-') && self.rows.iter().any(|row| label.takes(row)) {
                *choice = label;
            }
        }
        for (key, choices) in
            [("skip_rows", &self.settings.skip_rows), ("keep_rows", &self.settings.keep_rows)]
        {
            let idle = choices.iter().filter(|choice| !self.rows.iter().any(|row| choice.takes(row)));
            self.warnings
                .extend(idle.map(|choice| Problem::new(format!("`{choice}` in `{key}` matches no row"))));
        }
        let skipped = self.settings.skip_rows.clone();
        self.pass_over(|row| skipped.iter().any(|choice| choice.takes(row)).then_some(Reason::Skipped));
    }

    fn take_headings(&mut self, layout: Layout) -> Result<(), Problem> {
        let key = if let Layout::Named(key) = layout { Some(key) } else { None };
        let Some(found) = heading_row::find(&self.rows, &self.settings, layout) else {
            return Err(match (key, self.settings.header_row) {
                (Some(key), None) => self.no_such_column(key),
                (Some(key), Some(number)) => {
                    self.rows.retain(|row| row.number == number);
                    let problem = self.no_such_column(key);
                    Problem {
                        message: format!("{} in row {number}, which `header_row` names", problem.message),
                        ..problem
                    }
                }
                (None, _) if self.rows.is_empty() => Problem::new("the table is empty"),
                (None, _) => {
                    Problem::new("the heading row cannot be found").hint("set `header_row` to its number")
                }
            });
        };
        self.above = self.rows.drain(..found.start).collect();
        let rows: Vec<Row> = self.rows.drain(..found.len()).collect();
        for row in &self.above {
            self.account.pass_over(row.number, Reason::AboveHeadings, || row.opening());
        }
        self.account.heading_rows = rows.iter().map(|row| row.number).collect();
        self.header_row = rows.first().map_or(0, |row| row.number);
        // Between spaces, a shorter row cannot say which columns it is under.
        let is_aligned = |row: &Row| {
            self.delimiter != Some(b' ') || rows.iter().all(|it| it.cells.len() <= row.cells.len())
        };
        let aligned: Vec<Row> = rows.iter().filter(|row| is_aligned(row)).cloned().collect();
        (self.headers, self.aliases) =
            heading_row::join(&aligned, key).into_iter().map(|it| (it.name, it.aliases)).unzip();
        if rows.is_empty() {
            self.headers = vec![String::new(); self.rows.first().map_or(0, |row| row.cells.len())];
        }
        if self.settings.rules.are_current() {
            let repeats = |row: &Row| rows.iter().any(|heading| heading.cells == row.cells);
            self.pass_over(|row| (repeats(row) || is_rule_or_types(row)).then_some(Reason::Layout));
            return key.map_or(Ok(()), |key| self.refuse_other_headings(key));
        }
        Ok(())
    }

    /// The rows under a second set of headings may have their columns in another order, or in other units.
    fn refuse_other_headings(&self, key: &str) -> Result<(), Problem> {
        let is_heading = |text: &str| {
            self.headers.iter().any(|it| matches_header(text, it).or(matches_header(it, text)).is_some())
        };
        let has_headings = |row: &&Row| {
            let texts = || row.filled_columns().map(|at| row.text(at));
            row.numeric() == 0
                && texts().any(|text| matches_header(&text, key).is_some())
                && 2 * texts().filter(|text| is_heading(text)).count() > self.headers.len().max(2)
        };
        let Some(number) = self.rows.iter().find(has_headings).map(|row| row.number) else { return Ok(()) };
        Err(Problem::new("the headings come again here, but are not the same").in_row(number).hint(format!(
            "make one table of the two, or read the first alone with `skip_rows = [\"{number}-\"]`"
        )))
    }

    /// By `where`, and by what is hidden or struck out.
    fn choose_rows(&mut self) -> Result<(), Problem> {
        let settings = self.settings.clone();
        let column = |heading: &str| {
            let numbered = heading.parse().ok().filter(|at| (1..=self.headers.len()).contains(at));
            self.column(heading).or_else(|problem| numbered.map(|at: usize| at - 1).ok_or(problem))
        };
        let wanted = settings.only.iter().map(|(heading, value)| Ok((column(heading)?, value)));
        let wanted: Vec<(usize, &String)> = wanted.collect::<Result<_, Problem>>()?;
        self.pass_over(|row| match () {
            () if wanted.iter().any(|&(at, value)| !holds(row, at, value)) => Some(Reason::NotChosen),
            () if settings.keep_rows.iter().any(|choice| choice.takes(row)) => None,
            () if row.is_hidden && settings.skip_hidden == Some(true) => Some(Reason::Hidden),
            () => (!row.is_empty() && row.filled_columns().all(|at| row.is_struck(at)))
                .then_some(Reason::StruckOut),
        });
        if self.rows.is_empty() && !wanted.is_empty() {
            return Err(Problem::new("no row has the values that `where` asks for"));
        }
        let hidden: Vec<usize> = self.rows.iter().filter(|row| row.is_hidden).map(|row| row.number).collect();
        if let Some(&first) = hidden.first() {
            let rows = list_of_rows(&hidden);
            self.account.steps.push(format!("hidden rows are read ({rows})"));
            let warning =
                Problem::new(format!("rows that are hidden or filtered out are read with the rest: {rows}"));
            let warning = warning
                .in_row(first)
                .hint("set `hidden_rows = \"read\"` or `\"skip\"` to say which is meant");
            self.warnings.extend(settings.skip_hidden.is_none().then_some(warning));
        }
        Ok(())
    }

    /// Brings the one column of numbers to the front. Any other cell can only be a label or a note.
    fn keep_one_column(&mut self) -> Result<(), Problem> {
        let is_current = self.settings.rules.are_current();
        let is_data = |row: &&Row| {
            !is_current || row.filled_columns().next().is_some_and(|at| row.cell(at).starts_like_a_number())
        };
        let filled = || self.rows.iter().filter(is_data).flat_map(Row::filled_columns);
        let column = filled().next().unwrap_or(0);
        let labelled = self.rows.iter().filter(|row| row.filled() > 1 && row.numeric() > 0).count();
        if filled().any(|other| other != column) || 2 * labelled > self.rows.len() {
            return Err(Problem::new("the table has more than one column")
                .hint("name one with `column`; if the commas are decimal marks, set `decimal = \",\"`"));
        }
        self.headers = vec![self.headers.get(column).cloned().unwrap_or_default()];
        (self.aliases, self.hidden_columns) = Default::default();
        for row in &mut self.rows {
            let mut moved = Row { is_hidden: row.is_hidden, ..Row::new(row.number, Vec::new()) };
            let others = row.filled_columns().filter(|&at| at != column);
            for (to, from) in [column].into_iter().chain(others).enumerate() {
                moved.set(to, row.cell(from).clone(), row.look(from).cloned().unwrap_or_default());
            }
            *row = moved;
        }
        Ok(())
    }
}

/// A line drawn in text, or the widths and types that the USGS puts under its headings: `5s 10d 8n`.
fn is_rule_or_types(row: &Row) -> bool {
    let texts = || row.filled_columns().map(|at| if let Cell::Text(text) = row.cell(at) { text } else { "" });
    let is_rule = |text: &str| text.len() >= 3 && text.bytes().all(|byte| b"-=_+: ".contains(&byte));
    let is_type = |text: &str| {
        text.strip_suffix(['s', 'd', 'n', 'S', 'D', 'N']).is_some_and(|width| width.parse::<u16>().is_ok())
    };
    texts().all(is_rule) || texts().all(is_type) && row.filled() > 2
}
