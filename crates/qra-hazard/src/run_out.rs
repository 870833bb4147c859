//! How far debris travels. Angles are in degrees, from the crest; debris reaches a facility when its
//! travel angle is below the facility's shadow angle.

use std::ops::RangeInclusive;

use qra_stats::require::positive;
use qra_stats::{OutOfRange, Probability, normal};

use crate::stability::acute;

/// The kinds of landslide in Corominas (1996).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Movement {
    /// A rockfall.
    Rockfall,
    /// A translational slide.
    Translational,
    /// A debris flow.
    DebrisFlow,
    /// An earthflow.
    Earthflow,
    /// All kinds together.
    All,
}

impl Movement {
    /// A and B in log₁₀(H/L) = A + B log₁₀ V, from one transcription of the paper.
    pub fn coefficients(self) -> (f64, f64) {
        match self {
            Self::Rockfall => (0.210, -0.109),
            Self::Translational => (-0.159, -0.068),
            Self::DebrisFlow => (-0.012, -0.105),
            Self::Earthflow => (-0.214, -0.070),
            Self::All => (-0.047, -0.085),
        }
    }
}

/// H/L for a volume in m³, by a law of Corominas's form.
pub fn reach_by_volume((a, b): (f64, f64), volume: f64) -> Result<f64, OutOfRange> {
    Ok(10f64.powf(a + b * positive("the volume", volume)?.log10()))
}

/// The largest volume, in m³, to which [`reach_from_cut`] applies.
pub const MAX_CUT_VOLUME: f64 = 500.0;

/// H/L for a failed cut onto level ground: 0.78 √(tan α). Hunter and Fell (2003), second-hand.
pub fn reach_from_cut(cut_angle: f64) -> Result<f64, OutOfRange> {
    Ok(0.78 * acute("the angle of the cut", cut_angle)?.tan().sqrt())
}

/// The slopes, in degrees, of the 11 slides to which [`reach_on_natural_slope`] was fitted.
pub const NATURAL_SLOPES: RangeInclusive<f64> = 17.0..=43.0;

/// The volumes, in m³, of the slides behind [`chance_from_loose_fill`].
pub const LOOSE_FILL_VOLUMES: RangeInclusive<f64> = 50.0..=10_400.0;

/// H/L on an unconfined natural slope: 0.77 tan α + 0.087, with α the slope below the source.
/// Hunter and Fell (2003), second-hand.
pub fn reach_on_natural_slope(slope_below: f64) -> Result<f64, OutOfRange> {
    Ok(0.77 * acute("the slope below the source", slope_below)?.tan() + 0.087)
}

/// The chance that debris from loose fill reaches a facility. H/L is taken as normal, with the mean of 0.405
/// and standard deviation of 0.094 of Hunter and Fell (2003), second-hand.
pub fn chance_from_loose_fill(shadow_angle: f64) -> Result<Probability, OutOfRange> {
    Probability::new(normal::cdf((acute("the shadow angle", shadow_angle)?.tan() - 0.405) / 0.094))
}

/// The chance that debris reaches a facility, where log₁₀(H/L) is normal about a median with this `scatter`.
pub fn chance_of_reaching(
    median_reach: f64,
    shadow_angle: f64,
    scatter: f64,
) -> Result<Probability, OutOfRange> {
    let ratio = acute("the shadow angle", shadow_angle)?.tan() / positive("H/L", median_reach)?;
    Probability::new(normal::cdf(ratio.log10() / positive("the scatter", scatter)?))
}

/// The angle from the crest to a point that lies `height` below it and `distance` out from it.
pub fn angle_to(height: f64, distance: f64) -> Result<f64, OutOfRange> {
    Ok((positive("the height", height)? / positive("the distance", distance)?).atan().to_degrees())
}

/// How far out from the crest a line at this angle has fallen by `height`.
pub fn distance_at(height: f64, angle: f64) -> Result<f64, OutOfRange> {
    Ok(positive("the height", height)? / acute("the angle", angle)?.tan())
}
