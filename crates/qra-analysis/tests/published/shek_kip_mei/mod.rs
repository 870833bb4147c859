//! El-Ramly, Morgenstern and Cruden, "Quantitative risk analysis for a cut slope".
//!
//! `figure-a1.csv` holds the numbers printed in the paper's figure A.1. `deep.toml` is its first hazard.

use qra_harness::{DEEP, assess_text, close, example};

/// The paper rounds each figure, and its own hazard frequency too: one in the last printed digit is allowed.
fn tolerance(printed: &str) -> f64 {
    let digits = printed.split('e').next().unwrap().replace('.', "");
    digits.parse::<f64>().unwrap().recip().min(1.0)
}

#[test]
fn the_forty_scenarios_of_figure_a1() {
    let results = assess_text(&DEEP.replace("\"2.09e-3 / storm_return_period\"", "6.73e-5"));
    let scenarios = &results.hazards["deep"].scenarios;
    let rows: Vec<Vec<&str>> =
        include_str!("figure-a1.csv").lines().skip(1).map(|row| row.split(',').collect()).collect();
    assert_eq!((scenarios.len(), rows.len()), (40, 40));
    for (scenario, row) in scenarios.iter().zip(rows) {
        assert_eq!(scenario.number.to_string(), row[0]);
        for (found, printed) in [scenario.frequency, scenario.exposed, scenario.fatalities, scenario.pll]
            .into_iter()
            .zip(&row[1..])
        {
            close(found, printed.parse().unwrap(), tolerance(printed));
        }
    }
    close(results.pll, 7.67e-4, tolerance("7.67"));
}

/// Worked separately from the unrounded frequency, 2.09e-3 / 31, to five figures (four for individual risk).
#[test]
fn the_curve_and_individual_risk_of_the_deep_failure() {
    let results = assess_text(DEEP);
    close(results.pll, 7.6815e-4, 1e-5);
    let expected = [(4.05, 1.7272e-5), (16.2, 1.2985e-5), (40.5, 5.2798e-6), (162.0, 3.3920e-6)];
    assert_eq!(results.fn_curve.points().len(), expected.len());
    for (point, (n, f)) in results.fn_curve.points().iter().zip(expected) {
        close(point.n, n, 1e-12);
        close(point.f, f, 5e-5);
    }
    close(results.individual_risk["ground_floor"], 9.130e-6, 1e-4);
    close(results.individual_risk["upper_floors"], 3.864e-6, 2e-4);
    assert_eq!(results.verdict.societal.as_deref(), Some("alarp"));
    let detail = results.verdict.societal_detail.unwrap();
    assert_eq!(detail.governing_n, Some(162.0));
    close(detail.margin.unwrap(), 1e-3 / 162.0 / 3.3920e-6, 5e-5);
    assert!(results.warnings.iter().next().is_none());
}

/// The paper's 6.73e-5 is 0.18% below 2.09e-3 / 31, and three printed figures add up to 0.23%.
/// The shallow failure's inputs are back-calculated from these totals, so its agreement verifies nothing.
#[test]
fn table_2() {
    let results = example("shek-kip-mei");
    let night = &results.breakdowns["collapse_at_night"];
    for (id, frequency, pll, at_night) in [
        ("deep", 6.74e-5, 7.67e-4, 5.49e-4),
        ("shallow", 2.72e-4, 4.08e-5, 2.21e-5),
        ("local", 1.96e-3, 0.0, 0.0),
    ] {
        close(results.hazards[id].frequency, frequency, 3e-3);
        close(results.hazards[id].risk.pll, pll, 3e-3);
        close(night.hazards[id], at_night, 3e-3);
    }
    close(results.pll, 8.08e-4, 3e-3);
    close(night.risk.pll, 5.71e-4, 3e-3);
    close(night.frequency, 3.58e-6, 3e-3);
    close(results.hazards["deep"].risk.share, 0.949, 1e-3);
}
