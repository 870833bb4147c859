//! Risk to property, and the matrices that rate it.

use super::criterion::STATUS;
use super::quantity::{SOURCE, TITLE};
use crate::shape::Kind::{List, Map, Number, Table, Text};
use crate::shape::{Key, Shape, optional, required};

pub(super) const PROPERTY: &[Key] = &[
    optional("property", Table(&RATING), "How the `damage` in the outcomes is rated."),
    optional("matrices", Map(&Table(&MATRIX)), "The project's own risk matrices."),
];

const RATING: Shape = Shape {
    name: "[property]",
    keys: &[&[
        required("matrix", Text, "The id of the risk matrix: `ags-2007`, or one of the project's own."),
        required(
            "accepted",
            Text,
            "The highest class that is accepted, which is for the regulator or the owner to say.",
        ),
        SOURCE,
    ]],
};

const BAND: &[Key] =
    &[required("name", Text, "Its name."), required("from", Number, "The least value that is in it.")];

/// A risk matrix.
pub const MATRIX: Shape = Shape {
    name: "a risk matrix",
    keys: &[&[
        TITLE,
        SOURCE,
        STATUS,
        optional("measure", Text, "What `damage` is, such as days of closure."),
        required("classes", Map(&Text), "Each class's short name and its full one, from the lowest up."),
        required(
            "consequences",
            List(&Table(&CONSEQUENCE), 1, 12),
            "Its columns, from the greatest damage down to 0.",
        ),
        required(
            "likelihoods",
            List(&Table(&LIKELIHOOD), 1, 12),
            "Its rows, from the highest frequency down to 0.",
        ),
    ]],
};

const CONSEQUENCE: Shape = Shape { name: "a consequence", keys: &[BAND] };

const LIKELIHOOD: Shape = Shape {
    name: "a likelihood",
    keys: &[BAND, &[required("classes", List(&Text, 1, 12), "Its class with each consequence.")]],
};
