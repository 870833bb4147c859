//! What is shown of how a table was read.

use qra_harness::has;

use crate::site::Site;

const REGISTER: &str = "Invented survey;;\n\nid;rate;surveyor\nA;0,2;x\nB;0,3;y\nTotal;0,5;\n";

#[test]
fn a_table_is_printed_as_it_is_understood() {
    let site = Site::new();
    site.portfolio("p", "slopes.csv", REGISTER);
    for path in ["p", "p/slopes.csv"] {
        has(
            &site.ok(&format!("table {path}")).out,
            "UTF-8|semicolon|row 3|comma|row 1 (above the headings): Invented survey|row 6 (a total or a statistic)|0.3",
        );
    }
    let table = &site.ok("table p --json --rows 1").json()["tables"][0];
    assert_eq!(table["values"], serde_json::json!([["4", "A", "0.2"]]));
    assert_eq!(table["unused"], serde_json::json!(["surveyor"]));
    let skipped = site.ok("table p/slopes.csv --json --set skip_rows=4 --set keep_rows=Total");
    assert_eq!(skipped.json()["tables"][0]["values"][0][1], "B");
    site.fails("table p/slopes.csv --set decimal=.", "does not use the file's decimal mark");
    site.fails("table p/slopes.csv --set shet=1", "did you mean `sheet`");
    has(
        &site.ok("run p").err,
        "note: slopes.csv: passed over: row 1 (above the headings)|`Total` is passed over",
    );
}

#[test]
fn the_report_says_it_in_a_line() {
    let site = Site::new();
    site.portfolio("p", "slopes.csv", REGISTER);
    let portfolio = qra_batch::load_portfolio(&site.path("p/portfolio.toml")).unwrap();
    let mut edition = qra_report::Edition::default();
    edition.input_files = vec![("slopes.csv".into(), "0".into())];
    // No font has a character that Unicode reserves.
    let how = format!("{}; sheet \u{10fffe}", portfolio.tables[0]);
    edition.tables = vec![qra_report::TableLine { file: "slopes.csv".into(), how }];
    let results = qra_analysis::assess_portfolio(&portfolio, &|_, _| {});
    has(
        qra_report::compose_portfolio(&results, &edition).unwrap().text(),
        "UTF-8; semicolons between cells; headings in row 3; decimal comma; columns used: id, rate; 2 rows of data; \
         passed over: row 1 (above the headings), row 6 (a total or a statistic); sheet [U+10FFFE]",
    );
}

#[test]
fn a_hint_passes_no_escape_code_to_the_terminal() {
    let site = Site::new();
    site.portfolio("p", "slopes.csv", "\u{1b}[2Jname,rate\nA,0.1\n");
    assert!(!site.fails("run p", "hint: the columns are").err.contains('\u{1b}'));
    assert!(!site.ok("table p/slopes.csv").out.contains('\u{1b}'));
}
