//! Stamps say what a folder's outputs are, and what they were made from.
//!
//! The first line is a digest of the inputs, so that a second run renders only what has changed. `from PATH`
//! leads from the folder to the project's file. Every other line is the size and the name of an output.

use std::path::{Component, Path, PathBuf};

use qra_model::{Diagnostic, Diagnostics};

use crate::lock::LockedFolder;
use crate::output::Outputs;
use crate::real_path::RealPath;
use crate::replace::describe;

const STAMP: &str = ".qra-stamp";
const FROM: &str = "from ";

/// What a folder's outputs are made from.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    /// None where the outputs are written on every run.
    pub digest: Option<&'a str>,
    /// None for a slope, whose portfolio's folder has it.
    pub source: Option<&'a Path>,
}

/// The stamp that a folder has.
pub(crate) struct Stamp<'a> {
    folder: &'a Path,
    text: String,
}

impl<'a> Stamp<'a> {
    pub(crate) fn of(folder: &'a Path) -> Option<Self> {
        let text = String::from_utf8(crate::disk::read_file(&folder.join(STAMP)).ok()?).ok()?;
        Some(Self { folder, text })
    }

    /// The real path of the project's file, or where it was.
    pub(crate) fn source(&self) -> Option<PathBuf> {
        let from = Path::new(self.text.lines().find_map(|line| line.strip_prefix(FROM))?);
        let mut path = self.folder.real_path().ok()?;
        for part in from.components() {
            match part {
                Component::ParentDir => drop(path.pop()),
                part => path.push(part),
            }
        }
        Some(path.real_path().unwrap_or(path))
    }

    /// Each output's name, and whether it still has its size.
    fn outputs(&self) -> impl Iterator<Item = (String, bool)> {
        self.text.lines().skip(1).filter_map(|line| {
            let (size, name) = line.split_once(' ')?;
            let (size, name): (u64, _) = (size.parse().ok()?, qra_model::confine(name)?);
            let file = self.folder.join(&name).metadata();
            Some((name, file.is_ok_and(|file| file.is_file() && file.len() == size)))
        })
    }
}

/// Whether the folder was made from this, and still has every file at its size.
pub(crate) fn is_current(folder: &Path, origin: Origin) -> bool {
    Stamp::of(folder).is_some_and(|stamp| {
        stamp.text.lines().next() == origin.digest
            && stamp.source() == origin.source.and_then(|source| source.real_path().ok())
            && stamp.outputs().all(|(_, is_intact)| is_intact)
    })
}

/// Writes the outputs with their stamp, and warns of any file of someone else's that had one of their names.
pub(crate) fn write_with(
    mut outputs: Outputs,
    folder: &LockedFolder,
    origin: Origin,
) -> Result<Diagnostics, Diagnostic> {
    let (mut earlier, mut left) = (Vec::new(), Vec::new());
    // Only what an earlier run wrote is removed, such as the chart of a hazard that has gone, and not if someone
    // has changed it since.
    for (name, is_intact) in Stamp::of(folder.path()).iter().flat_map(Stamp::outputs) {
        let is_made = outputs.files().any(|(written, _)| written == Path::new(&name));
        // The Word file and the workbook are there to be worked in, so one that has been saved since is its user's.
        let is_worked_in = !is_intact && (name.ends_with(".docx") || name.ends_with(".xlsx"));
        if is_intact && !is_made {
            outputs.retire(&name);
        }
        let path = folder.path().join(&name);
        left.extend((is_worked_in && !is_made && path.exists()).then_some(path));
        earlier.extend((!is_worked_in).then(|| PathBuf::from(name)));
    }
    let from = origin.source.and_then(|source| way(folder.path(), source)).map(|way| format!("{FROM}{way}"));
    let sizes = outputs.files().map(|(name, contents)| format!("{} {}", contents.len(), name.display()));
    let lines = [origin.digest.unwrap_or_default().to_owned()].into_iter().chain(from).chain(sizes);
    let text: String = lines.map(|line| line + "\n").collect();
    let mut warnings = keep_strangers(&mut outputs, folder.path(), &earlier)?;
    for path in left {
        warnings.push(Diagnostic::warning(format!(
            "{} has been edited, and is left beside a newer report",
            path.display()
        )));
    }
    outputs.add(STAMP, text);
    outputs.write_in(folder).map(|()| warnings)
}

/// A file that no stamp lists may be someone's own, so it is copied before it is replaced.
fn keep_strangers(
    outputs: &mut Outputs,
    folder: &Path,
    earlier: &[PathBuf],
) -> Result<Diagnostics, Diagnostic> {
    let (mut warnings, mut copies) = (Diagnostics::default(), Vec::new());
    for (name, contents) in
        outputs.files().filter(|(name, _)| folder.join(name).is_file() && !earlier.contains(name))
    {
        let path = folder.join(name);
        let bytes = std::fs::read(&path).map_err(|error| describe(&path, &error))?;
        let extension = name.extension().unwrap_or_default().display();
        let mut names = (1..).map(|number| name.with_extension(format!("kept-{number}.{extension}")));
        let Some(copy) =
            names.find(|it| folder.join(it).symlink_metadata().is_err()).filter(|_| bytes != contents)
        else {
            continue;
        };
        let message =
            format!("{} is not as a run wrote it, and is kept as {}", path.display(), copy.display());
        warnings.push(Diagnostic::warning(message));
        copies.push((copy, bytes));
    }
    copies.into_iter().for_each(|(name, bytes)| outputs.add(name, bytes));
    Ok(warnings)
}

/// The path from a folder to a file. It is relative, so that it holds when both are moved or copied together.
fn way(folder: &Path, file: &Path) -> Option<String> {
    let (folder, file) = (folder.real_path().ok()?, file.real_path().ok()?);
    let way =
        match folder.ancestors().enumerate().find_map(|(up, it)| Some((up, file.strip_prefix(it).ok()?))) {
            Some((up, rest)) => {
                let down: Option<Vec<&str>> = rest.iter().map(|part| part.to_str()).collect();
                "../".repeat(up) + &down?.join("/")
            }
            // They are on different drives.
            None => file.to_str()?.to_owned(),
        };
    (!way.contains(['\n', '\r'])).then_some(way)
}
