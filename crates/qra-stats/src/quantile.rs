//! From values to probabilities and back. Both tails are carried, so that each keeps its digits.

use std::hint::select_unpredictable;

use crate::distribution::Law;
use crate::quantile_table::{Shape, Table};
use crate::tails::{beta_tails, gamma_tails};
use crate::vector::vectorised;
use crate::{Distribution, normal};

/// The least positive number up to `most` for which `reached` holds, by bisection on its bits.
fn first(most: f64, reached: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0, most.to_bits());
    // The last few bits are below the accuracy of the functions searched.
    while high - low > 16 {
        let middle = low + (high - low) / 2;
        if reached(f64::from_bits(middle)) { high = middle } else { low = middle }
    }
    f64::from_bits(high)
}

impl Distribution {
    /// The probability of `x` or less.
    pub fn cdf(&self, x: f64) -> f64 {
        self.tails(x)[0]
    }

    /// The probability of more than `x`.
    pub fn exceedance(&self, x: f64) -> f64 {
        self.tails(x)[1]
    }

    pub(crate) fn tails(&self, x: f64) -> [f64; 2] {
        let by_score = |z: f64| [normal::cdf(z), normal::cdf(-z)];
        let by_rate = |rate: f64| [(-rate).exp(), -(-rate).exp_m1()];
        let tails = match self.law {
            Law::Uniform { min, max } => [(x - min) / (max - min), (max - x) / (max - min)],
            Law::LogUniform { min, max } => {
                [(x.max(min) / min).ln(), (max / x.max(min)).ln()].map(|part| part / (max / min).ln())
            }
            Law::Triangular { min, max, .. } if x <= min || x >= max => {
                [f64::from(x >= max), f64::from(x <= min)]
            }
            Law::Triangular { min, mode, max } if x <= mode => {
                let below = (x - min).powi(2) / ((max - min) * (mode - min));
                [below, 1.0 - below]
            }
            Law::Triangular { min, mode, max } => {
                let above = (max - x).powi(2) / ((max - min) * (max - mode));
                [1.0 - above, above]
            }
            Law::Normal { mean, sd } => by_score((x - mean) / sd),
            Law::Lognormal { mu, sigma } => by_score((x.max(0.0).ln() - mu) / sigma),
            Law::Beta { a, b, min, max } => beta_tails(a, b, (x - min) / (max - min)),
            Law::Gamma { shape, scale } => gamma_tails(shape, x / scale),
            Law::Gumbel { location, scale } => by_rate((-(x - location) / scale).exp()),
            Law::Frechet { shape, scale } => by_rate((x.max(0.0) / scale).powf(-shape)),
            Law::Discrete(ref values) => {
                [true, false].map(|below| values.iter().filter(|v| (v.0 <= x) == below).map(|v| v.1).sum())
            }
            Law::Truncated { ref whole, min, max, cut: [below, inside, above] } => {
                let [under, over] = whole.tails(x.clamp(min, max));
                let from_min = if under < 0.5 { under - below } else { inside + above - over };
                let to_max = if over < 0.5 { over - above } else { inside + below - under };
                [from_min / inside, to_max / inside]
            }
        };
        tails.map(|tail| tail.clamp(0.0, 1.0) + 0.0)
    }

    /// The value with probability `p` of not being exceeded.
    pub fn quantile(&self, p: f64) -> f64 {
        self.between(p, 1.0 - p, false)
    }

    /// The value with probability `p` of being exceeded.
    pub fn upper_quantile(&self, p: f64) -> f64 {
        self.between(1.0 - p, p, false)
    }

    /// The value that is as far into this distribution as `z` is into the standard normal.
    pub fn at_score(&self, z: f64) -> f64 {
        self.scored(z, false)
    }

    /// Turns probabilities into their quantiles, in place. It is meant for many thousands.
    pub fn map_quantiles(&self, values: &mut [f64]) {
        match self.law {
            Law::Uniform { min, max } => vectorised(
                #[inline(always)]
                move || values.iter_mut().for_each(move |p| *p = min + (max - min) * *p),
            ),
            Law::Triangular { min, mode, max } => {
                let value = move |p: f64| {
                    select_unpredictable(
                        (0.0..=1.0).contains(&p),
                        triangular([min, mode, max], p, 1.0 - p),
                        f64::NAN,
                    )
                };
                vectorised(
                    #[inline(always)]
                    move || values.iter_mut().for_each(move |p| *p = value(*p)),
                );
            }
            _ => values.iter_mut().for_each(|p| *p = self.between(*p, 1.0 - *p, true)),
        }
    }

    /// Turns normal scores into values, in place. It is meant for many thousands.
    pub fn map_scores(&self, values: &mut [f64]) {
        match self.law {
            Law::Normal { mean, sd } => values.iter_mut().for_each(|z| *z = mean + sd * *z),
            Law::Lognormal { mu, sigma } => {
                values.iter_mut().for_each(|z| *z = mu + sigma * *z);
                crate::vector::map_exponentials(values);
            }
            _ => values.iter_mut().for_each(|z| *z = self.scored(*z, true)),
        }
    }

    /// Whether a value comes more quickly from a normal score than from a probability.
    pub fn prefers_scores(&self) -> bool {
        matches!(self.law, Law::Normal { .. } | Law::Lognormal { .. } | Law::Beta { .. } | Law::Gamma { .. })
    }

    fn scored(&self, z: f64, tabled: bool) -> f64 {
        match self.law {
            Law::Normal { mean, sd } => mean + sd * z,
            Law::Lognormal { mu, sigma } => (mu + sigma * z).exp(),
            Law::Beta { .. } | Law::Gamma { .. } | Law::Gumbel { .. } if tabled => {
                self.look_up(z).unwrap_or_else(|| self.scored(z, false))
            }
            _ => {
                let tail = normal::cdf(-z.abs());
                if z < 0.0 {
                    self.between(tail, 1.0 - tail, tabled)
                } else {
                    self.between(1.0 - tail, tail, tabled)
                }
            }
        }
    }

    /// The value with probability `p` below it and `q` above.
    fn between(&self, p: f64, q: f64, tabled: bool) -> f64 {
        let reached = |[below, above]: [f64; 2]| if p <= q { below >= p } else { above <= q };
        let rate = || if p <= q { -p.ln() } else { -(-q).ln_1p() };
        match self.law {
            _ if !(0.0..=1.0).contains(&p) => f64::NAN,
            Law::Uniform { min, max } => min + (max - min) * p,
            Law::LogUniform { min, max } => (min * (max / min).powf(p)).min(max),
            Law::Triangular { min, mode, max } => triangular([min, mode, max], p, q),
            Law::Normal { .. } | Law::Lognormal { .. } => self.scored(normal::between(p, q), tabled),
            Law::Beta { .. } | Law::Gamma { .. } if tabled => self.scored(normal::between(p, q), tabled),
            Law::Beta { a, b, min, max } => min + (max - min) * first(1.0, |x| reached(beta_tails(a, b, x))),
            Law::Gamma { shape, scale } => {
                scale * first(1e3 + 10.0 * shape, |x| reached(gamma_tails(shape, x)))
            }
            Law::Gumbel { location, scale } => location - scale * rate().ln(),
            Law::Frechet { shape, scale } => scale * rate().powf(-1.0 / shape),
            Law::Discrete(ref values) => {
                let mut sum = 0.0;
                let found = values.iter().find(|(_, probability)| {
                    sum += probability;
                    sum >= p
                });
                found.or(values.last()).map_or(f64::NAN, |(value, _)| *value)
            }
            // Only rounding can take the value past a bound.
            Law::Truncated { ref whole, min, max, cut: [below, inside, above] } => whole
                .between((below + p * inside).min(1.0), (above + q * inside).min(1.0), tabled)
                .clamp(min, max),
        }
    }

    /// Interpolates the logarithm of the value, or of its odds, which is nearly straight against the score.
    fn look_up(&self, z: f64) -> Option<f64> {
        let (shape, min, span) = match self.law {
            Law::Beta { a, b, min, max } => (Shape::Beta(a, b), min, max - min),
            Law::Gamma { shape, scale } => (Shape::Gamma(shape), 0.0, scale),
            Law::Gumbel { location, scale } => (Shape::Gumbel, location, scale),
            _ => return None,
        };
        let y = self.table.get_or_init(|| Table::of(shape)).at(z)?;
        let standard = match shape {
            Shape::Beta(..) => 1.0 / (1.0 + (-y).exp()),
            Shape::Gamma(_) => y.exp(),
            Shape::Gumbel => y,
        };
        Some(min + span * standard)
    }
}

/// Without a branch, which random draws would mispredict.
#[inline]
fn triangular([min, mode, max]: [f64; 3], p: f64, q: f64) -> f64 {
    let [rising, falling] = [p * (max - min) * (mode - min), q * (max - min) * (max - mode)];
    let is_rising = p * (max - min) <= mode - min;
    let from_end = select_unpredictable(is_rising, rising, falling).sqrt();
    select_unpredictable(is_rising, min + from_end, max - from_end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn close(found: f64, expected: f64, relative: f64) {
        assert!(
            (found - expected).abs() <= relative * expected.abs(),
            "found {found:e}, expected {expected:e}"
        );
    }

    /// Each with its mean and its 5th and 95th percentiles, from SciPy.
    fn cases() -> Vec<(Distribution, [f64; 3])> {
        let cases = [
            (Distribution::uniform(2.0, 6.0), [4.000000000e+00, 2.200000000e+00, 5.800000000e+00]),
            (Distribution::log_uniform(1e-4, 1e-2), [2.149757685e-03, 1.258925412e-04, 7.943282347e-03]),
            (Distribution::triangular(0.84, 1.0, 1.19), [1.010000000e+00, 8.929150262e-01, 1.132337187e+00]),
            (Distribution::pert(1.0, 2.0, 9.0), [3.000000000e+00, 1.291578144e+00, 5.502756884e+00]),
            (Distribution::normal(50.0, 2.0), [5.000000000e+01, 4.671029275e+01, 5.328970725e+01]),
            (Distribution::lognormal(2e-3, 1e-3), [2.000000000e-03, 8.224877029e-04, 3.890635676e-03]),
            (
                Distribution::lognormal_by_median(1e-3, 3.0),
                [1.249884458e-03, 3.333333333e-04, 3.000000000e-03],
            ),
            (
                Distribution::lognormal_by_percentiles((10.0, 2.0), (90.0, 8.0)),
                [4.630024548e+00, 1.643206616e+00, 9.737059142e+00],
            ),
            (Distribution::beta(0.5, 0.7), [4.166666667e-01, 3.921301530e-03, 9.693759362e-01]),
            (Distribution::beta(2.0, 9000.0), [2.221728505e-04, 3.948163948e-05, 5.269279029e-04]),
            (Distribution::beta_by_moments(0.2, 0.1), [2.000000000e-01, 6.110292886e-02, 3.853896824e-01]),
            (Distribution::gamma(0.5, 0.02), [1.000000000e-02, 3.932140000e-05, 3.841458821e-02]),
            (
                Distribution::gamma_by_moments(300.0, 10.0),
                [3.000000000e+02, 2.837431372e+02, 3.166358497e+02],
            ),
            (
                Distribution::gumbel_by_moments(100.0, 20.0),
                [1.000000000e+02, 7.388944545e+01, 1.373159705e+02],
            ),
            (Distribution::frechet(6.0, 70.0), [7.901509209e+01, 5.830165372e+01, 1.148386137e+02]),
            (
                Distribution::normal(0.9, 0.2).and_then(|whole| whole.truncated(0.1, 1.0)),
                [7.982019599e-01, 5.365860337e-01, 9.807985212e-01],
            ),
            (
                Distribution::gamma(2.0, 1.0).and_then(|whole| whole.truncated(5.0, f64::INFINITY)),
                [6.166666667e+00, 5.061489365e+00, 8.449986072e+00],
            ),
        ];
        cases.into_iter().map(|(made, expected)| (made.unwrap(), expected)).collect()
    }

    #[test]
    fn means_and_percentiles() {
        for (distribution, [mean, p5, p95]) in cases() {
            close(distribution.mean(), mean, 1e-7);
            close(distribution.quantile(0.05), p5, 1e-7);
            close(distribution.upper_quantile(0.05), p95, 1e-7);
            close(distribution.cdf(p5), 0.05, 1e-6);
            close(distribution.exceedance(p95), 0.05, 1e-6);
        }
    }

    #[test]
    fn blocks_agree_with_single_values() {
        let scores: Vec<f64> = (-70..=70).map(|step| f64::from(step) * 0.1003).collect();
        for (distribution, _) in cases() {
            let (mut by_score, mut by_probability) =
                (scores.clone(), scores.iter().map(|&z| normal::cdf(z)).collect::<Vec<_>>());
            distribution.map_scores(&mut by_score);
            distribution.map_quantiles(&mut by_probability);
            for (index, &z) in scores.iter().enumerate() {
                close(by_score[index], distribution.at_score(z), 1e-7);
                close(by_probability[index], distribution.quantile(normal::cdf(z)), 1e-7);
            }
        }
    }

    #[test]
    fn far_tails_keep_their_digits() {
        close(normal::cdf(-8.0), 6.220_960_574_271_78e-16, 1e-9);
        let exponential = Distribution::gamma(1.0, 1.0).unwrap();
        close(exponential.upper_quantile(1e-20), 20.0 * 10f64.ln(), 1e-9);
        close(exponential.quantile(1e-20), 1e-20, 1e-9);
        close(Distribution::gumbel(0.0, 1.0).unwrap().exceedance(50.0), (-50f64).exp(), 1e-9);
    }

    #[test]
    fn a_discrete_variable_takes_only_its_values() {
        let die = Distribution::discrete(vec![(5.0, 0.3), (1.0, 0.5), (2.0, 0.2)]).unwrap();
        assert_eq!([0.01, 0.49, 0.51, 0.71, 1.0].map(|p| die.quantile(p)), [1.0, 1.0, 2.0, 5.0, 5.0]);
        close(die.truncated(2.0, 9.0).unwrap().mean(), 3.8, 1e-12);
        assert!(Distribution::discrete(vec![(1.0, 0.5)]).is_err());
    }
}
