//! Portfolios of invented slopes: the starter's model, with a register of any length.

use std::fmt::Write;

use rust_xlsxwriter::{Format, Workbook};

use super::Targets;
use super::measure::{self, Run, median};
use crate::process::qra;
use crate::workspace::{Result, root};

/// In place of the key `budget`.
const SHARED_STORM: &str = "shared_hazards = ['storm']\nshared_questions = ['time']\nbudget";

struct Register(tempfile::TempDir);

impl Register {
    /// No two rows are alike, so that no report can reuse another's work.
    fn new(slopes: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let site = folder.path().join("site");
        measure::run(qra()?.arg("new").arg(&site).args(["--kind", "portfolio"]))?;
        let mut rows =
            String::from("id,name,district,longitude,latitude,falls,traffic,speed,p_reach,mesh_cost\n");
        for n in 0..slopes {
            let [a, b, c, d, e] =
                [2.0, 3.0, 5.0, 7.0, 11.0].map(|prime: f64| (n as f64 * prime.sqrt()).fract());
            let (falls, traffic, cost) = (10f64.powf(2.0 * a - 2.0), 200.0 + 20_000.0 * b, 1e5 + 9e5 * d);
            writeln!(
                rows,
                "11NW-B/C {n},Cut {n},District {},{:.5},{:.5},{falls:.5},{traffic:.0},{},{:.3},{cost:.0}",
                n % 18,
                d,
                e,
                30 + 10 * (n % 6),
                0.05 + 0.6 * c
            )?;
        }
        std::fs::write(site.join("slopes.csv"), rows)?;
        Ok(Self(folder))
    }

    /// With a model from `xtask/benches` in place of its own.
    fn of_model(slopes: usize, model: &str) -> Result<Self> {
        let register = Self::new(slopes)?;
        let to = register.0.path().join("site/rock-cut.toml");
        std::fs::copy(root().join(format!("xtask/benches/{model}.toml")), to)?;
        Ok(register)
    }

    /// Changes a text in one of its files.
    fn edit(&self, file: &str, old: &str, new: &str) -> Result<()> {
        let path = self.0.path().join("site").join(file);
        Ok(std::fs::write(&path, std::fs::read_to_string(&path)?.replacen(old, new, 1))?)
    }

    /// The seconds and megabytes of a command, each the median of 3.
    fn measure(&self, command: &str) -> Result<[f64; 2]> {
        measure::median_of_three(qra()?.current_dir(self.0.path()).args([command, "site", "--json"]))
    }

    fn report(&self, out: &str, more: &[&str]) -> Result<Run> {
        measure::run(qra()?.current_dir(self.0.path()).args(["report", "site", "--out", out]).args(more))
    }
}

pub(super) fn ranking(targets: &mut Targets) -> Result<()> {
    let measure = |slopes| -> Result<[f64; 4]> {
        let register = Register::new(slopes)?;
        let mut runs = Vec::new();
        for out in ["a", "b", "c"] {
            let (run, report) = (
                measure::run(qra()?.current_dir(register.0.path()).args(["run", "site", "--json"]))?,
                register.report(out, &["--top", "0"])?,
            );
            runs.push([run.seconds, run.megabytes, report.seconds, report.megabytes]);
        }
        let found @ [run, run_memory, report, memory] =
            std::array::from_fn(|at| median(runs.iter().map(|run| run[at]).collect()));
        println!(
            "{slopes} slopes, median of 3: ranked in {run:.2} s and {run_memory:.0} MB; with the PDF and \
             every table, {report:.2} s and {memory:.0} MB"
        );
        Ok(found)
    };
    let (few, many) = (measure(6000)?, measure(60_000)?);
    targets.at_most("seconds to assess and rank 60,000", many[0], 5.0);
    targets.at_most("peak memory, MB", many[1].max(many[3]), 500.0);
    targets.at_most("time over that for 6,000", many[0] / few[0], 13.0);
    Ok(())
}

/// The same register as a workbook, with number formats. `qra table` reads all of it, and assesses nothing.
pub(super) fn workbook(targets: &mut Targets) -> Result<()> {
    let register = Register::new(60_000)?;
    let site = register.0.path().join("site");
    let (mut workbook, format) = (Workbook::new(), Format::new().set_num_format("#,##0.00"));
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(std::fs::read_to_string(site.join("slopes.csv"))?.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write_with_format(row, column, number, &format)?,
                Err(_) => sheet.write(row, column, cell)?,
            };
        }
    }
    workbook.save(site.join("slopes.xlsx"))?;
    register.edit("portfolio.toml", "slopes.csv", "slopes.xlsx")?;
    for (command, what, most) in [("table", "read", 2.0), ("run", "read and rank", 5.0)] {
        let [seconds, megabytes] = register.measure(command)?;
        println!("To {what} 60,000 rows of a workbook, median of 3");
        targets.at_most("seconds", seconds, most);
        targets.at_most("peak memory, MB", megabytes, 500.0);
    }
    Ok(())
}

pub(super) fn checked_ranking(targets: &mut Targets) -> Result<()> {
    for (model, slopes, most) in [("checked-cut", 10_000, 10.0), ("uncertain-cut", 60_000, 20.0)] {
        let [seconds, megabytes] = Register::of_model(slopes, model)?.measure("run")?;
        println!("{slopes} slopes of {model}, median of 3: {megabytes:.0} MB");
        targets.at_most("seconds", seconds, most);
    }
    Ok(())
}

/// Each time is that of the whole run: the slopes are read, assessed and written too.
pub(super) fn programme(targets: &mut Targets) -> Result<()> {
    let register = Register::of_model(60_000, "storm-cut")?;
    for (what, old, new, most) in
        [("programme", "500000", "5e9", 3.0), ("shared storm too", "budget", SHARED_STORM, 5.0)]
    {
        register.edit("portfolio.toml", old, new)?;
        let [seconds, megabytes] = register.measure("run")?;
        println!("60,000 slopes with three options, and their {what}, median of 3");
        targets.at_most("seconds", seconds, most);
        targets.at_most("peak memory, MB", megabytes, 500.0);
    }
    let report = register.report("out", &["--top", "0"])?;
    println!("With the PDF, the page and every table: {:.2} s", report.seconds);
    targets.at_most("peak memory, MB", report.megabytes, 500.0);
    let page = register.0.path().join("out/site/portfolio.html");
    let times =
        measure::run(std::process::Command::new("node").arg(root().join("tests/page/bench.js")).arg(page))?;
    println!("The page in Chromium");
    for ((what, most), seconds) in [("seconds to open", 2.0), ("seconds to filter", 0.2)]
        .into_iter()
        .zip(times.output.split_whitespace())
    {
        targets.at_most(what, seconds.parse()?, most);
    }
    failing_by_load()
}

/// Each range of the storm is then integrated on each slope.
fn failing_by_load() -> Result<()> {
    let register = Register::of_model(6000, "storm-cut")?;
    for chance in ["falls / 1000", "falls / 100", "falls / 20", "falls / 5"] {
        let by_load = format!("\"{chance} * min(1, rain / 900)\"");
        register.edit("rock-cut.toml", &format!("\"{chance}\""), &by_load)?;
    }
    let [apart, _] = register.measure("run")?;
    register.edit("portfolio.toml", "budget", SHARED_STORM)?;
    let [shared, _] = register.measure("run")?;
    println!(
        "6,000 slopes that fail by the load, median of 3: {apart:.2} s; with the storm shared, {shared:.2} s"
    );
    Ok(())
}

pub(super) fn reports(targets: &mut Targets) -> Result<()> {
    let register = Register::new(1000)?;
    let few = register.report("few", &["--jobs", "2", "--top", "100"])?;
    let (one, two) = (register.report("one", &["--jobs", "1"])?, register.report("two", &["--jobs", "2"])?);
    let again = register.report("two", &["--jobs", "2"])?;
    println!(
        "1,000 reports: {:.1} s and {:.0} MB on one core, {:.1} s and {:.0} MB on two, {:.2} s unchanged; \
         100 reports take {:.0} MB",
        one.seconds, one.megabytes, two.seconds, two.megabytes, again.seconds, few.megabytes
    );
    targets.at_least("speed on two cores over one", one.seconds / two.seconds, 1.7);
    targets.at_most("peak memory, MB", two.megabytes, 500.0);
    targets.at_most("memory over that for 100", two.megabytes / few.megabytes, 1.25);
    targets.at_most("second run, % of the first", 100.0 * again.seconds / two.seconds, 5.0);
    Ok(())
}
