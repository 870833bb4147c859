//! The people at risk.

use qra_format::Quantity;
use qra_source::Place;

use crate::rows::RowRef;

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
    /// The same for the one who is there most; `presence` if none.
    pub most_exposed: Option<Quantity>,
    /// Its own limit on individual risk.
    pub limit: Option<f64>,
    /// That person's trips in a year.
    pub trips: Option<Quantity>,
    /// The value of its property.
    pub value: Option<Quantity>,
    /// Its row, if it is one of a table's.
    pub row: Option<RowRef>,
    /// The id under which it is written.
    pub family: String,
    /// Whether the same people are exposed all year, so that an individual risk has a meaning.
    pub individual: bool,
    /// Whether at most one of its family is hit in an event.
    pub is_exclusive: bool,
    /// Where it is defined.
    pub place: Place,
}

impl Group {
    /// The inputs that say who is there.
    pub fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        self.presence.iter().chain([&self.people]).chain(&self.most_exposed)
    }
}
