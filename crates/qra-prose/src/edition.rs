//! How a report is set: all that decides its pages but the results.

use qra_presentation::Document;
use qra_source::Attachment;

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
    /// The files to carry inside the PDF.
    pub attachments: Vec<Attachment>,
}
