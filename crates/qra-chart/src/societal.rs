//! The F-N chart and the f-N chart.

use qra_results::{BandPoint, Basis, Chart, Criterion, DeathBasis, InputBasis, Results, Verdict};
use qra_risk::{FnCurve, FnPoint};

use crate::canvas::{Canvas, Pen, Point, draw};
use crate::legend::{MAX_SERIES, Mark, Marker, legend};
use crate::plot::{Axis, Plot};
use crate::regions::{draw_limits, name_regions, shade_regions};
use crate::style::{INK, LIMIT, Style, tint};

/// Beyond this many steps, markers would hide the curve.
const MAX_MARKERS: usize = 25;

/// The height of the frame of a chart that compares.
const COMPARISON: f64 = 230.0;

/// Log-log axes of frequency against deaths, with a criterion's regions behind the data.
pub(crate) struct RiskPlot<'c, 'a> {
    plot: Plot<'c, 'a>,
    criterion: Option<&'c Criterion>,
    /// The lines on the canvas that the names of the regions must keep clear of.
    drawn: Vec<Vec<Point>>,
    entries: Vec<(Mark, String)>,
}

impl<'c, 'a> RiskPlot<'c, 'a> {
    /// Axes that take in the `shown` points, with the criterion if it is written for this kind of chart.
    pub(crate) fn new(
        canvas: &'c Canvas<'a>,
        height: f64,
        chart: Chart,
        criterion: Option<&'c Criterion>,
        shown: &[FnPoint],
    ) -> Self {
        let criterion = criterion.filter(|criterion| criterion.chart == chart);
        let limits = criterion.and_then(|criterion| criterion.societal.as_ref());
        let shown = || shown.iter().filter(|point| point.f > 0.0 && point.n > 0.0);
        let ends = limits
            .into_iter()
            .flat_map(|limits| [limits.max_n, limits.scrutiny_from_n, limits.flat_from_n])
            .flatten();
        let most_n = shown().map(|point| point.n).chain(ends).fold(99.0, f64::max) * 1.2;
        let (least_n, least_f, most_f) = match chart {
            Chart::Cumulative => (1.0, 1e-9, 1e-2),
            Chart::MeanLoss => {
                let least_n = shown().map(|point| point.n / 1.2).fold(1.0, f64::min).max(1e-6);
                // With no lines to show, the points alone set the range.
                match shown().next().filter(|_| limits.is_none()) {
                    Some(point) => (least_n, point.f / 3.0, point.f * 3.0),
                    None => (least_n, 1e-8, 1e-2),
                }
            }
        };
        let most_f = shown()
            .map(|point| point.f * 1.5)
            .chain(limits.map(|limits| limits.upper_at(1.0) * 1.5))
            .fold(most_f, f64::max);
        let least_f = shown().map(|point| point.f / 1.5).fold(least_f, f64::min);
        let plot = Plot::new(canvas, height, Axis::decades(least_n, most_n), Axis::decades(least_f, most_f));

        let (x_title, y_title) = match chart {
            Chart::Cumulative => ("Number of deaths, N", "Frequency of N or more deaths, F (per year)"),
            Chart::MeanLoss => ("Mean loss of life in a failure, N", "Frequency of failure, f (per year)"),
        };
        match limits {
            Some(limits) => {
                shade_regions(&plot, limits);
                plot.axes_over(x_title, y_title, [222, 214, 204], [196, 190, 182]);
                draw_limits(&plot, limits);
            }
            None => plot.axes(x_title, y_title),
        }
        Self { plot, criterion, drawn: Vec::new(), entries: Vec::new() }
    }

    /// A step curve through its outer corners.
    pub(crate) fn steps(&mut self, corners: &[FnPoint], mark: Mark, label: &str) {
        let outline = staircase(corners);
        mark.pen.inspect(|&pen| self.plot.line(&outline, pen));
        self.drawn.extend(self.plot.clip(&outline));
        // At one death the lines of all the curves lie on the axis, so only a marker shows where each starts.
        self.points(if corners.len() <= MAX_MARKERS { corners } else { &corners[..1] }, mark, label);
    }

    fn points(&mut self, points: &[FnPoint], mark: Mark, label: &str) {
        for at in
            points.iter().map(|point| self.plot.at((point.n, point.f))).filter(|&at| self.plot.holds(at))
        {
            mark.draw_marker(self.plot.canvas, at);
            self.drawn.push(vec![(at.0 - 3.0, at.1 - 3.0), (at.0 + 3.0, at.1 + 3.0)]);
        }
        self.entries.push((mark, label.to_owned()));
    }

    /// Names the regions and the series, and gives the height of the whole.
    pub(crate) fn finish(mut self) -> f64 {
        let unplaced = self
            .criterion
            .map_or_else(Vec::new, |criterion| name_regions(&self.plot, criterion, &self.drawn));
        self.entries
            .extend(unplaced.into_iter().map(|(shade, name)| (Mark::point(Marker::Patch, shade), name)));
        legend(self.plot.canvas, &self.entries, (self.plot.frame.left, self.plot.frame.bottom + Plot::FOOT))
    }
}

/// F is level up to each corner, drops there, and is 0 after the last.
fn staircase(corners: &[FnPoint]) -> Vec<Point> {
    let below = corners.iter().skip(1).map(|next| next.f).chain([0.0]);
    let steps =
        corners.iter().zip(below).flat_map(|(corner, below)| [(corner.n, corner.f), (corner.n, below)]);
    corners.first().map(|first| (first.n.min(0.5), first.f)).into_iter().chain(steps).collect()
}

/// The corners that the axes should take in. A far tail is left to run off the bottom.
pub(crate) fn corners_to_show(corners: &[FnPoint]) -> impl Iterator<Item = FnPoint> {
    let charted = corners.iter().copied().filter(|corner| corner.n >= 1.0 - 1e-9);
    let floor = if corners.len() > MAX_MARKERS { 1.5e-9 } else { 1.5e-12 };
    charted
        .enumerate()
        .filter(move |(index, corner)| *index == 0 || corner.f >= floor)
        .map(|(_, corner)| corner)
}

fn basis_label(basis: Basis) -> String {
    let words = [
        (basis.inputs == InputBasis::Mean, "mean"),
        (basis.deaths == Some(DeathBasis::Whole), "whole deaths"),
        (basis.deaths == Some(DeathBasis::Expected), "expected deaths"),
        (basis.without.median_loads, "loads integrated"),
        (basis.without.crack_relief, "cracked section fails"),
    ];
    words.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect::<Vec<_>>().join(", ")
}

/// The curve that is judged, the F-N curve in total and that for the leading hazards, in a frame `height`
/// points high.
pub fn fn_chart(results: &Results, style: &Style, height: f64, by_hazard: bool) -> String {
    let total = results.fn_curve.points();
    let societal = results.verdict.societal_detail.as_ref();
    let judged = results.verdict.curve().filter(|curve| **curve != results.fn_curve).zip(societal);
    let governing =
        societal.and_then(|societal| Some(FnPoint { n: societal.governing_n?, f: societal.governing_f? }));
    let governing =
        governing.filter(|_| results.criteria.as_ref().is_some_and(|c| c.chart == Chart::Cumulative));
    let mut hazards = results.ranked_hazards();
    hazards.retain(|(_, hazard)| by_hazard && corners_to_show(hazard.fn_curve.points()).next().is_some());
    hazards.truncate(if hazards.len() > 1 { MAX_SERIES } else { 0 });
    let shown: Vec<FnPoint> = corners_to_show(total)
        .chain(judged.iter().flat_map(|(curve, _)| corners_to_show(curve.points())))
        .chain(results.verdict.graver_curve.iter().flat_map(|curve| corners_to_show(curve.points())))
        .chain(governing)
        .collect();

    draw(style, height + 200.0, |canvas| {
        let mut chart = RiskPlot::new(canvas, height, Chart::Cumulative, results.criteria.as_ref(), &shown);
        let bold = Mark::line(Pen::solid(canvas.accent, 2.2));
        match judged {
            Some((curve, societal)) => {
                chart.steps(curve.points(), bold, &format!("Judged: {}", basis_label(societal.basis)));
                if corners_to_show(total).next().is_some() {
                    chart.steps(total, Mark::line(Pen::solid(INK, 0.9).dashed(3.0, 2.0)), "Point estimate");
                }
            }
            None => chart.steps(total, bold, "Total"),
        }
        if let Some((graver, curve)) =
            results.verdict.graver.as_ref().zip(results.verdict.graver_curve.as_ref())
        {
            let label = format!("Graver: {}", basis_label(graver.basis));
            chart.steps(curve.points(), Mark::line(Pen::solid(LIMIT, 1.4).dashed(5.0, 2.0)), &label);
        }
        for (index, (_, hazard)) in hazards.iter().enumerate() {
            chart.steps(hazard.fn_curve.points(), Mark::other(index), &hazard.title);
        }
        if let Some(point) = governing {
            chart.points(&[point], Mark::point(Marker::Ring, INK), "Governing point");
        }
        chart.finish()
    })
}

/// The frequency of failure against its mean loss, in total and for each mode or hazard. None if nobody dies.
pub fn mean_loss_chart(results: &Results, style: &Style, height: f64) -> Option<String> {
    let societal =
        results.verdict.societal_detail.as_ref().filter(|societal| societal.basis.deaths.is_none());
    let judged = societal
        .and_then(|it| Some((it.mean_loss.filter(|&point| Some(point) != results.mean_loss)?, it.basis)));
    let at_point = results.mean_loss.filter(|point| point.n > 0.0);
    let total = judged.map(|(point, _)| point).filter(|point| point.n > 0.0).or(at_point)?;
    let mut parts: Vec<(String, FnPoint)> = Vec::new();
    for hazard in results.hazards.values() {
        let name = |mode: &String| {
            let mode = qra_wording::spaced(mode);
            if results.hazards.len() > 1 { format!("{}: {mode}", hazard.title) } else { mode }
        };
        match &hazard.modes {
            Some(all) => {
                parts.extend(all.modes.iter().filter_map(|(mode, it)| {
                    Some((name(mode), FnPoint { n: it.mean_loss?, f: it.frequency }))
                }))
            }
            None => parts.extend(
                hazard.mean_loss.map(|n| (hazard.title.clone(), FnPoint { n, f: hazard.failure_frequency })),
            ),
        }
    }
    parts.retain(|(_, point)| point.n > 0.0);
    parts.sort_by(|(_, a), (_, b)| (b.n * b.f).total_cmp(&(a.n * a.f)));
    let others = Vec::from_iter(parts.iter().skip(MAX_SERIES).map(|&(_, point)| point));
    parts.truncate(if parts.len() > 1 { MAX_SERIES } else { 0 });
    let shown: Vec<FnPoint> = parts
        .iter()
        .map(|&(_, point)| point)
        .filter(|point| point.f > total.f * 1e-6)
        .chain([total])
        .chain(at_point)
        .collect();
    Some(draw(style, height + 200.0, |canvas| {
        let mut chart = RiskPlot::new(canvas, height, Chart::MeanLoss, results.criteria.as_ref(), &shown);
        let label = judged.map_or("Total".into(), |(_, basis)| format!("Judged: {}", basis_label(basis)));
        chart.points(&[total], Mark::point(Marker::Dot, canvas.accent), &label);
        if let Some(point) = at_point.filter(|_| judged.is_some()) {
            chart.points(&[point], Mark::point(Marker::Ring, INK), "Point estimate");
        }
        for (index, (name, point)) in parts.iter().enumerate() {
            chart.points(&[*point], Mark { pen: None, ..Mark::other(index) }, name);
        }
        if !others.is_empty() {
            let label = format!("{} more, with less risk", others.len());
            chart.points(&others, Mark::point(Marker::Speck, INK), &label);
        }
        chart.finish()
    }))
}

/// The F-N curve between its 5th and 95th percentiles. None if it is not sampled, or never reaches one death.
pub fn band_chart(results: &Results, style: &Style) -> Option<String> {
    let uncertainty = results.uncertainty.as_ref()?;
    let line = |pick: fn(&BandPoint) -> f64| {
        uncertainty.fn_band.iter().map(|point| FnPoint { n: point.n, f: pick(point) }).collect::<Vec<_>>()
    };
    let (low, mean, high) = (line(|point| point.p5), line(|point| point.mean), line(|point| point.p95));
    let shown: Vec<FnPoint> = corners_to_show(&high)
        .chain(corners_to_show(results.fn_curve.points()))
        .filter(|point| point.f > 0.0)
        .collect();
    // Between its last level and the next, which is 0, the band is held up to where the point estimate ends.
    let end = results.fn_curve.points().last().map_or(0.0, |it| it.n);
    let held = |pair: &[FnPoint]| {
        (pair[0].n < end && end < pair[1].n && pair[1].f == 0.0).then_some((end, pair[0].f))
    };
    let outline = |points: &[FnPoint]| match uncertainty.fn_band_is_exact {
        true => staircase(points),
        false => {
            let ends = points.windows(2).map(held).chain([None]);
            points.iter().zip(ends).flat_map(|(it, end)| [(it.n, it.f)].into_iter().chain(end)).collect()
        }
    };
    (!shown.is_empty()).then(|| {
        draw(style, 460.0, |canvas| {
            let mut chart =
                RiskPlot::new(canvas, COMPARISON, Chart::Cumulative, results.criteria.as_ref(), &shown);
            let (upper, lower) = (outline(&high), outline(&low));
            chart.plot.fill(
                &upper.iter().chain(lower.iter().rev()).copied().collect::<Vec<_>>(),
                canvas.accent,
                0.25,
            );
            chart.drawn.extend([upper, lower].iter().flat_map(|edge| chart.plot.clip(edge)));
            chart.entries.push((
                Mark::point(Marker::Patch, tint(canvas.accent, 0.3)),
                "5th to 95th percentile".into(),
            ));
            chart.steps(
                results.fn_curve.points(),
                Mark::line(Pen::solid(canvas.accent, 1.8)),
                "Point estimate",
            );
            let pen = Pen::solid(INK, 1.0).dashed(3.0, 2.0);
            chart.plot.line(&outline(&mean), pen);
            chart.entries.push((Mark::line(pen), "Mean".into()));
            chart.finish()
        })
    })
}

/// Samples as a cloud on the f-N chart. None if there are none with any loss.
pub fn cloud_chart(results: &Results, style: &Style) -> Option<String> {
    let cloud: Vec<FnPoint> =
        results.uncertainty.as_ref()?.cloud.iter().copied().filter(|point| point.n > 0.0).collect();
    (!cloud.is_empty()).then(|| {
        draw(style, 460.0, |canvas| {
            let mut chart =
                RiskPlot::new(canvas, COMPARISON, Chart::MeanLoss, results.criteria.as_ref(), &cloud);
            chart.points(&cloud, Mark::point(Marker::Speck, tint(canvas.accent, 0.6)), "Sample");
            chart.points(
                results.mean_loss.as_slice(),
                Mark::point(Marker::Polygon(4, 0), INK),
                "Point estimate",
            );
            chart.finish()
        })
    })
}

/// The site as it is and with each option, each on the basis and the chart by which it is judged. None if
/// there is nothing to draw.
pub fn options_chart(results: &Results, style: &Style) -> Option<String> {
    let kind = results.criteria.as_ref().map_or(Chart::Cumulative, |criterion| criterion.chart);
    let risk = |verdict: &Verdict, curve: &FnCurve, point: Option<FnPoint>| match kind {
        Chart::Cumulative => verdict.curve().unwrap_or(curve).points().to_vec(),
        Chart::MeanLoss => {
            verdict.societal_detail.as_ref().map_or(point, |it| it.mean_loss).into_iter().collect()
        }
    };
    // Of too many, those that leave the mildest verdicts and the least risk are drawn.
    let mut options = Vec::from_iter(results.options.values());
    if options.len() > MAX_SERIES {
        options.sort_by(|a, b| a.verdict.region.cmp(&b.verdict.region).then(a.pll.total_cmp(&b.pll)));
    }
    let options = options.into_iter().take(MAX_SERIES).enumerate().map(|(index, it)| {
        (risk(&it.verdict, &it.fn_curve, it.mean_loss), Mark::other(index), it.title.as_str())
    });
    let present = Mark {
        pen: Some(Pen::solid(style.accent, 2.2)),
        marker: (kind == Chart::MeanLoss).then_some((Marker::Dot, style.accent)),
    };
    let series: Vec<_> =
        [(risk(&results.verdict, &results.fn_curve, results.mean_loss), present, "As it is")]
            .into_iter()
            .chain(options)
            .collect();
    let shown = series.iter().flat_map(|(points, ..)| {
        if kind == Chart::Cumulative { corners_to_show(points).collect() } else { points.clone() }
    });
    let shown: Vec<FnPoint> = shown.filter(|point| point.n > 0.0).collect();
    (series.len() > 1 && !shown.is_empty()).then(|| {
        draw(style, 460.0, |canvas| {
            let mut chart = RiskPlot::new(canvas, COMPARISON, kind, results.criteria.as_ref(), &shown);
            for (points, mark, name) in &series {
                if kind == Chart::Cumulative {
                    chart.steps(points, *mark, name)
                } else {
                    chart.points(points, Mark { pen: None, ..*mark }, name)
                }
            }
            chart.finish()
        })
    })
}
