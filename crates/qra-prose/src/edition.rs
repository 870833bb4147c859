//! How a report is set: all that decides its pages but the results.

use qra_presentation::Document;
use qra_source::Attachment;
use serde::Serialize;

use crate::templates::Templates;

/// The default is a draft in the built-in style, with nothing attached.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Edition {
    /// Its words and layout.
    pub templates: Templates,
    /// Its control, the engineer's sections, and its style.
    pub document: Document,
    /// The path and the SHA-256 of each input file, to be printed.
    pub input_files: Vec<(String, String)>,
    /// How each table among them was read.
    pub tables: Vec<TableLine>,
    /// The files to carry inside the PDF.
    pub attachments: Vec<Attachment>,
}

/// How one table was read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct TableLine {
    /// Its file.
    pub file: String,
    /// Its sheet, headings and columns, and the rows that were passed over.
    pub how: String,
}
