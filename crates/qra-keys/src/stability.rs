//! Soils, and the stability of sections.

use super::data::{FILE, HEADING_OR_NUMBER, PAIR, READING};
use super::hazard_model::{CORRELATIONS, SEED};
use super::quantity::{QUANTITY, SOURCE, TITLE};
use crate::shape::Kind::{
    self, Choice, Condition, Count, Either, Expression, List, Map, Name, Number, Table, Text,
};
use crate::shape::{Key, Shape, list, optional, required};

pub(super) const STABILITY: &[Key] = &[
    optional("soils", Map(&Table(&SOIL)), "The soils of the stability analyses."),
    optional(
        "stability",
        Map(&Table(&ANALYSIS)),
        "Factors of safety and probabilities of sliding in a section.",
    ),
];

const LINE: Kind = Either(&[List(&PAIR, 2, 500), Table(&LINE_FILE)]);

const LINE_FILE: Shape = Shape {
    name: "a line in a file",
    keys: &[
        &[
            FILE,
            required(
                "columns",
                List(&HEADING_OR_NUMBER, 2, 2),
                "The headings or numbers of x and of the level.",
            ),
        ],
        READING,
    ],
};

const SOIL: Shape = Shape {
    name: "a soil",
    keys: &[&[
        TITLE,
        SOURCE,
        required(
            "unit_weight",
            QUANTITY,
            "Its bulk unit weight. Here and below, a distribution makes a random variable.",
        ),
        optional(
            "cohesion",
            QUANTITY,
            "Its effective cohesion, or its undrained strength. The default is 0.",
        ),
        optional(
            "friction",
            QUANTITY,
            "Its angle of friction, in degrees. The default is 0, as for an undrained soil.",
        ),
        optional(
            "ru",
            QUANTITY,
            "Pore pressure over the weight of the soil above. The water table's counts where it is higher.",
        ),
        optional("cohesion_gradient", QUANTITY, "The gain in cohesion for each unit of depth."),
        optional(
            "cohesion_datum",
            QUANTITY,
            "The level below which it gains. The default is the top of the layer.",
        ),
        CORRELATIONS,
        optional(
            "correlation_lengths",
            PAIR,
            "Makes random fields of all but the unit weight: `[lx, ly]`, for scores that correlate as exp(−dx/lx − dy/ly).",
        ),
    ]],
};

const ANALYSIS: Shape = Shape {
    name: "a stability analysis",
    keys: &[&[
        TITLE,
        SOURCE,
        optional(
            "units",
            Choice(&["si", "us"]),
            "Metres and kilonewtons, which is the default, or feet and pounds.",
        ),
        required("ground", LINE, "Points `[x, y]`, with x rising and y up. A repeated x is a vertical face."),
        optional("base", LINE, "No surface passes below it."),
        required(
            "layers",
            List(&Table(&LAYER), 1, 30),
            "From the top down. A point is in the last whose `top` is above it.",
        ),
        optional("water_table", LINE, "The pore pressure is the vertical head below it."),
        optional("water_rise", QUANTITY, "Lifts the whole water table."),
        optional(
            "water_above_ground",
            Choice(&["ponded", "runs_off", "artesian"]),
            "Whether water above the ground stands there, which is the default, drains away, or is only a head.",
        ),
        optional("water_weight", QUANTITY, "The default is 9.81, or 62.4 in US units."),
        optional("kh", QUANTITY, "The horizontal seismic coefficient."),
        optional("tension_crack", Table(&CRACK), "A vertical crack that ends any surface that is deeper."),
        optional("strip_loads", list(&Table(&STRIP_LOAD)), "Vertical pressures on the ground."),
        optional("line_loads", list(&Table(&LINE_LOAD)), "Vertical forces on the ground."),
        optional("nails", list(&Table(&NAILS)), "Rows of soil nails, anchors or grids."),
        optional(
            "method",
            Choice(&["bishop", "janbu", "spencer", "morgenstern_price"]),
            "The default is `bishop` for circles, and otherwise `spencer`. Janbu's has no correction.",
        ),
        optional(
            "search",
            Choice(&["circular", "general"]),
            "The surfaces that are tried. The default is `circular`, but it must be stated where a risk rests on circles that may miss a seam or a slide.",
        ),
        optional("surface", Table(&SURFACE), "Or one surface."),
        optional("entry", PAIR, "The x between which a search's surfaces have their upper end."),
        optional("exit", PAIR, "The same for their lower end."),
        optional("min_depth", QUANTITY, "The least thickness of a mass, at its thickest."),
        optional("max_depth", QUANTITY, "The greatest."),
        optional("slices", Count(4, 500), "About how many a mass has. The default is 40."),
        optional("width", QUANTITY, "Along the slope. A mass's volume is its area times this."),
        optional(
            "classes",
            Map(&Number),
            "For each class of slide, the volume at which it begins. One begins at 0.",
        ),
        optional("samples", Count(500, 10_000_000), "Of the random soils. The default is 10,000."),
        SEED,
        optional(
            "per_load",
            Name,
            "A question of load ranges. Its id is then the load, in any expression here or in a soil.",
        ),
    ]],
};

const LAYER: Shape = Shape {
    name: "a layer",
    keys: &[&[
        required("soil", Text, "The id of its soil."),
        optional("top", LINE, "Its upper boundary. That of the first is the ground."),
    ]],
};

const CRACK: Shape = Shape {
    name: "a tension crack",
    keys: &[&[
        required("depth", QUANTITY, "Below the ground."),
        optional("water_depth", QUANTITY, "Of the water in it. The water table counts where it is higher."),
    ]],
};

const STRIP_LOAD: Shape = Shape {
    name: "a strip load",
    keys: &[&[
        required("x", PAIR, "Its two edges."),
        required("pressure", QUANTITY, "The pressure."),
        optional("end_pressure", QUANTITY, "That at its second edge, if it differs."),
    ]],
};

const LINE_LOAD: Shape = Shape {
    name: "a line load",
    keys: &[&[
        required("x", Expression, "Where it acts."),
        required("force", QUANTITY, "On each unit of length along the slope."),
    ]],
};

const NAILS: Shape = Shape {
    name: "rows of nails",
    keys: &[&[
        optional("head", PAIR, "The point at which one row meets the face."),
        optional("levels", List(&Expression, 1, 200), "Or the levels at which several do."),
        optional("tip", PAIR, "The point at which the row with that `head` ends."),
        optional("length", QUANTITY, "Or the length of each."),
        optional("inclination", QUANTITY, "With `length`: degrees below the horizontal."),
        required("tensile", QUANTITY, "The strength of one nail."),
        required("spacing", QUANTITY, "Along the row; 1 for a grid."),
        optional(
            "bond",
            QUANTITY,
            "The pull-out force on a unit of its length. Without it, the nail cannot pull out.",
        ),
        optional("plate", QUANTITY, "With `bond`: the force that its head can take."),
        optional(
            "mode",
            Choice(&["passive", "active"]),
            "A passive force, the default, is divided by the factor of safety.",
        ),
        optional("when", Condition, "They are there only if this holds, so that an option can add them."),
    ]],
};

const SURFACE: Shape = Shape {
    name: "a slip surface",
    keys: &[&[
        optional(
            "circle",
            List(&Expression, 3, 3),
            "Its centre's x and y, and its radius. It runs along the base where it would pass below.",
        ),
        optional(
            "between",
            PAIR,
            "The x between which that circle is used, if it cuts the ground more than twice.",
        ),
        optional("points", LINE, "Or straight lines, from ground to ground."),
    ]],
};
