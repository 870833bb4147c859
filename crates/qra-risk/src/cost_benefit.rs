//! Whether a measure is worth its cost. Money is in any one currency, and rates are per year.

use qra_stats::OutOfRange;
use qra_stats::require::{non_negative, positive};
use serde::Serialize;

/// The yearly payment that repays a capital of 1: r(1+r)ⁿ / ((1+r)ⁿ − 1), or 1/n at a rate of 0.
pub fn capital_recovery_factor(discount_rate: f64, years: f64) -> Result<f64, OutOfRange> {
    let (rate, years) = (non_negative("the discount rate", discount_rate)?, positive("the life", years)?);
    Ok(if rate * years < f64::EPSILON { years.recip() } else { rate / -(-years * rate.ln_1p()).exp_m1() })
}

/// How strongly a disproportion ratio argues for a measure near the limit of tolerability (USACE 2011).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Justification {
    /// Under 1.
    VeryStrong,
    /// Up to 4.
    Strong,
    /// Up to 20.
    Moderate,
    /// Beyond.
    Poor,
}

impl Justification {
    /// That of a cost per life saved over the value of a life.
    pub fn of(disproportion_ratio: f64) -> Self {
        match disproportion_ratio {
            ..1.0 => Self::VeryStrong,
            ..=4.0 => Self::Strong,
            ..=20.0 => Self::Moderate,
            _ => Self::Poor,
        }
    }
}

/// What a measure gains each year.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Benefit {
    /// The fall in the potential loss of life.
    pub lives_saved: f64,
    /// The fall in the expected economic loss.
    pub loss_avoided: f64,
}

impl Benefit {
    /// From the potential loss of life and the expected economic loss, without the measure and with it.
    /// A difference that is only rounding is none, since it would give a huge but finite cost per life.
    pub fn between(without: (f64, f64), with: (f64, f64)) -> Self {
        let fall = |before: f64, after: f64| {
            if (before - after).abs() <= 1e-12 * before { 0.0 } else { before - after }
        };
        let ((pll_without, loss_without), (pll_with, loss_with)) = (without, with);
        Self { lives_saved: fall(pll_without, pll_with), loss_avoided: fall(loss_without, loss_with) }
    }

    /// Takes off any rise in the deaths that occur without failure, from those without the measure to those with it.
    /// A fall earns nothing, since those deaths are not in the risk that is judged.
    #[must_use]
    pub fn less_background(self, without: f64, with: f64) -> Self {
        // Two integrals of the same deaths can differ by less.
        let rise = if with > 1.001 * without { with - without } else { 0.0 };
        Self { lives_saved: self.lives_saved - rise, ..self }
    }

    /// Undefined when no life is saved.
    pub fn cost_per_life_saved(&self, annual_cost: f64) -> Option<f64> {
        Some(annual_cost / self.lives_saved).filter(|cost| self.lives_saved > 0.0 && cost.is_finite())
    }

    /// The same net of the economic loss avoided. It is negative for a measure that pays for itself.
    pub fn adjusted_cost_per_life_saved(&self, annual_cost: f64) -> Option<f64> {
        self.cost_per_life_saved(annual_cost - self.loss_avoided)
    }

    /// The most that it is worth spending each year, at this much for each life saved.
    pub fn worth(&self, per_life: f64) -> f64 {
        self.lives_saved * per_life + self.loss_avoided
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovery_factors() {
        assert!((capital_recovery_factor(0.1, 4.0).unwrap() / 0.315_470_804 - 1.0).abs() < 2e-9);
        assert_eq!(capital_recovery_factor(0.0, 50.0), Ok(0.02));
        assert!((capital_recovery_factor(1e-14, 50.0).unwrap() / 0.02 - 1.0).abs() < 1e-9);
    }

    #[test]
    fn bands_take_their_upper_bounds() {
        use Justification::*;
        assert_eq!(
            [-1.0, 0.99, 1.0, 4.0, 20.0, 20.1].map(Justification::of),
            [VeryStrong, VeryStrong, Strong, Strong, Moderate, Poor]
        );
        assert_eq!(Benefit::between((0.1 + 0.2, 0.0), (0.3, 0.0)).cost_per_life_saved(1.0), None);
    }

    #[test]
    fn a_measure_by_hand() {
        let benefit = Benefit::between((0.75, 500.0), (0.25, 200.0));
        assert_eq!(benefit, Benefit { lives_saved: 0.5, loss_avoided: 300.0 });
        assert_eq!(benefit.cost_per_life_saved(1000.0), Some(2000.0));
        assert_eq!(benefit.adjusted_cost_per_life_saved(1000.0), Some(1400.0));
        assert_eq!(benefit.adjusted_cost_per_life_saved(100.0), Some(-400.0));
        assert_eq!(benefit.worth(8000.0), 4300.0);
    }

    #[test]
    fn a_tiny_risk_can_fall_and_a_rise_has_no_cost_per_life() {
        assert_eq!(Benefit::between((2e-15, 0.0), (1e-15, 0.0)).lives_saved, 1e-15);
        let worse = Benefit::between((0.25, 0.0), (0.75, 0.0));
        assert_eq!((worse.lives_saved, worse.cost_per_life_saved(1.0)), (-0.5, None));
        assert_eq!(Benefit { lives_saved: 1e-320, loss_avoided: 0.0 }.cost_per_life_saved(1e9), None);
    }

    #[test]
    fn a_very_long_life_costs_the_interest_alone() {
        assert!((capital_recovery_factor(0.05, 1e18).unwrap() / 0.05 - 1.0).abs() < 1e-12);
    }
}
