//! The forms of a number.

use crate::shape::Kind::{self, Either, Expression, Table, Text};
use crate::shape::{Key, Shape, optional};

pub(super) const TITLE: Key = optional("title", Text, "Its name in the report. The default is its id.");
pub(super) const SOURCE: Key = optional("source", Text, "Where the numbers come from.");
pub(super) const LABEL: Key = optional("label", Text, "What it is, in words.");
pub(super) const UNIT: Key = optional("unit", Text, "The unit. It is printed, never converted.");

pub(super) const QUANTITY: Kind = Either(&[Expression, Table(&DESCRIBED)]);

const DESCRIBED: Shape = Shape {
    name: "a quantity",
    keys: &[
        &[
            optional(
                "value",
                Expression,
                "The value. With a distribution it is the point estimate, which is otherwise the mean.",
            ),
            LABEL,
            UNIT,
            SOURCE,
        ],
        super::distribution::DISTRIBUTION,
    ],
};
