//! A frame with two axes, and shapes clipped to it.

use qra_stats::{as_given, power_of_ten};

use crate::canvas::{Canvas, Pen, Point, Type, WIDTH, between, rectangle};
use crate::style::{Colour, INK, MUTED, RULE};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    /// The ends; on a log axis, their logarithms.
    low: f64,
    high: f64,
    log: bool,
}

impl Axis {
    /// One without ticks.
    pub(crate) const NONE: Self = Self { low: 0.25, high: 0.75, log: true };

    /// Whole decades that take in both values.
    pub(crate) fn decades(least: f64, most: f64) -> Self {
        let low = (least.max(1e-300).log10() + 1e-9).floor();
        Self { low, high: (most.min(1e300).log10() - 1e-9).ceil().max(low + 1.0), log: true }
    }

    /// Round numbers that take in both values.
    pub(crate) fn linear(least: f64, most: f64) -> Self {
        let (least, most) = (least.max(-1e150), most.min(1e150));
        let size = least.abs().max(most.abs());
        let room = if most - least > size * 1e-9 + 1e-150 { 0.0 } else { size * 0.05 + 1e-3 };
        let step = round_step(most - least + 2.0 * room);
        Self {
            low: ((least - room) / step + 1e-9).floor() * step,
            high: ((most + room) / step - 1e-9).ceil() * step,
            log: false,
        }
    }

    /// An exact span, so that two axes can share one scale.
    pub(crate) fn around(centre: f64, span: f64) -> Self {
        Self { low: centre - span / 2.0, high: centre + span / 2.0, log: false }
    }

    pub(crate) fn ends(self) -> (f64, f64) {
        (self.value(0.0), self.value(1.0))
    }

    /// How far along the axis a value lies. Zero on a log axis is far below its start.
    pub(crate) fn fraction(self, value: f64) -> f64 {
        (if self.log { value.max(f64::MIN_POSITIVE).log10() } else { value } - self.low)
            / (self.high - self.low)
    }

    fn value(self, fraction: f64) -> f64 {
        let along = self.low + fraction * (self.high - self.low);
        if self.log { 10f64.powf(along) } else { along }
    }

    /// Each grid line's fraction, with a label for the main ones.
    pub(crate) fn ticks(self) -> Vec<(f64, Option<String>)> {
        let span = self.high - self.low;
        let mut ticks = Vec::new();
        if !self.log {
            let step = round_step(span);
            let steps = (self.low / step - 1e-6).ceil() as i64..=(self.high / step + 1e-6).floor() as i64;
            // One notation serves the whole axis.
            let decimals = (-step.log10().floor()).max(0.0) as usize;
            let label = |value: f64| {
                if (4..=5).contains(&decimals) && value != 0.0 {
                    format!("{value:.decimals$}").replace('-', "−")
                } else {
                    as_given(value)
                }
            };
            return steps.map(|k| (self.fraction(k as f64 * step), Some(label(k as f64 * step)))).collect();
        }
        if span < 1.0 {
            return ticks;
        }
        let plain = self.low >= -2.0 && self.high <= 5.0;
        for decade in (self.low as i32..=self.high as i32).step_by((span / 14.0).ceil() as usize) {
            let label =
                if plain || decade == 0 { as_given(10f64.powi(decade)) } else { power_of_ten(decade) };
            let at = |digit: i32| (f64::from(decade) + f64::from(digit).log10() - self.low) / span;
            ticks.push((at(1), Some(label)));
            ticks.extend(
                (2..10)
                    .filter(|_| span <= 12.0 && f64::from(decade) < self.high)
                    .map(|digit| (at(digit), None)),
            );
        }
        ticks
    }
}

/// A step of 1, 2 or 5 times a power of ten that divides a span into about six.
fn round_step(span: f64) -> f64 {
    let power = 10f64.powf((span / 7.0).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|step| span / step <= 7.5)
        .unwrap_or(10.0 * power)
}

/// The edges of a plot on its canvas.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

pub(crate) struct Plot<'c, 'a> {
    pub canvas: &'c Canvas<'a>,
    pub frame: Frame,
    pub x: Axis,
    pub y: Axis,
}

impl<'c, 'a> Plot<'c, 'a> {
    /// The room below the frame that its labels take.
    pub(crate) const FOOT: f64 = 36.0;

    pub(crate) fn new(canvas: &'c Canvas<'a>, height: f64, x: Axis, y: Axis) -> Self {
        let labels = y.ticks().into_iter().filter_map(|(_, label)| label);
        let widest = labels.map(|label| canvas.width(&label, Type::new(9.0))).fold(0.0, f64::max);
        Self {
            canvas,
            frame: Frame { left: widest + 25.0, top: 7.0, right: WIDTH - 18.0, bottom: 7.0 + height },
            x,
            y,
        }
    }

    fn at_fraction(&self, (across, up): Point) -> Point {
        let Frame { left, top, right, bottom } = self.frame;
        (left + across * (right - left), bottom - up * (bottom - top))
    }

    /// Where a pair of values lies on the canvas.
    pub(crate) fn at(&self, (x, y): Point) -> Point {
        self.at_fraction((self.x.fraction(x), self.y.fraction(y)))
    }

    /// The values at a point of the canvas.
    pub(crate) fn values(&self, (x, y): Point) -> Point {
        let Frame { left, top, right, bottom } = self.frame;
        (self.x.value((x - left) / (right - left)), self.y.value((bottom - y) / (bottom - top)))
    }

    /// How far inside each edge of the frame a point of the canvas is.
    fn depths(&self, (x, y): Point) -> [f64; 4] {
        [x - self.frame.left, self.frame.right - x, y - self.frame.top, self.frame.bottom - y]
            .map(|depth| depth + 1e-6)
    }

    pub(crate) fn holds(&self, point: Point) -> bool {
        self.depths(point).iter().all(|&depth| depth >= 0.0)
    }

    /// The parts of a line through pairs of values that lie inside the frame, on the canvas.
    pub(crate) fn clip(&self, values: &[Point]) -> Vec<Vec<Point>> {
        let mut runs: Vec<Vec<Point>> = Vec::new();
        let mut joined = false;
        for pair in values.windows(2) {
            let (from, to) = (self.at(pair[0]), self.at(pair[1]));
            let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
            for (a, b) in self.depths(from).into_iter().zip(self.depths(to)) {
                match (a < 0.0, b < 0.0) {
                    (true, true) => leave = -1.0,
                    (true, false) => enter = enter.max(a / (a - b)),
                    (false, true) => leave = leave.min(a / (a - b)),
                    (false, false) => {}
                }
            }
            match runs.last_mut() {
                _ if enter > leave => {}
                Some(run) if joined => run.push(between(from, to, leave)),
                _ => runs.push(vec![between(from, to, enter), between(from, to, leave)]),
            }
            joined = leave == 1.0;
        }
        runs
    }

    pub(crate) fn line(&self, values: &[Point], pen: Pen) {
        self.clip(values).iter().for_each(|run| self.canvas.line(run, pen));
    }

    pub(crate) fn fill(&self, values: &[Point], colour: Colour, opacity: f64) {
        let mut outline: Vec<Point> = values.iter().map(|&pair| self.at(pair)).collect();
        for edge in 0..4 {
            let mut kept = Vec::new();
            for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                let (a, b) = (self.depths(from)[edge], self.depths(to)[edge]);
                kept.extend((a >= 0.0).then_some(from));
                kept.extend(((a < 0.0) != (b < 0.0)).then(|| between(from, to, a / (a - b))));
            }
            outline = kept;
        }
        self.canvas.wash(&outline, colour, opacity);
    }

    /// The grid, the frame and the labels. `minor` and `major` colour the grid.
    pub(crate) fn axes_over(&self, x_title: &str, y_title: &str, minor: Colour, major: Colour) {
        let Frame { left, top, right, bottom } = self.frame;
        let (canvas, set) = (self.canvas, Type::new(9.0));
        let pen = |label: &Option<String>| {
            if label.is_some() { Pen::solid(major, 0.5) } else { Pen::solid(minor, 0.2) }
        };
        for (fraction, label) in self.x.ticks() {
            let x = self.at_fraction((fraction, 0.0)).0;
            canvas.line(&[(x, top), (x, bottom)], pen(&label));
            let edge = |label: &String| x.min(WIDTH - canvas.width(label, set) / 2.0);
            label.inspect(|label| canvas.text(label, (edge(label), bottom + 9.0), set.centred()));
        }
        // A fine grid in a low frame would only darken it.
        let roomy = !self.y.log || (bottom - top) / (self.y.high - self.y.low) > 30.0;
        for (fraction, label) in self.y.ticks().into_iter().filter(|(_, label)| roomy || label.is_some()) {
            let y = self.at_fraction((0.0, fraction)).1;
            canvas.line(&[(left, y), (right, y)], pen(&label));
            label.inspect(|label| canvas.text(label, (left - 5.0, y), set.right()));
        }
        let frame = rectangle((left, top), (right, bottom));
        canvas.line(&[&frame[..], &frame[..2]].concat(), Pen::solid(MUTED, 0.7));
        let set = set.centred().colour(INK);
        canvas.text(&canvas.shorten(x_title, right - left, set), ((left + right) / 2.0, bottom + 24.0), set);
        canvas.text(
            &canvas.shorten(y_title, bottom - top + 14.0, set),
            (6.0, (top + bottom) / 2.0),
            set.upright(),
        );
    }

    pub(crate) fn axes(&self, x_title: &str, y_title: &str) {
        self.axes_over(x_title, y_title, [226, 229, 232], RULE);
    }
}
