//! A legend below a plot, where it cannot hide the data.

use crate::canvas::{Canvas, Pen, Point, Type, WIDTH, rectangle};
use crate::style::{Colour, WHITE};

const ROW: f64 = 13.0;
const SAMPLE: f64 = 24.0;

/// Series other than the main one differ in dash and marker as well as in colour.
const OTHERS: [(Colour, f64, f64); 6] = [
    ([0, 128, 128], 5.0, 2.5),
    ([176, 92, 0], 1.5, 2.0),
    ([110, 70, 150], 9.0, 3.0),
    ([70, 110, 30], 3.0, 3.0),
    ([170, 50, 110], 6.0, 5.0),
    ([90, 90, 90], 1.0, 4.0),
];

/// How many series can be told apart beside the main one.
/// The most options or other series that one chart draws.
pub const MAX_SERIES: usize = OTHERS.len();

/// The pen of a series beside the main one.
pub(crate) fn other_pen(index: usize) -> Pen {
    let (colour, dash, gap) = OTHERS[index % MAX_SERIES];
    Pen::solid(colour, 1.1).dashed(dash, gap)
}

/// How a series is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub pen: Option<Pen>,
    pub marker: Option<(Marker, Colour)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Marker {
    Dot,
    Speck,
    Ring,
    /// A hollow polygon with this many corners, turned by this many eighths.
    Polygon(u8, u8),
    Patch,
}

impl Mark {
    pub(crate) fn line(pen: Pen) -> Self {
        Self { pen: Some(pen), marker: None }
    }

    pub(crate) fn point(marker: Marker, colour: Colour) -> Self {
        Self { pen: None, marker: Some((marker, colour)) }
    }

    pub(crate) fn other(index: usize) -> Self {
        let pen = other_pen(index);
        let (corners, turn) = [(4, 1), (3, 0), (4, 0), (3, 4), (5, 0), (6, 0)][index % MAX_SERIES];
        Self { pen: Some(pen), marker: Some((Marker::Polygon(corners, turn), pen.colour)) }
    }

    pub(crate) fn draw_marker(&self, canvas: &Canvas, (x, y): Point) {
        match self.marker {
            Some((Marker::Dot, colour)) => canvas.dot((x, y), 3.0, colour),
            Some((Marker::Speck, colour)) => canvas.dot((x, y), 1.0, colour),
            Some((Marker::Ring, colour)) => canvas.ring((x, y), 5.5, Pen::solid(colour, 1.0)),
            Some((Marker::Patch, colour)) => {
                canvas.fill(&rectangle((x - 10.0, y - 4.0), (x + 10.0, y + 4.0)), colour)
            }
            Some((Marker::Polygon(corners, turn), colour)) => {
                let angle =
                    |k| std::f64::consts::TAU * (f64::from(k) / f64::from(corners) + f64::from(turn) / 8.0);
                let outline: Vec<Point> =
                    (0..corners).map(|k| (x + 2.8 * angle(k).sin(), y - 2.8 * angle(k).cos())).collect();
                canvas.shape(&outline, WHITE, Pen::solid(colour, 0.9));
            }
            None => {}
        }
    }
}

/// Draws the entries in rows from `top` down, and gives the y at which they end.
pub(crate) fn legend(canvas: &Canvas, entries: &[(Mark, String)], (left, top): Point) -> f64 {
    let set = Type::new(8.5);
    let (mut x, mut y) = (left, top + ROW / 2.0);
    for (mark, label) in entries {
        let label = canvas.shorten(label, WIDTH - left - SAMPLE - 6.0, set);
        let width = SAMPLE + 5.0 + canvas.width(&label, set);
        if x + width > WIDTH && x > left {
            (x, y) = (left, y + ROW);
        }
        mark.pen.inspect(|&pen| canvas.line(&[(x, y), (x + SAMPLE, y)], pen));
        mark.draw_marker(canvas, (x + SAMPLE / 2.0, y));
        canvas.text(&label, (x + SAMPLE + 5.0, y), set);
        x += width + 14.0;
    }
    if entries.is_empty() { top } else { y + ROW / 2.0 }
}
