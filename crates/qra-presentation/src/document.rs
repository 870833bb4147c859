//! Document control, and the engineer's own sections.

use std::collections::BTreeMap;
use std::sync::Arc;

use pulldown_cmark::{Event, Options, Parser, Tag};
use qra_format::{Date, Item, Reader};
use qra_source::{Diagnostic, Source, beside, confine};
use serde::Serialize;

use crate::house_style::{HouseStyle, Picture, read_picture, read_style};

/// All of a report that is not a result.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Document {
    /// Who answers for it, and its state.
    pub control: Control,
    /// The sections before the method.
    pub opening: Vec<Chapter>,
    /// The sections after the results.
    pub closing: Vec<Chapter>,
    /// Its look.
    pub style: HouseStyle,
}

/// The `[document]` table.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Control {
    /// False for a draft.
    pub issued: bool,
    /// Whether it is the short report for a client.
    pub for_client: bool,
    /// Who prepared it.
    pub prepared_by: Option<String>,
    /// Who checked it.
    pub checked_by: Option<String>,
    /// Who approved it.
    pub approved_by: Option<String>,
    /// The latest is last.
    pub revisions: Vec<Revision>,
}

/// One state of a document.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Revision {
    /// Its letter or number.
    pub id: String,
    /// Its date.
    pub date: Date,
    /// What it changed.
    pub description: Option<String>,
}

/// One Markdown file of the engineer's.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Chapter {
    /// Its text, which is a template.
    pub source: Arc<Source>,
    /// Its pictures, by their path as it is written.
    pub pictures: BTreeMap<String, Picture>,
}

impl Document {
    /// Takes from a portfolio's document what a slope's own leaves open.
    pub fn adopt(&mut self, portfolio: Self) {
        self.style = std::mem::take(&mut self.style).over(portfolio.style);
        if self.control == Control::default() {
            self.control = portfolio.control;
        }
    }
}

/// Reads the `[document]` and `[style]` tables of a file.
pub fn read_document(reader: &mut Reader, root: &Item) -> Document {
    let style = read_style(reader, root);
    let Some(table) = root.get("document") else { return Document { style, ..Document::default() } };
    let revision = |item: &Item| {
        Some(Revision {
            id: item.text("id")?,
            date: item.date("date")?,
            description: item.text("description"),
        })
    };
    let name = |key| table.text(key).filter(|name| !name.trim().is_empty());
    let control = Control {
        issued: table.str("status") == Some("issued"),
        for_client: table.str("layout") == Some("client"),
        prepared_by: name("prepared_by"),
        checked_by: name("checked_by"),
        approved_by: name("approved_by"),
        revisions: table.list("revisions").iter().filter_map(revision).collect(),
    };
    let [opening, closing] = ["opening", "closing"]
        .map(|key| table.list(key).iter().filter_map(|file| read_chapter(reader, file)).collect());
    Document { control, opening, closing, style }
}

/// A picture's path starts from the folder of the Markdown file, as editors preview it.
fn read_chapter(reader: &mut Reader, file: &Item) -> Option<Chapter> {
    let (source, path) = (reader.named_source(file)?, confine(file.as_str()?)?);
    if source.text().trim().is_empty() {
        reader.report(Diagnostic::warning(format!("the section {path} is empty")).at(&file.place));
    }
    let mut pictures = BTreeMap::new();
    for (event, range) in Parser::new_ext(source.text(), Options::ENABLE_TABLES).into_offset_iter() {
        let Event::Start(Tag::Image { dest_url, .. }) = event else { continue };
        let written = dest_url.split('#').next().unwrap_or_default();
        // One that is a live value is a chart.
        if !written.contains("{{") {
            let place = source.place(range);
            match read_picture(reader, &beside(&path, &written.replace("%20", " ")), &place) {
                Ok(picture) => drop(pictures.insert(written.to_owned(), picture)),
                Err(error) => reader.report(error.at(&place)),
            }
        }
    }
    Some(Chapter { source, pictures })
}
