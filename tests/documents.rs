//! The firm's own document: control, sections, style and layouts.

use qra_harness::{EXAMPLES, example_project, has, one_loss, project};
use qra_model::Project;
use qra_report::{Edition, Manuscript};

use crate::site::Site;

fn manuscript(project: &Project, for_client: bool) -> Manuscript {
    let mut edition = Edition::default();
    edition.document = project.document.clone();
    edition.document.control.for_client = for_client;
    let results = qra_analysis::assess(project).unwrap_or_else(|errors| panic!("{errors}"));
    let manuscript = qra_report::compose(&results, &edition).unwrap_or_else(|errors| panic!("{errors}"));
    manuscript.typeset().unwrap_or_else(|errors| panic!("{errors}"));
    manuscript
}

#[test]
fn shek_kip_mei_is_a_complete_submission() {
    let project = example_project("shek-kip-mei");
    assert_eq!(qra_analysis::submission_gaps(&project, &qra_analysis::assess(&project).unwrap()), [""; 0]);
    let [full, short] = [false, true].map(|for_client| manuscript(&project, for_client).text().to_owned());
    for text in [&full, &short] {
        has(
            text,
            "Document control|Issued|Ground model|The potential loss of life is 8.09 × 10⁻⁴|Limitations",
        );
    }
    assert!(short.len() < full.len() / 2);
}

#[test]
fn every_example_has_a_client_layout() {
    for name in EXAMPLES.into_iter().skip(1) {
        has(manuscript(&example_project(name), true).text(), "Draft, not for issue|Verdict|Assumptions");
    }
}

#[test]
fn check_lists_what_a_submission_lacks() {
    let site = Site::new();
    let ran = site
        .write("project.toml", project(&one_loss("'1 / 300'", "{ value = 2, source = 'Census' }")))
        .ok("check");
    has(
        &ran.err,
        "`checked_by`|a `source` for `hazards.h.frequency`|a `source` for `trees.t.outcomes.1.lethality.all`",
    );
    assert!(!ran.err.contains("groups.all.people"));
}

#[test]
fn faults_in_a_section_have_their_line() {
    let site = Site::new();
    site.write(
        "project.toml",
        project(&format!("[document]\nopening = ['text/a.md']\n{}", one_loss("1e-5", "2"))),
    )
    .write("text/not.png", "words")
    .write("text/cut.png", b"\x89PNG\r\n\x1a\n\0\0");
    for (line, error) in [
        ("{{ plll | sci }}", "unknown name|plll"),
        ("{{ hazards.h.pl }}", "unknown name"),
        ("{% if pll %}", "syntax error"),
        ("See [](#nowhere).", "the id `nowhere`"),
        ("![Plan](gone.png)", "cannot read"),
        ("![Plan](not.png)", "not a PNG"),
        ("![Plan](cut.png)", "picture is damaged"),
        ("![](cut.png)", "has no caption"),
        ("![Plan](../../plan.png)", "outside the project's folder"),
    ] {
        site.write("text/a.md", format!("# Scope\n\n{line}")).fails("check", &format!("a.md:3|{error}"));
    }
}

#[test]
fn a_section_without_end_is_stopped() {
    let site = Site::new();
    let endless = format!(
        "{{% for a in range(9999) %}}{{% for b in range(9999) %}}{}{{% endfor %}}{{% endfor %}}",
        "x".repeat(1000)
    );
    site.write("project.toml", project("[document]\nopening = ['a.md']"))
        .write("a.md", endless)
        .fails("check", "more than 64 MB");
    site.write("a.md", "Pasted \u{1b}[32mfrom a terminal").ok("report");
}

#[test]
fn a_firm_sets_its_look_once() {
    let site = Site::new();
    site.write("a/project.toml", project(&one_loss("1e-5", "2"))).ok("templates firm");
    site.write(
        "firm/logo.svg",
        "<svg xmlns='http://www.w3.org/2000/svg' width='20' height='10'><rect width='20' height='10'/></svg>",
    );
    site.edit("firm/style.toml", "# logo", "logo").edit("firm/style.toml", "#163e64", "#7a1f3d").edit(
        "firm/style.toml",
        "\"a4\"",
        "\"letter\"",
    );
    site.edit("firm/style.toml", "# font = \"Noto Sans\"", "font = 'DejaVu Sans Mono'")
        .ok("report a --templates firm");
    has(&String::from_utf8_lossy(&site.read("reports/a/report.pdf")).replace("[ ", "["), "[0 0 612 792]");
    has(&site.text("reports/a/charts/f-n-curve.svg"), "#7A1F3D|DejaVu Sans Mono");

    site.edit("firm/style.toml", "DejaVu Sans Mono", "No Such Face")
        .fails("report a --templates firm", "style.toml:9|`No Such Face` is not installed");
    site.write("b/summary.md", "\n{{ pll + }}").fails("report a --templates b", "summary.md:2");
    site.write("c/layout.typ", "\n\n#nonsense()").fails("report a --templates c", "layout.typ:3");
    site.edit("a/project.toml", "Test", "Test \u{10fffd}").fails("report a", "U+10FFFD|font_files");
}

/// Each text of a project that uses every table is replaced by markup of every language on the way to the
/// page.
#[test]
fn markup_in_every_text_field_stays_text() {
    const MARKUP: &str =
        r#"#panic() *a* _b_ $c$ <d> @e [f](g) `h` {{ 7*6 }} {% x %} &amp; </text> \ | // "é""#;
    const FIELDS: [&str; 14] = [
        "title",
        "client",
        "reference",
        "description",
        "label",
        "unit",
        "source",
        "facility",
        "currency",
        "prepared_by",
        "checked_by",
        "approved_by",
        "assumptions",
        "references",
    ];
    fn mark(key: &str, value: &mut toml::Value) {
        match value {
            toml::Value::String(text) if FIELDS.contains(&key) => *text = MARKUP.into(),
            toml::Value::Array(list) => list.iter_mut().for_each(|entry| mark(key, entry)),
            toml::Value::Table(table) => table.iter_mut().for_each(|(key, entry)| mark(key, entry)),
            _ => {}
        }
    }
    for name in EXAMPLES {
        let mut files = example_project(name).files;
        let mut table: toml::Table = toml::from_slice(&files["project.toml"]).unwrap();
        table.entry("style").or_insert(toml::Table::from_iter([("firm".to_owned(), MARKUP.into())]).into());
        table.iter_mut().for_each(|(key, entry)| mark(key, entry));
        files.insert("project.toml".into(), table.to_string().into_bytes().into());
        let marked = manuscript(&Project::read(&files, "project.toml").unwrap(), false);
        // Some places shorten a text; wherever one goes on, it is as it was written.
        let (whole, cut) = (marked.text().matches(MARKUP).count(), marked.text().matches('…').count());
        assert!(
            whole > 10 && whole + cut >= marked.text().matches("#panic()").count(),
            "{name}:\n{}",
            marked.text()
        );
        assert!(marked.charts().values().all(|svg| !svg.contains("<d>")), "{name}");
    }
}
