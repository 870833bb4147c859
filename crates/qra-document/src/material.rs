//! What a document is set from.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use qra_markdown::Block;
use qra_source::{Diagnostics, Place, Source};
use serde::Serialize;

use crate::fonts::Fonts;

pub(crate) const LAYOUT: &str = "layout.typ";

/// What a document is set from.
pub struct Material {
    /// `layout.typ` and what it imports, by file name.
    pub layout: BTreeMap<String, Arc<Source>>,
    /// All that the layout is told beside the blocks.
    pub front: Front,
    /// From the cover to the last table.
    pub blocks: Vec<Block>,
    /// For each block that its author wrote, where.
    pub places: Vec<Option<Place>>,
    /// The pictures and the attachments, by file name.
    pub files: BTreeMap<String, Arc<[u8]>>,
    /// SVG by file name.
    pub charts: BTreeMap<String, String>,
    /// Its words alone.
    pub text: String,
    /// They cover those words.
    pub fonts: Fonts,
    /// Its date, which is never the clock's.
    pub date: Option<Date>,
    /// What tells this document from others, through its revisions.
    pub identity: String,
    /// What does not come out as its author may mean.
    pub warnings: Diagnostics,
}

/// `document.json` without its blocks.
#[derive(Serialize)]
#[expect(missing_docs, reason = "the names are those of the project's keys")]
pub struct Front {
    pub title: String,
    pub reference: Option<String>,
    pub revision: Option<String>,
    pub issued: bool,
    pub firm: Option<String>,
    pub logo: Option<String>,
    pub paper: String,
    pub fonts: Vec<String>,
    pub accent: [u8; 3],
    pub ink: Option<[u8; 3]>,
    pub attachments: Vec<Attached>,
}

/// A file that the PDF carries.
#[derive(Serialize)]
pub struct Attached {
    /// The name that a viewer shows.
    pub name: String,
    /// What it is.
    pub description: String,
    /// Its name among the material's files.
    pub file: String,
}
