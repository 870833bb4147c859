//! Lets one run at a time write to a folder.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use qra_model::Diagnostic;

use crate::replace::{describe, undo_unfinished};

/// For systems that cannot lock a folder itself, such as Windows and NFS.
pub(crate) const LOCK: &str = ".qra-lock";

/// A folder that no other run writes to until this is dropped. The system frees it if the program is killed.
#[derive(Debug)]
pub struct LockedFolder {
    path: PathBuf,
    /// The folders that had to be made, the deepest first.
    made: Vec<PathBuf>,
    /// None where the file system has no locks.
    held: Option<File>,
}

fn own_file(folder: &Path) -> std::io::Result<File> {
    let mut options = File::options();
    // There a leading dot hides nothing, and FILE_ATTRIBUTE_HIDDEN does.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::attributes(&mut options, 2);
    options.create(true).truncate(false).write(true).open(folder.join(LOCK))
}

impl LockedFolder {
    /// Makes the folder if need be. If another run has it, calls `waiting` and waits.
    pub fn take(path: &Path, waiting: &dyn Fn()) -> Result<Self, Diagnostic> {
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        let lock = |file: File| match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                waiting();
                file.lock().ok().map(|()| file)
            }
            locked => locked.ok().map(|()| file),
        };
        loop {
            let missing = path.ancestors().take_while(|it| !it.as_os_str().is_empty() && !it.exists());
            let made = missing.map(Path::to_owned).collect();
            std::fs::create_dir_all(path).map_err(|error| describe(path, &error))?;
            let held = File::open(path).ok().and_then(lock).or_else(|| own_file(path).ok().and_then(lock));
            // The run that had it may have failed, and taken its empty folder away.
            if path.is_dir() {
                undo_unfinished(path)?;
                return Ok(Self { path: path.to_owned(), made, held });
            }
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for LockedFolder {
    fn drop(&mut self) {
        let entries = self.path.read_dir().into_iter().flatten().flatten();
        if !self.made.is_empty() && entries.map(|it| it.file_name()).eq([LOCK]) {
            // Windows keeps a file that is open.
            self.held = None;
            let _ = std::fs::remove_file(self.path.join(LOCK));
        }
        // Only an empty folder can be removed so.
        let _ = self.made.iter().try_for_each(std::fs::remove_dir);
    }
}
