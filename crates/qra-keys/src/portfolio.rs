//! The portfolio file.

use super::data::{EPSG, LAYER, READING};
use super::project::COVER;
use super::version::VERSION;
use crate::shape::Kind::{Choice, Either, Flag, Map, NamedMap, Number, Table, Text};
use crate::shape::{Kind, Shape, list, optional, required};

/// A portfolio file.
pub const PORTFOLIO_FILE: Shape = Shape {
    name: "the portfolio file",
    keys: &[
        &[
            VERSION,
            required("portfolio", Table(&PORTFOLIO), "A table with the title, the date and the register."),
            optional(
                "models",
                Map(&Text),
                "For each value of `model_column`, the project file that is its model.",
            ),
            optional(
                "columns",
                NamedMap(&Either(&[Text, Table(&COLUMN)])),
                "For a parameter, the column that gives it under another heading.",
            ),
        ],
        super::document::DOCUMENT,
    ],
};

const PORTFOLIO: Shape = Shape {
    name: "[portfolio]",
    keys: &[
        COVER,
        &[
            optional(
                "register",
                Text,
                "A CSV file, a workbook or a GIS layer with one row for each slope. A column overrides the parameter of \
                 its name.",
            ),
            optional("id", Text, "The column of ids. The default is `id`."),
            optional(
                "model",
                Text,
                "The project file that is the model of every row, or of those whose `model_column` is empty.",
            ),
            optional("model_column", Text, "The column that chooses among [models]."),
            optional("name", Text, "The column of names. The default is `name`, if there is one."),
            optional("date_column", Text, "A column with the date of each slope's assessment."),
            optional("day_first", Flag, "Whether 01/02/2026 in that column is the first of February."),
            optional("describe", list(&Text), "Columns to print in each slope's report and in the ranking."),
            optional("group_by", list(&Text), "Columns to total the risk by. They describe the slope too."),
            optional("ignore", list(&Text), "Columns that are meant to go unused."),
            optional(
                "longitude",
                Text,
                "The column of longitudes in WGS 84. The default is `longitude` or `lon`.",
            ),
            optional("latitude", Text, "The column of latitudes. The default is `latitude` or `lat`."),
            optional("easting", Text, "Or the column of eastings on any grid. The default is `easting`."),
            optional("northing", Text, "The column of northings. The default is `northing`."),
            EPSG,
            optional(
                "background",
                Either(&[Text, Table(&BACKGROUND), list(&ONE_BACKGROUND)]),
                "GIS layers of roads or boundaries, to stand behind the map.",
            ),
            optional(
                "members",
                list(&Text),
                "Folders with a project.toml of their own. The id of each is its folder's name.",
            ),
            optional(
                "budget",
                Number,
                "The capital that the works programme may spend. The default is no limit.",
            ),
            optional(
                "yearly_budget",
                Number,
                "The capital for each year, over which the works are then spread.",
            ),
            optional(
                "programme",
                Choice(&["best", "ranking"]),
                "How works are chosen. `ranking` takes them in the order of their cost per life saved. The default is `best`.",
            ),
            optional(
                "shared_hazards",
                list(&Text),
                "Hazards that are each one event, with one load, for every slope that has them.",
            ),
            optional(
                "shared_questions",
                list(&Text),
                "Questions that have the same answer on every slope in such an event.",
            ),
        ],
        READING,
    ],
};

const COLUMN: Shape = Shape {
    name: "a column",
    keys: &[&[
        optional("column", Text, "Its heading. The default is the parameter's name."),
        optional("scale", Number, "A factor on its numbers, such as 0.01 for per cent."),
    ]],
};

const ONE_BACKGROUND: Kind = Either(&[Text, Table(&BACKGROUND)]);

const BACKGROUND: Shape = Shape {
    name: "a background",
    keys: &[&[required("file", Text, "A GeoJSON file, a GeoPackage or a shapefile."), LAYER, EPSG]],
};
