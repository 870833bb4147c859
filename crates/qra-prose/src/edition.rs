//! How a report is set: all that decides its pages but the results.

use std::collections::BTreeMap;

use qra_presentation::Document;
use qra_source::{Attachment, Place};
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
    /// How many of the input files are too large to carry.
    pub unattached: usize,
    /// The names of the firm's own templates and style, which are among the input files.
    pub firm_files: Vec<String>,
    /// Where the inputs first have each character beyond ASCII, in case no font has it.
    pub first_uses: BTreeMap<char, FirstUse>,
}

/// Where a character is written.
#[derive(Debug, Clone)]
pub struct FirstUse {
    /// Its line, or its row.
    pub place: Place,
    /// In a register, the heading of its column.
    pub column: Option<String>,
}

/// How one table was read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct TableLine {
    /// Its file.
    pub file: String,
    /// Its sheet, headings and columns, and the rows that were passed over.
    pub how: String,
}
