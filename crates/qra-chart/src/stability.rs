//! A stability analysis: its critical surfaces, those that were tried, and a random field.

use qra_results::{Slides, Stability, StabilityDetail};
use qra_stats::significant;

use crate::canvas::{Canvas, Pen, draw, rectangle};
use crate::ground::View;
use crate::legend::{Mark, Marker, legend, other_pen};
use crate::style::{Colour, INK, LIMIT, Style, WASH};

/// From the weakest to the strongest, and from dark to light.
const SHADES: [Colour; 5] = [[120, 20, 30], [200, 70, 40], [236, 150, 70], [170, 200, 150], [205, 222, 238]];
/// The most cells that are drawn.
const CELLS: usize = 12_000;

type Entries = Vec<(Mark, String)>;

fn drawn(
    stability: &Stability,
    detail: &StabilityDetail,
    style: &Style,
    paint: impl FnOnce(&Canvas, &View) -> Entries,
) -> String {
    let view = View::new(stability, detail);
    draw(style, view.foot() + 300.0, |canvas| {
        let entries = paint(canvas, &view);
        legend(canvas, &entries, (0.0, view.frame(canvas, if stability.units == "si" { "m" } else { "ft" })))
    })
}

fn surface(canvas: &Canvas, view: &View, slides: &Slides, pen: Pen, name: &str) -> Option<(Mark, String)> {
    canvas.line(&view.line(&slides.surface.as_ref()?.outline), pen);
    Some((Mark::line(pen), format!("{name}, F = {}", qra_stats::factor_of_safety(slides.factor_of_safety?))))
}

/// The section, with the weakest surface of each class.
pub fn critical_surfaces(stability: &Stability, detail: &StabilityDetail, style: &Style) -> String {
    drawn(stability, detail, style, |canvas, view| {
        let (case, bold) = (&stability.cases[detail.case], Pen::solid(LIMIT, 1.7));
        let mut entries = [
            view.soils(canvas, stability, None),
            view.boundaries(canvas),
            view.loads(canvas, stability.units == "si"),
        ]
        .concat();
        if case.classes.is_empty() {
            entries.extend(surface(
                canvas,
                view,
                &case.any,
                bold,
                if stability.search == "given" { "Slip surface" } else { "Critical surface" },
            ));
        }
        for (at, (name, class)) in case.classes.iter().enumerate() {
            let is_critical = class.factor_of_safety == case.any.factor_of_safety;
            let pen = if is_critical { bold } else { other_pen([2, 3, 4, 0, 1, 5][at % 6]) };
            let name = format!("Weakest “{}”", qra_wording::spaced(name));
            entries.extend(surface(canvas, view, class, pen, &name));
        }
        entries
    })
}

/// A function from a value to its index in [`SHADES`], and their legend. Each shade takes a fifth of the values.
fn shades(
    mut values: Vec<f64>,
    write: impl Fn(f64) -> String,
    mark: impl Fn(Colour) -> Mark,
) -> (impl Fn(f64) -> usize, Entries) {
    values.sort_by(f64::total_cmp);
    let bound = |at: usize| {
        values
            .get((at * values.len() / SHADES.len()).min(values.len().saturating_sub(1)))
            .copied()
            .unwrap_or(0.0)
    };
    let bounds: Vec<f64> = (0..=SHADES.len()).map(bound).collect();
    let entries = bounds
        .windows(2)
        .zip(SHADES)
        .map(|(pair, colour)| (mark(colour), format!("{} to {}", write(pair[0]), write(pair[1]))))
        .collect();
    (move |value| bounds[1..SHADES.len()].partition_point(|&it| it < value), entries)
}

/// Some of the surfaces that were tried, shaded by their factors.
pub fn trial_surfaces(stability: &Stability, detail: &StabilityDetail, style: &Style) -> Option<String> {
    let paint = |canvas: &Canvas, view: &View| {
        view.soils(canvas, stability, Some([250, 248, 243]));
        view.boundaries(canvas);
        let factors = detail.trials.iter().map(|(_, factor)| *factor).collect();
        let (shade, mut entries) =
            shades(factors, |it| format!("{it:.2}"), |it| Mark::line(Pen::solid(it, 2.0)));
        for (outline, factor) in &detail.trials {
            canvas.line(&view.line(outline), Pen::solid(SHADES[shade(*factor)], 0.5));
        }
        entries.extend(surface(
            canvas,
            view,
            &stability.cases[detail.case].any,
            Pen::solid(INK, 1.7),
            "Critical",
        ));
        entries
    };
    (detail.trials.len() > 1).then(|| drawn(stability, detail, style, paint))
}

/// One sample of a soil's field.
pub fn random_field(stability: &Stability, detail: &StabilityDetail, style: &Style) -> Option<String> {
    let field = detail.field.as_ref().filter(|it| !it.cells.is_empty())?;
    Some(drawn(stability, detail, style, |canvas, view| {
        view.soils(canvas, stability, Some(WASH));
        let (shade, entries) =
            shades(field.cells.iter().map(|(_, value)| *value).collect(), significant, |it| {
                Mark::point(Marker::Patch, it)
            });
        let ([width, height], every) = (field.cell, field.cells.len().div_ceil(CELLS));
        let rows = field.cells.chunk_by(|([_, above], _), ([_, below], _)| above == below).step_by(every);
        for run in rows.flat_map(|row| {
            row.chunk_by(|(left, a), (right, b)| shade(*a) == shade(*b) && right[0] - left[0] < 1.5 * width)
        }) {
            let (([left, level], value), ([right, _], _)) = (run[0], run[run.len() - 1]);
            let (from, to) = (
                view.at([left - 0.5 * width, level + 0.5 * height]),
                view.at([right + 0.5 * width, level - (every as f64 - 0.5) * height]),
            );
            canvas.fill(&rectangle(from, (to.0 + 0.3, to.1 + 0.3)), SHADES[shade(value)]);
        }
        [entries, view.boundaries(canvas)].concat()
    }))
}
