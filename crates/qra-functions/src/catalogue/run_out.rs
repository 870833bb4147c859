//! How far debris travels.

use qra_hazard::run_out::{self, LOOSE_FILL_VOLUMES, MAX_CUT_VOLUME, Movement, NATURAL_SLOPES};
use qra_stats::{as_given, brief, require, significant};

use crate::about::Equation;
use crate::about::Status::SecondHand;
use crate::entry::{Entry, define};
use crate::parameter::Unit::{CubicMetres, Degrees, Metres, Pure};
use crate::parameter::{Choice, Number, choice, number, optional};

const MOVEMENT: Choice<Movement> = choice(
    "movement",
    &[
        ("rockfall", Movement::Rockfall),
        ("translational", Movement::Translational),
        ("debris flow", Movement::DebrisFlow),
        ("earthflow", Movement::Earthflow),
        ("all", Movement::All),
    ],
);
const VOLUME: Number = number("volume", CubicMetres);
const SHADOW_ANGLE: Number = number("shadow_angle", Degrees);
const HUNTER: &str = "Hunter and Fell (2003)";

/// In degrees, from the ratio H/L.
fn angle(reach: f64) -> f64 {
    reach.atan().to_degrees()
}

pub(super) fn entries() -> Vec<Entry> {
    vec![
        define("travel_angle", (MOVEMENT, VOLUME), |(movement, volume)| {
            run_out::reach_by_volume(movement.coefficients(), volume).map(angle)
        })
        .title("Travel angle from volume")
        .equation(Equation {
            id: "corominas",
            typst: r"log_10 tan theta = A + B log_10 V",
            spoken: "The logarithm of the tangent of the travel angle is A plus B times the logarithm of \
                     the volume, with A and B for each kind of movement",
            symbols: Some(
                "θ is the travel angle in degrees, and V the volume in m³. A and B are 0.210 and −0.109 for \
                 rockfall; −0.159 and −0.068 for translational slides; −0.012 and −0.105 for debris flows; \
                 −0.214 and −0.070 for earthflows; and −0.047 and −0.085 for all together.",
            ),
        })
        .source("Corominas (1996), from one transcription", SecondHand)
        .range(|(_, volume)| {
            (!(100.0..=1e10).contains(&volume)).then(|| {
                format!(
                    "a volume of {} m³ is outside the 100 to 10¹⁰ m³ for which the relation is taken to hold",
                    brief(volume)
                )
            })
        })
        .worked(r"log_10 tan theta = #1{0.210 - 0.109|-0.159 - 0.068|-0.012 - 0.105|-0.214 - 0.070|-0.047 - 0.085} log_10 (#2) wide theta = #0 degree")
        .entry(),
        define("travel_angle_by_law", (number("A", Pure), number("B", Pure), VOLUME), |(a, b, volume)| {
            run_out::reach_by_volume((a, b), volume).map(angle)
        })
        .title("Travel angle from volume, by the project's own law")
        .equation(Equation {
            id: "run-out",
            typst: r#"log_10 tan theta = A + B log_10 "volume""#,
            spoken: "The logarithm of the tangent of the travel angle is A plus B times the logarithm of \
                     the volume",
            symbols: None,
        })
        .formula("DEGREES(ATAN(10^(#1+#2*LOG10(#3))))")
        .domain(&["#3>0"])
        .worked(r"log_10 tan theta = #1 + #2 log_10 (#3) wide theta = #0 degree")
        .entry(),
        define("travel_angle_from_cut", (number("cut_angle", Degrees), VOLUME), |(cut_angle, volume)| {
            require::positive("the volume", volume)?;
            run_out::reach_from_cut(cut_angle).map(angle)
        })
        .title("Travel angle of a failed cut")
        .equation(Equation {
            id: "cut",
            typst: r#"tan theta = 0.78 sqrt(tan("cut angle"))"#,
            spoken: "The tangent of the travel angle is 0.78 times the root of the tangent of the cut's \
                     angle",
            symbols: None,
        })
        .source(HUNTER, SecondHand)
        .range(|(_, volume)| {
            (volume >= MAX_CUT_VOLUME).then(|| {
                format!("the relation is for volumes under {MAX_CUT_VOLUME} m³, not {}", brief(volume))
            })
        })
        .formula("DEGREES(ATAN(0.78*SQRT(TAN(RADIANS(#1)))))")
        .domain(&["#1>0", "#1<90", "#2>0"])
        .worked(r"tan theta = 0.78 sqrt(tan #1) wide theta = #0 degree")
        .entry(),
        define("travel_angle_on_slope", number("slope_below", Degrees), |slope| {
            run_out::reach_on_natural_slope(slope).map(angle)
        })
        .title("Travel angle on a natural slope")
        .equation(Equation {
            id: "natural-slope",
            typst: r#"tan theta = 0.77 tan("slope below") + 0.087"#,
            spoken: "The tangent of the travel angle is 0.77 times the tangent of the slope below, plus \
                     0.087",
            symbols: None,
        })
        .source(HUNTER, SecondHand)
        .note("The relation was fitted to 11 unconfined slides on slopes of 17 to 43 degrees.")
        .range(|slope| {
            (!NATURAL_SLOPES.contains(&slope)).then(|| {
                format!("the relation was fitted to slopes of 17 to 43 degrees, not {}", significant(slope))
            })
        })
        .formula("DEGREES(ATAN(0.77*TAN(RADIANS(#1))+0.087))")
        .domain(&["#1>0", "#1<90"])
        .worked(r"tan theta = 0.77 tan #1 + 0.087 wide theta = #0 degree")
        .entry(),
        define(
            "shadow_angle",
            (number("height", Metres), number("distance", Metres)),
            |(height, distance)| run_out::angle_to(height, distance),
        )
        .title("Shadow angle")
        .equation(Equation {
            id: "shadow",
            typst: r#"tan theta = "height" \/ "distance""#,
            spoken: "The tangent of the shadow angle is the height over the distance from the crest",
            symbols: None,
        })
        .formula("DEGREES(ATAN(#1/#2))")
        .domain(&["#1>0", "#2>0"])
        .worked(r"tan theta = (#1) / (#2) wide theta = #0 degree")
        .entry(),
        define(
            "reach_probability",
            (number("travel_angle", Degrees), SHADOW_ANGLE, number("scatter", Pure)),
            |(travel_angle, shadow_angle, scatter)| {
                let reach = run_out::distance_at(1.0, travel_angle)?.recip();
                Ok(run_out::chance_of_reaching(reach, shadow_angle, scatter)?.get())
            },
        )
        .title("Chance that debris reaches a facility")
        .equation(Equation {
            id: "reach",
            typst: r#"p = Phi((log_10 tan("shadow angle") - log_10
                tan("travel angle")) / "scatter")"#,
            spoken: "The chance is the normal distribution of the difference between the logarithms of the \
                     tangents of the shadow and travel angles, over the scatter",
            symbols: None,
        })
        .range(|(.., scatter)| {
            (scatter > 0.5).then(|| {
                format!("the scatter is that of log₁₀(H/L), for which {} is far too wide", as_given(scatter))
            })
        })
        .formula("NORMSDIST(LOG10(TAN(RADIANS(#2))/TAN(RADIANS(#1)))/#3)")
        .domain(&["#1>0", "#1<90", "#2>0", "#2<90", "#3>0"])
        .worked(r"p = Phi((log_10 tan #2 - log_10 tan #1) / (#3)) = #0")
        .entry(),
        define("loose_fill_reach_probability", (SHADOW_ANGLE, optional(VOLUME)), |(shadow_angle, _)| {
            Ok(run_out::chance_from_loose_fill(shadow_angle)?.get())
        })
        .title("Chance that loose fill reaches a facility")
        .equation(Equation {
            id: "loose-fill",
            typst: r#"p = Phi((tan("shadow angle") - 0.405) / 0.094)"#,
            spoken: "The chance is the normal distribution of the tangent of the shadow angle less 0.405, \
                     over 0.094",
            symbols: None,
        })
        .source(HUNTER, SecondHand)
        .note("The slides behind these numbers had volumes of 50 to 10,400 m³.")
        .range(|(_, volume)| {
            let outside = volume.filter(|volume| !LOOSE_FILL_VOLUMES.contains(volume))?;
            Some(format!("the data span volumes of 50 to 10,400 m³, not {}", brief(outside)))
        })
        .formula("NORMSDIST((TAN(RADIANS(#1))-0.405)/0.094)")
        .domain(&["#1>0", "#1<90"])
        .worked(r"p = Phi((tan #1 - 0.405) / 0.094) = #0")
        .entry(),
    ]
}
