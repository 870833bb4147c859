//! What a whole run of `qra report` will read.

use std::path::{Path, PathBuf};

use qra_model::{Portfolio, Project};
use qra_record::Kind;

use crate::discover::{Job, discover};
use crate::disk::{DiskFolder, folder_of};
use crate::inputs::{Inputs, Spared};
use crate::presentation::Presentation;
use crate::real_path::RealPath;

/// Reads the jobs' files, only to learn which they are. Their faults are left for the run to tell of.
fn inputs_of<'a>(jobs: impl Iterator<Item = &'a Job>) -> Inputs {
    let inputs = Inputs::default();
    for job in jobs {
        let (folder, name) = DiskFolder::around(&job.file);
        let folder = folder.noting(&inputs);
        match job.kind {
            Kind::Portfolio => drop(Portfolio::read(&folder, &name)),
            _ => drop(Project::read(&folder, &name)),
        }
    }
    inputs
}

/// The inputs that lie among the outputs, where one job could write over another's.
pub fn inputs_among_outputs(jobs: &[Job], out: &Path) -> Spared {
    let Ok(out) = out.real_path() else { return Spared::default() };
    let overlaps = |job: &&Job| {
        let folder = folder_of(&job.file).real_path();
        jobs.len() > 1 && folder.is_ok_and(|folder| folder.starts_with(&out) || out.starts_with(folder))
    };
    inputs_of(jobs.iter().filter(overlaps)).spared().within(&out)
}

/// The inputs of a run as they are before it starts, so that no change during it is missed.
///
/// They are looked at by their paths. Notices from the system follow a folder and not its name, so they end when
/// it is replaced, and a network drive may give none.
pub struct Snapshot<'a> {
    paths: &'a [PathBuf],
    out: &'a Path,
    presentation: &'a Presentation,
    found: Vec<PathBuf>,
    templates: Option<Vec<String>>,
    inputs: Inputs,
}

impl<'a> Snapshot<'a> {
    /// Of the projects under `paths`, and the firm's folder.
    pub fn take(paths: &'a [PathBuf], out: &'a Path, presentation: &'a Presentation) -> Self {
        let (jobs, templates) = (discover(paths, Some(out)).0, presentation.names().ok());
        let inputs = inputs_of(jobs.iter());
        drop(presentation.open(&inputs));
        Self { paths, out, presentation, found: files(jobs), templates, inputs }
    }

    /// Whether a file that was read has changed, or a project or a template has come or gone.
    pub fn is_outdated(&self) -> bool {
        self.inputs.have_changed()
            || self.presentation.names().ok() != self.templates
            || files(discover(self.paths, Some(self.out)).0) != self.found
    }
}

fn files(jobs: Vec<Job>) -> Vec<PathBuf> {
    jobs.into_iter().map(|job| job.file).collect()
}
