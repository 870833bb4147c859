//! The top of a project file.

use super::criterion::CRITERION;
use super::inventory::{INVENTORY, ONE_OR_TWO};
use super::quantity::{QUANTITY, TITLE};
use super::tree::TREE;
use super::version::VERSION;
use crate::shape::Kind::{Choice, Condition, Date, Either, Flag, Map, NamedMap, Number, Table, Text};
use crate::shape::{Key, Shape, list, optional, required};

/// A project file.
pub const PROJECT_FILE: Shape = Shape {
    name: "the project file",
    keys: &[
        &[
            VERSION,
            required("project", Table(&HEADER), "A table with the title and the date."),
            optional("parameters", NamedMap(&QUANTITY), "Named inputs, for use in any expression."),
            optional("tables", Map(&Table(&INVENTORY)), "Tables whose rows are hazards or groups."),
            optional("groups", Map(&Table(&GROUP)), "The people at risk."),
            optional("hazards", Map(&Table(&HAZARD)), "The initiating events."),
            optional("trees", Map(&Table(&TREE)), "What can follow a hazard."),
            optional(
                "breakdowns",
                Map(&Table(&BREAKDOWN)),
                "Conditions whose share of the risk is reported.",
            ),
            optional(
                "criteria",
                Map(&Table(&CRITERION)),
                "The project's own criteria. Under a built-in id, amendments to that set.",
            ),
        ],
        super::document::DOCUMENT,
        super::logic::LOGIC,
        super::decision::DECISION,
        super::property::PROPERTY,
        super::hazard_model::HAZARD_MODELS,
        super::stability::STABILITY,
    ],
};

pub(super) const COVER: &[Key] = &[
    required("title", Text, "What is assessed."),
    required("date", Date, "The date of the assessment, such as 2026-12-20."),
    optional("client", Text, "For whom it is assessed."),
    optional("reference", Text, "The document's reference."),
    optional("description", Text, "A few sentences on what is assessed."),
    optional("assumptions", list(&Text), "What the engineer has assumed, one sentence or paragraph each."),
    optional("references", list(&Text), "The works that the sources cite."),
];

const HEADER: Shape = Shape {
    name: "[project]",
    keys: &[
        COVER,
        &[
            optional(
                "criteria",
                Text,
                "The id of the criteria to judge against. Without it there is no verdict.",
            ),
            optional(
                "development",
                Choice(&["existing", "new", "existing_landslide"]),
                "Needed where the criteria's limits differ by it.",
            ),
            optional(
                "toe_length",
                Number,
                "The length of the slope's toe in metres, for criteria that scale with it.",
            ),
            optional(
                "fatalities",
                Choice(&["expected", "binomial"]),
                "How a scenario's deaths enter `fn_curve`. The default is `expected`. The verdict tries \
                 both.",
            ),
            optional(
                "basis",
                Table(&BASIS),
                "Fixes the basis of the verdict, where a regulator prescribes one. A graver finding is then \
                 printed beside it.",
            ),
        ],
    ],
};

const BASIS: Shape = Shape {
    name: "a verdict's basis",
    keys: &[&[
        optional(
            "inputs",
            Choice(&["point", "mean"]),
            "The point estimates, or the mean over the uncertain inputs.",
        ),
        optional(
            "deaths",
            Choice(&["expected", "whole"]),
            "Each scenario's expected deaths, or a count of whole deaths.",
        ),
    ]],
};

const GROUP: Shape = Shape {
    name: "a group",
    keys: &[&[
        TITLE,
        optional("each", Text, "A table. There is then one such group for each of its rows."),
        required("people", QUANTITY, "How many people are in it."),
        optional("presence", QUANTITY, "The chance that one of them is there. The default is 1."),
        optional(
            "exclusive",
            Flag,
            "With `each`: at most one of the rows is hit in an event, as one vehicle is of only one kind.",
        ),
        optional(
            "most_exposed",
            QUANTITY,
            "The same for the person who is there most, whose individual risk is given.",
        ),
        optional(
            "limit",
            Either(&[Number, Text]),
            "Its own limit on individual risk, or the column that has it.",
        ),
        optional("trips", QUANTITY, "That person's trips in a year, to give the risk for one trip."),
        optional("value", QUANTITY, "The value of its property, of which `damage` is a share."),
        optional("individual", Flag, "`false` for a passing population, which has no individual risk."),
    ]],
};

const HAZARD: Shape = Shape {
    name: "a hazard",
    keys: &[&[
        TITLE,
        optional("description", Text, "A few sentences on it."),
        optional(
            "each",
            ONE_OR_TWO,
            "A table, or two. There is then one such hazard for each row, or each pair of rows.",
        ),
        optional(
            "frequency",
            QUANTITY,
            "How often it happens, per year. A tree that starts with load ranges has it from their curve \
             instead.",
        ),
        required("tree", Text, "The id of the tree that follows it."),
        optional("parameters", NamedMap(&QUANTITY), "Parameters that take another value for this hazard."),
    ]],
};

const BREAKDOWN: Shape = Shape {
    name: "a breakdown",
    keys: &[&[TITLE, required("when", Condition, "The paths that it takes in.")]],
};
