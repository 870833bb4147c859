//! The shapes of the rows of a GIS layer.

use qra_gis::{Shape, System};

use crate::row::Row;

/// Where a layer's rows are.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Geometry {
    /// That of the coordinates, if the file says.
    pub system: Option<System>,
    pub(crate) shapes: Vec<Option<Shape>>,
}

impl Geometry {
    /// That of a row.
    pub fn shape(&self, row: &Row) -> Option<&Shape> {
        self.shapes.get(row.number.checked_sub(1)?)?.as_ref()
    }
}
