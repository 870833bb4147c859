//! The report as a Word file.

use qra_harness::{example_project, has};

use crate::site::Site;

#[test]
fn it_has_words_own_headings_tables_captions_equations_and_charts() {
    let site = Site::new();
    let files = example_project("shek-kip-mei").files;
    qra_batch::create(&site.path("a"), files.iter().map(|(path, bytes)| (path.as_str(), &**bytes))).unwrap();
    site.ok("report a --docx");
    has(
        &site.word_part("document.xml"),
        "w:val=\"Heading1\"|w:val=\"Heading2\"|w:val=\"Caption\"|<w:tblHeader|SEQ Table|SEQ Figure|<m:oMath|<w:drawing",
    );
    has(&site.word_text(), "Verdict: ALARP|8.09 × 10⁻⁴|Ground model|Deep-seated failure");
    site.ok("report a --docx --out again");
    assert!(site.read("again/a/report.docx") == site.read("reports/a/report.docx"));
    // An old Word file beside a new PDF would be taken for its copy.
    site.ok("report a");
    assert!(!site.path("reports/a/report.docx").exists());
}

#[test]
fn it_has_the_firms_look_and_keeps_text_as_text() {
    let site = Site::new();
    site.section("# Site\n\nA \\<w:p> & B.[^1]\n\n[^1]: The builder's estimate.").ok("templates firm");
    site.edit("firm/style.toml", "#163e64", "#7a1f3d").ok("report a --docx --templates firm");
    has(&site.word_part("styles.xml").to_lowercase(), "7a1f3d");
    has(&site.word_text(), "A &lt;w:p&gt; &amp; B.");
    has(&site.word_part("footnotes.xml"), "<w:footnoteRef|s estimate.");
}
