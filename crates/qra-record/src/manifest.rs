//! A record as the attachments of a PDF, and back.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use qra_model::{Amendment, FORMAT};
use qra_readback::Wording;
use qra_results::to_json;
use qra_source::{Attachment, Diagnostic, MemoryFolder};
use serde::{Deserialize, Serialize};

use crate::attachments::{Attachments, attachments};
use crate::hash::sha256;
use crate::record::{Kind, Record};

const MANIFEST: &str = "manifest.json";
/// Where the firm's files are shown, and extracted to.
pub const FIRM: &str = "firm-templates/";
/// Pictures, drawings and fonts are attached unless together they are larger than this.
const MOST_BULK: usize = 1 << 20;
/// The templates that print nothing that is read back.
const WITHOUT_RESULTS: [&str; 8] = [
    "cover.md",
    "facts.md",
    "method.md",
    "inputs.md",
    "assumptions.md",
    "references.md",
    "checking.md",
    "equations.typ",
];
const PNG: &[u8] = b"\x89PNG";
const PDF: &[u8] = b"%PDF";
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
    /// None in a report from before 0.3.0, which does not say whose templates it had.
    #[serde(default)]
    firm_files: Option<Vec<Entry>>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    path: String,
    /// None for a file that is too large to carry.
    attachment: Option<String>,
    sha256: String,
}

/// What a report prints and carries of its record.
pub struct Enclosure {
    /// The path and the SHA-256 of each input.
    pub input_files: Vec<(String, String)>,
    /// The inputs, the results and the manifest.
    pub attachments: Vec<Attachment>,
    /// How many inputs are too large to be among them.
    pub unattached: usize,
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
    /// Whether its pages are known to be in the built-in words.
    pub wording: Wording,
}

fn is_pdf(path: &str) -> bool {
    path.to_lowercase().ends_with(".pdf")
}

/// Whether it is a file that no result rests on, and that can be large.
fn is_bulk(path: &str, bytes: &[u8]) -> bool {
    let starts: [&[u8]; 5] = [PNG, b"\xff\xd8\xff", b"\0\x01\0\0", b"OTTO\0", b"ttcf\0"];
    starts.iter().any(|start| bytes.starts_with(start)) || bytes.starts_with(PDF) && is_pdf(path)
}

impl Record {
    /// Its inputs' hashes and, if wanted, everything to attach.
    pub fn enclosure(&self, attach: bool) -> Enclosure {
        let all = || self.files.iter().chain(&self.firm_files);
        let bulk: usize =
            all().filter(|(path, bytes)| is_bulk(path, bytes)).map(|(_, bytes)| bytes.len()).sum();
        let (mut taken, mut attachments) =
            (BTreeSet::from([MANIFEST, RESULTS].map(String::from)), Vec::new());
        let attachment = |name: &str, description: &str, bytes| Attachment {
            name: name.into(),
            description: description.into(),
            bytes,
        };
        let mut entry = |kind: &str, (path, bytes): (&String, &Arc<[u8]>)| {
            // Viewers save an attachment under its name, so that must be a plain one.
            let plain = path
                .rsplit('/')
                .next()
                .unwrap_or(path)
                .replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-'), "_");
            let mut names = (1..).map(|n| if n == 1 { plain.clone() } else { format!("{n}-{plain}") });
            let name = names
                .find(|name| taken.insert(name.to_lowercase()))
                .filter(|_| bulk <= MOST_BULK || !is_bulk(path, bytes));
            attachments
                .extend(name.iter().map(|name| attachment(name, &format!("{kind}: {path}"), bytes.clone())));
            Entry { path: path.clone(), attachment: name, sha256: sha256(bytes) }
        };
        let inputs: Vec<Entry> = self.files.iter().map(|file| entry("Input", file)).collect();
        let firm_files: Vec<Entry> = self.firm_files.iter().map(|file| entry("Template", file)).collect();
        // The firm's come first, since a long list is cut.
        let listed = firm_files.iter().map(|it| (FIRM, it)).chain(inputs.iter().map(|it| ("", it)));
        let input_files =
            listed.map(|(folder, it)| (format!("{folder}{}", it.path), it.sha256.clone())).collect();
        if !attach {
            return Enclosure { input_files, attachments: Vec::new(), unattached: 0 };
        }
        let unattached = inputs.len() + firm_files.len() - attachments.len();
        let manifest = Manifest {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            kind: self.kind,
            main: self.main.clone(),
            inputs,
            amendment: self.amendment.clone(),
            results_sha256: sha256(&self.results),
            firm_files: Some(firm_files),
        };
        attachments.push(attachment(RESULTS, "The results in full precision", self.results.clone()));
        attachments.push(attachment(
            MANIFEST,
            "What is attached, with the SHA-256 of each file",
            to_json(&manifest).into_bytes().into(),
        ));
        Enclosure { input_files, attachments, unattached }
    }
}

/// The attachments of a PDF that have not yet been accounted for.
struct Unclaimed {
    files: MemoryFolder,
    faults: Vec<String>,
    unattached: BTreeMap<String, String>,
}

impl Unclaimed {
    fn claim(&mut self, entries: &[Entry], folder: &str) -> Result<MemoryFolder, Diagnostic> {
        let mut claimed = MemoryFolder::new();
        for Entry { path, attachment, sha256: hash } in entries {
            if qra_model::confine(path).as_ref() != Some(path) || claimed.contains_key(path) {
                return Err(Diagnostic::error(format!(
                    "its manifest gives the path {path:?} twice, or it leads out of the folder"
                )));
            }
            match attachment.as_ref().map(|name| self.files.remove(name)) {
                Some(Some(bytes)) => {
                    let fault = || format!("{path} does not have the SHA-256 that the manifest gives");
                    self.faults.extend((sha256(&bytes) != *hash).then(fault));
                    claimed.insert(path.clone(), bytes);
                }
                Some(None) => self.faults.push(format!("{path} is no longer attached")),
                // The project is read with only the start of such a file.
                None => {
                    self.unattached.insert(format!("{folder}{path}"), hash.clone());
                    claimed.insert(path.clone(), if is_pdf(path) { PDF } else { PNG }.into());
                }
            }
        }
        Ok(claimed)
    }
}

impl Carried {
    /// Reads a report's attachments, and compares each with its SHA-256.
    pub fn read(pdf: Vec<u8>) -> Result<Self, Diagnostic> {
        let Attachments { files: mut all, aliases, pinned } = attachments(pdf).map_err(Diagnostic::error)?;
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
        let firm = manifest.firm_files.as_deref().unwrap_or_default();
        let mut rest = Unclaimed { files: all, faults: Vec::new(), unattached: BTreeMap::new() };
        let (files, firm_files) = (rest.claim(&manifest.inputs, "")?, rest.claim(firm, FIRM)?);
        let Unclaimed { files: others, mut faults, unattached } = rest;
        let fault = || format!("{RESULTS} does not have the SHA-256 that the manifest gives");
        faults.extend((sha256(&results) != manifest.results_sha256).then(fault));
        let listed = manifest.inputs.iter().chain(firm).filter_map(|it| it.attachment.as_deref());
        let listed: BTreeSet<&str> = listed.chain([MANIFEST, RESULTS]).collect();
        for (other, shown) in aliases.iter().filter(|(other, _)| listed.contains(&**other)) {
            faults.push(format!("some viewers show the attachment {shown} as {other}"));
        }
        // Those releases did not record a firm's templates.
        let is_early = ["0.1.", "0.2."].iter().any(|it| manifest.version.starts_with(it));
        let has_own_words = firm.iter().map(|it| it.path.as_str()).any(|path| {
            (path.ends_with(".md") || path.ends_with(".typ")) && !WITHOUT_RESULTS.contains(&path)
        });
        let wording = if is_early || has_own_words { Wording::Unknown } else { Wording::BuiltIn };
        let Manifest { kind, main, amendment, version, .. } = manifest;
        let record = Record { kind, main, files, amendment, firm_files, unattached, results };
        let others = others
            .into_keys()
            .chain(pinned.into_iter().map(|name| format!("{name} (pinned to a page)")))
            .collect();
        Ok(Self { record, version, faults, others, wording })
    }
}
