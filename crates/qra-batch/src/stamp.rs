//! Stamps say what a folder's outputs were made from, so that a second run renders only what has changed.

use std::path::Path;

use qra_model::Diagnostic;

use crate::Outputs;

const STAMP: &str = ".qra-stamp";

/// Whether the folder was made from this, and still has every file at its size.
pub(crate) fn is_current(folder: &Path, stamp: &str) -> bool {
    let intact = |line: &str| {
        line.split_once(' ').is_some_and(|(size, name)| {
            folder.join(name).metadata().is_ok_and(|file| size.parse() == Ok(file.len()))
        })
    };
    std::fs::read_to_string(folder.join(STAMP))
        .is_ok_and(|text| text.lines().next() == Some(stamp) && text.lines().skip(1).all(intact))
}

/// The old stamp goes before any file is replaced, and the new one comes after the last.
/// So a run that is stopped in between leaves no stamp, and the next does the folder again.
pub(crate) fn write_with(mut outputs: Outputs, folder: &Path, stamp: Option<&str>) -> Result<(), Diagnostic> {
    let listing: String =
        outputs.files().map(|(name, contents)| format!("{} {}\n", contents.len(), name.display())).collect();
    // Only what an earlier run wrote is removed, such as the chart of a hazard that has gone.
    let earlier = std::fs::read_to_string(folder.join(STAMP)).unwrap_or_default();
    let written: std::collections::HashSet<&str> =
        listing.lines().filter_map(|line| Some(line.split_once(' ')?.1)).collect();
    let gone = earlier
        .lines()
        .skip(1)
        .filter_map(|line| qra_model::confine(line.split_once(' ')?.1))
        .filter(|name| !written.contains(name.as_str()));
    [STAMP.to_owned()].into_iter().chain(gone).for_each(|name| outputs.retire(name));
    outputs.add(STAMP, format!("{}\n{listing}", stamp.unwrap_or_default()));
    outputs.write(folder)
}
