//! The chance that one fall meets a vehicle, after Bunce, Cruden and Morgenstern (1997); unchecked against
//! the paper.

use qra_stats::require::{self, non_negative, positive};
use qra_stats::{OutOfRange, Probability};

/// Moving traffic: vehicles a day × length in m / (24,000 × km/h). For one person, give that person's trips a
/// day.
///
/// It is the share of time for which a point of the road is under a vehicle, so it is refused above 1.
pub fn moving(vehicles_a_day: f64, length: f64, speed: f64) -> Result<Probability, OutOfRange> {
    let passing = non_negative("the traffic", vehicles_a_day)? * positive("the vehicle's length", length)?;
    Probability::new(require::fraction(
        "the share of time that the road is occupied",
        passing / (24_000.0 * positive("the speed", speed)?),
    )?)
}

/// A queue: the share of the year for which it stands there, times the share of its length that is vehicles.
pub fn stationary(hours_a_year: f64, length: f64, gap: f64) -> Result<Probability, OutOfRange> {
    require::that(
        "the hours of queueing",
        hours_a_year,
        (0.0..=8760.0).contains(&hours_a_year),
        "from 0 to 8,760 a year",
    )?;
    let covered = positive("the vehicle's length", length)? / (length + non_negative("the gap", gap)?);
    Probability::new(hours_a_year / 8760.0 * covered)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-12, "found {found:e}, expected {expected:e}");
    }

    #[test]
    fn moving_traffic_covers_a_point_for_its_time_in_passing() {
        // At 72 km/h, a vehicle of 5 m passes in a quarter of a second.
        close(moving(4800.0, 5.0, 72.0).unwrap().get(), 4800.0 * 0.25 / 86_400.0);
        assert!(moving(1e6, 5.0, 72.0).is_err() && moving(1.0, 5.0, 0.0).is_err());
    }

    #[test]
    fn a_queue_covers_its_share_of_the_year_and_of_the_road() {
        close(stationary(876.0, 6.0, 2.0).unwrap().get(), 0.1 * 0.75);
        assert!(stationary(8761.0, 6.0, 2.0).is_err() && stationary(1.0, 6.0, -1.0).is_err());
    }
}
