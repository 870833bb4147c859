//! A drawing surface measured in points, with y downward.

use plotters::prelude::{Circle, DrawingArea, IntoDrawingArea, PathElement, Polygon, SVGBackend, Text};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBColor};

use crate::style::{Colour, INK, Style};

/// The width of every chart: that of the report's text.
pub(crate) const WIDTH: f64 = 470.0;

/// plotters' coordinates are whole numbers, so a shallow line would become stairs at one unit to the point.
const FINENESS: f64 = 10.0;
/// plotters divides a font size by this when it writes SVG.
const FONT_DIVISOR: f64 = 1.24;
const BOLD_WIDENING: f64 = 1.06;

const SAMPLE: &str = "8.08 × 10 Frequency";
static USUAL_WIDTH: std::sync::LazyLock<f64> =
    std::sync::LazyLock::new(|| Style::default().measure()(SAMPLE));

pub(crate) type Point = (f64, f64);

pub(crate) fn between((x, y): Point, (to_x, to_y): Point, fraction: f64) -> Point {
    (x + (to_x - x) * fraction, y + (to_y - y) * fraction)
}

pub(crate) fn distance((x, y): Point, (to_x, to_y): Point) -> f64 {
    (to_x - x).hypot(to_y - y)
}

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of a dash and of a gap.
    pub dash: Option<(f64, f64)>,
}

impl Pen {
    pub(crate) const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: None }
    }

    pub(crate) const fn dashed(self, dash: f64, gap: f64) -> Self {
        Self { dash: Some((dash, gap)), ..self }
    }
}

/// How a text is set. It is centred on its point vertically.
#[derive(Clone, Copy)]
pub(crate) struct Type {
    pub size: f64,
    colour: Colour,
    align: HPos,
    bold: bool,
    upright: bool,
}

impl Type {
    pub(crate) const fn new(size: f64) -> Self {
        Self { size, colour: INK, align: HPos::Left, bold: false, upright: false }
    }

    pub(crate) const fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub(crate) const fn centred(self) -> Self {
        Self { align: HPos::Center, ..self }
    }

    pub(crate) const fn right(self) -> Self {
        Self { align: HPos::Right, ..self }
    }

    pub(crate) const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    /// Turned to read from the bottom up.
    pub(crate) const fn upright(self) -> Self {
        Self { upright: true, ..self }
    }
}

/// Drawing into a string cannot fail, so plotters' results are not passed on.
pub(crate) struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, plotters::coord::Shift>,
    families: String,
    measure: &'a dyn Fn(&str) -> f64,
    /// Columns are laid out for the built-in typeface, so a wider one is set this much smaller.
    shrink: f64,
    pub accent: Colour,
}

/// An SVG of the given height. `paint` may return a smaller height to which it is then cut.
pub(crate) fn draw(style: &Style, height: f64, paint: impl FnOnce(&Canvas) -> f64) -> String {
    let mut svg = String::new();
    let measure = style.measure();
    // plotters does not escape attributes, and a font's name comes from a user.
    let safe = |family: &String| format!("'{}'", family.replace(['"', '\'', '<', '>', '&', '\\'], ""));
    let families =
        style.families.iter().map(safe).chain(["sans-serif".into()]).collect::<Vec<_>>().join(", ");
    let area =
        SVGBackend::with_string(&mut svg, (fine(WIDTH) as u32, fine(height) as u32)).into_drawing_area();
    let shrink = (*USUAL_WIDTH / measure(SAMPLE)).min(1.0);
    let height =
        paint(&Canvas { area, families, measure: &measure, shrink, accent: style.accent }).min(height);
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    let view = format!("0 0 {} {}", fine(WIDTH), fine(height));
    let size = format!(r#"width="{WIDTH}pt" height="{height:.1}pt""#);
    format!(r#"<svg {size} viewBox="{view}" xmlns="http://www.w3.org/2000/svg">{body}"#)
}

fn fine(length: f64) -> i32 {
    (length * FINENESS).round().clamp(-1e6, 1e6) as i32
}

fn pixel((x, y): Point) -> (i32, i32) {
    (fine(x), fine(y))
}

fn rgb([r, g, b]: Colour) -> RGBColor {
    RGBColor(r, g, b)
}

impl Canvas<'_> {
    pub(crate) fn line(&self, points: &[Point], pen: Pen) {
        let stroke = |points: &[Point]| {
            let mut pixels: Vec<_> = points.iter().copied().map(pixel).collect();
            pixels.dedup();
            let _ = self
                .area
                .draw(&PathElement::new(pixels, rgb(pen.colour).stroke_width(fine(pen.width) as u32)));
        };
        let Some((dash, gap)) = pen.dash else { return stroke(points) };
        let (mut run, mut inked, mut left) =
            (points.first().into_iter().copied().collect::<Vec<_>>(), true, dash);
        for pair in points.windows(2) {
            let (mut from, to) = (pair[0], pair[1]);
            let mut length = distance(from, to);
            while length > left && length.is_finite() {
                from = between(from, to, left / length);
                length -= left;
                run.push(from);
                if inked {
                    stroke(&run);
                }
                (run, inked, left) = (vec![from], !inked, if inked { gap } else { dash });
            }
            left -= length;
            run.push(to);
        }
        if inked {
            stroke(&run);
        }
    }

    pub(crate) fn fill(&self, outline: &[Point], colour: Colour) {
        self.wash(outline, colour, 1.0);
    }

    /// A fill that lets what is beneath show through.
    pub(crate) fn wash(&self, outline: &[Point], colour: Colour, opacity: f64) {
        let pixels: Vec<_> = outline.iter().copied().map(pixel).collect();
        let _ = self.area.draw(&Polygon::new(pixels, rgb(colour).mix(opacity).filled()));
    }

    pub(crate) fn shape(&self, outline: &[Point], fill: Colour, pen: Pen) {
        self.fill(outline, fill);
        // Going round past the start gives the first corner its joint.
        self.line(&[outline, &outline[..outline.len().min(2)]].concat(), pen);
    }

    pub(crate) fn dot(&self, centre: Point, radius: f64, colour: Colour) {
        let _ = self.area.draw(&Circle::new(pixel(centre), fine(radius), rgb(colour).filled()));
    }

    pub(crate) fn ring(&self, centre: Point, radius: f64, pen: Pen) {
        let stroke = rgb(pen.colour).stroke_width(fine(pen.width) as u32);
        let _ = self.area.draw(&Circle::new(pixel(centre), fine(radius), stroke));
    }

    pub(crate) fn text(&self, text: &str, at: Point, set: Type) {
        let weight = if set.bold { FontStyle::Bold } else { FontStyle::Normal };
        let font = FontDesc::new(
            FontFamily::Name(&self.families),
            set.size * self.shrink * FINENESS * FONT_DIVISOR,
            weight,
        );
        let font = font.transform(if set.upright { FontTransform::Rotate270 } else { FontTransform::None });
        let colour = rgb(set.colour);
        let style = font.color(&colour).pos(Pos::new(set.align, VPos::Center));
        // XML has no way to hold a control character.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let _ = self.area.draw(&Text::new(text, pixel(at), style));
    }

    pub(crate) fn width(&self, text: &str, set: Type) -> f64 {
        (self.measure)(text) * set.size * self.shrink * if set.bold { BOLD_WIDENING } else { 1.0 }
    }

    /// The text, ended with an ellipsis if it is wider than `room`.
    pub(crate) fn shorten(&self, text: &str, room: f64, set: Type) -> String {
        if self.width(text, set) <= room + 1e-6 {
            return text.to_owned();
        }
        format!("{}…", text[..self.fitting(text, room - self.width("…", set), set)].trim_end())
    }

    /// The text in at most `most` lines no wider than `room`.
    pub(crate) fn wrap(&self, text: &str, room: f64, most: usize, set: Type) -> Vec<String> {
        let mut rest = text.trim();
        let mut lines = Vec::new();
        while lines.len() + 1 < most && self.width(rest, set) > room + 1e-6 {
            let fits = self.fitting(rest, room, set);
            let at_space = if rest[fits..].starts_with(' ') { Some(fits) } else { rest[..fits].rfind(' ') };
            let (line, after) = rest.split_at(at_space.unwrap_or(fits));
            lines.push(line.to_owned());
            rest = after.trim_start();
        }
        lines.push(self.shorten(rest, room, set));
        lines
    }

    /// Lines centred on a point vertically.
    pub(crate) fn lines(&self, lines: &[String], (x, y): Point, set: Type) {
        for (index, line) in lines.iter().enumerate() {
            self.text(line, (x, y + (index as f64 - (lines.len() - 1) as f64 / 2.0) * set.size * 1.15), set);
        }
    }

    /// How many bytes of the text fit.
    fn fitting(&self, text: &str, room: f64, set: Type) -> usize {
        let mut used = 0.0;
        let overflows = |c: char| {
            used += self.width(c.encode_utf8(&mut [0; 4]), set);
            used > room
        };
        text.find(overflows).unwrap_or(text.len())
    }
}

/// The outline of the rectangle between two opposite corners.
pub(crate) fn rectangle((left, top): Point, (right, bottom): Point) -> [Point; 4] {
    [(left, top), (right, top), (right, bottom), (left, bottom)]
}
