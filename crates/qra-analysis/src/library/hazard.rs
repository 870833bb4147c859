//! Frequencies, judged probabilities and run-out.

use qra_event_tree::{RECLAMATION_PROBABILITIES, VERBAL_PROBABILITIES};
use qra_hazard::recurrence;
use qra_hazard::run_out::{self, LOOSE_FILL_VOLUMES, MAX_CUT_VOLUME, Movement, NATURAL_SLOPES};
use qra_stats::{Frequency, as_given, normal, require, significant};

use super::{Method, Parameter, chance, choice, degrees, number};
use crate::results::Status::{Checked, SecondHand, Standard};

const fn words<const N: usize>(scale: [(&'static str, f64); N]) -> [&'static str; N] {
    let (mut words, mut at) = ([""; N], 0);
    while at < N {
        words[at] = scale[at].0;
        at += 1;
    }
    words
}

const WORDS: [&str; 5] = words(VERBAL_PROBABILITIES);
const RECLAMATION_WORDS: [&str; 7] = words(RECLAMATION_PROBABILITIES);
const MOVEMENTS: [Movement; 5] =
    [Movement::Rockfall, Movement::Translational, Movement::DebrisFlow, Movement::Earthflow, Movement::All];
const MOVEMENT: Parameter =
    choice("movement", &["rockfall", "translational", "debris flow", "earthflow", "all"]);
const RECORD: [Parameter; 2] = [number("events"), number("years")];
const HUNTER: &str = "Hunter and Fell (2003)";
const JEFFREYS: &str = "A Poisson process with Jeffreys' prior";

fn angle(reach: f64) -> f64 {
    reach.atan().to_degrees()
}

pub(super) const METHODS: &[Method] = &[
    Method::new("normal_cdf", "", &[number("z")], |a| Ok(normal::cdf(a[0]))).formula("NORMSDIST(#1)"),
    Method::new("from_return_period", "Frequency from a return period", &[number("years")], |a| {
        recurrence::from_return_period(a[0]).map(Frequency::get)
    })
    .equation("return-period")
    .formula("1/#1"),
    Method::new(
        "chance_within",
        "Chance of an event within a time",
        &[number("frequency"), number("years")],
        |a| Ok(recurrence::chance_within(Frequency::per_year(a[0])?, a[1])?.get()),
    )
    .equation("poisson")
    .formula("1-EXP(-#1*#2)"),
    Method::new(
        "frequency_from_chance",
        "Frequency from the chance within a time",
        &[number("chance"), number("years")],
        |a| Ok(recurrence::from_chance(chance(a[0])?, a[1])?.get()),
    )
    .equation("poisson-inverse")
    .formula("-LN(1-#1)/#2"),
    Method::new("event_rate", "Rate from counted events", &RECORD, |a| {
        Ok(recurrence::counted_rate(a[0], a[1])?.mean())
    })
    .equation("counted")
    .after(JEFFREYS, Standard)
    .formula("(#1+0.5)/#2"),
    Method::new(
        "event_rate_percentile",
        "Percentile of a rate from counted events",
        &[RECORD[0], RECORD[1], number("percentage")],
        |a| {
            require::that("the percentage", a[2], a[2] > 0.0 && a[2] < 100.0, "between 0 and 100")?;
            Ok(recurrence::counted_rate(a[0], a[1])?.quantile(a[2] / 100.0))
        },
    )
    .equation("counted")
    .after(JEFFREYS, Standard)
    .caution(|a| (a[2] < 1.0).then(|| format!("{} is taken as a percentage, not as a fraction", as_given(a[2]))))
    .formula("GAMMAINV(#3/100,#1+0.5,1/#2)"),
    Method::new(
        "volume_class_frequency",
        "Frequency of a volume class",
        &[number("a"), number("b"), number("smallest"), number("largest")],
        |a| Ok(recurrence::volume_class(a[0], a[1], a[2], a.get(3).copied().unwrap_or(f64::INFINITY))?.get()),
    )
    .optional_last()
    .equation("volume-class")
    .formula("#1*(#3^(-#2)-#4^(-#2))|#1*#3^(-#2)"),
    Method::new("verbal", "Probabilities in words", &[choice("words", &WORDS)], |a| {
        Ok(VERBAL_PROBABILITIES[a[0] as usize].1)
    })
    .after("Scott and Fiedler, table 1, after Vick (2002)", Checked)
    .note("The Bureau of Reclamation's scale of 2012 gives the same words other numbers, such as 0.001 for virtually impossible."),
    Method::new("verbal_reclamation", "Probabilities in words, on Reclamation's scale", &[choice("words", &RECLAMATION_WORDS)], |a| {
        Ok(RECLAMATION_PROBABILITIES[a[0] as usize].1)
    })
    .after("US Bureau of Reclamation (2012)", SecondHand)
    .note("Reclamation's guidelines have a 2022 edition."),
    Method::new("travel_angle", "Travel angle from volume", &[MOVEMENT, number("volume")], |a| {
        run_out::reach_by_volume(MOVEMENTS[a[0] as usize].coefficients(), a[1]).map(angle)
    })
    .equation("corominas")
    .after("Corominas (1996), from one transcription", SecondHand)
    .caution(|a| {
        (!(100.0..=1e10).contains(&a[1])).then(|| {
            format!(
                "a volume of {} m³ is outside the 100 to 10¹⁰ m³ for which the relation is taken to hold",
                as_given(a[1])
            )
        })
    }),
    Method::new(
        "travel_angle_by_law",
        "Travel angle from volume, by the project's own law",
        &[number("A"), number("B"), number("volume")],
        |a| run_out::reach_by_volume((a[0], a[1]), a[2]).map(angle),
    )
    .equation("run-out")
    .formula("DEGREES(ATAN(10^(#1+#2*LOG10(#3))))"),
    Method::new(
        "travel_angle_from_cut",
        "Travel angle of a failed cut",
        &[degrees("cut_angle"), number("volume")],
        |a| {
            require::positive("the volume", a[1])?;
            run_out::reach_from_cut(a[0]).map(angle)
        },
    )
    .equation("cut")
    .after(HUNTER, SecondHand)
    .caution(|a| {
        (a[1] >= MAX_CUT_VOLUME)
            .then(|| format!("the relation is for volumes under {MAX_CUT_VOLUME} m³, not {}", as_given(a[1])))
    })
    .formula("DEGREES(ATAN(0.78*SQRT(TAN(RADIANS(#1)))))"),
    Method::new("travel_angle_on_slope", "Travel angle on a natural slope", &[degrees("slope_below")], |a| {
        run_out::reach_on_natural_slope(a[0]).map(angle)
    })
    .equation("natural-slope")
    .after(HUNTER, SecondHand)
    .note("The relation was fitted to 11 unconfined slides on slopes of 17 to 43 degrees.")
    .caution(|a| {
        (!NATURAL_SLOPES.contains(&a[0]))
            .then(|| format!("the relation was fitted to slopes of 17 to 43 degrees, not {}", significant(a[0])))
    })
    .formula("DEGREES(ATAN(0.77*TAN(RADIANS(#1))+0.087))"),
    Method::new("shadow_angle", "Shadow angle", &[number("height"), number("distance")], |a| {
        run_out::angle_to(a[0], a[1])
    })
    .equation("shadow")
    .formula("DEGREES(ATAN(#1/#2))"),
    Method::new(
        "reach_probability",
        "Chance that debris reaches a facility",
        &[degrees("travel_angle"), degrees("shadow_angle"), number("scatter")],
        |a| Ok(run_out::chance_of_reaching(run_out::distance_at(1.0, a[0])?.recip(), a[1], a[2])?.get()),
    )
    .equation("reach")
    .caution(|a| {
        (a[2] > 0.5).then(|| format!("the scatter is that of log₁₀(H/L), for which {} is far too wide", as_given(a[2])))
    })
    .formula("NORMSDIST(LOG10(TAN(RADIANS(#2))/TAN(RADIANS(#1)))/#3)"),
    Method::new(
        "loose_fill_reach_probability",
        "Chance that loose fill reaches a facility",
        &[degrees("shadow_angle"), number("volume")],
        |a| Ok(run_out::chance_from_loose_fill(a[0])?.get()),
    )
    .optional_last()
    .equation("loose-fill")
    .after(HUNTER, SecondHand)
    .note("The slides behind these numbers had volumes of 50 to 10,400 m³.")
    .caution(|a| {
        let outside = a.get(1).filter(|volume| !LOOSE_FILL_VOLUMES.contains(volume));
        outside.map(|&volume| format!("the data span volumes of 50 to 10,400 m³, not {}", as_given(volume)))
    })
    .formula("NORMSDIST((TAN(RADIANS(#1))-0.405)/0.094)"),
];
