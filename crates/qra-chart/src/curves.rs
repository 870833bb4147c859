//! Hazard curves, fragility curves and histograms.

use qra_results::Curve;
use qra_stats::{Histogram, as_given};

use crate::canvas::{Pen, Point, Type, draw};
use crate::legend::{Mark, Marker, legend};
use crate::plot::{Axis, Plot};
use crate::style::{LIMIT, Style, WHITE, tint};

const HEIGHT: f64 = 150.0;

/// One point of a curve's trace.
struct Traced {
    load: f64,
    value: f64,
    is_extrapolated: bool,
}

/// A hazard curve on a log scale of frequency, or a fragility curve on a plain scale of probability.
pub fn curve(curve: &Curve, is_fragility: bool, style: &Style) -> Option<String> {
    let trace =
        curve.trace.iter().map(|&(load, value, is_extrapolated)| Traced { load, value, is_extrapolated });
    let trace: Vec<Traced> = trace.filter(|point| is_fragility || point.value > 0.0).collect();
    let (first, last) = (trace.first()?, trace.last()?);
    let (y, y_title) = if is_fragility {
        (Axis::linear(0.0, 1.0), "Probability of failure")
    } else {
        let spread =
            curve.percentiles.iter().flatten().flat_map(|(_, values)| values).filter(|it| **it > 0.0);
        let (least, most) =
            spread.fold((last.value, first.value), |(least, most), &it| (least.min(it), most.max(it)));
        (Axis::decades(least, most), "Exceedances per year")
    };
    Some(draw(style, HEIGHT + 70.0, |canvas| {
        let plot = Plot::new(canvas, HEIGHT, Axis::linear(first.load, last.load), y);
        // A fragility's title names the failure, and not the load.
        let load = if is_fragility { "Load" } else { &curve.title };
        plot.axes(
            &curve.unit.as_ref().map_or_else(|| load.to_owned(), |unit| format!("{load} ({unit})")),
            y_title,
        );
        let given = Pen::solid(canvas.accent, 1.8);
        let extrapolated = Pen::solid(canvas.accent, 1.2).dashed(4.0, 3.0);
        let thin = Pen::solid(tint(canvas.accent, 0.55), 0.9);
        for which in 0..3 {
            let points = curve.percentiles.iter().flatten().map(|(load, values)| (*load, values[which]));
            let points = Vec::from_iter(points.filter(|(_, value)| is_fragility || *value > 0.0));
            (!points.is_empty()).then(|| plot.line(&points, thin));
        }
        let segments: Vec<&[Traced; 2]> = trace.array_windows().collect();
        let is_extrapolated = |[from, to]: &[Traced; 2]| from.is_extrapolated || to.is_extrapolated;
        for run in segments.chunk_by(|a, b| is_extrapolated(a) == is_extrapolated(b)) {
            let Some(&first @ [start, _]) = run.first() else { continue };
            let ends = run.iter().map(|[_, end]| end);
            let points: Vec<Point> =
                [start].into_iter().chain(ends).map(|point| (point.load, point.value)).collect();
            plot.line(&points, if is_extrapolated(first) { extrapolated } else { given });
        }
        let dot = Mark::point(Marker::Dot, canvas.accent);
        let is_given = |load: f64| {
            curve.points.iter().any(|&(x, rated)| load == if curve.rates.is_some() { rated } else { x })
        };
        trace
            .iter()
            .filter(|point| curve.points.len() <= 40 && is_given(point.load))
            .for_each(|point| dot.draw_marker(canvas, plot.at((point.load, point.value))));
        let (is_uncertain, is_extended) =
            (curve.percentiles.is_some(), trace.iter().any(|point| point.is_extrapolated));
        let entries = [
            (
                is_uncertain || is_extended,
                given,
                if is_uncertain { "Mean" } else { "Within the given points" },
            ),
            (is_uncertain, thin, "5th, 50th and 95th percentiles"),
            (is_extended, extrapolated, "Extrapolated"),
        ];
        let entries = entries
            .into_iter()
            .filter(|(is_shown, ..)| *is_shown)
            .map(|(_, pen, name)| (Mark::line(pen), name.to_owned()));
        legend(canvas, &Vec::from_iter(entries), (plot.frame.left, plot.frame.bottom + Plot::FOOT - 4.0))
    }))
}

/// The spread of a margin or a factor of safety, darker where it fails.
pub fn histogram(histogram: &Histogram, threshold: f64, style: &Style) -> String {
    let end = histogram.start + histogram.width * histogram.shares.len() as f64;
    let tallest = histogram.shares.iter().copied().fold(0.0, f64::max) * 100.0;
    draw(style, HEIGHT + 20.0, |canvas| {
        let plot = Plot::new(
            canvas,
            HEIGHT - 30.0,
            Axis::linear(histogram.start.min(threshold - histogram.width), end.max(threshold)),
            Axis::linear(0.0, tallest * 1.12),
        );
        plot.axes(if threshold == 0.0 { "Margin" } else { "Factor of safety" }, "Share of samples (%)");
        for (bin, share) in histogram.shares.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            let left = histogram.start + histogram.width * bin as f64;
            let colour =
                if left + histogram.width / 2.0 < threshold { LIMIT } else { tint(canvas.accent, 0.45) };
            canvas.shape(
                &crate::canvas::rectangle(
                    plot.at((left, share * 100.0)),
                    plot.at((left + histogram.width, 0.0)),
                ),
                colour,
                Pen::solid(WHITE, 0.3),
            );
        }
        plot.line(&[(threshold, 0.0), (threshold, plot.y.ends().1)], Pen::solid(LIMIT, 1.0).dashed(4.0, 2.0));
        let (x, set) = (plot.at((threshold, 0.0)).0, Type::new(8.5).colour(LIMIT));
        let (x, set) = if x > plot.frame.right - 80.0 { (x - 4.0, set.right()) } else { (x + 4.0, set) };
        canvas.text(&format!("Fails below {}", as_given(threshold)), (x, plot.frame.top + 7.0), set);
        plot.frame.bottom + Plot::FOOT - 4.0
    })
}
