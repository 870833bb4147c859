//! Risk criteria, in the built-in data files and in projects alike.

use super::quantity::{SOURCE, TITLE};
use crate::shape::Kind::{Choice, Number, Table, Text};
use crate::shape::{Key, Shape, optional, required};

pub(super) const STATUS: Key = optional(
    "status",
    Choice(&["checked", "second-hand", "unchecked"]),
    "Whether the numbers were compared with their publication.",
);

/// A set of risk criteria.
pub const CRITERION: Shape = Shape {
    name: "a set of criteria",
    keys: &[&[
        TITLE,
        SOURCE,
        STATUS,
        optional("note", Text, "What its user should know."),
        optional("caveat", Text, "Where it does not apply, or has lapsed."),
        optional("chart", Choice(&["F-N", "f-N"]), "What the lines are drawn on. The default is `F-N`."),
        optional("upper", Table(&LINE), "The limit of tolerability."),
        optional("upper_new", Table(&LINE), "The same for a new development, where it differs."),
        optional("lower", Table(&LINE), "The limit of broad acceptability."),
        optional("from_n", Number, "Smaller losses are not judged. The default is 1."),
        optional("flat_from_n", Number, "The lines are level from this loss on."),
        optional("max_f", Number, "The upper line goes no higher than this frequency."),
        optional("scrutiny_from_n", Number, "A loss of this size or more calls for intense scrutiny."),
        optional("max_n", Number, "A larger loss is unacceptable at any frequency."),
        optional(
            "negligible_f",
            Number,
            "In the tail of a distribution of deaths, those two sizes count only from this frequency up. \
             The default is 1e-10.",
        ),
        optional("toe_length", Number, "The length of slope, in metres, for which the lines were written."),
        optional("individual", Number, "The limit on individual risk, per year."),
        optional("individual_new", Number, "The same for a new development, where it differs."),
        optional("individual_landslide", Number, "The same on an existing landslide."),
        optional("individual_acceptable", Number, "The individual risk that is broadly acceptable."),
        optional("regions", Table(&REGIONS), "The regime's own words for its regions."),
    ]],
};

const LINE: Shape = Shape {
    name: "a criterion line",
    keys: &[&[
        required("n", Number, "The number of deaths at one point on the line."),
        required("f", Number, "The frequency per year at that point."),
        required("slope", Number, "The slope on log-log axes, such as -1."),
    ]],
};

const REGIONS: Shape = Shape {
    name: "the regions",
    keys: &[&[
        optional("unacceptable", Table(&WORDS), "Above the upper line."),
        optional("intense_scrutiny", Table(&WORDS), "Below it, with a very large loss."),
        optional("alarp", Table(&WORDS), "Below it."),
        optional("broadly_acceptable", Table(&WORDS), "Below the lower line."),
    ]],
};

const WORDS: Shape = Shape {
    name: "a region",
    keys: &[&[
        optional("id", Text, "Its name in `results.json`."),
        optional("name", Text, "Its name in the report."),
        optional("meaning", Text, "What it asks of the owner, in a sentence."),
    ]],
};
