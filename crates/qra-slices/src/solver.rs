//! The factor of safety of one surface.

use crate::rigorous::{Rigorous, Root};
use crate::section::Section;
use crate::simplified::{Balance, MAX_FACTOR, Simplified, correction};
use crate::slices::Slices;
use crate::slip::{Path, Slip};
use crate::slope::Method;

/// A true root is not below this share of both simplified factors.
const FALSE_ROOT: f64 = 0.98;

/// What a method makes of a mass.
#[derive(Debug, Clone, Copy)]
pub struct Factor {
    /// If the method finds none: Bishop's for a circle, and Janbu's with his correction for any other surface.
    pub value: f64,
    pub is_solved: bool,
    /// None if there is no shear between slices.
    pub root: Option<Root>,
}

/// The slices of the last surface, and working space for the next.
#[derive(Default)]
pub struct Solver {
    pub slices: Slices,
    simplified: Simplified,
    rigorous: Rigorous,
}

impl Solver {
    /// None if the surface leaves the ground.
    pub fn factor(
        &mut self,
        section: &Section,
        slip: &Slip,
        method: Method,
        slices: usize,
    ) -> Option<Factor> {
        self.slices
            .cut(section, slip, slices)
            .then(|| self.balance(section, slip, method))
            .filter(|it| it.value >= 0.0)
    }

    /// For the slices as they now are.
    pub fn balance(&mut self, section: &Section, slip: &Slip, method: Method) -> Factor {
        let (slices, is_arc) = (&self.slices, matches!(slip.path, Path::Arc(_)));
        let by_moments = method == Method::Bishop || method.is_rigorous() && is_arc;
        let mut value =
            self.simplified.factor(slices, if by_moments { Balance::Moments } else { Balance::Forces });
        if !method.is_rigorous() || value <= 1e-6 || value >= MAX_FACTOR {
            return Factor { value, is_solved: true, root: None };
        }
        let correction = if is_arc { 1.0 } else { correction(slices) };
        value *= correction;
        match self.rigorous.solve(section, slices, method, value) {
            Some(root) => {
                Factor { value: (1.0 / root.mobilised).min(MAX_FACTOR), is_solved: true, root: Some(root) }
            }
            None => {
                // On a plane, and on a circle without friction, the forces between slices cannot change the factor.
                let is_plain = if is_arc {
                    slices.friction.iter().all(|&it| it == 0.0)
                } else {
                    correction < 1.0 + 1e-4
                };
                Factor { value, is_solved: is_plain, root: None }
            }
        }
    }

    /// The lesser of the factors without shear between the slices, if the one that was last found is clearly below
    /// it. That shear then drives the mass, where it could only resist, so the root is false.
    pub fn above_false_root(&mut self, factor: &Factor) -> Option<f64> {
        factor.root?;
        [Balance::Forces, Balance::Moments].into_iter().try_fold(f64::INFINITY, |least, balance| {
            let simplified = self.simplified.factor(&self.slices, balance);
            (factor.value < FALSE_ROOT * simplified).then_some(simplified.min(least))
        })
    }

    /// What the shear between slices adds to the load on one, for the factor that was last found.
    pub fn net_shear(&self, factor: &Factor, slice: usize) -> f64 {
        factor
            .root
            .map_or(0.0, |root| self.rigorous.shear(root, slice + 1) - self.rigorous.shear(root, slice))
    }
}
