//! What a PDF carries so that it can be checked: its inputs, its results, and a manifest of both.

use std::collections::BTreeSet;
use std::sync::Arc;

use qra_analysis::results::to_json;
use qra_model::{Amendment, Correction, FORMAT, MemoryFolder};
use qra_report::{Attachment, Edition};
use serde::{Deserialize, Serialize};

use crate::Kind;
use crate::stamp::sha256;

pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const RESULTS: &str = "results.json";

/// An assessment whole, in memory.
#[derive(Debug, Clone)]
pub(crate) struct Record {
    pub kind: Kind,
    /// The project or portfolio file among the files.
    pub main: String,
    pub files: MemoryFolder,
    pub amendment: Amendment,
    pub results: Arc<[u8]>,
}

/// This is part of format 1: a report that was issued must verify with every later release.
#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u32,
    pub version: String,
    pub kind: Kind,
    pub main: String,
    pub inputs: Vec<Entry>,
    pub amendment: Amendment,
    pub results_sha256: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    pub path: String,
    pub attachment: String,
    pub sha256: String,
}

impl Record {
    /// Has the inputs' hashes printed and, if wanted, everything attached.
    pub(crate) fn enter(&self, edition: &mut Edition, attach: bool) {
        let mut taken: BTreeSet<String> = [MANIFEST, RESULTS].map(String::from).into();
        let entry = |(path, bytes): (&String, &Arc<[u8]>)| {
            // Viewers save an attachment under its name, so that must be a plain one.
            let plain = path
                .rsplit('/')
                .next()
                .unwrap_or(path)
                .replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-'), "_");
            let mut names = (1..).map(|n| if n == 1 { plain.clone() } else { format!("{n}-{plain}") });
            Entry {
                path: path.clone(),
                attachment: names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default(),
                sha256: sha256(bytes),
            }
        };
        let inputs: Vec<Entry> = self.files.iter().map(entry).collect();
        edition.input_files = inputs.iter().map(|entry| (entry.path.clone(), entry.sha256.clone())).collect();
        if !attach {
            return;
        }
        let attachment = |name: &str, description: &str, bytes| Attachment {
            name: name.into(),
            description: description.into(),
            bytes,
        };
        edition.attachments = inputs
            .iter()
            .map(|entry| {
                attachment(
                    &entry.attachment,
                    &format!("Input: {}", entry.path),
                    self.files[&entry.path].clone(),
                )
            })
            .collect();
        let manifest = Manifest {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            kind: self.kind,
            main: self.main.clone(),
            inputs,
            amendment: self.amendment.clone(),
            results_sha256: sha256(&self.results),
        };
        edition.attachments.push(attachment(RESULTS, "The results in full precision", self.results.clone()));
        edition.attachments.push(attachment(
            MANIFEST,
            "What is attached, with the SHA-256 of each file",
            to_json(&manifest).into_bytes().into(),
        ));
    }

    /// Reads and assesses a project or portfolio. `results` is what this release makes of it, without the
    /// `undone` corrections.
    pub(crate) fn assess(
        kind: Kind,
        folder: &dyn qra_model::Folder,
        main: &str,
        amendment: &Amendment,
        undone: &[Correction],
    ) -> Result<Self, qra_model::Diagnostics> {
        let (results, files) = match kind {
            Kind::Project => {
                let mut project = qra_model::Project::read(folder, main)?;
                project.amend(amendment);
                project.undone = undone.to_vec();
                (qra_analysis::assess(&project)?.to_json(), project.files)
            }
            Kind::Portfolio => {
                let mut portfolio = qra_model::Portfolio::read(folder, main)?;
                let projects = portfolio.models.iter_mut().flat_map(|model| &mut model.project);
                projects.for_each(|project| project.undone = undone.to_vec());
                (to_json(&qra_analysis::assess_portfolio(&portfolio, &|_, _| {})), portfolio.files)
            }
        };
        Ok(Self {
            kind,
            main: main.to_owned(),
            files,
            amendment: amendment.clone(),
            results: results.into_bytes().into(),
        })
    }
}
