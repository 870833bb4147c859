//! A report on the disk, to be recomputed from the inputs inside it.

use std::path::Path;

use qra_model::{Diagnostic, Diagnostics};
use qra_record::{Carried, Change, Kind, Record, Verification, sha256};
use serde_json::Value;

use crate::output::Outputs;

/// A PDF's attachments.
#[derive(Debug)]
pub struct Attached {
    pub(crate) record: Record,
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
        let carried = crate::disk::read_file(pdf).map_err(Diagnostic::error).and_then(Carried::read);
        let Carried { record, version, faults, others } = carried.map_err(|mut error| {
            error.message = format!("cannot check {}: {}", pdf.display(), error.message);
            error
        })?;
        Ok(Self { record, version, faults, others })
    }

    /// The path and the SHA-256 of each input as it is attached.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, String)> {
        self.record.files.iter().map(|(path, bytes)| (path.as_str(), sha256(bytes)))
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
        self.record.files.iter().for_each(|(path, bytes)| outputs.add(path, &**bytes));
        (self.record.kind == Kind::Project && !settings.is_empty())
            .then(|| outputs.add("register-row.txt", settings));
        outputs.write_new(folder)
    }
}
