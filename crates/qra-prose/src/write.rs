//! Puts a report's words together from its templates and the engineer's sections.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::value::{Serde, Value, merge_maps};
use qra_chart::Style;
use qra_markdown::{
    Block, check_references, close_up_headings, drop_empty_columns, even_out_numbers, fit_tables,
    inline_footnotes, is_current_layout, parse, plain_text,
};
use qra_presentation::{Confirmation, Control, Document};
use qra_source::{Diagnostic, Diagnostics, Place};
use qra_view::{LISTED, Listed};
use serde::Serialize;

use crate::edition::{Edition, TableLine};
use crate::figures::Figures;
use crate::fill::fill;
use crate::own::{AddPicture, Draft};
use crate::subject::Subject;

/// What a report says and shows.
pub struct Prose {
    /// From its cover to its last table.
    pub blocks: Vec<Block>,
    /// For each that the engineer wrote, where.
    pub places: Vec<Option<Place>>,
    /// SVG by file name.
    pub charts: BTreeMap<String, String>,
    /// Its words alone: one line for each paragraph, heading, caption and row.
    pub text: String,
    /// What may not come out as the engineer means.
    pub warnings: Diagnostics,
}

/// What the templates can name of the edition. A firm's own variable would hide a name, so those that 0.1.0
/// did not have start with `qra_`.
#[derive(Serialize)]
struct Imprint<'a> {
    document: &'a Control,
    firm: &'a Option<String>,
    version: &'static str,
    input_files: &'a [(String, String)],
    attached: bool,
    qra_is_signed: bool,
    qra_listed: Listed,
    qra_tables: &'a [TableLine],
    qra_confirmed: &'a BTreeMap<String, Confirmation>,
    qra_replaces_summary: bool,
    qra_has_appendices: bool,
    qra_unattached: usize,
    qra_firm_files: &'a [String],
    /// Whether the program's equations can be added to those of the templates.
    qra_takes_equations: bool,
    /// The ids that the engineer's and the firm's texts refer to. Their figures are set even if they say little.
    qra_cited: BTreeSet<&'a str>,
}

impl<'a> Imprint<'a> {
    fn of(edition: &'a Edition) -> Self {
        let (document, control) = (&edition.document, &edition.document.control);
        let own = document
            .chapters()
            .map(|it| it.source.text())
            .chain(edition.templates.replaced().map(|(_, text)| text));
        Self {
            document: control,
            firm: &document.style.firm,
            version: env!("CARGO_PKG_VERSION"),
            input_files: &edition.input_files,
            attached: !edition.attachments.is_empty(),
            qra_is_signed: [&control.prepared_by, &control.checked_by, &control.approved_by]
                .into_iter()
                .flatten()
                .any(|name| !name.is_empty()),
            qra_listed: LISTED,
            qra_tables: &edition.tables,
            qra_confirmed: &document.confirmed,
            qra_replaces_summary: document.replaces_summary,
            qra_has_appendices: !document.appendices.is_empty(),
            qra_unattached: edition.unattached,
            qra_firm_files: &edition.firm_files,
            qra_takes_equations: edition.templates.takes_equations(),
            qra_cited: own
                .flat_map(|text| text.split("](#").skip(1))
                .filter_map(|rest| rest.split(')').next())
                .collect(),
        }
    }
}

/// Writes a report and draws its charts. `add_picture` keeps each of the engineer's pictures, and names its
/// file.
pub fn write(
    subject: &Subject,
    edition: &Edition,
    style: &Style,
    add_picture: AddPicture,
) -> Result<Prose, Diagnostics> {
    let Edition { templates, document, .. } = edition;
    let mut figures = Figures::default();
    let context =
        merge_maps([subject.context(&mut figures, style), Value::from(Serde(Imprint::of(edition)))]);
    let mut frame = parse(&fill(templates, subject.template(document.control.for_client), context.clone())?);
    even_out_numbers(&mut frame);
    drop_empty_columns(&mut frame);
    let mut warnings = make_room(&mut frame, document);
    for (name, it) in document.confirmed.iter().filter(|(name, _)| !subject.can_confirm(name)) {
        let warning = Diagnostic::warning(format!("nothing unchecked in this report is called `{name}`"));
        warnings.push(warning.at(&it.place).hint("`qra check` names what is to be confirmed"));
    }
    subject.left_out_by(templates).into_iter().for_each(|warning| warnings.push(warning));
    let mut draft = Draft {
        context: &context,
        figures: &figures,
        add_picture: &mut |it| add_picture(it),
        blocks: Vec::new(),
        places: Vec::new(),
        warnings,
    };
    for block in frame {
        match part_name(&block) {
            Some("summary") => document.summary.iter().try_for_each(|it| draft.add_chapter(it))?,
            Some("opening") => document.opening.iter().try_for_each(|it| draft.add_chapter(it))?,
            Some("closing") => document.closing.iter().try_for_each(|it| draft.add_chapter(it))?,
            Some("appendices") => {
                draft.push(block, None);
                document.appendices.iter().try_for_each(|it| draft.add_appendix(it))?;
            }
            _ => draft.push(block, None),
        }
    }
    let Draft { mut blocks, places, warnings, .. } = draft;
    let is_current = templates.texts.get("layout.typ").is_some_and(|it| is_current_layout(it.text()));
    (!is_current).then(|| inline_footnotes(&mut blocks));
    close_up_headings(&mut blocks);
    check_references(&mut blocks, document.chapters().map(|it| &it.source).chain(templates.texts.values()))?;
    fit_tables(&mut blocks, &style.measure(), is_current);
    Ok(Prose { text: plain_text(&blocks), blocks, places, charts: figures.svgs, warnings })
}

fn part_name(block: &Block) -> Option<&str> {
    if let Block::Part { name, .. } = block { Some(name) } else { None }
}

/// A firm's copy of the templates may have no place for some of the engineer's text.
fn make_room(frame: &mut Vec<Block>, document: &Document) -> Diagnostics {
    let (mut warnings, part) =
        (Diagnostics::default(), |name: &str| Block::Part { name: name.into(), data: Default::default() });
    let place_of = |frame: &[Block], names: &[&str]| {
        frame.iter().position(|it| part_name(it).is_some_and(|it| names.contains(&it)))
    };
    if !document.summary.is_empty() && place_of(frame, &["summary"]).is_none() {
        frame.insert(
            place_of(frame, &["contents", "page-break", "opening"]).unwrap_or(frame.len()),
            part("summary"),
        );
        let warning = Diagnostic::warning("the firm's summary keeps its own words, and this follows them");
        let warning = warning
            .at(&document.summary[0].source.line(1))
            .hint("take summary.md from `qra templates` again");
        document.replaces_summary.then(|| warnings.push(warning));
    }
    if !document.appendices.is_empty() && place_of(frame, &["appendices"]).is_none() {
        frame.push(part("appendices"));
    }
    for (name, chapters) in [("opening", &document.opening), ("closing", &document.closing)] {
        for chapter in chapters.iter().filter(|_| place_of(frame, &[name]).is_none()) {
            let warning = Diagnostic::warning(format!(
                "the firm's templates have no place for the {name} sections, so this is left out"
            ));
            warnings.push(warning.at(&chapter.source.line(1)));
        }
    }
    warnings
}
