//! The ready limit states.

use std::sync::LazyLock;

use qra_hazard::stability::{Anchor, GravitySection, InfiniteSlope, Joint, PlanarSlide};
use qra_stats::OutOfRange;

use crate::about::Equation;
use crate::about::Status::{Standard, Unchecked};
use crate::entry::{Entry, define};
use crate::parameter::Unit::{
    Degrees, Fraction, KilonewtonsPerCubicMetre, KilonewtonsPerMetre, Kilopascals, Metres, Pure,
};
use crate::parameter::{Number, Optional, number, optional};

/// In kN/m³.
const WATER: f64 = 9.81;

const COHESION: Number = number("cohesion", Kilopascals);
const FRICTION: Number = number("friction_angle", Degrees);
const UNIT_WEIGHT: Number = number("unit_weight", KilonewtonsPerCubicMetre);
const HEIGHT: Number = number("height", Metres);
const WATER_WEIGHT: Optional<Number> = optional(number("water_unit_weight", KilonewtonsPerCubicMetre));

fn flag(doubtful: bool, caution: &str) -> Option<String> {
    doubtful.then(|| caution.to_owned())
}

/// The default for water is in kN/m³, and would be silently wrong beside other units.
fn units(unit_weight: f64, water: Option<f64>) -> Option<String> {
    flag(
        !(0.9..=4.0).contains(&(unit_weight / water.unwrap_or(WATER))),
        "the unit weight is not 0.9 to 4 times that of water, which is 9.81 kN/m³ unless it is given",
    )
}

/// The slope's angle is mostly the same in every sample, and its sine and cosine are then worked out once.
fn infinite_slope_block(columns: &[&[f64]], out: &mut [f64]) -> Option<()> {
    let [cohesion, friction, unit_weight, depth, angle, saturated, water @ ..] = columns else { return None };
    let constant = |column: &[f64]| column.first().copied().filter(|first| column.iter().all(|x| x == first));
    let water = water.first().map_or(Some(WATER), |column| constant(column))?;
    let slope = InfiniteSlope::new(constant(angle)?, water).ok()?;
    for (lane, out) in out.iter_mut().enumerate() {
        *out = slope
            .factor_of_safety(cohesion[lane], friction[lane], unit_weight[lane], depth[lane], saturated[lane])
            .unwrap_or(f64::NAN);
    }
    Some(())
}

pub(super) fn entries() -> Vec<Entry> {
    vec![
        define(
            "infinite_slope",
            (
                COHESION,
                FRICTION,
                UNIT_WEIGHT,
                number("depth", Metres),
                number("slope_angle", Degrees),
                number("saturated_share", Fraction),
                WATER_WEIGHT,
            ),
            |(cohesion, friction, unit_weight, depth, angle, saturated, water)| {
                InfiniteSlope::new(angle, water.unwrap_or(WATER))?.factor_of_safety(
                    cohesion,
                    friction,
                    unit_weight,
                    depth,
                    saturated,
                )
            },
        )
        .in_blocks(infinite_slope_block)
        .title("Factor of safety of an infinite slope")
        .equation(Equation {
            id: "infinite-slope",
            typst: r"F = (c + (gamma - m gamma_w) z cos^2 beta tan phi) / (gamma z
                sin beta cos beta)",
            spoken: "The factor of safety is cohesion plus effective normal stress times the tangent of \
                     friction, over the shear stress",
            symbols: Some(
                "z is the vertical depth of the slip surface, m its saturated share, and β the slope’s \
                 angle. In a limit state, the numbers are the variables’ medians.",
            ),
        })
        .source("Limit equilibrium, with seepage parallel to the face", Standard)
        .range(|(cohesion, friction, unit_weight, _, _, saturated, water)| {
            flag(
                cohesion < 0.0 || friction < 0.0 || !(0.0..=1.0).contains(&saturated),
                "a strength is negative, or the saturated share is outside 0 to 1",
            )
            .or(units(unit_weight, water))
        })
        .worked(r"F = (#1 + (#3 - #6 times #7) times #4 times cos^2 #5 tan #2) / (#3 times #4 times sin #5 cos #5) = #0")
        .worked(r#"F = (#1 + (#3 - #6 times 9.81 thin "kN/m³") times #4 times cos^2 #5 tan #2) / (#3 times #4 times sin #5 cos #5) = #0"#)
        .entry(),
        define(
            "planar_slide",
            (
                COHESION,
                FRICTION,
                UNIT_WEIGHT,
                HEIGHT,
                number("face_angle", Degrees),
                number("plane_angle", Degrees),
                number("crack_depth", Metres),
                number("crack_water", Metres),
                WATER_WEIGHT,
                optional(number("kh", Pure)),
                optional(number("anchor_force", KilonewtonsPerMetre)),
                optional(number("anchor_plunge", Degrees)),
            ),
            |(
                cohesion,
                friction,
                unit_weight,
                height,
                face_angle,
                plane_angle,
                crack_depth,
                crack_water,
                water,
                kh,
                force,
                plunge,
            )| {
                let water_unit_weight = water.unwrap_or(WATER);
                let anchor = Anchor { force: force.unwrap_or(0.0), plunge: plunge.unwrap_or(0.0) };
                PlanarSlide {
                    unit_weight,
                    height,
                    face_angle,
                    plane_angle,
                    crack_depth,
                    crack_water,
                    water_unit_weight,
                }
                .factor_of_safety_with(cohesion, friction, kh.unwrap_or(0.0), anchor)
            },
        )
        .title("Factor of safety of a planar rock slide")
        .equation(Equation {
            id: "planar-slide",
            typst: r"F = (c A + (W cos psi - U - (V + k_h W) sin psi + T sin(psi + alpha)) tan phi) / (W sin psi +
                (V + k_h W) cos psi - T cos(psi + alpha))",
            spoken: "The factor of safety is cohesion times area plus effective normal force times the \
                     tangent of friction, over the driving force",
            symbols: Some(
                "W is the block’s weight; A and ψ are the plane’s area and dip; U is the uplift on it, and \
                 V the thrust of the water in the crack. k is the seismic coefficient, and T the force of an anchor \
                 that plunges at α; each is 0 unless it is given. In a limit state, the table shows the use at the \
                 variables’ medians.",
            ),
        })
        .source("Limit equilibrium, in the form of Hoek and Bray", Standard)
        .range(|(cohesion, friction, unit_weight, .., crack_depth, crack_water, water, kh, _, _)| {
            flag(
                cohesion < 0.0 || friction < 0.0 || !(0.0..=crack_depth).contains(&crack_water),
                "a strength is negative, or the water is deeper than its crack",
            )
            .or(flag(kh.is_some_and(|it| !(0.0..=1.0).contains(&it)), "`kh` is not a fraction of g, out of the face"))
            .or(units(unit_weight, water))
        })
        .entry(),
        GRAVITY_SECTION.clone(),
    ]
}

/// A gravity section as projects call it.
pub static GRAVITY_SECTION: LazyLock<Entry> = LazyLock::new(|| gravity_section(|joint| joint.overturns));

/// For the strict reading of a site. A crack reaches the toe under nearly full uplift, before the rule
/// relieves it.
pub static GRAVITY_CRACK_FAILS: LazyLock<Entry> =
    LazyLock::new(|| gravity_section(|joint| joint.is_cracked_through));

/// Only to repeat an earlier release.
pub static GRAVITY_SLIDING_ONLY: LazyLock<Entry> = LazyLock::new(|| gravity_section(|_| false));

/// A section with the strength of its joint.
struct Dam {
    section: GravitySection,
    cohesion: f64,
    tan_friction: f64,
    bonded_share: f64,
}

impl Dam {
    fn joint(&self) -> Result<Joint, OutOfRange> {
        self.section.joint(self.tan_friction, self.cohesion, self.bonded_share)
    }

    fn caution(&self) -> Option<String> {
        let section = &self.section;
        let cracked = self.joint().ok().filter(|joint| joint.is_cracked_through).map(|joint| {
            if joint.overturns {
                "the joint cracks right through and the resultant leaves the base, so the section has failed"
            } else {
                "the joint cracks right through; the method then takes the uplift as linear, which raises \
                 the factor of safety"
            }
        });
        let doubts = [
            flag(
                self.tan_friction > 3.0,
                "`tan_friction` is above 3; it is the tangent of the friction angle, not the angle",
            ),
            flag(
                section.batter > 5.0,
                "`batter` is above 5; it is the run of the face for each unit of height, not an angle",
            ),
            flag(
                section.water_depth > section.height,
                "the pool is above the crest, which the method does not allow for",
            ),
            flag(
                self.cohesion < 0.0 || !(0.0..=1.0).contains(&self.bonded_share),
                "the cohesion is negative, or the bonded share is outside 0 to 1",
            ),
            units(section.unit_weight, Some(section.water_unit_weight)),
            cracked.map(str::to_owned),
        ];
        Some(doubts.into_iter().flatten().collect::<Vec<_>>().join(". Also, ")).filter(|all| !all.is_empty())
    }
}

/// A joint that `has_failed` has a factor of 0, whatever its resistance to sliding.
fn gravity_section(has_failed: fn(&Joint) -> bool) -> Entry {
    let dam = |(
        cohesion,
        tan_friction,
        bonded_share,
        unit_weight,
        height,
        crest_width,
        batter,
        water_depth,
        water,
    )| {
        let water_unit_weight = Option::unwrap_or(water, WATER);
        let section =
            GravitySection { unit_weight, height, crest_width, batter, water_depth, water_unit_weight };
        Dam { section, cohesion, tan_friction, bonded_share }
    };
    define(
        "gravity_section",
        (
            COHESION,
            number("tan_friction", Pure),
            number("bonded_share", Fraction),
            UNIT_WEIGHT,
            HEIGHT,
            number("crest_width", Metres),
            number("batter", Pure),
            number("water_depth", Metres),
            WATER_WEIGHT,
        ),
        move |given| dam(given).joint().map(|joint| if has_failed(&joint) { 0.0 } else { joint.sliding }),
    )
    .title("Factor of safety of a gravity section with a cracked base")
    .equation(Equation {
        id: "gravity-section",
        typst: r"F = (c thin b thin L + (W - U) tan phi) / (gamma_w h^2 \/ 2)
                wide L = 3 (T/2 - M / (W - gamma_w h T))",
        spoken: "The factor of safety is cohesion on the bonded share of the uncracked length, plus weight \
                 less uplift times the tangent of friction, over the water's thrust",
        symbols: Some(
            "T is the joint’s width, L its uncracked length and b its bonded share; h is the depth of \
             water; W and M are the force and the moment about the centre without uplift. The uplift U is \
             full in the crack and falls linearly from its tip. In a limit state, the table shows the use \
             at the variables’ medians.",
        ),
    })
    .source(
        "The Bureau of Reclamation's cracked-base method, with the uplift rules of Scott and Fiedler",
        Unchecked,
    )
    .note("A section whose resultant leaves its base has failed, and has a factor of 0.")
    .range(move |given| dam(given).caution())
    .entry()
}
