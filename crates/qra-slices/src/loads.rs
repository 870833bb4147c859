//! The forces on slices beside their weight: earthquakes, water on vertical faces, line loads and nails.

use crate::line::{Point, Span, Straight};
use crate::section::{Band, Section};
use crate::slices::{Passive, Slices};
use crate::slope::Nail;

impl Slices {
    pub(crate) fn add_loads(&mut self, section: &Section, is_cracked: bool) {
        self.passive.clear();
        if section.kh > 0.0 {
            self.shake(section);
        }
        self.add_water(section, is_cracked);
        let span = Span { from: self.x[0], to: self.x[self.count()] };
        for load in section.line_loads.iter().filter(|it| span.holds(it.x)) {
            self.push(self.slice_at(load.x), Point { x: load.x, y: 0.0 }, load.force, 0.0);
        }
        section.nails.iter().for_each(|nail| self.add_nail(nail));
    }

    fn slice_at(&self, x: f64) -> usize {
        self.x[1..self.count()].partition_point(|&edge| edge < x)
    }

    fn moment_of(&self, slice: usize, at: Point, down: f64, out: f64) -> f64 {
        let foot = self.foot(slice);
        down * (at.x - foot.x) - out * (at.y - foot.y)
    }

    fn push(&mut self, slice: usize, at: Point, down: f64, out: f64) {
        self.down[slice] += down;
        self.out[slice] += out;
        self.moment[slice] += self.moment_of(slice, at, down, out);
    }

    fn shake(&mut self, section: &Section) {
        for slice in 0..self.count() {
            let foot = self.foot(slice);
            for (stratum, levels) in section.column(self.stratum[slice], foot) {
                let weight = section.soils[stratum.soil].unit_weight * levels.width() * self.width(slice);
                self.push(slice, Point { y: levels.middle(), ..foot }, 0.0, section.kh * weight);
            }
        }
    }

    /// Water up to `level` on a vertical face. `outwards` is 1 if it pushes out of the slope, or else -1.
    fn press(&mut self, section: &Section, slice: usize, face: Span, level: f64, outwards: f64) {
        let wet = Span { to: face.to.min(level), ..face };
        if wet.width() > 0.0 {
            let (deep, shallow) = (level - wet.from, level - wet.to);
            let y = wet.at((deep + 2.0 * shallow) / (3.0 * (deep + shallow)));
            let force = section.water_weight * 0.5 * (deep + shallow) * wet.width();
            self.push(slice, Point { x: self.foot(slice).x, y }, 0.0, outwards * force);
        }
    }

    fn add_water(&mut self, section: &Section, is_cracked: bool) {
        let last = self.count() - 1;
        let band_of =
            |slices: &Self, slice: usize| &section.bands[section.strata[slices.stratum[slice]].band];
        let (exit, entry) = (self.edge(0), self.edge(last + 1));
        let pond =
            |band: &Band, x: f64| if band.pond.at(x) > 0.0 { band.water.at(x) } else { f64::NEG_INFINITY };

        let band = band_of(self, last);
        let filled = section.crack.filter(|_| is_cracked).map_or(0.0, |crack| crack.water_depth);
        let face = Span { from: entry.y, to: band.ground.at(entry.x) };
        let behind = pond(&section.bands[section.band_at(entry.x + 2.0 * section.speck)], entry.x);
        self.press(section, last, face, band.water.at(entry.x).max(entry.y + filled).max(behind), 1.0);

        for &x in &section.wet_faces {
            let [left, right] =
                [-2.0, 2.0].map(|side| &section.bands[section.band_at(x + side * section.speck)]);
            if (x - exit.x).abs() <= 2.0 * section.speck {
                self.press(section, 0, Span { from: exit.y, to: right.ground.at(x) }, pond(left, x), -1.0);
            } else if x > exit.x && x < entry.x - 2.0 * section.speck {
                let face = Span::of([left, right].map(|band| band.ground.at(x)));
                let (low, outwards) =
                    if left.ground.at(x) < right.ground.at(x) { (left, -1.0) } else { (right, 1.0) };
                self.press(
                    section,
                    self.slice_at(x - outwards * 2.0 * section.speck),
                    face,
                    pond(low, x),
                    outwards,
                );
            }
        }
    }

    fn add_nail(&mut self, nail: &Nail) {
        let (count, bar) = (self.count(), Straight::through(nail.head, nail.tip));
        // A head that is a little outside the face, through rounding, is still on it.
        let reach = Span { from: nail.head.x.max(self.x[0]), to: nail.tip.x.min(self.x[count]) };
        if reach.width() <= 0.0 {
            return;
        }
        let (mut inside_from, mut leaves) = (None, None);
        for slice in self.slice_at(reach.from)..=self.slice_at(reach.to) {
            let base = Straight::through(self.edge(slice), self.edge(slice + 1));
            let part = reach.within(Span { from: self.x[slice], to: self.x[slice + 1] });
            let [starts_above, ends_above] = [part.from, part.to].map(|x| bar.at(x) > base.at(x));
            if starts_above || ends_above {
                inside_from.get_or_insert(if starts_above { part.from } else { bar.meets(base) });
            }
            if inside_from.is_some() && !ends_above {
                leaves = Some((slice, part.nearest(bar.meets(base))));
                break;
            }
        }
        // One that passes out through a crack is given no force, as in other programs.
        let Some((entered, (slice, x))) = inside_from.zip(leaves) else { return };
        let secant = (1.0 + bar.gradient * bar.gradient).sqrt();
        let held = nail.bond.map_or(f64::INFINITY, |bond| {
            let plate = if entered <= reach.from { bond.plate } else { 0.0 };
            (bond.per_length * secant * (nail.tip.x - x))
                .min(plate + bond.per_length * secant * (x - entered))
        });
        let back = nail.tensile.min(held) / nail.spacing / secant;
        let (at, down) = (Point { x, y: bar.at(x) }, -back * bar.gradient);
        if nail.is_active {
            return self.push(slice, at, down, -back);
        }
        // A passive nail holds a steep wedge on its base, but cannot drag it down that.
        let gradient = self.gradient[slice];
        let dragging = (down * gradient - back).max(0.0) / (1.0 + gradient * gradient);
        let (down, back) = (down - dragging * gradient, back + dragging);
        self.passive.push(Passive { slice, down, back, moment: self.moment_of(slice, at, down, -back) });
    }
}
