//! A record as the attachments of a PDF, and back.

use std::collections::BTreeSet;
use std::sync::Arc;

use qra_model::{Amendment, FORMAT};
use qra_results::to_json;
use qra_source::{Attachment, Diagnostic, MemoryFolder};
use serde::{Deserialize, Serialize};

use crate::attachments::attachments;
use crate::hash::sha256;
use crate::record::{Kind, Record};

const MANIFEST: &str = "manifest.json";
/// The name of the results, in a PDF and beside it.
pub const RESULTS: &str = "results.json";

/// This is part of format 1: a report that was issued must verify with every later release.
#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    version: String,
    kind: Kind,
    main: String,
    inputs: Vec<Entry>,
    amendment: Amendment,
    results_sha256: String,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    path: String,
    attachment: String,
    sha256: String,
}

/// What a report prints and carries of its record.
pub struct Enclosure {
    /// The path and the SHA-256 of each input.
    pub input_files: Vec<(String, String)>,
    /// The inputs, the results and the manifest.
    pub attachments: Vec<Attachment>,
}

/// A PDF's attachments.
#[derive(Debug)]
pub struct Carried {
    /// The assessment.
    pub record: Record,
    /// The version that wrote it.
    pub version: String,
    /// Each way in which the attachments disagree with their manifest.
    pub faults: Vec<String>,
    /// Attachments that the manifest does not list.
    pub others: Vec<String>,
}

impl Record {
    /// Its inputs' hashes and, if wanted, everything to attach.
    pub fn enclosure(&self, attach: bool) -> Enclosure {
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
        let input_files = inputs.iter().map(|entry| (entry.path.clone(), entry.sha256.clone())).collect();
        if !attach {
            return Enclosure { input_files, attachments: Vec::new() };
        }
        let attachment = |name: &str, description: &str, bytes| Attachment {
            name: name.into(),
            description: description.into(),
            bytes,
        };
        let mut attachments: Vec<Attachment> = inputs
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
        attachments.push(attachment(RESULTS, "The results in full precision", self.results.clone()));
        attachments.push(attachment(
            MANIFEST,
            "What is attached, with the SHA-256 of each file",
            to_json(&manifest).into_bytes().into(),
        ));
        Enclosure { input_files, attachments }
    }
}

impl Carried {
    /// Reads a report's attachments, and compares each with its SHA-256.
    pub fn read(pdf: Vec<u8>) -> Result<Self, Diagnostic> {
        let mut all = attachments(pdf).map_err(Diagnostic::error)?;
        let mut take = |name| {
            all.remove(name).ok_or_else(|| {
                Diagnostic::error(format!("it has no attachment `{name}`")).hint(
                    "it was written with --no-attach, printed to a new PDF, or is not a report of this \
                     program",
                )
            })
        };
        let (manifest, results) = (take(MANIFEST)?, take(RESULTS)?);
        let manifest: Manifest = serde_json::from_slice(&manifest)
            .map_err(|why| Diagnostic::error(format!("its {MANIFEST} is damaged: {why}")))?;
        if manifest.format > FORMAT {
            return Err(Diagnostic::error(format!(
                "it is in format {}, newer than this program",
                manifest.format
            )));
        }
        let (mut files, mut faults) = (MemoryFolder::new(), Vec::new());
        for entry in &manifest.inputs {
            if qra_model::confine(&entry.path).as_ref() != Some(&entry.path)
                || files.contains_key(&entry.path)
            {
                return Err(Diagnostic::error(format!(
                    "its manifest gives the path {:?} twice, or it leads out of the folder",
                    entry.path
                )));
            }
            match all.remove(&entry.attachment) {
                Some(bytes) => {
                    faults.extend((sha256(&bytes) != entry.sha256).then(|| {
                        format!("{} does not have the SHA-256 that the manifest gives", entry.path)
                    }));
                    files.insert(entry.path.clone(), bytes);
                }
                None => faults.push(format!("{} is no longer attached", entry.path)),
            }
        }
        faults.extend(
            (sha256(&results) != manifest.results_sha256)
                .then(|| format!("{RESULTS} does not have the SHA-256 that the manifest gives")),
        );
        let record = Record {
            kind: manifest.kind,
            main: manifest.main,
            files,
            amendment: manifest.amendment,
            results,
        };
        Ok(Self { record, version: manifest.version, faults, others: all.into_keys().collect() })
    }
}
