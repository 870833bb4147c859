//! Results to a manuscript.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_chart::{Colour, Style};
use qra_document::{Fonts, Manuscript, Material};
use qra_markdown::Block;
use qra_presentation::{HouseStyle, Picture};
use qra_prose::{Edition, Subject};
use qra_results::{Equation, Header, PortfolioResults, Results};
use qra_source::{Attachment, Diagnostic, Diagnostics};
use serde::Serialize;

use crate::equations;

/// `document.json`, which is all that `layout.typ` is told.
#[derive(Serialize)]
struct Data<'a> {
    title: &'a str,
    reference: Option<&'a str>,
    revision: Option<&'a str>,
    issued: bool,
    firm: Option<&'a str>,
    logo: Option<String>,
    paper: &'a str,
    fonts: Vec<String>,
    accent: Colour,
    ink: Option<Colour>,
    attachments: Vec<Attached<'a>>,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
struct Attached<'a> {
    name: &'a str,
    description: &'a str,
    file: String,
}

/// The files that the layout will read, and the fonts that they need.
struct Assets {
    fonts: Fonts,
    files: BTreeMap<String, Arc<[u8]>>,
}

/// Writes a project's report and draws its charts.
pub fn compose(results: &Results, edition: &Edition) -> Result<Manuscript, Diagnostics> {
    manuscript(&Subject::site(results), &results.project, &results.equations, edition)
}

/// Writes a portfolio's report and draws its charts.
pub fn compose_portfolio(results: &PortfolioResults, edition: &Edition) -> Result<Manuscript, Diagnostics> {
    manuscript(&Subject::portfolio(results), &results.project, &[], edition)
}

fn manuscript(
    subject: &Subject,
    header: &Header,
    equations: &[Equation],
    edition: &Edition,
) -> Result<Manuscript, Diagnostics> {
    let (control, house) = (&edition.document.control, &edition.document.style);
    let mut assets =
        Assets { fonts: Fonts::new(&house.font_files, house.font.as_ref())?, files: BTreeMap::new() };
    assets.fonts.cover(&subject.characters())?;
    let style = chart_style(house, &assets.fonts);
    let mut worded = edition.clone();
    worded.tables.iter_mut().for_each(|table| table.how = assets.printable(&table.how));
    let prose = qra_prose::write(subject, &worded, &style, &mut |picture| assets.add_picture(picture))?;
    assets.fonts.cover(&prose.text)?;

    let attachments = edition.attachments.iter().map(|attachment| assets.attach(attachment)).collect();
    let data = Data {
        title: &header.title,
        reference: header.reference.as_deref(),
        revision: control.revisions.last().map(|revision| revision.id.as_str()),
        issued: control.issued,
        firm: house.firm.as_deref(),
        logo: house.logo.as_ref().map(|logo| assets.add_picture(logo)).transpose()?,
        paper: house.paper.as_deref().unwrap_or("a4"),
        fonts: assets.fonts.families.clone(),
        accent: style.accent,
        ink: house.text_colour,
        attachments,
        blocks: prose.blocks,
    };
    let data = serde_json::to_vec(&data).map_err(|error| Diagnostic::error(error.to_string()))?;
    assets.files.insert("document.json".into(), data.into());
    let mut layout = edition.templates.sources().clone();
    equations::add_to(&mut layout, equations);
    let date = header.date;
    Ok(Manuscript::from(Material {
        layout,
        files: assets.files,
        charts: prose.charts,
        text: prose.text,
        fonts: assets.fonts,
        date: jiff::civil::Date::new(date.year as i16, date.month as i8, date.day as i8).ok(),
        identity: format!("{} {}", header.title, header.reference.as_deref().unwrap_or_default()),
    }))
}

fn chart_style(house: &HouseStyle, fonts: &Fonts) -> Style {
    let usual = Style::default();
    Style {
        families: fonts.families.clone(),
        accent: house.accent.unwrap_or(usual.accent),
        face: house.font.as_ref().and_then(|_| fonts.regular()).unwrap_or(usual.face),
    }
}

impl Assets {
    /// Names never hold users' text: typst keeps every name that it has seen for good.
    fn add_file(&mut self, extension: &str, bytes: &Arc<[u8]>) -> String {
        let name = format!("file-{}.{extension}", self.files.len());
        self.files.insert(name.clone(), bytes.clone());
        name
    }

    /// The name of a sheet is not worth refusing a report for, so a character that no font has is given by its code.
    fn printable(&mut self, text: &str) -> String {
        let printable = |c: char| match self.fonts.cover(c.encode_utf8(&mut [0; 4])) {
            Ok(()) => c.to_string(),
            Err(_) => format!("[U+{:04X}]", u32::from(c)),
        };
        text.chars().map(printable).collect()
    }

    fn attach<'a>(&mut self, Attachment { name, description, bytes }: &'a Attachment) -> Attached<'a> {
        Attached { name, description, file: self.add_file("bin", bytes) }
    }

    fn add_picture(&mut self, picture: &Picture) -> Result<String, Diagnostic> {
        let Picture { extension, bytes, place, .. } = picture;
        if !qra_document::is_sound(bytes) {
            let error = Diagnostic::error("this picture is damaged").at(place);
            return Err(error.hint("open it in another program, and save it again"));
        }
        if *extension == "svg" {
            let text = String::from_utf8_lossy(bytes).replace('\u{feff}', "");
            self.fonts.cover(&text).map_err(|error| error.at(place))?;
        }
        Ok(self.add_file(extension, bytes))
    }
}
