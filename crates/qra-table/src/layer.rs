//! A GIS layer to rows. Each feature is a row, numbered from 1.

use qra_gis::{Layer, Value};

use crate::geometry::Geometry;
use crate::row::{Cell, Problem, Row};
use crate::settings::{Layout, Settings};
use crate::table::Table;
use crate::workbook::written_out;

/// The fields that GIS programs keep for themselves.
const BOOKKEEPING: [&str; 7] =
    ["fid", "ogc_fid", "objectid", "globalid", "shape_leng", "shape_length", "shape_area"];

fn cell(value: Value) -> Cell {
    match value {
        Value::Empty => Cell::Empty,
        Value::Number(number) => Cell::Number(number),
        Value::Text(text) => Cell::from_text(&text).normalised(),
    }
}

impl Table {
    /// The attributes of a layer. Every feature is data, so none is taken for a heading, a total or a note.
    pub fn of_layer(layer: Layer, settings: &Settings, layout: Layout) -> Result<Self, Problem> {
        let (mut table, mut shapes) = (Self::empty(settings), Vec::new());
        for (feature, number) in layer.features.into_iter().zip(1..) {
            table.rows.push(Row::new(number, feature.values.into_iter().map(cell).collect()));
            shapes.push(feature.shape);
        }
        if table.rows.is_empty() {
            return Err(Problem::new("the layer has no features"));
        }
        (table.text, table.headers, table.guessed_encoding) =
            (written_out(&table.rows), layer.fields, layer.guessed_encoding);
        table.account.layer =
            Some(layer.name.map_or(layer.format.into(), |name| format!("{}, layer {name}", layer.format)));
        table.geometry = Some(Geometry { system: layer.system, shapes });
        if let Layout::Named(key) = layout {
            table.column(key)?;
        }
        table.skip_listed_rows();
        table.finish(layout)
    }

    /// Whether a column is one that a GIS program adds to every layer.
    pub fn is_bookkeeping(&self, column: usize) -> bool {
        self.geometry.is_some() && BOOKKEEPING.contains(&&*self.heading(column).to_lowercase())
    }
}
