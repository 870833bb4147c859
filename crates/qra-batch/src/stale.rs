//! Reports in the output folder that are not those of the project that they seem to be.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use qra_model::{Diagnostic, Diagnostics};

use crate::discover::Job;
use crate::real_path::RealPath;
use crate::stamp::Stamp;

/// Projects of one name are told apart by at most this many of the folders above them.
const DEEPEST: usize = 8;

/// From the current folder, if it is in that.
fn shown(path: &Path) -> String {
    let here = Path::new(".").real_path().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}

/// A warning if `folder` holds the outputs of another project than `source`.
pub(crate) fn displaced(folder: &Path, source: &Path) -> Option<Diagnostic> {
    let (other, source) = (Stamp::of(folder)?.source()?, source.real_path().ok()?);
    let message = format!(
        "the outputs of {} in {} are replaced by those of {}",
        shown(&other),
        folder.display(),
        shown(&source)
    );
    (other != source).then(|| {
        Diagnostic::warning(message).hint(if other.exists() {
            "to keep both, name them in one command, or give each its own --out"
        } else {
            "that project has been moved or deleted"
        })
    })
}

/// Warnings of the folders in `out` that a run of `jobs` leaves behind: their project has gone, or is now
/// written elsewhere.
pub fn stale_outputs(jobs: &[Job], out: &Path) -> Diagnostics {
    let written: BTreeMap<PathBuf, PathBuf> =
        jobs.iter().filter_map(|job| Some((job.file.real_path().ok()?, out.join(&job.name)))).collect();
    let current: BTreeSet<PathBuf> = written.values().filter_map(|it| it.real_path().ok()).collect();
    let mut warnings = Diagnostics::default();
    let mut walk = walkdir::WalkDir::new(out).min_depth(1).max_depth(DEEPEST).into_iter();
    while let Some(entry) = walk.next() {
        let Some(entry) = entry.ok().filter(|entry| entry.file_type().is_dir()) else { continue };
        let folder = entry.path();
        if !holds_only_folders(folder) {
            walk.skip_current_dir();
        }
        let is_current = folder.real_path().is_ok_and(|it| current.contains(&it));
        let Some(source) = Stamp::of(folder).filter(|_| !is_current).and_then(|it| it.source()) else {
            continue;
        };
        let fate = match written.get(&source) {
            Some(now) => format!("whose outputs now go to {}", now.display()),
            None if !source.exists() => "which is no longer there".to_owned(),
            None => continue,
        };
        let message = format!("{} holds an old report of {}, {fate}", folder.display(), shown(&source));
        warnings.push(Diagnostic::warning(message).hint("it was left as it is, and may no longer hold"));
    }
    warnings
}

/// Any other folder is a project's outputs or someone's own, and is not searched.
fn holds_only_folders(folder: &Path) -> bool {
    let is_folder = |entry: std::fs::DirEntry| entry.file_type().is_ok_and(|it| it.is_dir());
    folder.read_dir().is_ok_and(|entries| entries.flatten().all(is_folder))
}
