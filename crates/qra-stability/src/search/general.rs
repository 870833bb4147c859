//! The search among concave surfaces of any shape.
//!
//! It starts from the weakest circles, and from blocks that slide along each boundary, since no descent from a circle
//! would find a thin seam. Corners are moved one at a time and in groups, and more are added as the steps shrink.

use qra_slices::{Path, Point, Slip, Span, level_at};

use crate::search::Search;
use crate::trial::{Form, Outline, Trial};

/// Tangents: of the steepest exit, 50°; of the steepest entry, 80°; and of the sharpest corner, 60°. Beyond them a
/// mass could not move, and the methods give factors that mean nothing.
const STEEPEST_EXIT: f64 = 1.2;
const STEEPEST_ENTRY: f64 = 5.7;
const SHARPEST: f64 = 1.73;
/// The descents in each class: with few corners, then with many.
const ROUGH_STARTS: usize = 5;
const FINE_STARTS: usize = 2;

/// One stage of a descent. Its steps are shares of the surface's length.
#[derive(Clone, Copy)]
struct Stage {
    corners: usize,
    first_step: f64,
    last_step: f64,
}

const ROUGH: Stage = Stage { corners: 3, first_step: 0.08, last_step: 0.004 };
const FINE: [Stage; 2] = [
    Stage { corners: 7, first_step: 0.03, last_step: 0.002 },
    Stage { corners: 14, first_step: 0.01, last_step: 0.0008 },
];

/// A surface with what a descent lowers.
#[derive(Clone)]
struct Costed {
    cost: f64,
    outline: Outline,
}

#[derive(Clone, Copy)]
enum Move {
    Exit,
    Entry,
    Lift(usize),
    /// A corner along the line to one of its neighbours, which keeps it in a seam.
    Slide {
        corner: usize,
        towards: usize,
    },
    /// The same, taking with it all on its other side.
    Drag {
        corner: usize,
        towards: usize,
    },
}

/// Lowers each point that stands above the line between two others on to that line.
fn make_concave(points: &mut [Point]) {
    let mut hull: Vec<usize> = Vec::with_capacity(points.len());
    for at in 0..points.len() {
        while let [.., first, second] = hull[..]
            && points[first].gradient_to(points[second]) > points[first].gradient_to(points[at])
        {
            hull.pop();
        }
        hull.push(at);
    }
    for pair in hull.windows(2) {
        let (from, to) = (points[pair[0]], points[pair[1]]);
        points[pair[0] + 1..pair[1]]
            .iter_mut()
            .for_each(|it| it.y = from.y + from.gradient_to(to) * (it.x - from.x));
    }
}

impl Search<'_> {
    fn points(&self, outline: &Outline) -> Vec<Point> {
        let [exit, entry] = [outline.exit, outline.entry].map(|it| self.stations.point(it));
        [exit].into_iter().chain(outline.corners.iter().copied()).chain([entry]).collect()
    }

    fn try_outline(&mut self, mut outline: Outline) -> Option<Trial> {
        (outline.exit, outline.entry) =
            (self.exits.nearest(outline.exit), self.entries.nearest(outline.entry));
        let mut points = self.points(&outline);
        let (last, gap) = (points.len() - 1, 1e-3 * (outline.entry - outline.exit).abs());
        if points.windows(2).any(|pair| pair[1].x - pair[0].x <= gap) {
            return None;
        }
        points[1..last].iter_mut().for_each(|it| it.y = it.y.max(level_at(&self.section.base, it.x)));
        make_concave(&mut points);
        let gradient = |at: usize| points[at].gradient_to(points[at + 1]);
        let is_sharp =
            |at: usize| gradient(at) - gradient(at - 1) > SHARPEST * (1.0 + gradient(at) * gradient(at - 1));
        if gradient(0) < -STEEPEST_EXIT || gradient(last - 1) > STEEPEST_ENTRY || (1..last).any(is_sharp) {
            return None;
        }
        outline.corners.copy_from_slice(&points[1..last]);
        let span = Span { from: points[0].x, to: points[last].x };
        self.try_slip(Form::Outline(outline), Slip { path: Path::Line(points), span })
    }

    pub(super) fn try_shaken(
        &mut self,
        outline: &Outline,
        scale: f64,
        normal: &mut dyn FnMut() -> f64,
    ) -> Option<Trial> {
        let (mut outline, step) = (outline.clone(), scale * (outline.entry - outline.exit));
        let count = outline.corners.len();
        let pick = |value: f64| {
            ((qra_stats::normal::cdf(value) * count as f64) as usize).min(count.saturating_sub(1))
        };
        let (low, high) = (pick(normal()), pick(normal()));
        for (corner, towards) in
            [(low.min(high), low.min(high) + 2), (low.max(high), low.max(high))].into_iter().take(2 * count)
        {
            outline = self.moved(&outline, Move::Drag { corner, towards }, step * normal());
        }
        // Half keep their depth, as those in a seam must.
        let lift = if normal() > 0.0 { 0.3 * step * normal() } else { 0.0 };
        let bow = |at: usize| 1.0 - (2.0 * (at + 1) as f64 / (count + 1) as f64 - 1.0).powi(2);
        outline.corners.iter_mut().enumerate().for_each(|(at, it)| it.y += lift * bow(at));
        self.try_outline(outline)
    }

    /// `towards` counts the exit as 0, and `corner` does not.
    fn moved(&self, outline: &Outline, change: Move, step: f64) -> Outline {
        let mut moved = outline.clone();
        match change {
            Move::Exit => moved.exit += step,
            Move::Entry => moved.entry += step,
            Move::Lift(corner) => moved.corners[corner].y += 0.4 * step,
            Move::Slide { corner, towards } | Move::Drag { corner, towards } => {
                let (own, other) = (outline.corners[corner], self.points(outline)[towards]);
                let to = own.towards(other, step / own.distance(other));
                let (across, up) = (to.x - own.x, to.y - own.y);
                let taken = match change {
                    Move::Slide { .. } => corner..corner + 1,
                    _ if towards > corner => {
                        moved.exit += across;
                        0..corner + 1
                    }
                    _ => {
                        moved.entry += across;
                        corner..outline.corners.len()
                    }
                };
                moved.corners[taken].iter_mut().for_each(|it| *it = Point { x: it.x + across, y: it.y + up });
            }
        }
        moved
    }

    /// Halves the longest stretches. A level one counts for less, since it is often held straight by a seam.
    fn with_corners(&self, outline: &Outline, count: usize) -> Outline {
        let mut points = self.points(outline);
        while points.len() < count + 2 {
            let size = |at: &usize| {
                0.3 * points[*at].distance(points[at + 1]) + (points[*at].y - points[at + 1].y).abs()
            };
            let longest = (0..points.len() - 1).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
            points.insert(longest + 1, points[longest].towards(points[longest + 1], 0.5));
        }
        Outline { corners: points[1..points.len() - 1].to_vec(), ..*outline }
    }

    /// Hooke and Jeeves's descent. It gives where it ended.
    fn descend(&mut self, start: &Outline, stage: Stage, class: usize, best: &mut Option<Trial>) -> Costed {
        let mut now = Costed { cost: f64::INFINITY, outline: self.with_corners(start, stage.corners) };
        let mut offer = |search: &mut Self, now: &mut Costed, outline: Outline| {
            let trial = search.try_outline(outline);
            search.keep_within(best, trial.as_ref(), class);
            let cost = search.cost(trial.as_ref(), class);
            match trial.map(|it| it.form) {
                Some(Form::Outline(outline)) if cost < now.cost * (1.0 - 1e-6) => {
                    *now = Costed { cost, outline }
                }
                _ => return false,
            }
            true
        };
        let first = now.outline.clone();
        offer(self, &mut now, first);
        let of_corner = |corner: usize| {
            let sideways = [corner, corner + 2]
                .map(|towards| [Move::Slide { corner, towards }, Move::Drag { corner, towards }]);
            sideways.into_iter().flatten().chain([Move::Lift(corner)])
        };
        let moves =
            [Move::Exit, Move::Entry].into_iter().chain((0..now.outline.corners.len()).flat_map(of_corner));
        let mut moves: Vec<(Move, f64)> = moves.map(|it| (it, 1.0)).collect();
        let mut share = stage.first_step;
        for _ in 0..40 {
            let (Costed { cost, outline: before }, step) =
                (now.clone(), share * (now.outline.entry - now.outline.exit));
            for (change, sign) in &mut moves {
                for _ in 0..2 {
                    let next = self.moved(&now.outline, *change, *sign * step);
                    if offer(self, &mut now, next) {
                        break;
                    }
                    *sign = -*sign;
                }
            }
            for _ in 0..4 {
                let further = Outline {
                    exit: 2.0 * now.outline.exit - before.exit,
                    entry: 2.0 * now.outline.entry - before.entry,
                    corners: before
                        .corners
                        .iter()
                        .zip(&now.outline.corners)
                        .map(|(old, new)| old.towards(*new, 2.0))
                        .collect(),
                };
                if !offer(self, &mut now, further) {
                    break;
                }
            }
            if now.cost >= cost * (1.0 - 5e-4) {
                share *= 0.5;
            }
            if share < stage.last_step {
                break;
            }
        }
        now
    }

    pub(super) fn improve_outline(&mut self, start: &Outline, class: usize) -> Option<Trial> {
        let (mut best, mut outline) = (None, start.clone());
        for stage in FINE {
            outline = self.descend(&outline, stage, class, &mut best).outline;
        }
        best
    }

    /// Two wedges, and between them a block that slides just above a line.
    fn block(&self, line: &[Point], exit: f64, entry: f64) -> Option<Outline> {
        let [left, right] = [exit, entry].map(|it| self.stations.point(it));
        let on_line = |x: f64| Point { x, y: level_at(line, x) + 2e-5 * self.section.height };
        let landing = |from: Point, to: Point, gradient: f64| {
            let is_above = |x: f64| from.y + gradient * (x - from.x) > on_line(x).y;
            let halve = |(near, far): (f64, f64), _| {
                let middle = 0.5 * (near + far);
                if is_above(middle) { (middle, far) } else { (near, middle) }
            };
            (!is_above(to.x)).then(|| on_line((0..20).fold((from.x, to.x), halve).0))
        };
        let (toe, heel) = (landing(left, right, -0.5).unwrap_or(left), landing(right, left, 1.3)?);
        let between = line.iter().filter(|it| toe.x < it.x && it.x < heel.x).map(|it| on_line(it.x));
        let between = between.step_by(1 + line.len() / 8);
        let mut corners: Vec<Point> = [left, toe].into_iter().chain(between).chain([heel]).collect();
        corners.dedup_by(|later, earlier| later.x - earlier.x < 0.01 * (right.x - left.x));
        corners.retain(|it| left.x < it.x && it.x < left.towards(right, 0.99).x);
        (toe.x < heel.x).then_some(Outline { exit, entry, corners })
    }

    /// For each boundary, the blocks on it.
    fn blocks(&mut self) -> Vec<Vec<Trial>> {
        let (section, [exits, entries]) =
            (self.section, self.stations.of_first_pass(self.section, self.exits, self.entries));
        let ends = || {
            exits.iter().flat_map(|&exit| {
                entries.iter().filter(move |&&it| it > exit).map(move |&entry| (exit, entry))
            })
        };
        let lines = section.tops.iter().chain([&section.base]).filter(|line| !line.is_empty());
        let on = |line: &Vec<Point>| {
            ends().filter_map(|(exit, entry)| self.try_outline(self.block(line, exit, entry)?)).collect()
        };
        lines.map(on).collect()
    }

    /// Goes on from the surfaces at which the descents among circles ended.
    pub(crate) fn among_outlines(&mut self, circles: &[Trial]) {
        let of_circle = |search: &mut Self, trial: &Trial| {
            let (Form::Circle(circle), Path::Arc(arc)) = (&trial.form, &trial.slip.path) else { return None };
            let steps = Span::of([trial.slip.span.from, trial.slip.span.to].map(|x| arc.half_tangent(x)));
            let corners = [0.15, 0.35, 0.55, 0.75].map(|share| arc.at_half_tangent(steps.at(share))).to_vec();
            search.try_outline(Outline { exit: circle.exit, entry: circle.entry, corners })
        };
        let mut families = self.blocks();
        families.push(circles.iter().filter_map(|it| of_circle(self, it)).collect());
        let by_cost = |a: &Costed, b: &Costed| a.cost.total_cmp(&b.cost);
        for class in 0..=self.problem.classes.len() {
            let costed = |it: &Trial| match &it.form {
                Form::Outline(outline) => {
                    Some(Costed { cost: self.cost(Some(it), class), outline: outline.clone() })
                }
                _ => None,
            };
            let mut starts: Vec<_> =
                families.iter().filter_map(|all| all.iter().filter_map(costed).min_by(by_cost)).collect();
            starts.sort_by(by_cost);
            let mut rough = Vec::new();
            for start in starts.iter().take(ROUGH_STARTS) {
                let mut best = None;
                rough.push(self.descend(&start.outline, ROUGH, class, &mut best));
                self.record.trials.extend(best);
            }
            rough.sort_by(by_cost);
            for start in rough.iter().take(FINE_STARTS).filter(|it| it.cost < 1.15 * rough[0].cost) {
                let best = self.improve_outline(&start.outline, class);
                self.record.trials.extend(best);
            }
        }
        let depths = self.depths;
        self.record.trials.extend(families.into_iter().flatten().filter(|it| depths.holds(it.depth)));
    }
}
