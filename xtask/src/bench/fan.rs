//! The example of a debris fan, with its two options, under larger tables.

use std::fmt::Write;

use super::Targets;
use super::measure::median_of_three;
use crate::process::qra;
use crate::workspace::{Result, root};

const FLOWS: usize = 20;

/// Every flow can hit every building, which is the most work.
fn site(buildings: usize) -> Result<tempfile::TempDir> {
    let (folder, example) = (tempfile::tempdir()?, root().join("projects/debris-fan"));
    std::fs::create_dir_all(folder.path().join("site/text"))?;
    for file in ["project.toml", "text/scope.md", "text/conclusions.md"] {
        std::fs::copy(example.join(file), folder.path().join("site").join(file))?;
    }
    let mut flows = String::from("id,frequency,volume,lethality,damage\n");
    let mut rows = String::from("id,easting,northing,occupants,presence,most_exposed,value");
    for flow in 1..=FLOWS {
        let size = flow as f64;
        writeln!(
            flows,
            "{flow},{:.3e},{},{:.2},{:.2}",
            0.02 / size.powf(1.5),
            8000 * flow,
            size / 50.0,
            size / 25.0
        )?;
        write!(rows, ",hit_{flow}")?;
    }
    for at in 0..buildings {
        let scatter =
            |salt: usize, most: usize| (at * 7919 + salt * 104_729) * (at + salt) % 1_000_003 % most;
        let [east, north, people, presence, value] =
            [(1, 9000), (2, 9000), (3, 6), (4, 40), (5, 700)].map(|(salt, most)| scatter(salt, most));
        write!(rows, "\nB{at},{east},{north},{},0.{},0.9,{}000", 1 + people, 30 + presence, 200 + value)?;
        (1..=FLOWS).try_for_each(|flow| write!(rows, ",0.{:03}", 1 + scatter(5 + flow, 40 * flow)))?;
    }
    std::fs::write(folder.path().join("site/flows.csv"), flows)?;
    std::fs::write(folder.path().join("site/buildings.csv"), rows)?;
    Ok(folder)
}

pub(super) fn run(targets: &mut Targets) -> Result<()> {
    let measured = |folder: &tempfile::TempDir, words: &[&str]| {
        median_of_three(qra()?.current_dir(folder.path()).args(words))
    };
    let (small, large) = (site(5000)?, site(50_000)?);
    let [seconds, _] = measured(&small, &["run", "site", "--json"])?;
    let [to_report, megabytes] = measured(&small, &["report", "site"])?;
    println!("5,000 buildings under {FLOWS} flows, with two options, median of 3");
    targets.at_most("seconds to run", seconds, 2.0);
    targets.at_most("seconds to report", to_report, 10.0);
    targets.at_most("peak memory of the report, MB", megabytes, 500.0);
    let [longer, megabytes] = measured(&large, &["run", "site", "--json"])?;
    println!("50,000 buildings: {longer:.1} s and {megabytes:.0} MB to run");
    targets.at_most("time over that for 5,000", longer / seconds, 13.0);
    Ok(())
}
