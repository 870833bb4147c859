//! The `qra` command as a library: arguments, progress and exit codes.

mod arguments;
mod check;
mod click;
mod console;
mod diff;
mod explain;
mod export;
mod fault_tree;
mod new;
mod progress;
mod report;
mod run;
mod summary;
mod table;
mod verify;
mod watch;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
// Linked for its symbols, so that every system gives the same digits.
use qra_maths as _;

use arguments::{Arguments, Command};
use console::Console;

// typst makes a great many small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs a command line, whose first word is the program's name.
///
/// The exit code is 0 on success, 1 when an input is wrong or a project failed, and 2 for a wrong command
/// line.
pub fn run(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let mut words: Vec<OsString> = words.into_iter().map(Into::into).collect();
    let is_clicked = qra_desktop::has_own_window();
    let report = click::report_of_dropped(words.get(1..).unwrap_or_default(), is_clicked);
    // Anything else that is dropped on the program would close its window unread.
    let is_lost = words.get(1).is_none_or(|it| report.is_none() && std::path::Path::new(it).is_file());
    if is_clicked && is_lost {
        click::greet();
        return ExitCode::SUCCESS;
    }
    let Some(report) = report else {
        return run_command(words);
    };
    words.splice(1.., report);
    let code = run_command(words);
    if is_clicked {
        click::wait();
    }
    code
}

fn run_command(words: Vec<OsString>) -> ExitCode {
    let arguments = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(error) => {
            let _ = error.print();
            if let Some(word) =
                words.get(1).filter(|_| error.kind() == clap::error::ErrorKind::InvalidSubcommand)
            {
                let _ = writeln!(std::io::stderr(), "\n{}", click::why_not_dropped(word.as_ref()));
            }
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    let console = Console::default();
    let outcome = match arguments.command {
        Command::Report(arguments) => report::report(&arguments, &console),
        Command::Run(arguments) => run::run(&arguments, &console),
        Command::Check(arguments) => check::check(&arguments, &console),
        Command::FaultTree(arguments) => fault_tree::fault_tree(&arguments, &console),
        Command::New(arguments) => new::new(&arguments, &console),
        Command::Explain(arguments) => explain::explain(&arguments, &console),
        Command::Table(arguments) => table::table(&arguments, &console),
        Command::Verify(arguments) => verify::verify(&arguments, &console),
        Command::Diff(arguments) => diff::diff(&arguments, &console),
        Command::Templates(arguments) => export::templates(&arguments, &console),
        Command::Schema(arguments) => export::schema(&arguments, &console),
        Command::Completions(arguments) => export::completions(&arguments, Arguments::command(), &console),
        Command::Worker => {
            return ExitCode::from(u8::from(
                qra_batch::serve(std::io::stdin().lock(), std::io::stdout()).is_err(),
            ));
        }
    };
    console.settle(outcome);
    ExitCode::from(u8::from(console.has_failed()))
}
