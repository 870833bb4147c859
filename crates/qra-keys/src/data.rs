//! Numbers that are listed in the project file, or read from a table beside it.

use crate::shape::Kind::{self, Choice, Count, Either, Expression, Flag, List, Map, Number, Table, Text};
use crate::shape::{Key, Shape, list, optional, required};

pub(super) const PAIR: Kind = List(&Expression, 2, 2);
pub(super) const COLUMN: Kind = Either(&[List(&Number, 1, usize::MAX), Table(&COLUMN_FILE)]);
pub(super) const RECORD: Kind = Either(&[List(&Number, 1, usize::MAX), Table(&RECORD_FILE)]);
pub(super) const ROWS: Kind = Either(&[List(&PAIR, 2, usize::MAX), Table(&ROWS_FILE)]);

pub(super) const HEADING_OR_NUMBER: Kind = Either(&[Text, Count(1, 16_384)]);
const TEXT_OR_NUMBER: Kind = Either(&[Text, Number]);
const ROW: Kind = Either(&[Text, Count(1, 100_000_000)]);

pub(super) const LAYER: Key = optional("layer", Text, "The layer of a GeoPackage that has several.");
pub(super) const EPSG: Key = optional(
    "epsg",
    Count(1, 999_999),
    "The code of the coordinate system, such as 2326 for the Hong Kong 1980 Grid, or 4326 for degrees. A GIS file's own is the default.",
);

pub(super) const READING: &[Key] = &[
    optional("sheet", Text, "The workbook's sheet, where several could be meant."),
    LAYER,
    optional(
        "encoding",
        Text,
        "The text's encoding, such as `big5` or `windows-1252`, where it is not Unicode.",
    ),
    optional(
        "delimiter",
        Choice(&[",", ";", "tab", "|", "space"]),
        "What stands between cells, where it is not found by itself.",
    ),
    optional(
        "header_row",
        Count(1, 1_000_000),
        "The number of the heading row, where it is not found by itself.",
    ),
    optional("decimal", Choice(&[".", ","]), "The decimal mark, where the numbers do not show it."),
    optional("replace", Map(&Number), "The number that a text such as `<1` stands for."),
    optional("missing", list(&TEXT_OR_NUMBER), "Texts and numbers that stand for no value."),
    optional("marks", list(&Text), "Marks before or after a number that do not change it, such as `*`."),
    optional(
        "skip_rows",
        list(&ROW),
        "Rows that are not data: `7`, `\"7-9\"`, `\"7-\"`, or the text of one of their cells.",
    ),
    optional("keep_rows", list(&ROW), "Rows that are data, though they look like totals or notes."),
    optional(
        "hidden_rows",
        Choice(&["read", "skip"]),
        "What to do with a workbook's hidden rows. The default is to read them, with a warning.",
    ),
    optional(
        "where",
        Map(&TEXT_OR_NUMBER),
        "For some headings or column numbers, what a row must have under each to be read.",
    ),
];

pub(super) const FILE: Key = required("file", Text, "A CSV file or a workbook in the project's folder.");

const ONE_COLUMN: &[Key] = &[
    FILE,
    optional(
        "column",
        HEADING_OR_NUMBER,
        "Its heading, or its number from 1. Not needed if the file has one column.",
    ),
    optional("scale", Number, "A factor on its numbers."),
];

const COLUMN_FILE: Shape = Shape { name: "a column of a file", keys: &[ONE_COLUMN, READING] };

const RECORD_FILE: Shape = Shape {
    name: "a record in a file",
    keys: &[
        ONE_COLUMN,
        &[
            optional(
                "date",
                Either(&[Text, Count(1, 16_384), List(&HEADING_OR_NUMBER, 1, 3)]),
                "The column of dates, or those of the year, month and day, to take each year's largest value.",
            ),
            optional("day_first", Flag, "Whether 01/02/2026 is the first of February."),
            optional("year_starts", Count(1, 12), "The month in which a year starts. The default is 1."),
            optional(
                "complete",
                Number,
                "The share of its values that a year must have. The default is 0.9.",
            ),
            optional("as_maxima", Flag, "Takes every row as an annual maximum, though a year has many."),
        ],
        READING,
    ],
};

/// The settings of `qra table` for a file that no project names.
pub const ANY_TABLE: Shape = Shape {
    name: "the settings of a table",
    keys: &[
        &[
            FILE,
            optional("id", Text, "The column of ids."),
            optional("columns", list(&HEADING_OR_NUMBER), "The columns of numbers."),
        ],
        READING,
    ],
};

const ROWS_FILE: Shape = Shape {
    name: "two columns of a file",
    keys: &[
        &[
            FILE,
            optional(
                "columns",
                List(&HEADING_OR_NUMBER, 2, 2),
                "Their headings or numbers, with the loads first.",
            ),
            optional(
                "across",
                Choice(&["loads", "values"]),
                "Or, for a curve along a row, what the headings hold. OpenQuake's files need neither.",
            ),
            optional("row", ROW, "That row, by its number or its label, if there are several."),
            optional("scale", Number, "A factor on the values, but not on the loads."),
            optional("load_scale", Number, "A factor on the loads."),
            optional(
                "values",
                Choice(&["frequency", "return_period", "probability"]),
                "What a hazard curve's values are. The default is yearly frequencies.",
            ),
            optional(
                "years",
                Number,
                "The time that each probability is for. The default is 1, or what the file states.",
            ),
        ],
        READING,
    ],
};
