//! The geometry of a section drawing.

use qra_hazard::run_out::{angle_to, distance_at};
use qra_stats::{OutOfRange, require};

/// A slope, a facility beyond its toe, and how far debris travels. Angles are in degrees.
pub struct SectionGeometry {
    /// From the toe to the crest.
    pub height: f64,
    /// Of the face.
    pub slope_angle: f64,
    /// The horizontal length of the face.
    pub slope_run: f64,
    /// From the crest to the facility.
    pub shadow_angle: f64,
    /// From the toe to the facility.
    pub distance: f64,
    /// 0 if it is not given.
    pub facility_height: f64,
    /// One for each travel angle.
    pub travel: Vec<Travel>,
}

/// Debris that travels at one angle.
pub struct Travel {
    /// From the crest to where it stops.
    pub angle: f64,
    /// From the toe to there.
    pub distance: f64,
    /// Whether that is past the facility.
    pub reaches: bool,
}

impl SectionGeometry {
    /// From the height, the slope's angle, the facility's shadow angle or distance and its height, and then
    /// any travel angles.
    pub fn new(given: &[f64], by_angle: bool) -> Result<Self, OutOfRange> {
        let (fixed, travel_angles) = given.split_first_chunk().unwrap_or((&[f64::NAN; 4], &[]));
        let [height, slope_angle, facility, facility_height] = *fixed;
        let slope_run = if slope_angle == 90.0 { 0.0 } else { distance_at(height, slope_angle)? };
        let (shadow_angle, distance) = if by_angle {
            (facility, distance_at(height, facility)? - slope_run)
        } else {
            (angle_to(height, slope_run + facility)?, facility)
        };
        require::that("the shadow angle", shadow_angle, distance >= 0.0, "no steeper than the slope")?;
        let travel = |&angle: &f64| {
            Ok(Travel {
                angle,
                distance: distance_at(height, angle)? - slope_run,
                reaches: angle < shadow_angle,
            })
        };
        let travel = travel_angles.iter().map(travel).collect::<Result<_, OutOfRange>>()?;
        Ok(Self { height, slope_angle, slope_run, shadow_angle, distance, facility_height, travel })
    }
}
