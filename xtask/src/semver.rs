//! The public interface of each released crate, against that of today.
//!
//! cargo-semver-checks does not follow a re-export into another crate, and would take every item that has
//! moved for one that is gone. So it is shown a copy of the crate that holds, as modules, the crates which it
//! re-exports from.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

use crate::process::{cargo, output};
use crate::workspace::{Result, root};

pub(crate) fn check(commit: &str) -> Result<()> {
    output(cargo().args(["semver-checks", "--version"]))
        .map_err(|_| "this needs `cargo install --locked cargo-semver-checks`")?;
    let work = root().join("target/semver");
    let (released, today) = (work.join("released"), work.join("today"));
    for folder in [&released, &today] {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
    }
    let archive = work.join("released.zip");
    output(Command::new("git").args(["archive", commit, "--output"]).arg(&archive))?;
    zip::ZipArchive::new(fs::File::open(archive)?)?.extract(&released)?;
    for part in ["Cargo.toml", "Cargo.lock", "crates", "templates", "tests", "xtask"] {
        copy(&root().join(part), &today.join(part), &|bytes| bytes)?;
    }

    let mut names = BTreeSet::from(["qra-templates".to_owned()]);
    for entry in released.join("crates").read_dir()? {
        names.insert(entry?.file_name().to_string_lossy().into_owned());
    }
    let mut broken = Vec::new();
    for name in &names {
        eprintln!("== {name}");
        let baseline = interface(&released, name, name, &work.join("released.json"))?;
        let current = interface(&today, &flatten(&today, name)?, name, &work.join("today.json"))?;
        let mut command = cargo();
        command.args(["semver-checks", "--release-type", "minor"]);
        command.arg("--baseline-rustdoc").arg(baseline).arg("--current-rustdoc").arg(current);
        if !command.status()?.success() {
            broken.push(name.as_str());
        }
    }
    if !broken.is_empty() {
        return Err(format!("programs written against {commit} would break on: {}", broken.join(", ")).into());
    }
    println!("All {} crates keep the interface of {commit}.", names.len());
    Ok(())
}

fn copy(from: &Path, to: &Path, change: &dyn Fn(Vec<u8>) -> Vec<u8>) -> Result<()> {
    for entry in WalkDir::new(from) {
        let entry = entry?;
        let path: PathBuf = to.join(entry.path().strip_prefix(from)?).components().collect();
        if entry.file_type().is_dir() {
            fs::create_dir_all(path)?;
        } else {
            fs::write(path, change(fs::read(entry.path())?))?;
        }
    }
    Ok(())
}

/// Writes a package's interface as rustdoc's JSON. `name` is that of its library.
fn interface(workspace: &Path, package: &str, name: &str, to: &Path) -> Result<PathBuf> {
    let target = root().join("target/semver/target");
    let flags = "-Z unstable-options --output-format json --document-private-items \
                 --document-hidden-items --cap-lints allow";
    let mut command = cargo();
    command.args(["doc", "--quiet", "--lib", "--no-deps", "--package", package]);
    command.arg("--manifest-path").arg(workspace.join("Cargo.toml")).arg("--target-dir").arg(&target);
    output(command.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", flags))?;
    fs::rename(target.join("doc").join(name.replace('-', "_")).with_extension("json"), to)?;
    Ok(to.to_owned())
}

fn dependencies(folder: &Path) -> Result<Vec<String>> {
    let manifest: toml::Table = fs::read_to_string(folder.join("Cargo.toml"))?.parse()?;
    let table = manifest.get("dependencies").and_then(toml::Value::as_table);
    Ok(table.into_iter().flat_map(|table| table.keys().cloned()).collect())
}

/// The package to document: the crate itself, or a copy of it that holds what it re-exports.
/// rustdoc reads no function's body, so it does not matter that the copy has some types twice.
fn flatten(workspace: &Path, name: &str) -> Result<String> {
    let (crates, flat) = (workspace.join("crates"), format!("flat-{name}"));
    let Ok(mut library) = fs::read_to_string(crates.join(name).join("src/lib.rs")) else {
        return Ok(name.to_owned());
    };
    let mut needed = dependencies(&crates.join(name))?;
    let is_exported = |other: &&String| library.contains(&format!("\npub use {}", other.replace('-', "_")));
    let exported: Vec<String> = needed.iter().filter(is_exported).cloned().collect();
    if exported.is_empty() {
        return Ok(name.to_owned());
    }
    let source = crates.join(&flat).join("src");
    copy(&crates.join(name).join("src"), &source, &|bytes| bytes)?;
    for other in &exported {
        let path = other.replace('-', "_");
        let module = format!("held_{path}");
        let within = |bytes: Vec<u8>| {
            String::from_utf8_lossy(&bytes).replace("crate::", &format!("crate::{module}::")).into_bytes()
        };
        copy(&crates.join(other).join("src"), &source.join(&module), &within)?;
        fs::rename(source.join(&module).join("lib.rs"), source.join(&module).join("mod.rs"))?;
        library = library.replace(&format!("\npub use {path}"), &format!("\npub use {module}"));
        library += &format!("pub mod {module};\n");
        needed.extend(dependencies(&crates.join(other))?);
    }
    fs::write(source.join("lib.rs"), library)?;
    let needed: BTreeSet<String> = needed.into_iter().map(|it| format!("{it}.workspace = true\n")).collect();
    let manifest = format!(
        "[package]\nname = '{flat}'\nversion.workspace = true\nedition.workspace = true\n\
         [lib]\nname = '{}'\n[dependencies]\n{}",
        name.replace('-', "_"),
        String::from_iter(needed),
    );
    fs::write(crates.join(&flat).join("Cargo.toml"), manifest)?;
    Ok(flat)
}
