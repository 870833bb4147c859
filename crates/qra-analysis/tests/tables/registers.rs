//! Each slope's loss of life is its `falls`. The model's own value is 0.001.

use qra_analysis::results::PortfolioResults;
use qra_harness::{close, has, one_loss, project, repository};
use qra_model::{Diagnostics, Portfolio};

fn read(register: &[u8], settings: &str) -> Result<Portfolio, Diagnostics> {
    let model = project(&format!("[parameters]\nfalls = 0.001\n{}", one_loss("'falls'", "1")));
    let portfolio = format!(
        "format = 1\n[portfolio]\ntitle = 'P'\ndate = 2026-12-20\nregister = 'slopes'\nmodel = 'model.toml'\n{settings}"
    );
    let files =
        [("model.toml", model.as_bytes()), ("portfolio.toml", portfolio.as_bytes()), ("slopes", register)];
    Portfolio::read(&crate::folder(&files), "portfolio.toml")
}

#[track_caller]
fn rank(register: impl AsRef<[u8]>, settings: &str) -> PortfolioResults {
    let portfolio = read(register.as_ref(), settings).unwrap_or_else(|errors| panic!("{errors}"));
    qra_analysis::assess_portfolio(&portfolio, &|_, _| {})
}

/// They were written by openpyxl and XlsxWriter.
fn workbook(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("crates/qra-analysis/tests/tables/workbooks").join(name)).unwrap()
}

#[track_caller]
fn check(results: &PortfolioResults, expected: &[(&str, f64)]) {
    let mut found: Vec<(&str, f64)> = results.slopes.iter().map(|it| (it.id.as_str(), it.pll)).collect();
    found.sort_by_key(|&(id, _)| id);
    assert_eq!(found.len(), expected.len(), "{found:?}\n{}", results.errors);
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found.0, expected.0);
        close(found.1, expected.1, 1e-12);
    }
}

const TWO: &[(&str, f64)] = &[("A", 0.2), ("B", 0.3)];

#[test]
fn a_workbook_is_read_as_it_is_shown() {
    for (name, settings, expected) in [
        ("percent-format-scaled-twice", "", &[("A", 0.4)][..]),
        ("percent-format-scaled-twice", "[columns]\nfalls = { scale = 0.01 }", &[("A", 0.4)]),
        ("leading-zero-id", "", &[("00007", 0.2)]),
        ("merged-cells", "group_by = ['district']", &[("A", 0.2), ("B", 0.2)]),
        ("two-row-heading", "", &[("A", 0.2)]),
        ("two-row-heading", "header_row = 2", &[("A", 0.2)]),
        ("hidden-sheet-chosen", "id = 'Slope no.'", &[("A", 0.2)]),
        ("data-row-as-heading", "", &[("A", 0.2), ("B", 0.3), ("C", 0.4)]),
        ("footnote-row-as-slope", "", &[("A", 0.2)]),
        ("subtotal-rows", "", TWO),
    ] {
        let results = rank(workbook(&format!("{name}.xlsx")), settings);
        check(&results, expected);
        assert!(results.complete, "{name}: {}", results.errors);
    }
}

#[test]
fn a_cell_that_shows_no_sure_value_is_refused() {
    for (name, expected, errors) in [
        ("error-cell-as-id", &[][..], "row 2|#REF!|row 3|never calculated"),
        ("formula-placeholder-zero", &[("B", 0.03)], "row 2|never calculated"),
        ("superscript-digit", &[("C", 300.0)], "row 2|10³|row 3|0.2¹"),
    ] {
        let results = rank(workbook(&format!("{name}.xlsx")), "");
        check(&results, expected);
        has(&results.errors.to_string(), errors);
    }
    for (name, error) in [
        ("hidden-sheet-chosen.xlsx", "no column `id` on the sheet `Slopes`|(hidden)"),
        ("past-cell-limit.ods", "limit of 20000000 cells"),
    ] {
        has(&read(&workbook(name), "").err().unwrap().to_string(), error);
    }
}

#[test]
fn text_files_as_programs_write_them() {
    for text in [
        "id,falls,\r\nA,0.2,\0\0\0\0\r\nB,0.3,\r\n",
        "id, name, falls\nA, \"Mill Lane\", 0.2\nB, \"Pass, north\", 0.3\n",
        "id   falls\nA    0.2\nB    0.3\n",
        "id,falls\n,(per year)\nA,0.2\nid,falls\nB,0.3\n",
        "# Exported list\nid\tfalls\n---\t---\nA\t0.2\nB\t0.3\n",
    ] {
        let results = rank(text, "");
        check(&results, TWO);
        assert!(results.complete, "{text}: {}", results.errors);
    }
}

#[test]
fn no_total_or_note_counts_as_a_slope_or_goes_without_a_word() {
    for last in [
        "Total,0.5",
        "Gesamt,0.5",
        "合計,0.5",
        "North Total,0.5",
        ",0.5",
        "Whole network,0.5",
        "Mean,0.25",
        "Max,0.3",
        "Total,0.7",
        "Source: invented survey,",
        "* estimated from photographs",
    ] {
        let results = rank(format!("id,falls\nA,0.2\nB,0.3\n{last}\n"), "");
        check(&results, TWO);
        has(&format!("{}{}", results.warnings, results.errors), "row 4");
    }
    check(&rank("id,falls\nAll slopes,0.5\nA,0.2\nB,0.3\n", ""), TWO);
}

#[test]
fn a_slope_that_only_looks_like_a_total_is_kept() {
    check(&rank("id,falls\nA,0.2\nB,0.3\nC,0.5\n", ""), &[("A", 0.2), ("B", 0.3), ("C", 0.5)]);
    let named = "id,falls\nMill Lane,0.2\nTin Sum,0.3\nTotal Oil Depot,0.4\n";
    close(rank(named, "").pll, 0.9, 1e-12);
    close(rank("id,falls\nA,0.2\nB,0.3\nTotal,0.5\n", "keep_rows = ['Total']").pll, 1.0, 1e-12);
}

#[test]
fn settings_skip_rows_and_name_missing_values() {
    let text = "id,zone,falls\nA,N,0.2\nB,N,0.3\nC,S,unknown\nD,S,7\n";
    for settings in
        ["skip_rows = [4, 5]", "skip_rows = ['4-']", "skip_rows = ['S']", "where = { zone = 'N' }"]
    {
        check(&rank(text, settings), TWO);
    }
    close(rank(text, "missing = ['unknown', 7]").pll, 0.502, 1e-12);
    has(&rank(text, "skip_rows = [9]").warnings.to_string(), "`9` in `skip_rows` matches no row");
    close(rank("id,falls\nA,nan\nB,<Null>\nC,***\nD,-9999\nE,0.2\n", "").pll, 0.204, 1e-12);
}

#[test]
fn text_stays_text() {
    let groups = |text: &str| -> Vec<String> {
        rank(text, "group_by = ['place']").totals["place"].iter().map(|it| it.value.clone()).collect()
    };
    assert_eq!(groups("id,place,falls\nA,NA,0.3\nB,ZA,0.2\n"), ["NA", "ZA"]);
    assert_eq!(groups("id,place,falls\nA,Vall\u{e9}e,0.3\nB,Valle\u{301}e,0.2\n"), ["Vallée"]);
    let polish = rank(b"id,name,falls\nA,Zbocze w \xa3\xeakach G\xf3rnych,0.2\n", "");
    assert_eq!(polish.slopes[0].name.as_deref(), Some("Zbocze w Łękach Górnych"));
}

#[test]
fn marks_and_dates_are_decided_by_their_own_column() {
    let counts = rank("id;falls;longitude;latitude\nA;4.800;8.55;47.37\nB;300;8.56;47.38\n", "");
    has(&counts.errors.to_string(), "could be 4.8 or 4800");
    let dated = |second: &str| {
        read(format!("id,falls,seen\nA,0.2,25/03/2025\nB,0.3,{second}\n").as_bytes(), "date_column = 'seen'")
            .unwrap()
    };
    assert_eq!(dated("04/03/2025").slopes[1].date.unwrap().to_string(), "2025-03-04");
    assert!(dated("03/26/2025").slopes.iter().any(|slope| !slope.errors.is_empty()));
}

#[test]
fn a_bad_location_leaves_the_map_and_not_the_total() {
    let text = "id,falls,latitude,longitude\nA,0.2,\"22°19'10\"\"N\",114°10.5'W\nB,0.3,222,114\n";
    let portfolio = read(text.as_bytes(), "").unwrap();
    let (east, north) = portfolio.slopes[0].location.unwrap();
    close(east, -114.175, 1e-12);
    close(north, 22.0 + 19.0 / 60.0 + 10.0 / 3600.0, 1e-12);
    assert_eq!(portfolio.slopes[1].location, None);
    let results = rank(text, "");
    check(&results, TWO);
    has(&results.warnings.to_string(), "left off the map (row 3)");
}

const SURVEY: &str = "id,name,district,falls,cost\nRS-1,Quarry,North,0.11,100\nRS-2,Tunnel,North,0.23,250\n\
                      RS-3,Mill,South,0.31,130\nRS-4,Ferry,South,0.07,90\n";

#[test]
fn a_row_that_is_unlike_the_slopes_never_counts_as_one() {
    for more in [
        "\nNorth,,,0.34,350\nSouth,,,0.38,220",
        "mean,,,0.18,142.5\n25%,,,0.1,97.5\n75%,,,0.25,160",
        "P90,,,0.29,214",
        "RS-5,Average,,0.2,140",
        "Network,,,0.65,480",
        "Total,,,0.72,570\nLast year,,,0.6,500",
        "A470,,,,",
        "# RS-5,Old,South,0.5,10",
        "RS-5,Ramp,South,999,10",
    ] {
        let results = rank(format!("{SURVEY}{more}\n"), "");
        assert!((results.pll - 0.72).abs() < 1e-12 && results.slopes.len() == 4, "{more}");
    }
    for slope in ["RS-5,,,0.1,50", "NEW1,Ramp,South,0.1,", "RS-5a,Total garage,South,0.1,50"] {
        close(rank(format!("{SURVEY}{slope}\n"), "").pll, 0.82, 1e-12);
    }
}

#[test]
fn what_would_lose_rows_or_a_factor_is_refused() {
    let quoted = rank(SURVEY.replace("Tunnel", "\"Tunnel").replace("Ferry", "Ferry 36\""), "");
    has(&quoted.errors.to_string(), "row 3|stray quote");
    for (text, error) in [
        (format!("{SURVEY}id,name,district,cost,falls\nRS-5,Ramp,South,50,0.1\n"), "the headings come again"),
        (format!(",,,Thousands,\n{SURVEY}"), "`falls (Thousands)`|`falls = { scale"),
    ] {
        has(&read(text.as_bytes(), "").err().unwrap().to_string(), error);
    }
    close(rank("id,falls\n3-4,0.1\n2,0.2\nC,0.4\n", "skip_rows = ['3-4', '2']").pll, 0.4, 1e-12);
}
