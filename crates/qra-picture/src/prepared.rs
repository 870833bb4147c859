//! What becomes of a picture.

use std::sync::Arc;

/// A picture as it is to be set.
pub struct Prepared {
    /// `png`, `jpg` or `svg`.
    pub extension: &'static str,
    /// The file.
    pub bytes: Arc<[u8]>,
    /// The text that it shows, which needs fonts.
    pub text: String,
    /// What it has lost, each as a phrase that follows its name.
    pub losses: Vec<String>,
}
