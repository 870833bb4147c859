//! Whether a surface fails, in one pass over its slices and for many samples at once.
//!
//! The resistance in Bishop's and Janbu's equations falls as F rises, so F is below 1 just where the resistance at
//! F = 1 falls short. For the other methods the shear between slices is held at what it is at the design point, and
//! a sample that is near failing is then solved in full.

use std::ops::Range;

use qra_slices::{Balance, Property, Section, Slices, larger};

use crate::probability::soils::{Lanes, RandomSoil, Site, Values};

/// What every sample reads of one slice.
#[derive(Clone, Copy)]
pub(super) struct Term {
    /// The place of its cell, among the margin's sites or else a sampler's.
    pub site: usize,
    /// Its lever arm, times sec² α.
    lever: f32,
    gradient: f32,
    width: f32,
    /// The load on its base, less the water's lift.
    effective: f32,
    /// The part of its cohesive force that comes with depth.
    gained: f32,
}

/// What is read of a slice only where more than its cohesion and friction is random.
struct Detail {
    /// Its soil's weight, and the two lifts of which the greater acts.
    weight: f32,
    table_lift: f32,
    ru: f32,
    /// Its width, times its depth below the datum.
    below_datum: f32,
    portions: Range<usize>,
}

/// The part of a slice that is of a soil whose weight is random.
struct Portion {
    soil: usize,
    area: f32,
    /// Its area, times the height of its centroid above the base.
    raised: f32,
    /// What each unit of its unit weight adds to the load that drives the mass.
    driving: f32,
}

/// A surface's resistance less its load, as a share of that load: about F − 1.
pub(super) struct Margin {
    pub sites: Vec<Site>,
    pub terms: Vec<Term>,
    details: Vec<Detail>,
    portions: Vec<Portion>,
    driving: f32,
}

/// The soils in some samples.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a, const L: usize> {
    /// For each site.
    pub values: &'a [Values<L>],
    /// For each soil, how much heavier it is than its stated value.
    pub extra_weights: &'a [Lanes<L>],
}

const COHESION: usize = Property::Cohesion as usize;
const FRICTION: usize = Property::Friction as usize;

impl Term {
    #[inline(always)]
    fn resisting(&self, cohesion: f32, friction: f32, effective: f32, gained: f32) -> f32 {
        let strength = cohesion * self.width + gained + effective * friction;
        self.lever * larger(strength, 0.0) / larger(1.0 + self.gradient * friction, 1e-6)
    }
}

impl Margin {
    /// `shears` is what the shear between slices adds to the load on each.
    pub(super) fn new(
        section: &Section,
        slices: &Slices,
        shears: &[f64],
        balance: Balance,
        soils: &[RandomSoil],
    ) -> Self {
        let turning = |at: usize, down: f64, out: f64, moment: f64| {
            let (arm, share) = balance.arm(slices, slices.foot(at).y);
            (down * slices.gradient[at] + out) * arm + share * moment
        };
        let active: f64 = (0..slices.count())
            .map(|at| turning(at, slices.down[at], slices.out[at], slices.moment[at]))
            .sum();
        let mut driving = active
            + slices.passive.iter().map(|it| turning(it.slice, it.down, -it.back, it.moment)).sum::<f64>();
        let scale = 1.0 / active.abs().max(1e-30);
        let is_detailed = soils.iter().any(|soil| {
            [Property::UnitWeight, Property::Ru, Property::Gradient].iter().any(|&it| soil.is_random(it))
        });
        let mut margin = Self {
            sites: Vec::new(),
            terms: Vec::new(),
            details: Vec::new(),
            portions: Vec::new(),
            driving: 0.0,
        };
        for (at, &shear) in shears.iter().enumerate() {
            let (foot, width, gradient) = (slices.foot(at), slices.width(at), slices.gradient[at]);
            let stratum = &section.strata[slices.stratum[at]];
            let soil = &section.soils[stratum.soil];
            driving += turning(at, shear, 0.0, shear * (slices.axis.x - foot.x));
            let pulled: f64 = slices.passive.iter().filter(|it| it.slice == at).map(|it| it.down).sum();
            let below_datum = width * (stratum.datum.at(foot.x) - foot.y).max(0.0);
            let site = soils[stratum.soil].site(stratum.soil, section.frame.point_out(foot));
            let known = margin.sites.iter().rposition(|it| *it == site);
            margin.sites.extend(known.is_none().then_some(site));
            margin.terms.push(Term {
                site: known.unwrap_or(margin.sites.len() - 1),
                lever: (scale * balance.arm(slices, foot.y).0 * (1.0 + gradient * gradient)) as f32,
                gradient: gradient as f32,
                width: width as f32,
                effective: (slices.down[at] + pulled + shear - slices.pore_pressure[at] * width) as f32,
                gained: (soil.gradient * below_datum) as f32,
            });
            if is_detailed {
                let first = margin.portions.len();
                let column = section.column(slices.stratum[at], foot);
                for (stratum, levels) in
                    column.filter(|(it, _)| soils[it.soil].is_random(Property::UnitWeight))
                {
                    let area = levels.width() * width;
                    let raised = area * (levels.middle() - foot.y);
                    let driving = scale * turning(at, area, section.kh * area, -section.kh * raised);
                    margin.portions.push(Portion {
                        soil: stratum.soil,
                        area: area as f32,
                        raised: raised as f32,
                        driving: driving as f32,
                    });
                }
                margin.details.push(Detail {
                    weight: slices.weight[at] as f32,
                    table_lift: (section.water_weight
                        * (section.bands[stratum.band].water.at(foot.x) - foot.y).max(0.0)
                        * width) as f32,
                    ru: soil.ru as f32,
                    below_datum: below_datum as f32,
                    portions: first..margin.portions.len(),
                });
            }
        }
        Self { driving: (driving * scale) as f32, ..margin }
    }

    /// What one slice adds.
    pub(super) fn of_slice<const L: usize>(&self, at: usize, ground: Ground<L>) -> Lanes<L> {
        let (term, values) = (&self.terms[at], &ground.values[self.terms[at].site]);
        let Some(detail) = self.details.get(at) else {
            return std::array::from_fn(|lane| {
                term.resisting(values[COHESION][lane], values[FRICTION][lane], term.effective, term.gained)
            });
        };
        let (mut heavier, mut driving) = ([0.0; L], [0.0; L]);
        for portion in &self.portions[detail.portions.clone()] {
            for (lane, extra) in ground.extra_weights[portion.soil].iter().enumerate() {
                heavier[lane] += extra * portion.area;
                driving[lane] += extra * portion.driving;
            }
        }
        let dry = term.effective + larger(detail.table_lift, detail.ru * detail.weight);
        std::array::from_fn(|lane| {
            let lift = larger(
                detail.table_lift,
                values[Property::Ru as usize][lane] * (detail.weight + heavier[lane]),
            );
            let gained = values[Property::Gradient as usize][lane] * detail.below_datum;
            term.resisting(values[COHESION][lane], values[FRICTION][lane], dry + heavier[lane] - lift, gained)
                - driving[lane]
        })
    }

    pub(super) fn at<const L: usize>(&self, ground: Ground<L>) -> Lanes<L> {
        let mut sums = [-self.driving; L];
        if self.details.is_empty() {
            // Nearly all of the time of a random field goes here.
            for term in &self.terms {
                let [_, cohesion, friction, ..] = &ground.values[term.site];
                (0..L).for_each(|lane| {
                    sums[lane] += term.resisting(cohesion[lane], friction[lane], term.effective, term.gained)
                });
            }
        } else {
            for added in (0..self.terms.len()).map(|at| self.of_slice(at, ground)) {
                (0..L).for_each(|lane| sums[lane] += added[lane]);
            }
        }
        sums
    }

    /// Gives the slices of its surface the soils of one sample.
    pub(super) fn apply<const L: usize>(&self, ground: Ground<L>, lane: usize, kh: f64, slices: &mut Slices) {
        for (at, term) in self.terms.iter().enumerate() {
            let [_, cohesion, friction, ru, gradient] =
                ground.values[term.site].each_ref().map(|it| f64::from(it[lane]));
            let (width, mut gained) = (slices.width(at), f64::from(term.gained));
            if let Some(detail) = self.details.get(at) {
                for portion in &self.portions[detail.portions.clone()] {
                    let [heavier, raised] = [portion.area, portion.raised]
                        .map(|it| f64::from(it * ground.extra_weights[portion.soil][lane]));
                    slices.weight[at] += heavier;
                    slices.down[at] += heavier;
                    slices.out[at] += kh * heavier;
                    slices.moment[at] -= kh * raised;
                }
                slices.pore_pressure[at] = f64::from(detail.table_lift).max(ru * slices.weight[at]) / width;
                gained = gradient * f64::from(detail.below_datum);
            }
            (slices.cohesion[at], slices.friction[at]) = (cohesion + gained / width, friction);
        }
        slices.drop_lifted();
    }
}
