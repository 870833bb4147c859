//! A curve that is known by its 5th, 50th and 95th percentiles, and is high or low as a whole.

use qra_stats::normal;

use crate::{CurveError, Fragility, HazardCurve, Interpolation};

/// The score of the 95th percentile.
const Z_95: f64 = 1.644_853_626_951_472_2;
/// The mean is taken out to this score, in so many steps.
const FURTHEST: f64 = 8.0;
const STEPS: i32 = 800;
/// The mean of curves is not straight between their points, so about so many loads are followed.
const LOADS: usize = 48;
/// As many again are followed beyond each end of extrapolated curves, out to so many times the span of their points.
const SPANS: f64 = 4.0;

/// A hazard curve or a fragility curve with its uncertainty.
#[derive(Debug, Clone)]
pub struct PercentileCurve {
    /// Each load of the tables, with the three values there.
    given: Vec<(f64, [f64; 3])>,
    /// The same with loads between those.
    rows: Vec<(f64, [f64; 3])>,
    is_fragility: bool,
    is_probability: bool,
    mean: Vec<(f64, f64)>,
    /// The same with the mean of their extensions, if they are extrapolated.
    extended_mean: Option<Vec<(f64, f64)>>,
}

/// Normal scores in even steps, with weights that add up to 1.
fn weighted_scores() -> impl Iterator<Item = (f64, f64)> {
    let scores = (-STEPS..=STEPS).map(|step| FURTHEST * f64::from(step) / f64::from(STEPS));
    let total: f64 = scores.clone().map(|z| (-z * z / 2.0).exp()).sum();
    scores.map(move |z| (z, (-z * z / 2.0).exp() / total))
}

impl PercentileCurve {
    /// From the three tables of frequencies of exceedance, the lowest first.
    pub fn of_hazard(
        tables: [Vec<(f64, f64)>; 3],
        interpolation: Interpolation,
        extrapolate: bool,
    ) -> Result<Self, CurveError> {
        let curves = tables.iter().map(|it| HazardCurve::from_table(it.clone(), interpolation, extrapolate));
        let curves = curves.collect::<Result<Vec<_>, _>>()?;
        let at = |which: usize, load| Some(curves[which].exceedance(load).ok()?.get());
        let mut curve = Self::new(&tables, at, false, interpolation == Interpolation::Normal)?;
        curve.extended_mean = extrapolate.then(|| curve.mean_of_extensions(interpolation)).flatten();
        Ok(curve)
    }

    /// From those of probabilities of failure. With `level`, each goes on as [`Fragility::levelled`] says.
    pub fn of_fragility(
        tables: [Vec<(f64, f64)>; 3],
        interpolation: Interpolation,
        level: Option<bool>,
    ) -> Result<Self, CurveError> {
        let curve = |it: &Vec<_>| {
            Fragility::from_table(it.clone(), interpolation)
                .map(|it| level.into_iter().fold(it, Fragility::levelled))
        };
        let curves = tables.iter().map(curve).collect::<Result<Vec<_>, _>>()?;
        Self::new(&tables, |which, load| Some(curves[which].at(load).ok()?.get()), true, true)
    }

    fn new(
        tables: &[Vec<(f64, f64)>; 3],
        at: impl Fn(usize, f64) -> Option<f64>,
        is_fragility: bool,
        is_probability: bool,
    ) -> Result<Self, CurveError> {
        let mut loads = Vec::from_iter(tables.iter().flatten().map(|&(load, _)| load));
        loads.sort_by(f64::total_cmp);
        loads.dedup();
        let row = |load: f64| Some((load, [at(0, load)?, at(1, load)?, at(2, load)?]));
        let fault = |row: usize, problem: String| Err(CurveError::Row { row: row + 1, problem });
        // To keep only the loads that they share would cut off the largest.
        if let Some(place) = loads.iter().position(|&load| row(load).is_none()) {
            let remedy =
                if is_fragility { "say what lies `beyond` them" } else { "set `extrapolate = true`" };
            let problem = format!(
                "has the load {}, which not all three percentiles reach; start and end them at the same loads, or {remedy}",
                loads[place]
            );
            return fault(place, problem);
        }
        let given = Vec::from_iter(loads.into_iter().filter_map(row));
        let is_crossed =
            |(_, [low, middle, high]): &(f64, [f64; 3])| low.max(*middle) > (1.0 + 1e-9) * middle.min(*high);
        if let Some(at) = given.iter().position(is_crossed) {
            return fault(
                at,
                format!(
                    "has percentiles that do not rise from the 5th to the 95th, at the load {}",
                    given[at].0
                ),
            );
        }
        let parts = LOADS.div_ceil(given.len().max(2) - 1);
        let between = given.windows(2).flat_map(|pair| {
            (0..parts).map(|at| pair[0].0 + (pair[1].0 - pair[0].0) * at as f64 / parts as f64)
        });
        let mut rows = Vec::from_iter(between.filter_map(row).chain(given.last().copied()));
        rows.dedup_by_key(|(load, _)| *load);
        let mut curve = Self {
            mean: rows.iter().map(|&(load, _)| (load, 0.0)).collect(),
            extended_mean: None,
            given,
            rows,
            is_fragility,
            is_probability,
        };
        for (z, weight) in weighted_scores() {
            let rows = curve.at_score(z);
            curve.mean.iter_mut().zip(rows).for_each(|((_, sum), (_, value))| *sum += weight * value);
        }
        curve.mean = curve.made_monotonic(curve.mean.clone());
        Ok(curve)
    }

    /// The curves fan out beyond their points, so their mean there is above the last line of the mean curve.
    fn mean_of_extensions(&self, interpolation: Interpolation) -> Option<Vec<(f64, f64)>> {
        let (first, last) = (self.rows.first()?.0, self.rows.last()?.0);
        let offsets = (1..=LOADS).map(|at| SPANS * (last - first) * (at as f64 / LOADS as f64).powi(2));
        let mut rows = Vec::from_iter(offsets.flat_map(|it| [(first - it, 0.0), (last + it, 0.0)]));
        for (z, weight) in weighted_scores() {
            let curve = HazardCurve::from_table(self.at_score(z), interpolation, true).ok()?;
            rows.retain_mut(|(load, sum)| {
                curve.exceedance(*load).map(|it| *sum += weight * it.get()).is_ok()
            });
        }
        rows.extend(&self.mean);
        rows.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        // Far out, rounding can level the mean, or take it out of the interpolation's range.
        Some(self.made_monotonic(rows))
            .filter(|it| HazardCurve::from_table(it.clone(), interpolation, true).is_ok())
    }

    /// A frequency is lognormal on each side of its median, and a probability has a normal score that is normal. Where
    /// a percentile is 0 or 1, the value itself is normal, between those.
    fn value(&self, [low, middle, high]: [f64; 3], z: f64) -> f64 {
        let (far, share) = (if z < 0.0 { low } else { high }, z.abs() / Z_95);
        let along = |from: f64, to: f64| from + (to - from) * share;
        match self.is_probability {
            true if middle.min(far) > 0.0 && middle.max(far) < 1.0 => {
                normal::cdf(along(normal::quantile(middle), normal::quantile(far)))
                    .clamp(1e-300, 1.0 - 1e-6 * (1.0 - high))
            }
            false if middle.min(far) > 0.0 => along(middle.ln(), far.ln()).exp().clamp(1e-300, 1e300),
            _ => along(middle, far).max(0.0),
        }
    }

    /// Far percentiles can cross. A value is then raised, so the risk never falls by it.
    fn made_monotonic(&self, mut rows: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
        let mut least = 0.0_f64;
        if self.is_fragility {
            for (_, value) in &mut rows {
                least = value.clamp(least, 1.0);
                *value = least;
            }
        } else {
            for (_, value) in rows.iter_mut().rev() {
                *value = value.max(least);
                least = (*value * (1.0 + 1e-12)).max(f64::MIN_POSITIVE);
            }
        }
        rows
    }

    /// The table of the curve whose percentile has this normal score.
    pub fn at_score(&self, z: f64) -> Vec<(f64, f64)> {
        let z = z.clamp(-FURTHEST, FURTHEST);
        self.made_monotonic(self.rows.iter().map(|&(load, values)| (load, self.value(values, z))).collect())
    }

    /// The table of the mean over all of them.
    pub fn mean(&self) -> &[(f64, f64)] {
        &self.mean
    }

    /// The same, and beyond its points too if it is extrapolated.
    pub fn extended_mean(&self) -> &[(f64, f64)] {
        self.extended_mean.as_ref().unwrap_or(&self.mean)
    }

    /// Each load that was given, with the three percentiles there.
    pub fn given(&self) -> &[(f64, [f64; 3])] {
        &self.given
    }
}
