//! The search among circles: an even pass, then a descent from each of its best and most distinct.

use qra_slices::{Chord, Path, Slip, Span};

use crate::search::Search;
use crate::search::simplex::{Place, descend};
use crate::trial::{Circle, Form, Trial};

const BULGES: [f64; 6] = [0.12, 0.3, 0.47, 0.64, 0.82, 1.0];
/// The descents in each class.
const STARTS: usize = 6;
const FLATTEST: f64 = 0.004;

impl Circle {
    pub(super) fn shaken(self, scale: f64, normal: &mut dyn FnMut() -> f64) -> Self {
        let step = scale * (self.entry - self.exit);
        // Many of the weakest pass just through the toe.
        let exit = if normal() > 0.0 { self.exit } else { self.exit + step * normal() };
        Self { exit, entry: self.entry + step * normal(), bulge: self.bulge + 2.0 * scale * normal() }
    }

    fn is_near(self, other: Self) -> bool {
        let reach = 0.25 * (self.entry - self.exit).min(other.entry - other.exit);
        (self.exit - other.exit).abs() < reach
            && (self.entry - other.entry).abs() < reach
            && (self.bulge - other.bulge).abs() < 0.25
    }
}

/// The circles through two points.
struct Family {
    chord: Chord,
    span: Span,
    /// The deepest one's rise over half its chord.
    deepest: f64,
}

fn rise(chord: Chord, offset: f64) -> f64 {
    chord.half / (offset + (offset * offset + chord.half * chord.half).sqrt())
}

impl Search<'_> {
    fn family(&self, exit: f64, entry: f64) -> Option<Family> {
        let (left, right) = (self.stations.point(exit), self.stations.point(entry));
        let (span, chord) = (Span { from: left.x, to: right.x }, Chord::new(left, right));
        let upright = 0.5 * (right.y - left.y).abs() / chord.normal.y;
        let deepest = || rise(chord, chord.offset_touching(&self.section.base).max(upright));
        (span.width() > 1e-4 * self.section.height).then(|| Family { chord, span, deepest: deepest() })
    }

    pub(super) fn try_circle(&mut self, circle: Circle) -> Option<Trial> {
        let circle = Circle {
            exit: self.exits.nearest(circle.exit),
            entry: self.entries.nearest(circle.entry),
            bulge: circle.bulge.clamp(FLATTEST, 1.0),
        };
        self.try_member(&self.family(circle.exit, circle.entry)?, circle)
    }

    fn try_member(&mut self, family: &Family, circle: Circle) -> Option<Trial> {
        let rise = circle.bulge * family.deepest;
        let arc = family.chord.arc(family.chord.half * (1.0 - rise * rise) / (2.0 * rise));
        self.try_slip(Form::Circle(circle), Slip { path: Path::Arc(arc), span: family.span })
    }

    fn first_pass(&mut self) -> Vec<Trial> {
        let [exits, entries] = self.stations.of_first_pass(self.section, self.exits, self.entries);
        let mut trials = Vec::new();
        // The water in a crack can push off a wedge that is hardly deeper.
        let crack = self.section.crack.filter(|it| it.water_depth > 0.0).map(|it| it.depth);
        let allowed = self.entries;
        let wedges = |exit: f64| {
            crack.into_iter().flat_map(move |depth| [1.1, 1.6, 2.4, 3.6].map(|it| exit + it * depth))
        };
        let ends =
            |exit: f64| entries.iter().copied().chain(wedges(exit).filter(move |&it| allowed.holds(it)));
        for (exit, entry) in exits.iter().flat_map(|&exit| ends(exit).map(move |entry| (exit, entry))) {
            let Some(family) = self.family(exit, entry) else { continue };
            // Its exit would be above its entry.
            if family.chord.normal.x > 0.1 {
                continue;
            }
            let grazing =
                self.section.tops.iter().map(|top| family.chord.offset_touching(top)).filter(|it| *it > 0.0);
            let grazing = grazing.map(|offset| 0.9999 * rise(family.chord, offset) / family.deepest);
            let bulges: Vec<f64> = grazing.filter(|it| (FLATTEST..1.0).contains(it)).chain(BULGES).collect();
            trials.extend(
                bulges
                    .into_iter()
                    .filter_map(|bulge| self.try_member(&family, Circle { exit, entry, bulge })),
            );
        }
        trials
    }

    /// Gives the surfaces at which its descents ended.
    pub(crate) fn among_circles(&mut self) -> Vec<Trial> {
        let mut trials = self.first_pass();
        let mut ends = Vec::new();
        for class in 0..=self.problem.classes.len() {
            let mut ranked: Vec<(f64, Circle)> = (trials.iter())
                .filter_map(|it| {
                    if let Form::Circle(circle) = it.form {
                        Some((self.cost(Some(it), class), circle))
                    } else {
                        None
                    }
                })
                .collect();
            ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            let mut starts: Vec<Circle> = Vec::new();
            for (_, circle) in ranked {
                if starts.len() < STARTS && !starts.iter().any(|it| it.is_near(circle)) {
                    starts.push(circle);
                }
            }
            ends.extend(starts.into_iter().filter_map(|start| self.improve_circle(start, class)));
        }
        trials.retain(|it| self.depths.holds(it.depth));
        self.record.trials.extend(trials.into_iter().chain(ends.clone()));
        ends
    }

    pub(super) fn improve_circle(&mut self, start: Circle, class: usize) -> Option<Trial> {
        let (mut best, mut place) = (None, [start.exit, start.entry, start.bulge]);
        for (size, is_at_corner) in [(0.15, false), (-0.05, false), (0.02, true)] {
            let step = size * (place[1] - place[0]).abs().max(0.05 * self.section.height);
            let mut steps = [step, -step, -size];
            if is_at_corner {
                (place[0], steps[0]) = (self.exits.nearest(self.stations.nearest_corner(place[0])), 0.0);
            }
            let mut cost = |[exit, entry, bulge]: Place| {
                let trial = self.try_circle(Circle { exit, entry, bulge });
                self.keep_within(&mut best, trial.as_ref(), class);
                // Beyond a limit the circle stays as it is, and nothing would lead the descent back.
                let beyond = ((exit - self.exits.nearest(exit)).abs()
                    + (entry - self.entries.nearest(entry)).abs())
                    / self.section.height;
                self.cost(trial.as_ref(), class)
                    * (1.0 + 0.01 * (beyond + (bulge - bulge.clamp(FLATTEST, 1.0)).abs()))
            };
            place = descend(place, steps, 0.01, &mut cost).place;
        }
        best
    }
}
