//! Annual maxima, dated records, and another program's factors of safety.

use std::fmt::Write;

use qra_analysis::Results;
use qra_harness::{close, has, warnings};
use qra_model::Diagnostics;

use crate::{refused, sound, try_site};

const MAXIMA: [u32; 10] = [210, 180, 305, 260, 195, 340, 225, 280, 240, 200];
/// The 100-year level of their Gumbel distribution, calculated apart from the program.
const LEVEL: f64 = 397.83;

fn level(table: &str, settings: &str) -> Result<Results, Diagnostics> {
    let curve =
        format!("[curves.c]\ngumbel.annual_maxima = {{ file = 't.csv', column = 'rain', {settings} }}");
    try_site("return_level('c', 100)", &curve, table)
}

fn yearly(more: &str) -> String {
    let rows: String = (2001..).zip(MAXIMA).map(|(year, rain)| format!("{year},{rain}\n")).collect();
    format!("year,rain\n{rows}{more}\n")
}

/// Each year's storm is on 7 June. `write` gives a row from the year, the month, the day and the rain.
fn daily(heading: &str, write: impl Fn(u32, u32, u32, u32) -> String) -> String {
    let mut text = format!("{heading}\n");
    for (year, most) in (2001..).zip(MAXIMA) {
        let february = if year % 4 == 0 { 29 } else { 28 };
        for (month, days) in (1..).zip([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) {
            for day in 1..=days {
                let rain = if (month, day) == (6, 7) { most } else { day * month % 40 };
                writeln!(text, "{}", write(year, month, day, rain)).unwrap();
            }
        }
    }
    text
}

#[test]
fn gaps_codes_statistics_and_legends_are_left_out_with_a_warning() {
    for more in [
        "2011,***\n\n*** not available\n# incomplete",
        "2011,-9999",
        "2011,nan",
        "Total,2435",
        "Mean,243.5\nMax,340\nStd. dev.,52.1",
    ] {
        let results = sound(level(&yearly(more), ""));
        close(results.pll, LEVEL, 2e-5);
        has(&warnings(&results), "12");
    }
}

#[test]
fn a_value_that_may_be_a_code_is_refused_until_it_is_settled() {
    for code in ["9999", "-1", "-99"] {
        let table = yearly(&format!("2011,{code}"));
        refused(level(&table, ""), "t.csv:12|`missing");
        close(sound(level(&table, &format!("missing = [{code}]"))).pll, LEVEL, 2e-5);
    }
}

#[test]
fn a_daily_record_gives_its_annual_maxima() {
    for table in [
        daily("date,rain", |y, m, d, rain| format!("{y}-{m:02}-{d:02},{rain}")),
        daily("date;rain", |y, m, d, rain| format!("{d:02}/{m:02}/{y};{rain}")),
        daily("Year,Month,Day,rain", |y, m, d, rain| format!("{y},{m},{d},{rain}")),
        daily("date,rain", |y, m, d, rain| format!("{m:02}/{d:02}/{:02},{rain}", y % 100)),
        daily("Rok,Miesiac,Dzien,rain", |y, m, d, rain| format!("{y},{m},{d},{rain}")),
        daily("date,rain", |y, m, d, rain| format!("{y}{m:02}{d:02}07,{rain}")),
        daily("date rain", |y, m, d, rain| format!("{y}{m:02}{d:02} {rain}")),
    ] {
        close(sound(level(&table, "")).pll, LEVEL, 2e-5);
    }
}

#[test]
fn an_incomplete_year_is_named_and_kept_only_for_a_high_maximum() {
    let table = daily("date,rain", |y, m, d, rain| format!("{y}-{m:02}-{d:02},{rain}"));
    let dry = sound(level(&format!("{table}2011-01-01,3\n2011-01-02,5\n"), ""));
    close(dry.pll, LEVEL, 2e-5);
    has(&warnings(&dry), "left out: 2011 (0%)");
    let wet = sound(level(&format!("{table}2011-01-01,3\n2011-01-02,400\n"), ""));
    close(wet.pll, sound(level(&yearly("2011,400"), "")).pll, 1e-12);
    has(&warnings(&wet), "kept for their high maximum: 2011");
}

#[test]
fn factors_of_safety_leave_out_what_is_no_trial() {
    let failing = |table: &str| {
        let state = "[limit_states.s]\nfactors_of_safety = { file = 't.csv', column = 'FS' }";
        try_site("failure_probability('s')", state, table)
    };
    let trials = "run,FS\n1,0.9\n2,1.2\n3,1.4\n4,1.3\n";
    for more in ["", "5,-9999", "Mean,1.2\nMin,0.9"] {
        close(sound(failing(&format!("{trials}{more}"))).pll, 0.25, 1e-12);
    }
    refused(failing(&format!("{trials}5,-1")), "cannot be a factor of safety");
}

#[test]
fn what_cannot_be_annual_maxima_is_not_fitted_as_them() {
    let undated = daily("day,rain", |y, m, d, rain| format!("{}.{m}{d},{rain}", y - 1900));
    refused(level(&undated, ""), "seem to be no annual maxima|`as_maxima");
    let pooled = daily("date,station,rain", |y, m, d, rain| {
        format!("{y}-{m}-{d},A,{rain}\n{y}-{m}-{d},B,{}", 2 * rain)
    });
    refused(level(&pooled, ""), "each date more than once|`station`");
    close(sound(level(&pooled, "where = { 2 = 'A' }")).pll, LEVEL, 2e-5);
    for design in ["\nPMP,650", "100-year,398", "2001-2010,243.5"] {
        refused(level(&yearly(design), ""), "unlike the other rows");
    }
    close(sound(level(&yearly("").replace("305", "305*"), "marks = ['*']")).pll, LEVEL, 2e-5);
}
