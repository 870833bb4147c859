//! A report on the disk, to be recomputed from the inputs inside it.

use std::path::Path;

use qra_model::{Diagnostic, Diagnostics};
use qra_record::{Carried, Change, FIRM, Kind, Reading, Record, Verification, Wording, sha256};
use serde_json::Value;

use crate::output::Outputs;

/// Earlier releases stored each photograph twice, at its full size.
const MAX_PDF_BYTES: u64 = 1 << 30;

/// A PDF's attachments.
#[derive(Debug)]
pub struct Attached {
    pub(crate) record: Record,
    pdf: Vec<u8>,
    wording: Wording,
    /// The version that wrote it.
    pub version: String,
    /// Each way in which the attachments disagree with their manifest.
    pub faults: Vec<String>,
    /// Attachments that the manifest does not list.
    pub others: Vec<String>,
}

impl Attached {
    /// Reads a report's attachments, and compares each with its SHA-256.
    pub fn read(pdf: &Path) -> Result<Self, Diagnostic> {
        let read = |bytes: Vec<u8>| {
            let Carried { record, version, faults, others, wording } = Carried::read(bytes.clone())?;
            Ok(Self { record, pdf: bytes, wording, version, faults, others })
        };
        crate::disk::read_within(pdf, MAX_PDF_BYTES).map_err(Diagnostic::error).and_then(read).map_err(
            |mut error| {
                error.message = format!("cannot check {}: {}", pdf.display(), error.message);
                error
            },
        )
    }

    /// The path and the SHA-256 of each input as it is attached, or as it is listed if it is too large for that.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, String)> {
        self.record.files.keys().map(|path| (path.as_str(), self.record.sha256_of(path)))
    }

    /// The same for the firm's own templates and style.
    pub fn firm_files(&self) -> impl Iterator<Item = (&str, String)> {
        let hash = |path: &str, bytes| {
            self.record.unattached.get(&format!("{FIRM}{path}")).cloned().unwrap_or_else(|| sha256(bytes))
        };
        self.record.firm_files.iter().map(move |(path, bytes)| (path.as_str(), hash(path, bytes)))
    }

    /// The paths of the inputs that are too large to be attached.
    pub fn unattached(&self) -> impl Iterator<Item = &str> {
        self.record.unattached.keys().map(String::as_str)
    }

    /// The verdict, the key figures and the tables of results on its pages, against the attached results.
    pub fn read_back(&self) -> Result<Reading, Diagnostic> {
        self.record.read_back(self.pdf.clone(), self.wording)
    }

    /// The parameters that a register's row gave, if this is one slope of a portfolio.
    pub fn settings(&self) -> &[qra_model::Setting] {
        &self.record.amendment.settings
    }

    /// The results as this release computes them, and where the attached ones differ.
    pub fn recompute(&self) -> Result<(Value, Vec<Change>), Diagnostics> {
        self.record.recompute()
    }

    /// The same, with the differences that a later release has made told apart from any others.
    pub fn verify(&self) -> Result<Verification, Diagnostics> {
        self.record.verify(&self.version)
    }

    /// Writes the inputs into a folder, unless any of them is there already.
    pub fn extract(&self, folder: &Path) -> Result<(), Diagnostic> {
        let mut outputs = Outputs::default();
        let settings: String =
            self.settings().iter().map(|setting| format!("{}={}\n", setting.name, setting.value)).collect();
        let firm = self.record.firm_files.iter().map(|(path, bytes)| (format!("{FIRM}{path}"), bytes));
        let all = self.record.files.iter().map(|(path, bytes)| (path.clone(), bytes)).chain(firm);
        all.filter(|(path, _)| !self.record.unattached.contains_key(path))
            .for_each(|(path, bytes)| outputs.add(path, &**bytes));
        (self.record.kind == Kind::Project && !settings.is_empty())
            .then(|| outputs.add("register-row.txt", settings));
        outputs.write_new(folder)
    }
}
