//! The three everyday jobs, through every command.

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
