//! Text with commas, semicolons, tabs or bars between its cells.

use qra_notation::Rules;

use crate::MAX_CELLS;
use crate::row::{Cell, Problem, Row};
use crate::settings::Settings;

pub(crate) const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The delimiter that Excel's first line `sep=;` declares.
pub(crate) fn declared(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => Some(*delimiter),
        _ => None,
    }
}

pub(crate) fn name(delimiter: u8) -> &'static str {
    match delimiter {
        b',' => "commas",
        b';' => "semicolons",
        b'\t' => "tabs",
        b'|' => "bars",
        b' ' => "spaces",
        _ => "the declared mark",
    }
}

/// The first `most` rows that have anything in them.
pub(crate) fn rows(text: &str, delimiter: u8, most: usize, settings: &Settings) -> Result<Vec<Row>, Problem> {
    let (mut rows, mut room) = (Vec::new(), MAX_CELLS);
    let mut scanner =
        Scanner { rest: text, line: 1, delimiter: char::from(delimiter), rules: settings.rules };
    while rows.len() < most && !scanner.rest.is_empty() {
        let (start, number) = (scanner, scanner.line);
        let cells = match scanner.row(true, &mut room) {
            // A stray quote means nothing in a comment, in a row that is skipped, or while a delimiter is tried.
            Err(problem) if problem.row.is_some() => {
                scanner = start;
                let row = Row::new(number, scanner.row(false, &mut room)?);
                let is_excused =
                    start.rest.starts_with('#') || settings.skip_rows.iter().any(|it| it.takes(&row));
                if is_excused || most < usize::MAX { row.cells } else { return Err(problem) }
            }
            read => read?,
        };
        rows.extend(Some(Row::new(number, cells)).filter(|row| !row.is_empty()));
    }
    Ok(rows)
}

/// The `csv` crate takes a quote after a space as text, and lets a stray quote swallow the rows after it.
#[derive(Clone, Copy)]
struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    delimiter: char,
    rules: Rules,
}

impl<'a> Scanner<'a> {
    fn row(&mut self, has_quotes: bool, room: &mut usize) -> Result<Vec<Cell>, Problem> {
        let mut cells = Vec::new();
        loop {
            *room = room.checked_sub(1).ok_or_else(Problem::too_large)?;
            let start = if self.rules.are_current() { self.rest.trim_start_matches(' ') } else { self.rest };
            let quoted = match start.strip_prefix('"').filter(|_| has_quotes) {
                Some(inside) => Some(self.quoted(inside)?),
                None => None,
            };
            let (plain, rest) =
                self.rest.split_at(self.rest.find([self.delimiter, '\n']).unwrap_or(self.rest.len()));
            let cell =
                quoted.map_or_else(|| Cell::from_text(plain), |quoted| Cell::from_text(&(quoted + plain)));
            cells.push(if self.rules.are_current() { cell.normalised() } else { cell });
            match rest.strip_prefix(self.delimiter) {
                Some(rest) => self.rest = rest,
                None => {
                    (self.rest, self.line) = (rest.strip_prefix('\n').unwrap_or(rest), self.line + 1);
                    return Ok(cells);
                }
            }
        }
    }

    /// The text up to the closing quote. The scanner moves past that quote.
    fn quoted(&mut self, mut inside: &'a str) -> Result<String, Problem> {
        let first = self.line;
        let stray = || {
            Problem::new("a quote opens a cell here and is not closed at the cell's end")
                .in_row(first)
                .hint("close it, or remove it")
        };
        let mut text = String::new();
        loop {
            let (part, after) = inside.split_once('"').ok_or_else(stray)?;
            text += part;
            let Some(more) = after.strip_prefix('"') else {
                self.rest = after;
                break;
            };
            text.push('"');
            inside = more;
        }
        let lines = text.matches('\n').count();
        self.line += lines;
        let next = self.rest.trim_start_matches(' ').chars().next();
        if lines > 0 && next.is_some_and(|next| next != self.delimiter && next != '\n') {
            Err(stray())
        } else {
            Ok(text)
        }
    }
}
