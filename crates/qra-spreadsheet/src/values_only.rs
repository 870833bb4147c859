//! The rare kinds, XLSB and Excel 95, through a library that gives no formatting.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use crate::number_format::date;
use crate::sheet::{Area, Error, Request, Room, Sheet, Value, Workbook};

pub(crate) fn read(bytes: &[u8], request: Request) -> Result<Workbook, Error> {
    let mut file = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(Error::damaged)?;
    let listed = file.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
    let sheet = |it: &calamine::Sheet| Sheet {
        name: it.name.clone(),
        is_hidden: it.visible != SheetVisible::Visible,
        ..Sheet::default()
    };
    let (mut sheets, mut room): (Vec<Sheet>, _) = (listed.map(sheet).collect(), Room::new());
    for sheet in sheets.iter_mut().filter(|sheet| request.wants(sheet)) {
        let name = sheet.name.clone();
        let mut put = |(row, column), data: &Data| {
            room.put(sheet, Area::cell(row, column), value(data, request).into())
        };
        if let Sheets::Xlsb(file) = &mut file {
            // Cell by cell: one stray cell in a far corner would make a whole range huge.
            let mut reader = file.worksheet_cells_reader(&name).map_err(Error::damaged)?;
            while let Some(cell) = reader.next_cell().map_err(Error::damaged)? {
                put(cell.get_position(), &cell.get_value().clone().into())?;
            }
        } else {
            let range = file.worksheet_range(&name).map_err(Error::damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .try_for_each(|(row, column, data)| put((top + row as u32, left + column as u32), data))?;
        }
    }
    Ok(Workbook { sheets, is_values_only: true, may_be_stale: false })
}

fn value(data: &Data, request: Request) -> Value {
    match data {
        Data::Int(number) => Value::Number(*number as f64),
        Data::Float(number) => Value::number(*number),
        Data::Bool(truth) => Value::truth(*truth, request),
        Data::DateTime(moment) => date(moment),
        Data::Error(error) => Value::Error(error.to_string()),
        other => Value::Text(other.to_string()),
    }
}
