//! Deaths in the collapse of a building.

use std::sync::LazyLock;

use qra_lethality::building::{self, Collapse, ConsequenceClass, Element};
use qra_stats::{Probability, as_given, significant};

use crate::about::Equation;
use crate::about::Status::Checked;
use crate::entry::{Entry, define};
use crate::parameter::Unit::{Fraction, Pure, SquareMetres};
use crate::parameter::{Choice, Number, choice, number, optional};

const AREA: Number = number("area", SquareMetres);
const OCCUPANTS: Number = number("occupants", Pure);
const STOREYS: Number = number("storeys", Pure);
const ELEMENT: Choice<Element> = choice("element", &[("CE1", Element::Floors), ("CE2", Element::FrameRoof)]);
const CLASS: Choice<ConsequenceClass> = choice(
    "class",
    &[("CC1", ConsequenceClass::CC1), ("CC2", ConsequenceClass::CC2), ("CC3", ConsequenceClass::CC3)],
);

const EQUATION_6: &str =
    "Hingorani, Tanner, Prieto and Lara, equation 6, which they find about 11% low, with a scatter of 38%";
const COLLAPSE_DISTRIBUTION: Equation = Equation {
    id: "collapse-distribution",
    typst: r#"
  & P(D >= N) = min(1, 13.83 N^(-1.04) exp("CC" + "DC")) wide 1 <= N <= O \
  & "CC" = -2.566, -2.306, 0 "for" O\/A <= 0.01, <= 0.1, "above" \
  & "DC" = -1.883, -0.632, 0 "for" A <= 100, <= 500, "above"
"#,
    spoken: "The chance of N or more deaths is 13.83 times N to the minus 1.04 times the exponential of the two \
             class coefficients, capped at 1 and ended at the occupants",
    symbols: None,
};

fn bounded((area, occupants, element): (f64, f64, Element)) -> Option<String> {
    let published = Collapse::new(area, occupants).ok()?.regression(element);
    (published > occupants).then(|| {
        format!(
            "equation 3 gives {} deaths among {} occupants, so it is bounded at the occupants",
            significant(published),
            as_given(occupants)
        )
    })
}

/// The mean of the distribution of deaths, which an outcome's `collapse` uses too.
pub static COLLAPSE_MEAN: LazyLock<Entry> = LazyLock::new(|| {
    define("collapse_mean_fatalities", (AREA, OCCUPANTS), |(area, occupants)| {
        Ok(Collapse::new(area, occupants)?.exceedances().map(|chance| chance.get()).sum::<f64>() + 0.0)
    })
    .title("The number of deaths in a collapse as a distribution, and its mean")
    .equation(COLLAPSE_DISTRIBUTION)
    .source(EQUATION_6, Checked)
    .entry()
});

pub(super) fn entries() -> Vec<Entry> {
    vec![
        define("consequence_class", (AREA, OCCUPANTS), |(area, occupants)| {
            Ok(f64::from(Collapse::new(area, occupants)?.consequence_class() as u8))
        })
        .title("Consequence class of a collapse")
        .equation(Equation {
            id: "consequence-class",
            typst: r#""CC1:" O\/A <= 0.01 wide "CC2:" O\/A <= 0.1 wide "CC3: above""#,
            spoken: "Class 1 is up to 0.01 occupants a square metre, class 2 up to 0.1, and class 3 above",
            symbols: None,
        })
        .source("Hingorani, Tanner, Prieto and Lara, table 1", Checked)
        .entry(),
        define("damage_class", AREA, |area| Ok(f64::from(Collapse::new(area, 0.0)?.damage_class() as u8)))
            .title("Damage class of a collapse")
            .equation(Equation {
                id: "damage-class",
                typst: r#""DC1:" A <= 100 "m"^2 wide "DC2:" A <= 500 "m"^2 wide
                "DC3: above""#,
                spoken: "Class 1 is up to 100 square metres, class 2 up to 500, and class 3 above",
                symbols: None,
            })
            .source("Hingorani, Tanner, Prieto and Lara, table 3", Checked)
            .entry(),
        define(
            "affected_area",
            (number("whole_area", SquareMetres), number("storeys_collapsed", Pure), STOREYS),
            |(whole_area, collapsed, storeys)| building::affected_area(whole_area, collapsed, storeys),
        )
        .title("Area affected by a collapse")
        .equation(Equation {
            id: "affected-area",
            typst: r#"A = "whole area" times "storeys collapsed" \/ "storeys""#,
            spoken: "The affected area is the whole area times the share of storeys that collapse",
            symbols: None,
        })
        .source("Hingorani, Tanner, Prieto and Lara, equation 1", Checked)
        .formula("#1*#2/#3")
        .domain(&["#1>0", "#2>=0", "#2<=#3", "#3>0"])
        .worked(r#"A = #1 times #2 \/ #3 = #0 thin "m²""#)
        .entry(),
        define(
            "affected_occupants",
            (
                number("standard_occupancy", Pure),
                number("share_present", Fraction),
                number("damage_ratio", Fraction),
            ),
            |(occupancy, present, damage)| {
                building::affected_occupants(occupancy, Probability::new(present)?, Probability::new(damage)?)
            },
        )
        .title("Occupants of the affected area")
        .equation(Equation {
            id: "affected-occupants",
            typst: r#"O = "standard occupancy" times "share present" times
                "damage ratio""#,
            spoken: "The occupants at risk are the standard occupancy times the share present times the \
                     damage ratio",
            symbols: None,
        })
        .source("Hingorani, Tanner, Prieto and Lara, equation 2", Checked)
        .formula("#1*#2*#3")
        .domain(&["#1>=0", "#2>=0", "#2<=1", "#3>=0", "#3<=1"])
        .worked(r"O = #1 times #2 times #3 = #0")
        .entry(),
        define("collapse_fatalities", (AREA, OCCUPANTS, ELEMENT), |(area, occupants, element)| {
            Ok(Collapse::new(area, occupants)?.fatalities(element))
        })
        .title("Deaths in a collapse that kills anyone")
        .equation(Equation {
            id: "collapse-fatalities",
            typst: r"N = min(O, max(1, 0.26 A^0.19 O^0.7 0.38^e))",
            spoken: "Deaths are 0.26 times area to the 0.19 times occupants to the 0.7, times 0.38 for a \
                     frame roof, at least 1 and at most the occupants",
            symbols: Some(
                "A is the affected area in m², and O its occupants. e is 0 for floors and the like (CE1), \
                 and 1 for a frame roof over a hall (CE2).",
            ),
        })
        .source("Hingorani, Tanner, Prieto and Lara, equation 3", Checked)
        .range(bounded)
        .formula("MIN(#2,MAX(1,0.26*#1^0.19*#2^0.7*0.38^#3))")
        .domain(&["#1>0", "#2>=0", "#2<=1E6"])
        .worked(r"N = min(#2, max(1, 0.26 times #1^0.19 times #2^0.7 #3{|times 0.38})) = #0")
        .entry(),
        define("collapse_expected_fatalities", (AREA, OCCUPANTS, ELEMENT), |(area, occupants, element)| {
            Ok(Collapse::new(area, occupants)?.expected_fatalities(element))
        })
        .title("Expected deaths in a collapse")
        .equation(Equation {
            id: "collapse-expected",
            typst: r"overline(N) = P(N >= 1) times min(O, max(1, 0.26 A^0.19 O^0.7
                0.38^e))",
            spoken: "Expected deaths are the chance of any death times the deaths given that there is one",
            symbols: None,
        })
        .source("Hingorani, Tanner, Prieto and Lara, equations 3 and 6", Checked)
        .range(bounded)
        .entry(),
        define("collapse_fatalities_by_class", (AREA, CLASS, ELEMENT), |(area, class, element)| {
            building::fatalities_by_class(area, class, element)
        })
        .title("Deaths in a collapse, by consequence class")
        .equation(Equation {
            id: "collapse-by-class",
            typst: r#"N = max(1, 0.26 A^0.89 k^(-0.7) 0.38^e) wide k = 300, 30, 3
                "for CC1, CC2, CC3""#,
            spoken: "Deaths are 0.26 times area to the 0.89, over the class's constant to the 0.7, times \
                     0.38 for a frame roof, and at least 1",
            symbols: None,
        })
        .source(
            "Hingorani, Tanner, Prieto and Lara, equation 4, which they find about 20% low, with a scatter \
             of 60%",
            Checked,
        )
        .formula("MAX(1,0.26*#1^0.89/CHOOSE(#2+1,300,30,3)^0.7*0.38^#3)")
        .domain(&["#1>0", "#1<=3E8/10^#2"])
        .worked(r"N = max(1, 0.26 times #1^0.89 times #2{300|30|3}^(-0.7) #3{|times 0.38}) = #0")
        .entry(),
        define("collapse_lethality", (ELEMENT, optional(STOREYS)), |(element, storeys)| {
            building::lethality(element, storeys).map(|(mean, _)| mean)
        })
        .title("An occupant's chance of death in a collapse")
        .source("Hingorani, Tanner, Prieto and Lara, table 2", Checked)
        .entry(),
        define("collapse_lethality_cov", (ELEMENT, optional(STOREYS)), |(element, storeys)| {
            building::lethality(element, storeys).map(|(_, cov)| cov)
        })
        .title("Coefficient of variation of that chance")
        .source("Hingorani, Tanner, Prieto and Lara, table 2", Checked)
        .entry(),
        define(
            "collapse_exceedance",
            (number("deaths", Pure), AREA, OCCUPANTS),
            |(deaths, area, occupants)| Ok(Collapse::new(area, occupants)?.exceedance(deaths)?.get()),
        )
        .title("Chance of N or more deaths in a collapse")
        .equation(Equation { id: "collapse-exceedance", ..COLLAPSE_DISTRIBUTION })
        .source(EQUATION_6, Checked)
        .entry(),
        COLLAPSE_MEAN.clone(),
    ]
}
