//! The everyday jobs, through every command.

use qra_harness::{close, has};

use crate::site::Site;

#[test]
fn each_is_verified_explained_and_compared() {
    for (kind, (file, old, new), person, line) in [
        (
            "house-lot",
            ("hazards.csv", "0.005,", "0.05,"),
            "house",
            "x reach 0.3 x presence 0.8 x lethality 0.05",
        ),
        ("debris-fan", ("flows.csv", "0.02,", "0.2,"), "building.1", "From Small flow: 1.62e-4"),
        (
            "road-corridor",
            ("sections.csv", "1.5,", "15,"),
            "commuter",
            "Falls a year: Gorge bend, under 1 m³",
        ),
    ] {
        let site = Site::new();
        site.ok(&format!("new a --kind {kind}"));
        for layout in ["client", "full"] {
            site.ok(&format!("report a --docx --layout {layout}"));
            has(&site.ok("verify reports/a/report.pdf").out, file);
        }
        has(&site.ok(&format!("explain a individual_risk.{person}")).out, line);
        site.edit(&format!("a/{file}"), old, new);
        has(&site.ok("diff reports/a/report.pdf a").out, &format!("{file}|individual_risk.{person}"));
    }
}

#[test]
fn buildings_go_to_a_map_with_their_risks() {
    let site = Site::new();
    site.ok("new a --kind debris-fan");
    site.edit("a/project.toml", "total_by", "epsg = 26910\ntotal_by").ok("report a");
    let map = site.json("reports/a/groups.geojson");
    let first = &map["features"][0];
    assert_eq!(first["geometry"]["coordinates"], serde_json::json!([1020.0, 2310.0]));
    assert_eq!(map["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::26910");
    // 0.9 × (0.02 × 0.3 × 0.03 + 0.004 × 0.5 × 0.15 + 0.0005 × 0.7 × 0.4)
    close(first["properties"]["individual_risk"].as_f64().unwrap(), 5.58e-4, 1e-12);
    close(first["properties"]["individual_risk_with_berm"].as_f64().unwrap(), 5.58e-5, 1e-12);
    has(&site.text("reports/a/groups.csv"), "risk_from_flow.small|1 Creek Road");
}

#[test]
fn the_manuals_own_matrix_rates_the_road() {
    let page = std::fs::read_to_string(qra_harness::repository().join("docs/road-corridor.md")).unwrap();
    let (_, matrix) = page.split_once("```text\n[groups.road]").unwrap();
    let (site, matrix) = (Site::new(), matrix.split("```").next().unwrap());
    site.ok("new a --kind road-corridor");
    site.edit("a/project.toml", "economic_loss =", "damage.road = 'closed'\neconomic_loss =");
    site.edit("a/project.toml", "[economics]", &format!("[groups.road]{matrix}[economics]"));
    has(&site.ok("run a").out, "Risk to property: Treat, which is not accepted");
}

fn nailed_cut() -> Site {
    let site = Site::new();
    site.ok("new a --kind stability");
    site.edit("a/project.toml", "width = 15", "width = 15\nsamples = 800\nkh = 0.05").ok("report a --docx");
    site
}

#[test]
fn a_slopes_stability_is_verified_explained_and_compared() {
    let site = nailed_cut();
    has(&site.ok("verify reports/a/report.pdf").out, "ground.csv");
    has(&site.ok("explain a pll").out, "failure_probability('cut', 'large')");
    site.edit("a/ground.csv", "16,12", "15,12");
    has(
        &site.ok("diff reports/a/report.pdf a").out,
        "ground.csv|stability.cut.factor_of_safety|stability.cut.probability",
    );
}

/// The sheets of slices in a workbook give the factors that are reported.
fn check_slices(workbook: std::path::PathBuf) {
    use calamine::{DataType, Reader};
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(workbook).unwrap();
    for name in ["Slices", "Slices 2", "Slices 3"] {
        let sheet = workbook.worksheet_range(name).unwrap();
        close(sheet[(1, 1)].as_f64().unwrap(), sheet[(2, 1)].as_f64().unwrap(), 1e-6);
    }
}

#[test]
fn the_workbook_repeats_bishops_factor() {
    check_slices(nailed_cut().path("reports/a/calculation.xlsx"));
}

#[test]
#[ignore = "needs LibreOffice, and Python with openpyxl"]
fn libreoffice_repeats_bishops_factor() {
    let site = nailed_cut();
    // openpyxl drops the values that are stored with the formulas.
    let strip = "import openpyxl\nopenpyxl.load_workbook('reports/a/calculation.xlsx').save('bare.xlsx')";
    site.run_other(&["python3", "-c", strip]);
    site.run_other(&["soffice", "--headless", "--convert-to", "xlsx", "--outdir", "again", "bare.xlsx"]);
    check_slices(site.path("again/bare.xlsx"));
}

#[test]
fn a_report_of_stability_alone_is_verified() {
    let site = Site::new();
    site.write(
        "a/project.toml",
        std::fs::read_to_string(qra_harness::repository().join("xtask/benches/acads-1a.toml")).unwrap(),
    );
    for layout in ["client", "full"] {
        site.ok(&format!("report a --layout {layout}"));
        has(&site.ok("verify reports/a/report.pdf").out, "factor of safety of slope 0.985");
    }
}

#[test]
fn a_setback_and_a_section_are_explained() {
    let site = Site::new();
    site.ok("new lot --kind house-lot");
    has(&site.ok("explain lot setback").out, "1e-5 a year: |that depends on the distance is|--set distance=");
    site.ok("new cut --kind stability");
    has(
        &site.ok("explain cut stability.cut").out,
        "Class large: factor of safety|Water table: [|cohesion = ",
    );
    has(&site.ok("explain cut").out, "[Cohesion: |explain stability.cut");
}

#[test]
fn the_largest_flow_may_be_called_maximum_but_a_row_of_maxima_may_not() {
    let site = Site::new();
    site.ok("new a --kind debris-fan");
    let pll = site.ok("run a --json").json()["pll"].as_f64().unwrap();
    let flows = site.text("a/flows.csv");
    for file in ["flows.csv", "buildings.csv"] {
        site.write(&format!("a/{file}"), site.text(&format!("a/{file}")).replace("large", "Maximum"));
    }
    close(site.ok("run a --json").json()["pll"].as_f64().unwrap(), pll, 1e-12);
    let last = flows.lines().last().unwrap().replace("large", "Maximum");
    site.write("a/flows.csv", format!("{flows}{last}\n"))
        .fails("run a", "seems to be a total or a statistic");
}

#[test]
fn a_change_to_nothing_combines_with_a_factor_in_either_order() {
    let site = Site::new();
    let options = "[parameters]\nf = 1e-3\n[options.less]\nparameters.f = 'f / 20'\n[options.none]\nparameters.f = 0\n\
                   [options.a]\ncombines = ['less', 'none']\n[options.b]\ncombines = ['none', 'less']\n";
    site.write(
        "a/project.toml",
        qra_harness::project(&format!("{options}{}", qra_harness::one_loss("'f'", "1"))),
    );
    let run = site.ok("run a --json");
    assert!(
        ["a", "b"].iter().all(|id| run.json()["options"][id]["pll"] == 0.0) && !run.err.contains("order")
    );
}

#[test]
fn a_hazard_that_shares_a_number_with_the_extremes_is_never_passed_over() {
    for id in ["Maximum", "Average"] {
        let site = Site::new();
        site.ok("new a --kind house-lot");
        site.write(
            "a/hazards.csv",
            site.text("a/hazards.csv") + id + ",Credible slide,0.0001,0.9,0.8,0.9,1\n",
        );
        site.fails("run a", "keep_rows");
    }
}

#[test]
fn diff_tells_when_property_is_accepted_and_when_a_setback_moves() {
    let site = Site::new();
    site.ok("new a --kind house-lot");
    site.ok("new b --kind house-lot");
    site.edit("b/project.toml", "accepted = \"L\"", "accepted = \"VH\"").edit(
        "b/hazards.csv",
        "0.5,",
        "0.6,",
    );
    has(&site.ok("diff a b").out, "property is accepted|setbacks.");
}

#[test]
fn a_report_of_an_incremental_risk_says_so_and_verifies() {
    let hazard = "[hazards.h]\nfrequency = 1e-3\ntree = 't'\n[trees.t]\n";
    let (anyway, outcome) = ("fatalities_without_failure = 3\n", "[[trees.t.outcomes]]\nfatalities = 12\n");
    for body in [[hazard, anyway, outcome], [hazard, outcome, anyway]] {
        let (site, body) = (Site::new(), body.concat());
        has(&qra_harness::report_words(&qra_harness::assess(&body)), "The risk is incremental");
        site.write("a/project.toml", qra_harness::project(&body)).ok("report a");
        has(&site.ok("verify reports/a/report.pdf").out, "no differences");
    }
}
