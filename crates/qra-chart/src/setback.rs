//! Individual risk against the distance from the toe.

use qra_results::{Results, Section};
use qra_stats::{as_given, scientific};

use crate::canvas::{Pen, Point, Type, draw};
use crate::legend::{MAX_SERIES, Mark, legend, other_pen};
use crate::plot::{Axis, Plot};
use crate::style::{LIMIT, MUTED, Style};

const HEIGHT: f64 = 190.0;

/// None unless the section has a setback, and some risk.
pub fn setback(results: &Results, section: &Section, style: &Style) -> Option<String> {
    let setback = section.setback.as_ref()?;
    let risks = setback.profiles.iter().flat_map(|it| &it.points).map(|&(_, risk)| risk);
    let most = risks
        .filter(|&risk| risk > 0.0)
        .reduce(f64::max)?
        .max(setback.limits.first().copied().unwrap_or(0.0));
    let least = setback.limits.last().map_or(most / 1e4, |limit| limit / 30.0);
    Some(draw(style, HEIGHT + 110.0, |canvas| {
        let plot = Plot::new(canvas, HEIGHT, Axis::linear(0.0, setback.to), Axis::decades(least, 1.5 * most));
        plot.axes("Distance from the toe (m)", "Individual risk (per year)");
        let (floor, top) = plot.y.ends();
        let (mut entries, (_, far)) = (Vec::new(), plot.x.ends());
        for &limit in &setback.limits {
            plot.line(&[(0.0, limit), (far, limit)], Pen::solid(LIMIT, 1.0));
            let (x, y) = plot.at((far, limit));
            canvas.text(
                &format!("Limit of {}", scientific(limit)),
                (x - 3.0, y - 6.0),
                Type::new(8.0).right().colour(LIMIT),
            );
        }
        for (at, profile) in setback.profiles.iter().enumerate().take(1 + MAX_SERIES) {
            let pen = at.checked_sub(1).map_or(Pen::solid(canvas.accent, 2.0), other_pen);
            // A risk of 0 runs off the foot of the chart.
            let points: Vec<Point> =
                profile.points.iter().map(|&(x, risk)| (x, risk.max(floor / 1e3))).collect();
            plot.line(&points, pen);
            let option = profile.option.as_ref().and_then(|id| results.options.get(id));
            entries.push((Mark::line(pen), option.map_or_else(|| "As it is".into(), |it| it.title.clone())));
        }
        let (pen, distance) = (Pen::solid(MUTED, 1.0).dashed(2.0, 2.0), section.geometry.distance);
        plot.line(&[(distance, floor), (distance, top)], pen);
        entries.push((
            Mark::line(pen),
            format!("{}, at {} m", section.facility, as_given((10.0 * distance).round() / 10.0)),
        ));
        legend(canvas, &entries, (plot.frame.left, plot.frame.bottom + Plot::FOOT))
    }))
}
