//! Document control, and the engineer's own sections.

use std::collections::BTreeMap;
use std::sync::Arc;

use pulldown_cmark::{Event, Options, Parser, Tag};
use qra_format::{Date, Item, Reader};
use qra_source::{Diagnostic, Place, Source, confine};
use serde::Serialize;

use crate::house_style::{HouseStyle, read_style};
use crate::picture::{Picture, read_linked};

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
    /// What the engineer adds to the summary.
    pub summary: Vec<Chapter>,
    /// Whether that stands in place of the summary's own words.
    pub replaces_summary: bool,
    /// What follows the report.
    pub appendices: Vec<Appendix>,
    /// Who has confirmed what the program could not: `criteria`, `matrix`, `floods`, or a function by its name.
    pub confirmed: BTreeMap<String, Confirmation>,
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

/// One of the engineer's appendices.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Appendix {
    /// Markdown.
    Text(Chapter),
    /// Drawings or logs in a PDF file.
    Pages {
        /// Its heading.
        title: String,
        /// The file.
        pdf: Picture,
    },
}

/// That someone has compared the program's numbers with their source.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Confirmation {
    /// Who.
    pub by: String,
    /// With what.
    pub against: String,
    /// When.
    pub date: Option<Date>,
    /// Where it is recorded.
    #[serde(skip)]
    pub place: Place,
}

impl Document {
    /// All the engineer's Markdown.
    pub fn chapters(&self) -> impl Iterator<Item = &Chapter> {
        let appended =
            self.appendices.iter().filter_map(|it| if let Appendix::Text(it) = it { Some(it) } else { None });
        self.summary.iter().chain(&self.opening).chain(&self.closing).chain(appended)
    }

    /// Takes from a portfolio's document what a slope's own leaves open.
    pub fn adopt(&mut self, portfolio: Self) {
        self.style = std::mem::take(&mut self.style).over(portfolio.style);
        if self.control == Control::default() {
            self.control = portfolio.control;
        }
        self.confirmed = portfolio.confirmed.into_iter().chain(std::mem::take(&mut self.confirmed)).collect();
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
    let [summary, opening, closing] = ["summary", "opening", "closing"]
        .map(|key| table.list(key).iter().filter_map(|file| read_chapter(reader, file)).collect::<Vec<_>>());
    let replaces = table.get("summary_words").filter(|it| it.as_str() == Some("replace"));
    if let Some(item) = replaces.filter(|_| table.list("summary").is_empty()) {
        reader.report(Diagnostic::error("there is no `summary` to replace the words with").at(&item.place));
    }
    let appendices = table.list("appendices").iter().filter_map(|it| read_appendix(reader, it)).collect();
    let confirmations = table.get("confirmed").into_iter().flat_map(Item::entries);
    let confirmed =
        confirmations.filter_map(|(name, it)| Some((name.clone(), read_confirmation(reader, it)?))).collect();
    Document {
        control,
        opening,
        closing,
        summary,
        replaces_summary: replaces.is_some(),
        appendices,
        confirmed,
        style,
    }
}

fn read_confirmation(reader: &mut Reader, item: &Item) -> Option<Confirmation> {
    let [by, against] = [item.text("by")?, item.text("against")?];
    if by.trim().is_empty() || against.trim().is_empty() {
        reader.report(Diagnostic::error("a confirmation needs both a name and a source").at(&item.key_place));
    }
    Some(Confirmation { by, against, date: item.date("date"), place: item.key_place.clone() })
}

fn read_appendix(reader: &mut Reader, item: &Item) -> Option<Appendix> {
    let file = item.get("file").unwrap_or(item);
    let (path, bytes) =
        reader.bytes(file.as_str()?).map_err(|error| reader.report(error.at(&file.place))).ok()?;
    if !bytes.starts_with(b"%PDF") {
        if let Some(title) = item.get("title") {
            reader.report(
                Diagnostic::error("only a PDF takes a `title`; Markdown has its own headings")
                    .at(&title.place),
            );
        }
        return read_chapter(reader, file).map(Appendix::Text);
    }
    let name = path.rsplit('/').next().unwrap_or_default();
    let title =
        item.text("title").unwrap_or_else(|| name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned());
    let pdf = Picture { extension: "pdf", path, bytes, linked: Vec::new(), place: file.place.clone() };
    Some(Appendix::Pages { title, pdf })
}

/// A picture's path starts from the folder of the Markdown file, as editors preview it.
fn read_chapter(reader: &mut Reader, file: &Item) -> Option<Chapter> {
    let (source, path) = (reader.named_source(file)?, confine(file.as_str()?)?);
    if source.text().trim().is_empty() {
        reader.report(Diagnostic::warning(format!("the section {path} is empty")).at(&file.place));
    }
    let mut pictures = BTreeMap::new();
    for (event, range) in
        Parser::new_ext(source.text(), Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES).into_offset_iter()
    {
        let Event::Start(Tag::Image { dest_url, .. }) = event else { continue };
        let written = dest_url.split('#').next().unwrap_or_default();
        // One that is a live value is a chart.
        if !written.contains("{{") {
            let place = source.place(range);
            match read_linked(reader, &path, written, &place) {
                Ok(picture) => drop(pictures.insert(written.to_owned(), picture)),
                Err(error) => reader.report(error.at(&place)),
            }
        }
    }
    Some(Chapter { source, pictures })
}
