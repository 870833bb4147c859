//! Bishop's and Janbu's methods, which leave out the shear between slices.
//!
//! Each is one equation, Σ r / (F + tan α tan φ) = D, whose left side falls as F rises. So it has one root at which
//! every base is pressed the right way, and Newton's method on the reciprocals reaches that in about three steps.

use qra_stats::vector::vectorised;

use crate::slices::{Slices, fill, larger};

/// Stands for the factor of a mass that nothing drives. No larger one is given.
pub const MAX_FACTOR: f64 = 100.0;
const LANES: usize = 4;

/// What is balanced.
#[derive(Clone, Copy, PartialEq)]
pub enum Balance {
    Moments,
    Forces,
}

impl Balance {
    /// The lever arm of a horizontal force at a level, and the share of a slice's own moment that counts.
    #[inline(always)]
    pub fn arm(self, slices: &Slices, y: f64) -> (f64, f64) {
        if self == Self::Moments { (slices.axis.y - y, 1.0) } else { (1.0, 0.0) }
    }
}

/// Working space.
#[derive(Default)]
pub(crate) struct Simplified {
    resisting: Vec<f64>,
    offsets: Vec<f64>,
    driving: Vec<f64>,
}

/// A sum in parallel lanes. The compiler may not make those itself, since they change the rounding.
#[inline(always)]
fn sum(values: &[f64]) -> f64 {
    let add = |sums: [f64; LANES], more: &[f64; LANES]| std::array::from_fn(|lane| sums[lane] + more[lane]);
    values.as_chunks().0.iter().fold([0.0; LANES], add).iter().sum()
}

impl Simplified {
    pub(crate) fn factor(&mut self, slices: &Slices, balance: Balance) -> f64 {
        vectorised(
            #[inline(always)]
            || self.solve(slices, balance),
        )
    }

    #[inline(always)]
    fn solve(&mut self, slices: &Slices, balance: Balance) -> f64 {
        let driving = self.prepare(slices, balance);
        if driving <= 0.0 {
            return MAX_FACTOR;
        }
        let pole = -self.offsets.iter().fold(0.0, |least, &it| if it < least { it } else { least });
        let mut factor = 1.0 + pole;
        for _ in 0..80 {
            let (resisting, falling) = self.resisting_at(slices, balance, factor);
            if resisting <= 0.0 || falling <= 0.0 {
                return if resisting < driving { 0.0 } else { MAX_FACTOR };
            }
            let step = (resisting / driving - 1.0) * resisting / falling;
            // What is left after a step is about its square.
            if step.abs() < 1e-4 * (factor - pole) {
                return (factor + step).min(MAX_FACTOR);
            }
            factor = larger(factor + step, pole + 0.25 * (factor - pole));
            if factor - pole < 1e-9 {
                break;
            }
        }
        factor.min(MAX_FACTOR)
    }

    /// Fills the columns, and gives D: the moment or the force that drives the mass.
    #[inline(always)]
    fn prepare(&mut self, slices: &Slices, balance: Balance) -> f64 {
        let count = slices.count();
        for column in [&mut self.resisting, &mut self.offsets, &mut self.driving] {
            column.resize(count.next_multiple_of(LANES), 0.0);
            column[count..].fill(0.0);
        }
        // Columns that are plainly of one length leave no check of an index in the loops.
        let (left, right) = (&slices.x[..count], &slices.x[1..][..count]);
        let (low, high) = (&slices.y[..count], &slices.y[1..][..count]);
        let (gradient, down) = (&slices.gradient[..count], &slices.down[..count]);
        let (out, moment) = (&slices.out[..count], &slices.moment[..count]);
        let (pressure, cohesion) = (&slices.pore_pressure[..count], &slices.cohesion[..count]);
        let friction = &slices.friction[..count];
        let arm = |at: usize| balance.arm(slices, 0.5 * (low[at] + high[at]));
        fill(
            &mut self.resisting[..count],
            #[inline(always)]
            |at| {
                let width = right[at] - left[at];
                let strength = cohesion[at] * width + (down[at] - pressure[at] * width) * friction[at];
                arm(at).0 * strength * (1.0 + gradient[at] * gradient[at])
            },
        );
        fill(&mut self.offsets[..count], |at| gradient[at] * friction[at]);
        fill(
            &mut self.driving[..count],
            #[inline(always)]
            |at| {
                let (arm, share) = arm(at);
                (down[at] * gradient[at] + out[at]) * arm + share * moment[at]
            },
        );
        sum(&self.driving)
    }

    /// The left side of the equation at a factor, and how fast it falls as that rises.
    #[inline(always)]
    fn resisting_at(&self, slices: &Slices, balance: Balance, factor: f64) -> (f64, f64) {
        let (mut values, mut rates) = ([0.0; LANES], [0.0; LANES]);
        let (resisting, offsets) =
            (self.resisting.as_chunks::<LANES>().0, self.offsets.as_chunks::<LANES>().0);
        for (resisting, offsets) in resisting.iter().zip(offsets) {
            for lane in 0..LANES {
                let share = 1.0 / (factor + offsets[lane]);
                values[lane] += resisting[lane] * share;
                rates[lane] += resisting[lane] * share * share;
            }
        }
        let (mut value, mut rate): (f64, f64) = (values.iter().sum(), rates.iter().sum());
        for force in &slices.passive {
            let (gradient, friction) = (slices.gradient[force.slice], slices.friction[force.slice]);
            let (arm, share) = balance.arm(slices, slices.foot(force.slice).y);
            let direct = ((force.back - force.down * gradient) * arm - share * force.moment) / factor;
            let offset = factor + gradient * friction;
            let through_friction =
                arm * force.down * friction * (1.0 + gradient * gradient) / (factor * offset);
            value += direct + through_friction;
            rate += (direct + through_friction) / factor + through_friction / offset;
        }
        (value, rate)
    }
}

/// Janbu's correction for the shear between slices, at its least: that for a soil without cohesion.
pub(crate) fn correction(slices: &Slices) -> f64 {
    let chord = crate::slip::Chord::new(slices.edge(0), slices.edge(slices.count()));
    let depth = (0..slices.count()).map(|at| -chord.above(slices.edge(at))).fold(0.0, f64::max);
    let ratio = (depth / (2.0 * chord.half)).min(0.35);
    1.0 + 0.31 * (ratio - 1.4 * ratio * ratio)
}
