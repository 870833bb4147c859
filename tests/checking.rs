//! What a regulator does with a report: verify it, take its inputs out, and compare it.

use std::sync::Arc;

use qra_harness::{has, one_loss, project, seeded};
use qra_report::{Attachment, Edition};
use sha2::Digest;

use crate::site::Site;

fn reported() -> Site {
    let site = Site::new();
    site.write(
        "a/project.toml",
        project(&format!(
            "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n{}",
            one_loss("1e-5", "2")
        )),
    )
    .ok("report a");
    site
}

fn sha256(text: &str) -> String {
    sha2::Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Writes `forged.pdf`, whose manifest has the hashes of `listed` and the path `path`, and which carries
/// `carried`.
fn forge(site: &Site, path: &str, listed: [&str; 2], carried: [&str; 2]) {
    let manifest = serde_json::json!({
        "format": 1, "version": env!("CARGO_PKG_VERSION"), "kind": "project", "main": path,
        "amendment": { "facts": [], "settings": [] },
        "inputs": [{ "path": path, "attachment": "project.toml", "sha256": sha256(listed[0]) }],
        "results_sha256": sha256(listed[1]),
    });
    let mut edition = Edition::default();
    let files = [
        ("project.toml", carried[0]),
        ("results.json", carried[1]),
        ("manifest.json", &manifest.to_string()),
    ];
    edition.attachments = files
        .map(|(name, text)| Attachment {
            name: name.into(),
            description: name.into(),
            bytes: Arc::from(text.as_bytes()),
        })
        .into();
    let results = qra_harness::assess_text(&site.text("a/project.toml"));
    site.write("forged.pdf", qra_report::compose(&results, &edition).unwrap().typeset().unwrap());
}

#[test]
fn a_report_verifies_alone_and_gives_its_inputs_back() {
    let site = reported();
    let input = site.text("a/project.toml");
    std::fs::remove_dir_all(site.path("a")).unwrap();
    has(
        &site.ok("verify reports/a/report.pdf --extract a").out,
        &format!("{}  project.toml|2.00e-5|no differences. Not checked: the other words", sha256(&input)),
    );
    assert_eq!(site.text("a/project.toml"), input);
    site.fails("verify reports/a/report.pdf --extract a", "exists already");
    site.ok("report a --out again");
    assert!(site.read("again/a/report.pdf") == site.read("reports/a/report.pdf"));
    site.ok("report a --no-attach");
    site.fails("verify reports/a/report.pdf", "--no-attach");
    site.fails("verify a/project.toml", "not a PDF");
}

#[test]
fn a_tampered_attachment_is_found() {
    let site = reported();
    let (input, results) = (site.text("a/project.toml"), site.text("reports/a/results.json"));
    let (safer, kinder) =
        (input.replace("1e-5", "1e-7"), results.replace("\"alarp\"", "\"broadly_acceptable\""));
    forge(&site, "project.toml", [&input, &results], [&input, &results]);
    site.ok("verify forged.pdf");
    forge(&site, "project.toml", [&input, &results], [&format!("{input}# a comment"), &results]);
    site.fails("verify forged.pdf", "CHANGED: project.toml|Differences: 1");
    site.fails("diff forged.pdf a", "does not have the SHA-256");
    // These two forgers mend the manifest too.
    forge(&site, "project.toml", [&safer, &results], [&safer, &results]);
    site.fails("verify forged.pdf", "DIFFERS: pll");
    forge(&site, "project.toml", [&input, &kinder], [&input, &kinder]);
    site.fails(
        "verify forged.pdf",
        "DIFFERS: verdict.societal: attached broadly_acceptable, recomputed alarp",
    );
    forge(&site, "project.toml", [&input, "{}"], [&input, "{}"]);
    site.fails("verify forged.pdf", "DIFFERS: pll: attached (none)");
    forge(&site, "../escaped.toml", [&input, &results], [&input, &results]);
    site.fails("verify forged.pdf --extract out", "leads out of the folder");
    assert!(!site.path("escaped.toml").exists());
}

#[test]
fn pages_that_differ_from_honest_attachments_are_found() {
    let site = reported();
    let (input, results) = (site.text("a/project.toml"), site.text("reports/a/results.json"));
    // The pages are set from this file.
    site.write("a/project.toml", input.replace("1e-5", "1e-7"));
    forge(&site, "project.toml", [&input, &results], [&input, &results]);
    site.fails(
        "verify forged.pdf",
        "the verdict is “Broadly acceptable”, but the results give “ALARP”|has 2.00 × 10⁻⁷|table of hazards",
    );
    site.write("a/project.toml", input.replace("1e-5", "1.1e-5"));
    forge(&site, "project.toml", [&input, &results], [&input, &results]);
    site.fails("verify forged.pdf", "PAGES DIFFER|has 2.20 × 10⁻⁵");
}

#[test]
fn an_edit_to_any_column_of_the_options_is_found() {
    let site = reported();
    let with = |cost: &str| {
        let input = site.text("a/project.toml").replace("frequency = 1e-5", "frequency = 'f'");
        format!(
            "{input}[parameters]\nf = 1e-5\n[options.a]\nannual_cost = {cost}\nparameters = {{ f = 1e-6 }}"
        )
    };
    let (input, cheaper) = (with("9000"), with("2000"));
    let results = site.write("a/project.toml", &input).ok("run a --json").out;
    forge(&site, "project.toml", [&input, &results], [&input, &results]);
    site.ok("verify forged.pdf");
    site.write("a/project.toml", cheaper);
    forge(&site, "project.toml", [&input, &results], [&input, &results]);
    site.fails("verify forged.pdf", "PAGES DIFFER|in the summary of options");
}

#[test]
fn the_engineers_words_and_footnotes_are_no_difference() {
    let site = Site::new();
    let text = format!(
        "criteria = 'hk-geo-two-zone'\ndevelopment = 'new'\n[document]\nsummary = ['own.md']\n{}",
        one_loss("0.2", "1e-6")
    );
    site.write("a/project.toml", project(&text)).write(
        "a/own.md",
        "**Verdict: ALARP** was the last finding.[^1] The potential loss of life is 0.003 in it.\n\n[^1]: Invented.",
    );
    site.ok("report a");
    site.ok("verify reports/a/report.pdf");
}

#[test]
fn a_firms_templates_are_named_and_cannot_change_the_verdict_unseen() {
    let site = reported();
    site.ok("templates firm");
    site.edit("firm/summary.md", "What drives the risk", "The causes").ok("report a --templates firm");
    let hash = sha256(&site.text("firm/summary.md"));
    let printed = site.ok("verify reports/a/report.pdf").out;
    has(&printed, &format!("the firm's own templates|{hash}  summary.md"));
    assert!(!printed.contains("results.md"), "{printed}");
    site.edit("firm/summary.md", "~ criteria.regions[verdict.region].name", "~ 'Broadly acceptable'");
    site.ok("report a --templates firm");
    site.fails("verify reports/a/report.pdf", "the verdict is “Broadly acceptable”");
}

#[test]
fn the_incremental_and_the_total_risk_cannot_stand_for_each_other() {
    let tree = "[trees.t]\nfatalities_without_failure = 3\n[[trees.t.outcomes]]\nfatalities = 12\n\
                lethality = { p = 1 }\n[groups.p]\npeople = 0\n";
    for (honest, swapped) in [
        ("life is {{ qra_view.increment.total |", "life is {{ pll |"),
        ("life is {{ pll |", "life is {{ qra_view.increment.total |"),
    ] {
        let site = Site::new();
        site.write("a/project.toml", project(&format!("criteria = 'ags-2007'\ndevelopment = 'new'\n[hazards.h]\nfrequency = 1e-3\ntree = 't'\n{tree}")));
        site.ok("templates firm");
        site.edit("firm/summary.md", honest, swapped).ok("report a --templates firm");
        site.fails("verify reports/a/report.pdf", "PAGES DIFFER|the potential loss of life is");
    }
}

#[test]
fn diff_tells_when_an_option_no_longer_meets_the_criteria() {
    let site = Site::new();
    let with = |factor: &str| {
        project(&format!(
            "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n[parameters]\nf = 1e-3\n{}\
             [options.nails]\nparameters = {{ f = 'f / {factor}' }}",
            one_loss("'f'", "10").replace("all = 1", "all = 0.5")
        ))
    };
    site.write("old/project.toml", with("100")).write("new/project.toml", with("2"));
    let words = site.ok("diff old new").out.split_whitespace().collect::<Vec<_>>().join(" ");
    has(&words, "options.nails.verdict alarp unacceptable changed|options.nails.pll 5.00e-5 2.50e-3");
}

#[test]
fn a_damaged_pdf_is_refused_or_still_has_the_same_attachments() {
    let site = reported();
    let (pdf, input) = (site.read("reports/a/report.pdf"), sha256(&site.text("a/project.toml")));
    let junk = proptest::collection::vec(0u8.., 0..40);
    proptest::proptest!(seeded(std::env::var("QRA_FUZZ").map_or(60, |cases| cases.parse().unwrap())), |(at in 0..pdf.len(), junk in junk, removed in 0..3000usize)| {
        site.write("damaged.pdf", [&pdf[..at], &junk, &pdf[pdf.len().min(at + removed)..]].concat());
        if let Ok(attached) = qra_batch::Attached::read(&site.path("damaged.pdf"))
            && attached.faults.is_empty()
        {
            assert!(attached.inputs().map(|(_, hash)| hash).eq([input.clone()]));
        }
    });
}

#[test]
fn diff_tells_what_changed_and_how_the_verdict_moved() {
    let site = reported();
    has(&site.ok("diff a reports/a/report.pdf").out, "No input has changed|unchanged");
    site.write("b/project.toml", site.text("a/project.toml").replace("1e-5", "1e-3")).ok("report b");
    for pair in ["a b", "reports/a/report.pdf reports/b/report.pdf", "reports/a b"] {
        let words = site.ok(&format!("diff {pair}")).out.split_whitespace().collect::<Vec<_>>().join(" ");
        has(
            &words,
            "hazards.h.frequency 0.00001 0.001|pll 2.00e-5 2.00e-3|verdict alarp unacceptable changed|in words ",
        );
    }
}
