//! The XLS workbooks of Excel 97 to 2003 ([MS-XLS]).

use std::io::{Cursor, Read};

use crate::biff::{Record, records};
use crate::number_format::{Style, Styles};
use crate::rich_text::{Font, Position, RichText};
use crate::sheet::{Area, Cell, Error, Request, Room, Sheet, Value, Workbook};
use crate::values_only;

const BEGIN: u16 = 0x0809;
const END: u16 = 0x000A;
const PASSWORD: u16 = 0x002F;
const FROM_1904: u16 = 0x0022;
const FONT: u16 = 0x0031;
const FORMAT: u16 = 0x041E;
const STYLE: u16 = 0x00E0;
const SHEET: u16 = 0x0085;
const SHARED_TEXTS: u16 = 0x00FC;
const ROW: u16 = 0x0208;
const COLUMNS: u16 = 0x007D;
const MERGED: u16 = 0x00E5;
const NUMBER: u16 = 0x0203;
const PACKED: u16 = 0x027E;
const MANY_PACKED: u16 = 0x00BD;
const SHARED_TEXT: u16 = 0x00FD;
const TEXT: u16 = 0x0204;
const RICH_TEXT: u16 = 0x00D6;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA: u16 = 0x0006;
const FORMULA_TEXT: u16 = 0x0207;

const EXCEL_97: u16 = 0x0600;

struct Book<'a> {
    request: Request<'a>,
    styles: Styles,
    texts: Vec<RichText>,
    room: Room,
}

pub(crate) fn read(bytes: &[u8], request: Request) -> Result<Workbook, Error> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(Error::damaged)?;
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let name = name.ok_or_else(|| Error::damaged("it has a password, or is no workbook"))?;
    let mut stream = Vec::new();
    let read = file.open_stream(name).and_then(|it| it.take(bytes.len() as u64).read_to_end(&mut stream));
    read.map_err(Error::damaged)?;
    let mut book = Book { request, styles: Styles::default(), texts: Vec::new(), room: Room::new() };
    if records(&stream).next().and_then(|mut begin| begin.u16().ok()) != Some(EXCEL_97) {
        count_rectangles(&stream, &mut book.room)?;
        return values_only::read(bytes, request);
    }
    let (mut workbook, mut starts) = (Workbook::default(), Vec::new());
    for mut record in records(&stream).take_while(|record| record.kind != END) {
        if record.kind != SHEET {
            book.read_global(record)?;
            continue;
        }
        let (start, [visibility, kind, length]) = (record.u32()?, record.bytes()?);
        if kind == 0 {
            let (name, is_hidden) = (record.text(length.into())?, visibility & 3 != 0);
            workbook.sheets.push(Sheet { name, is_hidden, ..Sheet::default() });
            starts.push(start as usize);
        }
    }
    for (sheet, start) in workbook.sheets.iter_mut().zip(starts).filter(|(sheet, _)| request.wants(sheet)) {
        book.read_sheet(stream.get(start..).unwrap_or_default(), sheet)?;
    }
    Ok(workbook)
}

/// The library that reads Excel 95 makes a full rectangle of each sheet.
fn count_rectangles(stream: &[u8], room: &mut Room) -> Result<(), Error> {
    let (mut rows, mut columns) = (0, 0);
    for mut record in records(stream) {
        match record.kind {
            END => room.take_cells(std::mem::take(&mut rows) * std::mem::take(&mut columns))?,
            NUMBER | PACKED | MANY_PACKED | SHARED_TEXT | TEXT | RICH_TEXT | TRUTH_OR_ERROR | FORMULA => {
                rows = rows.max(usize::from(record.u16()?) + 1);
                columns = columns.max(usize::from(record.u16()?) + 1);
            }
            _ => {}
        }
    }
    room.take_cells(rows * columns)
}

impl Book<'_> {
    fn read_global(&mut self, mut record: Record) -> Result<(), Error> {
        match record.kind {
            PASSWORD => return Err(Error::damaged("it has a password")),
            FROM_1904 => self.styles.is_from_1904 = record.u16()? == 1,
            FONT => {
                let [_, _, flags, _, _, _, _, _, position] = record.bytes()?;
                let position = match position {
                    1 => Position::Raised,
                    2 => Position::Lowered,
                    _ => Position::Baseline,
                };
                // No font has the number 4.
                self.styles.fonts.extend((self.styles.fonts.len() == 4).then(Font::default));
                self.styles.fonts.push(Font { is_struck: flags & 8 != 0, position });
            }
            FORMAT => self.styles.define_format(record.u16()?.into(), &record.counted_text()?),
            STYLE => {
                self.styles.cells.push(Style { font: record.u16()?.into(), format: record.u16()?.into() })
            }
            SHARED_TEXTS => {
                record.skip(8)?;
                while record.has_more() {
                    let text = self.rich_text(&mut record)?;
                    self.texts.push(text);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn rich_text(&self, record: &mut Record) -> Result<RichText, Error> {
        let (length, flags) = (record.u16()?, record.u8()?);
        let runs = if flags & 8 != 0 { record.u16()? } else { 0 };
        let phonetic = if flags & 4 != 0 { record.u32()? } else { 0 };
        let units = record.units(length.into(), flags & 1 == 1)?;
        let (mut text, mut start, mut font) = (RichText::default(), 0, None);
        for _ in 0..runs {
            let end = usize::from(record.u16()?).clamp(start, units.len());
            text.push(&String::from_utf16_lossy(&units[start..end]), font);
            (start, font) = (end, self.styles.fonts.get(usize::from(record.u16()?)).copied());
        }
        text.push(&String::from_utf16_lossy(&units[start..]), font);
        record.skip(phonetic as usize)?;
        Ok(text)
    }

    fn read_sheet(&mut self, stream: &[u8], sheet: &mut Sheet) -> Result<(), Error> {
        // A chart on the sheet has a beginning, an end and cells of its own.
        let (mut depth, mut awaiting_text) = (0, None);
        for mut record in records(stream) {
            match record.kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return Ok(()),
                END => depth -= 1,
                _ if depth > 1 => {}
                ROW => {
                    let row = u32::from(record.u16()?);
                    record.skip(10)?;
                    sheet.hidden_rows.extend((record.u8()? & 0x20 != 0).then_some(row..row + 1));
                }
                COLUMNS => {
                    let columns = u32::from(record.u16()?)..u32::from(record.u16()?) + 1;
                    record.skip(4)?;
                    sheet.hidden_columns.extend((record.u8()? & 1 == 1).then_some(columns));
                }
                MERGED => {
                    for _ in 0..record.u16()? {
                        let mut next = || record.u16().map(u32::from);
                        let (top, bottom, left, right) = (next()?, next()?, next()?, next()?);
                        sheet.merged.push(Area::between((top, left), (bottom, right)));
                    }
                }
                MANY_PACKED => {
                    let (row, first) = (record.u16()?.into(), u32::from(record.u16()?));
                    for column in (first..).take(record.left() / 6) {
                        let (style, value) = (record.u16()?.into(), record.packed_number()?);
                        let cell = self.styles.number(value, style, self.request);
                        self.room.put(sheet, Area::cell(row, column), cell)?;
                    }
                }
                FORMULA_TEXT => {
                    if let Some((area, style)) = awaiting_text.take() {
                        let cell = self.text(&record.counted_text()?, style);
                        self.room.put(sheet, area, cell)?;
                    }
                }
                NUMBER | PACKED | SHARED_TEXT | TEXT | RICH_TEXT | TRUTH_OR_ERROR | FORMULA => {
                    let (area, style) =
                        (Area::cell(record.u16()?.into(), record.u16()?.into()), record.u16()?.into());
                    match self.cell(record, style)? {
                        Some(cell) => self.room.put(sheet, area, cell)?,
                        None => awaiting_text = Some((area, style)),
                    }
                }
                _ => {}
            }
        }
        Err(Error::cut_short())
    }

    /// None for a formula whose text is in a later record.
    fn cell(&mut self, mut record: Record, style: usize) -> Result<Option<Cell>, Error> {
        let request = self.request;
        Ok(Some(match record.kind {
            NUMBER => self.styles.number(f64::from_le_bytes(record.bytes()?), style, request),
            PACKED => self.styles.number(record.packed_number()?, style, request),
            SHARED_TEXT => {
                let text = self.texts.get(record.u32()? as usize);
                text.ok_or_else(|| Error::damaged("a cell's text is missing"))?
                    .cell(self.styles.font(style), request)
            }
            TRUTH_OR_ERROR => match record.bytes()? {
                [truth, 0] => Value::truth(truth != 0, request).into(),
                [code, _] => error(code),
            },
            FORMULA => match record.bytes::<8>()? {
                [0, .., 0xFF, 0xFF] => return Ok(None),
                [1, _, truth, .., 0xFF, 0xFF] => Value::truth(truth != 0, request).into(),
                [2, _, code, .., 0xFF, 0xFF] => error(code),
                [.., 0xFF, 0xFF] => Value::Text(String::new()).into(),
                number => self.styles.number(f64::from_le_bytes(number), style, request),
            },
            _ => self.text(&record.counted_text()?, style),
        }))
    }

    fn text(&self, text: &str, style: usize) -> Cell {
        RichText::from(text).cell(self.styles.font(style), self.request)
    }
}

fn error(code: u8) -> Cell {
    let name = match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    };
    Value::Error(name.into()).into()
}
