//! Deaths in a dam-break flood, after Graham (1999), from three transcriptions that agree.
//! The Bureau of Reclamation has since replaced the method.

use qra_stats::{OutOfRange, require};

/// What the water does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// Buildings stay on their foundations.
    Low,
    /// Homes are destroyed, but trees or wreckage give refuge.
    Medium,
    /// The area is swept clean.
    High,
}

/// How well those warned grasp what is coming.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Understanding {
    /// Poorly.
    Vague,
    /// Well.
    Precise,
}

/// Under this many minutes there is no warning to speak of.
pub const LEAST_WARNING: f64 = 15.0;

/// The low, best and high share of the people at risk who die. Exactly 15 and 60 minutes belong to the middle
/// band.
///
/// For high severity with warning Graham gives no rate: this one then applies to those who remain.
pub fn fatality_rates(
    severity: Severity,
    warning_minutes: f64,
    understanding: Understanding,
) -> Result<[f64; 3], OutOfRange> {
    use Severity::{High, Low, Medium};
    use Understanding::{Precise, Vague};
    let warned = require::non_negative("the warning time", warning_minutes)? >= LEAST_WARNING;
    Ok(match (severity, warned, warning_minutes > 60.0, understanding) {
        (High, ..) => [0.3, 0.75, 1.0],
        (Medium, false, ..) => [0.03, 0.15, 0.35],
        (Medium, true, false, Vague) => [0.01, 0.04, 0.08],
        (Medium, true, false, Precise) => [0.005, 0.02, 0.04],
        (Medium, true, true, Vague) => [0.005, 0.03, 0.06],
        (Medium, true, true, Precise) => [0.002, 0.01, 0.02],
        (Low, false, ..) => [0.0, 0.01, 0.02],
        (Low, true, false, Vague) => [0.0, 0.007, 0.015],
        (Low, true, false, Precise) => [0.0, 0.002, 0.004],
        (Low, true, true, Vague) => [0.0, 0.0003, 0.0006],
        (Low, true, true, Precise) => [0.0, 0.0002, 0.0004],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grahams_bands_take_15_and_60_minutes_in_the_middle() {
        let best = |severity, understanding| {
            [14.9, 15.0, 60.0, 60.1].map(|minutes| {
                let [low, best, high] = fatality_rates(severity, minutes, understanding).unwrap();
                assert!(low < best && best < high);
                best
            })
        };
        assert_eq!(best(Severity::Medium, Understanding::Vague), [0.15, 0.04, 0.04, 0.03]);
        assert_eq!(best(Severity::Medium, Understanding::Precise), [0.15, 0.02, 0.02, 0.01]);
        assert_eq!(best(Severity::Low, Understanding::Vague), [0.01, 0.007, 0.007, 0.0003]);
        assert_eq!(best(Severity::Low, Understanding::Precise), [0.01, 0.002, 0.002, 0.0002]);
        assert_eq!(best(Severity::High, Understanding::Precise), [0.75; 4]);
        assert!(fatality_rates(Severity::Low, -1.0, Understanding::Vague).is_err());
    }
}
