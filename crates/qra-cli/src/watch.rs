//! `qra report --watch`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use qra_batch::{Presentation, Snapshot};
use qra_model::Diagnostic;

use crate::console::{Console, Outcome};

/// Between two looks at the inputs. A change also waits this long, since an editor saves in several steps.
const PAUSE: Duration = Duration::from_millis(150);

/// Runs `report` now and after every change to the inputs, until the program is stopped.
pub(crate) fn watch(
    paths: &[PathBuf],
    out: &Path,
    presentation: &Presentation,
    console: &Console,
    report: impl Fn() -> Outcome,
) -> Outcome {
    for path in paths.iter().chain(&presentation.templates) {
        path.metadata().map_err(|why| {
            Diagnostic::error(format!("cannot watch for changes: {}: {why}", path.display()))
        })?;
    }
    loop {
        let snapshot = Snapshot::take(paths, out, presentation);
        console.settle(report());
        console.say("Watching for changes. Press Ctrl+C to stop.");
        let mut started = Instant::now();
        while !snapshot.is_outdated() {
            // A large tree is looked at less often, so that watching takes a tenth of a core at most.
            std::thread::sleep(PAUSE.max(10 * started.elapsed()));
            started = Instant::now();
        }
        std::thread::sleep(PAUSE);
    }
}
