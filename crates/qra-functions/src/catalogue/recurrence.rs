//! Frequencies and judged probabilities.

use qra_event_tree::{RECLAMATION_PROBABILITIES, VERBAL_PROBABILITIES};
use qra_hazard::recurrence;
use qra_stats::{Frequency, Probability, as_given, normal, require};

use crate::about::Equation;
use crate::about::Status::{Checked, SecondHand, Standard};
use crate::entry::{Entry, define};
use crate::parameter::Unit::{CubicMetres, Fraction, PerYear, Percent, Pure, Years};
use crate::parameter::{Number, choice, number, optional};

const YEARS: Number = number("years", Years);
const EVENTS: Number = number("events", Pure);
const JEFFREYS: &str = "A Poisson process with Jeffreys' prior";
const COUNTED: Equation = Equation {
    id: "counted",
    typst: r#"lambda tilde "Gamma"("events" + 1\/2, thick 1 \/ "years") wide
                "mean" = ("events" + 1\/2) / "years""#,
    spoken: "The rate has a gamma distribution, whose mean is the events plus one half, over the years",
    symbols: None,
};

pub(super) fn entries() -> Vec<Entry> {
    vec![
        define("normal_cdf", number("z", Pure), |z| Ok(normal::cdf(z))).formula("NORMSDIST(#1)").entry(),
        define("from_return_period", YEARS, |years| {
            recurrence::from_return_period(years).map(Frequency::get)
        })
        .title("Frequency from a return period")
        .equation(Equation {
            id: "return-period",
            typst: r#"lambda = 1 / "years""#,
            spoken: "The frequency is 1 over the return period",
            symbols: None,
        })
        .formula("1/#1")
        .domain(&["#1>0"])
        .worked(r#"lambda = 1 / (#1) = #0 thin "per year""#)
        .entry(),
        define("chance_within", (number("frequency", PerYear), YEARS), |(frequency, years)| {
            Ok(recurrence::chance_within(Frequency::per_year(frequency)?, years)?.get())
        })
        .title("Chance of an event within a time")
        .equation(Equation {
            id: "poisson",
            typst: r#"p = 1 - exp(-"frequency" times "years")"#,
            spoken: "The chance is 1 minus the exponential of minus the frequency times the years",
            symbols: None,
        })
        .formula("IF(#1*#2<1E-5,#1*#2*(1-#1*#2/2),1-EXP(-#1*#2))")
        .domain(&["#1>=0", "#2>=0"])
        .worked(r"p = 1 - exp(-#1 times #2) = #0")
        .entry(),
        define("frequency_from_chance", (number("chance", Fraction), YEARS), |(chance, years)| {
            Ok(recurrence::from_chance(Probability::new(chance)?, years)?.get())
        })
        .title("Frequency from the chance within a time")
        .equation(Equation {
            id: "poisson-inverse",
            typst: r#"lambda = -ln(1 - "chance") \/ "years""#,
            spoken: "The frequency is minus the logarithm of 1 minus the chance, over the years",
            symbols: None,
        })
        .formula("IF(#1<1E-5,#1*(1+#1/2),-LN(1-#1))/#2")
        .domain(&["#1>=0", "#1<1", "#2>0"])
        .worked(r#"lambda = (-ln(1 - #1)) / (#2) = #0 thin "per year""#)
        .entry(),
        define("event_rate", (EVENTS, YEARS), |(events, years)| {
            Ok(recurrence::counted_rate(events, years)?.mean())
        })
        .title("Rate from counted events")
        .equation(COUNTED)
        .source(JEFFREYS, Standard)
        .formula("(#1+0.5)/#2")
        .domain(&["#1>=0", "#1<=INT(#1)", "#1<1E5", "#2>0"])
        .worked(r#"lambda = (#1 + 0.5) / (#2) = #0 thin "per year""#)
        .entry(),
        define(
            "event_rate_percentile",
            (EVENTS, YEARS, number("percentage", Percent)),
            |(events, years, percentage)| {
                let is_between = percentage > 0.0 && percentage < 100.0;
                require::that("the percentage", percentage, is_between, "between 0 and 100")?;
                Ok(recurrence::counted_rate(events, years)?.quantile(percentage / 100.0))
            },
        )
        .title("Percentile of a rate from counted events")
        .equation(COUNTED)
        .source(JEFFREYS, Standard)
        .range(|(.., percentage)| {
            (percentage < 1.0)
                .then(|| format!("{} is taken as a percentage, not as a fraction", as_given(percentage)))
        })
        .formula("GAMMAINV(#3/100,#1+0.5,1/#2)")
        .domain(&["#1>=0", "#1<=INT(#1)", "#1<1E5", "#2>0", "#3>0", "#3<100"])
        .entry(),
        define(
            "volume_class_frequency",
            (
                number("a", PerYear),
                number("b", Pure),
                number("smallest", CubicMetres),
                optional(number("largest", CubicMetres)),
            ),
            |(a, b, smallest, largest)| {
                Ok(recurrence::volume_class(a, b, smallest, largest.unwrap_or(f64::INFINITY))?.get())
            },
        )
        .title("Frequency of a volume class")
        .equation(Equation {
            id: "volume-class",
            typst: r#"lambda = a thin ("smallest"^(-b) - "largest"^(-b))"#,
            spoken: "The frequency is a times the difference of the smallest and the largest volume, each \
                     to the power minus b",
            symbols: None,
        })
        .formula("#1*(#3^(-#2)-#4^(-#2))")
        .formula("#1*#3^(-#2)")
        .domain(&["#1>=0", "#2>0", "#3>0", "#3<#4"])
        .worked(r#"lambda = #1 times (#3^(-#2) - #4^(-#2)) = #0 thin "per year""#)
        .worked(r#"lambda = #1 times #3^(-#2) = #0 thin "per year""#)
        .entry(),
        define("verbal", choice("words", &VERBAL_PROBABILITIES), Ok)
            .title("Probabilities in words")
            .source("Scott and Fiedler, table 1, after Vick (2002)", Checked)
            .note(
                "The Bureau of Reclamation's scale of 2012 gives the same words other numbers, such as \
                 0.001 for virtually impossible.",
            )
            .entry(),
        define("verbal_reclamation", choice("words", &RECLAMATION_PROBABILITIES), Ok)
            .title("Probabilities in words, on Reclamation's scale")
            .source("US Bureau of Reclamation (2012)", SecondHand)
            .note("Reclamation's guidelines have a 2022 edition.")
            .entry(),
    ]
}
