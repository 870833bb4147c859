//! The functions that are part of the expression language, and the list of all.

use qra_expr::Unary;
use qra_hazard::{Interpolation, Relation, Trend};

use crate::catalogue::entries;
use crate::entry::Entry;
use crate::law::pairs;

/// The operators that are written as a call with one argument.
pub const OF_ONE: [(&str, Unary); 16] = [
    ("abs", Unary::Abs),
    ("sqrt", Unary::Sqrt),
    ("exp", Unary::Exp),
    ("ln", Unary::Ln),
    ("log10", Unary::Log10),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("radians", Unary::Radians),
    ("degrees", Unary::Degrees),
    ("floor", Unary::Floor),
    ("ceil", Unary::Ceil),
    ("round", Unary::Round),
];

/// The other functions of the language, as each is written.
const FORMS: [&str; 17] = [
    "if(condition, then, otherwise)",
    "min(a, b, …)",
    "max(a, b, …)",
    "pow(base, exponent)",
    "interpolate(x, x1, y1, x2, y2, …)",
    "interpolate_level(x, x1, y1, x2, y2, …)",
    "interpolate_from_zero(x, x1, y1, x2, y2, …)",
    "top_probability('fault_tree')",
    "failure_probability('limit_state')",
    "failure_probability('stability', ['class'])",
    "factor_of_safety('stability', ['class'])",
    "sliding_volume('stability', ['class'])",
    "exceedance('curve', load)",
    "return_level('curve', years)",
    "fragility('fragility', load)",
    "failure_frequency('curve', 'fragility')",
    "flood_loss('flood', ['best'])",
];

/// Every function that an expression can call, as it is written. An argument in square brackets may be left
/// out.
pub fn functions() -> Vec<String> {
    let of_one = OF_ONE.iter().map(|(name, _)| format!("{name}(x)"));
    of_one.chain(FORMS.map(String::from)).chain(entries().map(Entry::signature)).collect()
}

/// Reads a table of x and y, which follows the first argument, at that argument.
pub fn interpolate(arguments: &[f64]) -> Result<f64, String> {
    let table = Relation::new(pairs(&arguments[1..]), Interpolation::Linear, Trend::Any);
    table.and_then(|table| table.at(arguments[0])).map_err(|error| format!("in `interpolate`, {error}"))
}
