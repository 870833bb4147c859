//! Runs of text.

use docx_rs::{BreakType, Footnote, Paragraph, Run, VertAlignType};
use qra_markdown::{BREAK_HERE, Emphasis, Text};

use crate::field::{close_field, field, open_field};
use crate::numbers::Number;
use crate::styles::MUTED;
use crate::writer::Writer;

pub(crate) fn with_runs(paragraph: Paragraph, runs: Vec<Run>) -> Paragraph {
    runs.into_iter().fold(paragraph, Paragraph::add_run)
}

/// Runs that a reference can lead to.
pub(crate) fn marked(paragraph: Paragraph, number: &Number, runs: Vec<Run>) -> Paragraph {
    with_runs(paragraph.add_bookmark_start(number.place, number.bookmark()), runs)
        .add_bookmark_end(number.place)
}

fn emphasised(mut run: Run, style: Emphasis) -> Run {
    let mut shift = |to| run.run_property = run.run_property.clone().vert_align(to);
    match style {
        Emphasis::Sub => shift(VertAlignType::SubScript),
        Emphasis::Sup => shift(VertAlignType::SuperScript),
        Emphasis::Strong => return run.bold(),
        Emphasis::Emph => return run.italic(),
        Emphasis::Strike => return run.strike(),
        Emphasis::Code => return run.style("Code"),
        Emphasis::Note => return run.color(MUTED),
        Emphasis::Break | Emphasis::Footnote => {}
    }
    run
}

impl Writer<'_> {
    pub(crate) fn paragraph(&mut self, style: &str, text: &Text) -> Paragraph {
        with_runs(Paragraph::new().style(style), self.runs(text))
    }

    pub(crate) fn runs(&mut self, text: &Text) -> Vec<Run> {
        match text {
            Text::Plain(text) => vec![Run::new().add_text(text.replace(BREAK_HERE, "").replace('\n', " "))],
            Text::Sequence(parts) => parts.iter().flat_map(|part| self.runs(part)).collect(),
            Text::Styled { style: Emphasis::Break, .. } => {
                vec![Run::new().add_break(BreakType::TextWrapping)]
            }
            Text::Styled { style: Emphasis::Footnote, text } => {
                self.footnotes += 1;
                let (id, content) = (self.footnotes, vec![self.paragraph("FootnoteText", text)]);
                vec![Run::new().add_footnote_reference(Footnote { id, content })]
            }
            Text::Styled { style, text } => {
                self.runs(text).into_iter().map(|run| emphasised(run, *style)).collect()
            }
            Text::Link { link, text } => {
                let address = link.replace('\\', "%5C").replace('"', "%22");
                let words = self.runs(text).into_iter().map(|run| run.style("Hyperlink"));
                open_field(&format!("HYPERLINK \"{address}\""), false)
                    .into_iter()
                    .chain(words)
                    .chain([close_field()])
                    .collect()
            }
            Text::Reference { reference } => {
                let Some(it) = self.index.by_id.get(reference) else { return Vec::new() };
                // A heading's bookmark holds its words, and `\r` asks for its number.
                let switch = if matches!(it.kind, "Section" | "Appendix") { "\\r " } else { "" };
                let number = field(&format!("REF {} {switch}\\h", it.bookmark()), &it.number);
                [vec![Run::new().add_text(format!("{}\u{a0}", it.kind))], number].concat()
            }
        }
    }
}
