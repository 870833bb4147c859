//! The manual's examples run, and its reference is that of the code.

use qra_harness::repository;

use crate::site::Site;

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join(name)).unwrap()
}

/// A block marked with a file's name is added to that file. In a `console` block, each `$ qra` line is run,
/// and must print the lines under it.
fn follow(name: &str) {
    let (site, text, mut commands) = (Site::new(), page(name), 0);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (info, body) in text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if let Some((_, file)) = info.split_once(' ') {
            site.write(file, std::fs::read_to_string(site.path(file)).unwrap_or_default() + "\n" + body);
        } else if info == "console" {
            let mut printed = String::new();
            for line in body.lines() {
                if let Some(command) = line.strip_prefix("$ qra ") {
                    let ran = site.ok(&command.replace('"', ""));
                    (printed, commands) = (words(&(ran.out + &ran.err)).replace('\\', "/"), commands + 1);
                } else {
                    assert!(printed.contains(&words(line)), "{name}: `{line}` is not in: {printed}");
                }
            }
        } else {
            assert!(info != "toml", "{name}: a TOML example names no file, so it is not run");
        }
    }
    assert!(commands > 0, "{name}");
}

#[test]
fn the_examples_run_and_print_what_the_manual_shows() {
    [
        "README.md",
        "docs/install.md",
        "docs/cut-slope.md",
        "docs/dam.md",
        "docs/tables.md",
        "docs/projects.md",
        "docs/portfolios.md",
        "docs/criteria.md",
        "docs/house-lot.md",
        "docs/debris-fan.md",
        "docs/road-corridor.md",
        "docs/stability.md",
    ]
    .into_iter()
    .for_each(follow);
}

#[test]
fn the_reference_is_current() {
    let functions: String =
        qra_analysis::functions().iter().map(|function| format!("- `{function}`\n")).collect();
    let expected = format!(
        "# Reference: format 1\n\nThis page is generated from the code. Required keys are bold. \
         [Projects](projects.md) shows the tables in use.\n{}\n## Functions\n\nAn argument in square \
         brackets may be left out. [Methods](methods.md) gives the equations.\n\n{functions}\n### Units and \
         sources\n\nUnits are never converted. Those of stress and unit weight may be any that agree.\n\n{}",
        qra_model::format_reference(),
        qra_functions::manual()
    );
    if std::env::var_os("QRA_UPDATE").is_some() {
        std::fs::write(repository().join("docs/reference.md"), &expected).unwrap();
    }
    assert!(page("docs/reference.md") == expected, "run this test with QRA_UPDATE=1");
}

#[test]
fn every_link_leads_to_a_file_and_to_a_heading_in_it() {
    let pages = repository().join("docs").read_dir().unwrap().map(|it| it.unwrap().path());
    for file in
        pages.chain([repository().join("README.md")]).filter(|it| it.extension().is_some_and(|it| it == "md"))
    {
        let text = std::fs::read_to_string(&file).unwrap();
        let prose: String = text.split("```").step_by(2).flat_map(|it| it.split('`').step_by(2)).collect();
        for link in
            prose.split("](").skip(1).map(|it| it.split(')').next().unwrap()).filter(|it| !it.contains("://"))
        {
            let (name, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if name.is_empty() { file.clone() } else { file.with_file_name(name) };
            let slug = |line: &str| {
                line.to_lowercase()
                    .replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "")
                    .trim()
                    .replace(' ', "-")
            };
            let has_heading = |text: String| text.lines().any(|it| it.starts_with('#') && slug(it) == anchor);
            let is_there = target.exists()
                && (anchor.is_empty() || std::fs::read_to_string(target).is_ok_and(has_heading));
            assert!(is_there, "{}: {link}", file.display());
        }
    }
}
