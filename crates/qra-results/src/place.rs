//! Where the risk lies: by hazard and by person, along a road, and with the distance from a slope.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;
use typed_builder::TypedBuilder;

/// The risk of one state of the site, divided up. All is at the point estimates.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Parts {
    /// For each group, its individual risk from each hazard that gives any.
    pub individual_risk_by_hazard: BTreeMap<String, BTreeMap<String, f64>>,
    /// The factors of those, for each group that is not from a table, and for the rows most at risk here and as it is.
    pub factors: BTreeMap<String, BTreeMap<String, Factors>>,
    /// For each group that gives its trips.
    pub risk_per_trip: BTreeMap<String, f64>,
    /// One for each column by which a table is totalled.
    pub totals: Vec<Totals>,
}

/// One person's risk from one hazard, as a product. Over several scenarios each is a mean, weighted by those before.
#[derive(Debug, Clone, Copy, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Factors {
    /// P(H), per year.
    pub frequency: f64,
    /// P(S:H), the chance that it reaches their place.
    pub reach: f64,
    /// P(T:S), that they are there; none if it never reaches it.
    pub presence: Option<f64>,
    /// V(D:T), that they then die; none if they are never there.
    pub vulnerability: Option<f64>,
    /// The product.
    pub risk: f64,
}

/// The hazards or the groups of one table, by the text in one column.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Totals {
    /// The table's id.
    pub table: String,
    /// The column's heading; none for each row by itself.
    pub column: Option<String>,
    /// In the order of their chainage, or else of the table.
    pub rows: Vec<Subtotal>,
}

/// Some rows together.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Subtotal {
    /// What they have in common.
    pub value: String,
    /// The first of their chainages, as it is written.
    pub chainage: Option<String>,
    /// Their potential loss of life.
    pub pll: f64,
    /// Its share of the total.
    pub share: f64,
    /// Their expected loss in money.
    pub economic_loss: f64,
    /// The highest individual risk that they give, or bear.
    pub individual_risk: f64,
}

/// A table of the project.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Inventory {
    /// Its name.
    pub title: String,
    /// Where its numbers come from.
    pub source: Option<String>,
    /// The columns of numbers, by their names in expressions.
    pub columns: IndexMap<String, InventoryColumn>,
    /// The columns of text that expressions read, by their headings.
    pub texts: IndexMap<String, Vec<String>>,
    /// The ids of its rows, in the order of the values.
    pub ids: Vec<String>,
    /// The name of each row, by its id.
    pub rows: IndexMap<String, String>,
    /// The chainage of each row, if they have any.
    pub chainages: Vec<String>,
    /// Whether its locations are in degrees.
    pub is_geographic: bool,
    /// The code of their coordinate system, if they are not.
    pub epsg: Option<u32>,
}

/// One of its columns.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct InventoryColumn {
    /// What it is.
    pub label: Option<String>,
    /// Its unit.
    pub unit: Option<String>,
    /// Its own source, if it is from a long table.
    pub source: Option<String>,
    /// The id of the other table, if it has a value for each pair.
    pub across: Option<String>,
    /// Row after row.
    pub values: Vec<f64>,
}

/// The highest individual risk against the distance from the toe, on its gravest basis.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Setback {
    /// The greatest distance that was tried.
    pub to: f64,
    /// The ids of those whose individual risk depends on the distance. It says nothing of any other.
    pub groups: Vec<String>,
    /// From the highest down.
    pub limits: Vec<f64>,
    /// For each of those, the ids of the groups that are held to it.
    pub held: Vec<Vec<String>>,
    /// The site as it is, then with each option that does not itself set the distance.
    pub profiles: Vec<Profile>,
}

/// The risk against the distance, for the site as it is or with one option.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Profile {
    /// The id of the option.
    pub option: Option<String>,
    /// Distances with their risks. Those at which the model has no value are left out.
    pub points: Vec<(f64, f64)>,
    /// For each limit, the distance beyond which it is met, rounded up to 0.1; none if the last one tried is too near.
    pub setbacks: Vec<Option<f64>>,
}
