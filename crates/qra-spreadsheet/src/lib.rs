//! Workbooks as their authors see them: each cell's value, with its number format, and what is merged, hidden,
//! raised or struck out. Nothing here knows what a table is.

mod archive;
mod biff;
mod number_format;
mod ods;
mod ods_style;
mod rich_text;
mod sheet;
mod values_only;
mod xls;
mod xlsx;
mod xlsx_style;
mod xml;

pub use sheet::{Area, Block, Cell, Error, Look, MAX_CELLS, Request, Scale, Sheet, Value, Workbook};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether a file starts as a workbook does.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// Reads a workbook of any kind. Sheets that are not asked for are listed, but left empty.
pub fn read(bytes: &[u8], request: Request) -> Result<Workbook, Error> {
    let read = || {
        if !bytes.starts_with(ZIP) {
            return xls::read(bytes, request);
        }
        let mut archive = archive::Archive::open(bytes)?;
        if archive.has("content.xml") {
            ods::read(&mut archive, request)
        } else if archive.has("xl/workbook.bin") {
            values_only::read(bytes, request)
        } else {
            xlsx::read(&mut archive, request)
        }
    };
    // The libraries index into damaged files without checking.
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(Error::damaged("it is damaged")))
}
