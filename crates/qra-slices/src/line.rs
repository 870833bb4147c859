//! Points, and lines through them.

/// A point of a section, with y up.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    /// Along the section.
    pub x: f64,
    /// The level.
    pub y: f64,
}

impl From<[f64; 2]> for Point {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl Point {
    pub fn distance(self, other: Self) -> f64 {
        ((self.x - other.x).powi(2) + (self.y - other.y).powi(2)).sqrt()
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        Self { x: self.x + (other.x - self.x) * share, y: self.y + (other.y - self.y) * share }
    }

    pub fn gradient_to(self, other: Self) -> f64 {
        (other.y - self.y) / (other.x - self.x)
    }
}

/// The values from one bound to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    /// The lower bound.
    pub from: f64,
    /// The upper bound.
    pub to: f64,
}

impl Span {
    /// Every value.
    pub const ALL: Self = Self { from: f64::NEG_INFINITY, to: f64::INFINITY };

    /// The least span that holds all the values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let none = Self { from: f64::INFINITY, to: f64::NEG_INFINITY };
        values.into_iter().fold(none, |all, it| Self { from: all.from.min(it), to: all.to.max(it) })
    }

    /// From bound to bound.
    pub fn width(self) -> f64 {
        self.to - self.from
    }

    pub fn middle(self) -> f64 {
        0.5 * (self.from + self.to)
    }

    pub fn within(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.min(other.to) }
    }

    pub fn holds(self, value: f64) -> bool {
        self.from <= value && value <= self.to
    }

    pub fn nearest(self, value: f64) -> f64 {
        value.max(self.from).min(self.to)
    }

    pub fn at(self, share: f64) -> f64 {
        self.from + self.width() * share
    }
}

/// A value that changes evenly with x.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Straight {
    pub at_origin: f64,
    pub gradient: f64,
}

impl Straight {
    pub(crate) fn through(from: Point, to: Point) -> Self {
        let gradient = from.gradient_to(to);
        Self { at_origin: from.y - gradient * from.x, gradient }
    }

    pub(crate) fn level(value: f64) -> Self {
        Self { at_origin: value, gradient: 0.0 }
    }

    pub fn at(self, x: f64) -> f64 {
        self.at_origin + self.gradient * x
    }

    /// This plus a multiple of another.
    pub(crate) fn plus(self, times: f64, other: Self) -> Self {
        Self {
            at_origin: self.at_origin + times * other.at_origin,
            gradient: self.gradient + times * other.gradient,
        }
    }

    /// The x at which two meet; not finite if they are parallel.
    pub(crate) fn meets(self, other: Self) -> f64 {
        (other.at_origin - self.at_origin) / (self.gradient - other.gradient)
    }
}

/// The stretch of a line that spans an x, if one does.
pub(crate) fn stretch_at(line: &[Point], x: f64) -> Option<Straight> {
    let next = line.partition_point(|point| point.x <= x);
    Some(Straight::through(*line.get(next.checked_sub(1)?)?, *line.get(next)?))
}

/// The level of a line at an x. It is level beyond its ends.
pub fn level_at(line: &[Point], x: f64) -> f64 {
    let end = || line.first().filter(|first| x < first.x).or(line.last()).map_or(f64::NAN, |it| it.y);
    stretch_at(line, x).map_or_else(end, |stretch| stretch.at(x))
}

/// Sorts values, and keeps one of any that are closer than `gap`.
pub fn tidy(values: &mut Vec<f64>, gap: f64) {
    values.sort_unstable_by(f64::total_cmp);
    values.dedup_by(|later, earlier| *later - *earlier <= gap);
}
