//! Excel's XLSX workbooks (ECMA-376, part 1).

use crate::archive::Archive;
use crate::number_format::Styles;
use crate::rich_text::RichText;
use crate::sheet::{Area, Cell, Error, Request, Room, Sheet, Value, Workbook};
use crate::xlsx_style::{TextReader, read_shared_texts, read_styles, unescape};
use crate::xml::{Node, Tag};

/// A link from one part of the file to another.
struct Link {
    id: String,
    /// The last word of its type, such as `worksheet`.
    kind: String,
    part: String,
}

fn links(archive: &mut Archive, from: &str) -> Result<Vec<Link>, Error> {
    let (folder, file) = from.rsplit_once('/').unwrap_or(("", from));
    let mut links = Vec::new();
    archive.walk(&format!("{folder}/_rels/{file}.rels"), |node| {
        if let Node::Open("Relationship", tag) = node {
            let target = tag.text("Target");
            let is_whole = target.starts_with('/') || target.starts_with("xl/");
            links.push(Link {
                id: tag.text("Id"),
                kind: tag.text("Type").rsplit('/').next().unwrap_or_default().to_owned(),
                part: if is_whole { target } else { format!("{folder}/{target}") },
            });
        }
        Ok(())
    })?;
    Ok(links)
}

/// What the cells of every sheet are read with.
struct Book<'a> {
    request: Request<'a>,
    styles: Styles,
    texts: Vec<RichText>,
    room: Room,
    /// Whether its writer leaves the formulas to whatever opens it, and stores 0 for each meanwhile.
    awaits_calculation: bool,
}

pub(crate) fn read(archive: &mut Archive, request: Request) -> Result<Workbook, Error> {
    let main = links(archive, "").unwrap_or_default().into_iter().find(|link| link.kind == "officeDocument");
    let main = main.map_or_else(|| "xl/workbook.xml".to_owned(), |link| link.part);
    let links = links(archive, &main)?;
    let mut book = Book {
        request,
        styles: Styles::default(),
        texts: Vec::new(),
        room: Room::new(),
        awaits_calculation: false,
    };
    let (mut workbook, mut parts) = (Workbook::default(), Vec::new());
    archive.walk(&main, |node| {
        match node {
            Node::Open("sheet", tag) => {
                let id = tag.text("id");
                if let Some(link) = links.iter().find(|link| link.id == id && link.kind == "worksheet") {
                    let is_hidden = tag.get("state").is_some_and(|state| state != "visible");
                    workbook.sheets.push(Sheet { name: tag.text("name"), is_hidden, ..Sheet::default() });
                    parts.push(&link.part);
                }
            }
            Node::Open("workbookPr", tag) => book.styles.is_from_1904 |= tag.flag("date1904") == Some(true),
            Node::Open("calcPr", tag) if request.as_seen => {
                let is_manual = tag.text("calcMode") == "manual";
                workbook.may_be_stale = is_manual && tag.flag("calcOnSave") == Some(false);
                book.awaits_calculation = tag.flag("fullCalcOnLoad") == Some(true) || workbook.may_be_stale;
            }
            _ => {}
        }
        Ok(())
    })?;
    for link in &links {
        match link.kind.as_str() {
            "styles" if archive.has(&link.part) => read_styles(archive, &link.part, &mut book.styles)?,
            "sharedStrings" if archive.has(&link.part) => {
                book.texts = read_shared_texts(archive, &link.part)?
            }
            _ => {}
        }
    }
    for (sheet, part) in workbook.sheets.iter_mut().zip(parts).filter(|(sheet, _)| request.wants(sheet)) {
        let mut reader = SheetReader {
            sheet,
            book: &mut book,
            next: Position::default(),
            row: 0,
            cell: Written::default(),
        };
        archive.walk(part, |node| reader.visit(&node))?;
    }
    Ok(workbook)
}

#[derive(Clone, Copy, Default)]
struct Position {
    row: u32,
    column: u32,
}

/// The row and the column of a reference such as `B7`.
fn position(reference: &str) -> Option<(u32, u32)> {
    let reference = reference.trim_start_matches('$');
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_alphabetic())?);
    let column = letters.bytes().try_fold(0_u32, |sum, letter| {
        sum.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)
    })?;
    Some((digits.trim_start_matches('$').parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// The open `<c>`.
#[derive(Default)]
struct Written {
    at: Position,
    kind: String,
    style: usize,
    has_formula: bool,
    value: Option<String>,
    is_in_value: bool,
    inline: Option<TextReader>,
}

struct SheetReader<'s, 'a> {
    sheet: &'s mut Sheet,
    book: &'s mut Book<'a>,
    /// Where a row or a cell is that does not say.
    next: Position,
    row: u32,
    cell: Written,
}

impl SheetReader<'_, '_> {
    fn visit(&mut self, node: &Node) -> Result<(), Error> {
        match *node {
            Node::Open("row", tag) => self.open_row(tag),
            Node::Open("c", tag) => self.open_cell(tag)?,
            Node::Open("f", _) => self.cell.has_formula = true,
            Node::Open("v", _) => (self.cell.value, self.cell.is_in_value) = (Some(String::new()), true),
            Node::Text(text) if self.cell.is_in_value => *self.cell.value.get_or_insert_default() += text,
            Node::Close("v") => self.cell.is_in_value = false,
            Node::Open("is", _) => self.cell.inline = Some(TextReader::default()),
            Node::Close("c") => {
                let written = std::mem::take(&mut self.cell);
                let area = Area::cell(written.at.row, written.at.column);
                if let Some(cell) = self.book.cell(written)? {
                    self.book.room.put(self.sheet, area, cell)?;
                }
            }
            Node::Open("col", tag) if tag.flag("hidden") == Some(true) => {
                let first: u32 = tag.parse("min").unwrap_or(1);
                self.sheet.hidden_columns.push(first.saturating_sub(1)..tag.parse("max").unwrap_or(first));
            }
            Node::Open("mergeCell", tag) => {
                let reference = tag.text("ref");
                let corners = reference.split_once(':').and_then(|(a, b)| position(a).zip(position(b)));
                self.sheet.merged.extend(corners.map(|(first, last)| Area::between(first, last)));
            }
            _ => self.cell.inline.iter_mut().for_each(|reader| reader.visit(node)),
        }
        Ok(())
    }

    fn open_row(&mut self, tag: Tag) {
        self.row = tag.parse::<u32>("r").map_or(self.next.row, |number| number.saturating_sub(1));
        self.next = Position { row: self.row.saturating_add(1), column: 0 };
        if tag.flag("hidden") == Some(true) || tag.parse("ht") == Some(0.0) {
            self.sheet.hidden_rows.push(self.row..self.next.row);
        }
    }

    fn open_cell(&mut self, tag: Tag) -> Result<(), Error> {
        let (row, column) = match tag.get("r") {
            Some(name) => position(&name).ok_or_else(|| Error::damaged("a cell has no place"))?,
            None => (self.row, self.next.column),
        };
        self.next.column = column.saturating_add(1);
        let (kind, style) = (tag.text("t"), tag.parse("s").unwrap_or(0));
        self.cell = Written { at: Position { row, column }, kind, style, ..Written::default() };
        Ok(())
    }
}

impl Book<'_> {
    fn cell(&mut self, written: Written) -> Result<Option<Cell>, Error> {
        let Written { kind, style, has_formula, value, inline, .. } = written;
        let (font, request) = (self.styles.font(style), self.request);
        let text = |text: &str| RichText::from(text).cell(font, request);
        if let Some(mut reader) = inline {
            return Ok(Some(reader.finish().cell(font, request)));
        }
        // A formula may give an empty text, but not an empty number.
        let Some(value) = value.filter(|value| kind == "str" || !value.trim().is_empty()) else {
            return Ok(has_formula.then(|| Value::Uncalculated.into()));
        };
        Ok(Some(match (kind.as_str(), value.trim()) {
            ("s", index) => {
                let shared = index.parse().ok().and_then(|index: usize| self.texts.get(index));
                shared.ok_or_else(|| Error::damaged("a cell's text is missing"))?.cell(font, request)
            }
            ("e", error) => Value::Error(error.to_owned()).into(),
            ("b", truth) => Value::truth(!matches!(truth, "0" | "false"), request).into(),
            ("d", moment) if request.as_seen => {
                text(moment.trim_end_matches('Z').trim_end_matches("T00:00:00"))
            }
            ("" | "n", number) => match number.parse() {
                Ok(0.0) if has_formula && self.awaits_calculation => Value::Uncalculated.into(),
                Ok(number) => self.styles.number(number, style, request),
                Err(_) => text(number),
            },
            _ => text(&unescape(&value)),
        }))
    }
}
