//! A slip surface in a section's coordinates, and where it meets the section's lines.

use crate::fault::{Fault, LineId, Part};
use crate::line::{Point, Span, Straight, level_at, tidy};
use crate::section::Section;
use crate::slope::{Slope, Surface};

/// The lower half of a circle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arc {
    pub centre: Point,
    pub radius: f64,
}

impl Arc {
    /// The tangent of half the inclination at an x. Even steps of it are nearly even steps along the arc, and need
    /// no trigonometry.
    pub fn half_tangent(self, x: f64) -> f64 {
        (x - self.centre.x) / (self.radius + self.drop_at(x))
    }

    pub fn at_half_tangent(self, t: f64) -> Point {
        let scale = self.radius / (1.0 + t * t);
        Point { x: self.centre.x + 2.0 * t * scale, y: self.centre.y - (1.0 - t * t) * scale }
    }

    fn drop_at(self, x: f64) -> f64 {
        let across = x - self.centre.x;
        ((self.radius - across) * (self.radius + across)).max(0.0).sqrt()
    }
}

/// A part of a surface with one equation.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Curve {
    Arc(Arc),
    Straight(Straight),
}

impl Curve {
    pub(crate) fn at(self, x: f64) -> f64 {
        match self {
            Self::Arc(arc) => arc.centre.y - arc.drop_at(x),
            Self::Straight(line) => line.at(x),
        }
    }

    /// The x within a span at which it meets a line.
    pub(crate) fn meets(self, line: Straight, span: Span) -> impl Iterator<Item = f64> {
        let found = match self {
            Self::Straight(own) => [own.meets(line), f64::NAN],
            Self::Arc(Arc { centre, radius }) => {
                let (gradient, below) = (line.gradient, centre.y - line.at(centre.x));
                let square = 1.0 + gradient * gradient;
                let root = (radius * radius * square - below * below).sqrt();
                let lower =
                    |across: f64| if gradient * across <= below { centre.x + across } else { f64::NAN };
                [-root, root].map(|root| lower((below * gradient + root) / square))
            }
        };
        found.into_iter().filter(move |&x| span.from < x && x < span.to)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Path {
    Arc(Arc),
    Line(Vec<Point>),
}

/// A surface from its exit, on the left, to its entry.
#[derive(Debug, Clone, PartialEq)]
pub struct Slip {
    pub path: Path,
    pub span: Span,
}

impl Path {
    pub fn at(&self, x: f64) -> f64 {
        match self {
            Self::Arc(arc) => Curve::Arc(*arc).at(x),
            Self::Line(points) => level_at(points, x),
        }
    }

    /// Visits its parts within a span, from the left.
    pub(crate) fn each_curve(&self, span: Span, mut visit: impl FnMut(Curve, Span)) {
        match self {
            Self::Arc(arc) => visit(Curve::Arc(*arc), span),
            Self::Line(points) => {
                let first = points.partition_point(|point| point.x <= span.from).saturating_sub(1);
                for pair in points[first..].windows(2).take_while(|pair| pair[0].x < span.to) {
                    let part = span.within(Span { from: pair[0].x, to: pair[1].x });
                    if part.width() > 0.0 {
                        visit(Curve::Straight(Straight::through(pair[0], pair[1])), part);
                    }
                }
            }
        }
    }
}

impl Slip {
    /// Where a crack ends it: the last x at which it is as deep. One that is shallower is left whole.
    pub fn cracked_at(&self, section: &Section) -> Option<f64> {
        let depth = section.crack?.depth;
        section.bands_in(self.span).iter().rev().find_map(|band| {
            let (foot, mut last) = (band.ground.plus(-1.0, Straight::level(depth)), None);
            self.path.each_curve(self.span.within(band.span), |curve, span| {
                let is_deeper = curve.at(span.to) <= foot.at(span.to) + section.speck;
                last = is_deeper.then_some(span.to).or(curve.meets(foot, span).last()).or(last);
            });
            last
        })
    }

    /// The point about which Bishop's method takes moments. For straight lines it is the centre of the circle through
    /// their ends and their deepest corner.
    pub fn axis(&self) -> Point {
        let points = match &self.path {
            Path::Arc(arc) => return arc.centre,
            Path::Line(points) => points,
        };
        let [exit, entry] =
            [self.span.from + 1e-9 * self.span.width(), self.span.to - 1e-9 * self.span.width()]
                .map(|x| Point { x, y: self.path.at(x) });
        let chord = Chord::new(exit, entry);
        let corners = || points.iter().filter(|it| self.span.holds(it.x));
        let deepest = corners().min_by(|a, b| chord.above(**a).total_cmp(&chord.above(**b)));
        let offset = deepest.and_then(|&it| chord.offset_through(it)).unwrap_or(f64::INFINITY);
        let highest = corners().fold(exit.y.max(entry.y), |most, it| most.max(it.y));
        chord.arc(offset.min(1e6 * chord.half).max((highest - chord.middle.y) / chord.normal.y)).centre
    }
}

/// The straight line between a surface's ends. The centre of any circle through both lies on its bisector.
#[derive(Clone, Copy)]
pub struct Chord {
    pub middle: Point,
    pub half: f64,
    /// Upwards, of length 1.
    pub normal: Point,
}

impl Chord {
    pub fn new(left: Point, right: Point) -> Self {
        let length = left.distance(right);
        let normal = Point { x: (left.y - right.y) / length, y: (right.x - left.x) / length };
        Self { middle: left.towards(right, 0.5), half: 0.5 * length, normal }
    }

    pub fn above(self, point: Point) -> f64 {
        (point.x - self.middle.x) * self.normal.x + (point.y - self.middle.y) * self.normal.y
    }

    /// The circle whose centre is so far above it.
    pub fn arc(self, offset: f64) -> Arc {
        let centre =
            Point { x: self.middle.x + offset * self.normal.x, y: self.middle.y + offset * self.normal.y };
        Arc { centre, radius: (self.half * self.half + offset * offset).sqrt() }
    }

    /// The offset of the circle through a point, if that is below it.
    fn offset_through(self, point: Point) -> Option<f64> {
        let above = self.above(point);
        (above < -1e-9 * self.half)
            .then(|| (point.distance(self.middle).powi(2) - self.half.powi(2)) / (2.0 * above))
    }

    /// The offset of the deepest circle that stays above a line between its ends.
    pub fn offset_touching(self, line: &[Point]) -> f64 {
        let reach = self.half * self.normal.y;
        let span = Span { from: self.middle.x - reach, to: self.middle.x + reach };
        let mut least = f64::NEG_INFINITY;
        for pair in line
            .windows(2)
            .filter(|pair| pair[1].x >= span.from && pair[0].x <= span.to && pair[0] != pair[1])
        {
            let corners = pair.iter().filter(|it| span.holds(it.x)).filter_map(|&it| self.offset_through(it));
            least = corners.fold(least, f64::max);
            let stretch = Self::new(pair[0], pair[1]);
            let (gap, cosine) = (
                stretch.above(self.middle),
                stretch.normal.x * self.normal.x + stretch.normal.y * self.normal.y,
            );
            let square = gap * gap - self.half.powi(2) * (1.0 - cosine * cosine);
            if gap > 0.0 && square > -1e-9 * self.half.powi(2) {
                let offset = (self.half.powi(2) - gap * gap) / (gap * cosine + square.max(0.0).sqrt());
                let arc = self.arc(offset);
                let (touch, slack) = (arc.centre.x - arc.radius * stretch.normal.x, 1e-6 * self.half);
                if touch >= span.from.max(pair[0].x) - slack && touch <= span.to.min(pair[1].x) + slack {
                    least = least.max(offset);
                }
            }
        }
        least
    }
}

/// The masses that a given surface cuts from the ground. Where it passes through a corner, such as the toe, those on
/// each side are given as well as the whole.
pub fn masses(slope: &Slope, section: &Section, surface: &Surface) -> Result<Vec<Slip>, Fault> {
    let (frame, part) = (section.frame, Part::Line(LineId::Surface));
    let (path, drawn) = match surface {
        Surface::Points(points) => {
            (Path::Line(frame.line_in(points)), Span::of(points.iter().map(|it| it.x)))
        }
        &Surface::Circle { centre, radius, between } => (
            Path::Arc(Arc { centre: frame.point_in(centre), radius }),
            between.within(Span { from: centre.x - radius, to: centre.x + radius }),
        ),
    };
    let missed = || part.fault("this surface misses the ground, so nothing can slide on it");
    let drawn = Some(drawn.within(slope.breadth())).filter(|it| it.width() > 0.0).ok_or_else(missed)?;
    let (mut stretches, mut cuts) = (Vec::<Span>::new(), Vec::new());
    for band in section.bands_in(frame.span_in(drawn)) {
        path.each_curve(frame.span_in(drawn).within(band.span), |curve, span| {
            cuts.splice(.., curve.meets(band.ground, span).chain([span.from, span.to]));
            tidy(&mut cuts, section.speck);
            for piece in cuts.windows(2).map(|pair| Span { from: pair[0], to: pair[1] }) {
                let thickness = |x: f64| band.ground.at(x) - curve.at(x).max(band.base.at(x));
                // One that is typed to pass through a corner of the ground may miss it by its rounding.
                let is_pinched = || {
                    let at_corner =
                        section.ground.iter().any(|it| (it.x - piece.from).abs() <= slope.tolerance());
                    let point = frame.point_out(Point { x: piece.from, y: curve.at(piece.from) });
                    thickness(piece.from) <= section.speck || at_corner && slope.is_exposed(point)
                };
                match stretches.last_mut() {
                    _ if thickness(piece.middle()) <= section.speck => {}
                    Some(last) if piece.from - last.to <= 2.0 * section.speck && !is_pinched() => {
                        last.to = piece.to
                    }
                    _ => stretches.push(piece),
                }
            }
        });
    }
    let joined = stretches
        .chunk_by(|left, right| right.from - left.to <= 2.0 * section.speck)
        .filter(|it| it.len() > 1);
    let joined: Vec<Span> = joined.map(|it| Span { from: it[0].from, to: it[it.len() - 1].to }).collect();

    let comes_out = |x: f64, slack: f64| {
        let drawn_end = |it: &&Point| (it.x - x).abs() <= section.speck;
        let ends = match &path {
            Path::Line(points) => [points.first(), points.last()],
            Path::Arc(_) => [None, None],
        };
        let y = ends.into_iter().flatten().find(drawn_end).map_or_else(|| path.at(x), |it| it.y);
        slope.is_exposed(frame.point_out(Point { x, y: y.max(level_at(&section.base, x)) + slack }))
    };
    let crack = section.crack.map_or(0.0, |it| it.depth);
    let widest = stretches.iter().map(|it| it.width()).fold(0.0, f64::max);
    let buried = |span: &Span| {
        [(span.from, 0.0), (span.to, crack)].into_iter().find(|&(x, slack)| !comes_out(x, slack))
    };
    // A narrow stretch may be a mere graze of the ground, but one of some depth that comes out is a mass of its own.
    let depth = |span: &Span| {
        let at = |x: f64| level_at(&section.ground, x) - path.at(x).max(level_at(&section.base, x));
        (1..8).map(|step| at(span.at(f64::from(step) / 8.0))).fold(0.0, f64::max)
    };
    stretches
        .retain(|it| it.width() > widest / 10.0 || buried(it).is_none() && depth(it) > slope.tolerance());
    // A circle through the toe may run on under the ground in front of it.
    let is_pinched = !joined.is_empty() && stretches.iter().any(|it| buried(it).is_none());
    if let Some((x, _)) = stretches.iter().find_map(buried).filter(|_| !is_pinched) {
        return Err(part.fault(format!(
            "this surface ends in the ground at x = {}; it must come out at both ends, within the section, and a \
             circle below the level of its centre",
            qra_stats::brief(frame.x_out(x))
        )));
    }
    let whole = stretches.into_iter().chain(joined).filter(|it| buried(it).is_none());
    Some(whole.map(|span| Slip { path: path.clone(), span }).collect::<Vec<_>>())
        .filter(|it| !it.is_empty())
        .ok_or_else(missed)
}
