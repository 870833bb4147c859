//! Benchmarks. Some targets are ratios within one run; those in seconds depend on the machine.

mod fan;
mod fault_trees;
mod measure;
mod numpy;
mod portfolio;
mod report;
mod resampled;
mod scenarios;
mod stability;

use clap::ValueEnum;

use crate::workspace::Result;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The benchmarks to run; the default is all
    which: Vec<Benchmark>,
    /// A folder of Open-PSA models with their expected.csv, such as the Aralia set; needed by `fault-trees`
    #[arg(long, value_name = "DIR")]
    aralia: Option<std::path::PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Benchmark {
    /// One report, against typst alone
    Report,
    /// The report of a tree of 204,800 scenarios
    Scenarios,
    /// The Aralia fault trees, against SCRAM
    FaultTrees,
    /// Monte Carlo on the infinite slope, against NumPy
    LimitState,
    /// A million samples of the 40-scenario tree, against NumPy
    Uncertainty,
    /// A limit state and a dam's load ranges, solved again in each of 10,000 samples
    Resampled,
    /// Slip surfaces and random fields, against pyslope and xslope
    Stability,
    /// 5,000 and 50,000 buildings under 20 debris flows
    Fan,
    /// 60,000 slopes assessed and ranked
    Ranking,
    /// 60,000 slopes with three options: their programme, one storm, and their page in Chromium
    Programme,
    /// The same slopes, read from a workbook
    Workbook,
    /// 10,000 slopes with a checked limit state, and 60,000 with uncertain inputs
    CheckedRanking,
    /// 1,000 reports of slopes, on one core and on two, and then unchanged; it takes most of the time
    Reports,
    /// Run by `report` in a process of its own
    #[value(hide = true)]
    TypstAlone,
}

/// Prints each figure beside its target, and counts those that are missed.
#[derive(Default)]
struct Targets {
    missed: usize,
}

impl Targets {
    fn at_most(&mut self, what: &str, found: f64, most: f64) {
        self.record(what, found, found <= most, &format!("at most {most}"));
    }

    fn at_least(&mut self, what: &str, found: f64, least: f64) {
        self.record(what, found, found >= least, &format!("at least {least}"));
    }

    fn record(&mut self, what: &str, found: f64, met: bool, target: &str) {
        println!("  {what}: {found:.2} (target: {target}){}", if met { "" } else { "  MISSED" });
        self.missed += usize::from(!met);
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let visible = Benchmark::value_variants()
        .iter()
        .filter(|b| b.to_possible_value().is_some_and(|value| !value.is_hide_set()));
    let which: Vec<Benchmark> =
        if arguments.which.is_empty() { visible.copied().collect() } else { arguments.which.clone() };
    let mut targets = Targets::default();
    for benchmark in which {
        match benchmark {
            Benchmark::Report => report::run(&mut targets)?,
            Benchmark::Scenarios => scenarios::run(&mut targets)?,
            Benchmark::FaultTrees => match &arguments.aralia {
                Some(folder) => fault_trees::run(folder, &mut targets)?,
                None if arguments.which.is_empty() => {
                    println!("Fault trees: not run, since no --aralia folder is given")
                }
                None => return Err("name the folder of models with --aralia".into()),
            },
            Benchmark::LimitState => numpy::limit_state(&mut targets)?,
            Benchmark::Uncertainty => numpy::uncertainty(&mut targets)?,
            Benchmark::Resampled => resampled::run()?,
            Benchmark::Stability => stability::run(&mut targets)?,
            Benchmark::Fan => fan::run(&mut targets)?,
            Benchmark::Ranking => portfolio::ranking(&mut targets)?,
            Benchmark::Programme => portfolio::programme(&mut targets)?,
            Benchmark::Workbook => portfolio::workbook(&mut targets)?,
            Benchmark::CheckedRanking => portfolio::checked_ranking(&mut targets)?,
            Benchmark::Reports => portfolio::reports(&mut targets)?,
            Benchmark::TypstAlone => report::typst_alone()?,
        }
    }
    if targets.missed > 0 { Err(format!("{} targets were missed", targets.missed).into()) } else { Ok(()) }
}
