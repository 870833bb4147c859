//! The ready limit states.

use qra_hazard::stability::{GravitySection, InfiniteSlope, Joint, PlanarSlide};
use qra_stats::OutOfRange;

use super::{Method, Parameter, degrees, number};
use crate::results::Status::{Standard, Unchecked};

/// In kN/m³.
const WATER: f64 = 9.81;

const COHESION: Parameter = number("cohesion");
const FRICTION: Parameter = degrees("friction_angle");
const UNIT_WEIGHT: Parameter = number("unit_weight");
const WATER_WEIGHT: Parameter = number("water_unit_weight");

fn flag(doubtful: bool, caution: &str) -> Option<String> {
    doubtful.then(|| caution.to_owned())
}

/// The default for water is in kN/m³, and would be silently wrong beside other units.
fn units(unit_weight: f64, water: Option<&f64>) -> Option<String> {
    let ratio = unit_weight / water.unwrap_or(&WATER);
    flag(
        !(0.9..=4.0).contains(&ratio),
        "the unit weight is not 0.9 to 4 times that of water, which is 9.81 kN/m³ unless it is given",
    )
}

/// The slope's angle is mostly the same in every sample, and its sine and cosine are then worked out once.
fn infinite_slope_block(a: &[&[f64]], out: &mut [f64]) -> Option<()> {
    let constant = |column: &[f64]| column.first().copied().filter(|first| column.iter().all(|x| x == first));
    let slope =
        InfiniteSlope::new(constant(a[4])?, a.get(6).map_or(Some(WATER), |column| constant(column))?).ok()?;
    for (lane, out) in out.iter_mut().enumerate() {
        *out = slope
            .factor_of_safety(a[0][lane], a[1][lane], a[2][lane], a[3][lane], a[5][lane])
            .unwrap_or(f64::NAN);
    }
    Some(())
}

pub(super) const METHODS: &[Method] = &[
    Method {
        block: infinite_slope_block,
        ..Method::new(
            "infinite_slope",
            "Factor of safety of an infinite slope",
            &[
                COHESION,
                FRICTION,
                UNIT_WEIGHT,
                number("depth"),
                degrees("slope_angle"),
                number("saturated_share"),
                WATER_WEIGHT,
            ],
            |a| {
                InfiniteSlope::new(a[4], a.get(6).copied().unwrap_or(WATER))?
                    .factor_of_safety(a[0], a[1], a[2], a[3], a[5])
            },
        )
        .optional_last()
        .equation("infinite-slope")
        .after("Limit equilibrium, with seepage parallel to the face", Standard)
        .caution(|a| {
            flag(
                a[0] < 0.0 || a[1] < 0.0 || !(0.0..=1.0).contains(&a[5]),
                "a strength is negative, or the saturated share is outside 0 to 1",
            )
            .or(units(a[2], a.get(6)))
        })
    },
    Method::new(
        "planar_slide",
        "Factor of safety of a planar rock slide",
        &[
            COHESION,
            FRICTION,
            UNIT_WEIGHT,
            number("height"),
            degrees("face_angle"),
            degrees("plane_angle"),
            number("crack_depth"),
            number("crack_water"),
            WATER_WEIGHT,
        ],
        |a| {
            let water_unit_weight = a.get(8).copied().unwrap_or(WATER);
            PlanarSlide {
                unit_weight: a[2],
                height: a[3],
                face_angle: a[4],
                plane_angle: a[5],
                crack_depth: a[6],
                crack_water: a[7],
                water_unit_weight,
            }
            .factor_of_safety(a[0], a[1])
        },
    )
    .optional_last()
    .equation("planar-slide")
    .after("Limit equilibrium, in the form of Hoek and Bray", Standard)
    .caution(|a| {
        flag(
            a[0] < 0.0 || a[1] < 0.0 || !(0.0..=a[6]).contains(&a[7]),
            "a strength is negative, or the water is deeper than its crack",
        )
        .or(units(a[2], a.get(8)))
    }),
    GRAVITY_SECTION,
];

fn joint(a: &[f64]) -> Result<Joint, OutOfRange> {
    let water_unit_weight = a.get(8).copied().unwrap_or(WATER);
    GravitySection {
        unit_weight: a[3],
        height: a[4],
        crest_width: a[5],
        batter: a[6],
        water_depth: a[7],
        water_unit_weight,
    }
    .joint(a[1], a[0], a[2])
}

fn gravity_caution(a: &[f64]) -> Option<String> {
    let cracked = joint(a).ok().filter(|joint| joint.is_cracked_through).map(|joint| match joint.overturns {
        true => "the joint cracks right through and the resultant leaves the base, so the section has failed",
        false => "the joint cracks right through; the method then takes the uplift as linear, which raises the factor of safety",
    });
    let doubts = [
        flag(a[1] > 3.0, "`tan_friction` is above 3; it is the tangent of the friction angle, not the angle"),
        flag(
            a[6] > 5.0,
            "`batter` is above 5; it is the run of the face for each unit of height, not an angle",
        ),
        flag(a[7] > a[4], "the pool is above the crest, which the method does not allow for"),
        flag(
            a[0] < 0.0 || !(0.0..=1.0).contains(&a[2]),
            "the cohesion is negative, or the bonded share is outside 0 to 1",
        ),
        units(a[3], a.get(8)),
        cracked.map(str::to_owned),
    ];
    Some(doubts.into_iter().flatten().collect::<Vec<_>>().join(". Also, ")).filter(|all| !all.is_empty())
}

pub(crate) const GRAVITY_SECTION: Method = Method::new(
    "gravity_section",
    "Factor of safety of a gravity section with a cracked base",
    &[
        COHESION,
        number("tan_friction"),
        number("bonded_share"),
        UNIT_WEIGHT,
        number("height"),
        number("crest_width"),
        number("batter"),
        number("water_depth"),
        WATER_WEIGHT,
    ],
    |a| joint(a).map(|joint| if joint.overturns { 0.0 } else { joint.sliding }),
)
.optional_last()
.equation("gravity-section")
.after(
    "The Bureau of Reclamation's cracked-base method, with the uplift rules of Scott and Fiedler",
    Unchecked,
)
.note("A section whose resultant leaves its base has failed, and has a factor of 0.")
.caution(gravity_caution);

/// For the strict reading of a site. A crack reaches the toe under nearly full uplift, before the rule relieves it.
pub(crate) const GRAVITY_CRACK_FAILS: Method = Method {
    call: |a| joint(a).map(|joint| if joint.is_cracked_through { 0.0 } else { joint.sliding }),
    ..GRAVITY_SECTION
};

/// Only to repeat an earlier release.
pub(crate) const GRAVITY_SLIDING_ONLY: Method = Method { call: |a| Ok(joint(a)?.sliding), ..GRAVITY_SECTION };
