//! A layer's features, whatever file they came from.

use std::sync::Arc;

use crate::error::Error;
use crate::projection::System;
use crate::shape::Shape;

/// Features with the same attributes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Layer {
    /// The kind of file, in words.
    pub format: &'static str,
    /// Its name in a GeoPackage.
    pub name: Option<String>,
    /// The names of the attributes.
    pub fields: Vec<String>,
    /// In the order of the file.
    pub features: Vec<Feature>,
    /// That of its coordinates, if the file says.
    pub system: Option<System>,
    /// The code page of a shapefile, if it had to be guessed.
    pub guessed_encoding: Option<&'static str>,
}

/// One slope, building or road.
#[derive(Debug, Clone)]
pub struct Feature {
    /// One for each field. Those at the end may be left out, if they are empty.
    pub values: Vec<Value>,
    /// Its geometry.
    pub shape: Option<Shape>,
}

/// One attribute.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// Null.
    Empty,
    /// A number, or 1 and 0 for true and false.
    Number(f64),
    /// A text, or a date with its year first.
    Text(String),
}

impl Value {
    /// An id can have more digits than a float keeps.
    pub(crate) fn whole(number: i128) -> Self {
        if number.abs() < 1 << 53 { Self::Number(number as f64) } else { Self::Text(number.to_string()) }
    }

    pub(crate) fn real(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Text(number.to_string()) }
    }
}

/// A file, and what its user says of it.
pub struct Request<'a> {
    /// Its path. The files that go with it are named from this.
    pub path: &'a str,
    /// Its contents.
    pub bytes: &'a [u8],
    /// The layer, where there are several.
    pub layer: Option<&'a str>,
    /// The encoding of a shapefile's text.
    pub encoding: Option<&'a str>,
    /// The most attributes of all the features together.
    pub most_cells: usize,
    /// Reads another file by its path, if it is there.
    pub beside: &'a mut dyn FnMut(&str) -> Option<Arc<[u8]>>,
}

impl Request<'_> {
    pub(crate) fn check_size(&self, features: usize, fields: usize) -> Result<(), Error> {
        match features.saturating_mul(fields.max(1)) <= self.most_cells {
            true => Ok(()),
            false => {
                Err(Error::new(format!("it has over {} values", self.most_cells)).hint("export fewer fields"))
            }
        }
    }
}
