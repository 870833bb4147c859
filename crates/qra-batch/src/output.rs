//! Writes outputs so that a failure never damages the last good ones.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use qra_model::Diagnostic;

use crate::inputs::Spared;
use crate::lock::{LOCK, LockedFolder};
use crate::replace::{Change, UNFINISHED, describe, fill, replace};

/// A file's bytes, in the form in which they came: to convert them would copy them.
#[derive(Debug)]
enum Contents {
    Own(Vec<u8>),
    Shared(Arc<[u8]>),
}

impl Contents {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Own(bytes) => bytes,
            Self::Shared(bytes) => bytes,
        }
    }
}

/// Files that belong together, by their path within a folder.
#[derive(Debug, Default)]
pub struct Outputs {
    files: Vec<(PathBuf, Contents)>,
    /// Earlier outputs that would no longer hold.
    retired: Vec<PathBuf>,
    spared: Spared,
}

impl Outputs {
    /// Adds a file.
    pub fn add(&mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) {
        self.files.push((path.into(), Contents::Own(contents.into())));
    }

    pub(crate) fn add_shared(&mut self, path: impl Into<PathBuf>, contents: Arc<[u8]>) {
        self.files.push((path.into(), Contents::Shared(contents)));
    }

    /// Refuses to write over these files, which a run has read, and does not remove them.
    pub fn spare(&mut self, inputs: Spared) {
        self.spared = inputs.and(&self.spared);
    }

    pub(crate) fn retire(&mut self, path: impl Into<PathBuf>) {
        self.retired.push(path.into());
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = (&PathBuf, &[u8])> {
        self.files.iter().map(|(path, contents)| (path, contents.bytes()))
    }

    /// Writes files that must not replace any, nor follow a link.
    pub(crate) fn write_new(self, folder: &Path) -> Result<(), Diagnostic> {
        let in_the_way = |path: &Path| {
            folder.join(path).symlink_metadata().is_ok()
                || path.ancestors().any(|part| part != Path::new("") && folder.join(part).is_symlink())
        };
        if let Some((path, _)) = self.files().find(|(path, _)| in_the_way(path)) {
            return Err(Diagnostic::error(format!(
                "{} exists already, and was left as it is",
                folder.join(path).display()
            ))
            .hint("choose another folder"));
        }
        self.write(folder).map_err(|error| error.hint("choose another folder"))?;
        // No other run will write here, so the user is not left with a file that they did not ask for.
        let _ = std::fs::remove_file(folder.join(LOCK));
        Ok(())
    }

    /// Writes every file, or else leaves the folder as it was.
    pub fn write(self, folder: &Path) -> Result<(), Diagnostic> {
        let ([(name, contents)], []) = (&self.files[..], &self.retired[..]) else {
            return self.write_in(&LockedFolder::take(folder, &|| {})?);
        };
        self.check_inputs(folder)?;
        let path = folder.join(name);
        write_one(&path, contents.bytes()).map_err(|error| describe(&path, &error))
    }

    pub(crate) fn write_in(self, folder: &LockedFolder) -> Result<(), Diagnostic> {
        let folder = folder.path();
        self.check_inputs(folder)?;
        let retired = self.retired.iter().filter(|name| !self.spared.holds(&folder.join(name)));
        let written = self.files().map(|(name, contents)| Change { name, contents: Some(contents) });
        let changes: Vec<Change> =
            retired.map(|name| Change { name, contents: None }).chain(written).collect();
        replace(folder, &changes)
    }

    fn check_inputs(&self, folder: &Path) -> Result<(), Diagnostic> {
        match self.files().map(|(name, _)| folder.join(name)).find(|path| self.spared.holds(path)) {
            Some(path) => {
                Err(Diagnostic::error(format!("{} is an input, and was left as it is", path.display()))
                    .hint("an output has the same name; write the outputs elsewhere, or rename the input"))
            }
            None => Ok(()),
        }
    }
}

/// One move replaces one file whole, so it needs no lock and no journal.
fn write_one(path: &Path, contents: &[u8]) -> std::io::Result<()> {
    let folder = crate::disk::folder_of(path);
    std::fs::create_dir_all(folder)?;
    // Made as any other file is, so that colleagues can read it; a temporary file would be private.
    let file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    fill(file.as_file(), path, contents)?;
    // `persist` would refuse a path of over 260 characters on Windows.
    std::fs::rename(file.into_temp_path(), path)
}
