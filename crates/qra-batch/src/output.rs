//! Writes outputs so that a failure never damages the last good ones.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use qra_model::Diagnostic;

/// What a file is called until it is complete.
const UNFINISHED: &str = ".qra-unfinished-";

/// Files that belong together, by their path within a folder.
#[derive(Debug, Default)]
pub struct Outputs {
    files: Vec<(PathBuf, Vec<u8>)>,
    /// Earlier outputs that would no longer hold.
    retired: Vec<PathBuf>,
}

impl Outputs {
    /// Adds a file.
    pub fn add(&mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) {
        self.files.push((path.into(), contents.into()));
    }

    pub(crate) fn retire(&mut self, path: impl Into<PathBuf>) {
        self.retired.push(path.into());
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &(PathBuf, Vec<u8>)> {
        self.files.iter()
    }

    /// Adds a report's PDF, and its charts for use in other documents.
    pub(crate) fn add_report(
        &mut self,
        name: &str,
        manuscript: &qra_report::Manuscript,
    ) -> Result<(), qra_model::Diagnostics> {
        manuscript.charts().iter().for_each(|(file, svg)| self.add(format!("charts/{file}"), svg.as_str()));
        self.add(name, manuscript.typeset()?);
        Ok(())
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
        self.write(folder).map_err(|error| error.hint("choose another folder"))
    }

    /// Writes every file in full under another name, and only then moves each into its place.
    pub fn write(self, folder: &Path) -> Result<(), Diagnostic> {
        // What a stopped run left. A run that is still going finishes its files sooner than this.
        let is_old = |entry: &std::fs::DirEntry| {
            entry
                .metadata()
                .and_then(|file| file.modified())
                .is_ok_and(|time| time.elapsed().is_ok_and(|age| age.as_secs() > 60))
        };
        let entries = [folder.to_owned(), folder.join("charts")]
            .into_iter()
            .flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        entries
            .filter(|entry| {
                entry.file_name().as_encoded_bytes().starts_with(UNFINISHED.as_bytes()) && is_old(entry)
            })
            .for_each(|entry| drop(std::fs::remove_file(entry.path())));
        let mut finished = Vec::new();
        for (path, contents) in self.files {
            let path = folder.join(path);
            finished.push((stage(&path, &contents).map_err(|error| describe(&path, &error))?, path));
        }
        for path in self.retired.iter().map(|path| folder.join(path)).filter(|path| path.is_file()) {
            std::fs::remove_file(&path).map_err(|error| describe(&path, &error))?;
        }
        finished
            .into_iter()
            .try_for_each(|(file, path)| file.persist(&path).map_err(|error| describe(&path, &error.error)))
    }
}

fn stage(path: &Path, contents: &[u8]) -> std::io::Result<tempfile::TempPath> {
    let folder = crate::disk::folder_of(path);
    std::fs::create_dir_all(folder)?;
    if path.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    // Made as any other file is, so that colleagues can read it; a temporary file would be private.
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(contents)?;
    // Waiting for the disk is slow, and only the report is worth it.
    if path.extension().is_some_and(|extension| extension == "pdf") {
        file.as_file().sync_data()?;
    }
    Ok(file.into_temp_path())
}

pub(crate) fn describe(path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {error}", path.display())).hint(match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "the disk is full; earlier outputs are unharmed"
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "the folder is read-only, or another program has the file open; close it, or choose another \
             folder with --out"
        }
        _ => "choose another folder with --out",
    })
}
