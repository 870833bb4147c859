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

/// The same where the debris has a width along the road. Debris wider than the gaps always meets a vehicle.
pub fn stationary_under(
    hours_a_year: f64,
    length: f64,
    gap: f64,
    width: f64,
) -> Result<Probability, OutOfRange> {
    let bridged = non_negative("the width of the debris", width)?.min(non_negative("the gap", gap)?);
    stationary(hours_a_year, positive("the vehicle's length", length)? + bridged, gap - bridged)
}

/// The metres in which a driver at `speed` km/h stops: those of the reaction time in seconds, and those of braking.
/// `friction` is the deceleration over gravity, less any downgrade.
pub fn stopping_distance(speed: f64, reaction: f64, friction: f64) -> Result<f64, OutOfRange> {
    let speed = non_negative("the speed", speed)? / 3.6;
    // No tyre brakes harder than gravity, so a larger number is in m/s² or per cent, and would hide the risk.
    let friction = require::fraction(
        "the deceleration over gravity",
        positive("the deceleration over gravity", friction)?,
    )?;
    Ok(speed * non_negative("the reaction time", reaction)? + speed * speed / (2.0 * 9.81 * friction))
}

/// The chance that a vehicle runs into debris that blocks its lane. If the driver cannot see as far as it takes to
/// stop, the first to come does. Otherwise only one does that is already too near when it lands, with vehicles
/// arriving at random.
pub fn runs_into(
    vehicles_a_day: f64,
    speed: f64,
    sight: f64,
    stopping: f64,
) -> Result<Probability, OutOfRange> {
    let per_metre = non_negative("the traffic", vehicles_a_day)? / (24_000.0 * positive("the speed", speed)?);
    let is_blind =
        non_negative("the sight distance", sight)? < non_negative("the stopping distance", stopping)?;
    Probability::new(if is_blind && per_metre > 0.0 { 1.0 } else { -(-per_metre * stopping).exp_m1() })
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

    #[test]
    fn stopping_and_running_into_debris_by_hand() {
        let close = |found: f64, expected: f64| assert!((found / expected - 1.0).abs() < 1e-6, "{found}");
        // At 20 m/s: 50 m to react, and 400 / (19.62 × 0.35) to brake.
        close(stopping_distance(72.0, 2.5, 0.35).unwrap(), 108.249_6);
        // One vehicle in 400 m.
        close(runs_into(4800.0, 80.0, 200.0, 100.0).unwrap().get(), 0.221_199_2);
        assert_eq!(
            [4800.0, 0.0].map(|traffic| runs_into(traffic, 80.0, 99.0, 100.0).unwrap().get()),
            [1.0, 0.0]
        );
        close(stationary_under(876.0, 5.0, 3.0, 1.0).unwrap().get(), 0.075);
        close(stationary_under(876.0, 5.0, 3.0, 9.0).unwrap().get(), 0.1);
    }
}
