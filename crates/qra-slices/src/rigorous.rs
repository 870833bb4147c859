//! Spencer's and Morgenstern and Price's methods, which balance both forces and moments.
//!
//! The shear between slices is λ f(x) times the thrust E. From the exit, each slice gives the next thrust. Newton's
//! method finds the 1/F and λ at which no thrust and no moment are left at the entry.

use crate::section::Section;
use crate::slices::Slices;
use crate::slope::Method;

/// The steepest force between slices.
const MAX_LAMBDA: f64 = 6.0;

/// Where both forces and moments balance.
#[derive(Debug, Clone, Copy)]
pub struct Root {
    /// 1/F.
    pub mobilised: f64,
    pub lambda: f64,
}

/// A value with its rates of change.
#[derive(Clone, Copy, Default)]
struct Graded {
    value: f64,
    by_mobilised: f64,
    by_lambda: f64,
}

/// The thrust and the moment that are out of balance at the entry.
struct Remainder {
    thrust: Graded,
    moment: Graded,
}

/// Working space.
#[derive(Default)]
pub(crate) struct Rigorous {
    /// f(x) at each edge.
    shape: Vec<f64>,
    /// At each edge, for the last root that was tried.
    thrusts: Vec<f64>,
    passive_down: Vec<f64>,
    passive_back: Vec<f64>,
}

impl Rigorous {
    /// None if there is no true root. `start` is the factor by a simplified method.
    pub(crate) fn solve(
        &mut self,
        section: &Section,
        slices: &Slices,
        method: Method,
        start: f64,
    ) -> Option<Root> {
        self.prepare(slices, method);
        let chord = slices.edge(0).gradient_to(slices.edge(slices.count()));
        let usual = chord.clamp(0.1, 1.0) * if method == Method::Spencer { 0.7 } else { 0.9 };
        let mut harmless = None;
        for lambda in [usual, 0.0, 2.0 * usual, -usual, 2.0] {
            let Some((root, left)) = self.newton(slices, Root { mobilised: 1.0 / start, lambda }) else {
                continue;
            };
            if self.is_true(section, slices, root, &left) {
                return Some(root);
            }
            // In a mass in tension the line of thrust means nothing, so a root must lie near the simplified factor.
            harmless =
                harmless.or(Some(root).filter(|it| (0.97..1.05).contains(&(1.0 / it.mobilised / start))));
        }
        harmless.filter(|&root| self.remainder(slices, root).is_some())
    }

    /// The shear at an edge, for the root that was last found.
    pub(crate) fn shear(&self, root: Root, edge: usize) -> f64 {
        root.lambda * self.shape[edge] * self.thrusts[edge]
    }

    fn prepare(&mut self, slices: &Slices, method: Method) {
        let (count, from) = (slices.count(), slices.x[0]);
        let scale = std::f64::consts::PI / (slices.x[count] - from);
        let shape = |x: &f64| if method == Method::Spencer { 1.0 } else { ((x - from) * scale).sin() };
        self.shape.splice(.., slices.x.iter().map(shape));
        self.thrusts.resize(count + 1, 0.0);
        for column in [&mut self.passive_down, &mut self.passive_back] {
            column.clear();
            column.resize(count, 0.0);
        }
        for force in &slices.passive {
            self.passive_down[force.slice] += force.down;
            self.passive_back[force.slice] += force.back;
        }
    }

    fn newton(&mut self, slices: &Slices, mut root: Root) -> Option<(Root, Remainder)> {
        let mut left = self.remainder(slices, root)?;
        for _ in 0..20 {
            let Remainder { thrust, moment } = left;
            let determinant = thrust.by_mobilised * moment.by_lambda - thrust.by_lambda * moment.by_mobilised;
            let mobilised = (moment.value * thrust.by_lambda - thrust.value * moment.by_lambda) / determinant;
            let lambda =
                (thrust.value * moment.by_mobilised - moment.value * thrust.by_mobilised) / determinant;
            let size = (mobilised.abs() / root.mobilised).max(lambda.abs());
            let mut share = (0.4 / size).min(1.0);
            (root, left) = (0..5).find_map(|_| {
                let next = Root {
                    mobilised: root.mobilised + share * mobilised,
                    lambda: root.lambda + share * lambda,
                };
                share *= 0.5;
                Some((next, self.remainder(slices, next)?))
            })?;
            if size < 1e-4 {
                return Some((root, left));
            }
        }
        None
    }

    /// None if a base would be pressed the wrong way.
    fn remainder(&mut self, slices: &Slices, Root { mobilised, lambda }: Root) -> Option<Remainder> {
        let (mut thrust, mut moment) = (Graded::default(), Graded::default());
        let mut is_sound = lambda.abs() < MAX_LAMBDA && mobilised > 0.0;
        for at in 0..slices.count() {
            let (gradient, friction, width) = (slices.gradient[at], slices.friction[at], slices.width(at));
            let (near, far) = (self.shape[at], self.shape[at + 1]);
            // What a horizontal and a vertical force each ask of the base.
            let (across, upright) = (1.0 + mobilised * friction * gradient, gradient - mobilised * friction);
            let side = |shape: f64| Graded {
                value: across + lambda * shape * upright,
                by_mobilised: friction * (gradient - lambda * shape),
                by_lambda: shape * upright,
            };
            let (before, after) = (side(near), side(far));
            is_sound &= after.value > 0.02 && before.value > 0.02;
            let bond = (slices.cohesion[at] - slices.pore_pressure[at] * friction)
                * width
                * (1.0 + gradient * gradient);
            let down = slices.down[at] + mobilised * self.passive_down[at];
            let out = slices.out[at] - mobilised * self.passive_back[at];
            let surplus = mobilised * bond - down * upright - out * across;
            let gain = bond + (down - out * gradient) * friction - self.passive_down[at] * upright
                + self.passive_back[at] * across;

            let share = 1.0 / after.value;
            let value = (thrust.value * before.value + surplus) * share;
            let next = Graded {
                value,
                by_mobilised: (thrust.by_mobilised * before.value
                    + thrust.value * before.by_mobilised
                    + gain
                    - value * after.by_mobilised)
                    * share,
                by_lambda: (thrust.by_lambda * before.value + thrust.value * before.by_lambda
                    - value * after.by_lambda)
                    * share,
            };
            let [near_arm, far_arm] = [near, far].map(|shape| 0.5 * width * (lambda * shape - gradient));
            moment.value += thrust.value * near_arm + next.value * far_arm + slices.moment[at];
            moment.by_mobilised += thrust.by_mobilised * near_arm + next.by_mobilised * far_arm;
            moment.by_lambda += thrust.by_lambda * near_arm
                + next.by_lambda * far_arm
                + 0.5 * width * (thrust.value * near + next.value * far);
            (thrust, self.thrusts[at + 1]) = (next, next.value);
        }
        let passive: f64 = slices.passive.iter().map(|force| force.moment).sum();
        moment.value += mobilised * passive;
        moment.by_mobilised += passive;
        (is_sound && moment.value.is_finite()).then_some(Remainder { thrust, moment })
    }

    /// The equations have false roots, at which the slices pull on each other or the line of thrust leaves the mass.
    fn is_true(&self, section: &Section, slices: &Slices, root: Root, left: &Remainder) -> bool {
        let Remainder { thrust, moment } = left;
        // With forces in balance, a steeper thrust must turn the mass further.
        let turns = moment.by_lambda - moment.by_mobilised * thrust.by_lambda / thrust.by_mobilised > 0.0;
        let (mut about_base, mut found, mut at_ground) = (0.0, 0.0, 0.0);
        for at in 0..slices.count() {
            let (width, next) = (slices.width(at), slices.edge(at + 1));
            let arm = |edge: usize| self.shear(root, edge) - self.thrusts[edge] * slices.gradient[at];
            about_base += 0.5 * width * (arm(at) + arm(at + 1)) + slices.moment[at];
            let ground = section.bands[section.strata[slices.stratum[at]].band].ground.at(next.x);
            found += about_base * width;
            at_ground += self.thrusts[at + 1] * (ground - next.y) * width;
        }
        turns && thrust.by_mobilised > 0.0 && (-0.25 * at_ground..=1.25 * at_ground).contains(&found)
    }
}
