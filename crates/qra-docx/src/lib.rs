//! The blocks of a document as a Word file, for its reviewers to mark up.
//!
//! Headings, captions, numbers, references and equations are Word's own, so that they follow an edit. docx-rs writes
//! the file, and `finish` adds the few things that it cannot.

mod blocks;
mod equation;
mod field;
mod finish;
mod numbers;
mod order;
mod package;
mod parts;
mod styles;
mod text;
mod writer;

use qra_document::Manuscript;
use qra_source::Diagnostic;

/// The `.docx` file. The same manuscript always gives the same bytes.
pub fn docx(manuscript: &Manuscript) -> Result<Vec<u8>, Diagnostic> {
    let material = manuscript.material();
    let mut writer = writer::Writer::new(material);
    writer.blocks(&material.blocks, writer::Within::default());
    let mut file = std::io::Cursor::new(Vec::new());
    let refuse = |why: String| Diagnostic::error(format!("the Word file cannot be written: {why}"));
    writer.finish().pack(&mut file).map_err(|error| refuse(error.to_string()))?;
    package::repack(file.into_inner(), &material.front).map_err(|error| refuse(error.to_string()))
}
