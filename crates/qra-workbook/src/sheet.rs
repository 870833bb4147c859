//! A table of plain values, as CSV or as a worksheet.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

pub(crate) enum Cell {
    Empty,
    Text(String),
    Number(f64),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

pub(crate) struct Sheet<'a> {
    name: &'static str,
    header: Vec<String>,
    rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
}

/// A spreadsheet would run a CSV cell that starts like a formula, so such a text gets a leading `'`.
///
/// One that splits the file at another mark than the comma sees no quotes around the text, and starts a cell
/// after each such mark in it. So those places get one too.
fn inert(text: String) -> String {
    const SIGNS: [char; 4] = ['=', '+', '-', '@'];
    if !text.starts_with(['\t', '\r']) && !text.contains(SIGNS) {
        return text;
    }
    let runs = |rest: &str| rest.trim_start_matches([' ', '"']).starts_with(SIGNS);
    // After a space, a sign is ordinary writing, and so is `a = b`.
    let is_formula = |rest: &str| rest.strip_prefix('=').is_some_and(|it| it.starts_with(|c: char| c != ' '));
    let is_live = text.trim_start().starts_with(SIGNS) || text.starts_with(['\t', '\r']);
    let mut safe = String::from(if is_live { "'" } else { "" });
    for (at, mark) in text.char_indices() {
        safe.push(mark);
        let rest = &text[at + mark.len_utf8()..];
        let is_cut = match mark {
            ' ' => is_formula(rest),
            ';' | '|' | '\t' | '\n' | '\r' => runs(rest),
            _ => false,
        };
        safe.extend(is_cut.then_some('\''));
    }
    safe
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(
        name: &'static str,
        header: &[&str],
        rows: impl Iterator<Item = Vec<Cell>> + 'a,
    ) -> Self {
        Self {
            name,
            header: header.iter().map(|&heading| heading.to_owned()).collect(),
            rows: Box::new(rows),
        }
    }

    /// Adds columns at a place. A heading that is taken already is marked with `kind`.
    pub(crate) fn insert_headings<'h>(
        mut self,
        at: usize,
        headings: impl Iterator<Item = &'h String>,
        kind: &str,
    ) -> Self {
        let distinct = |heading: &String| {
            if self.header.iter().any(|taken| taken.eq_ignore_ascii_case(heading)) {
                format!("{heading} ({kind})")
            } else {
                heading.clone()
            }
        };
        let added: Vec<String> = headings.map(distinct).collect();
        self.header.splice(at..at, added);
        self
    }

    /// Numbers are in full precision, in the shortest form that reads back the same.
    pub(crate) fn csv(self) -> Vec<u8> {
        let text = |cell| match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => inert(text),
            Cell::Number(value) if value == 0.0 || (1e-3..1e15).contains(&value.abs()) => value.to_string(),
            Cell::Number(value) => format!("{value:e}"),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Writing to memory cannot fail, and every row is as long as the header.
        let _ = writer.write_record(self.header.into_iter().map(inert));
        self.rows.for_each(|row| drop(writer.write_record(row.into_iter().map(text))));
        writer.into_inner().unwrap_or_default()
    }

    pub(crate) fn add_to(self, workbook: &mut Workbook) -> Result<(), XlsxError> {
        let (sheet, small) = (start_sheet(workbook, self.name, &self.header)?, scientific());
        for (cells, row) in self.rows.zip(1..) {
            for (cell, column) in cells.into_iter().zip(0..) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) => sheet.write_string(row, column, fitted(&text))?,
                    Cell::Number(value) if is_small(value) => {
                        sheet.write_number_with_format(row, column, value, &small)?
                    }
                    Cell::Number(value) => sheet.write_number(row, column, value)?,
                };
            }
        }
        Ok(())
    }
}

/// A cell holds no more than 32,767 characters.
pub(crate) fn fitted(text: &str) -> &str {
    &text[..text.floor_char_boundary(32_000)]
}

/// Whether it reads better in the scientific format.
pub(crate) fn is_small(value: f64) -> bool {
    value != 0.0 && value.abs() < 1e-2
}

pub(crate) fn scientific() -> Format {
    Format::new().set_num_format("0.000E+00")
}

/// A workbook dated by the assessment, so that the same results give the same bytes.
pub(crate) fn start_workbook(header: &qra_results::Header) -> Result<Workbook, XlsxError> {
    let date = ExcelDateTime::from_ymd(header.date.year.max(1900), header.date.month, header.date.day)?;
    let mut workbook = Workbook::new();
    workbook.set_properties(
        &DocProperties::new()
            .set_title(header.title.replace(char::is_control, " "))
            .set_creation_datetime(&date),
    );
    Ok(workbook)
}

/// A workbook's bytes. Its archive names the system that wrote it, so that is set to Unix on all of them.
pub(crate) fn saved(workbook: &mut Workbook) -> Result<Vec<u8>, XlsxError> {
    /// Places in an entry of the archive's directory, and their values for an ordinary file.
    const SYSTEM: (usize, &[u8]) = (5, &[3]);
    const ATTRIBUTES: (usize, &[u8]) = (38, &(0o100_600_u32 << 16).to_le_bytes());
    let mut bytes = workbook.save_to_buffer()?;
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&bytes)).map_err(std::io::Error::from)?;
    let starts = (0..archive.len()).map(|at| Ok(archive.by_index_raw(at)?.central_header_start() as usize));
    for start in starts.collect::<std::io::Result<Vec<_>>>()? {
        for (place, value) in [SYSTEM, ATTRIBUTES] {
            bytes[start + place..][..value.len()].copy_from_slice(value);
        }
    }
    Ok(bytes)
}

pub(crate) fn start_sheet<'w>(
    workbook: &'w mut Workbook,
    name: &str,
    header: &[impl AsRef<str>],
) -> Result<&'w mut Worksheet, XlsxError> {
    let (sheet, bold) =
        (workbook.add_worksheet().set_name(name)?, Format::new().set_bold().set_background_color(0xE8_EC_F0));
    for (heading, column) in header.iter().zip(0..) {
        sheet.write_string_with_format(0, column, fitted(heading.as_ref()), &bold)?;
        sheet.set_column_width(column, (heading.as_ref().chars().count() as f64 + 3.0).clamp(15.0, 40.0))?;
    }
    sheet.set_freeze_panes(1, 0)
}

pub(crate) fn workbook_error(error: XlsxError) -> qra_source::Diagnostic {
    qra_source::Diagnostic::error(format!("the workbook cannot be written: {error}"))
}

#[cfg(test)]
mod tests {
    use super::inert;

    #[test]
    fn no_separator_leaves_a_formula_at_the_start_of_a_cell() {
        for (text, safe) in [
            ("=1+1", "'=1+1"),
            ("a;=1+1;", "a;'=1+1;"),
            ("a\t@SUM(A1)|-2", "a\t'@SUM(A1)|'-2"),
            ("a\n+1;\"=1\"", "a\n'+1;'\"=1\""),
            ("a =1+1", "a '=1+1"),
        ] {
            assert_eq!(inert(text.into()), safe);
        }
        for plain in ["North - South; cut 2", "F = 1.2", "11NW-B/C90", "a,=1", "level -3"] {
            assert_eq!(inert(plain.into()), plain);
        }
    }
}
