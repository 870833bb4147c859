//! The tables whose rows are hazards or groups.

use super::data::{FILE, READING};
use super::quantity::{LABEL, SOURCE, TITLE, UNIT};
use crate::shape::Kind::{self, Either, Flag, List, Map, NamedMap, Number, Table, Text};
use crate::shape::{Shape, list, optional, required};

/// One name, or up to two.
pub(super) const ONE_OR_TWO: Kind = Either(&[Text, List(&Text, 1, 2)]);

pub(super) const INVENTORY: Shape = Shape {
    name: "a table",
    keys: &[
        &[
            FILE,
            TITLE,
            SOURCE,
            required(
                "columns",
                NamedMap(&Either(&[Text, Table(&COLUMN)])),
                "The columns that are names in expressions, each with its label.",
            ),
            optional("id", ONE_OR_TWO, "The column, or two, that tell its rows apart. The default is `id`."),
            optional("name", Text, "The column of their names in the report. The default is `name`."),
            optional(
                "pairs",
                Map(&Text),
                "Makes it a long table, with a row for each pair of rows of two others: the column with the id in each.",
            ),
            optional("total_by", list(&Text), "Columns by which the results are totalled."),
            optional(
                "chainage",
                Text,
                "The column that puts the rows in order along a road. The default is `chainage`.",
            ),
            optional(
                "coordinates",
                List(&Text, 2, 2),
                "The columns of x and y, where they are not `easting` and `northing`, or `longitude` and `latitude`.",
            ),
            super::data::EPSG,
        ],
        READING,
    ],
};

const COLUMN: Shape = Shape {
    name: "a column of a table",
    keys: &[&[
        LABEL,
        UNIT,
        optional(
            "column",
            Text,
            "Its heading, if that is not its name. `hit_{flows}` is one column for each id of the table `flows`.",
        ),
        optional(
            "probability",
            Flag,
            "`true` if each number must be from 0 to 1, even where it is only a factor.",
        ),
        optional("total", Number, "What its numbers must add up to, as shares do to 1."),
        optional("scale", Number, "A factor on its numbers."),
        optional(
            "otherwise",
            Number,
            "The value of an empty cell or a missing pair, which is otherwise an error.",
        ),
    ]],
};
