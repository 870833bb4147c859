//! Files that a document carries.

/// A file inside a PDF.
#[derive(Clone)]
pub struct Attachment {
    /// A plain file name, unlike any other in the PDF.
    pub name: String,
    /// What it is.
    pub description: String,
    /// Its contents.
    pub bytes: std::sync::Arc<[u8]>,
}
