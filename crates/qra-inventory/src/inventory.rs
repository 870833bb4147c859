//! A table as it has been read.

use std::sync::Arc;

use indexmap::IndexMap;
use qra_source::{Place, Source};

/// A table of things: flows, buildings, sections of a road.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inventory {
    /// Its id in the project.
    pub id: String,
    /// Its name in the report.
    pub title: String,
    /// Where its numbers come from.
    pub source: Option<String>,
    /// In the order of their chainage, or else of the file.
    pub rows: Vec<Row>,
    /// By their names in expressions.
    pub columns: IndexMap<String, Column, rustc_hash::FxBuildHasher>,
    /// The cells of each column that is not one of a pair, as text, by its heading.
    pub texts: IndexMap<String, Vec<String>>,
    /// The headings by which results are totalled.
    pub total_by: Vec<String>,
    /// None if its rows have no locations.
    pub coordinates: Option<Coordinates>,
}

/// One thing.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Row {
    /// No other row of its table has it.
    pub id: String,
    /// Its name, or else its id.
    pub title: String,
    /// Its line.
    pub place: Place,
    /// East and north.
    pub location: Option<(f64, f64)>,
    /// Its geometry, if it is a feature of a GIS layer.
    pub shape: Option<qra_gis::Shape>,
    /// How far along the road it is, and that as it is written.
    pub chainage: Option<(f64, String)>,
}

/// The numbers under one name.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Column {
    /// What it is.
    pub label: Option<String>,
    /// Printed, and never converted.
    pub unit: Option<String>,
    /// That of a long table, which is not its own table's.
    pub source: Option<String>,
    /// The file of a long table, and the line of each value in it; 0 if it has none.
    pub(crate) lines: Option<(Arc<Source>, Vec<u32>)>,
    /// The place of the other table, if it has a value for each pair.
    pub across: Option<usize>,
    /// Row after row.
    pub values: Vec<f64>,
    /// Whether each must be from 0 to 1.
    pub is_probability: bool,
    /// What they must add up to.
    pub total: Option<f64>,
    /// Whether each row of the other table has a heading of its own, and so a total of its own.
    pub is_wide: bool,
    /// Where it is declared.
    pub place: Place,
}

/// What a table's locations are in.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Coordinates {
    /// Whether they are degrees.
    pub is_geographic: bool,
    /// The code of their system.
    pub epsg: Option<u32>,
}

impl Column {
    /// Where the value for a pair is written, if that is in a long table. `others` is the other table's number of rows.
    pub fn place_of_pair(&self, row: usize, other_row: usize, others: usize) -> Option<Place> {
        let (source, lines) = self.lines.as_ref()?;
        lines.get(row * others + other_row).filter(|&&line| line > 0).map(|&line| source.line(line as usize))
    }
}

impl Inventory {
    /// The share by which a column's sum may miss its `total`.
    pub const TOTAL_TOLERANCE: f64 = 1e-6;

    /// The heading that an expression would write as `name`.
    pub fn text_heading(&self, name: &str) -> Option<&String> {
        let by_name = || self.texts.keys().find(|heading| qra_table::matches_header(heading, name).is_some());
        self.texts.get_key_value(name).map(|(heading, _)| heading).or_else(by_name)
    }

    /// The cells under that heading.
    pub fn text_column(&self, name: &str) -> Option<&[String]> {
        self.texts.get(self.text_heading(name)?).map(Vec::as_slice)
    }
}
