//! The shapes of a table's rows, and their coordinate system. A fault here never stops an assessment.

use qra_format::{Item, OpenTable, Reader};
use qra_gis::{Projection, Shape, System};
use qra_source::{Diagnostic, Place};
use qra_table::list_of_rows;

use crate::inventory::Coordinates;

use crate::locations::warn_of_strays;

/// Where some rows are.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Map {
    /// One for each row.
    pub shapes: Vec<Option<Shape>>,
    /// What their numbers are.
    pub coordinates: Coordinates,
}

fn stated(item: &Item) -> Option<System> {
    item.number("epsg").map(|code| System::Epsg(code as u32))
}

/// Shapes on their way to a map.
struct Placing<'a, 'f> {
    reader: &'a mut Reader<'f>,
    /// Where their file is named, and its path.
    place: &'a Place,
    file: &'a str,
}

impl Placing<'_, '_> {
    fn warn(&mut self, message: &str, hint: &str) {
        self.reader
            .report(Diagnostic::warning(format!("in {}, {message}", self.file)).at(self.place).hint(hint));
    }

    /// The system that the user states, or else the file's own.
    fn system(&mut self, item: &Item, own: Option<System>) -> Option<System> {
        if let Some((System::Epsg(stated), System::Epsg(own))) = stated(item).zip(own.clone())
            && stated != own
            && own != 4326
        {
            self.warn(
                &format!("the coordinates are read as EPSG:{stated}, though the file says {own}"),
                "remove `epsg` if the file is right",
            );
        }
        stated(item).or(own)
    }

    /// In degrees, if they can be. With `keeps_grid`, a grid that has a code stays as it is.
    fn map(&mut self, shapes: Vec<Option<Shape>>, system: Option<System>, keeps_grid: bool) -> Map {
        const HINT: &str = "give the code of its coordinate system as `epsg`";
        let as_it_is = |shapes, epsg| Map { shapes, coordinates: Coordinates { is_geographic: false, epsg } };
        let Some(sample) = shapes.iter().flatten().next().map(Shape::centre) else {
            return as_it_is(shapes, None);
        };
        let projection = system.as_ref().map(|it| Projection::of(it, sample).map_err(|why| why.message));
        let projection = match projection.unwrap_or(Err("the coordinate system is not given".into())) {
            Ok(it) if keeps_grid && it.is_grid() && it.epsg.is_some() => return as_it_is(shapes, it.epsg),
            Ok(it) => it,
            Err(why) => {
                self.warn(&format!("{why}, so the coordinates are left as they are"), HINT);
                return as_it_is(
                    shapes,
                    if let Some(System::Epsg(code)) = system { Some(code) } else { None },
                );
            }
        };
        if !projection.has_datum {
            self.warn(
                "the offset of the datum is not known, so places may be some hundreds of metres out",
                "export the layer in WGS 84, or give `epsg`",
            );
        }
        let is_wgs_84 = system == Some(System::DEGREES);
        let moved = |shape: &Shape| match is_wgs_84 {
            true => projection.degrees(shape.centre()).map(|_| shape.clone()),
            // A grid's origin is seldom in its area, so those are degrees, or stand for no place.
            false if projection.is_grid() && shape.centre().iter().all(|it| it.abs() <= 360.0) => None,
            false => shape.moved(|point| projection.degrees(point)),
        };
        let mut lost = Vec::new();
        let place = |(shape, number): (Option<Shape>, usize)| {
            let found = moved(&shape?);
            lost.extend(found.is_none().then_some(number));
            found
        };
        let shapes: Vec<_> = shapes.into_iter().zip(1..).map(place).collect();
        if let Some(first) = lost.first() {
            let message = format!(
                "{} of the places would be off the globe or at the origin of the grid, and are left off the map; the \
                 first is No. {first}",
                lost.len()
            );
            self.warn(
                &message,
                if shapes.iter().any(Option::is_some) { "check their coordinates" } else { HINT },
            );
        }
        Map { shapes, coordinates: Coordinates { is_geographic: true, epsg: None } }
    }
}

impl Map {
    /// That of a layer's features; none if the table has no geometry. `item` has the table's settings.
    pub fn of_layer(reader: &mut Reader, open: &OpenTable, item: &Item, keeps_grid: bool) -> Option<Self> {
        let (table, geometry) = (&open.table, open.table.geometry.as_ref()?);
        let shapes: Vec<_> = table.rows.iter().map(|row| geometry.shape(row).cloned()).collect();
        shapes.iter().flatten().next()?;
        let mut placing = Placing { reader, place: &open.place, file: &table.account.file };
        let bare = Vec::from_iter(
            table.rows.iter().filter(|row| geometry.shape(row).is_none()).map(|row| row.number),
        );
        if !bare.is_empty() {
            let message = format!(
                "a feature with no sound geometry is assessed, but left off the map ({})",
                list_of_rows(&bare)
            );
            placing.warn(&message, "rows are the features, counted from 1");
        }
        let system = placing.system(item, geometry.system.clone());
        let map = placing.map(shapes, system, keeps_grid);
        warn_of_strays(reader, open, &Vec::from_iter((0..table.rows.len()).map(|row| map.location(row))));
        Some(map)
    }

    /// That of locations from two columns; none unless `epsg` says how to convert them.
    pub fn of_columns(
        reader: &mut Reader,
        open: &OpenTable,
        item: &Item,
        locations: impl Iterator<Item = Option<(f64, f64)>>,
        is_geographic: bool,
    ) -> Option<Self> {
        // A register with both pairs of columns is read by its degrees, and the code is that of the other pair.
        let is_of_grid = |it: &System| Projection::of(it, [0.0; 2]).is_ok_and(|it| it.is_grid());
        let system = stated(item).filter(|it| !is_geographic || !is_of_grid(it))?;
        let shapes = locations.map(|it| Shape::point(it?.into())).collect();
        Some(Placing { reader, place: &open.place, file: &open.table.account.file }.map(
            shapes,
            Some(system),
            false,
        ))
    }

    /// Where a row's marker stands.
    pub fn location(&self, row: usize) -> Option<(f64, f64)> {
        Some(self.shapes.get(row)?.as_ref()?.centre().into())
    }
}

/// The layers that `item` names, to stand behind places that are or are not in degrees.
pub fn read_background(reader: &mut Reader, item: &Item, is_geographic: bool) -> Vec<Shape> {
    let mut read = |item: &Item| {
        let file = item.get("file").unwrap_or(item);
        let layer = reader.bytes(file.as_str()?).and_then(|(path, bytes)| {
            let other =
                || Err(Diagnostic::error(format!("{path} is not GeoJSON, a GeoPackage or a shapefile")));
            Ok((reader.layer_in(&path, &bytes, item).unwrap_or_else(other)?, path))
        });
        let (layer, path) = layer.map_err(|error| reader.report(error.at(&file.place))).ok()?;
        let mut placing = Placing { reader, place: &file.place, file: &path };
        let (system, shapes) =
            (placing.system(item, layer.system), layer.features.into_iter().map(|it| it.shape).collect());
        // Places on an unknown grid are taken to be on that of their background.
        match is_geographic {
            true => Some(placing.map(shapes, system, false))
                .filter(|it| it.coordinates.is_geographic)
                .map(|it| it.shapes),
            false if system == Some(System::DEGREES) => {
                placing.warn(
                    "the background is in degrees and the slopes are not, so it is left out",
                    "give the slopes' grid as `epsg`",
                );
                None
            }
            false => Some(shapes),
        }
    };
    let items = if item.as_list().is_empty() { std::slice::from_ref(item) } else { item.as_list() };
    items.iter().filter_map(&mut read).flatten().flatten().collect()
}
