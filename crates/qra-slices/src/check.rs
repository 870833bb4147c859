//! What must hold of a slope and a surface, and what is allowed but doubtful.

use qra_stats::brief;

use crate::fault::{Fault, LineId, Part};
use crate::line::{Point, Span, level_at, stretch_at, tidy};
use crate::slope::{AboveGround, Property, Slope, Surface};

/// The most points in one line.
pub const MAX_POINTS: usize = 500;
/// The most layers.
pub const MAX_LAYERS: usize = 30;
/// The most rows of nails, and the most loads of each kind.
pub const MAX_LOADS: usize = 200;
/// No coordinate or force is larger.
const LARGEST: f64 = 1e12;

fn is_amount(value: f64) -> bool {
    (0.0..=LARGEST).contains(&value)
}

fn check_line(id: LineId, line: &[Point]) -> Result<(), Fault> {
    Part::Line(id).needs((2..=MAX_POINTS).contains(&line.len()), "a line has from 2 to 500 points")?;
    for (at, point) in line.iter().enumerate() {
        let part = Part::Point(id, at);
        part.needs(is_amount(point.x.abs()) && is_amount(point.y.abs()), "this point is too far away")?;
        if let Some(before) = line[..at].last().filter(|before| point.x < before.x) {
            let [x, earlier] = [point.x, before.x].map(qra_stats::as_given);
            return Err(part.fault(format!("x must not fall along a line, but {x} follows {earlier}")));
        }
        if let [.., first, second] = line[..at] {
            let turns_back = first.x == point.x && (second.y - first.y) * (point.y - second.y) < 0.0;
            part.needs(!turns_back, "this vertical face runs back over itself")?;
        }
    }
    Part::Line(id).needs(breadth(line).width() > 1e-6, "this line has no width")
}

fn breadth(line: &[Point]) -> Span {
    Span::of(line.iter().map(|point| point.x))
}

impl Slope {
    /// The x of the ends of the ground.
    pub fn breadth(&self) -> Span {
        breadth(&self.ground)
    }

    /// From the lowest ground to the highest, or a tenth of the width if it is nearly level.
    pub fn height(&self) -> f64 {
        let (height, width) = (Span::of(self.ground.iter().map(|it| it.y)).width(), self.breadth().width());
        if height > width / 1000.0 { height } else { width / 10.0 }
    }

    /// Points that are closer than this are taken to meet, as they would on a drawing.
    pub fn tolerance(&self) -> f64 {
        self.height() / 500.0
    }

    /// Whether a point is on the ground or in the air.
    pub(crate) fn is_exposed(&self, point: Point) -> bool {
        self.ground_near(point.x).from <= point.y + self.tolerance()
    }

    /// The lowest and the highest ground at an x, or just beside it.
    fn ground_near(&self, x: f64) -> Span {
        Span::of([-1.0, 0.0, 1.0].map(|side| level_at(&self.ground, x + side * self.tolerance())))
    }

    /// The first x at which `upper` is well above both the others. They are compared where all three are drawn.
    fn rises_above(&self, upper: &[Point], lower: &[Point], ceiling: Option<&[Point]>) -> Option<f64> {
        let lines = || [upper, lower].into_iter().chain(ceiling);
        let common = lines().map(breadth).fold(self.breadth(), Span::within);
        let mut corners: Vec<f64> = lines().flatten().map(|it| it.x).filter(|&x| common.holds(x)).collect();
        tidy(&mut corners, 0.0);
        let probes =
            |pair: &[f64]| [0.001, 0.25, 0.5, 0.75, 0.999].map(|it| pair[0] + (pair[1] - pair[0]) * it);
        corners.windows(2).flat_map(probes).find(|&x| {
            let top = ceiling.map_or(f64::INFINITY, |it| level_at(it, x)).min(level_at(upper, x));
            top > level_at(lower, x) + self.tolerance()
        })
    }

    /// Whether the water table is above the ground anywhere.
    pub fn has_water_above_ground(&self) -> bool {
        self.rises_above(&self.water.table, &self.ground, None).is_some()
    }

    /// Whether it can be analysed.
    pub fn check(&self) -> Result<(), Fault> {
        self.check_lines()?;
        self.check_soils()?;
        self.check_loads()
    }

    fn check_lines(&self) -> Result<(), Fault> {
        check_line(LineId::Ground, &self.ground)?;
        let all = self.breadth();
        let is_face = |pair: &[Point]| (pair[1].y - pair[0].y).abs() > 0.05 * (pair[1].x - pair[0].x);
        let is_lost = self.ground.windows(2).any(is_face)
            && Span::of(self.ground.iter().map(|it| it.y)).width() <= all.width() / 1000.0;
        Part::Line(LineId::Ground)
            .needs(!is_lost, "the section is over 1,000 times as wide as it is high")?;
        for (id, line) in [(LineId::Base, &self.base), (LineId::WaterTable, &self.water.table)] {
            if !line.is_empty() {
                check_line(id, line)?;
                if all.within(breadth(line)).width() < all.width() * (1.0 - 1e-9) {
                    let [from, to] = [all.from, all.to].map(qra_stats::as_given);
                    let message = format!("this line must span the ground, from x = {from} to {to}");
                    return Err(Part::Line(id).fault(message));
                }
            }
        }
        if let Some(x) = self.rises_above(&self.base, &self.ground, None) {
            let message = format!("the base crosses the ground, and is above it near x = {}", brief(x));
            return Err(Part::Line(LineId::Base).fault(message));
        }
        Part::Whole
            .needs((1..=MAX_LAYERS).contains(&self.layers.len()), "a section has from 1 to 30 layers")?;
        for (at, layer) in self.layers.iter().enumerate() {
            Part::Line(LineId::Top(at)).needs(layer.soil < self.soils.len(), "this layer has no soil")?;
            if at > 0 {
                check_line(LineId::Top(at), &layer.top)?;
            }
        }
        Ok(())
    }

    fn check_soils(&self) -> Result<(), Fault> {
        for (at, soil) in self.soils.iter().enumerate() {
            if let Some(property) = Property::ALL.into_iter().find(|&it| !it.possible().holds(soil.get(it))) {
                let rule = match property {
                    Property::UnitWeight => "above 0",
                    Property::Friction => "from 0 to 80 degrees",
                    Property::Ru => "from 0 to 1",
                    _ => "from 0 to 10¹²",
                };
                let value = qra_stats::as_given(soil.get(property));
                Err(Part::Soil(at, property)
                    .fault(format!("the {} must be {rule}, but is {value}", property.name())))?;
            }
            let is_sound = soil.datum.is_none_or(|it| is_amount(it.abs()));
            Part::Soil(at, Property::Gradient).needs(is_sound, "the datum is too far away")?;
        }
        Ok(())
    }

    fn check_loads(&self) -> Result<(), Fault> {
        let water = self.water.unit_weight;
        Part::WaterWeight
            .needs(water > 0.0 && is_amount(water), "the unit weight of water must be above 0")?;
        Part::Kh.needs(is_amount(self.kh), "`kh` must be 0 or more; it acts out of the slope")?;
        let is_sound =
            self.crack.is_none_or(|it| is_amount(it.depth) && (0.0..=it.depth).contains(&it.water_depth));
        Part::Crack
            .needs(is_sound, "a crack's depth must be 0 or more, and its water no deeper than that")?;
        let most = self.nails.len().max(self.strip_loads.len()).max(self.line_loads.len());
        Part::Whole
            .needs(most <= MAX_LOADS, "a section has at most 200 rows of nails, and 200 loads of a kind")?;
        let all = self.breadth();
        for (at, load) in self.strip_loads.iter().enumerate() {
            let part = Part::StripLoad(at);
            part.needs(
                load.between.width() > 0.0 && is_amount(load.between.width()),
                "a strip's second x must be above its first",
            )?;
            part.needs(all.within(load.between).width() > 0.0, "this load is not on the ground")?;
            part.needs(load.pressures.into_iter().all(is_amount), "a pressure must be 0 or more")?;
        }
        for (at, load) in self.line_loads.iter().enumerate() {
            Part::LineLoad(at).needs(all.holds(load.x), "this load is not on the ground")?;
            Part::LineLoad(at).needs(is_amount(load.force), "a force must be 0 or more")?;
        }
        for (at, nail) in self.nails.iter().enumerate() {
            let part = Part::Nail(at);
            let is_buried = |it: Point| it.y <= self.ground_near(it.x).to + 10.0 * self.tolerance();
            part.needs(
                all.holds(nail.head.x) && is_buried(nail.head),
                "this nail's head is not on the ground",
            )?;
            part.needs(is_buried(nail.tip), "this nail's tip is in the air")?;
            part.needs(
                nail.head.x != nail.tip.x && is_amount(nail.head.distance(nail.tip)),
                "a nail needs a length, and cannot be vertical",
            )?;
            part.needs(nail.spacing > 1e-9, "the spacing must be above 0")?;
            let bond = nail.bond.iter().flat_map(|it| [it.per_length, it.plate]);
            part.needs(bond.chain([nail.tensile]).all(is_amount), "a nail's strengths must be 0 or more")?;
        }
        Ok(())
    }

    /// What is allowed, but is probably not what was meant. The slope must be sound.
    pub fn doubts(&self) -> Vec<Fault> {
        let mut found = Vec::new();
        for (at, layer) in self.layers.iter().enumerate().skip(1) {
            let crossing =
                |earlier: &crate::Layer| self.rises_above(&layer.top, &earlier.top, Some(&self.ground));
            found.extend(self.layers[1..at].iter().find_map(crossing).map(|x| {
                Part::Line(LineId::Top(at)).fault(format!(
                    "the top of layer {} crosses that of an earlier layer, and cuts it out near x = {}",
                    at + 1,
                    brief(x)
                ))
            }));
        }
        found.extend((self.kh > 1.0).then(|| Part::Kh.fault("`kh` is above 1; it is a share of gravity")));
        let table = &self.water.table;
        let slopes = |pair: &&[Point]| stretch_at(pair, pair[0].x).is_some_and(|it| it.gradient.abs() > 1e-3);
        let ponds =
            table.windows(2).filter(slopes).find_map(|pair| self.rises_above(pair, &self.ground, None));
        found.extend(ponds.filter(|_| self.water.above_ground == AboveGround::Ponded).map(|x| {
            Part::Line(LineId::WaterTable).fault(format!(
                "the water table slopes above the ground near x = {}, and is taken as a pond, whose weight helps to \
                 hold the slope",
                brief(x)
            ))
        }));
        for (at, soil) in self.soils.iter().enumerate() {
            if soil.friction > 0.0 && soil.friction < 1.5 {
                let message = format!(
                    "the angle of friction is {} degrees; it is not in radians or a tangent",
                    brief(soil.friction)
                );
                found.push(Part::Soil(at, Property::Friction).fault(message));
            }
            if soil.cohesion + soil.friction + soil.gradient == 0.0 {
                found.push(Part::Soil(at, Property::Cohesion).fault("a soil has no strength at all"));
            }
            let ratio = soil.unit_weight / self.water.unit_weight;
            let is_wet = !table.is_empty() || self.crack.is_some_and(|it| it.water_depth > 0.0);
            // A weight in tonnes makes even a dry slope far too safe.
            if ratio < 0.5 || is_wet && !(1.0..4.0).contains(&ratio) {
                let message = format!(
                    "a soil weighs {} times as much as water: are both in the same units?",
                    brief(ratio)
                );
                found.push(Part::Soil(at, Property::UnitWeight).fault(message));
            }
        }
        found
    }
}

impl Surface {
    /// Whether it is a line at all.
    pub fn check(&self) -> Result<(), Fault> {
        match self {
            Self::Points(points) => check_line(LineId::Surface, points),
            Self::Circle { centre, radius, between } => {
                let is_sound =
                    [centre.x.abs(), centre.y.abs(), *radius].into_iter().all(is_amount) && *radius > 0.0;
                Part::Line(LineId::Surface)
                    .needs(is_sound, "a circle is its centre's x and y, and a radius above 0")?;
                Part::Line(LineId::Surface)
                    .needs(between.width() > 0.0, "the second x must be above the first")
            }
        }
    }
}
