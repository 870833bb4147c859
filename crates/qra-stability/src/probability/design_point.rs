//! The likeliest state of the soils in which one surface fails.
//!
//! It only guides the choice of surfaces and of samples, so a rough one costs precision and brings no bias.

use qra_slices::{Property, Slices, Soil};

use crate::probability::margin::{Ground, Margin};
use crate::probability::soils::{FURTHEST, RandomSoil, Site, Values, soil_with};

const ROUNDS: usize = 5;

/// A number for each source that a surface reads.
#[derive(Clone, Default)]
pub(super) struct Sources {
    /// For each of its sites.
    pub cells: Vec<[f32; 4]>,
    /// For each soil.
    pub weights: Vec<f32>,
}

impl Sources {
    fn all(&self) -> impl Iterator<Item = &f32> {
        self.cells.as_flattened().iter().chain(&self.weights)
    }

    fn all_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.cells.as_flattened_mut().iter_mut().chain(&mut self.weights)
    }

    fn times(mut self, factor: f32) -> Self {
        self.all_mut().for_each(|it| *it *= factor);
        self
    }

    /// These, on the sites `own`, times the sources' covariance with those at another site.
    pub(super) fn spread_to(&self, own: &[Site], site: Site, soils: &[RandomSoil]) -> [f32; 4] {
        own.iter().zip(&self.cells).filter(|(it, _)| it.soil == site.soil).fold(
            [0.0; 4],
            |sums, (&other, cell)| {
                let correlation = soils[site.soil].correlation(site, other);
                std::array::from_fn(|source| sums[source] + correlation * cell[source])
            },
        )
    }
}

#[derive(Clone)]
pub(super) struct DesignPoint {
    /// The reliability index: 0 if it fails at the medians, and infinite if it was not seen to fail.
    pub index: f32,
    /// The point is the covariance of the sources times this.
    pub pull: Sources,
    point: Sources,
}

/// The margin at a distance along one direction.
#[derive(Clone, Copy)]
struct Probe {
    distance: f32,
    margin: f32,
}

struct Finder<'a> {
    margin: &'a Margin,
    soils: &'a [RandomSoil],
    values: Vec<Values<1>>,
    extra_weights: Vec<[f32; 1]>,
}

impl<'a> Finder<'a> {
    fn new(margin: &'a Margin, soils: &'a [RandomSoil]) -> Self {
        let values = margin.sites.iter().map(|site| soils[site.soil].at_rest()).collect();
        Self { margin, soils, values, extra_weights: vec![[0.0]; soils.len()] }
    }

    fn ground(&mut self, sources: &Sources, times: f32) -> Ground<'_, 1> {
        for ((site, cell), values) in self.margin.sites.iter().zip(&sources.cells).zip(&mut self.values) {
            self.soils[site.soil].fill(
                [times * sources.weights[site.soil]],
                &cell.map(|it| [times * it]),
                values,
            );
        }
        for ((soil, source), extra) in self.soils.iter().zip(&sources.weights).zip(&mut self.extra_weights) {
            *extra = soil.extra_weight([times * source]);
        }
        Ground { values: &self.values, extra_weights: &self.extra_weights }
    }

    fn margin_at(&mut self, sources: &Sources, times: f32) -> f32 {
        let margin = self.margin;
        margin.at(self.ground(sources, times))[0]
    }

    fn by_slice(&mut self, sources: &Sources) -> Vec<f32> {
        let margin = self.margin;
        let ground = self.ground(sources, 1.0);
        (0..margin.terms.len()).map(|at| margin.of_slice(at, ground)[0]).collect()
    }

    /// How fast each source lowers the margin. A slice reads one site, so all sites can be stepped at once.
    fn descent(&mut self, at: &Sources, step: f32) -> Sources {
        let (before, mut found, soils) = (self.by_slice(at), at.clone().times(0.0), self.soils);
        for source in (0..4).filter(|it| soils.iter().any(|soil| soil.sources.contains(it))) {
            let mut stepped = at.clone();
            stepped.cells.iter_mut().for_each(|cell| cell[source] += step);
            for ((term, after), before) in self.margin.terms.iter().zip(self.by_slice(&stepped)).zip(&before)
            {
                found.cells[term.site][source] += (before - after) / step;
            }
        }
        for soil in (0..soils.len()).filter(|&it| soils[it].is_random(Property::UnitWeight)) {
            let mut stepped = at.clone();
            stepped.weights[soil] += step;
            found.weights[soil] = before
                .iter()
                .zip(self.by_slice(&stepped))
                .map(|(before, after)| (before - after) / step)
                .sum();
        }
        found
    }

    /// A pull scaled to an index of 1, with the point that it gives; none if it is nothing.
    fn direction(&self, pull: Sources) -> Option<(Sources, Sources)> {
        let sites = &self.margin.sites;
        let cells = sites.iter().map(|&site| pull.spread_to(sites, site, self.soils)).collect();
        let point = Sources { cells, weights: pull.weights.clone() };
        let length = pull.all().zip(point.all()).map(|(a, b)| a * b).sum::<f32>().sqrt();
        (length > 1e-6 && length.is_finite()).then(|| (pull.times(1.0 / length), point.times(1.0 / length)))
    }

    /// How far along a direction the surface first fails.
    fn reach(&mut self, direction: &Sources, at_origin: f32, guess: f32) -> Option<f32> {
        let mut probe = |distance: f32| Probe { distance, margin: self.margin_at(direction, distance) };
        let (mut safe, mut failed) = (Probe { distance: 0.0, margin: at_origin }, probe(guess));
        while failed.margin > 0.0 {
            let further =
                Some((1.3 * failed.distance + 0.3).min(FURTHEST)).filter(|_| failed.distance < FURTHEST)?;
            (safe, failed) = (failed, probe(further));
        }
        let between = |safe: Probe, failed: Probe| safe.margin / (safe.margin - failed.margin);
        for _ in 0..3 {
            let found = probe(
                safe.distance + (failed.distance - safe.distance) * between(safe, failed).clamp(0.05, 0.95),
            );
            *(if found.margin > 0.0 { &mut safe } else { &mut failed }) = found;
        }
        Some(safe.distance + (failed.distance - safe.distance) * between(safe, failed))
    }
}

impl DesignPoint {
    /// `reach` is the step, in scores, over which the sources' effects are first measured.
    pub(super) fn of(margin: &Margin, soils: &[RandomSoil], reach: f32) -> Self {
        let mut finder = Finder::new(margin, soils);
        let origin = Sources { cells: vec![[0.0; 4]; margin.sites.len()], weights: vec![0.0; soils.len()] };
        let at_origin = finder.margin_at(&origin, 0.0);
        let index = if at_origin > 0.0 { f32::INFINITY } else { 0.0 };
        let mut best = Self { index, pull: origin.clone(), point: origin.clone() };
        let (mut at, mut last) = (origin, None::<Sources>);
        for _ in (0..ROUNDS).take_while(|_| index > 0.0) {
            // A distribution of steps is level nearby.
            let fresh = [reach, -1.5, 1.5, -3.0, 3.0, -6.0, 6.0].into_iter().find_map(|step| {
                let descent = finder.descent(&at, step);
                finder.direction(descent)
            });
            let blended = |(mut pull, point): (Sources, Sources)| match &last {
                Some(last) => {
                    pull.all_mut().zip(last.all()).for_each(|(own, last)| *own += 0.5 * last);
                    finder.direction(pull)
                }
                None => Some((pull, point)),
            };
            let Some((pull, direction)) = fresh.and_then(blended) else { break };
            let index = finder.reach(&direction, at_origin, best.index.min(4.0));
            (at, last) = (direction.times(index.unwrap_or(5.0)), Some(pull.clone()));
            if let Some(index) = index {
                let is_settled = (best.index - index).abs() < 0.03;
                if index < best.index {
                    best = Self { index, pull: pull.times(index), point: at.clone() };
                }
                if is_settled {
                    break;
                }
            }
        }
        best
    }

    /// The first-order probability; a half if it fails at the medians.
    pub(super) fn probability(&self) -> f64 {
        if self.index.is_finite() { qra_stats::normal::cdf(-f64::from(self.index)) } else { 0.0 }
    }

    /// Gives the slices of its surface the soils that are there.
    pub(super) fn apply(&self, margin: &Margin, soils: &[RandomSoil], kh: f64, slices: &mut Slices) {
        margin.apply(Finder::new(margin, soils).ground(&self.point, 1.0), 0, kh, slices);
    }

    /// Each soil as it is there, on average along the surface.
    pub(super) fn soils(&self, margin: &Margin, random: &[RandomSoil], stated: &[Soil]) -> Vec<Soil> {
        let mut finder = Finder::new(margin, random);
        let ground = finder.ground(&self.point, 1.0);
        let soil = |(at, stated): (usize, &Soil)| {
            let own = || {
                margin.sites.iter().zip(ground.values).filter(|(site, _)| site.soil == at).map(|(_, it)| it)
            };
            let mean = |property: usize| {
                own().map(|it| f64::from(it[property][0])).sum::<f64>() / own().count() as f64
            };
            let soil =
                if own().count() > 0 { soil_with(std::array::from_fn(mean), stated.datum) } else { *stated };
            Soil { unit_weight: stated.unit_weight + f64::from(ground.extra_weights[at][0]), ..soil }
        };
        stated.iter().enumerate().map(soil).collect()
    }
}
