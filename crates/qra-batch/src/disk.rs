//! A project's folder on disk.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use qra_model::Folder;

use crate::inputs::Inputs;
use crate::real_path::RealPath;

/// The largest input file.
pub(crate) const MAX_FILE_BYTES: u64 = 128 << 20;

/// Reads files from one folder, and none that a symbolic link would bring in from outside it.
#[derive(Debug, Clone)]
pub struct DiskFolder {
    path: PathBuf,
    inputs: Inputs,
}

impl DiskFolder {
    /// The folder at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), inputs: Inputs::default() }
    }

    /// Adds each file that is asked for to `inputs`.
    pub(crate) fn noting(self, inputs: &Inputs) -> Self {
        Self { inputs: inputs.clone(), ..self }
    }

    /// The folder that holds `file`, and the file's name in it.
    pub fn around(file: &Path) -> (Self, String) {
        (Self::new(folder_of(file)), file.file_name().unwrap_or_default().to_string_lossy().into_owned())
    }
}

impl Folder for DiskFolder {
    fn read(&self, path: &str) -> Result<Arc<[u8]>, String> {
        self.inputs.note(self.path.join(path));
        let real = |path: &Path| path.real_path().map_err(|error| error.to_string());
        let file = real(&self.path.join(path))?;
        if !file.starts_with(real(&self.path)?) {
            return Err("it is a link to a file outside the project's folder; copy the file in".into());
        }
        read_file(&file).map(Arc::from)
    }

    fn show(&self, path: &str) -> String {
        let path = path.replace('/', std::path::MAIN_SEPARATOR_STR);
        if self.path == Path::new(".") { path } else { self.path.join(path).display().to_string() }
    }
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    read_within(path, MAX_FILE_BYTES)
}

pub(crate) fn read_within(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let about = path.metadata().map_err(|error| error.to_string())?;
    if about.is_dir() {
        return Err("it is a folder; name the file in it".into());
    }
    // Opening a pipe or a device could wait for ever.
    if !about.is_file() {
        return Err("it is not an ordinary file".into());
    }
    if about.len() > limit {
        return Err(format!("it is larger than the limit of {} MB", limit >> 20));
    }
    let mut bytes = Vec::with_capacity(about.len() as usize);
    std::fs::File::open(path)
        .and_then(|file| file.take(limit).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    Ok(bytes)
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
