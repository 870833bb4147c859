//! Replaces the files of a folder all together, or not at all.
//!
//! The new files are written in a hidden folder, and then a journal that names them. Every old file is moved
//! aside before any new one is moved in, so the two are never seen together. While the journal is there, all of
//! it can be undone: at once if a file is in use, or by the next run if this one is killed.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use qra_model::Diagnostic;
use serde::{Deserialize, Serialize};

pub(crate) const UNFINISHED: &str = ".qra-unfinished";
const JOURNAL: &str = "journal";

/// A file to be written, or to be removed if it has no contents.
pub(crate) struct Change<'a> {
    pub name: &'a Path,
    pub contents: Option<&'a [u8]>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    name: PathBuf,
    is_written: bool,
}

/// Where one file is at each stage.
struct Move {
    place: PathBuf,
    old: PathBuf,
    new: Option<PathBuf>,
}

fn moves(folder: &Path, entries: &[Entry]) -> Vec<Move> {
    let hidden = |number: usize, age: &str| folder.join(UNFINISHED).join(format!("{number}.{age}"));
    let planned = |(number, entry): (usize, &Entry)| Move {
        place: folder.join(&entry.name),
        old: hidden(number, "old"),
        new: entry.is_written.then(|| hidden(number, "new")),
    };
    entries.iter().enumerate().map(planned).collect()
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

type Rename<'a> = &'a dyn Fn(&Path, &Path) -> io::Result<()>;

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    std::fs::rename(from, to)
}

/// The folder must be locked.
pub(crate) fn replace(folder: &Path, changes: &[Change]) -> Result<(), Diagnostic> {
    let entry =
        |change: &Change| Entry { name: change.name.to_owned(), is_written: change.contents.is_some() };
    let entries: Vec<Entry> = changes.iter().map(entry).collect();
    let (moves, hidden) = (moves(folder, &entries), folder.join(UNFINISHED));
    let done = prepare(folder, changes, &entries)
        .and_then(|()| swap(&moves, &rename))
        .and_then(|()| std::fs::remove_file(hidden.join(JOURNAL)).map_err(|error| describe(folder, &error)));
    if done.is_err() && exists(&hidden.join(JOURNAL)) {
        undo(folder, &moves)?;
    }
    let _ = std::fs::remove_dir_all(hidden);
    done
}

fn prepare(folder: &Path, changes: &[Change], entries: &[Entry]) -> Result<(), Diagnostic> {
    let hidden = folder.join(UNFINISHED);
    std::fs::create_dir(&hidden).map_err(|error| describe(folder, &error))?;
    for (change, Move { place, new, .. }) in changes.iter().zip(moves(folder, entries)) {
        let Some((new, contents)) = new.zip(change.contents) else { continue };
        let file = std::fs::File::create_new(new);
        file.and_then(|file| fill(&file, &place, contents)).map_err(|error| describe(&place, &error))?;
    }
    let journal = serde_json::to_vec(entries).unwrap_or_default();
    std::fs::write(hidden.join(JOURNAL), journal).map_err(|error| describe(folder, &error))
}

/// Writes the file that will be moved to `place`.
pub(crate) fn fill(mut file: &std::fs::File, place: &Path, contents: &[u8]) -> io::Result<()> {
    if place.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    file.write_all(contents)?;
    // Waiting for the disk is slow, and only the report is worth it.
    if place.extension().is_some_and(|extension| extension == "pdf") {
        file.sync_data()?;
    }
    Ok(())
}

/// The last file, which is the stamp if there is one, is moved out first and in last. So a folder that has it is whole.
fn swap(moves: &[Move], rename: Rename) -> Result<(), Diagnostic> {
    for Move { place, old, .. } in moves.iter().rev().filter(|it| exists(&it.place)) {
        rename(place, old).map_err(|error| describe(place, &error))?;
    }
    for Move { place, new, .. } in moves {
        let Some(new) = new else { continue };
        let parent = place.parent().map_or(Ok(()), std::fs::create_dir_all);
        parent.and_then(|()| rename(new, place)).map_err(|error| describe(place, &error))?;
    }
    Ok(())
}

/// Takes back whichever moves were made. It can be stopped and begun again.
fn undo(folder: &Path, moves: &[Move]) -> Result<(), Diagnostic> {
    let take_back = || -> io::Result<()> {
        for Move { place, new, .. } in moves.iter().rev() {
            new.iter().filter(|new| !exists(new) && exists(place)).try_for_each(|new| rename(place, new))?;
        }
        moves.iter().filter(|it| exists(&it.old)).try_for_each(|it| rename(&it.old, &it.place))?;
        std::fs::remove_file(folder.join(UNFINISHED).join(JOURNAL))
    };
    take_back().map_err(|error| {
        Diagnostic::error(format!("cannot put back the earlier outputs in {}: {error}", folder.display()))
            .hint("they are kept; close any program that has a file there open, and run again")
    })
}

/// Puts a locked folder back as it was before a run that was killed.
pub(crate) fn undo_unfinished(folder: &Path) -> Result<(), Diagnostic> {
    let hidden = folder.join(UNFINISHED);
    if !hidden.symlink_metadata().is_ok_and(|it| it.is_dir()) {
        return Ok(());
    }
    // A journal that is cut short was never acted on. One that leads out of the folder is not ours.
    let journal = crate::disk::read_file(&hidden.join(JOURNAL)).unwrap_or_default();
    let is_inside = |entry: &Entry| qra_model::confine(&entry.name.to_string_lossy()).is_some();
    let entries = serde_json::from_slice::<Vec<Entry>>(&journal).ok().filter(|it| it.iter().all(is_inside));
    entries.map_or(Ok(()), |entries| undo(folder, &moves(folder, &entries)))?;
    std::fs::remove_dir_all(hidden).map_err(|error| describe(folder, &error))
}

pub(crate) fn describe(path: &Path, error: &io::Error) -> Diagnostic {
    // Windows has no kind of error for a file that is in use.
    let is_in_use = cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33));
    let kind = if is_in_use { ErrorKind::PermissionDenied } else { error.kind() };
    Diagnostic::error(format!("cannot write {}: {error}", path.display())).hint(match kind {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "the disk is full; earlier outputs are unharmed"
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy => {
            "the folder is read-only, or another program has the file open; close it, or choose another \
             folder with --out"
        }
        _ => "choose another folder with --out",
    })
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    fn contents(folder: &Path) -> Vec<String> {
        let files = ["a", "charts/b", "gone", "added"].map(|name| std::fs::read_to_string(folder.join(name)));
        files.into_iter().flatten().collect()
    }

    #[test]
    fn a_run_that_is_killed_at_any_move_is_undone_and_never_mixes_its_files() {
        let change = |name, contents: Option<&'static str>| Change {
            name: Path::new(name),
            contents: contents.map(str::as_bytes),
        };
        let old = ["a", "charts/b", "gone"].map(|name| change(name, Some("old")));
        let new = [("gone", None), ("a", Some("new")), ("charts/b", Some("new")), ("added", Some("new"))];
        let entries = new.map(|(name, contents)| Entry { name: name.into(), is_written: contents.is_some() });
        let new = new.map(|(name, contents)| change(name, contents));
        for allowed in 0..=6 {
            let temporary = tempfile::tempdir().unwrap();
            let (folder, left) = (temporary.path(), Cell::new(allowed));
            replace(folder, &old).unwrap();
            prepare(folder, &new, &entries).unwrap();
            let until_killed = |from: &Path, to: &Path| match left.replace(left.get() - 1) {
                0 => Err(ErrorKind::Interrupted.into()),
                _ => rename(from, to),
            };
            assert_eq!(swap(&moves(folder, &entries), &until_killed).is_ok(), allowed == 6);
            assert!(contents(folder).windows(2).all(|pair| pair[0] == pair[1]));

            undo_unfinished(folder).unwrap();
            assert_eq!(contents(folder), ["old"; 3]);
            assert!(!folder.join("added").exists() && !folder.join(UNFINISHED).exists());
            replace(folder, &new).unwrap();
            assert_eq!(contents(folder), ["new"; 3]);
        }
    }
}
