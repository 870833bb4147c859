//! What makes a report the firm's own document.

use super::version::VERSION;
use crate::shape::Kind::{Choice, Date, Either, Map, Table, Text};
use crate::shape::{Key, Shape, list, optional, required};

const STYLE_KEY: Key =
    optional("style", Table(&STYLE), "The report's look. It overrides the firm's style.toml.");

pub(super) const DOCUMENT: &[Key] =
    &[optional("document", Table(&CONTROL), "Document control, and the engineer's own sections."), STYLE_KEY];

/// A house style.
pub const STYLE_FILE: Shape = Shape { name: "the style file", keys: &[&[VERSION, STYLE_KEY]] };

const CONTROL: Shape = Shape {
    name: "[document]",
    keys: &[&[
        optional(
            "status",
            Choice(&["draft", "issued"]),
            "Every page is marked as a draft until this is `issued`.",
        ),
        optional(
            "layout",
            Choice(&["full", "client"]),
            "A full submission, which is the default, or a short report for a client.",
        ),
        optional("prepared_by", Text, "Who prepared it."),
        optional("checked_by", Text, "Who checked it."),
        optional("approved_by", Text, "Who approved it."),
        optional("revisions", list(&Table(&REVISION)), "Its revisions, the latest last."),
        optional(
            "opening",
            list(&Text),
            "Markdown files to set before the method, such as the scope and the site.",
        ),
        optional("closing", list(&Text), "Markdown files to set after the results, such as the conclusions."),
        optional("summary", list(&Text), "Markdown files to set in the summary, after its own words."),
        optional(
            "summary_words",
            Choice(&["keep", "replace"]),
            "Whether those replace its own words. The verdict, the key figures and what is not covered always stay.",
        ),
        optional(
            "appendices",
            list(&Either(&[Text, Table(&APPENDIX)])),
            "Markdown files, and PDF drawings or logs, to set at the end.",
        ),
        optional(
            "confirmed",
            Map(&Table(&CONFIRMATION)),
            "Who has compared unchecked numbers with their source: under `criteria`, `matrix`, `floods` or a function's name.",
        ),
    ]],
};

const APPENDIX: Shape = Shape {
    name: "an appendix",
    keys: &[&[
        required("file", Text, "A PDF file."),
        optional("title", Text, "Its heading. The default is the file's name."),
    ]],
};

const CONFIRMATION: Shape = Shape {
    name: "a confirmation",
    keys: &[&[
        required("by", Text, "Who compared the numbers."),
        required("against", Text, "The publication, with its table or page."),
        optional("date", Date, "When."),
    ]],
};

const REVISION: Shape = Shape {
    name: "a revision",
    keys: &[&[
        required("id", Text, "Its letter or number, in quotes."),
        required("date", Date, "Its date."),
        optional("description", Text, "What it changed."),
    ]],
};

const STYLE: Shape = Shape {
    name: "[style]",
    keys: &[&[
        optional("firm", Text, "The firm's name, for the cover and the foot of each page."),
        optional("logo", Text, "A PNG, JPEG or SVG file for the cover."),
        optional("accent", Text, "The colour of headings and charts, such as \"#163e64\"."),
        optional("text_colour", Text, "The colour of the text."),
        optional("font", Text, "A font family that is installed, or in `font_files`."),
        optional(
            "font_files",
            list(&Text),
            "TrueType or OpenType files, for `font` and for characters that it lacks.",
        ),
        optional("paper", Choice(&["a4", "letter"]), "The default is `a4`."),
    ]],
};
