//! Floods, reach by reach.

use qra_format::{Item, Quantity, Reader};
use qra_source::Place;

/// The places that one flood reaches.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Flood {
    /// Its name in the report.
    pub title: String,
    /// Where the numbers come from.
    pub source: Option<String>,
    /// In the order written.
    pub reaches: Vec<Reach>,
    /// Where it is defined.
    pub place: Place,
}

/// One flooded place.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reach {
    /// Its name.
    pub title: String,
    /// The people at risk.
    pub people: Quantity,
    /// `low`, `medium` or `high`.
    pub severity: String,
    /// `vague` or `precise`.
    pub understanding: String,
    /// The possible warning times.
    pub warnings: Vec<Warning>,
    /// Where those are written.
    pub place: Place,
}

/// One possible warning time.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Warning {
    /// How long.
    pub minutes: Quantity,
    /// How likely; 1 if none.
    pub weight: Option<Quantity>,
    /// The share of the people who are still there.
    pub remaining: Option<Quantity>,
    /// The low, best and high rates, where they are not Graham's; otherwise empty.
    pub rates: Vec<Quantity>,
}

pub(crate) fn read_flood(reader: &mut Reader, id: &str, item: &Item) -> Flood {
    let reaches = item.list("reaches").iter().map(|reach| Reach {
        title: reach.title(""),
        people: reader.field(reach, "people"),
        severity: reach.text("severity").unwrap_or_default(),
        understanding: reach.text("understanding").unwrap_or_default(),
        warnings: (reach.list("warning").iter())
            .map(|warning| Warning {
                minutes: reader.field(warning, "minutes"),
                weight: reader.optional_field(warning, "weight"),
                remaining: reader.optional_field(warning, "remaining"),
                rates: warning
                    .list("rates")
                    .iter()
                    .map(|rate| Quantity::new(rate.path.clone(), rate.formula()))
                    .collect(),
            })
            .collect(),
        place: reach.get("warning").unwrap_or(reach).place.clone(),
    });
    Flood {
        title: item.title(id),
        source: item.text("source"),
        reaches: reaches.collect(),
        place: item.key_place.clone(),
    }
}
