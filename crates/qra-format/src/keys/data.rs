//! Numbers that are listed in the project file, or read from a table beside it.

use crate::shape::Kind::{self, Choice, Count, Either, Expression, List, Map, Number, Table, Text};
use crate::shape::{Key, Shape, optional, required};

pub(super) const PAIR: Kind = List(&Expression, 2, 2);
pub(super) const COLUMN: Kind = Either(&[List(&Number, 1, usize::MAX), Table(&COLUMN_FILE)]);
pub(super) const ROWS: Kind = Either(&[List(&PAIR, 2, usize::MAX), Table(&ROWS_FILE)]);

pub(super) const READING: &[Key] = &[
    optional("sheet", Text, "The workbook's sheet, where several could be meant."),
    optional(
        "encoding",
        Text,
        "The text's encoding, such as `big5` or `windows-1252`, where it is not Unicode.",
    ),
    optional(
        "delimiter",
        Choice(&[",", ";", "tab", "|"]),
        "What stands between cells, where it is not found by itself.",
    ),
    optional(
        "header_row",
        Count(1, 1_000_000),
        "The number of the heading row, where it is not found by itself.",
    ),
    optional("decimal", Choice(&[".", ","]), "The decimal mark, where the numbers do not show it."),
    optional("replace", Map(&Number), "The number that a text such as `<1` stands for."),
];

const FILE: Key = required("file", Text, "A CSV file or a workbook in the project's folder.");

const COLUMN_FILE: Shape = Shape {
    name: "a column of a file",
    keys: &[
        &[
            FILE,
            optional("column", Text, "Its heading. Not needed if the file has one column."),
            optional("scale", Number, "A factor on its numbers."),
        ],
        READING,
    ],
};

const ROWS_FILE: Shape = Shape {
    name: "two columns of a file",
    keys: &[
        &[
            FILE,
            required("columns", List(&Text, 2, 2), "Their headings."),
            optional("scale", Number, "A factor on the numbers of the second."),
        ],
        READING,
    ],
};
