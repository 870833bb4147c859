//! Every sample's F-N curve at once, where no sample changes the deaths.

use std::hint::select_unpredictable;

use qra_risk::{FnCurve, Region, SocietalCriterion};
use qra_stats::vector::vectorised;

/// The largest table of scenarios by steps that is worked through as a whole.
const MAX_TABLE: usize = 200_000;
/// Of this many steps or fewer, each is judged for every sample.
const FEW: usize = 24;

/// Each step's N, and for each group of scenarios its chance of reaching that.
pub(crate) struct Steps(Vec<(f64, Vec<f64>)>);

/// What a block of samples is judged with.
pub(crate) struct Judging<'j> {
    pub limits: &'j SocietalCriterion,
    pub tail_from: f64,
    /// For each group of scenarios, each sample's frequency.
    pub frequencies: &'j [Vec<f64>],
}

pub(crate) fn weighted_sum<'a>(lanes: usize, terms: impl Iterator<Item = (f64, &'a [f64])>) -> Vec<f64> {
    let mut sums = vec![0.0; lanes];
    let mut terms = terms.filter(|(weight, _)| *weight != 0.0).fuse();
    vectorised(
        #[inline(always)]
        || {
            // Two at a time spare half of the loads and stores of the sums.
            while let Some((weight, column)) = terms.next() {
                let each = sums.iter_mut().zip(column);
                match terms.next() {
                    Some((next, other)) => {
                        each.zip(other).for_each(|((sum, a), b)| *sum = *sum + weight * a + next * b)
                    }
                    None => each.for_each(|(sum, a)| *sum += weight * a),
                }
            }
        },
    );
    sums
}

fn reaching(chances: &[f64], frequencies: &[Vec<f64>], lanes: usize) -> Vec<f64> {
    weighted_sum(lanes, chances.iter().copied().zip(frequencies.iter().map(Vec::as_slice)))
}

impl Steps {
    /// From each group's curve at a frequency of 1, and that of all together. None if there are too many.
    pub(crate) fn new(each: &[FnCurve], all: &FnCurve) -> Option<Self> {
        let step = |n: f64| (n, each.iter().map(|curve| curve.at(n)).collect());
        (all.points().len() * each.len() <= MAX_TABLE)
            .then(|| Self(all.points().iter().map(|point| step(point.n)).collect()))
    }

    pub(crate) fn deaths(&self) -> impl ExactSizeIterator<Item = f64> {
        self.0.iter().map(|step| step.0)
    }

    /// Each sample's frequency of `n` or more deaths.
    pub(crate) fn at(&self, n: f64, frequencies: &[Vec<f64>], lanes: usize) -> Vec<f64> {
        reaching(self.0.iter().find(|step| step.0 >= n).map_or(&[], |step| &step.1), frequencies, lanes)
    }

    /// For the upper and the lower line: each group's greatest ratio to it, at a frequency of 1.
    pub(crate) fn highest(&self, limits: &SocietalCriterion) -> [Vec<f64>; 2] {
        let groups = self.0.first().map_or(0, |step| step.1.len());
        let ratios = |line: &dyn Fn(f64) -> f64| {
            let covered = || self.0.iter().filter(|step| limits.covers(step.0));
            (0..groups)
                .map(|group| covered().map(|(n, chances)| chances[group] / line(*n)).fold(0.0, f64::max))
                .collect()
        };
        [ratios(&|n| limits.upper_at(n)), ratios(&|n| limits.lower_at(n).unwrap_or(f64::INFINITY))]
    }

    /// Raises each sample's region to that of its curve. `highest` is from [`Self::highest`].
    pub(crate) fn judge(&self, judging: &Judging, highest: &[Vec<f64>; 2], regions: &mut [Region]) {
        let (limits, lanes) = (judging.limits, regions.len());
        let steps = &self.0[self.0.partition_point(|step| !limits.covers(step.0))..];
        if steps.len() <= FEW {
            for (n, chances) in steps {
                let region = limits.regions_with_tail(*n, judging.tail_from);
                let frequencies = reaching(chances, judging.frequencies, lanes);
                let reached = regions.iter_mut().zip(&frequencies);
                vectorised(
                    #[inline(always)]
                    || {
                        reached.for_each(|(worst, &f)| {
                            *worst = select_unpredictable(f > 0.0, region(f).max(*worst), *worst)
                        })
                    },
                );
            }
            return;
        }
        // The sum of the groups' greatest ratios is a bound, which leaves few samples to be looked at.
        let is_large = [limits.scrutiny_from_n, limits.max_n]
            .into_iter()
            .flatten()
            .any(|n| steps[steps.len() - 1].0 >= n * 0.999);
        let [upper, lower] = highest.each_ref().map(|ratios| reaching(ratios, judging.frequencies, lanes));
        let (mut may_rise, mut count) = (vec![0; lanes], 0);
        for (lane, ((&region, upper), lower)) in regions.iter().zip(upper).zip(lower).enumerate() {
            let is_high = is_large | (upper > 1.0) | (region == Region::BroadlyAcceptable) & (lower > 1.0);
            may_rise[count] = lane;
            count += usize::from(is_high & (region != Region::Unacceptable));
        }
        may_rise.truncate(count);
        search(steps, may_rise, judging, regions);
    }
}

/// A stretch of steps is no graver than its first frequency at its last N, so most stretches are passed over.
fn search(steps: &[(f64, Vec<f64>)], mut lanes: Vec<usize>, judging: &Judging, regions: &mut [Region]) {
    let Some(((_, chances), (n, _))) = steps.first().zip(steps.last()).filter(|_| !lanes.is_empty()) else {
        return;
    };
    let tail_from =
        if steps.len() == 1 || steps[0].0 > judging.tail_from { judging.tail_from } else { f64::INFINITY };
    let region = judging.limits.regions_with_tail(*n, tail_from);
    // Without branches, which would be mispredicted.
    let mut graver = 0;
    for at in 0..lanes.len() {
        let lane = lanes[at];
        let f: f64 =
            chances.iter().zip(judging.frequencies).map(|(chance, column)| chance * column[lane]).sum();
        let is_graver = (f > 0.0) & (region(f) > regions[lane]);
        regions[lane] = select_unpredictable(is_graver & (steps.len() == 1), region(f), regions[lane]);
        lanes[graver] = lane;
        graver += usize::from(is_graver);
    }
    lanes.truncate(graver);
    if steps.len() > 1 {
        let (low, high) = steps.split_at(steps.len() / 2);
        search(low, lanes.clone(), judging, regions);
        search(high, lanes, judging, regions);
    }
}
