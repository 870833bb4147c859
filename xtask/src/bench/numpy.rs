//! Sampling, against the same work in vectorised NumPy.
//!
//! `qra` is timed as a whole process. NumPy is timed from after its imports, with the inputs already known.

use std::path::{Path, PathBuf};

use super::Targets;
use super::measure::{self, median};
use crate::process::{python, qra};
use crate::workspace::{Result, root};

/// A run lasts a tenth of a second, so a few would give a median that wanders.
const RUNS: usize = 15;

/// What is made certain, to leave four of the tree's seven uncertain inputs.
const CERTAIN: [(&str, &str); 3] = [
    ("{ uniform = [0.7, 0.9] }", "0.8"),
    ("{ uniform = [0.3, 0.7] }", "0.5"),
    ("{ triangular = [0.1, 0.25, 0.29] }", "0.25"),
];

fn file(name: &str) -> PathBuf {
    root().join("xtask/benches").join(name)
}

/// Gives the speed over NumPy and the peak memory. `pointer` leads to a figure in the results that both must agree on.
fn compare(
    project: &Path,
    script: &str,
    arguments: &[&str],
    pointer: &str,
    targets: &mut Targets,
) -> Result<[f64; 2]> {
    let (mut ours, mut theirs, mut difference, mut command) = (Vec::new(), Vec::new(), 0.0, qra()?);
    let memory = measure::run(command.arg("run").arg(project).arg("--json"))?.megabytes;
    for _ in 0..RUNS {
        let run = measure::time(&mut command)?;
        let reference = measure::time(python().arg(file(script)).args(arguments))?.output;
        let [seconds, expected] =
            reference.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<f64>, _>>()?[..]
        else {
            return Err(format!("cannot read `{reference}`").into());
        };
        let json: serde_json::Value = serde_json::from_str(&run.output)?;
        difference =
            (json.pointer(pointer).and_then(serde_json::Value::as_f64).unwrap_or(f64::NAN) / expected - 1.0)
                .abs();
        ours.push(run.seconds);
        theirs.push(seconds);
    }
    let (ours, theirs) = (median(ours), median(theirs));
    let name = project.file_stem().unwrap_or_default().display();
    println!("{name}, median of {RUNS}: qra {ours:.3} s, NumPy {theirs:.3} s");
    targets.at_most("difference in the result, %", 100.0 * difference, 1.0);
    Ok([theirs / ours, memory])
}

pub(super) fn limit_state(targets: &mut Targets) -> Result<()> {
    let pointer = "/limit_states/slope/probability";
    let [speed, _] = compare(&file("infinite-slope.toml"), "infinite-slope.py", &[], pointer, targets)?;
    targets.at_least("speed over NumPy", speed, 3.0);
    Ok(())
}

pub(super) fn uncertainty(targets: &mut Targets) -> Result<()> {
    let (scratch, seven) = (tempfile::tempdir()?, file("forty-scenarios.toml"));
    let (four, text) = (scratch.path().join("four-inputs.toml"), std::fs::read_to_string(&seven)?);
    std::fs::write(&four, CERTAIN.iter().fold(text, |text, (law, value)| text.replace(law, value)))?;
    for (project, arguments, least) in [(seven, &[][..], 6.0), (four, &["four"], 5.0)] {
        let [speed, memory] =
            compare(&project, "forty-scenarios.py", arguments, "/uncertainty/pll/p95", targets)?;
        targets.at_least("speed over NumPy", speed, least);
        targets.at_most("peak memory, MB", memory, 500.0);
    }
    Ok(())
}
