//! The time and memory of a whole process.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::workspace::Result;

pub(super) struct Run {
    pub seconds: f64,
    /// The peak of the process and its children together; NaN where the system does not tell.
    pub megabytes: f64,
    pub output: String,
}

pub(super) fn run(command: &mut Command) -> Result<Run> {
    watched(command, true)
}

/// Without its memory, since polling that would slow a short run.
pub(super) fn time(command: &mut Command) -> Result<Run> {
    watched(command, false)
}

fn watched(command: &mut Command, has_memory: bool) -> Result<Run> {
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let start = Instant::now();
    let mut child =
        command.spawn().map_err(|error| format!("cannot start {:?}: {error}", command.get_program()))?;
    let (id, ended) = (child.id(), AtomicBool::new(false));
    let (status, seconds, megabytes) = std::thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let mut peak = f64::NAN;
            while has_memory && !ended.load(Ordering::Relaxed) {
                peak = peak.max(peak_megabytes(id).unwrap_or(f64::NAN));
                std::thread::sleep(
                    (start.elapsed() / 50).clamp(Duration::from_millis(2), Duration::from_millis(100)),
                );
            }
            peak
        });
        let (status, seconds) = (child.wait(), start.elapsed().as_secs_f64());
        ended.store(true, Ordering::Relaxed);
        (status, seconds, watcher.join().unwrap_or(f64::NAN))
    });
    let read = |file: &mut std::fs::File| {
        let mut text = String::new();
        file.rewind().and_then(|()| file.read_to_string(&mut text)).map(|_| text)
    };
    if !status?.success() {
        return Err(format!("{command:?} failed:\n{}", read(&mut errors)?).into());
    }
    Ok(Run { seconds, megabytes, output: read(&mut output)? })
}

/// From Linux's `/proc`.
fn peak_megabytes(id: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let own: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    let threads = std::fs::read_dir(format!("/proc/{id}/task")).ok()?.flatten();
    let children: String =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok()).collect();
    Some(
        own / 1024.0
            + children
                .split_whitespace()
                .filter_map(|child| peak_megabytes(child.parse().ok()?))
                .sum::<f64>(),
    )
}

/// The median seconds and megabytes of three runs.
pub(super) fn median_of_three(command: &mut Command) -> Result<[f64; 2]> {
    let runs: Vec<Run> = (0..3).map(|_| run(command)).collect::<Result<_>>()?;
    Ok([|it: &Run| it.seconds, |it: &Run| it.megabytes].map(|of| median(runs.iter().map(of).collect())))
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
