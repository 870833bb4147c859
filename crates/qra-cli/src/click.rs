//! A start by a double click, or by dropping a project on the program.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use crate::arguments::Arguments;
use crate::console::Console;

const GREETING: &str = "\
slope-qra: quantitative risk assessment for slopes, dams and buildings

To write a report, drag a project's folder onto qra.exe. Try one from the
folder `projects` beside it. The report goes to a folder `reports`, beside the
folder that you dragged.

To start a project of your own, open this program's folder in Explorer, type
cmd in the address bar, press Enter, and type:

    qra new my-lot --kind house-lot
    qra report my-lot --open

README.md and the folder `docs` are the manual. `qra --help` lists the commands.";

pub(crate) fn greet() {
    Console::default().say(GREETING);
    wait();
}

/// Keeps the window open until it has been read.
pub(crate) fn wait() {
    Console::default().say("\nPress Enter to close this window.");
    let _ = std::io::stdin().read_line(&mut String::new());
}

/// The command that is meant by some paths alone; none if the words are anything else.
pub(crate) fn report_of_dropped(words: &[OsString], opens: bool) -> Option<Vec<OsString>> {
    let first = words.first()?;
    let is_command = first == "help" || Arguments::command().find_subcommand(first).is_some();
    let is_path = |word: &OsString| !word.as_encoded_bytes().starts_with(b"-") && is_project(Path::new(word));
    if is_command || !words.iter().all(is_path) {
        return None;
    }
    let out = ["report".into(), "--out".into(), reports_beside(Path::new(first))?.into()];
    Some(out.into_iter().chain(opens.then(|| "--open".into())).chain(words.iter().cloned()).collect())
}

/// For a first word that is no command.
pub(crate) fn why_not_dropped(path: &Path) -> String {
    let shown = path.display();
    if is_project(path) {
        format!("To report on it with options, or with other paths, write: qra report \"{shown}\"")
    } else if path.exists() {
        format!(
            "`{shown}` is not a project. Give its project's folder, or see how a table is read with `qra table`."
        )
    } else {
        format!("Nor is there a folder or a project file called `{shown}`.")
    }
}

fn is_project(path: &Path) -> bool {
    path.is_dir() || path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"))
}

/// The working folder of a program that something is dropped on may be any, so it is not used.
fn reports_beside(dropped: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(dropped).ok()?;
    let folder = if path.is_dir() { &path } else { path.parent()? };
    // The folder above one that ends in `..` is not that path's parent.
    let above = if folder.file_name().is_some() { folder.parent()?.to_owned() } else { folder.join("..") };
    Some(above.join("reports"))
}
