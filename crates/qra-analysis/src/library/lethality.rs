//! Buildings, floods, roads and debris.

use qra_lethality::building::{self, Collapse, ConsequenceClass, Element};
use qra_lethality::flood::{self, LEAST_WARNING, Severity, Understanding};
use qra_lethality::road;
use qra_lethality::vulnerability::Situation;
use qra_stats::{OutOfRange, as_given, significant};

use super::{Method, Parameter, chance, choice, number};
use crate::results::Status::{Checked, SecondHand, Standard, Unchecked};

pub(crate) const SEVERITIES: &[&str] = &["low", "medium", "high"];
pub(crate) const UNDERSTANDINGS: &[&str] = &["vague", "precise"];

const AREA: Parameter = number("area");
const OCCUPANTS: Parameter = number("occupants");
const ELEMENT: Parameter = choice("element", &["CE1", "CE2"]);
const SITUATIONS: [Situation; 9] = [
    Situation::OutdoorsHit,
    Situation::OutdoorsBuried,
    Situation::OutdoorsNotBuried,
    Situation::VehicleCrushed,
    Situation::VehicleDamaged,
    Situation::BuildingCollapsed,
    Situation::BuildingFilledBuried,
    Situation::BuildingFilledNotBuried,
    Situation::BuildingStruck,
];
const SITUATION: Parameter = choice(
    "situation",
    &[
        "outdoors, hit by rock",
        "outdoors, buried",
        "outdoors, not buried",
        "vehicle crushed",
        "vehicle damaged",
        "building collapsed",
        "building filled, buried",
        "building filled, not buried",
        "building struck",
    ],
);

fn element(code: f64) -> Element {
    [Element::Floors, Element::FrameRoof][code as usize]
}

fn bounded(a: &[f64]) -> Option<String> {
    let published = Collapse::new(a[0], a[1]).ok()?.regression(element(a[2]));
    (published > a[1]).then(|| {
        format!(
            "equation 3 gives {} deaths among {} occupants, so it is bounded at the occupants",
            significant(published),
            as_given(a[1])
        )
    })
}

pub(crate) const COLLAPSE_MEAN: Method = Method::new(
    "collapse_mean_fatalities",
    "The number of deaths in a collapse as a distribution, and its mean",
    &[AREA, OCCUPANTS],
    |a| Ok(Collapse::new(a[0], a[1])?.exceedances().map(|chance| chance.get()).sum::<f64>() + 0.0),
)
.equation("collapse-distribution")
.after(
    "Hingorani, Tanner, Prieto and Lara, equation 6, which they find about 11% low, with a scatter of 38%",
    Checked,
);

/// From the place of the severity, the minutes of warning, and the place of the understanding.
pub(crate) fn flood_rates(a: &[f64]) -> Result<[f64; 3], OutOfRange> {
    let severity = [Severity::Low, Severity::Medium, Severity::High][a[0] as usize];
    flood::fatality_rates(severity, a[1], [Understanding::Vague, Understanding::Precise][a[2] as usize])
}

pub(super) const METHODS: &[Method] = &[
    Method::new("consequence_class", "Consequence class of a collapse", &[AREA, OCCUPANTS], |a| Ok(f64::from(Collapse::new(a[0], a[1])?.consequence_class() as u8)))
        .equation("consequence-class")
        .after("Hingorani, Tanner, Prieto and Lara, table 1", Checked),
    Method::new("damage_class", "Damage class of a collapse", &[AREA], |a| Ok(f64::from(Collapse::new(a[0], 0.0)?.damage_class() as u8)))
        .equation("damage-class")
        .after("Hingorani, Tanner, Prieto and Lara, table 3", Checked),
    Method::new("affected_area", "Area affected by a collapse", &[number("whole_area"), number("storeys_collapsed"), number("storeys")], |a| {
        building::affected_area(a[0], a[1], a[2])
    })
    .equation("affected-area")
    .after("Hingorani, Tanner, Prieto and Lara, equation 1", Checked)
    .formula("#1*#2/#3"),
    Method::new("affected_occupants", "Occupants of the affected area", &[number("standard_occupancy"), number("share_present"), number("damage_ratio")], |a| {
        building::affected_occupants(a[0], chance(a[1])?, chance(a[2])?)
    })
    .equation("affected-occupants")
    .after("Hingorani, Tanner, Prieto and Lara, equation 2", Checked)
    .formula("#1*#2*#3"),
    Method::new("collapse_fatalities", "Deaths in a collapse that kills anyone", &[AREA, OCCUPANTS, ELEMENT], |a| Ok(Collapse::new(a[0], a[1])?.fatalities(element(a[2]))))
        .equation("collapse-fatalities")
        .after("Hingorani, Tanner, Prieto and Lara, equation 3", Checked)
        .caution(bounded)
        .formula("MIN(#2,MAX(1,0.26*#1^0.19*#2^0.7*0.38^#3))"),
    Method::new("collapse_expected_fatalities", "Expected deaths in a collapse", &[AREA, OCCUPANTS, ELEMENT], |a| {
        Ok(Collapse::new(a[0], a[1])?.expected_fatalities(element(a[2])))
    })
    .equation("collapse-expected")
    .after("Hingorani, Tanner, Prieto and Lara, equations 3 and 6", Checked)
    .caution(bounded),
    Method::new("collapse_fatalities_by_class", "Deaths in a collapse, by consequence class", &[AREA, choice("class", &["CC1", "CC2", "CC3"]), ELEMENT], |a| {
        let class = [ConsequenceClass::CC1, ConsequenceClass::CC2, ConsequenceClass::CC3][a[1] as usize];
        building::fatalities_by_class(a[0], class, element(a[2]))
    })
    .equation("collapse-by-class")
    .after("Hingorani, Tanner, Prieto and Lara, equation 4, which they find about 20% low, with a scatter of 60%", Checked)
    .formula("MAX(1,0.26*#1^0.89/CHOOSE(#2+1,300,30,3)^0.7*0.38^#3)"),
    Method::new("collapse_lethality", "An occupant's chance of death in a collapse", &[ELEMENT, number("storeys")], |a| {
        Ok(building::lethality(element(a[0]), a.get(1).copied())?.0)
    })
    .optional_last()
    .after("Hingorani, Tanner, Prieto and Lara, table 2", Checked),
    Method::new("collapse_lethality_cov", "Coefficient of variation of that chance", &[ELEMENT, number("storeys")], |a| {
        Ok(building::lethality(element(a[0]), a.get(1).copied())?.1)
    })
    .optional_last()
    .after("Hingorani, Tanner, Prieto and Lara, table 2", Checked),
    Method::new("collapse_exceedance", "Chance of N or more deaths in a collapse", &[number("deaths"), AREA, OCCUPANTS], |a| {
        Ok(Collapse::new(a[1], a[2])?.exceedance(a[0])?.get())
    })
    .equation("collapse-exceedance")
    .after("Hingorani, Tanner, Prieto and Lara, equation 6, which they find about 11% low, with a scatter of 38%", Checked),
    COLLAPSE_MEAN,
    Method::new(
        "flood_fatality_rate",
        "Fatality rate in a flood",
        &[choice("severity", SEVERITIES), number("warning_minutes"), choice("understanding", UNDERSTANDINGS), choice("estimate", &["low", "best", "high"])],
        |a| Ok(flood_rates(a)?[a.get(3).map_or(1, |&estimate| estimate as usize)]),
    )
    .optional_last()
    .after("Graham (1999), from three transcriptions; Reclamation has since replaced the method", SecondHand)
    .caution(|a| {
        (a[0] == 2.0 && a[1] >= LEAST_WARNING).then(|| "Graham gives no rate for high severity with warning: this one applies only to those who remain".into())
    }),
    Method::new("moving_vehicle_hit", "Chance that a fall meets a moving vehicle", &[number("vehicles_a_day"), number("length_m"), number("speed_kmh")], |a| {
        Ok(road::moving(a[0], a[1], a[2])?.get())
    })
    .equation("moving-vehicle")
    .after("Bunce, Cruden and Morgenstern (1997)", Unchecked)
    .note("A vehicle is hit if any part of it is within the debris, so the length is the vehicle's plus the width of the debris.")
    .formula("#1*#2/(24000*#3)"),
    Method::new("stationary_vehicle_hit", "Chance that a fall meets a queueing vehicle", &[number("hours_a_year"), number("length_m"), number("gap_m")], |a| {
        Ok(road::stationary(a[0], a[1], a[2])?.get())
    })
    .equation("stationary-vehicle")
    .after("The share of the time and of the road that a queue takes up", Standard)
    .formula("#1/8760*#2/(#2+#3)"),
    Method::new("vulnerability", "Vulnerability to debris", &[SITUATION], |a| Ok(SITUATIONS[a[0] as usize].vulnerability()))
        .after("Australian Geomechanics Society (2007)", Unchecked)
        .note("Eight of the nine values agree with a work that quotes them. That for a building that is filled, with the person not buried, was not found."),
];
