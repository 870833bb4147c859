//! The one spelling of a file's path.

use std::io;
use std::path::{Path, PathBuf};

pub(crate) trait RealPath {
    /// Its whole path, with every link followed. The file must be there.
    fn real_path(&self) -> io::Result<PathBuf>;
}

impl RealPath for Path {
    /// Windows cannot give that on some virtual drives, nor Wine beyond 260 characters. What is no link is then put
    /// under the real path of its folder.
    fn real_path(&self) -> io::Result<PathBuf> {
        self.canonicalize().or_else(|error| {
            if !cfg!(windows) || self.symlink_metadata()?.is_symlink() {
                return Err(error);
            }
            let whole = std::path::absolute(self)?;
            match whole.parent().zip(whole.file_name()) {
                Some((folder, name)) => Ok(folder.real_path()?.join(name)),
                None => Ok(whole),
            }
        })
    }
}
