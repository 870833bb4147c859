//! The tornado chart: the result as each input in turn goes from its 5th to its 95th percentile.

use qra_results::Results;

use crate::canvas::{Pen, Type, draw, rectangle};
use crate::legend::{Mark, Marker, legend};
use crate::plot::{Axis, Plot};
use crate::style::{INK, Style, tint};

const ROW: f64 = 19.0;
const NAMES: f64 = 175.0;

/// None if no input moves the result. `title` names that result.
pub fn tornado(results: &Results, title: &str, style: &Style) -> Option<String> {
    let uncertainty = results.uncertainty.as_ref()?;
    let inputs: Vec<_> = uncertainty
        .sensitivity
        .iter()
        .filter(|input| input.results[0] != input.results[1])
        .take(10)
        .collect();
    let wording = qra_wording::Wording::of(results);
    let centre = uncertainty.measure_value;
    let (least, most) = inputs
        .iter()
        .flat_map(|input| input.results)
        .fold((centre, centre), |(least, most), x| (least.min(x), most.max(x)));
    let height = ROW * inputs.len() as f64;
    (!inputs.is_empty()).then(|| {
        draw(style, height + 80.0, |canvas| {
            let x = if least > 0.0 && most > 30.0 * least {
                Axis::decades(least, most)
            } else {
                Axis::linear(least, most)
            };
            let mut plot = Plot::new(canvas, height, x, Axis::NONE);
            plot.frame.left = NAMES;
            plot.axes(title, "");
            let (shades, middle) = ([tint(canvas.accent, 0.35), canvas.accent], plot.at((centre, 0.0)).0);
            for (row, input) in inputs.iter().enumerate() {
                let y = plot.frame.top + ROW * (row as f64 + 0.5);
                let name = &wording.input(&input.input);
                let set = Type::new(if canvas.width(name, Type::new(8.5)) > NAMES - 8.0 { 7.5 } else { 8.5 })
                    .right();
                canvas.lines(&canvas.wrap(name, NAMES - 8.0, 2, set), (NAMES - 6.0, y), set);
                // The longer bar goes first, since both may lie on one side.
                let mut ends = [0, 1].map(|end| (plot.at((input.results[end], 0.0)).0, shades[end]));
                ends.sort_by(|(a, _), (b, _)| (b - middle).abs().total_cmp(&(a - middle).abs()));
                ends.iter().for_each(|&(end, shade)| {
                    canvas.fill(&rectangle((middle, y - 5.5), (end, y + 5.5)), shade)
                });
            }
            let pen = Pen::solid(INK, 0.9);
            canvas.line(&[(middle, plot.frame.top), (middle, plot.frame.bottom)], pen);
            let patch = |shade, name: &str| (Mark::point(Marker::Patch, shade), name.to_owned());
            let entries = [
                patch(shades[0], "Input at its 5th percentile"),
                patch(shades[1], "At its 95th"),
                (Mark::line(pen), "Point estimate".into()),
            ];
            legend(canvas, &entries, (NAMES - 30.0, plot.frame.bottom + Plot::FOOT - 2.0))
        })
    })
}
