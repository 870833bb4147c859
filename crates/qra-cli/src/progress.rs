//! Progress on standard error. A short run shows none.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(500);
/// Where there is no terminal to redraw, such as in a log, a line is written this often.
const SECONDS_BETWEEN_LINES: u64 = 2;

/// A bar with the time remaining. It clears itself when it is dropped.
pub(crate) struct Bar {
    bar: ProgressBar,
    what: &'static str,
    start: Instant,
    lines: AtomicU64,
}

impl Bar {
    pub(crate) fn new(what: &'static str) -> Self {
        let bar = ProgressBar::hidden().with_message(what);
        bar.set_style(
            ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} {msg}, {eta} left")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        Self { bar, what, start: Instant::now(), lines: AtomicU64::new(0) }
    }

    pub(crate) fn clear(&self) {
        self.bar.finish_and_clear();
    }

    /// Takes the bar away while `write` writes.
    pub(crate) fn suspend(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }

    pub(crate) fn set(&self, done: usize, total: usize) {
        let elapsed = self.start.elapsed();
        if elapsed < PATIENCE {
            return;
        }
        if std::io::stderr().is_terminal() {
            if self.lines.swap(1, Ordering::Relaxed) == 0 {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            self.bar.update(|state| {
                state.set_len(total as u64);
                state.set_pos(state.pos().max(done as u64));
            });
        } else if let due @ 1.. = elapsed.as_secs() / SECONDS_BETWEEN_LINES
            && self.lines.fetch_max(due, Ordering::Relaxed) < due
        {
            let left = elapsed.mul_f64(total.saturating_sub(done) as f64 / done.max(1) as f64);
            let rest =
                if done < total { format!("{} left", HumanDuration(left)) } else { "finishing".into() };
            let _ = writeln!(std::io::stderr(), "{done} of {total} {}, {rest}", self.what);
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}
