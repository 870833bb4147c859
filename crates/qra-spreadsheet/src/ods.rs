//! OpenDocument workbooks (OASIS ODF 1.3).

use crate::archive::Archive;
use crate::ods_style::Styles;
use crate::rich_text::{Font, RichText};
use crate::sheet::{Area, Cell, Error, Look, Request, Room, Scale, Sheet, Value, Workbook};
use crate::xml::{Node, Tag};

pub(crate) fn read(archive: &mut Archive, request: Request) -> Result<Workbook, Error> {
    let mut styles = Styles::default();
    if archive.has("styles.xml") {
        archive.walk("styles.xml", |node| {
            styles.visit(&node);
            Ok(())
        })?;
    }
    let mut reader = Reader {
        request,
        styles,
        room: Room::new(),
        sheets: Vec::new(),
        sheet: None,
        column_styles: Vec::new(),
        area: Area { rows: 0..0, columns: 0..0 },
        row_style: None,
        cell: None,
        skipped: 0,
    };
    archive.walk("content.xml", |node| reader.visit(&node))?;
    Ok(Workbook { sheets: reader.sheets, ..Workbook::default() })
}

struct Reader<'a> {
    request: Request<'a>,
    styles: Styles,
    room: Room,
    sheets: Vec<Sheet>,
    sheet: Option<Sheet>,
    column_styles: Vec<ColumnStyle>,
    /// That of the last cell. A row and a cell may each stand for many.
    area: Area,
    row_style: Option<String>,
    cell: Option<Written>,
    /// The depth inside a comment, a drawing or a sheet that is not asked for.
    skipped: usize,
}

/// The style of cells that name none, in the columns before `end`.
struct ColumnStyle {
    end: u32,
    name: String,
}

/// The open cell.
struct Written {
    kind: Option<String>,
    value: Option<String>,
    is_error: bool,
    has_formula: bool,
    font: Font,
    scale: Option<Scale>,
    text: RichText,
    paragraphs: usize,
    /// The fonts of the open paragraph and of the spans in it.
    fonts: Vec<Font>,
}

fn count(tag: Tag, name: &'static str) -> u32 {
    tag.parse::<u64>(name).map_or(1, |count| count.clamp(1, u32::MAX.into()) as u32)
}

fn is_hidden(tag: Tag) -> bool {
    tag.get("visibility").is_some_and(|visibility| visibility != "visible")
}

impl Reader<'_> {
    fn visit(&mut self, node: &Node) -> Result<(), Error> {
        match (node, &mut self.sheet, &mut self.cell) {
            (Node::Open(..), ..) if self.skipped > 0 => self.skipped += 1,
            (Node::Close(_), ..) if self.skipped > 0 => self.skipped -= 1,
            _ if self.skipped > 0 => {}
            (Node::Close("table-cell" | "covered-table-cell"), Some(sheet), cell) => {
                if let Some(cell) = cell.take().and_then(|written| written.cell(self.request)) {
                    self.room.put(sheet, self.area.clone(), cell)?;
                }
            }
            (&Node::Open(name, tag), _, Some(cell)) => match (name, cell.fonts.last().copied()) {
                ("p" | "h", None) => {
                    cell.push(if cell.paragraphs > 0 { "\n" } else { "" });
                    cell.paragraphs += 1;
                    cell.fonts.push(cell.font);
                }
                (_, None) | ("annotation" | "note", _) => self.skipped = 1,
                (_, Some(outer)) => {
                    cell.fonts.push(self.styles.font(&tag.text("style-name"), outer));
                    let (space, count) = match name {
                        "s" => (" ", count(tag, "c") as usize),
                        "tab" => ("\t", 1),
                        "line-break" => ("\n", 1),
                        _ => ("", 0),
                    };
                    self.room.take_text(count)?;
                    cell.push(&space.repeat(count));
                }
            },
            (Node::Close(_), _, Some(cell)) => drop(cell.fonts.pop()),
            (Node::Text(text), _, Some(cell)) if !cell.fonts.is_empty() => cell.push(text),
            (&Node::Open("table", tag), None, _) => self.open_sheet(tag),
            (Node::Open("dde-links" | "tracked-changes", _), None, _) => self.skipped = 1,
            (Node::Close("table"), sheet, _) => self.sheets.extend(sheet.take()),
            (&Node::Open("table-column", tag), Some(sheet), _) => {
                let start = self.column_styles.last().map_or(0, |last| last.end);
                let end = start.saturating_add(count(tag, "number-columns-repeated"));
                sheet.hidden_columns.extend(is_hidden(tag).then_some(start..end));
                self.column_styles.push(ColumnStyle { end, name: tag.text("default-cell-style-name") });
            }
            (&Node::Open("table-row", tag), Some(sheet), _) => {
                let start = self.area.rows.end;
                let rows = start..start.saturating_add(count(tag, "number-rows-repeated"));
                sheet.hidden_rows.extend(is_hidden(tag).then(|| rows.clone()));
                self.area = Area { rows, columns: 0..0 };
                self.row_style = tag.get("default-cell-style-name").map(String::from);
            }
            (&Node::Open("table-cell" | "covered-table-cell", tag), Some(_), _) => self.open_cell(tag),
            (Node::Open("shapes", _), Some(_), _) => self.skipped = 1,
            (_, None, _) => self.styles.visit(node),
            _ => {}
        }
        Ok(())
    }

    fn open_sheet(&mut self, tag: Tag) {
        let is_hidden = self.styles.hides_sheet(&tag.text("style-name"));
        let sheet = Sheet { name: tag.text("name"), is_hidden, ..Sheet::default() };
        if self.request.wants(&sheet) {
            (self.sheet, self.area.rows) = (Some(sheet), 0..0);
            self.column_styles.clear();
        } else {
            self.sheets.push(sheet);
            self.skipped = 1;
        }
    }

    fn open_cell(&mut self, tag: Tag) {
        let (row, column) = (self.area.rows.start, self.area.columns.end);
        self.area.columns = column..column.saturating_add(count(tag, "number-columns-repeated"));
        let (down, across) = (count(tag, "number-rows-spanned"), count(tag, "number-columns-spanned"));
        if let Some(sheet) = self.sheet.as_mut().filter(|_| down > 1 || across > 1) {
            let (rows, columns) = (row..row.saturating_add(down), column..column.saturating_add(across));
            sheet.merged.push(Area { rows, columns });
        }
        let of_column = self.column_styles.get(self.column_styles.partition_point(|it| it.end <= column));
        let own = tag.get("style-name");
        let style = own.as_deref().or(self.row_style.as_deref()).or(of_column.map(|it| it.name.as_str()));
        // LibreOffice gives a second type, under its own prefix.
        let mut kinds = tag.all("value-type");
        let kind = kinds.next().map(String::from);
        let attribute = match kind.as_deref() {
            Some("date") => "date-value",
            Some("time") => "time-value",
            Some("boolean") => "boolean-value",
            Some("string") => "string-value",
            _ => "value",
        };
        self.cell = Some(Written {
            is_error: kind.as_deref() == Some("error") || kinds.any(|kind| kind == "error"),
            kind,
            value: tag.get(attribute).map(String::from),
            has_formula: tag.get("formula").is_some(),
            font: self.styles.font(style.unwrap_or_default(), Font::default()),
            scale: self.styles.scale(style.unwrap_or_default()),
            text: RichText::default(),
            paragraphs: 0,
            fonts: Vec::new(),
        });
    }
}

impl Written {
    fn push(&mut self, text: &str) {
        if !text.is_empty() {
            self.text.push(text, self.fonts.last().copied());
        }
    }

    fn cell(mut self, request: Request) -> Option<Cell> {
        let shown = self.text.plain();
        let mut look = Look { is_struck: request.as_seen && self.font.is_struck, ..Look::default() };
        // Older programs store an error as the number 0, and only show what it is.
        let shows_error = self.has_formula
            && (shown.starts_with("Err:") || shown.starts_with('#') && shown.ends_with(['!', '?', 'A']));
        let value = match (self.kind.as_deref(), self.value.take()) {
            _ if request.as_seen && (self.is_error || shows_error) => Value::Error(shown),
            (Some(kind @ ("float" | "percentage" | "currency")), Some(number)) => {
                let Ok(number) = number.trim().parse() else {
                    return Some(Value::Error("#VALUE!".into()).into());
                };
                if request.as_seen && number == 0.0 && self.has_formula && self.paragraphs == 0 {
                    return Some(Value::Uncalculated.into());
                } else if request.as_seen {
                    let sign = shown.contains('%').then_some(Scale::PerCentSign);
                    let scale = if kind == "percentage" { Some(Scale::PerCent) } else { self.scale.or(sign) };
                    look.scale = scale.unwrap_or_default();
                    look.shown = Some(shown.trim()).filter(|shown| !shown.is_empty()).map(Box::from);
                }
                Value::number(number)
            }
            (Some("date"), Some(date)) if request.as_seen => Value::Text(date.split('T').next()?.to_owned()),
            (Some("date" | "time"), Some(moment)) => Value::Text(moment),
            (Some("boolean"), Some(truth)) => Value::truth(truth.eq_ignore_ascii_case("true"), request),
            (Some("string"), Some(text)) if self.paragraphs == 0 => Value::Text(text),
            (kind, _) if kind != Some("string") && self.has_formula && self.paragraphs == 0 => {
                return request.as_seen.then(|| Value::Uncalculated.into());
            }
            _ => return Some(self.text.cell(self.font, request)),
        };
        Some(Cell { value, look })
    }
}
