//! Runs tasks side by side. They run in processes, not threads, because typst's one shared cache makes
//! threads wait on each other, and because one report that crashes must not stop the rest.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use qra_analysis::Progress;
use qra_model::{Diagnostic, Diagnostics};
use serde::{Deserialize, Serialize};

use crate::Task;

/// How a task ended.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ended {
    /// Whether it wrote nothing.
    pub failed: bool,
    /// Its errors and warnings, as text.
    pub messages: String,
}

impl From<Diagnostics> for Ended {
    fn from(diagnostics: Diagnostics) -> Self {
        Self { failed: diagnostics.has_errors(), messages: diagnostics.to_string() }
    }
}

/// What a worker process does: a task from each line of its input, and how it ended on a line of its output.
pub fn serve(input: impl BufRead, mut output: impl Write) -> std::io::Result<()> {
    for line in input.lines() {
        let task: Task = serde_json::from_str(&line?)?;
        writeln!(output, "{}", serde_json::to_string(&Ended::from(task.run(&|_, _| {})))?)?;
        output.flush()?;
    }
    Ok(())
}

struct Worker {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Worker {
    fn start(mut command: Command) -> Option<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
        let output = BufReader::new(child.stdout.take()?);
        Some(Self { child, output })
    }

    fn run(&mut self, task: &str) -> Option<Ended> {
        writeln!(self.child.stdin.as_mut()?, "{task}").ok()?;
        let mut line = String::new();
        self.output.read_line(&mut line).ok()?;
        serde_json::from_str(&line).ok()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting closes its input, at which it ends.
        let _ = self.child.wait();
    }
}

/// Runs every task, at most `jobs` at once, and tells `ended` of each.
///
/// `worker` makes a command that calls [`serve`]. With one job or one task, or where no process can be
/// started, tasks run in this process, and `progress` follows their sampling.
pub fn run_all(
    tasks: &[Task],
    jobs: usize,
    worker: &(dyn Fn() -> Option<Command> + Sync),
    progress: Progress,
    ended: &(dyn Fn(&Task, Ended) + Sync),
) {
    let (next, jobs) = (AtomicUsize::new(0), jobs.min(tasks.len()));
    let work = || {
        let mut process: Option<Worker> = None;
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            process = process.or_else(|| (jobs > 1).then(worker).flatten().and_then(Worker::start));
            let outcome = match process.as_mut().zip(serde_json::to_string(task).ok()) {
                Some((running, line)) => running.run(&line),
                None => Some(task.run(progress).into()),
            };
            let outcome = outcome.unwrap_or_else(|| {
                process = None;
                Diagnostics::from(Diagnostic::error("the process that was writing this report stopped"))
                    .into()
            });
            ended(task, outcome);
        }
    };
    std::thread::scope(|scope| {
        (1..jobs).for_each(|_| drop(scope.spawn(work)));
        work();
    });
}
