//! A limit state's probability at each load within a range.
//!
//! Its mean over the range is found once, with the load as a random variable. Where other things vary with
//! the load too, the tree also needs its shape. That is the reliability index at a few loads, joined by
//! straight lines, and shifted so that it has the same mean.

use std::sync::Arc;

use qra_expr::Function;
use qra_hazard::{Precision, Standing};
use qra_stats::{Distribution, normal};

use crate::limit_state::Reliability;
use crate::memo::Memo;

/// The greatest depth that is solved. A load's depth is ln(G(from) / G(load)), where G is how often a load is exceeded.
/// The index is level beyond it.
const DEEPEST: f64 = 30.0;
const MOST_KNOTS: usize = 28;
/// Stands for the index of a probability of 0, and its negative for that of 1.
const SAFEST: f64 = 12.0;
/// Steps of the sum between two knots.
const STEPS: usize = 8;

/// Its arguments are the limit state's, then its mean over the range, and how often each bound and the load
/// itself are exceeded.
pub struct LoadProfile {
    /// The limit state.
    pub reliability: Arc<Reliability>,
    /// Those that have been found already.
    pub profiles: Memo<Result<Arc<Profile>, String>>,
}

struct Range {
    /// The limit state's probability over the range.
    mean: f64,
    /// The depth of the range's upper bound.
    span: f64,
}

#[derive(Clone, Copy)]
struct Knot {
    depth: f64,
    index: f64,
}

/// The reliability index through one load range.
pub struct Profile {
    span: f64,
    knots: Vec<Knot>,
}

/// The share of a range's events that lie deeper.
fn exceeding(depth: f64, span: f64) -> f64 {
    (-depth).exp() * (depth - span).exp_m1() / (-span).exp_m1()
}

impl Profile {
    /// What each stretch between two knots, and the part beyond the last, adds to the mean.
    fn parts(&self, shift: f64) -> Vec<f64> {
        let part = |pair: &[Knot]| {
            let depth =
                |step: usize| pair[0].depth + (pair[1].depth - pair[0].depth) * step as f64 / STEPS as f64;
            let term = |step: usize| {
                let index =
                    pair[0].index + (pair[1].index - pair[0].index) * (step as f64 + 0.5) / STEPS as f64;
                (exceeding(depth(step), self.span) - exceeding(depth(step + 1), self.span))
                    * normal::cdf(-index - shift)
            };
            (0..STEPS).map(term).sum()
        };
        let beyond =
            self.knots.last().map(|last| exceeding(last.depth, self.span) * normal::cdf(-last.index - shift));
        self.knots.windows(2).map(part).chain(beyond).collect()
    }

    fn mean(&self, shift: f64) -> f64 {
        self.parts(shift).iter().sum()
    }

    fn shifted_to(mut self, mean: f64) -> Self {
        // The index of the mean moves almost as the shift does, so this settles quickly.
        let (mut shift, wanted) = (0.0, index_of(mean));
        for _ in 0..12 {
            let miss = wanted - index_of(self.mean(shift));
            shift += miss;
            if miss.abs() < 1e-4 {
                break;
            }
        }
        self.knots.iter_mut().for_each(|knot| knot.index += shift);
        self
    }

    fn at(&self, depth: f64) -> f64 {
        let after = self.knots.partition_point(|knot| knot.depth < depth).clamp(1, self.knots.len() - 1);
        let (a, b) = (self.knots[after - 1], self.knots[after]);
        normal::cdf(
            -a.index - (b.index - a.index) * ((depth - a.depth) / (b.depth - a.depth)).clamp(0.0, 1.0),
        )
    }
}

fn index_of(probability: f64) -> f64 {
    (-normal::quantile(probability)).clamp(-SAFEST, SAFEST)
}

impl LoadProfile {
    /// `arguments` are those of a call, without the exceedance of the load itself.
    fn profile(&self, arguments: &[f64]) -> Result<Arc<Profile>, String> {
        let Some((own, &[mean, reached, beyond])) = arguments.split_last_chunk() else {
            return Err("a limit state lacks its range".into());
        };
        let range =
            Range { mean, span: Some((reached / beyond).ln()).filter(|span| *span > 1e-9).unwrap_or(1e-9) };
        self.profiles.get_or(arguments, || {
            // FORM gives the shape, unless the mean shows it to be wrong.
            let by_form = self.trace(own, &range, false)?;
            let is_sound = (by_form.mean(0.0) - mean).abs() <= 0.25 * mean;
            Ok(Arc::new(if is_sound { by_form } else { self.trace(own, &range, true)? }.shifted_to(mean)))
        })
    }

    fn trace(&self, arguments: &[f64], range: &Range, checked: bool) -> Result<Profile, String> {
        let knot = |depth: f64| {
            let fraction = (1.0 - exceeding(depth, range.span)).clamp(1e-9, 1.0 - 1e-14);
            let state =
                self.reliability.state_with(arguments, Distribution::discrete(vec![(fraction, 1.0)]).ok())?;
            let first = state.form().ok().map(|point| point.probability.get());
            let by_check = || {
                let check = state.check(first, Precision::Coarse, self.reliability.seed);
                let stands = first.filter(|&first| check.standing(first, false) == Standing::Confirmed);
                stands.unwrap_or(check.probability.get())
            };
            // A load beyond the curve has no margin. The tree does not read it either.
            let load = self.reliability.shown(arguments, vec![fraction; self.reliability.variables.len()]);
            let probability = load
                .last()
                .filter(|load| load.is_finite())
                .map(|_| first.filter(|_| !checked).unwrap_or_else(by_check));
            Ok::<_, String>(probability.map(|probability| Knot { depth, index: index_of(probability) }))
        };
        let end = range.span.min(DEEPEST);
        let next = |&depth: &f64| {
            (depth < end * 0.999).then(|| (depth + (end / 3.0).min(1.0).max(depth * 0.6)).min(end))
        };
        let knots: Vec<_> = std::iter::successors(Some(0.0), next).map(knot).collect::<Result<_, _>>()?;
        let mut profile = Profile { span: range.span, knots: knots.into_iter().flatten().collect() };
        if profile.knots.len() < 2 {
            profile.knots = [0.0, end].map(|depth| Knot { depth, index: index_of(range.mean) }).into();
        }
        // A stretch over which the index leaps may hide a step. Its share of the mean is at most that of its
        // graver end.
        while profile.knots.len() < MOST_KNOTS {
            let doubt = |pair: &[Knot]| {
                let events = exceeding(pair[0].depth, range.span) - exceeding(pair[1].depth, range.span);
                let rise = (normal::cdf(-pair[0].index) - normal::cdf(-pair[1].index)).abs();
                if (pair[0].index - pair[1].index).abs() > 1.0 { events * rise } else { 0.0 }
            };
            let worst =
                profile.knots.windows(2).map(doubt).enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b));
            let Some((at, _)) = worst.filter(|(_, doubt)| *doubt > 0.05 * range.mean) else { break };
            let Some(middle) = knot(f64::midpoint(profile.knots[at].depth, profile.knots[at + 1].depth))?
            else {
                break;
            };
            profile.knots.insert(at + 1, middle);
        }
        Ok(profile)
    }
}

impl Function for LoadProfile {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        let &[.., mean, reached, _, exceeded] = arguments else {
            return Err("the load range is not given".into());
        };
        // Where it never fails, or always does, there is no shape to find.
        if mean == 0.0 || mean == 1.0 {
            return Ok(mean);
        }
        let profile = self.profile(&arguments[..arguments.len() - 1])?;
        Ok(profile.at((reached / exceeded).ln().max(0.0)))
    }
}
