//! Models that are solved again in every sample. They have no targets: the manual gives their cost.

use super::measure::median_of_three;
use crate::process::qra;
use crate::workspace::{Result, root};

/// What each model is, its file, and the change that gives it 10,000 samples.
const MODELS: [[&str; 4]; 2] = [
    [
        "A limit state that reads an uncertain input",
        "xtask/benches/checked-cut.toml",
        "value = 1000,",
        "uniform = [500, 1500],",
    ],
    [
        "A dam with percentile curves and one option",
        "tests/format_1_added/dam/project.toml",
        "samples = 200",
        "samples = 10000",
    ],
];

pub(super) fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let project = scratch.path().join("project.toml");
    for [what, file, old, new] in MODELS {
        std::fs::write(&project, std::fs::read_to_string(root().join(file))?.replacen(old, new, 1))?;
        let [seconds, megabytes] = median_of_three(qra()?.arg("run").arg(&project))?;
        println!("{what}, 10,000 samples, median of 3: {seconds:.2} s and {megabytes:.0} MB");
    }
    Ok(())
}
