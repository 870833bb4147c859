//! `qra report`

use std::cell::Cell;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use qra_batch::{
    Ended, Filter, Job, Kind, LockedFolder, PortfolioRun, Presentation, Selection, Spared, Task,
};
use qra_model::{Diagnostic, Diagnostics};

use crate::console::{Console, Outcome};
use crate::progress::Bar;

/// Each worker takes about 150 MB, so more are started only when asked for.
const USUAL_JOBS: usize = 8;

/// Write a PDF report for every project and portfolio under the paths
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qra report
  qra report north-slope --out issued --layout client
  qra report my-slope --watch
  qra report register --top 50 --filter district=North")]
pub(crate) struct Arguments {
    /// Folders to search, or project files
    #[arg(default_value = ".")]
    path: Vec<PathBuf>,
    /// The folder for the outputs; each project gets a folder in it
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
    /// A firm's folder of templates and style, such as `qra templates` makes
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// The layout, in place of the one that the project asks for
    #[arg(long, value_parser = ["full", "client"])]
    layout: Option<String>,
    /// Do not attach the inputs and results, which include any costs, to the PDF
    #[arg(long)]
    no_attach: bool,
    /// Also write each report as a Word file, for marking up
    #[arg(long)]
    docx: bool,
    /// Open the report when it is written, or the folder if there are several
    #[arg(long)]
    open: bool,
    /// Keep running, and write the reports again whenever a file that they read changes
    #[arg(long)]
    watch: bool,
    /// How many cores to use [default: all, for up to 8 reports at once]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    /// Report only the N slopes with the highest risk; 0 for none
    #[arg(long, value_name = "N", help_heading = "Portfolios")]
    top: Option<usize>,
    /// Report only the slopes that pass, such as district=North, verdict=unacceptable or "pll>1e-5"
    #[arg(long, value_name = "TEST", help_heading = "Portfolios")]
    filter: Vec<Filter>,
    /// Report the slope with this id; may be repeated
    #[arg(long, help_heading = "Portfolios")]
    id: Vec<String>,
}

pub(crate) fn report(arguments: &Arguments, console: &Console) -> Outcome {
    if let Some(jobs) = arguments.jobs {
        // It fails only if the threads have been started already.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(1024).into()).build_global();
    }
    let mut presentation = Presentation::default();
    presentation.templates.clone_from(&arguments.templates);
    presentation.for_client = arguments.layout.as_ref().map(|layout| layout == "client");
    (presentation.no_attach, presentation.docx) = (arguments.no_attach, arguments.docx);
    let is_to_open = Cell::new(arguments.open);
    let once = || {
        let written = report_once(arguments, &presentation, console)?;
        let shown = if let [only] = &written[..] { only } else { &arguments.out };
        if !written.is_empty()
            && is_to_open.take()
            && let Err(why) = qra_desktop::open(shown)
        {
            console.show(&Diagnostic::warning(format!("cannot open {}: {why}", shown.display())).into());
        }
        Ok(())
    };
    if arguments.watch {
        return crate::watch::watch(&arguments.path, &arguments.out, &presentation, console, once);
    }
    once()
}

/// Gives the PDF of each project and portfolio that is now up to date.
fn report_once(
    arguments: &Arguments,
    presentation: &Presentation,
    console: &Console,
) -> Result<Vec<PathBuf>, Diagnostics> {
    console.show(&presentation.check()?);

    let (jobs, errors) = qra_batch::discover(&arguments.path, Some(&arguments.out));
    console.show(&errors);
    let spared = qra_batch::inputs_among_outputs(&jobs, &arguments.out);
    let (projects, portfolios): (Vec<&Job>, Vec<&Job>) =
        jobs.iter().partition(|job| job.kind == Kind::Project);
    if portfolios.is_empty() && !(arguments.filter.is_empty() && arguments.id.is_empty()) {
        console.show(
            &Diagnostic::warning(
                "--filter and --id choose among a portfolio's slopes, and there is no portfolio",
            )
            .into(),
        );
    }
    let task = |job: &Job| Task::new(job.file.clone(), arguments.out.join(&job.name), presentation.clone());
    let tasks: Vec<Task> = projects.into_iter().map(|job| task(job).sparing(&spared)).collect();
    let mut written = run_tasks(&tasks, arguments, console, true);
    for job in portfolios {
        match console.settle(portfolio(job, arguments, presentation, &spared, console)) {
            Some(pdf) => written.push(pdf),
            None => console.say(&format!("{}: no report was written", job.file.display())),
        }
    }
    console.show(&qra_batch::stale_outputs(&jobs, &arguments.out));
    Ok(written)
}

fn portfolio(
    job: &Job,
    arguments: &Arguments,
    presentation: &Presentation,
    spared: &Spared,
    console: &Console,
) -> Result<PathBuf, Diagnostics> {
    let out = arguments.out.join(&job.name);
    // Held until the last slope is written, so that the ranking and the slopes' reports are of one run.
    let waiting = || console.say(&format!("Waiting for another run that writes to {}", out.display()));
    let locked = LockedFolder::take(&out, &waiting)?;
    let portfolio = qra_batch::load_portfolio(&job.file)?;
    let results = console.assess_portfolio(&portfolio);
    let run =
        PortfolioRun { file: &job.file, portfolio: &portfolio, results: &results, out: &out, presentation };
    let mut selection = Selection::default();
    (selection.top, selection.filters, selection.ids) =
        (arguments.top, arguments.filter.clone(), arguments.id.clone());
    let due = run.due(&selection)?;
    // If this fails, new reports of the slopes would contradict the old ranking.
    let written = run.write_in(&locked, spared)?.inspect(|warnings| console.show(warnings));
    let done = if written.is_some() { "Wrote" } else { "Up to date:" };
    let pdf = out.join("portfolio.pdf");
    console.say(&format!("{done} {}", pdf.display()));
    console.show(&due.warnings);
    drop((results, portfolio));
    let tasks: Vec<Task> = due.tasks.into_iter().map(|task| task.sparing(spared)).collect();
    let written = run_tasks(&tasks, arguments, console, false).len();
    console.say(&format!(
        "Slope reports in {}: {written} written, {} up to date",
        out.join("slopes").display(),
        due.current
    ));
    Ok(pdf)
}

/// Gives the PDFs that were written. Unless `one_by_one`, only failures are told of: a portfolio has gathered the
/// warnings.
fn run_tasks(tasks: &[Task], arguments: &Arguments, console: &Console, one_by_one: bool) -> Vec<PathBuf> {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let jobs = arguments.jobs.map_or(cores.min(USUAL_JOBS), |jobs| jobs.get().into());
    let worker = || {
        let mut command = Command::new(std::env::current_exe().ok()?);
        // Projects may sample for long, and then each can use all the cores; slopes are many and quick.
        command.arg("worker").env("RAYON_NUM_THREADS", if one_by_one { jobs } else { 1 }.to_string());
        // Huge pages make a worker half as large again, and no faster.
        command.env("MIMALLOC_ALLOW_THP", "0");
        Some(command)
    };
    let (done, written) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let (reports, samples) = (Bar::new("reports"), Bar::new("samples"));
    let ended = |task: &Task, ended: Ended| {
        samples.clear();
        if ended.failed {
            console.fail();
            reports.suspend(|| {
                console.say(&format!(
                    "{}{}: no report was written",
                    ended.messages,
                    if one_by_one { &task.file } else { &task.out }.display()
                ))
            });
        } else {
            let pdf = task.out.join("report.pdf");
            if one_by_one {
                reports.suspend(|| console.say(&format!("{}Wrote {}", ended.messages, pdf.display())));
            }
            written.lock().unwrap_or_else(PoisonError::into_inner).push(pdf);
        }
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        (tasks.len() > 1).then(|| reports.set(done, tasks.len()));
    };
    let progress = |done, total| {
        if tasks.len() == 1 {
            samples.set(done, total)
        }
    };
    qra_batch::run_all(tasks, jobs, &worker, &progress, &ended);
    written.into_inner().unwrap_or_else(PoisonError::into_inner)
}
