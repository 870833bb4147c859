//! The styles and shared texts of an XLSX workbook.

use crate::archive::Archive;
use crate::number_format::{Style, Styles};
use crate::rich_text::{Font, Position, RichText};
use crate::sheet::{Error, MAX_CELLS};
use crate::xml::{Node, Tag};

pub(crate) fn read_styles(archive: &mut Archive, part: &str, styles: &mut Styles) -> Result<(), Error> {
    // Conditional formats and named styles have elements of the same names, in other lists.
    let mut list = String::new();
    archive.walk(part, |node| {
        match (node, list.as_str()) {
            (Node::Open(name @ ("numFmts" | "fonts" | "cellXfs"), _), _) => list = name.into(),
            (Node::Close("numFmts" | "fonts" | "cellXfs"), _) => list.clear(),
            (Node::Open("numFmt", tag), "numFmts") => {
                styles.define_format(tag.parse("numFmtId").unwrap_or(0), &tag.text("formatCode"))
            }
            (Node::Open("font", _), "fonts") => styles.fonts.push(Font::default()),
            (Node::Open(name, tag), "fonts") => {
                styles.fonts.last_mut().into_iter().for_each(|font| amend(font, name, tag))
            }
            (Node::Open("xf", tag), "cellXfs") => styles.cells.push(Style {
                format: tag.parse("numFmtId").unwrap_or(0),
                font: tag.parse("fontId").unwrap_or(0),
            }),
            _ => {}
        }
        if styles.cells.len() + styles.fonts.len() > MAX_CELLS { Err(Error::TooManyCells) } else { Ok(()) }
    })
}

fn amend(font: &mut Font, name: &str, tag: Tag) {
    match (name, tag.get("val").as_deref()) {
        ("strike", _) => font.is_struck = tag.flag("val").unwrap_or(true),
        ("vertAlign", Some("superscript")) => font.position = Position::Raised,
        ("vertAlign", Some("subscript")) => font.position = Position::Lowered,
        _ => {}
    }
}

/// Gathers the runs of one shared or inline text.
#[derive(Default)]
pub(crate) struct TextReader {
    text: RichText,
    font: Option<Font>,
    /// The content of the open `<t>`.
    run: Option<String>,
    /// Inside the reading aid that Japanese text may carry.
    is_phonetic: bool,
}

impl TextReader {
    pub(crate) fn visit(&mut self, node: &Node) {
        match *node {
            Node::Open("rPh", _) => self.is_phonetic = true,
            Node::Close("rPh") => self.is_phonetic = false,
            Node::Open("rPr", _) => self.font = Some(Font::default()),
            Node::Close("r") => self.font = None,
            Node::Open("t", _) if !self.is_phonetic => self.run = Some(String::new()),
            Node::Text(text) => self.run.iter_mut().for_each(|run| *run += text),
            Node::Close("t") => {
                self.run.take().into_iter().for_each(|run| self.text.push(&unescape(&run), self.font))
            }
            Node::Open(name, tag) => self.font.iter_mut().for_each(|font| amend(font, name, tag)),
            Node::Close(_) => {}
        }
    }

    pub(crate) fn finish(&mut self) -> RichText {
        std::mem::take(self).text
    }
}

/// Excel writes a control character as `_x000D_`.
pub(crate) fn unescape(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        plain += before;
        let code = after.get(..5).and_then(|code| u32::from_str_radix(code.strip_suffix('_')?, 16).ok());
        rest = match code.and_then(char::from_u32) {
            Some(c) => {
                plain.push(c);
                &after[5..]
            }
            None => {
                plain += "_x";
                after
            }
        };
    }
    plain + rest
}

pub(crate) fn read_shared_texts(archive: &mut Archive, part: &str) -> Result<Vec<RichText>, Error> {
    let (mut texts, mut reader) = (Vec::new(), TextReader::default());
    archive.walk(part, |node| {
        match node {
            Node::Close("si") if texts.len() == MAX_CELLS => return Err(Error::TooManyCells),
            Node::Close("si") => texts.push(reader.finish()),
            _ => reader.visit(&node),
        }
        Ok(())
    })?;
    Ok(texts)
}
