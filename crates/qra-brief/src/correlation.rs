//! Correlations as they are written.

use qra_format::{Item, Reader};
use qra_source::{Diagnostic, Place};
use serde::Serialize;

/// A rank correlation between two variables.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Correlation {
    /// Their names, in order.
    pub between: [String; 2],
    /// Spearman's coefficient.
    pub rank: f64,
    /// Where it is written.
    #[serde(skip)]
    pub place: Place,
}

/// Reads the `correlations` of a table, sorted by their names.
pub fn read_correlations(reader: &mut Reader, table: &Item) -> Vec<Correlation> {
    let mut correlations: Vec<Correlation> = Vec::new();
    for item in table.list("correlations") {
        let (Ok(mut between), Some(rank)) =
            (<[String; 2]>::try_from(item.texts("between")), item.number("rank"))
        else {
            continue;
        };
        between.sort();
        let problem = match () {
            () if !(-1.0..=1.0).contains(&rank) => "a rank correlation must be from −1 to 1",
            () if between[0] == between[1] => "a correlation is between two different variables",
            () if correlations.iter().any(|other| other.between == between) => {
                "this pair already has a correlation"
            }
            () => {
                correlations.push(Correlation { between, rank, place: item.place.clone() });
                continue;
            }
        };
        reader.report(Diagnostic::error(problem).at(&item.place));
    }
    correlations.sort_by(|a, b| a.between.cmp(&b.between));
    correlations
}
