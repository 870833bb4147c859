//! A feature's geometry.

use std::sync::Arc;

use geojson::{Geometry, GeometryValue as Kind, Position};

/// An easting and a northing, or a longitude and a latitude.
pub type Point = [f64; 2];

/// Points, lines or areas. It is written as GeoJSON.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Shape(Arc<Kind>);

/// A shape as a binary file gives it.
#[derive(Default)]
pub(crate) struct Parts {
    pub points: Vec<Position>,
    pub lines: Vec<Vec<Position>>,
    /// Each is its outline, and then its holes.
    pub areas: Vec<Vec<Vec<Position>>>,
    /// Whether it is of a kind that may have several.
    pub is_multiple: bool,
}

impl Parts {
    pub(crate) fn shape(self) -> Option<Shape> {
        let Self { mut points, mut lines, mut areas, is_multiple } = self;
        let only = |count: usize| count == 1 && !is_multiple;
        let kinds = [
            (!points.is_empty()).then(|| match only(points.len()) {
                true => Kind::Point { coordinates: points.remove(0) },
                false => Kind::MultiPoint { coordinates: points },
            }),
            (!lines.is_empty()).then(|| match only(lines.len()) {
                true => Kind::LineString { coordinates: lines.remove(0) },
                false => Kind::MultiLineString { coordinates: lines },
            }),
            (!areas.is_empty()).then(|| match only(areas.len()) {
                true => Kind::Polygon { coordinates: areas.remove(0) },
                false => Kind::MultiPolygon { coordinates: areas },
            }),
        ];
        let mut kinds: Vec<Kind> = kinds.into_iter().flatten().collect();
        Shape::new(match kinds.len() {
            1 => kinds.remove(0),
            _ => Kind::GeometryCollection { geometries: kinds.into_iter().map(Geometry::new).collect() },
        })
    }
}

fn paths(kind: &Kind) -> Vec<&[Position]> {
    match kind {
        Kind::Point { coordinates } => vec![std::slice::from_ref(coordinates)],
        Kind::MultiPoint { coordinates } => coordinates.chunks(1).collect(),
        Kind::LineString { coordinates } => vec![coordinates],
        Kind::MultiLineString { coordinates } | Kind::Polygon { coordinates } => {
            coordinates.iter().map(Vec::as_slice).collect()
        }
        Kind::MultiPolygon { coordinates } => coordinates.iter().flatten().map(Vec::as_slice).collect(),
        Kind::GeometryCollection { geometries } => {
            geometries.iter().flat_map(|it| paths(&it.value)).collect()
        }
    }
}

fn positions(kind: &mut Kind) -> Vec<&mut Position> {
    match kind {
        Kind::Point { coordinates } => vec![coordinates],
        Kind::MultiPoint { coordinates } | Kind::LineString { coordinates } => {
            coordinates.iter_mut().collect()
        }
        Kind::MultiLineString { coordinates } | Kind::Polygon { coordinates } => {
            coordinates.iter_mut().flatten().collect()
        }
        Kind::MultiPolygon { coordinates } => coordinates.iter_mut().flatten().flatten().collect(),
        Kind::GeometryCollection { geometries } => {
            geometries.iter_mut().flat_map(|it| positions(&mut it.value)).collect()
        }
    }
}

impl Shape {
    /// None if it is empty, or has a point that is on no map.
    pub(crate) fn new(kind: Kind) -> Option<Self> {
        let is_sound = |it: &Position| it.len() >= 2 && it.as_slice().iter().all(|it| it.abs() < 1e15);
        let mut all = paths(&kind).into_iter().flatten().peekable();
        (all.peek().is_some() && all.all(is_sound)).then(|| Self(Arc::new(kind)))
    }

    /// None if it is on no map.
    pub fn point(at: Point) -> Option<Self> {
        Self::new(Kind::Point { coordinates: at.into() })
    }

    /// Its lines and outlines. A point is a path of one.
    pub fn paths(&self) -> Vec<Vec<Point>> {
        paths(&self.0).into_iter().map(|path| path.iter().map(|it| [it[0], it[1]]).collect()).collect()
    }

    /// Where its marker stands: the centre of gravity of its lines, or else of its points.
    pub fn centre(&self) -> Point {
        let paths = self.paths();
        let stretches = paths.iter().flat_map(|path| path.windows(2)).map(|pair| {
            let [[x, y], [to_x, to_y]] = [pair[0], pair[1]];
            ([x.midpoint(to_x), y.midpoint(to_y)], (to_x - x).hypot(to_y - y))
        });
        let mut weighted: Vec<(Point, f64)> = stretches.filter(|(_, length)| *length > 0.0).collect();
        if weighted.is_empty() {
            weighted.extend(paths.iter().flatten().map(|&point| (point, 1.0)));
        }
        let total: f64 = weighted.iter().map(|(_, weight)| weight).sum();
        [0, 1].map(|axis| weighted.iter().map(|(point, weight)| point[axis] * (weight / total)).sum())
    }

    /// With each point moved; none if one cannot be.
    pub fn moved(&self, to: impl Fn(Point) -> Option<Point>) -> Option<Self> {
        let mut kind = Kind::clone(&self.0);
        for position in positions(&mut kind) {
            [position[0], position[1]] = to([position[0], position[1]])?;
        }
        Self::new(kind)
    }
}
