//! Puts a report's words together from its templates and the engineer's sections.

use std::collections::BTreeMap;

use minijinja::value::{Serde, Value, merge_maps};
use qra_chart::Style;
use qra_markdown::{Block, check_references, fit_tables, parse, place_of, plain_text, visit_blocks};
use qra_presentation::{Chapter, Control, Picture};
use qra_source::{Diagnostic, Diagnostics};
use serde::Serialize;

use crate::edition::{Edition, TableLine};
use crate::figures::Figures;
use crate::fill::{fill, fill_own};
use crate::subject::Subject;
use crate::view::{LISTED, Listed};

/// What a report says and shows.
pub struct Prose {
    /// From its cover to its last table.
    pub blocks: Vec<Block>,
    /// SVG by file name.
    pub charts: BTreeMap<String, String>,
    /// Its words alone: one line for each paragraph, heading, caption and row.
    pub text: String,
}

/// What the templates can name of the edition. A firm's own variable would hide a name, so those that 0.1.0
/// did not have start with `qra_`.
#[derive(Serialize)]
struct Imprint<'a> {
    document: &'a Control,
    qra_is_signed: bool,
    qra_listed: Listed,
    firm: &'a Option<String>,
    version: &'static str,
    input_files: &'a [(String, String)],
    qra_tables: &'a [TableLine],
    attached: bool,
}

/// Keeps one of the engineer's pictures, and gives the name of its file.
type AddPicture<'a> = &'a mut dyn FnMut(&Picture) -> Result<String, Diagnostic>;

/// Writes a report and draws its charts. `add_picture` keeps each of the engineer's pictures, and names its
/// file.
pub fn write(
    subject: &Subject,
    edition: &Edition,
    style: &Style,
    add_picture: AddPicture,
) -> Result<Prose, Diagnostics> {
    let Edition { templates, document, input_files, tables, attachments } = edition;
    let control = &document.control;
    let imprint = Imprint {
        document: control,
        qra_listed: LISTED,
        qra_is_signed: [&control.prepared_by, &control.checked_by, &control.approved_by]
            .into_iter()
            .flatten()
            .any(|name| !name.is_empty()),
        firm: &document.style.firm,
        version: env!("CARGO_PKG_VERSION"),
        input_files,
        qra_tables: tables,
        attached: !attachments.is_empty(),
    };
    let mut figures = Figures::default();
    let context = merge_maps([subject.context(&mut figures, style), Value::from(Serde(&imprint))]);
    let mut blocks = Vec::new();
    for block in parse(&fill(templates, subject.template(control.for_client), context.clone())?) {
        let chapters = match &block {
            Block::Part { name, .. } if name == "opening" => &document.opening,
            Block::Part { name, .. } if name == "closing" => &document.closing,
            _ => {
                blocks.push(block);
                continue;
            }
        };
        for own in chapters {
            blocks.extend(chapter(own, &context, &figures, add_picture)?);
        }
    }
    let own = document.opening.iter().chain(&document.closing).map(|chapter| &chapter.source);
    check_references(&mut blocks, own.chain(templates.texts.values()))?;
    fit_tables(&mut blocks, &style.measure());
    Ok(Prose { text: plain_text(&blocks), blocks, charts: figures.svgs })
}

fn chapter(
    chapter: &Chapter,
    context: &Value,
    figures: &Figures,
    add_picture: AddPicture,
) -> Result<Vec<Block>, Diagnostic> {
    let filled = fill_own(&chapter.source, context.clone())?;
    // An archival PDF cannot hold a control character.
    let mut blocks =
        parse(&filled.replace(|c: char| c.is_control() && !c.is_ascii_whitespace() || c == '\u{feff}', ""));
    let mut fault = None;
    visit_blocks(&mut blocks, &mut |block| {
        let Block::Figure { file, alt, .. } = block else { return };
        let refuse = |why: &str| {
            let place = place_of(&chapter.source, file).unwrap_or_else(|| chapter.source.line(1));
            Err(Diagnostic::error(format!("the figure `{file}` {why}"))
                .at(&place)
                .hint("write ![Caption](path/to/picture.png \"What it shows\")"))
        };
        let named = match chapter.pictures.get(file) {
            _ if alt.trim().is_empty() => refuse("has no caption"),
            Some(picture) => add_picture(picture),
            None if figures.svgs.contains_key(file) => return,
            None => refuse("is not one of the project's pictures or charts"),
        };
        match named {
            Ok(name) => *file = name,
            Err(error) => drop(fault.get_or_insert(error)),
        }
    });
    fault.map_or(Ok(blocks), Err)
}
