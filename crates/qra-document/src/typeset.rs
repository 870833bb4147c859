//! Runs typst on files held in memory.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use jiff::civil::Date;
use qra_source::{Diagnostic, Diagnostics};
use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Duration, Smart};
use typst::syntax::{FileId, RootedPath, Source, VirtualPath, VirtualRoot};
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, World, WorldExt};
use typst_layout::PagedDocument;
use typst_pdf::{PdfOptions, PdfStandard, PdfStandards, Timestamp};

use crate::fonts::Fonts;

const LAYOUT: &str = "layout.typ";

static LIBRARY: LazyLock<LazyHash<Library>> = LazyLock::new(|| LazyHash::new(Library::default()));

/// What a document is set from.
pub struct Material {
    /// `layout.typ` and what it imports, by file name.
    pub layout: BTreeMap<String, Arc<qra_source::Source>>,
    /// The data and the pictures that the layout reads, by file name.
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
}

/// A report with its words written and its charts drawn: all that typst needs.
pub struct Manuscript(Material);

impl From<Material> for Manuscript {
    fn from(material: Material) -> Self {
        Self(material)
    }
}

impl Manuscript {
    /// The charts, as SVG by file name.
    pub fn charts(&self) -> &BTreeMap<String, String> {
        &self.0.charts
    }

    /// The report's words without their layout: one line for each paragraph, heading, caption and row.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The PDF, to PDF/A-3b and PDF/UA-1. The same manuscript always gives the same bytes.
    pub fn typeset(&self) -> Result<Vec<u8>, Diagnostics> {
        let material = &self.0;
        let main = VirtualPath::new(LAYOUT).map_err(|error| Diagnostic::error(format!("{error:?}")))?;
        let main = RootedPath::new(VirtualRoot::Project, main).intern();
        let press =
            Press { material, book: LazyHash::new(FontBook::from_fonts(&material.fonts.faces)), main };
        let standards = PdfStandards::new(&[PdfStandard::A_3b, PdfStandard::Ua_1]);
        let options = PdfOptions {
            ident: Smart::Custom(material.identity.clone()),
            creator: Smart::Custom(Some(format!("slope-qra {}", env!("CARGO_PKG_VERSION")))),
            timestamp: material
                .date
                .and_then(|date| {
                    Datetime::from_ymd_hms(date.year().into(), date.month() as u8, date.day() as u8, 0, 0, 0)
                })
                .map(Timestamp::new_utc),
            standards: standards.map_err(|error| Diagnostic::error(error.message().as_str()))?,
            ..PdfOptions::default()
        };
        let pdf = typst::compile::<PagedDocument>(&press)
            .output
            .and_then(|document| typst_pdf::pdf(&document, &options));
        let pdf = pdf.map_err(|errors| press.describe(&errors));
        // Without this, typst's cache grows by tens of megabytes with every report.
        typst::comemo::evict(1);
        pdf
    }
}

struct Press<'a> {
    material: &'a Material,
    book: LazyHash<FontBook>,
    main: FileId,
}

fn name(id: FileId) -> &'static str {
    id.get().vpath().get_without_slash()
}

impl Press<'_> {
    fn describe(&self, errors: &[SourceDiagnostic]) -> Diagnostics {
        let mut all = Diagnostics::default();
        for error in errors {
            let mut diagnostic = Diagnostic::error(format!("the report cannot be set: {}", error.message));
            let source = error.span.id().and_then(|id| self.material.layout.get(name(id)));
            diagnostic.place = source.zip(self.range(error.span)).map(|(source, range)| source.place(range));
            diagnostic.hint = error.hints.first().map(|hint| hint.v.to_string());
            all.push(diagnostic);
        }
        all
    }
}

impl World for Press<'_> {
    fn library(&self) -> &LazyHash<Library> {
        &LIBRARY
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.book
    }

    fn main(&self) -> FileId {
        self.main
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        let text = self.material.layout.get(name(id)).filter(|_| id.get().root() == &VirtualRoot::Project);
        Ok(Source::new(id, text.ok_or_else(|| FileError::NotFound(name(id).into()))?.text().to_owned()))
    }

    fn file(&self, id: FileId) -> FileResult<Bytes> {
        let chart = || Some(Bytes::from_string(self.material.charts.get(name(id))?.clone()));
        self.material
            .files
            .get(name(id))
            .cloned()
            .map(Bytes::new)
            .or_else(chart)
            .ok_or_else(|| FileError::NotFound(name(id).into()))
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.material.fonts.faces.get(index).cloned()
    }

    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        let date = self.material.date?;
        Datetime::from_ymd(date.year().into(), date.month() as u8, date.day() as u8)
    }
}
