//! `qra report --watch`

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{EventKind, RecursiveMode, Watcher};
use qra_model::Diagnostic;

use crate::console::{Console, Outcome};

/// An editor saves in several steps, so a change is acted on once this much time has passed without another.
const QUIET: Duration = Duration::from_millis(200);

/// Runs `report` now and after every change to the inputs, until the program is stopped.
pub(crate) fn watch<'a>(
    inputs: impl Iterator<Item = &'a PathBuf>,
    out: &Path,
    console: &Console,
    report: impl Fn() -> Outcome,
) -> Outcome {
    let (sender, events) = mpsc::channel();
    let refuse = |why: String| Diagnostic::error(format!("cannot watch for changes: {why}"));
    let mut watcher = notify::recommended_watcher(sender).map_err(|why| refuse(why.to_string()))?;
    let mut folders: Vec<PathBuf> = Vec::new();
    for path in inputs {
        let mut folder = path.canonicalize().map_err(|why| refuse(format!("{}: {why}", path.display())))?;
        folder.is_file().then(|| folder.pop());
        watcher.watch(&folder, RecursiveMode::Recursive).map_err(|why| refuse(why.to_string()))?;
        folders.push(folder);
    }
    loop {
        console.settle(report());
        console.say("Watching for changes. Press Ctrl+C to stop.");
        let out = out.canonicalize().ok();
        let is_input = |path: &Path| {
            let inside = folders.iter().find_map(|folder| path.strip_prefix(folder).ok()).unwrap_or(path);
            // Where the outputs go among the inputs, they are told apart by what they are.
            let is_output = out.as_ref().is_some_and(|out| {
                path.starts_with(out)
                    && (folders.iter().all(|folder| !folder.starts_with(out))
                        || path.extension().is_none_or(|it| it != "toml" && it != "md"))
            });
            !is_output && inside.iter().all(|part| !part.as_encoded_bytes().starts_with(b"."))
        };
        let matters = |event: &notify::Event| {
            !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(|path| is_input(path))
        };
        events
            .iter()
            .flatten()
            .find(matters)
            .ok_or_else(|| refuse("the system stopped telling of them".into()))?;
        while events.recv_timeout(QUIET).is_ok() {}
    }
}
