//! The files that a run reads: it must not write over them, and `--watch` follows them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::real_path::RealPath;

/// Enough of a file to tell that it has been saved again; none if it is not there.
#[derive(Debug, PartialEq)]
struct Version(Option<(u64, [Option<SystemTime>; 2])>);

impl Version {
    fn of(path: &Path) -> Self {
        Self(path.metadata().ok().map(|file| (file.len(), [file.modified().ok(), file.created().ok()])))
    }
}

/// Each file that was asked for, as it was just before. A clone shares the list.
#[derive(Debug, Clone, Default)]
pub(crate) struct Inputs(Arc<Mutex<BTreeMap<PathBuf, Version>>>);

impl Inputs {
    fn files(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Version>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn note(&self, path: PathBuf) {
        self.files().entry(path).or_insert_with_key(|path| Version::of(path));
    }

    pub(crate) fn have_changed(&self) -> bool {
        self.files().iter().any(|(path, version)| Version::of(path) != *version)
    }

    pub(crate) fn spared(&self) -> Spared {
        Spared::files(self.files().keys())
    }
}

/// Files that no output may replace or remove, by their real paths.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Spared(BTreeSet<PathBuf>);

impl Spared {
    /// These files, however their paths are spelled.
    pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self(paths.into_iter().filter_map(|path| path.as_ref().real_path().ok()).collect())
    }

    /// A project's or a portfolio's `file`, and the `files` that were read with it.
    pub fn read_with(file: &Path, files: &qra_model::MemoryFolder) -> Self {
        Self::files(files.keys().map(|name| file.with_file_name(name)))
    }

    /// Those of both.
    #[must_use]
    pub fn and(mut self, others: &Self) -> Self {
        self.0.extend(others.0.iter().cloned());
        self
    }

    /// Only those under a folder.
    pub(crate) fn within(mut self, folder: &Path) -> Self {
        let folder = folder.real_path().ok();
        self.0.retain(|file| folder.as_ref().is_some_and(|folder| file.starts_with(folder)));
        self
    }

    pub(crate) fn holds(&self, path: &Path) -> bool {
        path.real_path().is_ok_and(|path| self.0.contains(&path))
    }
}
