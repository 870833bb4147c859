//! People in floods, on roads and in the path of debris.

use qra_lethality::flood::{self, LEAST_WARNING, Severity, Understanding};
use qra_lethality::road;
use qra_lethality::vulnerability::Situation;
use qra_stats::OutOfRange;

use crate::about::Equation;
use crate::about::Status::{SecondHand, Standard, Unchecked};
use crate::entry::{Entry, define};
use crate::parameter::Unit::{Hours, KilometresPerHour, Metres, Minutes, Pure};
use crate::parameter::{Choice, Number, choice, number, optional};

const SEVERITY: Choice<Severity> =
    choice("severity", &[("low", Severity::Low), ("medium", Severity::Medium), ("high", Severity::High)]);
const UNDERSTANDING: Choice<Understanding> =
    choice("understanding", &[("vague", Understanding::Vague), ("precise", Understanding::Precise)]);
/// The place of each among the three rates.
const ESTIMATE: Choice<usize> = choice("estimate", &[("low", 0), ("best", BEST), ("high", 2)]);
const BEST: usize = 1;
const LENGTH: Number = number("length_m", Metres);
const SITUATION: Choice<Situation> = choice(
    "situation",
    &[
        ("outdoors, hit by rock", Situation::OutdoorsHit),
        ("outdoors, buried", Situation::OutdoorsBuried),
        ("outdoors, not buried", Situation::OutdoorsNotBuried),
        ("vehicle crushed", Situation::VehicleCrushed),
        ("vehicle damaged", Situation::VehicleDamaged),
        ("building collapsed", Situation::BuildingCollapsed),
        ("building filled, buried", Situation::BuildingFilledBuried),
        ("building filled, not buried", Situation::BuildingFilledNotBuried),
        ("building struck", Situation::BuildingStruck),
    ],
);

/// The low, best and high fatality rates by the minutes of warning, for a reach as a project words it.
pub fn flood_rates(
    severity: &str,
    understanding: &str,
) -> impl Fn(f64) -> Result<[f64; 3], OutOfRange> + use<> {
    let (severity, understanding) = (SEVERITY.meaning(severity), UNDERSTANDING.meaning(understanding));
    move |minutes| flood::fatality_rates(severity, minutes, understanding)
}

pub(super) fn entries() -> Vec<Entry> {
    vec![
        define(
            "flood_fatality_rate",
            (SEVERITY, number("warning_minutes", Minutes), UNDERSTANDING, optional(ESTIMATE)),
            |(severity, minutes, understanding, estimate)| {
                Ok(flood::fatality_rates(severity, minutes, understanding)?[estimate.unwrap_or(BEST)])
            },
        )
        .title("Fatality rate in a flood")
        .source(
            "Graham (1999), from three transcriptions; Reclamation has since replaced the method",
            SecondHand,
        )
        .range(|(severity, minutes, ..)| {
            (severity == Severity::High && minutes >= LEAST_WARNING).then(|| {
                "Graham gives no rate for high severity with warning: this one applies only to those who \
                 remain"
                    .into()
            })
        })
        .entry(),
        define(
            "moving_vehicle_hit",
            (number("vehicles_a_day", Pure), LENGTH, number("speed_kmh", KilometresPerHour)),
            |(vehicles, length, speed)| Ok(road::moving(vehicles, length, speed)?.get()),
        )
        .title("Chance that a fall meets a moving vehicle")
        .equation(Equation {
            id: "moving-vehicle",
            typst: r#"p = ("vehicles a day" times "length in m") / ("24,000" times
                "speed in km/h")"#,
            spoken: "The chance is the vehicles a day times their length, over 24,000 times their speed",
            symbols: None,
        })
        .source("Bunce, Cruden and Morgenstern (1997)", Unchecked)
        .note(
            "A vehicle is hit if any part of it is within the debris, so the length is the vehicle's plus \
             the width of the debris.",
        )
        .formula("#1*#2/(24000*#3)")
        .worked(r#"p = (#1 thin "a day" times #2) / ("24,000" times #3) = #0"#)
        .entry(),
        define(
            "stationary_vehicle_hit",
            (number("hours_a_year", Hours), LENGTH, number("gap_m", Metres)),
            |(hours, length, gap)| Ok(road::stationary(hours, length, gap)?.get()),
        )
        .title("Chance that a fall meets a queueing vehicle")
        .equation(Equation {
            id: "stationary-vehicle",
            typst: r#"p = "hours a year" / "8,760" times "length" / ("length" +
                "gap")"#,
            spoken: "The chance is the share of the year that the queue stands, times the share of its \
                     length that is vehicles",
            symbols: None,
        })
        .source("The share of the time and of the road that a queue takes up", Standard)
        .formula("#1/8760*#2/(#2+#3)")
        .worked(r#"p = (#1) / ("8,760 hours") times (#2) / (#2 + #3) = #0"#)
        .entry(),
        define("vulnerability", SITUATION, |situation| Ok(situation.vulnerability()))
            .title("Vulnerability to debris")
            .source("Australian Geomechanics Society (2007)", Unchecked)
            .note(
                "Eight of the nine values agree with a work that quotes them. That for a building that is \
                 filled, with the person not buried, was not found.",
            )
            .entry(),
    ]
}
