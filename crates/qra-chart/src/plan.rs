//! Slopes or buildings where they stand, marked by their verdicts.

use qra_results::{Appraisal, Results};
use qra_risk::Region;

use crate::canvas::{Canvas, Pen, Point, Type, between, distance, draw};
use crate::legend::{Mark, Marker, legend};
use crate::plot::{Axis, Plot};
use crate::style::{INK, LIMIT, MUTED, Style};

const HEIGHT: f64 = 290.0;
/// Of more buildings than this, those with the highest risk are shown.
const MOST_BUILDINGS: usize = 5000;
/// How many of those are labelled, from the highest risk down.
const NAMED: usize = 40;
/// Where a label may stand, to the right of its spot and below it, in the order of choice.
const BEARINGS: [Point; 8] =
    [(1.0, -0.9), (-1.0, -0.9), (1.0, 1.1), (-1.0, 1.1), (1.1, 0.0), (-1.1, 0.0), (0.3, -1.3), (0.3, 1.3)];
/// The most points of a background.
const MOST_BACKGROUND: usize = 40_000;

pub(crate) struct Spot {
    pub at: Point,
    pub region: Option<Region>,
    pub label: Option<String>,
}

fn mark(region: Option<Region>) -> Mark {
    match region {
        Some(Region::Unacceptable) => Mark::point(Marker::Dot, LIMIT),
        Some(Region::IntenseScrutiny) => Mark::point(Marker::Polygon(4, 0), LIMIT),
        Some(Region::Alarp) => Mark::point(Marker::Polygon(3, 0), [176, 110, 0]),
        Some(Region::BroadlyAcceptable) => Mark::point(Marker::Polygon(4, 1), [46, 112, 62]),
        None => Mark::point(Marker::Polygon(6, 0), MUTED),
    }
}

/// Lines within the frame, to a fraction of a point. If that is still too many, they are drawn more coarsely.
fn draw_background(canvas: &Canvas, plot: &Plot, paths: &[Vec<Point>]) {
    let mut lines: Vec<Vec<Point>> = paths.iter().flat_map(|path| plot.clip(path)).collect();
    for grain in (0..8).map(|step| 0.3 * 2f64.powi(step)) {
        for line in &mut lines {
            let end = line.last().copied();
            line.dedup_by(|next, kept| distance(*next, *kept) < grain);
            let is_cut_short = line.len() > 1 && line.last() != end.as_ref();
            line.extend(end.filter(|_| is_cut_short));
        }
        lines.retain(|line| line.len() > 1);
        if lines.iter().map(Vec::len).sum::<usize>() <= MOST_BACKGROUND {
            break;
        }
    }
    lines.iter().for_each(|line| canvas.line(line, Pen::solid([140, 150, 160], 0.7)));
}

/// The room that a label or a marker takes on the canvas. All are one line high.
struct Footprint {
    left: f64,
    right: f64,
    middle: f64,
}

impl Footprint {
    fn is_clear_of(&self, other: &Self) -> bool {
        self.left > other.right || self.right < other.left || (self.middle - other.middle).abs() > 7.0
    }
}

/// Each label takes the first free corner of its spot. In a crowd it stands further off, at the end of a line, and it
/// is left out if there is no room even there.
fn draw_labels(canvas: &Canvas, plot: &Plot, spots: &[Spot]) {
    let around = |(x, y): Point| Footprint { left: x - 3.0, right: x + 3.0, middle: y };
    let mut taken: Vec<_> = spots.iter().take(2 * NAMED).map(|it| around(plot.at(it.at))).collect();
    let (set, frame) = (Type::new(8.0).colour(INK), &plot.frame);
    let mut waiting =
        Vec::from_iter(spots.iter().filter_map(|it| Some((it.label.as_ref()?, plot.at(it.at)))));
    for reach in [4.5, 11.0, 18.0, 26.0, 36.0] {
        waiting.retain(|&(label, (x, y))| {
            let label = canvas.shorten(label, 50.0, set);
            let width = canvas.width(&label, set);
            let beside = |&(across, down): &Point| {
                let end = (x + reach * across, y + reach * down);
                let left = if across > 0.0 { end.0 } else { end.0 - width };
                (end, Footprint { left, right: left + width, middle: end.1 })
            };
            let is_free = |it: &Footprint| {
                let is_within = frame.left < it.left && it.right < frame.right;
                is_within
                    && (frame.top + 4.0..frame.bottom - 4.0).contains(&it.middle)
                    && taken.iter().all(|other| it.is_clear_of(other))
            };
            let Some((end, free)) = BEARINGS.iter().map(beside).find(|(_, it)| is_free(it)) else {
                return true;
            };
            if reach > 5.0 {
                canvas
                    .line(&[between((x, y), end, 3.5 / distance((x, y), end)), end], Pen::solid(MUTED, 0.4));
            }
            canvas.text(&label, (free.left, free.middle), set);
            taken.push(free);
            false
        });
    }
}

/// The gravest spots come first, and lie on top.
pub(crate) fn plan(
    style: &Style,
    spots: &[Spot],
    background: &[Vec<Point>],
    is_geographic: bool,
    names: Vec<(Option<Region>, String)>,
) -> Option<String> {
    let extent = |pick: fn(&Spot) -> f64| {
        spots.iter().map(pick).fold((f64::MAX, f64::MIN), |(least, most), x| (least.min(x), most.max(x)))
    };
    let ((west, east), (south, north)) = (extent(|it| it.at.0), extent(|it| it.at.1));
    (!spots.is_empty()).then(|| {
        draw(style, HEIGHT + 100.0, |canvas| {
            // One distance is one length in both directions, with a degree of longitude shortened by the latitude.
            let squeeze =
                if is_geographic { f64::midpoint(south, north).to_radians().cos().max(0.05) } else { 1.0 };
            let mut plot = Plot::new(canvas, HEIGHT, Axis::NONE, Axis::NONE);
            plot.frame.left = 66.0;
            let width = plot.frame.right - plot.frame.left;
            let per_point = ((east - west) * squeeze / width)
                .max((north - south) / HEIGHT)
                .max(if is_geographic { 1e-6 } else { 0.1 })
                * 1.14;
            plot.x = Axis::around(f64::midpoint(west, east), per_point * width / squeeze);
            plot.y = Axis::around(f64::midpoint(south, north), per_point * HEIGHT);
            let (x_title, y_title) =
                if is_geographic { ("Longitude (°)", "Latitude (°)") } else { ("Easting", "Northing") };
            plot.axes(x_title, y_title);
            draw_background(canvas, &plot, background);
            spots.iter().rev().for_each(|spot| mark(spot.region).draw_marker(canvas, plot.at(spot.at)));
            draw_labels(canvas, &plot, spots);
            let entries: Vec<_> = names.into_iter().map(|(region, name)| (mark(region), name)).collect();
            legend(canvas, &entries, (plot.frame.left, plot.frame.bottom + Plot::FOOT))
        })
    })
}

/// The groups of the first table that has locations, each with its row's id, as the site is or with an option.
pub fn group_plan(results: &Results, option: Option<&Appraisal>, style: &Style) -> Option<String> {
    let (risks, verdict) =
        option.map_or((&results.individual_risk, &results.verdict), |it| (&it.individual_risk, &it.verdict));
    let table = results.groups.values().find(|it| it.location.is_some())?.table.as_ref()?;
    let mut groups: Vec<_> =
        results.groups.iter().filter(|(_, it)| it.table.as_ref() == Some(table)).collect();
    let risk = |id: &String| {
        verdict
            .individual_detail
            .get(id)
            .map(|it| it.highest / it.limit)
            .or(risks.get(id).copied())
            .unwrap_or(0.0)
    };
    groups.sort_by(|(a, _), (b, _)| risk(b).total_cmp(&risk(a)));
    let spots = groups.into_iter().enumerate().filter_map(|(rank, (id, group))| {
        let label = id.get(group.family.len() + 1..).filter(|_| rank < NAMED).map(str::to_owned);
        Some(Spot {
            at: group.location?,
            region: verdict.individual_detail.get(id).map(|it| it.region),
            label,
        })
    });
    let spots: Vec<Spot> = spots.take(MOST_BUILDINGS).collect();
    let name = |region: Option<Region>| match (region, &results.criteria) {
        (Some(Region::Unacceptable), _) => "Above the limit on individual risk".to_owned(),
        (Some(Region::Alarp), _) => "Within the limit on individual risk".into(),
        (Some(region), Some(criteria)) => criteria.regions[&region].name.clone(),
        _ => "Not judged".into(),
    };
    let regions: std::collections::BTreeSet<_> = spots.iter().map(|it| it.region).collect();
    plan(
        style,
        &spots,
        &[],
        results.tables.get(table)?.is_geographic,
        regions.into_iter().rev().map(|it| (it, name(it))).collect(),
    )
}
