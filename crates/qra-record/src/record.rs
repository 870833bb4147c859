//! An assessment whole: its inputs and its results.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_model::{Amendment, Correction, Diagnostic, Diagnostics, MemoryFolder};
use qra_results::to_json;
use serde_json::Value;

use crate::hash::sha256;

/// What a file describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// One site.
    Project,
    /// Many slopes.
    Portfolio,
}

/// An assessment whole, in memory.
#[derive(Debug, Clone)]
pub struct Record {
    /// What it assesses.
    pub kind: Kind,
    /// The project or portfolio file among the files.
    pub main: String,
    /// Its inputs.
    pub files: MemoryFolder,
    /// What a register's row has changed.
    pub amendment: Amendment,
    /// The firm's templates and style, where they are not the built-in ones.
    pub firm_files: MemoryFolder,
    /// The SHA-256 of each input that a PDF does not carry. Among the files, it has a stand-in.
    pub unattached: BTreeMap<String, String>,
    /// `results.json`.
    pub results: Arc<[u8]>,
}

impl Record {
    /// Reads and assesses a project or portfolio. `results` is what this release makes of it, without the
    /// `undone` corrections.
    pub fn assess(
        kind: Kind,
        folder: &dyn qra_model::Folder,
        main: &str,
        amendment: &Amendment,
        undone: &[Correction],
    ) -> Result<Self, Diagnostics> {
        let (results, files) = match kind {
            Kind::Project => {
                let mut project = qra_model::Project::read_without(undone, folder, main)?;
                project.amend(amendment);
                (qra_analysis::assess(&project)?.to_json(), project.files)
            }
            Kind::Portfolio => {
                let portfolio = qra_model::Portfolio::read_without(undone, folder, main)?;
                (to_json(&qra_analysis::assess_portfolio(&portfolio, &|_, _| {})), portfolio.files)
            }
        };
        Ok(Self { amendment: amendment.clone(), ..Self::new(kind, main, files, results) })
    }

    /// Of an assessment that has been made already.
    pub fn new(kind: Kind, main: &str, files: MemoryFolder, results: String) -> Self {
        let (amendment, firm_files, unattached) = Default::default();
        Self {
            kind,
            main: main.to_owned(),
            files,
            amendment,
            firm_files,
            unattached,
            results: results.into_bytes().into(),
        }
    }

    /// The SHA-256 of one of its inputs.
    pub fn sha256_of(&self, path: &str) -> String {
        self.unattached
            .get(path)
            .cloned()
            .unwrap_or_else(|| self.files.get(path).map(|bytes| sha256(bytes)).unwrap_or_default())
    }

    pub(crate) fn json(&self) -> Result<Value, Diagnostic> {
        serde_json::from_slice(&self.results)
            .map_err(|why| Diagnostic::error(format!("the attached results.json is damaged: {why}")))
    }
}
