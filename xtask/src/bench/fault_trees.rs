//! The Aralia fault trees, against their published values and against SCRAM, each as a whole process.

use std::path::Path;
use std::process::Command;

use super::Targets;
use super::measure::{self, median};
use crate::process::qra;
use crate::workspace::Result;

/// Quick commands are run so many times, or until they have taken so many seconds.
const ROUNDS: usize = 15;
const PATIENCE: f64 = 10.0;

/// The median time of each command. They take turns, so that a slow spell of the machine falls on all alike.
fn times<const N: usize>(mut commands: [&mut Command; N]) -> Result<[f64; N]> {
    let mut seconds = [const { Vec::new() }; N];
    while seconds[0].len() < ROUNDS && seconds.iter().flatten().sum::<f64>() < PATIENCE {
        for (command, own) in commands.iter_mut().zip(&mut seconds) {
            own.push(measure::time(command)?.seconds);
        }
    }
    Ok(seconds.map(median))
}

/// A tree that has no exact value.
fn bounded(name: &str, model: &Path, targets: &mut Targets) -> Result<()> {
    let run = measure::run(qra()?.arg("fault-tree").arg(model).arg("--json"))?;
    let json: serde_json::Value = serde_json::from_str(&run.output)?;
    let tree = &json["fault_trees"][name];
    println!(
        "  {name:9} is between {} and {}, in {:.0} MB",
        tree["lower_bound"], tree["probability"], run.megabytes
    );
    targets.at_most(&format!("seconds for the bounds of {name}"), run.seconds, 10.0);
    Ok(())
}

pub(super) fn run(folder: &Path, targets: &mut Targets) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (mut ratios, mut wrong) = (Vec::new(), 0.0);
    println!(
        "Fault trees: seconds for the exact probability\n  model         qra    SCRAM   ratio   qra with \
         cut sets and importance"
    );
    for row in std::fs::read_to_string(folder.join("expected.csv"))?.lines().skip(1) {
        let [name, probability, cut_sets] = row.trim().split(',').collect::<Vec<_>>()[..] else {
            return Err(format!("cannot read `{row}`").into());
        };
        let model = folder.join(format!("{name}.xml"));
        if probability.is_empty() {
            bounded(name, &model, targets)?;
            continue;
        }
        let mut whole = qra()?;
        let json = measure::time(whole.arg("fault-tree").arg(&model).arg("--json"))?.output;
        let [quick, full, scram] = times([
            qra()?.arg("fault-tree").arg(&model).args(["--json", "--probability-only"]),
            &mut whole,
            Command::new("scram")
                .args(["--bdd", "--probability", "true", "-l", "1"])
                .arg(&model)
                .arg("-o")
                .arg(scratch.path().join("out.xml")),
        ])?;

        let json: serde_json::Value = serde_json::from_str(&json)?;
        let tree = json["fault_trees"]
            .as_object()
            .and_then(|trees| trees.values().next())
            .ok_or("no tree was solved")?;
        // The expected values have six digits.
        let agrees = (tree["probability"].as_f64().unwrap_or(f64::NAN) / probability.parse::<f64>()? - 1.0)
            .abs()
            < 5e-6
            && (cut_sets.is_empty() || tree["cut_set_count"].as_u64() == cut_sets.parse().ok());
        println!(
            "  {name:9} {quick:7.3} {scram:8.3} {:7.1} {full:7.3}{}",
            scram / quick,
            if agrees { "" } else { "  WRONG" }
        );
        ratios.push(scram / quick);
        wrong += f64::from(!agrees);
    }
    let mean_log = ratios.iter().map(|it| it.ln()).sum::<f64>() / ratios.len() as f64;
    targets.at_most("models with a wrong value", wrong, 0.0);
    targets.at_least("least ratio", ratios.iter().copied().fold(f64::INFINITY, f64::min), 3.0);
    targets.at_least("geometric mean of the ratios", mean_log.exp(), 10.0);
    Ok(())
}
