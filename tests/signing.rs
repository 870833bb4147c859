//! What its signer adds to a report: confirmations, a summary and appendices.

use qra_harness::{has, one_loss, project};

use crate::site::Site;

const ROAD: &str = "criteria = 'ags-2007'\ndevelopment = 'existing'\n";

fn road(document: &str) -> String {
    project(&format!("{ROAD}[document]\n{document}\n{}", one_loss("'moving_vehicle_hit(2, 5, 80)'", "1")))
}

#[test]
fn a_confirmation_takes_the_place_of_unchecked() {
    let site = Site::new();
    let ran = site.write("a/project.toml", road("status = 'issued'")).ok("report a --docx");
    has(&ran.err, "this report is issued, but still lacks");
    has(&site.ok("check a").err, "`confirmed.criteria`|`confirmed.moving_vehicle_hit`");
    has(&site.word_text(), "unchecked|before signing");

    let confirmed = "confirmed.criteria = { by = 'The signer', against = 'AGS 2007c, table 1', date = 2026-12-01 }\n\
                     confirmed.moving_vehicle_hit = { by = 'The checker', against = 'a textbook' }";
    let ran = site.write("a/project.toml", road(confirmed)).ok("report a --docx");
    assert!(!ran.err.contains("issued") && !site.ok("check a").err.contains("confirmed."), "{}", ran.err);
    let text = site.word_text();
    has(
        &text,
        "confirmed by The signer against AGS 2007c, table 1, on 1 December 2026|by The checker against",
    );
    assert!(["unchecked", "before signing", "amended"].iter().all(|it| !text.contains(it)), "{text}");

    site.write("a/project.toml", road("confirmed.fall = { by = 'A', against = 'B' }"));
    has(&site.ok("check a").err, "nothing unchecked in this report is called `fall`");
}

#[test]
fn the_summary_takes_the_engineers_words_but_keeps_its_verdict() {
    let site = Site::new();
    site.write("a/own.md", "Close the road.");
    site.write("a/project.toml", road("summary = ['own.md']")).ok("report a --docx");
    has(&site.word_text(), "Verdict: Tolerable|What drives the risk|Close the road.");
    site.write("a/project.toml", road("summary = ['own.md']\nsummary_words = 'replace'"))
        .ok("report a --docx");
    let text = site.word_text();
    has(&text, "Verdict: Tolerable|Highest individual risk|Close the road.");
    assert!(!text.contains("What drives the risk"));
    site.ok("verify reports/a/report.pdf");
}

#[test]
fn appendices_are_markdown_or_the_pages_of_a_pdf() {
    const DRAWINGS: &str = "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n\
        2 0 obj<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2>>endobj\n\
        3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 5 0 R>>endobj\n\
        4 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 1190 842]/Contents 5 0 R>>endobj\n\
        5 0 obj<</Length 17>>stream\n50 50 200 99 re f\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%EOF";
    let site = Site::new();
    site.write("a/project.toml", road("appendices = ['logs.md', { file = 'plan.pdf', title = 'Drawings' }]"));
    site.write("a/logs.md", "# Borehole logs\n\nClay to 4 m.").write("a/plan.pdf", DRAWINGS);
    for layout in ["full", "client"] {
        site.ok(&format!("report a --docx --layout {layout}"));
        has(&site.word_text(), "Borehole logs|Clay to 4 m.|Drawings (1/2)|Drawings (2/2)");
        assert!(site.word_part("document.xml").contains("w:orient=\"landscape\""));
        site.ok("verify reports/a/report.pdf");
    }
    site.write("a/plan.pdf", DRAWINGS.replace("/Contents", "/Annots[<</Subtype/FreeText>>]/Contents"));
    has(&site.ok("report a").err, "plan.pdf has a comment on page 2");
    site.write("a/plan.pdf", &DRAWINGS[..300])
        .fails("report a", "plan.pdf: this file is damaged|project.toml:");
}

#[test]
fn text_that_cannot_be_set_as_it_was_meant_has_a_warning_with_its_line() {
    let site = Site::new();
    for (markdown, warning) in [
        ("| A | B |\n|-|-|\n| BH1 | P(slide|rain) |", "more cells than the table has columns|site.md:5"),
        ("![Face](site photo.png)", "not as a picture|site.md:3"),
        ("The wall costs 85,000.[^1]", "site.md:3"),
    ] {
        has(&site.section(&format!("# Site\n\n{markdown}")).ok("report a").err, warning);
    }
}
