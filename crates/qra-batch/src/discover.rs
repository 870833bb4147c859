//! Finds projects under some paths.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use qra_model::{Diagnostic, Diagnostics, Source};
use qra_record::Kind;
use walkdir::WalkDir;

use crate::disk::folder_of;
use crate::real_path::RealPath;

fn kind_of(file: &Path) -> Option<Kind> {
    let name = file.file_name()?.to_str()?;
    [("project.toml", Kind::Project), ("portfolio.toml", Kind::Portfolio)]
        .into_iter()
        .find(|(known, _)| name.eq_ignore_ascii_case(known))
        .map(|(_, kind)| kind)
}

/// That of a file with a name of its own, such as last year's portfolio. Any fault is found when it is read.
fn kind_within(file: &Path) -> Kind {
    let bytes = crate::disk::read_file(file).unwrap_or_default();
    let source = Source::decode(String::new(), &bytes, &mut Diagnostics::default());
    let is_portfolio =
        source.is_ok_and(|it| it.text().lines().any(|line| line.trim_start().starts_with("[portfolio]")));
    if is_portfolio { Kind::Portfolio } else { Kind::Project }
}

/// One file to assess.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Job {
    /// What it describes.
    pub kind: Kind,
    /// The file.
    pub file: PathBuf,
    /// Where its outputs go, within the output folder. No two jobs share one.
    pub name: PathBuf,
}

/// Every project under the paths, in order, and the paths that could not be searched.
/// A path may also be a file itself, under any name. Hidden folders and `skip` are passed over.
pub fn discover(paths: &[PathBuf], skip: Option<&Path>) -> (Vec<Job>, Diagnostics) {
    let skip = skip.and_then(|skip| skip.real_path().ok());
    let (mut found, mut seen, mut errors) = (Vec::new(), BTreeSet::new(), Diagnostics::default());
    for path in paths {
        let wanted = |entry: &walkdir::DirEntry| {
            let passed_over = || {
                entry.file_name().as_encoded_bytes().starts_with(b".")
                    || entry.path().join("CACHEDIR.TAG").exists()
                    || skip.is_some() && entry.path().real_path().ok() == skip
            };
            entry.depth() == 0 || !entry.file_type().is_dir() || !passed_over()
        };
        let mut any = false;
        for entry in
            WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(wanted)
        {
            match entry {
                Ok(entry) if !entry.file_type().is_dir() => {
                    let Some(kind) = kind_of(entry.path())
                        .or_else(|| (entry.depth() == 0).then(|| kind_within(entry.path())))
                    else {
                        continue;
                    };
                    any = true;
                    let folder = folder_of(entry.path()).real_path().unwrap_or_default();
                    if seen.insert(folder.join(entry.file_name())) {
                        found.push((kind, entry.into_path(), folder));
                    }
                }
                Ok(_) => {}
                Err(error) => {
                    let error = describe(&error);
                    any |= error.severity == qra_model::Severity::Error;
                    errors.push(error);
                }
            }
        }
        if !any {
            let error = Diagnostic::error(format!(
                "there is no project.toml or portfolio.toml in or under {}",
                path.display()
            ));
            errors.push(error.hint("`qra new FOLDER` makes one"));
        }
    }
    // A portfolio's members and models are reported with it.
    let portfolios = found.iter().filter(|(kind, ..)| *kind == Kind::Portfolio);
    let members: BTreeSet<PathBuf> = portfolios
        .flat_map(|(_, file, folder)| {
            let (around, name) = crate::DiskFolder::around(file);
            qra_model::Portfolio::projects(&around, &name).into_iter().map(|path| folder.join(path))
        })
        .collect();
    found.retain(|(_, file, folder)| {
        paths.iter().any(|path| path == file)
            || !members.contains(&folder.join(file.file_name().unwrap_or_default()))
    });
    let names = distinct_names(found.iter().map(|(_, file, folder)| match kind_of(file) {
        Some(_) => folder.clone(),
        None => folder.join(file.file_stem().unwrap_or_default()),
    }));
    (found.into_iter().zip(names).map(|((kind, file, _), name)| Job { kind, file, name }).collect(), errors)
}

/// The portfolio or project in a folder, or else the only one under it.
pub fn one_job(path: &Path) -> Result<Job, Diagnostics> {
    let (mut jobs, errors) = discover(&[path.to_owned()], None);
    if let Some(own) = jobs.iter().position(|job| job.file.parent() == Some(path)) {
        return Ok(jobs.swap_remove(own));
    }
    match jobs.pop() {
        Some(job) if jobs.is_empty() => Ok(job),
        Some(job) => {
            let error =
                Diagnostic::error(format!("there are {} projects under {}", jobs.len() + 1, path.display()));
            Err(error.hint(format!("name one, such as {}", job.file.display())).into())
        }
        None => Err(errors),
    }
}

fn describe(error: &walkdir::Error) -> Diagnostic {
    let path = error.path().unwrap_or(Path::new("a folder"));
    match (error.loop_ancestor(), error.io_error()) {
        // All that the link leads to has been searched already, so nothing is missed.
        (Some(ancestor), _) => Diagnostic::warning(format!(
            "{} is a symbolic link that loops back to {}, and was not followed",
            path.display(),
            ancestor.display()
        )),
        (None, Some(why)) if error.depth() > 0 && path.is_symlink() && kind_of(path).is_none() => {
            Diagnostic::warning(format!("the symbolic link {} cannot be followed: {why}", path.display()))
        }
        // Windows takes a backslash before the closing quote for a quote in the name.
        (None, _) if path.as_os_str().as_encoded_bytes().ends_with(b"\"") => {
            Diagnostic::error(format!("cannot read {}", path.display()))
                .hint("leave out the `\\` before the closing quote")
        }
        (None, why) => Diagnostic::error(format!(
            "cannot read {}: {}",
            path.display(),
            why.map_or_else(String::new, ToString::to_string)
        )),
    }
}

/// The last part of each path, with as many parts before it as tell it from the others, whatever their case.
fn distinct_names(paths: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let parts = |path: PathBuf| {
        path.components()
            .filter_map(|part| if let Component::Normal(name) = part { Some(name.to_owned()) } else { None })
            .collect()
    };
    let paths: Vec<Vec<std::ffi::OsString>> = paths.map(parts).collect();
    let mut lengths = vec![1; paths.len()];
    loop {
        let mut names: Vec<PathBuf> = paths
            .iter()
            .zip(&lengths)
            .map(|(path, &n)| path[path.len().saturating_sub(n)..].iter().collect())
            .collect();
        let mut sharing: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (index, name) in names.iter().enumerate() {
            sharing.entry(name.to_string_lossy().to_lowercase()).or_default().push(index);
        }
        let mut lengthened = false;
        for clash in sharing.values().filter(|indices| indices.len() > 1) {
            let alike = |&index: &usize| {
                paths[index].iter().map(|part| part.to_string_lossy().to_lowercase()).collect::<Vec<_>>()
            };
            if clash.iter().all(|index| alike(index) == alike(&clash[0])) {
                clash
                    .iter()
                    .zip(1..)
                    .skip(1)
                    .for_each(|(&index, n)| names[index].as_mut_os_string().push(format!("~{n}")));
            } else {
                clash.iter().for_each(|&index| lengths[index] += 1);
                lengthened = true;
            }
        }
        if !lengthened {
            return names;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_of_one_name_get_outputs_of_their_own() {
        let names = distinct_names(
            ["/w/north/a", "/w/south/A", "/w/b", "/w/c", "/w/C"].into_iter().map(PathBuf::from),
        );
        assert_eq!(names, ["north/a", "south/A", "b", "c", "C~2"].map(PathBuf::from));
    }
}
