//! GeoJSON, GeoPackage and shapefiles to a [`Layer`], and a grid's coordinates to degrees.
//!
//! ```
//! use qra_gis::{Projection, System};
//!
//! let hong_kong = Projection::of(&System::Epsg(2326), [0.0; 2])?;
//! let [longitude, _] = hong_kong.degrees([836_694.05, 819_069.8]).unwrap_or_default();
//! assert!((longitude - 114.181).abs() < 1e-3);
//! # Ok::<(), qra_gis::Error>(())
//! ```

mod error;
mod geo_json;
mod geopackage;
mod layer;
mod projection;
mod read;
mod shape;
mod shape_file;
mod wkb;

pub use error::Error;
pub use layer::{Feature, Layer, Request, Value};
pub use projection::{Projection, System};
pub use read::read;
pub use shape::{Point, Shape};
