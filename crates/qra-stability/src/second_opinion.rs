//! The factor that was found, against the same problem solved in other ways.

use qra_slices::{Crack, Fault, Method, Part, Point, Slope, level_at};
use qra_stats::{brief, scientific};

use crate::analysis::Analysis;
use crate::doubts::LOWER;
use crate::probability::{Reliability, Scatter};
use crate::problem::{Problem, Surfaces};

/// Where a second answer should be the same, one below this share of the factor is warned of.
const CLEARLY_LOWER: f64 = 0.98;

/// At this factor and with fixed soils, a few per cent change no decision.
const AMPLE: f64 = 1.5;

/// A slide with a lower probability would stay rare if that were several times too low.
const NEGLIGIBLE_PROBABILITY: f64 = 1e-6;
/// Any slope has general surfaces a few per cent weaker than its circles, which make a slide up to so much likelier.
const LIKELIER: f64 = 5.0;
const CHECKING_SAMPLES: usize = 1600;
/// The thickest seam, as a share of the slope's height.
const SEAM: f64 = 1.0 / 3.0;

/// What a general search finds that circles miss.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Missed {
    /// Each in words.
    pub doubts: Vec<Fault>,
    /// Whether no soil is random, and it has a factor below 1 where no circle has.
    pub is_a_slide: bool,
}

impl Analysis {
    /// Further reasons to doubt it, which take longer to find than its [`doubts`](Self::doubts).
    pub fn second_opinions(&self) -> Vec<Fault> {
        let found = [self.with_shallower_crack(), self.with_more_slices(), self.as_printed()];
        found.into_iter().flatten().map(|it| Part::Whole.fault(it)).collect()
    }

    /// Checks circles by a general search. `random` has the soils' scatters, and the circles' own
    /// reliability with them.
    pub fn missed_by_circles(&self, random: Option<(&[Scatter], &Reliability)>) -> Missed {
        let Some(general) = self.as_general(random.is_some()).and_then(|it| it.solve().ok()) else {
            return Missed::default();
        };
        let may_fail = random.is_some_and(|(_, it)| it.any.probability > NEGLIGIBLE_PROBABILITY);
        let [own, other] = [self, &general].map(|it| it.critical.factor);
        let is_a_slide = random.is_none() && own >= 1.0 && other < 1.0;
        let lower = (is_a_slide || self.is_clearly_above(other, may_fail)).then(|| {
            let [own, other] = [own, other].map(qra_stats::factor_of_safety);
            format!("circles give a factor of {own}, but a general search by Spencer's method finds {other}")
        });
        let found = lower.into_iter().chain(random.and_then(|it| general.likelier(it)));
        Missed { doubts: found.map(|it| Part::Whole.fault(it + "; use that search")).collect(), is_a_slide }
    }

    fn if_below(&self, share: f64, other: Problem) -> Option<f64> {
        Some(other.solve().ok()?.critical.factor).filter(|it| *it < share * self.critical.factor)
    }

    fn comes_near_base(&self, share: f64) -> bool {
        let (base, mass) = (&self.problem.slope.base, &self.critical);
        mass.outline.iter().any(|it: &Point| it.y < level_at(base, it.x) + share * mass.depth)
    }

    /// The same problem for surfaces of any shape. None unless it is for circles, and has a layer or the base to slide
    /// on, or fixed soils that only just stand.
    fn as_general(&self, is_random: bool) -> Option<Problem> {
        let Surfaces::Circular(limits) = self.problem.surfaces else { return None };
        let is_close = !is_random && (1.0..1.0 / LOWER).contains(&self.critical.factor);
        (self.problem.slope.layers.len() > 1 || self.comes_near_base(0.1) || is_close)
            .then(|| Problem::new(self.problem.slope.clone(), Method::Spencer, Surfaces::General(limits)))
    }

    /// For a general search. Circles miss a slide along a layer that is strong at its mean and weak in its tail.
    fn likelier(&self, (scatters, circles): (&[Scatter], &Reliability)) -> Option<String> {
        (self.problem.slope.layers.len() > 1).then_some(())?;
        let general = self.reliability(scatters, circles.samples.min(CHECKING_SAMPLES), 1).ok()?.any;
        let least = general.probability - 2.0 * general.standard_error;
        (least > NEGLIGIBLE_PROBABILITY.max(LIKELIER * circles.any.probability)).then(|| {
            let [own, general] = [circles.any.probability, general.probability].map(scientific);
            format!("circles give a probability of {own}, but a general search by Spencer's method finds {general}")
        })
    }

    /// The places of the soils that lie in buried layers too thin for a circle to follow; none for other surfaces.
    pub fn seams(&self) -> Vec<usize> {
        let (section, slope) = (&self.sections[0], &self.problem.slope);
        let mut thickest = vec![0.0_f64; slope.layers.len()];
        for band in section.bands.iter().filter(|_| matches!(self.problem.surfaces, Surfaces::Circular(_))) {
            let strata = &section.strata[band.strata.clone()];
            for (at, it) in strata.iter().enumerate().skip(1) {
                let bottom = strata.get(at + 1).map_or(&band.base, |next| &next.top);
                let thickness = [band.span.from, band.span.to].map(|x| it.top.at(x) - bottom.at(x));
                thickest[it.layer] = thickness.into_iter().fold(thickest[it.layer], f64::max);
            }
        }
        let layers = slope.layers.iter().zip(thickest);
        layers
            .filter(|(_, it)| *it > 0.0 && *it < SEAM * section.height)
            .map(|(layer, _)| layer.soil)
            .collect()
    }

    /// Circles miss a slide along a weak layer or the base.
    fn is_clearly_above(&self, general: f64, may_fail: bool) -> bool {
        // Any slope has a general surface a few per cent weaker than its circle, but one that the base stops has a cause.
        let has_cause = self.comes_near_base(0.01) && (general < AMPLE || may_fail);
        general < if has_cause { CLEARLY_LOWER } else { LOWER } * self.critical.factor
    }

    /// A crack that is too deep cuts off the weight that drives the slide.
    fn with_shallower_crack(&self) -> Option<String> {
        let Crack { depth, water_depth } =
            self.problem.limits().and(self.problem.slope.crack).filter(|it| it.depth > 0.0)?;
        let shallower = |share: f64| {
            let crack =
                Crack { depth: share * depth, water_depth: (water_depth - (1.0 - share) * depth).max(0.0) };
            let slope = Slope { crack: Some(crack), ..self.problem.slope.clone() };
            Some((
                crack.depth,
                self.if_below(CLEARLY_LOWER, Problem { slope, classes: Vec::new(), ..self.problem.clone() })?,
            ))
        };
        let (depth, factor) =
            [0.8, 0.6, 0.3].into_iter().filter_map(shallower).min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(format!("a shallower tension crack, of {}, gives a lower factor, {factor:.2}", brief(depth)))
    }

    fn on_critical(&self) -> Problem {
        Problem { surfaces: Surfaces::Given(self.critical.surface.clone()), ..self.problem.clone() }
    }

    /// A search can end where the method only just has a root.
    fn as_printed(&self) -> Option<String> {
        let again = self.on_critical().solve().ok()?.critical.factor;
        ((again / self.critical.factor - 1.0).abs() > 1e-3).then(|| {
            format!("the method only just solves the critical surface, which gives {again:.2} as it is printed; try another method")
        })
    }

    /// On a steep surface in tension, the rigorous methods can have two roots.
    fn with_more_slices(&self) -> Option<String> {
        let finer = Problem { slices: 400.max(self.problem.slices), ..self.on_critical() };
        Some(format!(
            "more slices give the critical surface a lower factor, {:.2}",
            self.if_below(0.99, finer)?
        ))
    }
}
