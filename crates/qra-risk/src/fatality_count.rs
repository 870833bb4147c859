//! The number of deaths in one scenario as a distribution over whole numbers.

use qra_stats::{Frequency, OutOfRange, Probability, require};

use crate::Loss;

/// The largest group whose deaths can be counted one by one.
pub const MAX_COUNTED_PEOPLE: f64 = 1e6;

/// Counts this much less likely than the likeliest one are left out: they cannot change a sum of `f64`.
const NEGLIGIBLE: f64 = 1e-17;

/// In a total of many counts, those this much less likely than the likeliest are left out. That keeps every chance
/// above 10⁻¹⁵ of it right to about nine figures, and the work in proportion to the number of counts.
pub(crate) const NEGLIGIBLE_IN_TOTAL: f64 = 1e-26;

/// The chance of each whole number of deaths.
#[derive(Debug, Clone, PartialEq)]
pub struct FatalityCount {
    pub(crate) fewest: usize,
    pub(crate) chances: Vec<f64>,
}

impl FatalityCount {
    /// Nobody dies.
    pub fn nobody() -> Self {
        Self { fewest: 0, chances: vec![1.0] }
    }

    /// Each person dies independently with the same chance. A fraction of a person is one more person
    /// who is there with that probability, which keeps the mean at `people × chance`.
    pub fn binomial(people: f64, chance: Probability) -> Result<Self, OutOfRange> {
        let countable = (0.0..=MAX_COUNTED_PEOPLE).contains(&people);
        require::that("the number of people in a binomial count", people, countable, "from 0 to 1,000,000")?;
        let (n, p) = (people.floor(), chance.get());
        let whole = Self::around(
            ((n + 1.0) * p).floor().min(n),
            |k| k * (1.0 - p) / ((n - k + 1.0) * p),
            |k| if k < n { (n - k) * p / ((k + 1.0) * (1.0 - p)) } else { 0.0 },
        );
        let extra = people.fract() * p;
        Ok(if extra > 0.0 {
            whole.plus(&Self { fewest: 0, chances: vec![1.0 - extra, extra] })
        } else {
            whole
        })
    }

    /// Deaths among an unknown number of people, of which only the expected number is known.
    pub fn poisson(mean: f64) -> Result<Self, OutOfRange> {
        let countable = (0.0..=MAX_COUNTED_PEOPLE).contains(&mean);
        require::that("the mean of a Poisson count", mean, countable, "from 0 to 1,000,000")?;
        Ok(Self::around(mean.floor(), |k| k / mean, |k| mean / (k + 1.0)))
    }

    /// Outward from the likeliest count, by the ratio of each chance to its neighbour's. Those neither
    /// overflow nor underflow.
    fn around(mode: f64, down: impl Fn(f64) -> f64, up: impl Fn(f64) -> f64) -> Self {
        let mut chances = Vec::with_capacity(32);
        let walk = |chances: &mut Vec<f64>, step: f64, ratio: &dyn Fn(f64) -> f64| {
            let (mut count, mut weight) = (mode, 1.0);
            while count + step >= 0.0 {
                weight *= ratio(count);
                // A first step is always kept: with a tiny chance, it is all the risk there is.
                if !(weight > NEGLIGIBLE || count == mode && weight > 0.0) {
                    break;
                }
                chances.push(weight);
                count += step;
            }
        };
        walk(&mut chances, -1.0, &down);
        let fewest = mode as usize - chances.len();
        chances.reverse();
        chances.push(1.0);
        walk(&mut chances, 1.0, &up);
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);
        Self { fewest, chances }
    }

    /// From the chances of at least 1, at least 2 deaths and so on, which must not rise.
    pub fn from_exceedances(at_least: impl IntoIterator<Item = Probability>) -> Result<Self, OutOfRange> {
        let mut before = 1.0;
        let steps = at_least.into_iter().chain([Probability::ZERO]).map(|chance| {
            require::non_negative(
                "the chance of a number of deaths",
                std::mem::replace(&mut before, chance.get()) - chance.get(),
            )
        });
        Ok(Self { fewest: 0, chances: steps.collect::<Result<_, _>>()? })
    }

    /// The total of this count and an independent one.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        let mut chances = vec![0.0; self.chances.len() + other.chances.len() - 1];
        for (i, a) in self.chances.iter().enumerate() {
            chances[i..].iter_mut().zip(&other.chances).for_each(|(sum, b)| *sum += a * b);
        }
        while chances.len() > 1 && chances.last() == Some(&0.0) {
            chances.pop();
        }
        Self { fewest: self.fewest + other.fewest, chances }
    }

    /// This count if a building is hit, and nobody if it is not: its occupants share that fate.
    #[must_use]
    pub fn if_hit(mut self, hit: Probability) -> Self {
        self.chances.splice(..0, std::iter::repeat_n(0.0, self.fewest));
        self.chances.iter_mut().for_each(|chance| *chance *= hit.get());
        self.chances[0] += 1.0 - hit.get();
        Self { fewest: 0, chances: self.chances }.trimmed(0.0)
    }

    /// One of several counts, each with its chance, or else nobody: the vehicle that is hit is a car or a bus, and not
    /// both. The chances must not add up to more than 1.
    pub fn one_of(counts: impl IntoIterator<Item = (Probability, Self)>) -> Self {
        let (mut chances, mut left) = (vec![0.0], 1.0);
        for (hit, count) in counts {
            chances.resize(chances.len().max(count.fewest + count.chances.len()), 0.0);
            chances[count.fewest..]
                .iter_mut()
                .zip(count.chances)
                .for_each(|(sum, it)| *sum += hit.get() * it);
            left -= hit.get();
        }
        chances[0] += f64::max(left, 0.0);
        Self { fewest: 0, chances }
    }

    /// The total of many independent counts. They are added in pairs, so that most sums are short.
    pub fn total(mut counts: Vec<Self>) -> Self {
        while counts.len() > 1 {
            let sum = |pair: &[Self]| match pair {
                [one, other] => one.plus(other).trimmed(NEGLIGIBLE_IN_TOTAL),
                _ => pair[0].clone(),
            };
            counts = counts.chunks(2).map(sum).collect();
        }
        counts.pop().unwrap_or_else(Self::nobody)
    }

    /// Without the counts at either end that have at most a share of the greatest chance.
    pub(crate) fn trimmed(mut self, share: f64) -> Self {
        let least = share * self.chances.iter().copied().fold(0.0, f64::max);
        // With a tiny chance of any death, the first step is all the risk there is.
        let last = self.chances.iter().rposition(|&chance| chance > least).unwrap_or(0).max(1);
        self.chances.truncate(last + 1);
        let first = self.chances.iter().position(|&chance| chance > least).unwrap_or(0);
        self.chances.drain(..first);
        Self { fewest: self.fewest + first, chances: self.chances }
    }

    /// A scenario's frequency, shared among its possible numbers of deaths.
    pub fn losses(&self, frequency: Frequency) -> impl Iterator<Item = Loss> {
        (self.fewest..).zip(&self.chances).map(move |(n, &chance)| Loss {
            // Every chance is a sum of products of chances, so only rounding can take it past 1.
            frequency: frequency * Probability::new(chance).unwrap_or(Probability::ONE),
            fatalities: n as f64,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{FnCurve, potential_loss_of_life};

    fn binomial(people: f64, chance: f64) -> Vec<Loss> {
        let count = FatalityCount::binomial(people, Probability::new(chance).unwrap()).unwrap();
        count.losses(Frequency::per_year(1.0).unwrap()).collect()
    }

    #[test]
    fn agrees_with_the_closed_form() {
        let curve = FnCurve::new(binomial(3.0, 0.2));
        for (n, expected) in [(1.0, 1.0 - 0.512), (2.0, 0.096 + 0.008), (3.0, 0.008)] {
            assert!((curve.at(n) / expected - 1.0).abs() < 1e-12);
        }
        assert_eq!(FnCurve::new(binomial(5.0, 1.0)).points().len(), 1);
        assert!(FnCurve::new(binomial(5.0, 0.0)).points().is_empty());
    }

    #[test]
    fn a_poisson_count_agrees_with_the_closed_form() {
        let curve = |mean| {
            FnCurve::new(FatalityCount::poisson(mean).unwrap().losses(Frequency::per_year(1.0).unwrap()))
        };
        assert!((curve(0.9).at(1.0) / (1.0 - (-0.9_f64).exp()) - 1.0).abs() < 1e-12);
        assert!((curve(4.0).at(3.0) / (1.0 - 13.0 * (-4.0_f64).exp()) - 1.0).abs() < 1e-12);
        assert!((curve(1e-30).at(1.0) / 1e-30 - 1.0).abs() < 1e-12);
        assert!(curve(0.0).points().is_empty());
        assert!(FatalityCount::poisson(-1.0).is_err());
    }

    #[test]
    fn exceedances_give_the_chance_of_each_count() {
        let count = |chances: &[f64]| {
            FatalityCount::from_exceedances(chances.iter().map(|&p| Probability::new(p).unwrap()))
        };
        assert_eq!(count(&[0.5, 0.125]).unwrap().chances, [0.5, 0.375, 0.125]);
        assert!(count(&[0.125, 0.5]).is_err());
        assert_eq!(count(&[0.5, 0.0, 0.0]).unwrap().plus(&FatalityCount::nobody()).chances, [0.5, 0.5]);
    }

    #[test]
    fn independent_binomial_counts_with_one_chance_add_to_a_third() {
        let count = |people| FatalityCount::binomial(people, Probability::new(0.9).unwrap()).unwrap();
        let curve = |count: FatalityCount| FnCurve::new(count.losses(Frequency::per_year(1.0).unwrap()));
        let (sum, whole) = (curve(count(300.0).plus(&count(200.0))), curve(count(500.0)));
        for n in [430.0, 450.0, 470.0] {
            assert!((sum.at(n) / whole.at(n) - 1.0).abs() < 1e-10, "{n}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn keeps_the_mean(people in 0.01..50_000.0f64, exponent in -25.0..0.0f64) {
            let chance = 10f64.powf(exponent);
            prop_assert!(
                (potential_loss_of_life(binomial(people, chance)) / (people * chance) - 1.0).abs() < 1e-7
            );
        }
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            cases: 64,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        /// Against every way for the buildings to be hit and for each occupant to die.
        #[test]
        fn buildings_add_up_as_all_their_paths_do(
            buildings in proptest::collection::vec((0..4_u32, 0.0..=1.0_f64, 0.0..=1.0_f64), 1..5),
        ) {
            let mut paths = vec![(0, 1.0)];
            for &(people, dies, hit) in &buildings {
                let struck = (0..1_u32 << people).map(|dead| dead.count_ones() as i32);
                let fates: Vec<_> = struck
                    .map(|dead| (dead, hit * dies.powi(dead) * (1.0 - dies).powi(people as i32 - dead)))
                    .chain([(0, 1.0 - hit)])
                    .collect();
                paths = paths.iter().flat_map(|(n, p)| fates.iter().map(move |(m, q)| (n + m, p * q))).collect();
            }
            let count = |&(people, dies, hit): &(u32, f64, f64)| {
                let [dies, hit] = [dies, hit].map(|it| Probability::new(it).unwrap());
                FatalityCount::binomial(people.into(), dies).unwrap().if_hit(hit)
            };
            let total = FatalityCount::total(buildings.iter().map(count).collect());
            for (deaths, found) in (total.fewest as i32..).zip(total.chances) {
                let expected: f64 = paths.iter().filter(|(n, _)| *n == deaths).map(|(_, p)| p).sum();
                proptest::prop_assert!((found - expected).abs() <= 1e-9 * expected + 1e-16);
            }
        }
    }

    #[test]
    fn thousands_of_buildings_keep_their_mean_and_variance() {
        let [dies, hit] = [0.2, 0.3].map(|it| Probability::new(it).unwrap());
        let total = FatalityCount::total(vec![FatalityCount::binomial(4.0, dies).unwrap().if_hit(hit); 5000]);
        let moment = |about: f64, power: i32| -> f64 {
            (total.fewest..).zip(&total.chances).map(|(n, p)| (n as f64 - about).powi(power) * p).sum()
        };
        // One building has a mean of 0.24, and a variance of 0.3 × (0.64 + 0.8²) − 0.24².
        assert!(
            (moment(0.0, 1) / 1200.0 - 1.0).abs() < 1e-9 && (moment(1200.0, 2) / 1632.0 - 1.0).abs() < 1e-9
        );
        assert!(total.chances.len() < 1000);
    }
}
