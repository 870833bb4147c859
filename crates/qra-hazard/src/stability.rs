//! Factors of safety by limit equilibrium. Any consistent units may be used; angles are in degrees.
//!
//! A negative cohesion or water level is taken as it comes, because a normal variable reaches such values.

use qra_stats::OutOfRange;
use qra_stats::require::{self, non_negative, positive};

pub(crate) fn acute(what: &'static str, degrees: f64) -> Result<f64, OutOfRange> {
    require::that(what, degrees, degrees > 0.0 && degrees < 90.0, "between 0 and 90 degrees")
        .map(f64::to_radians)
}

/// The tangent of the friction angle. The system's tangent would take a third of a Monte Carlo run, so this
/// is the ninth convergent of Lambert's continued fraction, which is exact to rounding up to 45 degrees.
#[inline]
fn friction(degrees: f64) -> Result<f64, OutOfRange> {
    let size = require::that("the friction angle", degrees, degrees.abs() < 90.0, "below 90 degrees")?.abs();
    let x = size.min(90.0 - size).to_radians();
    let s = x * x;
    let rise = x * (34_459_425.0 + s * (-4_729_725.0 + s * (135_135.0 + s * (-990.0 + s))));
    let run = 34_459_425.0 + s * (-16_216_200.0 + s * (945_945.0 + s * (-13_860.0 + s * 45.0)));
    Ok(if size <= 45.0 { rise / run } else { run / rise }.copysign(degrees))
}

/// A long slope with a slip surface and seepage parallel to its face.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct InfiniteSlope {
    sin_cos: f64,
    cos_squared: f64,
    water_unit_weight: f64,
}

impl InfiniteSlope {
    /// A slope at this angle.
    pub fn new(angle: f64, water_unit_weight: f64) -> Result<Self, OutOfRange> {
        let (sin, cos) = acute("the slope angle", angle)?.sin_cos();
        Ok(Self {
            sin_cos: sin * cos,
            cos_squared: cos * cos,
            water_unit_weight: positive("the unit weight of water", water_unit_weight)?,
        })
    }

    /// F = (c + (γ − m γw) z cos²β tan φ) / (γ z sin β cos β), with z the vertical `depth` of the slip
    /// surface and m the `saturated` share of it. The effective stress cannot fall below 0.
    #[inline]
    pub fn factor_of_safety(
        &self,
        cohesion: f64,
        friction_angle: f64,
        unit_weight: f64,
        depth: f64,
        saturated: f64,
    ) -> Result<f64, OutOfRange> {
        let weight = positive("the unit weight", unit_weight)? * positive("the depth", depth)?;
        let effective = (weight
            - require::finite("the saturated share", saturated)? * self.water_unit_weight * depth)
            .max(0.0);
        Ok((cohesion + effective * self.cos_squared * friction(friction_angle)?) / (weight * self.sin_cos))
    }
}

/// A rock block on one plane that daylights at the toe, under a level crest, with a vertical tension crack.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlanarSlide {
    /// The slope's height.
    pub height: f64,
    /// The dip of its face.
    pub face_angle: f64,
    /// The dip of the sliding plane.
    pub plane_angle: f64,
    /// The depth of the crack's foot below the crest.
    pub crack_depth: f64,
    /// The depth of water in the crack. Its pressure falls linearly to 0 at the toe.
    pub crack_water: f64,
    /// The rock's unit weight.
    pub unit_weight: f64,
    /// That of water.
    pub water_unit_weight: f64,
}

/// A tensioned anchor through a sliding plane.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Anchor {
    /// For each unit of length along the slope.
    pub force: f64,
    /// Its angle below the horizontal, into the slope.
    pub plunge: f64,
}

/// The factor of safety of a block that nothing drives down its plane.
const HELD: f64 = 1e3;

impl PlanarSlide {
    /// F = (c A + (W cos ψ − U − V sin ψ) tan φ) / (W sin ψ + V cos ψ), after Hoek and Bray.
    /// The crack may lie behind the crest or in the face. The normal force cannot fall below 0.
    pub fn factor_of_safety(&self, cohesion: f64, friction_angle: f64) -> Result<f64, OutOfRange> {
        self.factor_of_safety_with(cohesion, friction_angle, 0.0, Anchor::default())
    }

    /// The same with a force of `kh` times its weight out of the slope, and an anchor, which lessens the driving force.
    /// One that holds the block by itself gives a factor of a thousand.
    pub fn factor_of_safety_with(
        &self,
        cohesion: f64,
        friction_angle: f64,
        kh: f64,
        anchor: Anchor,
    ) -> Result<f64, OutOfRange> {
        let (height, plane) =
            (positive("the height", self.height)?, acute("the dip of the plane", self.plane_angle)?);
        let daylights = self.face_angle > self.plane_angle && self.face_angle <= 90.0;
        let face = require::that(
            "the dip of the face",
            self.face_angle,
            daylights,
            "above that of the plane, and at most 90 degrees",
        )?
        .to_radians();
        let crack = require::that(
            "the depth of the crack",
            self.crack_depth,
            (0.0..height).contains(&self.crack_depth),
            "from 0 to below the height",
        )?;
        let (run, crest) = ((height - crack) / plane.tan(), height / face.tan());
        let area = if run >= crest { height * (run - crest / 2.0) } else { run * run * face.tan() / 2.0 }
            - run * (height - crack) / 2.0;
        let (weight, length) =
            (positive("the unit weight", self.unit_weight)? * area, (height - crack) / plane.sin());
        let pressure = positive("the unit weight of water", self.water_unit_weight)? * self.crack_water;
        let (uplift, thrust) = (pressure * length / 2.0, pressure * self.crack_water.abs() / 2.0);
        let thrust = thrust + require::finite("the seismic coefficient", kh)? * weight;
        let plunge = require::that(
            "the plunge of the anchor",
            anchor.plunge,
            anchor.plunge.abs() <= 90.0,
            "from −90 to 90 degrees",
        )?;
        let (force, angle) =
            (non_negative("the force of the anchor", anchor.force)?, plane + plunge.to_radians());
        let (pressing, holding) =
            if force > 0.0 { (force * angle.sin(), force * angle.cos()) } else { (0.0, 0.0) };
        let normal = (weight * plane.cos() - uplift - thrust * plane.sin() + pressing).max(0.0);
        let resisting = cohesion * length + normal * friction(friction_angle)?;
        let driving = positive("the driving force", weight * plane.sin() + thrust * plane.cos())? - holding;
        Ok(if driving > 0.0 { resisting / driving } else { HELD })
    }
}

/// A concrete gravity section above a level joint, with a vertical upstream face, no drains and no tailwater.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GravitySection {
    /// The height of the crest above the joint.
    pub height: f64,
    /// The width of the crest.
    pub crest_width: f64,
    /// The downstream face's run for each unit of height, from the crest down.
    pub batter: f64,
    /// The depth of the pool above the joint.
    pub water_depth: f64,
    /// The concrete's unit weight.
    pub unit_weight: f64,
    /// That of water.
    pub water_unit_weight: f64,
}

/// How a joint that takes no tension carries its load.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The factor of safety against sliding, if the section stays upright.
    pub sliding: f64,
    /// Whether the crack runs from the heel to the toe.
    pub is_cracked_through: bool,
    /// Whether the resultant, with the uplift, lies beyond the toe.
    pub overturns: bool,
}

impl GravitySection {
    /// The factor of safety against sliding on the [joint](Self::joint), and 0 if the section overturns.
    pub fn factor_of_safety(&self, tan_friction: f64, cohesion: f64, bonded: f64) -> Result<f64, OutOfRange> {
        let joint = self.joint(tan_friction, cohesion, bonded)?;
        Ok(if joint.overturns { 0.0 } else { joint.sliding })
    }

    /// The cracked-base analysis.
    ///
    /// With width T, heel pressure U, and force W and moment M about the centre without uplift, e = M / (W −
    /// U T), and the uncracked length is 3 (T/2 − e). Uplift is full in the crack and falls linearly from its
    /// tip; with no crack, or one right through, it is linear over the whole joint (Scott and Fiedler). So
    /// the factor jumps up as the crack reaches the toe. Cohesion acts on the `bonded` share of the uncracked
    /// length. These formulae are unchecked against Reclamation's own.
    pub fn joint(&self, tan_friction: f64, cohesion: f64, bonded: f64) -> Result<Joint, OutOfRange> {
        let (height, crest) =
            (positive("the height", self.height)?, non_negative("the crest width", self.crest_width)?);
        let (heel, gamma) = (
            non_negative("the batter", self.batter)? * height,
            positive("the unit weight", self.unit_weight)?,
        );
        let width = positive("the width of the base", crest + heel)?;
        let pressure = positive("the unit weight of water", self.water_unit_weight)?
            * positive("the depth of water", self.water_depth)?;
        let thrust = pressure * self.water_depth / 2.0;
        let (block, wedge) = (gamma * crest * height, gamma * heel * height / 2.0);
        let moment = thrust * self.water_depth / 3.0
            + block * (crest - width) / 2.0
            + wedge * (crest + heel / 3.0 - width / 2.0);
        let (weight, afloat) = (block + wedge, block + wedge - pressure * width);
        let uncracked = if weight / width - 6.0 * moment / (width * width) >= pressure {
            width
        } else if afloat > 0.0 {
            (3.0 * (width / 2.0 - moment / afloat)).clamp(0.0, width)
        } else {
            0.0
        };
        let uplift = pressure * if uncracked > 0.0 { width - uncracked / 2.0 } else { width / 2.0 };
        let is_cracked_through = uncracked == 0.0;
        Ok(Joint {
            sliding: (cohesion * bonded * uncracked + (weight - uplift).max(0.0) * tan_friction) / thrust,
            is_cracked_through,
            // Linear uplift acts a sixth of the width upstream of the centre.
            overturns: is_cracked_through && moment + uplift * width / 6.0 > (weight - uplift) * width / 2.0,
        })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn friction_is_the_tangent() {
        for degrees in (-890..=890).map(|tenth| f64::from(tenth) / 10.0) {
            let tangent = degrees.to_radians().tan();
            assert!(
                (super::friction(degrees).unwrap() - tangent).abs() <= 2e-14 * tangent.abs(),
                "{degrees}"
            );
        }
    }
}
