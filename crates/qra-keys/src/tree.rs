//! Event trees.

use super::quantity::{QUANTITY, SOURCE, TITLE};
use crate::shape::Kind::{Choice, Condition, Count, List, Map, Name, Number, Table, Text};
use crate::shape::{Key, Shape, optional, required};

const MAX_QUESTIONS: usize = 200;

pub(super) const TREE: Shape = Shape {
    name: "a tree",
    keys: &[&[
        TITLE,
        optional(
            "questions",
            List(&Table(&QUESTION), 0, MAX_QUESTIONS),
            "The questions, in the order in which they are asked.",
        ),
        required(
            "outcomes",
            List(&Table(&OUTCOME), 1, usize::MAX),
            "Who dies. Every path must match one; the first match counts.",
        ),
        optional(
            "failure",
            Condition,
            "The paths that are failures. The default is those on which a mode occurs; or else all, less \
             any that harm nothing if an f-N chart judges them.",
        ),
        optional(
            "fatalities_without_failure",
            QUANTITY,
            "The deaths that an event would cause if nothing failed. They are the background risk, and are taken from \
             each outcome's `fatalities`.",
        ),
    ]],
};

const BRANCH_FORMS: &[Key] = &[
    optional(
        "branches",
        Map(&QUANTITY),
        "Each answer with its probability. They must sum to 1; one may be \"rest\".",
    ),
    optional(
        "dirichlet",
        Map(&QUANTITY),
        "Uncertain branches: each answer with its weight. The mean probability is the weight's share.",
    ),
    optional(
        "modes",
        Map(&QUANTITY),
        "Ways to fail under one load, each with its probability alone. The answer `none` is added.",
    ),
];

const MAX_RANGES: usize = 2000;

const LOADS: Shape = Shape {
    name: "load ranges",
    keys: &[&[
        required("curve", Text, "The id of the hazard curve."),
        optional(
            "bounds",
            List(&Number, 1, MAX_RANGES),
            "Rising loads. The last range has no upper end, and no failure is assumed below the first.",
        ),
        optional("from", Number, "Or the first bound of equal ranges."),
        optional("to", Number, "Their last bound."),
        optional("ranges", Count(1, MAX_RANGES as u64), "How many lie between the two."),
        optional(
            "within",
            Choice(&["integral", "median"]),
            "How each range is read. The default is `integral`; `median` repeats a hand calculation.",
        ),
    ]],
};

const QUESTION: Shape = Shape {
    name: "a question",
    keys: &[
        &[
            required("id", Name, "Its name in expressions."),
            TITLE,
            optional("when", Condition, "The paths on which it is asked. The default is all."),
            optional(
                "cases",
                List(&Table(&CASE), 1, usize::MAX),
                "Branches that differ by path. The first match counts.",
            ),
            optional(
                "loads",
                Table(&LOADS),
                "Load ranges, as a tree's first question. Later expressions can use its id as a number: the \
                 load.",
            ),
            optional(
                "rule",
                Choice(&["common_cause", "weakest_first", "lower_bound", "exclusive", "joint"]),
                "How `modes` are combined. With `joint`, any of them may occur together.",
            ),
            optional(
                "joint_loss",
                Choice(&["sum", "average", "maximum", "minimum"]),
                "How the losses of `joint` modes make one.",
            ),
            SOURCE,
        ],
        BRANCH_FORMS,
    ],
};

const CASE: Shape = Shape {
    name: "a case",
    keys: &[
        &[optional("when", Condition, "The paths on which it applies. The default is all."), SOURCE],
        BRANCH_FORMS,
    ],
};

const OUTCOME: Shape = Shape {
    name: "an outcome",
    keys: &[&[
        TITLE,
        optional("when", Condition, "The paths that it ends. The default is all."),
        optional(
            "lethality",
            Map(&QUANTITY),
            "For each group, the chance that a person who is present dies. `{}` says that nobody is harmed.",
        ),
        optional(
            "hit",
            Map(&QUANTITY),
            "For each group, the chance that it is hit, apart from any other. Its `lethality` and `damage` apply only then.",
        ),
        optional(
            "damage",
            Map(&QUANTITY),
            "For each group, the damage to its property, as a share of its `value`.",
        ),
        optional(
            "collapse",
            Map(&QUANTITY),
            "The groups in one building that collapses, each with the affected area in m². Their deaths \
             together follow Hingorani's equation 6.",
        ),
        optional("fatalities", QUANTITY, "An expected number of deaths outside any group."),
        optional(
            "fatalities_without_failure",
            QUANTITY,
            "Those of them that the load would cause anyway. They are subtracted.",
        ),
        optional("economic_loss", QUANTITY, "The loss in money."),
        SOURCE,
    ]],
};
