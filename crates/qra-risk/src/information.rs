//! What it is worth to know something before a choice is made.

use qra_stats::mean_and_deviation;
use qra_stats::sobol::Estimate;

/// Choices, each with its net benefit in the same equally likely samples.
pub struct Decision<'a> {
    benefits: &'a [Vec<f64>],
    /// The place of the choice with the best mean.
    pub best: usize,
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

    /// The expected value of knowing everything.
    pub fn value_of_all(&self) -> Estimate {
        self.gain(|sample| highest(self.benefits.iter().map(|it| it[sample])))
    }

    /// That of knowing one input. `percentile` gives its rank in a sample, from 0 to below 1.
    ///
    /// Samples are classed by it. Each half of a class takes the choice that is best for the other half, so that chance
    /// is not taken for knowledge.
    pub fn value_of(&self, percentile: impl Fn(usize) -> f64) -> Estimate {
        let (samples, choices) = (self.benefits[0].len(), self.benefits.len());
        let classes = (2.0 * (samples as f64).cbrt()) as usize + 1;
        // Classes narrow towards the ends, where a rare value may decide.
        let class = |sample| {
            (((2.0 * percentile(sample) - 1.0).asin() / std::f64::consts::PI + 0.5) * classes as f64) as usize
        };
        let halves =
            Vec::from_iter((0..samples).map(|sample| 2 * class(sample).min(classes - 1) + sample % 2));
        let mut sums = vec![vec![0.0; choices]; 2 * classes];
        for (choice, benefits) in self.benefits.iter().enumerate() {
            halves.iter().zip(benefits).for_each(|(&half, benefit)| sums[half][choice] += benefit);
        }
        let choice =
            |sums: &Vec<f64>| Some(highest(sums.iter().copied())).filter(|&it| sums[it] > sums[self.best]);
        let chosen = Vec::from_iter(sums.iter().map(|it| choice(it).unwrap_or(self.best)));
        self.gain(|sample| chosen[halves[sample] ^ 1])
    }
}
