//! The Shek Kip Mei report as a whole process, against the time that typst alone takes over it.

use std::path::PathBuf;
use std::time::Instant;

use super::Targets;
use super::measure::{self, median};
use crate::process::qra;
use crate::workspace::{Result, root};

const RUNS: usize = 9;

fn project() -> PathBuf {
    root().join("projects/shek-kip-mei/project.toml")
}

pub(super) fn run(targets: &mut Targets) -> Result<()> {
    let out = tempfile::tempdir()?;
    let (mut whole, mut alone, mut memory) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..RUNS {
        let run = measure::run(qra()?.arg("report").arg(project()).arg("--out").arg(out.path()))?;
        whole.push(run.seconds);
        memory.push(run.megabytes);
        alone.push(
            measure::run(
                std::process::Command::new(std::env::current_exe()?).args(["bench", "typst-alone"]),
            )?
            .output
            .trim()
            .parse()?,
        );
    }
    let (whole, alone) = (median(whole), median(alone));
    println!("Shek Kip Mei report, median of {RUNS}: {whole:.3} s in all, {alone:.3} s for typst alone");
    targets.at_most("time over typst alone", whole / alone, 1.3);
    targets.at_most("peak memory, MB", median(memory), 200.0);
    Ok(())
}

/// Prints the seconds from a finished manuscript to the PDF's bytes. A fresh process has nothing in typst's
/// cache.
pub(super) fn typst_alone() -> Result<()> {
    let (project, mut edition) = (qra_batch::load(&project())?, qra_report::Edition::default());
    edition.document = project.document.clone();
    // The attachments are left out, so their time counts against the whole run.
    edition.input_files = project.files.keys().map(|path| (path.clone(), "0".repeat(64))).collect();
    let manuscript = qra_report::compose(&qra_analysis::assess(&project)?, &edition)?;
    let start = Instant::now();
    manuscript.typeset()?;
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}
