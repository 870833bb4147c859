//! Sampling, against the same work in vectorised NumPy.
//!
//! `qra` is timed as a whole process. NumPy is timed from after its imports, with the inputs already known.

use std::process::Command;

use super::Targets;
use super::measure::{self, median, qra};
use crate::workspace::{Result, root};

const RUNS: usize = 5;

/// Gives the peak memory of `qra`. `pointer` leads to a figure in the results that both must agree on.
fn compare(name: &str, pointer: &str, targets: &mut Targets) -> Result<f64> {
    let folder = root().join("xtask/benches");
    let (mut ours, mut theirs, mut memory, mut difference) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for _ in 0..RUNS {
        let run = measure::run(qra()?.arg("run").arg(folder.join(format!("{name}.toml"))).arg("--json"))?;
        let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
        let reference = measure::run(python.arg(folder.join(format!("{name}.py"))))?.output;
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
        memory.push(run.megabytes);
    }
    let (ours, theirs) = (median(ours), median(theirs));
    println!("{name}, median of {RUNS}: qra {ours:.3} s, NumPy {theirs:.3} s");
    targets.at_most("difference in the result, %", 100.0 * difference, 1.0);
    targets.at_least("speed over NumPy", theirs / ours, 3.0);
    Ok(median(memory))
}

pub(super) fn limit_state(targets: &mut Targets) -> Result<()> {
    compare("infinite-slope", "/limit_states/slope/probability", targets).map(drop)
}

pub(super) fn uncertainty(targets: &mut Targets) -> Result<()> {
    let memory = compare("forty-scenarios", "/uncertainty/pll/p95", targets)?;
    targets.at_most("peak memory, MB", memory, 500.0);
    Ok(())
}
