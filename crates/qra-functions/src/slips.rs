//! Values that are far more likely to be a slip of unit than to be meant.

use std::f64::consts::{FRAC_PI_2, TAU};

use qra_expr::Unary;
use qra_stats::significant;

/// Any acute angle in radians is smaller than this, and so is the tangent of one up to 58 degrees.
const LEAST_DEGREES: f64 = 1.6;

pub(super) fn not_in_degrees(name: &str, value: f64) -> Option<String> {
    (value > 0.0 && value < LEAST_DEGREES).then(|| {
        format!(
            "`{name}` is only {} degrees; it must be in degrees, not in radians or as a ratio",
            significant(value)
        )
    })
}

/// For an operator that takes or converts an angle.
pub fn of_operator(op: Unary, value: f64) -> Option<String> {
    let (name, most) = match op {
        Unary::Sin => ("sin", TAU),
        Unary::Cos => ("cos", TAU),
        Unary::Tan => ("tan", FRAC_PI_2),
        Unary::Degrees => ("degrees", TAU),
        Unary::Radians => return not_in_degrees("x", value).map(|slip| format!("in `radians(x)`, {slip}")),
        _ => return None,
    };
    (value.abs() > most * (1.0 + 1e-9)).then(|| {
        format!(
            "`{name}` takes radians, and {} looks like degrees; `radians(…)` converts them",
            significant(value)
        )
    })
}
