//! The potential loss of life and the F-N curve.

use qra_stats::Frequency;
use serde::Serialize;

/// Two values of N this close, relatively, are one value reached by different arithmetic.
pub(crate) const ROUNDING: f64 = 1e-12;

/// How often a number of people die together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loss {
    /// How often.
    pub frequency: Frequency,
    /// How many. An expected number need not be whole.
    pub fatalities: f64,
}

/// Expected deaths per year: the sum of frequency times fatalities.
pub fn potential_loss_of_life(losses: impl IntoIterator<Item = Loss>) -> f64 {
    losses.into_iter().fold(0.0, |sum, loss| sum + loss.frequency.get() * loss.fatalities)
}

/// A point on an F-N or f-N chart.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct FnPoint {
    /// Fatalities.
    pub n: f64,
    /// Frequency per year.
    pub f: f64,
}

/// The frequency of N or more deaths, exactly: one point for each distinct N above 0, ascending.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct FnCurve(Vec<FnPoint>);

impl FnCurve {
    /// The curve of a set of losses. Their order does not change a single bit of it.
    pub fn new(losses: impl IntoIterator<Item = Loss>) -> Self {
        let mut points: Vec<FnPoint> = (losses.into_iter())
            .map(|loss| FnPoint { n: loss.fatalities, f: loss.frequency.get() })
            .filter(|point| point.n > 0.0 && point.f > 0.0)
            .collect();
        points.sort_unstable_by(|a, b| b.n.total_cmp(&a.n).then(a.f.total_cmp(&b.f)));
        let mut curve: Vec<FnPoint> = Vec::new();
        let mut cumulative = 0.0;
        for point in points {
            cumulative += point.f;
            match curve.last_mut() {
                Some(last) if point.n >= last.n * (1.0 - ROUNDING) => last.f = cumulative,
                _ => curve.push(FnPoint { n: point.n, f: cumulative }),
            }
        }
        curve.reverse();
        Self(curve)
    }

    /// The outer corner of each step.
    pub fn points(&self) -> &[FnPoint] {
        &self.0
    }

    /// The potential loss of life from losses smaller than `n`.
    pub fn pll_below(&self, n: f64) -> f64 {
        let larger = self.at(n);
        let small = self.0.iter().take_while(|point| point.n < n * (1.0 - ROUNDING));
        small
            .fold((0.0, 0.0), |(area, before), point| {
                (area + (point.f - larger) * (point.n - before), point.n)
            })
            .0
    }

    /// The frequency per year of `n` or more deaths.
    pub fn at(&self, n: f64) -> f64 {
        self.0
            .get(self.0.partition_point(|point| point.n < n * (1.0 - ROUNDING)))
            .map_or(0.0, |point| point.f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn loss((f, fatalities): (f64, f64)) -> Loss {
        Loss { frequency: Frequency::per_year(f).unwrap(), fatalities }
    }

    #[test]
    fn f_counts_n_or_more_and_rounding_makes_no_step() {
        let curve =
            FnCurve::new([(0.5, 0.3), (0.25, 0.1 + 0.2), (0.125, 7.0), (9.0, 0.0), (0.0, 99.0)].map(loss));
        assert_eq!(curve.points().iter().map(|point| point.f).collect::<Vec<_>>(), [0.875, 0.125]);
        assert_eq!([0.3, 0.31, 7.0, 7.01].map(|n| curve.at(n)), [0.875, 0.125, 0.125, 0.0]);
    }

    #[test]
    fn the_loss_of_life_below_a_size_leaves_that_size_out() {
        let curve = FnCurve::new([(0.5, 0.25), (0.125, 0.75), (0.25, 1.0), (2.0, 4.0)].map(loss));
        assert_eq!([0.25, 1.0, 3.0, 5.0].map(|n| curve.pll_below(n)), [0.0, 0.218_75, 0.468_75, 8.468_75]);
        assert_eq!(curve.pll_below(1.0_f64.next_up()), 0.218_75);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn f_never_rises_and_its_area_is_the_pll(
            draws in prop::collection::vec((-9.0..0.0f64, 0..40u8), 1..50),
        ) {
            let losses: Vec<Loss> =
                draws.iter().map(|&(e, n)| loss((10f64.powf(e), f64::from(n) / 4.0))).collect();
            let curve = FnCurve::new(losses.iter().copied());
            prop_assert!(
                curve.points().windows(2).all(|pair| pair[0].n < pair[1].n && pair[0].f >= pair[1].f)
            );
            let (area, _) =
                curve.points().iter().fold((0.0, 0.0), |(area, n), p| (area + p.f * (p.n - n), p.n));
            let pll = potential_loss_of_life(losses.iter().copied());
            prop_assert!((area - pll).abs() <= 1e-12 * pll);
            prop_assert_eq!(curve, FnCurve::new(losses.into_iter().rev()));
        }
    }
}
