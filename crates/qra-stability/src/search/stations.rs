//! Places on the ground, by their distance along it. A vertical face has many at one x.

use qra_slices::{Chord, Point, Section, Span, level_at, tidy};

/// The most corners of the ground that get stations of their own.
const CORNERS: usize = 16;
const EVEN: usize = 14;

pub(super) struct Stations {
    points: Vec<Point>,
    distances: Vec<f64>,
}

impl Stations {
    pub(super) fn new(section: &Section) -> Self {
        let mut points = section.ground.clone();
        points.dedup();
        let mut distances = vec![0.0];
        points
            .windows(2)
            .for_each(|pair| distances.push(distances[distances.len() - 1] + pair[0].distance(pair[1])));
        Self { points, distances }
    }

    pub(super) fn point(&self, distance: f64) -> Point {
        let next = self.distances.partition_point(|&it| it <= distance).clamp(1, self.points.len() - 1);
        let share = (distance - self.distances[next - 1]) / (self.distances[next] - self.distances[next - 1]);
        self.points[next - 1].towards(self.points[next], share)
    }

    /// The distances of the ground whose x is within a span.
    pub(super) fn between(&self, span: Span) -> Span {
        let distance = |next: usize, x: f64| match (next.checked_sub(1), self.points.get(next)) {
            (Some(at), Some(point)) => {
                let share = (x - self.points[at].x) / (point.x - self.points[at].x);
                Span { from: self.distances[at], to: self.distances[next] }.at(share)
            }
            (at, _) => self.distances[at.unwrap_or(0)],
        };
        Span {
            from: distance(self.points.partition_point(|it| it.x < span.from), span.from),
            to: distance(self.points.partition_point(|it| it.x <= span.to), span.to),
        }
    }

    pub(super) fn nearest_corner(&self, distance: f64) -> f64 {
        self.distances
            .iter()
            .copied()
            .min_by(|a, b| (a - distance).abs().total_cmp(&(b - distance).abs()))
            .unwrap_or(distance)
    }

    /// The places of the points that shape the ground most, by Douglas and Peucker's rule, with its two ends.
    fn corners(&self, height: f64) -> Vec<usize> {
        let mut kept = vec![0, self.points.len() - 1];
        while kept.len() < CORNERS + 2 {
            let offsets = kept.windows(2).flat_map(|pair| {
                let chord = Chord::new(self.points[pair[0]], self.points[pair[1]]);
                (pair[0] + 1..pair[1]).map(move |at| (at, chord.above(self.points[at]).abs()))
            });
            match offsets.max_by(|(_, a), (_, b)| a.total_cmp(b)).filter(|&(_, it)| it > height / 400.0) {
                Some((at, _)) => kept.insert(kept.partition_point(|&it| it < at), at),
                None => break,
            }
        }
        kept
    }

    /// Where the first pass starts its surfaces, and where it ends them. Each face has its own at its own scale, so
    /// that a low cut in a long hillside is not passed over.
    pub(super) fn of_first_pass(&self, section: &Section, exits: Span, entries: Span) -> [Vec<f64>; 2] {
        let (mut toes, mut crests) = (Vec::new(), Vec::new());
        for pair in self.corners(section.height).windows(2) {
            let face = Span { from: self.distances[pair[0]], to: self.distances[pair[1]] };
            let rise = self.points[pair[1]].y - self.points[pair[0]].y;
            if rise > 0.05 * face.width() {
                toes.extend([face.from, face.from - 0.5 * rise, face.at(0.3), face.at(0.6)]);
                toes.extend(
                    section
                        .crack
                        .map(|it| face.at(1.0 - 1.02 * it.depth / rise))
                        .filter(|&it| face.holds(it)),
                );
                crests.extend(
                    [0.0, 0.2, 0.5, 1.0]
                        .map(|share| face.to + share * rise)
                        .into_iter()
                        .chain([face.at(0.6)]),
                );
            }
        }
        let step = 1e-4 * section.height;
        let station = |x: f64| self.between(Span { from: x, to: x }).to;
        for pair in section.bands.windows(2) {
            let x = pair[0].span.to;
            let [before, after] = [&pair[0], &pair[1]].map(|band| section.strata[band.strata.start].soil);
            // A weak seam fails where it comes to the surface, and a load where it ends.
            if before != after || (pair[0].surcharge.at(x) - pair[1].surcharge.at(x)).abs() > 1e-6 {
                toes.push(station(x) + step);
                crests.push(station(x));
            }
        }
        for (pair, &from) in
            self.points.windows(2).zip(&self.distances).filter(|(pair, _)| pair[0].x == pair[1].x)
        {
            let rises = section.tops.iter().map(|top| level_at(top, pair[0].x) - pair[0].y);
            toes.extend(
                rises
                    .filter(|&rise| rise > 0.0 && rise < pair[1].y - pair[0].y)
                    .map(|rise| from + rise + step),
            );
        }
        crests.extend(section.line_loads.iter().map(|load| station(load.x) + step));
        [(toes, exits), (crests, entries)].map(|(mut own, limits)| {
            own.truncate(6 * CORNERS);
            own.retain(|&it| limits.holds(it));
            let even = (0..=EVEN).map(|step| limits.at(step as f64 / EVEN as f64));
            let is_new =
                |it: &f64| own.iter().all(|known| (known - it).abs() > 0.3 * limits.width() / EVEN as f64);
            own.extend(even.filter(is_new).collect::<Vec<_>>());
            tidy(&mut own, step / 2.0);
            own
        })
    }
}
