//! Curves, limit states, floods and sections.

use super::data::{COLUMN, ROWS};
use super::distribution::DISTRIBUTION;
use super::quantity::{LABEL, QUANTITY, SOURCE, TITLE, UNIT};
use crate::shape::Kind::{
    Choice, Count, Either, Expression, Flag, List, Map, Name, NamedMap, Number, Table, Text,
};
use crate::shape::{Key, Shape, list, optional, required};

pub(super) const HAZARD_MODELS: &[Key] = &[
    optional("curves", Map(&Table(&CURVE)), "Hazard curves: how often each load is exceeded."),
    optional(
        "fragilities",
        Map(&Table(&FRAGILITY)),
        "Fragility curves: the probability of failure at each load.",
    ),
    optional("limit_states", Map(&Table(&LIMIT_STATE)), "Probabilities of failure from mechanics."),
    optional("floods", Map(&Table(&FLOOD)), "Loss of life in a flood, reach by reach."),
    optional(
        "sections",
        Map(&Table(&SECTION)),
        "Drawings of a slope, a facility and the debris's travel angles.",
    ),
];

const INTERPOLATION: Key = optional(
    "interpolation",
    Choice(&["log_linear", "log_log", "linear", "normal"]),
    "How the points are joined. It must be stated.",
);

const PERCENTILES: Key = optional(
    "percentiles",
    Table(&Shape {
        name: "the percentiles of a curve",
        keys: &[&[
            required("p5", ROWS, "The points of the lowest curve, as plain numbers."),
            required("p50", ROWS, "Those of the median."),
            required("p95", ROWS, "Those of the highest."),
        ]],
    }),
    "In place of `points`, an uncertain curve. It is sampled whole, and its mean is the point estimate.",
);

const CURVE: Shape = Shape {
    name: "a hazard curve",
    keys: &[
        &[
            TITLE,
            UNIT,
            SOURCE,
            optional(
                "points",
                ROWS,
                "Rising loads, each with its yearly frequency of exceedance. Or give the annual maximum's \
                 distribution.",
            ),
            PERCENTILES,
            INTERPOLATION,
            optional(
                "beyond",
                Choice(&["level"]),
                "Keeps the load at the last point or rating for rarer events, and at the first for others.",
            ),
            optional("curve", Text, "Another hazard curve, to be taken through `rating`."),
            optional(
                "rating",
                ROWS,
                "Rising loads of that curve, each with the level of this one, joined by straight lines.",
            ),
            optional(
                "extrapolate",
                Flag,
                "Lets the points or the rating run on beyond their ends. The report says so.",
            ),
        ],
        DISTRIBUTION,
    ],
};

const FRAGILITY: Shape = Shape {
    name: "a fragility curve",
    keys: &[
        &[
            TITLE,
            UNIT,
            SOURCE,
            optional(
                "points",
                ROWS,
                "Rising loads, each with its probability of failure. Or give the distribution of the load \
                 at failure.",
            ),
            PERCENTILES,
            INTERPOLATION,
            optional(
                "beyond",
                Choice(&["level", "from_zero"]),
                "Keeps the first and last probabilities beyond the points. With `from_zero` it is 0 below them.",
            ),
        ],
        DISTRIBUTION,
    ],
};

pub(super) const SEED: Key =
    optional("seed", Count(0, 1 << 53), "The seed of the random numbers. The default is 1.");
pub(super) const CORRELATIONS: Key = optional(
    "correlations",
    list(&Table(&CORRELATION)),
    "Rank correlations between pairs. Any other pair has none.",
);

const CORRELATION: Shape = Shape {
    name: "a correlation",
    keys: &[&[
        required("between", List(&Text, 2, 2), "The names of the two."),
        required("rank", Number, "Spearman's coefficient, from -1 to 1."),
    ]],
};

const VARIABLE: Shape = Shape { name: "a random variable", keys: &[&[LABEL, UNIT, SOURCE], DISTRIBUTION] };

const LIMIT_STATE: Shape = Shape {
    name: "a limit state",
    keys: &[&[
        TITLE,
        SOURCE,
        optional("margin", Expression, "An expression that is below 0 at failure."),
        optional(
            "factor_of_safety",
            Either(&[Expression, Table(&VARIABLE)]),
            "An expression that is below 1 at failure, or the distribution that another program gives.",
        ),
        optional("factors_of_safety", COLUMN, "Equally likely factors of safety from another program."),
        optional("variables", NamedMap(&Table(&VARIABLE)), "The random variables of the expression."),
        CORRELATIONS,
        optional(
            "method",
            Choice(&["form", "monte_carlo", "importance_sampling"]),
            "The first method, which is always checked. The default is `form`. One that is named is kept \
             where it errs on the safe side.",
        ),
        optional("samples", Count(100, 1_000_000_000), "The default is 100,000."),
        SEED,
        optional(
            "per_load",
            Name,
            "A question of load ranges. Its id is then the load, drawn within each range by its frequency.",
        ),
        optional("compare_with", Expression, "A probability to print beside the calculated one."),
    ]],
};

const FLOOD: Shape = Shape {
    name: "a flood",
    keys: &[&[
        TITLE,
        SOURCE,
        required("reaches", List(&Table(&REACH), 1, 1000), "The places that it floods."),
    ]],
};

const RATES: Key =
    optional("rates", List(&Expression, 3, 3), "Low, best and high fatality rates, in place of Graham's.");

const REACH: Shape = Shape {
    name: "a reach",
    keys: &[&[
        required("title", Text, "Its name."),
        required("people", QUANTITY, "The people at risk."),
        required("severity", Choice(&["low", "medium", "high"]), "The flood's severity."),
        required(
            "understanding",
            Choice(&["vague", "precise"]),
            "How well those warned grasp what is coming.",
        ),
        required("warning", List(&Table(&WARNING), 1, 100), "The possible warning times."),
    ]],
};

const WARNING: Shape = Shape {
    name: "a warning time",
    keys: &[&[
        required("minutes", QUANTITY, "How long before the water."),
        optional("weight", QUANTITY, "Its probability. The weights must sum to 1; the default is 1."),
        optional(
            "remaining",
            QUANTITY,
            "The share of people who are still there. Needed for high severity with 15 minutes or more.",
        ),
        RATES,
    ]],
};

const SECTION: Shape = Shape {
    name: "a section",
    keys: &[&[
        TITLE,
        SOURCE,
        required("height", QUANTITY, "The slope's height in metres."),
        required("slope_angle", QUANTITY, "Its overall angle in degrees."),
        required("facility", Text, "What stands below it."),
        optional("shadow_angle", QUANTITY, "The angle from the crest to the facility."),
        optional("distance", QUANTITY, "Or the facility's distance from the toe."),
        optional(
            "setback",
            Table(&SETBACK),
            "Charts the individual risk against `distance`, which must then be the name of a parameter.",
        ),
        optional(
            "facility_height",
            QUANTITY,
            "The facility's height, for the drawing. Without it, it is drawn as a road.",
        ),
        required("travel_angles", List(&QUANTITY, 1, 8), "The travel angles to draw."),
    ]],
};

const SETBACK: Shape = Shape {
    name: "a setback",
    keys: &[&[
        required("to", Number, "The greatest distance from the toe that is tried."),
        optional(
            "limits",
            List(&Number, 1, 6),
            "Individual risks whose setbacks are wanted, besides those of the criteria.",
        ),
    ]],
};
