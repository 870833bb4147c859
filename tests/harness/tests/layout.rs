//! The workspace keeps the shape that docs/architecture.md gives it.

#![cfg(test)]

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use qra_harness::repository;

/// Who points at whom.
type Graph = BTreeMap<String, BTreeSet<String>>;

fn crates() -> Vec<PathBuf> {
    repository().join("crates").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// The text of each module of a crate, by its path from `crate`.
fn modules(folder: &Path) -> BTreeMap<String, String> {
    let files = walkdir::WalkDir::new(folder.join("src")).into_iter().map(|entry| entry.unwrap().into_path());
    let module = |file: PathBuf| {
        let inner = file.strip_prefix(folder.join("src")).unwrap().with_extension("");
        let parts =
            inner.iter().map(|part| part.to_str().unwrap()).filter(|part| !matches!(*part, "lib" | "mod"));
        (["crate"].into_iter().chain(parts).collect::<Vec<_>>().join("::"), read(&file))
    };
    files.filter(|file| file.extension().is_some_and(|it| it == "rs")).map(module).collect()
}

/// Each path in some code, with any `{a, b}` written out.
fn paths(code: &str) -> Vec<String> {
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | ':'));
        words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
    };
    let mut all: Vec<String> =
        words(code).into_iter().filter(|word| word.contains("::") && !word.ends_with("::")).collect();
    for (at, _) in code.match_indices("::{") {
        let prefix = words(code[..at].rsplit(char::is_whitespace).next().unwrap()).pop().unwrap();
        let group = code[at + 3..].split('}').next().unwrap();
        all.extend(words(group).iter().map(|name| format!("{prefix}::{name}")));
    }
    all
}

/// The module that defines what `path` names in `from`, through any re-export; none if it is of another
/// crate.
fn resolve(modules: &BTreeMap<String, String>, from: &str, path: &str) -> Option<String> {
    let (first, rest) = path.split_once("::")?;
    let mut module = match first {
        "crate" => "crate".to_owned(),
        "super" => from.rsplit_once("::")?.0.to_owned(),
        child => Some(format!("{from}::{child}")).filter(|child| modules.contains_key(child))?,
    };
    for name in rest.split("::") {
        if !modules.contains_key(&format!("{module}::{name}")) {
            let exported = paths(&re_exports(&modules[&module], true))
                .into_iter()
                .find(|it| it.ends_with(&format!("::{name}")));
            return exported.map_or(Some(module.clone()), |path| resolve(modules, &module, &path));
        }
        module = format!("{module}::{name}");
    }
    Some(module)
}

/// A module's `pub use` statements, or else the rest of it. Comments and tests are left out.
fn re_exports(text: &str, wanted: bool) -> String {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<&str> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let is_export =
        |statement: &str| ["pub use ", "pub(crate) use "].iter().any(|it| statement.trim().starts_with(it));
    code.join("\n").split_inclusive(';').filter(|statement| is_export(statement) == wanted).collect()
}

fn reached(graph: &Graph, from: &str) -> BTreeSet<String> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(next) = pending.pop() {
        pending.extend(
            graph
                .get(next)
                .into_iter()
                .flatten()
                .filter(|it| found.insert((*it).clone()))
                .map(String::as_str),
        );
    }
    found
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut circles = Vec::new();
    for folder in crates() {
        let modules = modules(&folder);
        let imports = |(name, text): (&String, &String)| {
            let all =
                paths(&re_exports(text, false)).into_iter().filter_map(|path| resolve(&modules, name, &path));
            (name.clone(), all.filter(|other| other != name).collect())
        };
        let graph: Graph = modules.iter().map(imports).collect();
        assert!(
            modules.len() < 8 || graph.values().any(|it| !it.is_empty()),
            "{folder:?} was not understood"
        );
        for (name, imported) in &graph {
            let back = imported.iter().filter(|other| reached(&graph, other).contains(name));
            circles.extend(
                back.map(|other| format!("{}: {name} -> {other}", folder.file_name().unwrap().display())),
            );
        }
    }
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

#[test]
fn no_crate_is_large() {
    for folder in crates() {
        let lines: usize = modules(&folder).values().map(|text| text.lines().count()).sum();
        assert!(lines <= 3600, "{folder:?} has {lines} lines");
    }
}

fn dependencies(tables: &[&str]) -> Graph {
    let of = |folder: PathBuf| {
        let manifest: toml::Table = read(&folder.join("Cargo.toml")).parse().unwrap();
        let names = tables
            .iter()
            .filter_map(|&table| manifest.get(table)?.as_table())
            .flat_map(|it| it.keys().cloned());
        (manifest["package"]["name"].as_str().unwrap().to_owned(), names.collect())
    };
    crates().into_iter().chain([repository().join("tests/harness")]).map(of).collect()
}

#[test]
fn only_the_crates_that_set_a_pdf_need_typst_even_for_their_tests() {
    let graph = dependencies(&["dependencies", "dev-dependencies"]);
    let with_typst: Vec<&String> =
        graph.keys().filter(|name| reached(&graph, name).contains("typst")).collect();
    assert_eq!(with_typst, ["qra-batch", "qra-cli", "qra-document", "qra-docx", "qra-report"]);
}

#[test]
fn each_stage_is_ignorant_of_what_it_must_not_know() {
    let graph = dependencies(&["dependencies"]);
    for (names, unknown) in [
        (&["qra-chart", "qra-prose", "qra-report", "qra-workbook", "qra-portfolio"][..], "qra-graph"),
        (&["qra-results", "qra-chart", "qra-report", "qra-workbook"], "qra-functions"),
        (&["qra-results", "qra-chart", "qra-prose", "qra-report", "qra-workbook"], "qra-model"),
        (&["qra-model", "qra-graph", "qra-compile", "qra-document"], "qra-results"),
        (
            &["qra-functions", "qra-hazard", "qra-event-tree", "qra-fault-tree", "qra-lethality", "qra-risk"],
            "qra-source",
        ),
    ] {
        names
            .iter()
            .for_each(|name| assert!(!reached(&graph, name).contains(unknown), "{name} knows {unknown}"));
    }
}

#[test]
fn templates_hold_words() {
    for entry in repository().join("templates/report").read_dir().unwrap() {
        let path = entry.unwrap().path();
        for line in read(&path).lines().filter(|_| path.extension().unwrap() == "md") {
            let logic =
                ["| sort", "| select", "| reject", "| max", "| min", "| sum", "| unique", "[0]", "[1]"];
            assert!(!logic.iter().any(|filter| line.contains(filter)), "{path:?}: {line}");
            // A table's headings cannot be wrapped.
            assert!(
                line.chars().count() <= if line.starts_with('|') { 160 } else { 122 },
                "{path:?}: {line}"
            );
        }
    }
}
