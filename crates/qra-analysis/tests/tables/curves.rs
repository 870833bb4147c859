//! Curves as other programs write them. Most are the one through (0.1, 10⁻²), (0.2, 10⁻³) and (0.4, 10⁻⁴).

use qra_analysis::Results;
use qra_harness::{close, has, warnings};
use qra_model::Diagnostics;

use crate::{refused, sound, try_site};

const NAMED: &str = "columns = ['load', 'rate']";

fn exceedance(table: &str, settings: &str) -> Result<Results, Diagnostics> {
    let curve = format!("[curves.c]\ninterpolation = 'log_log'\npoints = {{ file = 't.csv', {settings} }}");
    try_site("exceedance('c', 0.15)", &curve, table)
}

/// Doubling the load divides the frequency by 10.
fn at_0_15() -> f64 {
    1e-2 * 1.5_f64.powf(-10_f64.log2())
}

#[test]
fn every_form_of_one_curve_gives_one_frequency() {
    for (table, settings) in [
        ("load,rate\n0.4,1e-4\n0.2,1e-3\n0.1,1e-2\n", NAMED),
        ("load   rate\n0.1    1e-2\n0.2    1e-3\n0.4    1e-4\n", NAMED),
        ("load,rate\n0.1,1e-2\n0.2,1e-3\n0.4,1e-4\n0.8,0\n1.6,0\n", NAMED),
        ("load,rate\n0,1e-2\n0.05,1e-2\n0.1,1e-2\n0.2,1e-3\n0.2,1e-3\n0.4,1e-4\n0.8,1e-4\n", NAMED),
        ("Invented\n\nload,rate\n(g),(1/yr)\n0.1,1e-2\n0.2,1e-3\n0.4,1e-4\n\nSource: none\n", NAMED),
        ("# no headings\n 1.0D-01  1.0D-02\n 2.0D-01  1.0D-03\n", "columns = [1, 2]"),
        ("Return period,load\n100,0.1\n1000,0.2\n", "columns = ['load', 'Return period']"),
        ("load,rate\n0.1,1e-2\n0.2,1e-3\n0.3,3e-4\n0.4,1e-4\n1.0,1e-6\n", NAMED),
        ("AEP,'1/100,'1/1000\n24-hr,10,20\n", "across = 'values', values = 'frequency', load_scale = 0.01"),
        ("load,Return period\n0.1,1 in 100\n0.2,1 in 1000\n", "columns = [1, 2], values = 'return_period'"),
        ("T;load\n100;0,1\n1000;0,2\n", "columns = ['load', 'T'], values = 'return_period'"),
        ("site,0.1,0.2,0.4\nA,1,0.5,0.1\nB,1e-2,1e-3,1e-4\n", "across = 'loads', row = 'B'"),
        (
            "imt,load,rate\nSA,0.1,1\nPGA,0.1,1e-2\nPGA,0.2,1e-3\n",
            "columns = [2, 3], where = { imt = 'PGA' }",
        ),
    ] {
        close(sound(exceedance(table, settings)).pll, at_0_15(), 1e-9);
    }
}

#[test]
fn probabilities_become_the_frequencies_of_a_poisson_process() {
    let [a, b] = [1e-2_f64, 1e-3].map(|rate| 1.0 - (-50.0 * rate).exp());
    let columns = format!("load,PoE in 50 years\n0.1,{a}\n0.2,{b}\n");
    close(sound(exceedance(&columns, "columns = [1, 2], years = 50")).pll, at_0_15(), 1e-9);
    refused(exceedance(&columns, "columns = [1, 2]"), "a probability over some years|`years`");

    let row = format!(
        "lon,lat,depth,poe-0.0100000,poe-0.1000000,poe-0.2000000,poe-0.9000000\n114,22,0,1,{a},{b},0\n"
    );
    let open_quake = format!("#,,,,,,\"kind='mean', investigation_time=50.0, imt='PGA'\"\n{row}");
    close(sound(exceedance(&open_quake, "")).pll, at_0_15(), 1e-9);
    refused(exceedance(&open_quake, "years = 1"), "investigation time of 50");
    refused(exceedance(&row, ""), "`years`");
    refused(
        exceedance(&format!("{open_quake}115,22,0,1,0.5,0.1,0\n"), ""),
        "rows 3 and 4 could each be the curve",
    );
}

#[test]
fn a_curve_that_is_wrong_is_not_mended() {
    for (table, error) in [
        ("load,rate\n0.1,1e-2\n0.4,1e-4\n0.2,1e-3\n0.8,1e-5\n", "t.csv:4"),
        ("load,rate\n0.1,1e-2\n0.2,0\n0.4,1e-4\n", "t.csv:3"),
        ("load,rate\n0.1,1e-2\n0.2,-1e-3\n", "t.csv:3"),
        ("load,rate\n0.1,100\n0.2,1000\n", "return_period"),
        ("load,rate\n0.1,1e-2\n0.2,0\n", "fewer than two points"),
    ] {
        refused(exceedance(table, NAMED), error);
    }
    for heading in ["Percent Chance Exceedance", "Frequency (×10⁻²)"] {
        let table = format!("load,{heading}\n0.1,1\n0.2,0.1\n");
        refused(exceedance(&table, "columns = [1, 2]"), "`scale = 0.01`");
        close(sound(exceedance(&table, "columns = [1, 2], scale = 0.01")).pll, at_0_15(), 1e-9);
    }
}

#[test]
fn a_rating_may_be_level_and_written_downwards() {
    let curves = "[curves.flow]\ninterpolation = 'log_log'\npoints = [[100, 1e-1], [1000, 1e-3]]\n\
                  [curves.c]\ncurve = 'flow'\nrating = { file = 't.csv', columns = ['flow', 'level'] }";
    let results = sound(try_site("exceedance('c', 11)", curves, "flow,level\n1000,20\n200,10\n100,10\n"));
    // A level of 11 is a flow of 280, and the frequency falls with its square.
    close(results.pll, 1e-1 / 2.8_f64.powi(2), 1e-9);
}

#[test]
fn two_values_at_one_load_are_warned_of() {
    has(
        &warnings(&sound(exceedance("load,rate\n0.1,1e-2\n0.2,1e-3\n0.2,5e-4\n0.4,1e-4\n", NAMED))),
        "a step",
    );
}

#[test]
fn a_heading_that_is_spelt_otherwise_is_not_lost_from_a_row_of_points() {
    let table = "Station,10-year,100-year,1000-yr\nA,0.1,0.2,0.4\n";
    refused(
        exceedance(table, "across = 'values', values = 'return_period'"),
        "`1000-yr` is not written as `10-year`",
    );
}
