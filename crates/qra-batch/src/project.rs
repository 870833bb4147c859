//! Projects, read from the disk.

use std::path::Path;

use qra_model::{Diagnostic, Diagnostics, Project, Source};

use crate::DiskFolder;

/// Reads a project file and the files that it names.
pub fn load(file: &Path) -> Result<Project, Diagnostics> {
    let (folder, name) = DiskFolder::around(file);
    Project::read(&folder, &name)
}

/// Reads the Open-PSA files of one model. `mission_time` is in hours.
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
    };
    let sources: Vec<_> = files.iter().filter_map(read).collect();
    let mut project = Project::from_open_psa(&errors.clone().or_ok(sources)?, mission_time)?;
    project.diagnostics.append(errors);
    Ok(project)
}
