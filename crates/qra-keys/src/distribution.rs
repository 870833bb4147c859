//! Distributions.

use super::data::{PAIR, RECORD};
use crate::shape::Kind::{Expression, List, Table};
use crate::shape::{Key, Shape, optional, required};

pub(super) const DISTRIBUTION: &[Key] = &[
    optional("uniform", PAIR, "The minimum and the maximum."),
    optional("log_uniform", PAIR, "The same, with a uniform logarithm."),
    optional("triangular", List(&Expression, 3, 3), "The minimum, the most likely value and the maximum."),
    optional("pert", List(&Expression, 3, 3), "The same, for a PERT distribution."),
    optional("normal", Table(&NORMAL), "A normal distribution."),
    optional("lognormal", Table(&LOGNORMAL), "A lognormal distribution."),
    optional("beta", Table(&BETA), "A beta distribution from 0 to 1."),
    optional("gamma", Table(&GAMMA), "A gamma distribution."),
    optional("gumbel", Table(&GUMBEL), "A Gumbel distribution of maxima."),
    optional("frechet", Table(&FRECHET), "A Fréchet distribution of maxima."),
    optional("discrete", List(&PAIR, 1, 10_000), "Values, each with its probability."),
    optional("counted", Table(&COUNTED), "A yearly rate, from the events counted in a record."),
    optional("min", Expression, "Truncates the distribution below."),
    optional("max", Expression, "Truncates the distribution above."),
];

const MOMENTS: &[Key] = &[
    optional("mean", Expression, "The mean of the variable itself, with `sd` or `cov`."),
    optional("sd", Expression, "Its standard deviation."),
    optional("cov", Expression, "Its coefficient of variation."),
];
const SHAPE: Key = optional("shape", Expression, "The shape, with `scale`.");
const SCALE: Key = optional("scale", Expression, "The scale.");
const MAXIMA: &[Key] = &[
    optional("return_levels", List(&PAIR, 2, 2), "Two return periods in years, each with its level."),
    optional("annual_maxima", RECORD, "A record to fit by maximum likelihood."),
];

const NORMAL: Shape = Shape { name: "a normal distribution", keys: &[MOMENTS] };

const LOGNORMAL: Shape = Shape {
    name: "a lognormal distribution",
    keys: &[
        MOMENTS,
        &[
            optional("median", Expression, "The median, with `error_factor`."),
            optional("error_factor", Expression, "The 95th percentile over the median."),
            optional("p5", Expression, "The 5th percentile, with `p95`."),
            optional("p95", Expression, "The 95th percentile."),
            optional("percentiles", List(&PAIR, 2, 2), "Any two percentages, each with its value."),
        ],
    ],
};

const BETA: Shape = Shape {
    name: "a beta distribution",
    keys: &[
        &[
            optional("alpha", Expression, "The first shape, with `beta`."),
            optional("beta", Expression, "The second shape."),
        ],
        MOMENTS,
    ],
};

const GAMMA: Shape = Shape { name: "a gamma distribution", keys: &[&[SHAPE, SCALE], MOMENTS] };

const GUMBEL: Shape = Shape {
    name: "a Gumbel distribution",
    keys: &[&[optional("location", Expression, "The mode, with `scale`."), SCALE], MOMENTS, MAXIMA],
};

const FRECHET: Shape = Shape { name: "a Fréchet distribution", keys: &[&[SHAPE, SCALE], MAXIMA] };

const COUNTED: Shape = Shape {
    name: "a count of events",
    keys: &[&[
        required("events", Expression, "How many were counted. It may be 0."),
        required("years", Expression, "The length of the record."),
    ]],
};
