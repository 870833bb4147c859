//! The regions of a criterion: shaded, bounded and named.

use qra_results::Criterion;
use qra_risk::{FnPoint, Region, SocietalCriterion};

use crate::canvas::{Pen, Point, Type, between, distance};
use crate::plot::{Frame, Plot};
use crate::style::{Colour, INK, LIMIT, MUTED};

/// Graver is darker, so that the order survives in greyscale.
fn shade(region: Region) -> Colour {
    match region {
        Region::BroadlyAcceptable => [244, 250, 243],
        Region::Alarp => [253, 241, 208],
        Region::IntenseScrutiny => [246, 222, 186],
        Region::Unacceptable => [238, 200, 195],
    }
}

const UPPER: Pen = Pen::solid(LIMIT, 1.3);
const LOWER: Pen = Pen::solid(MUTED, 1.0);

/// A limit between two values of N, with a point at each bend.
fn trace(limits: &SocietalCriterion, from: f64, to: f64, at: impl Fn(f64) -> f64) -> Vec<Point> {
    let capped_until = limits.max_f.map(|f| (f / limits.upper.at(1.0)).powf(limits.upper.slope().recip()));
    let mut bends: Vec<f64> =
        [capped_until, limits.flat_from_n].into_iter().flatten().filter(|n| (from..to).contains(n)).collect();
    bends.sort_by(f64::total_cmp);
    [from].into_iter().chain(bends).chain([to.max(from)]).map(|n| (n, at(n))).collect()
}

struct Boundaries {
    upper: Vec<Point>,
    lower: Vec<Point>,
    scrutiny: Vec<Point>,
    /// Just outside the frame.
    floor: f64,
    right: f64,
}

impl Boundaries {
    fn new(plot: &Plot, limits: &SocietalCriterion) -> Self {
        let (left, right) = (plot.x.ends().0.max(limits.from_n), plot.x.ends().1 * 2.0);
        let end = limits.max_n.unwrap_or(right);
        let upper = |from| trace(limits, from, end, |n| limits.upper_at(n));
        let lower_end = limits.scrutiny_from_n.unwrap_or(end).min(end);
        Self {
            upper: upper(left),
            lower: limits.lower.map_or_else(Vec::new, |_| {
                trace(limits, left, lower_end, |n| limits.lower_at(n).unwrap_or(0.0))
            }),
            scrutiny: limits.scrutiny_from_n.filter(|&from| from < end).map_or_else(Vec::new, upper),
            floor: plot.y.ends().0 / 2.0,
            right,
        }
    }
}

pub(crate) fn shade_regions(plot: &Plot, limits: &SocietalCriterion) {
    let bounds = Boundaries::new(plot, limits);
    let below = |line: &[Point], region| {
        if let (Some(&(left, _)), Some(&(right, end))) = (line.first(), line.last()) {
            let floor = bounds.floor.min(end);
            plot.fill(&[line, &[(right, floor), (left, floor)]].concat(), shade(region), 1.0);
        }
    };
    let ((_, top), (left, _)) = (plot.y.ends(), bounds.upper[0]);
    let ceiling = top * 2.0;
    below(&[(left, ceiling), (bounds.right, ceiling)], Region::Unacceptable);
    below(&bounds.upper, Region::Alarp);
    below(&bounds.lower, Region::BroadlyAcceptable);
    below(&bounds.scrutiny, Region::IntenseScrutiny);
}

pub(crate) fn draw_limits(plot: &Plot, limits: &SocietalCriterion) {
    let bounds = Boundaries::new(plot, limits);
    let drop = |&(n, f): &Point, pen| plot.line(&[(n, f), (n, bounds.floor.min(f))], pen);
    plot.line(&bounds.lower, LOWER);
    bounds.scrutiny.first().inspect(|start| drop(start, LOWER));
    plot.line(&bounds.upper, UPPER);
    bounds.upper.last().inspect(|end| drop(end, UPPER));
}

/// The side of the squares in which free room is looked for.
const CELL: f64 = 3.0;

/// Names each region where it has the most room, clear of the `drawn` lines on the canvas.
/// Gives back the names that fit nowhere, with their shades, for the legend.
pub(crate) fn name_regions(
    plot: &Plot,
    criterion: &Criterion,
    drawn: &[Vec<Point>],
) -> Vec<(Colour, String)> {
    let Some(limits) = &criterion.societal else { return Vec::new() };
    let Frame { left, top, right, bottom } = plot.frame;
    let (columns, rows) = (((right - left) / CELL) as usize, ((bottom - top) / CELL) as usize);
    let corner = |column: f64, row: f64| (left + column * CELL, top + row * CELL);
    let mut cells: Vec<Option<Region>> = (0..columns * rows)
        .map(|cell| plot.values(corner((cell % columns) as f64 + 0.5, (cell / columns) as f64 + 0.5)))
        .map(|(n, f)| limits.covers(n).then(|| limits.region_of(FnPoint { n, f })))
        .collect();
    let visible: std::collections::BTreeSet<Region> = cells.iter().flatten().copied().collect();
    for pair in drawn.iter().flat_map(|run| run.windows(2)) {
        let steps = distance(pair[0], pair[1]).ceil().clamp(1.0, 1000.0);
        for along in (0..=steps as usize).map(|step| step as f64 / steps) {
            let (x, y) = between(pair[0], pair[1], along);
            let (column, row) = (((x - left) / CELL) as usize, ((y - top) / CELL) as usize);
            cells[row.min(rows - 1) * columns + column.min(columns - 1)] = None;
        }
    }

    let set = Type::new(9.0).bold().centred().colour(INK);
    let mut unplaced = Vec::new();
    for (&region, words) in criterion.regions.iter().filter(|(region, _)| visible.contains(region)) {
        let room = Room::new(&cells, columns, region);
        let (long, short) = ((plot.canvas.width(&words.name, set) / CELL).ceil() as usize, 4);
        let best =
            |wide, high| (1..16).rev().find_map(|margin| room.find(wide + 2 * margin, high + 2 * margin));
        match best(long, short)
            .map(|at| (at, set))
            .or_else(|| best(short, long).map(|at| (at, set.upright())))
        {
            Some(((column, row), set)) => plot.canvas.text(&words.name, corner(column, row), set),
            None => unplaced.push((shade(region), words.name.clone())),
        }
    }
    unplaced
}

/// A summed-area table of the cells that a name may not cover.
struct Room {
    taken: Vec<usize>,
    stride: usize,
}

impl Room {
    fn new(cells: &[Option<Region>], columns: usize, region: Region) -> Self {
        let stride = columns + 1;
        let mut taken = vec![0; stride * (cells.len() / columns + 1)];
        for (cell, owner) in cells.iter().enumerate() {
            let at = (cell / columns + 1) * stride + cell % columns + 1;
            taken[at] = usize::from(*owner != Some(region)) + taken[at - 1] + taken[at - stride]
                - taken[at - stride - 1];
        }
        Self { taken, stride }
    }

    /// The centre of the middle one of the free rectangles of this size.
    fn find(&self, wide: usize, high: usize) -> Option<Point> {
        let (taken, down) = (&self.taken, high * self.stride);
        let corners =
            (0..taken.len().saturating_sub(down)).filter(|at| at % self.stride + wide < self.stride);
        let free: Vec<usize> = corners
            .filter(|&at| taken[at + down + wide] + taken[at] == taken[at + down] + taken[at + wide])
            .collect();
        let at = free.get(free.len() / 2)?;
        Some(((at % self.stride) as f64 + wide as f64 / 2.0, (at / self.stride) as f64 + high as f64 / 2.0))
    }
}
