//! Fault trees.

use super::quantity::{LABEL, QUANTITY, SOURCE, TITLE, UNIT};
use crate::shape::Kind::{self, Count, Either, Expression, Flag, List, Map, Number, Table, Text};
use crate::shape::{Key, Shape, optional, required};

pub(super) const LOGIC: &[Key] = &[
    optional(
        "events",
        Map(&Either(&[Expression, Table(&EVENT)])),
        "The events of the fault trees, each with its probability.",
    ),
    optional("fault_trees", Map(&Table(&FAULT_TREE)), "Fault trees."),
    optional("common_cause", Map(&Table(&COMMON_CAUSE)), "Groups of like events that can occur together."),
    optional("open_psa", Table(&OPEN_PSA), "Fault trees to read from Open-PSA files."),
];

const NAMES: Kind = List(&Text, 1, usize::MAX);

const EVENT: Shape = Shape {
    name: "an event",
    keys: &[
        &[
            optional(
                "probability",
                Expression,
                "Its probability. With a distribution it is the point estimate, which is otherwise the mean.",
            ),
            optional("house", Flag, "Makes it a house event, which is known to occur or known not to."),
            optional("undeveloped", Flag, "Marks an event whose causes are not worked out."),
            LABEL,
            UNIT,
            SOURCE,
        ],
        super::distribution::DISTRIBUTION,
    ],
};

const FAULT_TREE: Shape = Shape {
    name: "a fault tree",
    keys: &[&[
        TITLE,
        optional("description", Text, "A few sentences on it."),
        optional(
            "top",
            Text,
            "The gate whose probability is wanted. Not needed for a tree from an Open-PSA file.",
        ),
        optional(
            "gates",
            Map(&Table(&GATE)),
            "Its gates. An input is a gate of this tree, an event, or the id of another tree.",
        ),
        optional(
            "individual_risk",
            Flag,
            "Judges the top event, as a probability per year, against the limit on individual risk.",
        ),
    ]],
};

const GATE: Shape = Shape {
    name: "a gate",
    keys: &[&[
        optional("and", NAMES, "All of these occur."),
        optional("or", NAMES, "Any of these occurs."),
        optional("xor", NAMES, "An odd number of these occur: of two, one but not both."),
        optional("not", Text, "This does not occur."),
        optional("at_least", Count(1, 1_000_000), "This many or more of those under `of` occur."),
        optional("of", NAMES, "The inputs of `at_least`."),
        LABEL,
    ]],
};

const COMMON_CAUSE: Shape = Shape {
    name: "a common-cause group",
    keys: &[&[
        TITLE,
        required(
            "members",
            List(&Text, 2, usize::MAX),
            "The events that it defines. Under [events] they may have a label, but no probability.",
        ),
        required("probability", QUANTITY, "Each member's total probability, from all causes."),
        optional("beta", QUANTITY, "The share of failures that take every member."),
        optional(
            "mgl",
            List(&QUANTITY, 1, usize::MAX),
            "The multiple Greek letters: beta, gamma and so on, one fewer than the members.",
        ),
        optional(
            "alpha",
            List(&QUANTITY, 2, usize::MAX),
            "The alpha factors for 1, 2 and more failures, one for each member, for tests that are not \
             staggered.",
        ),
    ]],
};

const OPEN_PSA: Shape = Shape {
    name: "[open_psa]",
    keys: &[&[
        required("files", NAMES, "The files of one model."),
        optional("mission_time", Number, "The mission time in hours. The default is 8760."),
    ]],
};
