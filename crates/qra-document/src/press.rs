//! Runs typst on files held in memory.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use jiff::civil::Date;
use qra_markdown::Block;
use qra_source::{Diagnostic, Diagnostics};
use serde::Serialize;
use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Duration, Smart};
use typst::syntax::{FileId, RootedPath, Source, VirtualPath, VirtualRoot};
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, World, WorldExt};
use typst_layout::PagedDocument;
use typst_pdf::{PdfOptions, PdfStandard, PdfStandards, Timestamp};

use crate::material::{Front, LAYOUT, Material};

static LIBRARY: LazyLock<LazyHash<Library>> = LazyLock::new(|| LazyHash::new(Library::default()));

/// `document.json`, which is all that `layout.typ` is told.
#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    front: &'a Front,
    blocks: &'a [Block],
}

pub(crate) struct Press<'a> {
    material: &'a Material,
    book: LazyHash<FontBook>,
    main: FileId,
    /// Kept from one attempt to the next, so that typst hashes each once.
    files: BTreeMap<&'a str, Bytes>,
}

fn name(id: FileId) -> &'static str {
    id.get().vpath().get_without_slash()
}

impl<'a> Press<'a> {
    pub(crate) fn new(material: &'a Material) -> Result<Self, Diagnostic> {
        let main = VirtualPath::new(LAYOUT).map_err(|error| Diagnostic::error(format!("{error:?}")))?;
        let main = RootedPath::new(VirtualRoot::Project, main).intern();
        let book = LazyHash::new(FontBook::from_fonts(&material.fonts.faces));
        let bytes = |(name, file): (&'a String, &Arc<[u8]>)| (name.as_str(), Bytes::new(file.clone()));
        let charts =
            material.charts.iter().map(|(name, svg)| (name.as_str(), Bytes::from_string(svg.clone())));
        Ok(Self { material, book, main, files: material.files.iter().map(bytes).chain(charts).collect() })
    }

    /// The pages that some blocks make.
    pub(crate) fn lay_out(&mut self, blocks: &[Block]) -> Result<PagedDocument, Diagnostics> {
        let data = serde_json::to_vec(&Data { front: &self.material.front, blocks });
        self.files
            .insert("document.json", Bytes::new(data.map_err(|error| Diagnostic::error(error.to_string()))?));
        typst::compile(self).output.map_err(|errors| self.describe(&errors))
    }

    pub(crate) fn print(&self, pages: &PagedDocument) -> Result<Vec<u8>, Diagnostics> {
        let midnight = |date: Date| {
            Datetime::from_ymd_hms(date.year().into(), date.month() as u8, date.day() as u8, 0, 0, 0)
        };
        let standards = PdfStandards::new(&[PdfStandard::A_3b, PdfStandard::Ua_1]);
        let options = PdfOptions {
            ident: Smart::Custom(self.material.identity.clone()),
            creator: Smart::Custom(Some(format!("slope-qra {}", env!("CARGO_PKG_VERSION")))),
            timestamp: self.material.date.and_then(midnight).map(Timestamp::new_utc),
            standards: standards.map_err(|error| Diagnostic::error(error.message().as_str()))?,
            ..PdfOptions::default()
        };
        typst_pdf::pdf(pages, &options).map_err(|errors| self.describe(&errors))
    }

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
        self.files.get(name(id)).cloned().ok_or_else(|| FileError::NotFound(name(id).into()))
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.material.fonts.faces.get(index).cloned()
    }

    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        let date = self.material.date?;
        Datetime::from_ymd(date.year().into(), date.month() as u8, date.day() as u8)
    }
}
