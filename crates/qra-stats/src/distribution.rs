//! The distributions: how each is given, and its mean.

use std::f64::consts::{EULER_GAMMA, PI};
use std::sync::{Arc, OnceLock};

use crate::require::{self, finite, positive};
use crate::{OutOfRange, normal};

/// The distribution of one real variable.
#[derive(Debug, Clone)]
pub struct Distribution {
    pub(crate) law: Law,
    /// Quantiles at even steps of z, for a law whose quantile is slow to find.
    pub(crate) table: Arc<OnceLock<Arc<crate::quantile_table::Table>>>,
}

#[derive(Debug, Clone)]
pub(crate) enum Law {
    Uniform {
        min: f64,
        max: f64,
    },
    LogUniform {
        min: f64,
        max: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Beta {
        a: f64,
        b: f64,
        min: f64,
        max: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    Gumbel {
        location: f64,
        scale: f64,
    },
    Frechet {
        shape: f64,
        scale: f64,
    },
    /// Values in rising order, each with its probability.
    Discrete(Vec<(f64, f64)>),
    /// `cut` is the probability below `min`, between the two, and above `max`.
    Truncated {
        whole: Box<Distribution>,
        min: f64,
        max: f64,
        cut: [f64; 3],
    },
}

type Made = Result<Distribution, OutOfRange>;

/// Beyond this, the incomplete beta and gamma functions lose their accuracy.
const MAX_SHAPE: f64 = 1e5;

fn made(law: Law) -> Made {
    Ok(Distribution { law, table: Arc::default() })
}

fn ordered(min: f64, max: f64) -> Result<f64, OutOfRange> {
    require::that(
        "the maximum",
        max,
        max > finite("the minimum", min)? && (max - min).is_finite(),
        "above the minimum",
    )
}

fn between(min: f64, mode: f64, max: f64) -> Result<f64, OutOfRange> {
    require::that(
        "the most likely value",
        mode,
        (min..=ordered(min, max)?).contains(&mode),
        "from the minimum to the maximum",
    )
}

fn shape(value: f64) -> Result<f64, OutOfRange> {
    require::that("a shape parameter", value, (1e-3..=MAX_SHAPE).contains(&value), "from 0.001 to 100,000")
}

const SD: &str = "the standard deviation";

impl Distribution {
    /// Every value between two is equally likely.
    pub fn uniform(min: f64, max: f64) -> Made {
        made(Law::Uniform { min, max: ordered(min, max)? })
    }

    /// The logarithm is uniform.
    pub fn log_uniform(min: f64, max: f64) -> Made {
        made(Law::LogUniform { min: positive("the minimum", min)?, max: ordered(min, max)? })
    }

    /// The density is a triangle.
    pub fn triangular(min: f64, mode: f64, max: f64) -> Made {
        made(Law::Triangular { min, mode: between(min, mode, max)?, max })
    }

    /// The beta distribution whose mean is (min + 4 mode + max) / 6.
    pub fn pert(min: f64, mode: f64, max: f64) -> Made {
        let along = (between(min, mode, max)? - min) / (max - min);
        made(Law::Beta { a: 1.0 + 4.0 * along, b: 5.0 - 4.0 * along, min, max })
    }

    /// The normal distribution.
    pub fn normal(mean: f64, sd: f64) -> Made {
        made(Law::Normal { mean: finite("the mean", mean)?, sd: positive(SD, sd)? })
    }

    /// From the mean and standard deviation of the variable itself, not of its logarithm.
    pub fn lognormal(mean: f64, sd: f64) -> Made {
        let variance = positive(
            "the variance of the logarithm",
            (positive(SD, sd)? / positive("the mean", mean)?).powi(2).ln_1p(),
        )?;
        made(Law::Lognormal { mu: mean.ln() - variance / 2.0, sigma: variance.sqrt() })
    }

    /// The error factor is the 95th percentile over the median.
    pub fn lognormal_by_median(median: f64, error_factor: f64) -> Made {
        require::that("the error factor", error_factor, error_factor > 1.0, "above 1")?;
        made(Law::Lognormal {
            mu: positive("the median", median)?.ln(),
            sigma: error_factor.ln() / normal::quantile(0.95),
        })
    }

    /// Through two percentiles, each a percentage with its value.
    pub fn lognormal_by_percentiles(low: (f64, f64), high: (f64, f64)) -> Made {
        let ((low_percent, low_value), (high_percent, high_value)) = (low, high);
        require::that("the first percentage", low_percent, low_percent > 0.0, "above 0")?;
        require::that(
            "the second percentage",
            high_percent,
            high_percent > low_percent && high_percent < 100.0,
            "above the first and below 100",
        )?;
        require::that(
            "the higher percentile",
            high_value,
            high_value > positive("the lower percentile", low_value)?,
            "above the lower",
        )?;
        let (z_low, z_high) = (normal::quantile(low_percent / 100.0), normal::quantile(high_percent / 100.0));
        let sigma = (high_value / low_value).ln() / (z_high - z_low);
        made(Law::Lognormal { mu: low_value.ln() - sigma * z_low, sigma })
    }

    /// The beta distribution from 0 to 1.
    pub fn beta(alpha: f64, beta: f64) -> Made {
        made(Law::Beta { a: shape(alpha)?, b: shape(beta)?, min: 0.0, max: 1.0 })
    }

    /// The same, by its moments.
    pub fn beta_by_moments(mean: f64, sd: f64) -> Made {
        require::that("the mean", mean, mean > 0.0 && mean < 1.0, "between 0 and 1")?;
        let size = mean * (1.0 - mean) / positive(SD, sd)?.powi(2) - 1.0;
        require::that(SD, sd, size > 0.0, "below the square root of mean × (1 − mean)")?;
        Self::beta(mean * size, (1.0 - mean) * size)
    }

    /// The gamma distribution, whose mean is shape × scale.
    pub fn gamma(shape: f64, scale: f64) -> Made {
        made(Law::Gamma { shape: self::shape(shape)?, scale: positive("the scale", scale)? })
    }

    /// The same, by its moments.
    pub fn gamma_by_moments(mean: f64, sd: f64) -> Made {
        Self::gamma((positive("the mean", mean)? / positive(SD, sd)?).powi(2), sd * sd / mean)
    }

    /// The distribution of maxima, exp(−exp(−(x − location) / scale)).
    pub fn gumbel(location: f64, scale: f64) -> Made {
        made(Law::Gumbel {
            location: finite("the location", location)?,
            scale: positive("the scale", scale)?,
        })
    }

    /// The same, by its moments.
    pub fn gumbel_by_moments(mean: f64, sd: f64) -> Made {
        let scale = positive(SD, sd)? * 6f64.sqrt() / PI;
        Self::gumbel(mean - EULER_GAMMA * scale, scale)
    }

    /// The distribution of maxima, exp(−(x / scale)^−shape).
    pub fn frechet(shape: f64, scale: f64) -> Made {
        made(Law::Frechet { shape: positive("the shape", shape)?, scale: positive("the scale", scale)? })
    }

    /// Values with their probabilities, which must sum to 1.
    pub fn discrete(mut values: Vec<(f64, f64)>) -> Made {
        let mut sum = 0.0;
        for &(value, probability) in &values {
            finite("a value", value)?;
            sum += require::fraction("a value's probability", probability)?;
        }
        require::that("the sum of the probabilities", sum, (sum - 1.0).abs() <= 1e-9, "1")?;
        values.retain(|&(_, probability)| probability > 0.0);
        values.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        made(Law::Discrete(values))
    }

    /// The distribution given that the value lies between two, either of which may be infinite.
    /// What lies outside is shared over the rest in proportion, and not piled on the bounds.
    pub fn truncated(self, min: f64, max: f64) -> Made {
        let ([below, from_min], [to_max, above]) = (self.tails(min.next_down()), self.tails(max));
        let inside = if below < above { to_max - below } else { from_min - above };
        require::that(
            "the probability between `min` and `max`",
            inside,
            inside > 0.0 && min < max,
            "above 0",
        )?;
        match self.law {
            Law::Discrete(values) => made(Law::Discrete(
                values
                    .into_iter()
                    .filter(|(x, _)| (min..=max).contains(x))
                    .map(|(x, p)| (x, p / inside))
                    .collect(),
            )),
            _ => made(Law::Truncated { whole: Box::new(self), min, max, cut: [below, inside, above] }),
        }
    }

    /// The values of a discrete distribution in rising order, each with its probability.
    pub fn values(&self) -> Option<&[(f64, f64)]> {
        if let Law::Discrete(values) = &self.law { Some(values) } else { None }
    }

    /// The mean, which is infinite for a Fréchet distribution with a shape of 1 or less.
    pub fn mean(&self) -> f64 {
        match self.law {
            Law::Uniform { min, max } => f64::midpoint(min, max),
            Law::LogUniform { min, max } => (max - min) / (max / min).ln(),
            Law::Triangular { min, mode, max } => (min + mode + max) / 3.0,
            Law::Normal { mean, .. } => mean,
            Law::Lognormal { mu, sigma } => (mu + sigma * sigma / 2.0).exp(),
            Law::Beta { a, b, min, max } => min + (max - min) * a / (a + b),
            Law::Gamma { shape, scale } => shape * scale,
            Law::Gumbel { location, scale } => location + EULER_GAMMA * scale,
            Law::Frechet { shape, scale } if shape > 1.0 => {
                scale * statrs::function::gamma::gamma(1.0 - 1.0 / shape)
            }
            Law::Frechet { .. } => f64::INFINITY,
            Law::Discrete(ref values) => values.iter().map(|(value, probability)| value * probability).sum(),
            Law::Truncated { ref whole, max: f64::INFINITY, .. } if whole.mean().is_infinite() => {
                f64::INFINITY
            }
            // Much of so heavy a tail's mean lies beyond the scores that are summed below.
            Law::Truncated { ref whole, min, max: f64::INFINITY, cut: [_, inside, _] }
                if let Law::Frechet { shape: shape @ ..1.5, scale } = whole.law =>
            {
                let rate = (min.max(0.0) / scale).powf(-shape);
                whole.mean()
                    * statrs::function::gamma::checked_gamma_lr(1.0 - 1.0 / shape, rate).unwrap_or(1.0)
                    / inside
            }
            // Over a normal score the integrand is smooth and dies away, so a plain sum is very accurate.
            Law::Truncated { .. } => {
                let scores =
                    (-256..=256).map(|step| f64::from(step) / 16.0).map(|z| (z, (-z * z / 2.0).exp()));
                let (sum, weight) = scores.fold((0.0, 0.0), |(sum, all), (z, weight)| {
                    (sum + weight * self.at_score(z), all + weight)
                });
                sum / weight
            }
        }
    }
}
