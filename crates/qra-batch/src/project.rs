//! Projects, read from the disk.

use std::path::Path;

use qra_model::{Diagnostic, Diagnostics, Folder, MemoryFolder, Project, Source, confine};

use crate::DiskFolder;

/// Reads a project file and the files that it names.
pub fn load(file: &Path) -> Result<Project, Diagnostics> {
    let (folder, name) = DiskFolder::around(file);
    Project::read(&folder, &name)
}

/// Reads the Open-PSA files of one model. `mission_time` is in hours. The project's `files` are those that they include.
pub fn load_open_psa(
    files: &[std::path::PathBuf],
    mission_time: Option<f64>,
) -> Result<Project, Diagnostics> {
    let mut errors = Diagnostics::default();
    let read = |file: &std::path::PathBuf| {
        let bytes = crate::disk::read_file(file)
            .map_err(|why| Diagnostic::error(format!("cannot read {}: {why}", file.display())));
        bytes
            .and_then(|bytes| Source::decode(file.display().to_string(), &bytes, &mut errors))
            .map_err(|error| errors.push(error))
            .ok()
            .map(|source| (DiskFolder::around(file).1, source))
    };
    let sources: Vec<_> = files.iter().filter_map(read).collect();
    let (sources, mut included) = (errors.clone().or_ok(sources)?, MemoryFolder::new());
    let include = &mut |root: usize, path: &str| {
        let (folder, _) = DiskFolder::around(&files[root]);
        let within = confine(path).ok_or_else(|| "it is outside the model's folder".to_owned());
        let bytes = within.and_then(|path| folder.read(&path));
        let bytes = bytes.map_err(|why| Diagnostic::error(format!("cannot read {path}: {why}")))?;
        included.insert(folder.show(path), bytes.clone());
        Source::decode(folder.show(path), &bytes, &mut errors)
    };
    let mut project = Project::from_open_psa_with(sources, mission_time, include)?;
    project.files = included;
    project.diagnostics.append(errors);
    Ok(project)
}
