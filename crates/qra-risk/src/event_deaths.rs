//! The deaths in one event that brings down many slopes.
//!
//! A slope's deaths may be an expected number, and so no whole one. Sums of those are listed while they are few. After
//! that each is shared between the whole numbers on either side, which keeps the mean.

use qra_stats::{Frequency, Probability};

use crate::fatality_count::NEGLIGIBLE_IN_TOTAL;
use crate::{FatalityCount, Loss};

/// The most counts in a distribution. A wider one counts in twos, fours and so on.
const WIDEST: f64 = 8192.0;
/// Whole numbers of deaths up to this are counted from the start. Larger ones are often far apart.
const LARGEST_COUNTED: f64 = 500.0;

/// The chance of each number of deaths, given that the event occurs.
#[derive(Debug, Clone, PartialEq)]
pub struct EventDeaths {
    form: Form,
    is_rounded: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Form {
    /// Rising numbers of deaths, each with its chance.
    Listed(Vec<(f64, f64)>),
    /// A count of steps of so many deaths.
    Counted { step: f64, count: FatalityCount },
}

impl EventDeaths {
    /// From numbers of deaths above 0, each with its chance. In what is left, nobody dies.
    pub fn new(outcomes: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut outcomes: Vec<(f64, f64)> = outcomes.into_iter().collect();
        outcomes.push((0.0, (1.0 - outcomes.iter().map(|(_, chance)| chance).sum::<f64>()).max(0.0)));
        match outcomes.iter().all(|(deaths, _)| deaths.fract() == 0.0 && *deaths <= LARGEST_COUNTED) {
            true => Self::counted(&outcomes, 1.0, false),
            false => Self::listed(outcomes, false),
        }
    }

    fn listed(mut outcomes: Vec<(f64, f64)>, is_rounded: bool) -> Self {
        outcomes.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        outcomes.dedup_by(|(deaths, chance), (kept, sum)| {
            let is_same = *deaths - *kept <= 1e-12 * *deaths;
            *sum += if is_same { *chance } else { 0.0 };
            is_same
        });
        outcomes.retain(|(_, chance)| *chance > 0.0);
        Self { form: Form::Listed(outcomes), is_rounded }
    }

    fn counted(outcomes: &[(f64, f64)], step: f64, mut is_rounded: bool) -> Self {
        let steps = || outcomes.iter().map(|(deaths, _)| (deaths / step) as usize);
        let fewest = steps().min().unwrap_or(0);
        let mut chances = vec![0.0; steps().max().unwrap_or(0) - fewest + 2];
        for (&(deaths, chance), below) in outcomes.iter().zip(steps()) {
            let share = deaths / step - below as f64;
            chances[below - fewest] += chance * (1.0 - share);
            chances[below - fewest + 1] += chance * share;
            is_rounded |= (1e-9..1.0 - 1e-9).contains(&share);
        }
        chances.pop_if(|last| *last == 0.0);
        Self { form: Form::Counted { step, count: FatalityCount { fewest, chances } }, is_rounded }
    }

    fn outcomes(&self) -> Vec<(f64, f64)> {
        match &self.form {
            Form::Listed(outcomes) => outcomes.clone(),
            Form::Counted { step, count } => {
                let all = (count.fewest..)
                    .zip(&count.chances)
                    .map(|(steps, &chance)| (step * steps as f64, chance));
                all.filter(|(_, chance)| *chance > 0.0).collect()
            }
        }
    }

    /// The step in which it would be counted.
    fn step(&self) -> f64 {
        let (step, width) = match &self.form {
            Form::Counted { step, count } => (*step, step * count.chances.len() as f64),
            // The steps must be few enough to number, too.
            Form::Listed(all) => {
                (1.0, all.first().zip(all.last()).map_or(0.0, |(a, b)| (b.0 - a.0).max(1e-6 * b.0)))
            }
        };
        step.max((width / WIDEST).log2().ceil().exp2())
    }

    fn in_steps(self, step: f64) -> Self {
        match self.form {
            Form::Counted { step: own, .. } if own == step => self,
            _ => Self::counted(&self.outcomes(), step, self.is_rounded),
        }
    }

    /// The total with independent deaths. Its outcomes are listed if there are no more than `most_listed`.
    #[must_use]
    pub fn plus(self, other: Self, most_listed: usize) -> Self {
        if [&self, &other].iter().any(|it| matches!(it.form, Form::Listed(_))) {
            let (own, more) = (self.outcomes(), other.outcomes());
            if own.len() * more.len() <= most_listed {
                let sums = own.iter().flat_map(|(n, p)| more.iter().map(move |(m, q)| (n + m, p * q)));
                return Self::listed(sums.collect(), self.is_rounded || other.is_rounded);
            }
        }
        let step = self.step().max(other.step());
        let (mut own, more) = (self.in_steps(step), other.in_steps(step));
        if let (Form::Counted { count, .. }, Form::Counted { count: more, .. }) = (&mut own.form, &more.form)
        {
            *count = count.plus(more).trimmed(NEGLIGIBLE_IN_TOTAL);
        }
        Self { is_rounded: own.is_rounded || more.is_rounded, ..own }
    }

    /// Whether any number of deaths was shared between its neighbours.
    pub fn is_rounded(&self) -> bool {
        self.is_rounded
    }

    /// The event's frequency, shared among its possible numbers of deaths.
    pub fn losses(&self, frequency: Frequency) -> impl Iterator<Item = Loss> + use<> {
        self.outcomes().into_iter().map(move |(fatalities, chance)| Loss {
            frequency: frequency * Probability::new(chance).unwrap_or(Probability::ONE),
            fatalities,
        })
    }
}

/// A total that grows one slope at a time. Like is added to like, so that most sums are short.
#[derive(Debug, Clone)]
pub struct EventTotal {
    /// Each with the number of terms in it, which falls.
    parts: Vec<(usize, EventDeaths)>,
    most_listed: usize,
}

impl EventTotal {
    /// `most_listed` is as for [`EventDeaths::plus`].
    pub fn new(most_listed: usize) -> Self {
        Self { parts: Vec::new(), most_listed }
    }

    /// Adds deaths that are independent of those so far.
    pub fn add(&mut self, mut deaths: EventDeaths) {
        let mut terms = 1;
        while let Some((_, last)) = self.parts.pop_if(|(others, _)| *others == terms) {
            (terms, deaths) = (2 * terms, last.plus(deaths, self.most_listed));
        }
        self.parts.push((terms, deaths));
    }

    /// All that was added.
    pub fn sum(self) -> EventDeaths {
        let parts = self.parts.into_iter().rev().map(|(_, it)| it);
        parts.reduce(|sum, it| sum.plus(it, self.most_listed)).unwrap_or_else(|| EventDeaths::new([]))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{FnCurve, potential_loss_of_life};

    fn total(slopes: impl IntoIterator<Item = (f64, f64)>, most_listed: usize) -> (Vec<Loss>, bool) {
        let mut total = EventTotal::new(most_listed);
        slopes.into_iter().for_each(|it| total.add(EventDeaths::new([it])));
        let sum = total.sum();
        (sum.losses(Frequency::per_year(1.0).unwrap()).collect(), sum.is_rounded())
    }

    #[test]
    fn like_slopes_give_a_binomial_count_far_into_its_tail() {
        let (losses, is_rounded) = total([(3.0, 0.01); 1000], 256);
        // The sum of C(1000, k) 0.01^k 0.99^(1000 - k) from k = 40.
        let term = |k: i32| {
            (0..k).fold(0.99_f64.powi(1000), |p, i| p * f64::from(1000 - i) / f64::from(i + 1) / 99.0)
        };
        assert!(
            (FnCurve::new(losses).at(120.0) / (40..90).map(term).sum::<f64>() - 1.0).abs() < 1e-9
                && !is_rounded
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Default::default() })]

        #[test]
        fn few_slopes_agree_with_every_way_to_fail(slopes in proptest::collection::vec((1..40_u8, 0.0..=1.0), 1..9)) {
            let slopes: Vec<(f64, f64)> = slopes.into_iter().map(|(quarters, p)| (f64::from(quarters) / 4.0, p)).collect();
            let ways = slopes.iter().fold(vec![(0.0, 1.0)], |ways, &(n, p)| {
                ways.iter().flat_map(|&(m, q)| [(m, q * (1.0 - p)), (m + n, q * p)]).collect()
            });
            let curve = FnCurve::new(total(slopes, 4096).0);
            for &(n, _) in ways.iter().filter(|(n, _)| *n > 0.0) {
                let expected: f64 = ways.iter().filter(|(m, _)| *m >= n).map(|(_, p)| p).sum();
                prop_assert!((curve.at(n) - expected).abs() <= 1e-9 * expected);
            }
        }

        #[test]
        fn rounding_keeps_the_mean(slopes in proptest::collection::vec((-2.0..3.5_f64, -12.0..0.0_f64), 1..40)) {
            let slopes = slopes.iter().map(|(n, p)| (10f64.powf(*n), 10f64.powf(*p)));
            let expected: f64 = slopes.clone().map(|(n, p)| n * p).sum();
            prop_assert!((potential_loss_of_life(total(slopes, 16).0) / expected - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn huge_losses_take_few_steps() {
        let (losses, is_rounded) = total([(1e300, 0.5), (1e300, 1.0), (0.5, 0.5), (7e8, 0.25)], 2);
        assert!(is_rounded && (potential_loss_of_life(losses) / 1.5e300 - 1.0).abs() < 1e-9);
    }
}
