//! The firm's look as Word's styles, and the page with its header and footer.

use docx_rs::{
    AbstractNumbering, AlignmentType, Docx, Footer, Header, IndentLevel, Level, LevelJc, LevelText,
    LineSpacing, NumberFormat, Numbering, NumberingId, PageMargin, Paragraph, Run, RunFonts,
    SpecialIndentType, Start, Style, StyleType, Tab, TabLeaderType, TabValueType,
};
use qra_document::Front;
use qra_markdown::{TEXT_WIDTH, TURNED_WIDTH};

use crate::field::field;

/// Word measures in twentieths of a point.
pub(crate) fn twips(points: f64) -> usize {
    (20.0 * points).round() as usize
}

pub(crate) const MUTED: &str = "5C646C";
pub(crate) const RULE: &str = "C8CDD2";
pub(crate) const RED: [u8; 3] = [150, 36, 30];

/// The numberings that every file has. Each ordered list adds its own after them. docx-rs takes id 1 for itself.
pub(crate) const SECTIONS: usize = 2;
pub(crate) const APPENDICES: usize = 3;
pub(crate) const BULLETS: usize = 4;

pub(crate) fn hex(colour: [u8; 3]) -> String {
    colour.map(|channel| format!("{channel:02X}")).concat()
}

pub(crate) fn pale(colour: [u8; 3]) -> String {
    hex(colour.map(|channel| 255 - (255 - channel) / 11))
}

pub(crate) struct Page {
    pub width: u32,
    pub height: u32,
    pub margin: PageMargin,
}

impl Page {
    pub(crate) fn of(front: &Front, is_turned: bool) -> Self {
        let (short, long) = if front.paper == "letter" { (12_240, 15_840) } else { (11_906, 16_838) };
        let (width, height, text) =
            if is_turned { (long, short, TURNED_WIDTH) } else { (short, long, TEXT_WIDTH) };
        let side = (width as i32 - twips(text) as i32) / 2;
        Self {
            width,
            height,
            margin: PageMargin::new().top(1440).bottom(1280).left(side).right(side).header(720).footer(640),
        }
    }
}

fn font(family: &str) -> RunFonts {
    RunFonts::new().ascii(family).hi_ansi(family).cs(family)
}

fn spacing(before: u32, after: u32) -> LineSpacing {
    LineSpacing::new().before(20 * before).after(20 * after)
}

fn right_tab() -> Tab {
    Tab::new().val(TabValueType::Right).pos(twips(TEXT_WIDTH))
}

/// A list's levels, each indented further.
pub(crate) fn list(id: usize, format: &str, start: usize) -> AbstractNumbering {
    let level = |depth: usize| {
        let mark = if format == "bullet" { "•".to_owned() } else { format!("%{}.", depth + 1) };
        Level::new(
            depth,
            Start::new(start),
            NumberFormat::new(format),
            LevelText::new(mark),
            LevelJc::new("left"),
        )
        .indent(Some(360 * (depth as i32 + 1)), Some(SpecialIndentType::Hanging(320)), None, None)
    };
    (0..9).map(level).fold(AbstractNumbering::new(id), AbstractNumbering::add_level)
}

fn headings(id: usize, first: &str) -> AbstractNumbering {
    let level = |(depth, format, text): (usize, &str, &str)| {
        let level = Level::new(
            depth,
            Start::new(1),
            NumberFormat::new(format),
            LevelText::new(text),
            LevelJc::new("left"),
        )
        .indent(Some(600), Some(SpecialIndentType::Hanging(600)), None, None);
        if id == SECTIONS { level.paragraph_style(format!("Heading{}", depth + 1)) } else { level }
    };
    [(0, first, "%1"), (1, "decimal", "%1.%2")]
        .into_iter()
        .map(level)
        .fold(AbstractNumbering::new(id), AbstractNumbering::add_level)
}

fn styles(front: &Front) -> Vec<Style> {
    let accent = hex(front.accent);
    let paragraph = |id: &str, name: &str| Style::new(id, StyleType::Paragraph).name(name).based_on("Normal");
    let character = |id: &str, name: &str| Style::new(id, StyleType::Character).name(name);
    let ink = hex(front.ink.unwrap_or([30, 35, 40]));
    let heading = |(level, size): (usize, usize)| {
        let mut style = paragraph(&format!("Heading{level}"), &format!("heading {level}")).next("BodyText");
        style.paragraph_property = style.paragraph_property.keep_next(true);
        if level < 3 {
            style.paragraph_property =
                style.paragraph_property.numbering(NumberingId::new(SECTIONS), IndentLevel::new(level - 1));
        }
        style
            .bold()
            .size(size)
            .color(&accent)
            .outline_lvl(level - 1)
            .line_spacing(spacing(size as u32 / 2, 6))
    };
    let entry = |level: usize| {
        let mut style = paragraph(&format!("TOC{level}"), &format!("toc {level}"))
            .line_spacing(spacing(8 - 4 * level as u32, 1));
        let number = Tab::new().val(TabValueType::Left).pos(480 * level);
        style.paragraph_property.tabs = vec![number, right_tab().leader(TabLeaderType::Dot)];
        if level == 1 { style.bold() } else { style.indent(Some(480), None, None, None) }
    };
    let margin = |id: &str| {
        let mut style = paragraph(id, &id.to_lowercase()).size(17).color(MUTED);
        style.paragraph_property.tabs = vec![right_tab()];
        style
    };
    let mut equation = paragraph("Equation", "Equation").line_spacing(spacing(2, 8));
    equation.paragraph_property.tabs =
        vec![Tab::new().val(TabValueType::Center).pos(twips(TEXT_WIDTH / 2.0)), right_tab()];
    let others = [
        paragraph("BodyText", "Body Text").color(&ink).line_spacing(spacing(0, 7)),
        paragraph("ListParagraph", "List Paragraph").based_on("BodyText").line_spacing(spacing(0, 4)),
        paragraph("Title", "Title").bold().size(56).color(&accent).line_spacing(spacing(8, 200)),
        paragraph("Subtitle", "Subtitle").bold().size(24).color(&accent).line_spacing(spacing(150, 0)),
        paragraph("TOCHeading", "TOC Heading").bold().size(34).color(&accent).line_spacing(spacing(0, 8)),
        paragraph("Caption", "caption").size(19).color(&ink).line_spacing(spacing(8, 6)),
        paragraph("Figure", "Figure").align(AlignmentType::Center).line_spacing(spacing(8, 0)),
        paragraph("TableText", "Table Text").size(18).color(&ink),
        paragraph("TableHeading", "Table Heading").based_on("TableText").bold().color(&accent),
        paragraph("Quote", "Quote").based_on("BodyText").indent(Some(400), None, None, None),
        paragraph("SourceCode", "Source Code").based_on("BodyText").fonts(font("Consolas")).size(18),
        paragraph("FootnoteText", "footnote text").size(17),
        equation,
        character("Code", "Code").fonts(font("Consolas")),
        character("Hyperlink", "Hyperlink").color(&accent).underline("single"),
    ];
    let mut mark = character("FootnoteReference", "footnote reference");
    mark.run_property = mark.run_property.vert_align(docx_rs::VertAlignType::SuperScript);
    let sizes = [34, 25, 21, 21, 21, 21];
    (1..)
        .zip(sizes)
        .map(heading)
        .chain([entry(1), entry(2), margin("Header"), margin("Footer"), mark])
        .chain(others)
        .collect()
}

/// A document with no text yet.
pub(crate) fn blank(front: &Front) -> Docx {
    let text = |text: &str| Run::new().add_text(text);
    let revision = front.revision.as_ref().map(|it| format!(" revision {it}")).unwrap_or_default();
    let title: String = front.title.chars().take(70).collect();
    let mut header = Paragraph::new()
        .style("Header")
        .add_run(text(&title).add_tab())
        .add_run(text(&format!("{}{revision}", front.reference.as_deref().unwrap_or_default())));
    if !front.issued {
        header = header.add_run(text("  DRAFT").bold().color(hex(RED)));
    }
    let firm =
        text(front.firm.as_deref().unwrap_or("Quantitative risk assessment")).add_tab().add_text("Page ");
    let footer = [vec![firm], field("PAGE", "1"), vec![text(" of ")], field("NUMPAGES", "1")].concat();
    let footer = footer.into_iter().fold(Paragraph::new().style("Footer"), Paragraph::add_run);
    let Page { width, height, margin } = Page::of(front, false);
    let document = Docx::new()
        .page_size(width, height)
        .page_margin(margin)
        .default_size(21)
        .default_fonts(font(front.fonts.first().map_or("Calibri", String::as_str)))
        .header(Header::new().add_paragraph(header))
        .footer(Footer::new().add_paragraph(footer));
    let numberings =
        [headings(SECTIONS, "decimal"), headings(APPENDICES, "upperLetter"), list(BULLETS, "bullet", 1)];
    let numbered = (SECTIONS..)
        .zip(numberings)
        .fold(document, |it, (id, own)| it.add_abstract_numbering(own).add_numbering(Numbering::new(id, id)));
    styles(front).into_iter().fold(numbered, Docx::add_style)
}
