//! A text file to rows, by the delimiter that is given or that fits it best.

use crate::delimited::{self, DELIMITERS};
use crate::encoding::decode_by;
use crate::heading_row::{self, SEARCHED_ROWS};
use crate::row::{Cell, Problem, Row};
use crate::settings::Layout;
use crate::spaced;
use crate::table::Table;

impl Table {
    pub(crate) fn read_text(&mut self, bytes: &[u8], layout: Layout) -> Result<(), Problem> {
        let decoded = decode_by(bytes, self.settings.encoding.as_deref(), self.settings.rules)
            .map_err(|why| Problem::new(why).hint("save it as UTF-8, or set `encoding`"))?;
        let text = &decoded.text;
        if ["<html", "<!doctype html", "<?xml", "<table"].iter().any(|start| {
            text.trim_start().get(..start.len()).is_some_and(|first| first.eq_ignore_ascii_case(start))
        }) {
            return Err(Problem::new("it is a web page or XML, whatever it is called")
                .hint("open it in a spreadsheet, and save it as .xlsx or CSV"));
        }
        let given = self.settings.delimiter.or(delimited::declared(text));
        let delimiter = given.unwrap_or_else(|| self.likeliest_delimiter(text, layout));
        self.rows = self.split(text, delimiter, usize::MAX)?;
        self.account.encoding = Some(decoded.encoding);
        self.account.delimiter = Some(delimited::name(delimiter));
        (self.text, self.guessed_encoding, self.delimiter) = (decoded.text, decoded.guessed, Some(delimiter));
        Ok(())
    }

    fn split(&self, text: &str, delimiter: u8, most: usize) -> Result<Vec<Row>, Problem> {
        if delimiter == b' ' {
            spaced::rows(text, most)
        } else {
            delimited::rows(text, delimiter, most, &self.settings)
        }
    }

    fn likeliest_delimiter(&self, text: &str, layout: Layout) -> u8 {
        // Compared in order: 0 unless the headings are found, then the filled cells and all the cells across. With
        // unnamed columns: the rows of even width, then how much of them is numbers.
        let merit = |delimiter: &u8| {
            let rows = self.split(text, *delimiter, SEARCHED_ROWS).unwrap_or_default();
            let found = heading_row::find(&rows, &self.settings, layout);
            let width = |at: usize| rows.get(at).map_or([0, 0], |row| [row.filled(), row.cells.len()]);
            match (layout, found) {
                (Layout::Single, _) => {
                    let widest = (0..rows.len().min(100)).max_by_key(|&at| rows[at].filled()).unwrap_or(0);
                    (1, width(widest))
                }
                // The wrong mark leaves cells such as `1;0` that are no numbers.
                (Layout::Unnamed, Some(found)) => {
                    let is_number = |cell: &&Cell| qra_notation::parse_number(&cell.text()).is_some();
                    let numbers = |row: &Row| row.cells.iter().filter(is_number).count();
                    let is_even =
                        |row: &&Row| row.cells.len() > 1 && row.cells.len() == width(found.start)[1];
                    let even = rows[found.end..].iter().filter(is_even);
                    (1 + even.clone().count(), [even.map(|row| 100 * numbers(row) / row.filled()).sum(), 0])
                }
                (_, Some(found)) => (1, width(found.end - 1).max(width(found.start))),
                (_, None) => (0, width(0)),
            }
        };
        let has_decimal_commas = layout == Layout::Single && self.settings.decimal_comma == Some(true);
        let possible = DELIMITERS.into_iter().filter(|&delimiter| delimiter != b',' || !has_decimal_commas);
        let (best, likeliest) =
            possible.rev().map(|it| (merit(&it), it)).max_by_key(|&(merit, _)| merit).unwrap_or_default();
        let (found, [columns, _]) = best;
        let is_spaced = self.settings.rules.are_current()
            && match layout {
                Layout::Single => false,
                Layout::Unnamed => merit(&b' ') > best,
                _ => {
                    (found == 0 || columns < 2)
                        && spaced::is_likely(text)
                        && merit(&b' ') > best.max((1, [1, usize::MAX]))
                }
            };
        if is_spaced { b' ' } else { likeliest }
    }
}
