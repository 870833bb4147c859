//! The report of one very large event tree, with invented numbers.

use std::fmt::Write;

use super::Targets;
use super::measure::median_of_three;
use crate::process::qra;
use crate::workspace::Result;

/// Thirteen questions of two answers and two of five make 204,800 scenarios.
fn project() -> Result<String> {
    let mut text = String::from(
        "format = 1\n[project]\ntitle = 'A large tree'\ndate = 2026-12-20\ncriteria = 'hk-geo-three-zone'\n\
         development = 'existing'\n[groups.residents]\npeople = 40\npresence = \"if(q1 == 'yes', 0.3, 0.9)\"\n\
         [hazards.slide]\nfrequency = 1e-4\ntree = 'large'\n",
    );
    for number in 1..=15 {
        let branches = match number {
            ..=13 => format!("yes = {}, no = 'rest'", f64::from(10 + 3 * number) / 100.0),
            _ => "a = 0.05, b = 0.1, c = 0.15, d = 0.3, e = 'rest'".into(),
        };
        writeln!(text, "[[trees.large.questions]]\nid = 'q{number}'\nbranches = {{ {branches} }}")?;
    }
    for (when, lethality) in [("q15 == 'a'", 0.8), ("q15 != 'a'", 0.02)] {
        writeln!(
            text,
            "[[trees.large.outcomes]]\nwhen = \"{when}\"\nlethality = {{ residents = {lethality} }}"
        )?;
    }
    Ok(text)
}

pub(super) fn run(targets: &mut Targets) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (file, out) = (scratch.path().join("tree/project.toml"), scratch.path().join("out"));
    std::fs::create_dir(scratch.path().join("tree"))?;
    std::fs::write(&file, project()?)?;
    let [seconds, megabytes] = median_of_three(qra()?.arg("report").arg(&file).arg("--out").arg(&out))?;
    let rows = std::fs::read_to_string(out.join("tree/scenarios.csv"))?.lines().count() - 1;
    println!("The report of {rows} scenarios, median of 3");
    targets.at_most("seconds", seconds, 6.0);
    targets.at_most("peak memory, MB", megabytes, 600.0);
    Ok(())
}
