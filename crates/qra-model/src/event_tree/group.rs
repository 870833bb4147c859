//! The people at risk.

use qra_format::Quantity;
use qra_source::Place;

/// People who share an exposure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Group {
    /// Its name in the report.
    pub title: String,
    /// How many there are.
    pub people: Quantity,
    /// The chance that one of them is there; 1 if none.
    pub presence: Option<Quantity>,
    /// Whether the same people are exposed all year, so that an individual risk has a meaning.
    pub individual: bool,
    /// Where it is defined.
    pub place: Place,
}
