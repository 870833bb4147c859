//! Uncertainty, options and economics.

use super::hazard_model::{CORRELATIONS, SEED};
use super::quantity::{QUANTITY, SOURCE, TITLE};
use crate::shape::Kind::{Condition, Count, List, Map, NamedMap, Number, Table, Text};
use crate::shape::{Key, Shape, optional};

/// The most samples of a whole project.
pub const MAX_SAMPLES: usize = 10_000_000;

pub(super) const DECISION: &[Key] = &[
    optional("uncertainty", Table(&UNCERTAINTY), "How the uncertain inputs are sampled."),
    optional("options", Map(&Table(&OPTION)), "Measures that would reduce the risk."),
    optional("economics", Table(&ECONOMICS), "How their costs are weighed."),
];

const UNCERTAINTY: Shape = Shape {
    name: "[uncertainty]",
    keys: &[&[
        optional(
            "samples",
            Count(0, MAX_SAMPLES as u64),
            "The default is 10,000. With 0, nothing is sampled.",
        ),
        SEED,
        CORRELATIONS,
    ]],
};

const OPTION: Shape = Shape {
    name: "an option",
    keys: &[&[
        TITLE,
        optional("description", Text, "A few sentences on it."),
        optional(
            "parameters",
            NamedMap(&QUANTITY),
            "The parameters and columns that it changes. Its own name here means the value without the option.",
        ),
        optional(
            "hazards",
            List(&Text, 1, usize::MAX),
            "Changes them only for these hazards, or the rows with these ids.",
        ),
        optional("groups", List(&Text, 1, usize::MAX), "Only for these groups, or the rows with these ids."),
        optional("when", Condition, "Only for the rows for which this holds."),
        optional(
            "combines",
            List(&Text, 1, 20),
            "The ids of other options to take together, with their costs.",
        ),
        optional("capital_cost", QUANTITY, "What it costs to build."),
        optional("life_years", QUANTITY, "The years over which that is spread."),
        optional("annual_cost", QUANTITY, "What it costs each year to run."),
    ]],
};

const ECONOMICS: Shape = Shape {
    name: "[economics]",
    keys: &[&[
        optional("currency", Text, "The currency of all costs."),
        optional("discount_rate", Number, "Per year, as a fraction: 0.04 for 4%. It may be 0."),
        optional("value_of_life", Number, "The value of preventing one death."),
        optional(
            "disproportion_factor",
            Number,
            "How many times that value it is still reasonable to spend. The default is 1.",
        ),
        SOURCE,
    ]],
};
