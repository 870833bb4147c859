//! A sliding mass in slices, with one array for each quantity so that the loops use vector instructions.
//!
//! A slice has a straight base within one stratum, and is loaded at the middle of that. Moments are clockwise, which
//! is the way that the mass turns.

use qra_stats::vector::vectorised;

use crate::line::{Point, Span};
use crate::section::Section;
use crate::slip::{Curve, Slip};

/// A stretch of a surface within one stratum, and on one side of the water table.
struct Piece {
    curve: Curve,
    span: Span,
    stratum: usize,
    /// In x, or for an arc in its half tangent.
    steps: Span,
    length: f64,
}

/// A force on a slice that is divided by the factor of safety.
#[derive(Debug, Clone, Copy)]
pub struct Passive {
    pub slice: usize,
    pub down: f64,
    /// Into the slope.
    pub back: f64,
    pub moment: f64,
}

#[derive(Default)]
pub struct Slices {
    /// The ends of the bases, from the exit: one more than there are slices.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The tangent of the base's inclination.
    pub gradient: Vec<f64>,
    /// The soil alone.
    pub weight: Vec<f64>,
    /// All that acts downwards, but for passive forces.
    pub down: Vec<f64>,
    /// The same, out of the slope.
    pub out: Vec<f64>,
    /// Of those, about the middle of the base.
    pub moment: Vec<f64>,
    pub pore_pressure: Vec<f64>,
    pub cohesion: Vec<f64>,
    /// The tangent of the angle.
    pub friction: Vec<f64>,
    pub stratum: Vec<usize>,
    pub passive: Vec<Passive>,
    /// For Bishop's method.
    pub axis: Point,
    pub area: f64,
    /// The greatest vertical thickness.
    pub depth: f64,
    pieces: Vec<Piece>,
    cuts: Vec<f64>,
}

impl Slices {
    pub fn count(&self) -> usize {
        self.stratum.len()
    }

    pub fn width(&self, slice: usize) -> f64 {
        self.x[slice + 1] - self.x[slice]
    }

    /// The middle of a base.
    #[inline]
    pub fn foot(&self, slice: usize) -> Point {
        Point { x: 0.5 * (self.x[slice] + self.x[slice + 1]), y: 0.5 * (self.y[slice] + self.y[slice + 1]) }
    }

    pub fn edge(&self, at: usize) -> Point {
        Point { x: self.x[at], y: self.y[at] }
    }

    /// Cuts the mass above a surface into about `wanted` slices. False if the surface leaves the ground.
    pub fn cut(&mut self, section: &Section, slip: &Slip, wanted: usize) -> bool {
        let crack = slip.cracked_at(section);
        let span = Span { to: crack.unwrap_or(slip.span.to), ..slip.span };
        if span.width() <= 1e3 * section.speck || !self.find_pieces(section, slip, span) {
            return false;
        }
        vectorised(
            #[inline(always)]
            || {
                self.divide(wanted);
                self.weigh(section);
            },
        );
        self.axis = slip.axis();
        self.add_loads(section, crack.is_some());
        self.drop_lifted();
        self.area > 0.0
    }

    fn find_pieces(&mut self, section: &Section, slip: &Slip, span: Span) -> bool {
        let (pieces, cuts, mut is_buried) = (&mut self.pieces, &mut self.cuts, true);
        pieces.clear();
        for band in section.bands_in(span) {
            slip.path.each_curve(span.within(band.span), |curve, span| {
                is_buried &= [span.from, span.to]
                    .iter()
                    .all(|&x| curve.at(x) <= band.ground.at(x) + 1e3 * section.speck);
                cuts.clear();
                let tops = section.strata[band.strata.start + 1..band.strata.end].iter().map(|it| it.top);
                for line in tops.chain([band.water, band.base]) {
                    cuts.extend(curve.meets(line, span));
                }
                cuts.sort_unstable_by(f64::total_cmp);
                let mut from = span.from;
                for &to in cuts.iter().chain([&span.to]) {
                    let span = Span { from, to };
                    if span.width() <= section.speck {
                        continue;
                    }
                    from = to;
                    let x = span.middle();
                    let (own, base) = (curve.at(x), band.base.at(x));
                    let curve = if own < base { Curve::Straight(band.base) } else { curve };
                    let (steps, scale) = match curve {
                        Curve::Arc(arc) => (
                            Span { from: arc.half_tangent(span.from), to: arc.half_tangent(to) },
                            2.0 * arc.radius,
                        ),
                        Curve::Straight(line) => (span, (1.0 + line.gradient * line.gradient).sqrt()),
                    };
                    let stratum = section.stratum_at(band, Point { x, y: own.max(base) });
                    pieces.push(Piece { curve, span, stratum, steps, length: steps.width() * scale });
                }
            });
        }
        is_buried && !pieces.is_empty()
    }

    #[inline(always)]
    fn divide(&mut self, wanted: usize) {
        let per_length = wanted as f64 / self.pieces.iter().map(|piece| piece.length).sum::<f64>();
        let first = &self.pieces[0];
        self.x.splice(.., [first.span.from]);
        self.y.splice(.., [first.curve.at(first.span.from)]);
        self.stratum.clear();
        for piece in &self.pieces {
            let count = ((piece.length * per_length + 0.6) as i32).clamp(1, wanted as i32);
            let (start, step) = (self.x.len(), piece.steps.width() / f64::from(count));
            for column in [&mut self.x, &mut self.y] {
                column.resize(start + count as usize, 0.0);
            }
            self.stratum.resize(self.x.len() - 1, piece.stratum);
            let ends = self.x[start..].iter_mut().zip(&mut self.y[start..]).zip(1..count + 1);
            let along = |number: i32| piece.steps.from + step * f64::from(number);
            match piece.curve {
                Curve::Arc(arc) => ends
                    .for_each(|((x, y), number)| Point { x: *x, y: *y } = arc.at_half_tangent(along(number))),
                Curve::Straight(line) => {
                    ends.for_each(|((x, y), number)| (*x, *y) = (along(number), line.at(along(number))))
                }
            }
        }
    }

    #[inline(always)]
    fn weigh(&mut self, section: &Section) {
        let count = self.count();
        let Self { gradient, weight, down, out, moment, pore_pressure, cohesion, friction, .. } = self;
        for column in [&mut *gradient, weight, down, out, moment, pore_pressure, cohesion, friction] {
            column.resize(count, 0.0);
        }
        let (mut start, mut area, mut depth) = (0, 0.0, 0.0);
        for run in self.stratum.chunk_by(|a, b| a == b) {
            let (stratum, count) = (&section.strata[run[0]], run.len());
            let (band, soil) = (&section.bands[stratum.band], section.soils[stratum.soil]);
            let (left, right) = (&self.x[start..][..count], &self.x[start + 1..][..count]);
            let (low, high) = (&self.y[start..][..count], &self.y[start + 1..][..count]);
            let foot =
                |at: usize| (0.5 * (left[at] + right[at]), 0.5 * (low[at] + high[at]), right[at] - left[at]);
            let stress = stratum.overburden.plus(soil.unit_weight, stratum.top);
            let (ground, water, datum, pond) = (band.ground, band.water, stratum.datum, band.pond);
            let (on_top, water_weight) = (pond.plus(1.0, band.surcharge), section.water_weight);
            fill(&mut gradient[start..][..count], |at| (high[at] - low[at]) / (right[at] - left[at]));
            let overburden = |x: f64, y: f64| stress.at(x) - soil.unit_weight * y;
            let with = |value: &dyn Fn(f64, f64, f64) -> f64, at: usize| {
                let (x, y, width) = foot(at);
                value(x, y, width)
            };
            fill(&mut weight[start..][..count], |at| with(&|x, y, width| overburden(x, y) * width, at));
            fill(&mut down[start..][..count], |at| {
                with(&|x, y, width| (overburden(x, y) + on_top.at(x)) * width, at)
            });
            let pressure = |x, y, _| larger(water_weight * (water.at(x) - y), soil.ru * overburden(x, y));
            fill(&mut pore_pressure[start..][..count], |at| with(&pressure, at));
            fill(&mut cohesion[start..][..count], |at| {
                with(&|x, y, _| soil.cohesion + soil.gradient * larger(datum.at(x) - y, 0.0), at)
            });
            friction[start..][..count].fill(section.frictions[stratum.soil]);
            let pushed = |x: f64, width: f64| pond.at(x) * width * ground.gradient;
            fill(&mut out[start..][..count], |at| with(&|x, _, width| -pushed(x, width), at));
            fill(&mut moment[start..][..count], |at| {
                with(&|x, y, width| pushed(x, width) * (ground.at(x) - y), at)
            });
            for at in 0..count {
                area += with(&|x, y, width| (ground.at(x) - y) * width, at);
                depth = larger(depth, ground.at(right[at]) - high[at]);
            }
            depth = larger(depth, ground.at(left[0]) - low[0]);
            start += count;
        }
        (self.area, self.depth) = (area, depth);
    }

    /// Where the water lifts a slice by more than its cohesion can make good, its base has no strength.
    pub fn drop_lifted(&mut self) {
        let count = self.count();
        let (x, down, pressure) = (&self.x[..=count], &self.down[..count], &self.pore_pressure[..count]);
        for (at, (cohesion, friction)) in
            self.cohesion[..count].iter_mut().zip(&mut self.friction[..count]).enumerate()
        {
            let width = x[at + 1] - x[at];
            let holds = *cohesion * width + (down[at] - pressure[at] * width) * *friction >= 0.0;
            (*cohesion, *friction) = if holds { (*cohesion, *friction) } else { (0.0, 0.0) };
        }
    }
}

/// Each loop writes one array, so the compiler need not prove that several lie apart.
#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "the index shows that the columns which it reads are long enough"
)]
pub(crate) fn fill(column: &mut [f64], value: impl Fn(usize) -> f64) {
    for at in 0..column.len() {
        column[at] = value(at);
    }
}

/// `f64::max` spends instructions on NaN, which cannot arise here.
pub fn larger<T: PartialOrd>(one: T, other: T) -> T {
    if one > other { one } else { other }
}
