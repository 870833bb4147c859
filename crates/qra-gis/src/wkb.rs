//! A GeoPackage's binary geometry.

use geojson::Position;
use geozero::GeomProcessor;
use geozero::error::{GeozeroError, Result};

use crate::shape::{Parts, Shape};

/// The library recurses into collections.
const MOST_COLLECTIONS: usize = 32;

/// An arc becomes the straight lines between its points. Levels are left out.
#[derive(Default)]
struct Builder {
    parts: Parts,
    path: Vec<Position>,
    rings: Option<Vec<Vec<Position>>>,
    is_compound: bool,
    collections: usize,
}

pub(crate) fn shape(mut bytes: &[u8]) -> Result<Option<Shape>> {
    let mut builder = Builder::default();
    geozero::wkb::process_gpkg_geom(&mut bytes, &mut builder)?;
    Ok(builder.parts.shape())
}

impl Builder {
    fn end_line(&mut self) -> Result<()> {
        if !self.is_compound {
            self.rings.as_mut().unwrap_or(&mut self.parts.lines).push(std::mem::take(&mut self.path));
        }
        Ok(())
    }

    fn begin_several(&mut self) -> Result<()> {
        (self.parts.is_multiple, self.collections) = (true, self.collections + 1);
        (self.collections <= MOST_COLLECTIONS).then_some(()).ok_or(GeozeroError::GeometryFormat)
    }
}

impl GeomProcessor for Builder {
    fn xy(&mut self, x: f64, y: f64, _: usize) -> Result<()> {
        self.path.push([x, y].into());
        Ok(())
    }

    fn empty_point(&mut self, _: usize) -> Result<()> {
        Ok(())
    }

    fn point_end(&mut self, _: usize) -> Result<()> {
        self.parts.points.append(&mut self.path);
        Ok(())
    }

    fn multipoint_end(&mut self, at: usize) -> Result<()> {
        self.parts.is_multiple = true;
        self.point_end(at)
    }

    fn linestring_end(&mut self, _: bool, _: usize) -> Result<()> {
        self.end_line()
    }

    fn circularstring_end(&mut self, _: usize) -> Result<()> {
        self.end_line()
    }

    fn compoundcurve_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.is_compound = true;
        Ok(())
    }

    fn compoundcurve_end(&mut self, _: usize) -> Result<()> {
        self.is_compound = false;
        self.end_line()
    }

    fn polygon_begin(&mut self, _: bool, _: usize, _: usize) -> Result<()> {
        self.rings = Some(Vec::new());
        Ok(())
    }

    fn polygon_end(&mut self, _: bool, _: usize) -> Result<()> {
        self.parts.areas.extend(self.rings.take());
        Ok(())
    }

    fn curvepolygon_begin(&mut self, size: usize, at: usize) -> Result<()> {
        self.polygon_begin(true, size, at)
    }

    fn curvepolygon_end(&mut self, at: usize) -> Result<()> {
        self.polygon_end(true, at)
    }

    fn multilinestring_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.begin_several()
    }

    fn multipolygon_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.begin_several()
    }

    fn geometrycollection_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.begin_several()
    }
}
