//! A slope cut into vertical bands, within each of which every line is straight and no two cross.
//!
//! A section is drawn so that its masses slide to the left. A slope that faces both ways has two.

use std::ops::Range;

use crate::line::{Point, Span, Straight, stretch_at, tidy};
use crate::slope::{AboveGround, Crack, LineLoad, Nail, Slope, Soil};

/// Below any surface.
const ABSENT: f64 = -1e30;

/// Turns a slope's coordinates into a section's. Those start at the ground, so that grid coordinates lose no digits.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    origin: Point,
    pub is_mirrored: bool,
}

impl Frame {
    fn x_in(self, x: f64) -> f64 {
        if self.is_mirrored { self.origin.x - x } else { x - self.origin.x }
    }

    pub fn x_out(self, x: f64) -> f64 {
        if self.is_mirrored { self.origin.x - x } else { self.origin.x + x }
    }

    pub fn point_in(self, point: Point) -> Point {
        Point { x: self.x_in(point.x), y: point.y - self.origin.y }
    }

    pub fn point_out(self, point: Point) -> Point {
        Point { x: self.x_out(point.x), y: point.y + self.origin.y }
    }

    pub fn span_in(self, span: Span) -> Span {
        Span::of([span.from, span.to].map(|x| self.x_in(x)))
    }

    pub(crate) fn line_in(self, line: &[Point]) -> Vec<Point> {
        self.ordered(line.iter().map(|&point| self.point_in(point)).collect())
    }

    pub fn line_out(self, line: &[Point]) -> Vec<Point> {
        self.ordered(line.iter().map(|&point| self.point_out(point)).collect())
    }

    /// A list that runs along one set of coordinates, as it runs along the other.
    pub fn ordered<T>(self, mut list: Vec<T>) -> Vec<T> {
        if self.is_mirrored {
            list.reverse();
        }
        list
    }
}

pub struct Band {
    pub span: Span,
    pub ground: Straight,
    pub base: Straight,
    /// The level to which the pore pressure would lift water.
    pub water: Straight,
    /// The pressure of the water that stands on the ground.
    pub(crate) pond: Straight,
    /// The pressure of the strip loads.
    pub surcharge: Straight,
    /// From the top down.
    pub strata: Range<usize>,
}

/// One layer within one band.
pub struct Stratum {
    pub band: usize,
    pub layer: usize,
    pub soil: usize,
    pub top: Straight,
    /// The weight of the soil above its top.
    pub(crate) overburden: Straight,
    /// The level below which its cohesion grows.
    pub datum: Straight,
}

pub struct Section {
    pub frame: Frame,
    pub ground: Vec<Point>,
    pub base: Vec<Point>,
    /// The tops of the layers after the first.
    pub tops: Vec<Vec<Point>>,
    pub bands: Vec<Band>,
    pub strata: Vec<Stratum>,
    pub soils: Vec<Soil>,
    /// The tangent of each soil's friction.
    pub(crate) frictions: Vec<f64>,
    pub water_weight: f64,
    pub kh: f64,
    pub crack: Option<Crack>,
    pub line_loads: Vec<LineLoad>,
    /// Those that can hold a mass that slides this way.
    pub nails: Vec<Nail>,
    /// The x at which the ground has a vertical face under water, or beside it.
    pub(crate) wet_faces: Vec<f64>,
    pub height: f64,
    /// A length that only rounding could give.
    pub(crate) speck: f64,
}

impl Section {
    /// The slope must be sound.
    pub fn new(slope: &Slope, is_mirrored: bool) -> Self {
        let frame =
            Frame { origin: slope.ground[if is_mirrored { slope.ground.len() - 1 } else { 0 }], is_mirrored };
        let moved = |it: &Nail| Nail { head: frame.point_in(it.head), tip: frame.point_in(it.tip), ..*it };
        let mut section = Self {
            frame,
            ground: frame.line_in(&slope.ground),
            base: frame.line_in(&slope.base),
            tops: slope.layers[1..].iter().map(|layer| frame.line_in(&layer.top)).collect(),
            bands: Vec::new(),
            strata: Vec::new(),
            soils: slope.soils.clone(),
            frictions: slope.soils.iter().map(|soil| soil.friction.to_radians().tan()).collect(),
            water_weight: slope.water.unit_weight,
            kh: slope.kh,
            crack: slope.crack.filter(|crack| crack.depth > 0.0),
            line_loads: slope.line_loads.iter().map(|it| LineLoad { x: frame.x_in(it.x), ..*it }).collect(),
            nails: slope
                .nails
                .iter()
                .map(moved)
                .filter(|it| it.tip.x > it.head.x && it.tensile > 0.0)
                .collect(),
            wet_faces: Vec::new(),
            height: slope.height(),
            speck: 1e-9 * slope.breadth().width().max(slope.height()),
        };
        let water = frame.line_in(&slope.water.table);
        for pair in section.band_edges(slope, &water).windows(2) {
            section.add_band(slope, &water, Span { from: pair[0], to: pair[1] });
        }
        let is_wet_face = |pair: &&[Band]| {
            let x = pair[0].span.to;
            (pair[0].ground.at(x) - pair[1].ground.at(x)).abs() > section.speck
                && pair.iter().any(|band| band.pond.at(x) > 0.0)
        };
        section.wet_faces =
            section.bands.windows(2).filter(is_wet_face).map(|pair| pair[0].span.to).collect();
        section
    }

    pub fn breadth(&self) -> Span {
        Span { from: 0.0, to: self.ground[self.ground.len() - 1].x }
    }

    fn band_edges(&self, slope: &Slope, water: &[Point]) -> Vec<f64> {
        let tops = self.tops.iter().map(Vec::as_slice);
        let lines: Vec<&[Point]> = [&self.ground, &self.base, water].into_iter().chain(tops).collect();
        let loads = slope.strip_loads.iter().flat_map(|it| [it.between.from, it.between.to]);
        let loads = loads.chain(slope.line_loads.iter().map(|it| it.x)).map(|x| self.frame.x_in(x));
        let corners = lines.iter().copied().flatten().map(|point| point.x);
        let mut edges: Vec<f64> = corners.chain(loads).filter(|&x| self.breadth().holds(x)).collect();
        tidy(&mut edges, self.speck);
        let mut crossings = Vec::new();
        for pair in edges.windows(2) {
            let span = Span { from: pair[0], to: pair[1] };
            let here: Vec<Straight> =
                lines.iter().filter_map(|line| stretch_at(line, span.middle())).collect();
            for (at, one) in here.iter().enumerate() {
                // Two that run together meet anywhere, through rounding.
                let parts =
                    |other: &&Straight| pair.iter().all(|&x| (one.at(x) - other.at(x)).abs() > self.speck);
                crossings.extend(
                    here[..at].iter().filter(parts).map(|&it| one.meets(it)).filter(|&x| span.holds(x)),
                );
            }
        }
        edges.extend(crossings);
        tidy(&mut edges, self.speck);
        edges
    }

    fn add_band(&mut self, slope: &Slope, water: &[Point], span: Span) {
        let x = span.middle();
        let straight = |line: &[Point]| stretch_at(line, x).unwrap_or(Straight::level(ABSENT));
        let (ground, base, mut water) = (straight(&self.ground), straight(&self.base), straight(water));
        let mut pond = Straight::default();
        match slope.water.above_ground {
            _ if water.at(x) <= ground.at(x) + self.speck => {}
            AboveGround::Ponded => pond = pond.plus(self.water_weight, water.plus(-1.0, ground)),
            AboveGround::RunsOff => water = ground,
            AboveGround::Artesian => {}
        }
        let mut surcharge = Straight::default();
        for load in slope.strip_loads.iter().filter(|it| it.between.holds(self.frame.x_out(x))) {
            let edge = |x, pressure| Point { x: self.frame.x_in(x), y: pressure };
            let [first, second] = load.pressures;
            surcharge = surcharge
                .plus(1.0, Straight::through(edge(load.between.from, first), edge(load.between.to, second)));
        }

        // From the last layer up, each is there if its top is above those of all that follow it.
        let (mut present, mut floor) = (Vec::new(), base.at(x).min(ground.at(x) - 2.0 * self.speck));
        for layer in (0..slope.layers.len()).rev() {
            let own = layer.checked_sub(1).map_or(ground, |at| straight(&self.tops[at]));
            let top = if own.at(x) < ground.at(x) - self.speck { own } else { ground };
            if top.at(x) > floor + self.speck {
                floor = top.at(x);
                present.push((layer, top));
            }
        }
        let (first, mut overburden, mut above) = (self.strata.len(), Straight::default(), (0.0, ground));
        for (layer, top) in present.into_iter().rev() {
            let (soil, (unit_weight, upper)) = (slope.layers[layer].soil, above);
            overburden = overburden.plus(unit_weight, upper.plus(-1.0, top));
            let datum =
                self.soils[soil].datum.map_or(top, |level| Straight::level(level - self.frame.origin.y));
            self.strata.push(Stratum { band: self.bands.len(), layer, soil, top, overburden, datum });
            above = (self.soils[soil].unit_weight, top);
        }
        self.bands.push(Band {
            span,
            ground,
            base,
            water,
            pond,
            surcharge,
            strata: first..self.strata.len(),
        });
    }

    /// The place of the band that holds an x, or that is nearest to it.
    pub fn band_at(&self, x: f64) -> usize {
        self.bands.partition_point(|band| band.span.to <= x).min(self.bands.len() - 1)
    }

    /// The bands that reach into a span.
    pub(crate) fn bands_in(&self, span: Span) -> &[Band] {
        let first = self.band_at(span.from + self.speck);
        &self.bands[first..=self.band_at(span.to - self.speck).max(first)]
    }

    /// The place of the stratum that holds a point of a band. A point on a boundary is in the upper one.
    pub fn stratum_at(&self, band: &Band, point: Point) -> usize {
        let lower = &self.strata[band.strata.start + 1..band.strata.end];
        band.strata.start + lower.iter().take_while(|it| it.top.at(point.x) > point.y + self.speck).count()
    }

    /// Each stratum above a point, which lies in `stratum`, with its levels there.
    pub fn column(&self, stratum: usize, foot: Point) -> impl Iterator<Item = (&Stratum, Span)> {
        (self.bands[self.strata[stratum].band].strata.start..=stratum).map(move |at| {
            let from = if at == stratum { foot.y } else { self.strata[at + 1].top.at(foot.x) };
            (&self.strata[at], Span { from, to: self.strata[at].top.at(foot.x) })
        })
    }
}
