//! A ground model, to scale: its soils, water, loads and nails.

use qra_results::{GroundModel, Stability, StabilityDetail};
use qra_stats::brief;

use crate::canvas::{Canvas, Pen, Point, Type, WIDTH, rectangle};
use crate::legend::{Mark, Marker};
use crate::plot::Axis;
use crate::style::{Colour, FAINT, INK, MUTED, WHITE, tint};

const LEFT: f64 = 38.0;
const TOP: f64 = 6.0;
const MAX_HEIGHT: f64 = 205.0;
/// The room above the highest point, for loads.
const SKY: f64 = 22.0;
/// In points, from the chart's corner.
const FURTHEST: f64 = 2e4;
const WATER: Colour = [30, 110, 200];
const ROCK: Colour = [186, 190, 195];
/// Neighbours differ in lightness as well as in hue.
const SOILS: [Colour; 6] =
    [[243, 233, 208], [214, 196, 164], [228, 236, 218], [200, 184, 180], [240, 222, 222], [190, 204, 186]];

/// The part of a section that is drawn.
pub(crate) struct View<'a> {
    ground: &'a GroundModel,
    x: [f64; 2],
    levels: [f64; 2],
    scale: f64,
    left: f64,
}

fn bounds(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], it| [low.min(it), high.max(it)])
}

/// The highest level of a line at an x.
fn level_at(line: &[[f64; 2]], x: f64) -> f64 {
    let level = |pair: &[[f64; 2]]| {
        let ([left, low], [right, high]) = (pair[0], pair[1]);
        (left <= x && x <= right && left < right).then(|| low + (high - low) * (x - left) / (right - left))
    };
    bounds(line.windows(2).filter_map(level))[1]
}

impl<'a> View<'a> {
    pub(crate) fn new(stability: &Stability, detail: &'a StabilityDetail) -> Self {
        let (ground, case) = (&detail.ground, &stability.cases[detail.case]);
        let surfaces = case.classes.values().chain([&case.any]).filter_map(|it| it.surface.as_ref());
        let loads = ground
            .strip_loads
            .iter()
            .flat_map(|(edges, _)| *edges)
            .chain(ground.line_loads.iter().map(|[x, _]| *x));
        let points =
            surfaces.flat_map(|it| &it.outline).chain(ground.nails.iter().flat_map(|it| [&it.head, &it.tip]));
        let [from, to] = bounds(points.map(|[x, _]| *x).chain(loads));
        let [first, last] = bounds(ground.surface.iter().map(|[x, _]| *x));
        // In a long hillside, a small slide would not be seen.
        let room = (2.0 * (to - from)).max((last - first) / 20.0);
        let x = [first.max(from - room), last.min(to + room)];
        let within = |line: &'a [[f64; 2]]| {
            let corners =
                line.iter().filter(move |[at, _]| (x[0]..=x[1]).contains(at)).map(|[_, level]| *level);
            corners.chain(x.map(|at| level_at(line, at))).filter(|it| it.is_finite())
        };
        let [lowest, highest] = bounds(within(&ground.surface));
        let water = bounds(within(&ground.water_line))[1].min(highest + (x[1] - x[0]));
        let levels = [ground.lowest.max(lowest - 0.5 * (x[1] - x[0])), highest.max(water)];
        let scale = ((WIDTH - LEFT - 10.0) / (x[1] - x[0])).min((MAX_HEIGHT - SKY) / (levels[1] - levels[0]));
        let left = LEFT + 0.5 * (WIDTH - LEFT - 10.0 - scale * (x[1] - x[0]));
        Self { ground, x, levels: [levels[0], levels[1] + SKY / scale], scale, left }
    }

    pub(crate) fn at(&self, [x, level]: [f64; 2]) -> Point {
        (self.left + (x - self.x[0]) * self.scale, TOP + (self.levels[1] - level) * self.scale)
    }

    pub(crate) fn line(&self, points: &[[f64; 2]]) -> Vec<Point> {
        points.iter().map(|&point| self.at(point)).collect()
    }

    /// The y of the bottom of its frame.
    pub(crate) fn foot(&self) -> f64 {
        self.at([0.0, self.levels[0]]).1
    }

    /// Fills the area between a line of the section and a y of the canvas.
    fn fill_to(&self, canvas: &Canvas, line: &[[f64; 2]], y: f64, colour: Colour) {
        let mut outline = self.line(line);
        outline.extend(
            outline
                .last()
                .zip(outline.first())
                .map(|(last, first)| [(last.0, y), (first.0, y)])
                .into_iter()
                .flatten(),
        );
        canvas.fill(&outline, colour);
    }

    /// Paints the soils, each in its colour or all in one, and gives their entries for a legend.
    pub(crate) fn soils(
        &self,
        canvas: &Canvas,
        stability: &Stability,
        plain: Option<Colour>,
    ) -> Vec<(Mark, String)> {
        let colour = |soil: usize| plain.unwrap_or(SOILS[soil % SOILS.len()]);
        // A little overlap leaves no seam between neighbours.
        let overlap = 0.3 / self.scale;
        for &(soil, [[left, first], [right, second]]) in &self.ground.patches {
            self.fill_to(
                canvas,
                &[[left - overlap, first], [left, first], [right, second]],
                self.foot(),
                colour(soil),
            );
        }
        let patch = |(at, soil): (usize, &qra_results::Soil)| {
            (Mark::point(Marker::Patch, colour(at)), soil.title.clone())
        };
        stability.soils.values().enumerate().map(patch).collect()
    }

    /// Trims what has been painted to the ground and the base, and draws the lines between them.
    pub(crate) fn boundaries(&self, canvas: &Canvas) -> Vec<(Mark, String)> {
        let ground = self.ground;
        self.fill_to(canvas, &ground.surface, -1e3, WHITE);
        // The water's line has two points for each stretch in which it and the ground are straight.
        for &[[left, first], [right, second]] in ground.water_line.as_chunks().0 {
            let [low, high] =
                [1e-6, 1.0 - 1e-6].map(|share| level_at(&ground.surface, left + share * (right - left)));
            if ground.water_above_ground == Some("ponded") && first + second > low + high {
                canvas.fill(
                    &self.line(&[[left, first], [right, second], [right, high], [left, low]]),
                    tint(WATER, 0.15),
                );
            }
        }
        ground.patches.iter().for_each(|(_, top)| canvas.line(&self.line(top), Pen::solid(FAINT, 0.5)));
        let is_seen = ground.base.iter().any(|[_, level]| *level > self.levels[0]);
        if is_seen {
            self.fill_to(canvas, &ground.base, self.foot() + 1e3, ROCK);
        }
        let water = Pen::solid(WATER, 1.0).dashed(4.0, 2.0);
        // Each dash is drawn, so a level that is far out of sight is brought nearer.
        let within_reach = |(x, y): Point| (x.clamp(-FURTHEST, FURTHEST), y.clamp(-FURTHEST, FURTHEST));
        canvas.line(&Vec::from_iter(self.line(&ground.water_line).into_iter().map(within_reach)), water);
        canvas.line(&self.line(&ground.surface), Pen::solid(INK, 1.1));
        let base = is_seen.then(|| (Mark::point(Marker::Patch, ROCK), "Firm base".into()));
        base.into_iter()
            .chain((!ground.water_line.is_empty()).then(|| (Mark::line(water), "Water table".into())))
            .collect()
    }

    fn arrow(&self, canvas: &Canvas, x: f64, length: f64) {
        let (x, y) = self.at([x, level_at(&self.ground.surface, x)]);
        canvas.line(&[(x, y - length), (x, y - 2.0)], Pen::solid(INK, 0.6));
        canvas.fill(&[(x, y - 0.5), (x - 1.5, y - 4.0), (x + 1.5, y - 4.0)], INK);
    }

    pub(crate) fn loads(&self, canvas: &Canvas, is_si: bool) -> Vec<(Mark, String)> {
        let (ground, set) = (self.ground, Type::new(8.0).centred());
        let label = |text: String, x: f64, above: f64| {
            let (x, y) = self.at([x, level_at(&ground.surface, x)]);
            canvas.text(&text, (x, y - above), set);
        };
        for &([from, to], [first, second]) in ground.strip_loads.iter().filter(|(_, it)| *it != [0.0; 2]) {
            let (from, to) = (from.max(self.x[0]), to.min(self.x[1]));
            let count = ((to - from) * self.scale / 7.0).ceil();
            (0..=count as i32)
                .filter(|_| to > from)
                .for_each(|step| self.arrow(canvas, from + (to - from) * f64::from(step) / count, 9.0));
            let value =
                if first == second { brief(first) } else { format!("{} to {}", brief(first), brief(second)) };
            (to > from && ground.strip_loads.len() < 5).then(|| {
                label(format!("{value} {}", if is_si { "kPa" } else { "psf" }), 0.5 * (from + to), 15.0)
            });
        }
        for &[x, force] in
            ground.line_loads.iter().filter(|[x, force]| *force > 0.0 && (self.x[0]..=self.x[1]).contains(x))
        {
            self.arrow(canvas, x, 13.0);
            label(format!("{} {}", brief(force), if is_si { "kN/m" } else { "lb/ft" }), x, 18.0);
        }
        let pen = Pen::solid([70, 70, 70], 0.9);
        for nail in &ground.nails {
            canvas.line(&self.line(&[nail.head, nail.tip]), pen);
            canvas.dot(self.at(nail.head), 1.5, INK);
        }
        Vec::from_iter((!ground.nails.is_empty()).then(|| (Mark::line(pen), "Nails or anchors".into())))
    }

    /// Hides all that is outside the frame, and draws the axes. Gives the y at which their titles end.
    pub(crate) fn frame(&self, canvas: &Canvas, unit: &str) -> f64 {
        let ((left, foot), (right, _)) = (self.at([self.x[0], self.levels[0]]), self.at([self.x[1], 0.0]));
        for (from, to) in [
            ((0.0, 0.0), (left, foot)),
            ((right, 0.0), (WIDTH, foot)),
            ((0.0, foot - 0.2), (WIDTH, foot + 299.0)),
        ] {
            canvas.fill(&rectangle(from, to), WHITE);
        }
        let (pen, set) = (Pen::solid(MUTED, 0.6), Type::new(8.0).colour(MUTED));
        canvas.line(&[(left, TOP), (left, foot), (right, foot)], pen);
        let ticks = |[low, high]: [f64; 2]| Axis::around(0.5 * (low + high), high - low).ticks();
        for (share, label) in ticks(self.x) {
            let x = left + share * (right - left);
            canvas.line(&[(x, foot), (x, foot + 3.0)], pen);
            canvas.text(&label.unwrap_or_default(), (x, foot + 9.0), set.centred());
        }
        let (levels, mut widest) = (ticks(self.levels), 0.0_f64);
        let every = (levels.len() as f64 * 12.0 / (foot - TOP)).ceil().max(1.0) as usize;
        for (share, label) in levels.into_iter().step_by(every) {
            let (y, label) = (foot - share * (foot - TOP), label.unwrap_or_default());
            canvas.line(&[(left - 3.0, y), (left, y)], pen);
            canvas.text(&label, (left - 5.0, y), set.right());
            widest = widest.max(canvas.width(&label, set));
        }
        let set = Type::new(8.5).centred();
        canvas.text(
            &format!("Level, {unit}"),
            ((left - widest - 13.0).max(5.0), (0.5 * (TOP + foot)).max(22.0)),
            set.upright(),
        );
        canvas.text(&format!("Distance, {unit}"), (0.5 * (left + right), foot + 20.0), set);
        foot + 27.0
    }
}
