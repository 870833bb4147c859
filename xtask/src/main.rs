//! `cargo xtask`: tasks for those who work on slope-qra.

mod bench;
mod dist;
mod process;
mod semver;
mod wine;
mod workspace;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use workspace::root;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write the report of every project in projects/ into reports/
    Report {
        /// Further arguments for `qra report`
        #[arg(allow_hyphen_values = true)]
        rest: Vec<OsString>,
    },
    /// Measure speed and memory against their targets
    Bench(bench::Arguments),
    /// Build a release archive and its checksum into target/dist/
    Dist {
        /// The system to build for, such as x86_64-pc-windows-gnu [default: this one]
        #[arg(long)]
        target: Option<String>,
    },
    /// Run the Windows archive under Wine, and compare what it writes with this system's
    Wine {
        /// The archive [default: build it]
        archive: Option<PathBuf>,
    },
    /// Check with cargo-semver-checks that programs written against a release still compile
    Semver {
        /// The release's commit
        #[arg(default_value = "0e0f3d5")]
        commit: String,
    },
    /// Run a `qra` command
    Qra {
        #[arg(allow_hyphen_values = true)]
        words: Vec<OsString>,
    },
    /// `qra` starts its workers by running this program again
    #[command(external_subcommand)]
    Worker(Vec<OsString>),
}

fn main() -> ExitCode {
    let qra = |words: Vec<OsString>| qra_cli::run([vec!["qra".into()], words].concat());
    let done = match Task::parse() {
        Task::Report { mut rest } => {
            let here = std::env::current_dir().unwrap_or_default();
            let folder = |name| root().strip_prefix(&here).unwrap_or(root()).join(name).into_os_string();
            if !rest.iter().any(|word| word.as_encoded_bytes().starts_with(b"--out")) {
                rest.extend(["--out".into(), folder("reports")]);
            }
            return qra([vec!["report".into(), folder("projects")], rest].concat());
        }
        Task::Qra { words } | Task::Worker(words) => return qra(words),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Semver { commit } => semver::check(&commit),
        Task::Dist { target } => dist::archive(target.as_deref()).map(drop),
        Task::Wine { archive } => archive
            .map_or_else(|| dist::archive(Some(dist::WINDOWS)), Ok)
            .and_then(|it| wine::try_archive(&it)),
    };
    done.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
