//! The charts of a portfolio.

use qra_results::{Chart, PortfolioResults, Programme, RankedSlope};
use qra_risk::FnPoint;
use qra_stats::{percent, scientific};

use crate::bars::{Bar, bars};
use crate::canvas::{Pen, Point, draw};
use crate::legend::{Mark, Marker, legend, other_pen};
use crate::plan::{Spot, plan};
use crate::plot::{Axis, Plot};
use crate::societal::{RiskPlot, corners_to_show};
use crate::style::{LIMIT, Style};

/// A curve is thinned to about this many points, which is finer than can be seen.
const MAX_POINTS: usize = 1500;
/// Of more slopes than this, the location plot shows those with the highest risk.
pub const MAX_LOCATED: usize = 2000;

fn thinned<T: Copy>(points: &[T]) -> Vec<T> {
    let stride = points.len().div_ceil(MAX_POINTS).max(1);
    // Both ends are kept whole, since that is where such curves are steep.
    let kept = |at: usize| at.is_multiple_of(stride) || at < 200 || at + 200 >= points.len();
    points.iter().enumerate().filter(|(at, _)| kept(*at)).map(|(_, &point)| point).collect()
}

fn line_chart(
    style: &Style,
    points: &[Point],
    (x, y): (Axis, Axis),
    (x_title, y_title): (&str, &str),
) -> String {
    draw(style, 220.0, |canvas| {
        let plot = Plot::new(canvas, 170.0, x, y);
        plot.axes(x_title, y_title);
        plot.line(&thinned(points), Pen::solid(canvas.accent, 1.8));
        points
            .iter()
            .filter(|_| points.len() <= 60)
            .for_each(|&point| canvas.dot(plot.at(point), 2.0, canvas.accent));
        plot.frame.bottom + Plot::FOOT - 4.0
    })
}

/// The ten slopes with the highest risk. Here and below, none if there is nothing to draw.
pub fn ranking(results: &PortfolioResults, style: &Style) -> Option<String> {
    let highest = results.slopes.first().filter(|slope| slope.pll > 0.0)?.pll;
    let bar = |slope: &RankedSlope| Bar {
        name: slope.name.as_ref().map_or_else(|| slope.id.clone(), |name| format!("{}: {name}", slope.id)),
        length: slope.pll / highest,
        figures: [scientific(slope.pll), percent(slope.share)],
    };
    Some(bars(
        style,
        &[("The highest risks", results.slopes.iter().take(10).map(bar).collect())],
        ["PLL per year", "Share"],
    ))
}

/// The share of the risk against the number of slopes, taken in the order of the ranking.
pub fn concentration(results: &PortfolioResults, style: &Style) -> Option<String> {
    let points: Vec<Point> = [(0.0, 0.0)]
        .into_iter()
        .chain(results.slopes.iter().map(|slope| (slope.rank as f64, 100.0 * slope.cumulative_share)))
        .collect();
    let axes = (Axis::linear(0.0, (results.slopes.len() as f64).max(4.0)), Axis::linear(0.0, 100.0));
    (results.pll > 0.0).then(|| {
        line_chart(
            style,
            &points,
            axes,
            ("Number of slopes, from the highest risk down", "Share of the risk (%)"),
        )
    })
}

/// The unit in which to count sums up to `most`, and a title that names it.
fn money_axis(programme: &Programme, most: f64, what: &str) -> (f64, String) {
    let (unit, word) = if most >= 2e6 { (1e6, "millions") } else { (1.0, "") };
    let money = [programme.currency.as_deref().unwrap_or_default(), word].join(" ");
    (unit, if money.trim().is_empty() { what.into() } else { format!("{what} ({})", money.trim()) })
}

/// The risk that the best programme leaves, for each budget.
pub fn budget(results: &PortfolioResults, style: &Style) -> Option<String> {
    let programme = results.programme.as_ref().filter(|_| results.pll > 0.0)?;
    let &(all, _) = programme.frontier.last().filter(|(all, _)| *all > 0.0)?;
    // Far beyond the budget the curve is flat, and would crowd the part that matters.
    let matters = (2.5 * programme.capital_cost).max(1.25 * programme.budget_to_mend);
    let most = if matters > 0.0 { all.min(matters).max(programme.capital_cost) } else { all };
    let (unit, title) = money_axis(programme, most, "Capital budget");
    let points: Vec<Point> = programme.frontier.iter().map(|&(budget, pll)| (budget / unit, pll)).collect();
    let highest = points.iter().fold(results.pll, |most, &(_, pll)| most.max(pll));
    Some(draw(style, 250.0, |canvas| {
        let plot = Plot::new(canvas, 170.0, Axis::linear(0.0, most / unit), Axis::linear(0.0, highest));
        plot.axes(&title, "PLL left, per year");
        let curve = Pen::solid(canvas.accent, 1.8);
        plot.line(&points, curve);
        let few = points.iter().filter(|&&it| points.len() <= 60 && plot.holds(plot.at(it)));
        few.for_each(|&it| canvas.dot(plot.at(it), 2.0, canvas.accent));
        let mut entries = vec![(Mark::line(curve), "The best for each budget".to_owned())];
        if programme.budget_to_mend > 0.0 {
            let pen = other_pen(0);
            plot.line(&[0.0, highest].map(|pll| (programme.budget_to_mend / unit, pll)), pen);
            entries.push((Mark::line(pen), "Every slope tolerable that can be".into()));
        }
        let own = Mark::point(Marker::Polygon(4, 0), LIMIT);
        own.draw_marker(canvas, plot.at((programme.capital_cost / unit, programme.pll)));
        entries.push((own, "This programme".into()));
        legend(canvas, &entries, (plot.frame.left, plot.frame.bottom + Plot::FOOT))
    }))
}

/// The risk that is left against the capital that the programme has spent.
pub fn spending(results: &PortfolioResults, style: &Style) -> Option<String> {
    let programme = results.programme.as_ref().filter(|programme| programme.capital_cost > 0.0)?;
    let (unit, title) = money_axis(programme, programme.capital_cost, "Capital spent");
    let points: Vec<Point> = [(0.0, results.pll)]
        .into_iter()
        .chain(programme.works.iter().map(|work| (work.cumulative_cost / unit, work.remaining_pll)))
        .collect();
    Some(line_chart(
        style,
        &points,
        (Axis::linear(0.0, programme.capital_cost / unit), Axis::linear(0.0, results.pll)),
        (&title, "PLL left, per year"),
    ))
}

/// The combined F-N curve. It has no criterion behind it, since those are written for one site.
pub fn combined_curve(results: &PortfolioResults, style: &Style) -> Option<String> {
    let corners = thinned(results.fn_curve.points());
    let separate =
        results.shared.as_ref().map(|it| thinned(it.separate_fn_curve.points())).unwrap_or_default();
    let shown: Vec<FnPoint> = corners_to_show(&corners).chain(corners_to_show(&separate)).collect();
    (!shown.is_empty()).then(|| {
        draw(style, 300.0, |canvas| {
            let mut chart = RiskPlot::new(canvas, 210.0, Chart::Cumulative, None, &shown);
            let label = match (results.shared.is_some(), results.complete) {
                (true, true) => "Deaths in one event, on all slopes",
                (true, false) => "Deaths in one event (incomplete)",
                (false, true) => "All slopes",
                (false, false) => "The slopes assessed (incomplete)",
            };
            chart.steps(&corners, Mark::line(Pen::solid(canvas.accent, 2.0)), label);
            if !separate.is_empty() {
                chart.steps(&separate, Mark::line(other_pen(1)), "If each failure were a separate event");
            }
            chart.finish()
        })
    })
}

/// Where the slopes are, marked by their verdicts, with the ranks of the first ten.
pub fn locations(results: &PortfolioResults, style: &Style) -> Option<String> {
    let spot = |slope: &RankedSlope| {
        Some(Spot {
            at: slope.location?,
            region: slope.region,
            label: (slope.rank <= 10).then(|| slope.rank.to_string()),
        })
    };
    let spots: Vec<Spot> = results.slopes.iter().filter_map(spot).take(MAX_LOCATED).collect();
    let entries =
        results.verdicts.iter().map(|it| (it.region, it.name.clone().unwrap_or_else(|| "Not judged".into())));
    let background: Vec<Vec<Point>> = results
        .background
        .iter()
        .flat_map(|it| it.paths())
        .map(|path| path.into_iter().map(Point::from).collect())
        .collect();
    plan(style, &spots, &background, results.geographic, entries.collect())
}
