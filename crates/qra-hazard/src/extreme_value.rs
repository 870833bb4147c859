//! Distributions of the annual maximum. A return period T here means an annual exceedance probability of 1/T.

use qra_stats::require::{self, positive};
use qra_stats::{Distribution, OutOfRange, mean_and_deviation};

/// The two laws. The logarithm of a Fréchet variable is a Gumbel variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExtremeValue {
    /// Type I.
    Gumbel,
    /// Type II, with its lower bound at 0.
    Frechet,
}

impl ExtremeValue {
    fn as_gumbel(self, level: f64) -> Result<f64, OutOfRange> {
        match self {
            Self::Gumbel => require::finite("a level", level),
            Self::Frechet => positive("a level", level).map(f64::ln),
        }
    }

    fn with(self, location: f64, scale: f64) -> Result<Distribution, OutOfRange> {
        match self {
            Self::Gumbel => Distribution::gumbel(location, scale),
            Self::Frechet => Distribution::frechet(scale.recip(), location.exp()),
        }
    }

    /// Through two return levels, each a period in years with its level.
    pub fn through(self, first: (f64, f64), second: (f64, f64)) -> Result<Distribution, OutOfRange> {
        let ((first_years, first_level), (second_years, second_level)) = (first, second);
        require::that("the first return period", first_years, first_years > 1.0, "above 1 year")?;
        require::that(
            "the second return period",
            second_years,
            second_years > first_years,
            "longer than the first",
        )?;
        require::that("the second level", second_level, second_level > first_level, "above the first")?;
        let reduced = |years: f64| -(-(-years.recip()).ln_1p()).ln();
        let scale = (self.as_gumbel(second_level)? - self.as_gumbel(first_level)?)
            / (reduced(second_years) - reduced(first_years));
        self.with(self.as_gumbel(first_level)? - scale * reduced(first_years), scale)
    }

    /// Fitted to annual maxima by maximum likelihood.
    pub fn fit(self, maxima: &[f64]) -> Result<Distribution, OutOfRange> {
        require::that("the number of annual maxima", maxima.len() as f64, maxima.len() >= 3, "3 or more")?;
        let values: Vec<f64> = maxima.iter().map(|&level| self.as_gumbel(level)).collect::<Result<_, _>>()?;
        let (mean, sd) = mean_and_deviation(&values);
        positive("the spread of the annual maxima", sd)?;
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let weights = |scale: f64| values.iter().map(move |x| (-(x - least) / scale).exp());
        // The scale solves s = mean − Σ x w / Σ w, whose right side falls as s rises.
        let (mut low, mut high) = (0.0, mean - least);
        for _ in 0..100 {
            let scale = f64::midpoint(low, high);
            let weighted = weights(scale).zip(&values).map(|(w, x)| w * (x - least)).sum::<f64>()
                / weights(scale).sum::<f64>();
            if scale < mean - least - weighted { low = scale } else { high = scale }
        }
        self.with(least - high * (weights(high).sum::<f64>() / values.len() as f64).ln(), high)
    }
}
