//! Where a report cuts its long lists. Its files have them whole.

use serde::Serialize;

/// `qra_listed` in the templates: how many of each are printed.
#[derive(Serialize)]
pub struct Listed {
    warnings: usize,
    gaps: usize,
    input_files: usize,
    curve_points: usize,
    uses: usize,
    cut_set_events: usize,
    cut_sets: usize,
    important_events: usize,
    events: usize,
    cases: usize,
    fixed_values: usize,
    reasons: usize,
    models: usize,
    totals: usize,
    unacceptable_slopes: usize,
    answers: usize,
    drivers: usize,
    /// A path with more is not given one column, or one phrase, for each.
    questions: usize,
    sensitivities: usize,
    /// In the summary.
    options: usize,
    names: usize,
    expressions: usize,
}

/// The most cases of one limit state.
pub(crate) const CASES: usize = 40;
/// The most rows of a table of places, or of the hazards that reach them.
pub(crate) const PLACE_ROWS: usize = 60;

pub const LISTED: Listed = Listed {
    warnings: 200,
    gaps: 3,
    input_files: 100,
    curve_points: 40,
    uses: 20,
    cut_set_events: 30,
    cut_sets: 20,
    important_events: 25,
    events: 300,
    cases: CASES,
    fixed_values: 30,
    reasons: 5,
    models: 50,
    totals: 40,
    unacceptable_slopes: 20,
    answers: 100,
    drivers: 5,
    questions: 6,
    sensitivities: 10,
    options: 8,
    names: 4,
    expressions: 300,
};
