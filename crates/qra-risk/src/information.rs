//! What it is worth to know something before a choice is made.

use std::collections::BTreeSet;

use qra_stats::mean_and_deviation;
use qra_stats::sobol::Estimate;

/// Choices, each with its net benefit in the same equally likely samples.
pub struct Decision<'a> {
    benefits: &'a [Vec<f64>],
    /// The place of the choice with the best mean.
    pub best: usize,
}

/// A sample, with the rank in it of the input that is to be known.
struct Ranked {
    sample: usize,
    percentile: f64,
}

/// The choice from one percentile on.
struct Stretch {
    from: f64,
    choice: usize,
}

/// The place of the first of the highest.
fn highest(values: impl DoubleEndedIterator<Item = f64> + ExactSizeIterator) -> usize {
    values.enumerate().rev().max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(at, _)| at)
}

impl<'a> Decision<'a> {
    /// None unless there are two choices or more.
    pub fn new(benefits: &'a [Vec<f64>]) -> Option<Self> {
        (benefits.len() > 1)
            .then(|| Self { benefits, best: highest(benefits.iter().map(|it| it.iter().sum())) })
    }

    /// The mean gain from taking in each sample the choice that is given for it.
    fn gain(&self, chosen: impl Fn(usize) -> usize) -> Estimate {
        let gains = self.benefits[self.best]
            .iter()
            .enumerate()
            .map(|(at, usual)| self.benefits[chosen(at)][at] - usual);
        let gains = Vec::from_iter(gains);
        let (mean, deviation) = mean_and_deviation(&gains);
        Estimate { value: mean.max(0.0), error: deviation / (gains.len() as f64).sqrt() }
    }

    fn best_in(&self, sample: usize) -> usize {
        highest(self.benefits.iter().map(|it| it[sample]))
    }

    /// The places of the choices that are best on the whole, or in any one sample.
    pub fn ever_best(&self) -> BTreeSet<usize> {
        (0..self.benefits[0].len()).map(|sample| self.best_in(sample)).chain([self.best]).collect()
    }

    /// The expected value of knowing everything.
    pub fn value_of_all(&self) -> Estimate {
        self.gain(|sample| self.best_in(sample))
    }

    /// That of knowing one input. `percentile` gives its rank in a sample, from 0 to below 1.
    ///
    /// Each half of the samples follows the rule that is best for the other half, so that chance is not taken for
    /// knowledge.
    pub fn value_of(&self, percentile: impl Fn(usize) -> f64) -> Estimate {
        let samples = self.benefits[0].len();
        let classes = (2.0 * (samples as f64).cbrt()) as usize + 1;
        let rules = [1, 0].map(|first| {
            let mut half = Vec::from_iter(
                (first..samples).step_by(2).map(|sample| Ranked { sample, percentile: percentile(sample) }),
            );
            half.sort_unstable_by(|a, b| a.percentile.total_cmp(&b.percentile));
            self.rule(&half, classes)
        });
        self.gain(|sample| {
            let (rule, own) = (&rules[sample % 2], percentile(sample));
            rule[..rule.partition_point(|it| it.from <= own)].last().map_or(self.best, |it| it.choice)
        })
    }

    /// The best choice for each class of some samples, which are in order. A change of choice is moved to its best
    /// place in the two classes beside it, since the benefit may step there.
    fn rule(&self, samples: &[Ranked], classes: usize) -> Vec<Stretch> {
        // Classes narrow towards the ends, where a rare value may decide.
        let class = |it: &Ranked| {
            (((2.0 * it.percentile - 1.0).asin() / std::f64::consts::PI + 0.5) * classes as f64) as usize
        };
        let (mut rule, mut earliest, mut start) = (Vec::<Stretch>::new(), 0, 0);
        for own in samples.chunk_by(|a, b| class(a) == class(b)) {
            let sums = Vec::from_iter(
                self.benefits.iter().map(|all| own.iter().map(|it| all[it.sample]).sum::<f64>()),
            );
            let choice = Some(highest(sums.iter().copied()))
                .filter(|&it| sums[it] > sums[self.best])
                .unwrap_or(self.best);
            let end = start + own.len();
            match rule.last() {
                None => rule.push(Stretch { from: 0.0, choice }),
                Some(last) if last.choice == choice => earliest = start,
                Some(last) => {
                    let (before, from) = self.change(&samples[earliest..end], last.choice, choice);
                    earliest += before;
                    rule.push(Stretch { from: from.max(last.from), choice });
                }
            }
            start = end;
        }
        rule
    }

    /// Where it is best to change from one choice to another: after how many of some samples, and at which percentile.
    fn change(&self, samples: &[Ranked], one: usize, other: usize) -> (usize, f64) {
        let lead = |it: &Ranked| self.benefits[one][it.sample] - self.benefits[other][it.sample];
        let sums = samples.iter().scan(0.0, |sum, it| {
            *sum += lead(it);
            Some(*sum)
        });
        let before = highest(Vec::from_iter([0.0].into_iter().chain(sums)).into_iter());
        // The gap between two samples goes to the choice that costs less if it is the wrong one.
        let from = match (samples[..before].last(), samples.get(before)) {
            (Some(left), Some(right)) if lead(left) > -lead(right) => right.percentile,
            (Some(left), _) => left.percentile.next_up(),
            (None, right) => right.map_or(0.0, |it| it.percentile),
        };
        (before, from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A work that costs 2 saves 100 where there is a seam, and nothing elsewhere. To know saves its cost there.
    #[test]
    fn an_input_that_steps_is_worth_as_much_as_knowing_everything() {
        let percentile = |sample: usize| ((sample * 7919 % 10_000) as f64 + 0.5) / 1e4;
        for (sound, is_rising) in [(0.01, true), (0.02, false), (0.03, true), (0.7, false)] {
            let is_sound = |at| (if is_rising { percentile(at) } else { 1.0 - percentile(at) }) < sound;
            let benefits =
                [vec![0.0; 10_000], (0..10_000).map(|at| if is_sound(at) { -2.0 } else { 98.0 }).collect()];
            let found = Decision::new(&benefits).unwrap().value_of(percentile).value;
            assert!((found / (2.0 * sound) - 1.0).abs() < 0.03, "{found} at {sound}");
        }
    }
}
