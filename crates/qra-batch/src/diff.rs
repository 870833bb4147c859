//! Two revisions on the disk, to be compared.

use std::path::Path;

use qra_model::{Amendment, Diagnostic, Diagnostics};
use qra_record::{Diff, Record};

use crate::disk::DiskFolder;
use crate::verify::Attached;

/// Each path is a project, a portfolio, a report, or a folder with a report. A report's results are taken as
/// attached.
pub fn diff(old: &Path, new: &Path) -> Result<Diff, Diagnostics> {
    qra_record::diff(&open(old)?, &open(new)?)
}

fn open(path: &Path) -> Result<Record, Diagnostics> {
    let is_source = ["project.toml", "portfolio.toml"].iter().any(|name| path.join(name).exists());
    let mut reports = [path.to_owned(), path.join("report.pdf"), path.join("portfolio.pdf")].into_iter();
    if let Some(pdf) = reports.find(|file| {
        !is_source && file.is_file() && file.extension().is_some_and(|it| it.eq_ignore_ascii_case("pdf"))
    }) {
        let attached = Attached::read(&pdf)?;
        return match attached.faults.first() {
            Some(fault) => Err(Diagnostic::error(format!("in {}, {fault}", pdf.display()))
                .hint("`qra verify` lists what has been changed")
                .into()),
            None => Ok(attached.record),
        };
    }
    let job = crate::one_job(path)?;
    let (folder, name) = DiskFolder::around(&job.file);
    Record::assess(job.kind, &folder, &name, &Amendment::default(), &[])
}
