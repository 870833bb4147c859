//! The command line.

use clap::{Parser, Subcommand};

use crate::{check, diff, explain, export, fault_tree, new, report, run, table, verify};

/// Quantitative risk assessment for slopes, dams and buildings
#[derive(Parser)]
#[command(
    name = "qra",
    bin_name = "qra",
    version,
    after_help = "\
Examples:
  qra new my-slope       Start a project
  qra run my-slope       Print its risk
  qra report my-slope    Write reports/my-slope/report.pdf
  qra my-slope           The same, in a folder `reports` beside my-slope

Exit codes: 0 on success, 1 when an input is wrong or a project failed, 2 for a wrong command line."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    New(new::Arguments),
    Check(check::Arguments),
    Run(run::Arguments),
    Report(report::Arguments),
    Explain(explain::Arguments),
    Table(table::Arguments),
    Verify(verify::Arguments),
    Diff(diff::Arguments),
    FaultTree(fault_tree::Arguments),
    Templates(export::Templates),
    Schema(export::Schema),
    Completions(export::Completions),
    /// Started by `qra report`, to write reports side by side
    #[command(hide = true)]
    Worker,
}
