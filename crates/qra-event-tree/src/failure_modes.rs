//! Several ways to fail under one load. Only one can be the way in which it does fail.
//!
//! Each function takes the probability of each mode if it were the only one, and gives the probability that
//! it is the one that occurs.

use qra_stats::{OutOfRange, Probability, require};

fn scaled(alone: &[Probability], total: Probability) -> Vec<Probability> {
    let sum: f64 = alone.iter().map(|p| p.get()).sum();
    // With all modes impossible, or a total that rounding has put above the sum, nothing is taken away.
    let factor = Probability::new(total.get() / sum).unwrap_or(Probability::ONE);
    alone.iter().map(|&p| p * factor).collect()
}

/// The least and the most that the chance of any failure can be, for modes that are positively correlated:
/// the largest, and the union of independent modes.
pub fn unimodal_bounds(alone: &[Probability]) -> [Probability; 2] {
    let largest = alone.iter().copied().fold(Probability::ZERO, |most, p| if p > most { p } else { most });
    [largest, Probability::union(alone.iter().copied())]
}

/// The common-cause adjustment: each is scaled by the union over the sum, so that they add up to the upper
/// bound.
pub fn common_cause(alone: &[Probability]) -> Vec<Probability> {
    scaled(alone, unimodal_bounds(alone)[1])
}

/// For modes that depend on each other wholly: each is scaled so that they add up to the lower bound.
pub fn fully_dependent(alone: &[Probability]) -> Vec<Probability> {
    scaled(alone, unimodal_bounds(alone)[0])
}

/// As a load rises, the weakest mode fails first. This gives what each mode gains over one step of the load.
///
/// The new failures are shared by each mode's rise in cumulative hazard, −ln(1 − p), which becomes exact as
/// the steps become small.
pub fn weakest_first(before: &[Probability], after: &[Probability]) -> Result<Vec<f64>, OutOfRange> {
    let mut rises = Vec::new();
    for (before, after) in before.iter().zip(after) {
        require::non_negative(
            "the rise in a mode's probability from one load to the next",
            after.get() - before.get(),
        )?;
        rises.push(if before == after { 0.0 } else { (-before.get()).ln_1p() - (-after.get()).ln_1p() });
    }
    let surviving: f64 = before.iter().map(|p| p.complement().get()).product();
    let failing = surviving * -(-rises.iter().sum::<f64>()).exp_m1();
    // A mode that becomes certain has an infinite rise. Its weight is then taken as the largest that a number
    // shows.
    rises.iter_mut().for_each(|rise| *rise = rise.min(-f64::EPSILON.ln()));
    let total: f64 = rises.iter().sum();
    Ok(rises.iter().map(|rise| if total > 0.0 { failing * rise / total } else { 0.0 }).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_modes_by_hand() {
        let alone = [0.25, 0.35, 0.50].map(|p| Probability::new(p).unwrap());
        let close = |found: f64, expected: f64| assert!((found / expected - 1.0).abs() < 1e-12, "{found}");
        assert_eq!(common_cause(&alone).len(), 3);
        common_cause(&alone)
            .iter()
            .zip([0.171_875, 0.240_625, 0.343_75])
            .for_each(|(found, expected)| close(found.get(), expected));
        unimodal_bounds(&alone)
            .iter()
            .zip([0.5, 0.756_25])
            .for_each(|(found, expected)| close(found.get(), expected));
        close(fully_dependent(&alone).iter().map(|p| p.get()).sum(), 0.5);
        close(weakest_first(&[Probability::ZERO; 3], &alone).unwrap().iter().sum(), 0.756_25);
        assert!(weakest_first(&alone, &[Probability::ZERO; 3]).is_err());
        assert_eq!(weakest_first(&[Probability::ONE, alone[0]], &[Probability::ONE; 2]).unwrap(), [0.0; 2]);
    }

    #[test]
    fn competing_modes_share_the_new_failures_by_their_hazard_rates() {
        // Survival falls as exp(−x) and exp(−2x). From x = 1 to 2, e⁻³ − e⁻⁶ of all fail, a third by the
        // first mode.
        let at = |x: f64| [1.0, 2.0].map(|rate| Probability::new(-(-rate * x).exp_m1()).unwrap());
        let failing = (-3.0_f64).exp() - (-6.0_f64).exp();
        for (found, share) in
            weakest_first(&at(1.0), &at(2.0)).unwrap().into_iter().zip([1.0 / 3.0, 2.0 / 3.0])
        {
            assert!((found / (share * failing) - 1.0).abs() < 1e-12, "{found}");
        }
        assert_eq!(weakest_first(&at(1.0), &at(1.0)).unwrap(), [0.0; 2]);
        assert_eq!(weakest_first(&at(0.0), &[Probability::ONE, Probability::ZERO]).unwrap(), [1.0, 0.0]);
    }
}
