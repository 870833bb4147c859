//! The rows of a sheet that may have millions of cells. They go straight into the archive, since `rust_xlsxwriter`
//! would hold every cell, and then the sheet's whole text.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Cursor, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError, column_number_to_name};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::sheet::fitted;

/// Text is packed once there is so much of it.
const BUFFER: usize = 1 << 16;
/// Higher levels take twice the time to save a tenth.
const COMPRESSION: i64 = 2;

/// What a cell holds, as XML that can be used for many cells.
pub(crate) struct Content {
    xml: String,
    has_format: bool,
}

impl Content {
    pub(crate) fn text(text: &str) -> Self {
        let xml = format!(r#" t="inlineStr"><is><t xml:space="preserve">{}</t></is>"#, escaped(fitted(text)));
        Self { xml, has_format: false }
    }

    pub(crate) fn whole(number: usize) -> Self {
        Self { xml: format!("><v>{number}</v>"), has_format: false }
    }

    /// `result` is shown by a viewer that does not calculate.
    pub(crate) fn formula(formula: &str, result: &str, has_format: bool) -> Self {
        let kind = if result.starts_with(char::is_alphabetic) { r#" t="str""# } else { "" };
        Self { xml: [kind, "><f>", &escaped(formula), "</f><v>", result, "</v>"].concat(), has_format }
    }
}

/// A workbook reads `_x0041_` as a character's code, which is also how it takes those that XML cannot hold.
fn escaped(text: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| !matches!(byte, ..b' ' | b'&' | b'<' | b'>' | b'_' | 0xef);
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return text.into();
    }
    let (mut xml, mut done) = (String::with_capacity(text.len()), 0);
    let is_special =
        |c| matches!(c, '&' | '<' | '>' | '_' | '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    for (at, mark) in text.char_indices().filter(|(_, mark)| is_special(*mark)) {
        xml.push_str(&text[done..at]);
        done = at + mark.len_utf8();
        let is_code = |rest: &[u8]| matches!(rest, [b'x', a, b, c, d, b'_', ..] if [a, b, c, d].iter().all(|it| it.is_ascii_hexdigit()));
        match mark {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '_' if !is_code(&text.as_bytes()[done..]) => xml.push('_'),
            _ => drop(write!(xml, "_x{:04X}_", u32::from(mark))),
        }
    }
    (xml + &text[done..]).into()
}

/// The rows under a sheet's heading, in order.
pub(crate) struct Rows<'w> {
    to: &'w mut dyn Write,
    xml: String,
    columns: Vec<String>,
    /// The attribute of a cell that has the format.
    format: &'w str,
    /// The number of the last row, from 1.
    last: u32,
}

impl Rows<'_> {
    /// Each cell has its column, from 0, in rising order.
    pub(crate) fn add<'c>(
        &mut self,
        cells: impl IntoIterator<Item = (usize, &'c Content)>,
    ) -> io::Result<()> {
        self.last += 1;
        let row = format!("{}\"", self.last);
        self.xml.extend([r#"<row r=""#, &row, ">"]);
        for (column, cell) in cells {
            let format = if cell.has_format { self.format } else { "" };
            self.xml.extend([r#"<c r=""#, &self.columns[column], &row, format, &cell.xml, "</c>"]);
        }
        self.xml.push_str("</row>");
        if self.xml.len() > BUFFER {
            self.to.write_all(self.xml.as_bytes())?;
            self.xml.clear();
        }
        Ok(())
    }
}

/// A sheet whose rows are still to come.
pub(crate) struct LongSheet {
    file: String,
    rows: usize,
    columns: u16,
}

impl LongSheet {
    /// Makes room under the heading of the workbook's last sheet. A blank in the far corner gives the sheet its
    /// size, and the format its number.
    pub(crate) fn reserve(
        workbook: &mut Workbook,
        rows: usize,
        columns: u16,
        format: &Format,
    ) -> Result<Self, XlsxError> {
        let file = format!("xl/worksheets/sheet{}.xml", workbook.worksheets().len());
        let corner = |sheet: &mut Worksheet| sheet.write_blank(rows as u32, columns - 1, format).map(drop);
        workbook.worksheets_mut().last_mut().filter(|_| rows > 0).map(corner).transpose()?;
        Ok(Self { file, rows, columns })
    }

    /// The saved workbook, with the rows that `write` adds in place of that blank.
    pub(crate) fn fill(
        &self,
        saved: Vec<u8>,
        write: impl FnOnce(&mut Rows) -> io::Result<()>,
    ) -> io::Result<Vec<u8>> {
        if self.rows == 0 {
            return Ok(saved);
        }
        let (mut old, mut new) =
            (ZipArchive::new(Cursor::new(saved))?, ZipWriter::new(Cursor::new(Vec::new())));
        for index in 0..old.len() {
            let file = old.by_index_raw(index)?;
            if file.name_raw() != self.file.as_bytes() {
                new.raw_copy_file(file)?;
            }
        }
        let xml = io::read_to_string(old.by_name(&self.file)?)?;
        let parts = xml.rsplit_once("<row ").and_then(|(head, rest)| {
            let (blank, tail) = rest.split_once("</row>")?;
            Some((head, &blank[blank.find(" s=")?..blank.rfind("/>")?], tail))
        });
        let (head, format, tail) = parts.ok_or_else(|| io::Error::other("a sheet has no rows"))?;
        let options = SimpleFileOptions::DEFAULT.compression_level(Some(COMPRESSION));
        new.start_file(&self.file, options.system(zip::System::Unix))?;
        let columns = (0..self.columns).map(column_number_to_name).collect();
        let mut rows = Rows { to: &mut new, xml: head.to_owned(), columns, format, last: 1 };
        write(&mut rows)?;
        rows.to.write_all((rows.xml + tail).as_bytes())?;
        Ok(new.finish()?.into_inner())
    }
}

#[cfg(test)]
mod tests {
    use super::escaped;

    #[test]
    fn text_stays_text() {
        assert_eq!(escaped("<a> & é_b\tc\n"), "&lt;a&gt; &amp; é_b\tc\n");
        assert_eq!(escaped("_x0041_ _x41_ \u{7}\r\u{ffff}"), "_x005F_x0041_ _x41_ _x0007__x000D__xFFFF_");
    }
}
