//! People in floods, on roads and in the path of debris.

use qra_lethality::flood::{self, LEAST_WARNING, Severity, Understanding};
use qra_lethality::road;
use qra_lethality::vulnerability::Situation;
use qra_stats::OutOfRange;

use crate::about::Equation;
use crate::about::Status::{SecondHand, Standard, Unchecked};
use crate::entry::{Entry, define};
use crate::parameter::Unit::{Hours, KilometresPerHour, Metres, Minutes, Pure, Seconds};
use crate::parameter::{Choice, Number, choice, number, optional};
use qra_stats::require::{non_negative, positive};

const SEVERITY: Choice<Severity> =
    choice("severity", &[("low", Severity::Low), ("medium", Severity::Medium), ("high", Severity::High)]);
const UNDERSTANDING: Choice<Understanding> =
    choice("understanding", &[("vague", Understanding::Vague), ("precise", Understanding::Precise)]);
/// The place of each among the three rates.
const ESTIMATE: Choice<usize> = choice("estimate", &[("low", 0), ("best", BEST), ("high", 2)]);
const BEST: usize = 1;
const LENGTH: Number = number("length_m", Metres);
const SPEED: Number = number("speed_kmh", KilometresPerHour);
const WIDTH: Number = number("debris_width_m", Metres);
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
            (number("vehicles_a_day", Pure), LENGTH, SPEED, optional(WIDTH)),
            |(vehicles, length, speed, width)| {
                let width = non_negative("the width of the debris", width.unwrap_or(0.0))?;
                Ok(road::moving(vehicles, positive("the vehicle's length", length)? + width, speed)?.get())
            },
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
        .formula("#1*(#2+#4)/(24000*#3)")
        .formula("#1*#2/(24000*#3)")
        .domain(&["#1>=0", "#2>0", "#3>0", "#4>=0", "#1*#2<=24000*#3", "#1*(#2+#4)<=24000*#3"])
        .worked(r#"p = (#1 thin "a day" times (#2 + #4)) / ("24,000" times #3) = #0"#)
        .worked(r#"p = (#1 thin "a day" times #2) / ("24,000" times #3) = #0"#)
        .entry(),
        define(
            "stationary_vehicle_hit",
            (number("hours_a_year", Hours), LENGTH, number("gap_m", Metres), optional(WIDTH)),
            |(hours, length, gap, width)| Ok(road::stationary_under(hours, length, gap, width.unwrap_or(0.0))?.get()),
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
        .formula("#1/8760*(#2+MIN(#3,#4))/(#2+#3)")
        .formula("#1/8760*#2/(#2+#3)")
        .domain(&["#1>=0", "#1<=8760", "#2>0", "#3>=0", "#4>=0"])
        .worked(r#"p = (#1) / ("8,760 hours") times (#2 + min(#3, #4)) / (#2 + #3) = #0"#)
        .worked(r#"p = (#1) / ("8,760 hours") times (#2) / (#2 + #3) = #0"#)
        .entry(),
        define(
            "stopping_distance",
            (SPEED, number("reaction_s", Seconds), number("friction", Pure)),
            |(speed, reaction, friction)| road::stopping_distance(speed, reaction, friction),
        )
        .title("Distance in which a driver stops")
        .equation(Equation {
            id: "stopping-distance",
            typst: r#"d = v t + v^2 / (2 g f)"#,
            spoken: "d is v times t, plus v squared over 2 g f",
            symbols: Some("v is the speed, t the reaction time, and f the deceleration over g, less any downgrade."),
        })
        .source("Steady braking after a reaction time", Standard)
        .formula("#1/3.6*#2+(#1/3.6)^2/(2*9.81*#3)")
        .domain(&["#1>=0", "#2>=0", "#3>0", "#3<=1"])
        .worked(r#"d = (#1) / 3.6 times #2 + ((#1) \/ 3.6)^2 / (2 times 9.81 times #3) = #0 thin "m""#)
        .entry(),
        define(
            "runs_into_debris",
            (number("vehicles_a_day", Pure), SPEED, number("sight_m", Metres), number("stopping_m", Metres)),
            |(vehicles, speed, sight, stopping)| Ok(road::runs_into(vehicles, speed, sight, stopping)?.get()),
        )
        .title("Chance that a vehicle runs into fallen debris")
        .equation(Equation {
            id: "runs-into-debris",
            typst: r#"p = 1 - exp(-("vehicles a day" times "stopping distance in m") / ("24,000" times "speed in km/h"))"#,
            spoken: "The chance is that of at least one vehicle within its stopping distance",
            symbols: Some(
                "That is the chance that a vehicle is already too near to stop. Where the sight distance is shorter \
                 than the stopping distance, the first driver to come cannot stop either, and the chance is 1.",
            ),
        })
        .source("Vehicles that arrive at random, and debris that blocks their lane", Standard)
        .formula("IF(AND(#3<#4,#1>0),1,1-EXP(-#1*#4/(24000*#2)))")
        .domain(&["#1>=0", "#2>0", "#3>=0", "#4>=0"])
        .entry(),
        define(
            "closure_cost",
            (number("hours", Hours), number("vehicles_a_day", Pure), number("cost_a_vehicle", Pure)),
            |(hours, vehicles, each)| {
                Ok(non_negative("the hours", hours)? / 24.0 * non_negative("the traffic", vehicles)? * non_negative("the cost", each)?)
            },
        )
        .title("Cost of closing the road")
        .equation(Equation {
            id: "closure-cost",
            typst: r#"C = "hours closed" / 24 times "vehicles a day" times "cost to each""#,
            spoken: "The cost is the days closed, times the vehicles a day, times the cost to each",
            symbols: None,
        })
        .source("The vehicles that wait or go round", Standard)
        .formula("#1/24*#2*#3")
        .domain(&["#1>=0", "#2>=0", "#3>=0"])
        .worked("C = (#1) / 24 times #2 times #3 = #0")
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
