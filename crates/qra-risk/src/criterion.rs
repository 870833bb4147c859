//! Limits on societal and individual risk.

use std::hint::select_unpredictable;

use qra_stats::{OutOfRange, require};
use serde::Serialize;

use crate::FnPoint;

/// A value this close to a limit, relatively, is on it, and a value on a limit does not exceed it.
const ON_THE_LINE: f64 = 1e-9;

/// The yearly frequency below which the size of a loss in a tail decides nothing, unless the criteria say
/// otherwise. It is a decade below the foot of the usual F-N chart.
pub const NEGLIGIBLE_FREQUENCY: f64 = 1e-10;

#[inline]
fn exceeds(value: f64, limit: f64) -> bool {
    value > limit * (1.0 + ON_THE_LINE)
}

/// Where a risk lies, from the mildest region to the gravest. Each regime has its own words for these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Region {
    /// Not above the lower line.
    BroadlyAcceptable,
    /// Not above the upper line: tolerable if as low as reasonably practicable.
    Alarp,
    /// Not above the upper line, but with a very large loss.
    IntenseScrutiny,
    /// Above the upper line, or beyond the largest tolerable loss.
    Unacceptable,
}

/// A straight line on log-log axes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Line {
    n: f64,
    f: f64,
    slope: f64,
}

impl Line {
    /// The line through `n` deaths at `f` a year. It may not rise, so that a step curve comes nearest
    /// to it at the outer corner of a step.
    pub fn through(n: f64, f: f64, slope: f64) -> Result<Self, OutOfRange> {
        Ok(Self {
            n: require::positive("a line's N", n)?,
            f: require::positive("a line's frequency", f)?,
            slope: require::that("a line's slope", slope, (-10.0..=0.0).contains(&slope), "from −10 to 0")?,
        })
    }

    /// The frequency per year at `n` deaths.
    pub fn at(&self, n: f64) -> f64 {
        self.f * if self.slope == -1.0 { self.n / n } else { (n / self.n).powf(self.slope) }
    }

    /// The slope on log-log axes.
    pub fn slope(&self) -> f64 {
        self.slope
    }
}

/// The regions of an F-N or f-N chart.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SocietalCriterion {
    /// The limit of tolerability.
    pub upper: Line,
    /// The limit of broad acceptability.
    pub lower: Option<Line>,
    /// Smaller losses are not judged.
    pub from_n: f64,
    /// The lines are level from here on.
    pub flat_from_n: Option<f64>,
    /// The upper line goes no higher than this.
    pub max_f: Option<f64>,
    /// A loss of this size or more calls for intense scrutiny.
    pub scrutiny_from_n: Option<f64>,
    /// A larger loss is unacceptable at any frequency.
    pub max_n: Option<f64>,
    /// The factor on every frequency limit, for a site larger than the one they were written for.
    pub scale: f64,
    /// In the tail of a distribution of deaths, a loss that is rarer than this is judged by the lines alone.
    pub negligible_f: f64,
}

/// Where a curve lies, and how near it comes to each line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SocietalVerdict {
    /// The gravest region that any part of the curve enters.
    pub region: Region,
    /// The point that decides it: of those in that region, the highest against the upper line.
    /// None when no point can be judged.
    pub governing: Option<FnPoint>,
    /// The greatest ratio of the curve to the upper line.
    pub upper_ratio: f64,
    /// The greatest ratio of the curve to the lower line.
    pub lower_ratio: Option<f64>,
}

impl SocietalCriterion {
    /// One line, from one death on.
    pub fn below(upper: Line) -> Self {
        Self {
            upper,
            lower: None,
            from_n: 1.0,
            flat_from_n: None,
            max_f: None,
            scrutiny_from_n: None,
            max_n: None,
            scale: 1.0,
            negligible_f: NEGLIGIBLE_FREQUENCY,
        }
    }

    /// The upper limit at `n` deaths, per year.
    pub fn upper_at(&self, n: f64) -> f64 {
        self.line_at(&self.upper, n).min(self.max_f.map_or(f64::INFINITY, |f| f * self.scale))
    }

    /// The lower limit at `n` deaths, per year.
    pub fn lower_at(&self, n: f64) -> Option<f64> {
        self.lower.map(|line| self.line_at(&line, n))
    }

    fn line_at(&self, line: &Line, n: f64) -> f64 {
        self.scale * line.at(self.flat_from_n.map_or(n, |flat| n.min(flat)))
    }

    /// Whether a loss of `n` is large enough to be judged.
    pub fn covers(&self, n: f64) -> bool {
        !exceeds(self.from_n, n)
    }

    /// The region in which one point lies.
    pub fn region_of(&self, point: FnPoint) -> Region {
        self.regions_at(point.n)(point.f)
    }

    /// The region for each frequency of a loss of `n`.
    pub fn regions_at(&self, n: f64) -> impl Fn(f64) -> Region + use<> {
        self.regions_with_tail(n, f64::INFINITY)
    }

    /// The same where a loss of more than `tail_from` lies in a tail.
    pub fn regions_with_tail(&self, n: f64, tail_from: f64) -> impl Fn(f64) -> Region + use<> {
        let (upper, lower) = (self.upper_at(n), self.lower_at(n));
        let negligible = if exceeds(n, tail_from) { self.negligible_f } else { 0.0 };
        let too_many = self.max_n.is_some_and(|max| exceeds(n, max));
        let scrutinised = self.scrutiny_from_n.is_some_and(|from| !exceeds(from, n));
        move |f| {
            // Without branches, which samples on both sides of a line would mispredict.
            let is_above = lower.is_none_or(|lower| exceeds(f, lower));
            let region = select_unpredictable(is_above, Region::Alarp, Region::BroadlyAcceptable);
            let region =
                select_unpredictable(scrutinised & (f >= negligible), Region::IntenseScrutiny, region);
            select_unpredictable(
                too_many & (f >= negligible) | exceeds(f, upper),
                Region::Unacceptable,
                region,
            )
        }
    }

    /// Judges the corners of an F-N curve, and with them the whole curve; or the points of an f-N chart.
    pub fn judge(&self, points: &[FnPoint]) -> SocietalVerdict {
        self.judge_with_tail(points, f64::INFINITY)
    }

    /// The same where the losses of more than `tail_from` come from the tail of a distribution. Such a tail
    /// reaches any size at some frequency, so there the size counts only from [`Self::negligible_f`] up.
    pub fn judge_with_tail(&self, points: &[FnPoint], tail_from: f64) -> SocietalVerdict {
        let mut verdict = SocietalVerdict {
            region: if self.lower.is_some() { Region::BroadlyAcceptable } else { Region::Alarp },
            governing: None,
            upper_ratio: 0.0,
            lower_ratio: self.lower.map(|_| 0.0),
        };
        let mut governing_ratio = 0.0;
        for &point in points.iter().filter(|point| point.f > 0.0 && self.covers(point.n)) {
            let region = self.regions_with_tail(point.n, tail_from)(point.f);
            let ratio = point.f / self.upper_at(point.n);
            if (region, ratio) > (verdict.region, governing_ratio) {
                (verdict.region, verdict.governing, governing_ratio) = (region, Some(point), ratio);
            }
            verdict.upper_ratio = verdict.upper_ratio.max(ratio);
            verdict.lower_ratio =
                verdict.lower_ratio.zip(self.lower_at(point.n)).map(|(most, f)| most.max(point.f / f));
        }
        verdict
    }
}

/// Limits on one person's chance of death, per year.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct IndividualCriterion {
    /// The limit of tolerability.
    pub limit: f64,
    /// The limit of broad acceptability.
    pub acceptable: Option<f64>,
}

impl IndividualCriterion {
    /// The region in which a risk lies.
    #[inline]
    pub fn judge(&self, risk: f64) -> Region {
        let is_above = self.acceptable.is_none_or(|level| exceeds(risk, level));
        let within = select_unpredictable(is_above, Region::Alarp, Region::BroadlyAcceptable);
        select_unpredictable(exceeds(risk, self.limit), Region::Unacceptable, within)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use qra_stats::Frequency;

    use super::*;
    use crate::{FnCurve, Loss};

    fn three_zones() -> SocietalCriterion {
        SocietalCriterion {
            lower: Line::through(1.0, 1e-5, -1.0).ok(),
            scrutiny_from_n: Some(1000.0),
            max_n: Some(5000.0),
            ..SocietalCriterion::below(Line::through(1.0, 1e-3, -1.0).unwrap())
        }
    }

    #[test]
    fn a_point_on_a_line_does_not_exceed_it() {
        for n in (1..1000).map(f64::from) {
            let region = |f| three_zones().judge(&[FnPoint { n, f }]).region;
            assert_eq!([region(1e-3 / n), region(1.000_001e-3 / n)], [Region::Alarp, Region::Unacceptable]);
            assert_eq!(
                [region(1e-5 / n), region(1.000_001e-5 / n)],
                [Region::BroadlyAcceptable, Region::Alarp]
            );
        }
    }

    #[test]
    fn a_very_large_loss_governs_however_rare() {
        let verdict = |n| three_zones().judge(&[FnPoint { n: 1.0, f: 9e-4 }, FnPoint { n, f: 1e-12 }]);
        assert_eq!(verdict(999.0).governing.unwrap().n, 1.0);
        assert_eq!(
            (verdict(5000.0).region, verdict(5000.0).governing.unwrap().n),
            (Region::IntenseScrutiny, 5000.0)
        );
        assert_eq!(verdict(5001.0).region, Region::Unacceptable);
    }

    #[test]
    fn a_negligible_tail_is_judged_by_the_lines_alone() {
        let region = |n, f| three_zones().judge_with_tail(&[FnPoint { n, f }], 840.0).region;
        assert_eq!([region(1000.0, 9e-11), region(6000.0, 9e-11)], [Region::BroadlyAcceptable; 2]);
        assert_eq!(
            [region(1000.0, 1e-10), region(6000.0, 1e-10)],
            [Region::IntenseScrutiny, Region::Unacceptable]
        );
        assert_eq!(region(1e9, 9e-11), Region::Unacceptable);
    }

    #[track_caller]
    fn close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-12, "found {found:e}, expected {expected:e}");
    }

    #[test]
    fn lines_go_through_their_point_at_their_slope() {
        let steep = Line::through(10.0, 1e-5, -2.0).unwrap();
        close(steep.at(100.0), 1e-7);
        assert_eq!(steep.slope(), -2.0);
        close(Line::through(10.0, 1e-5, -1.0).unwrap().at(50.0), 2e-6);
        assert!([0.5, -11.0].into_iter().all(|slope| Line::through(1.0, 1.0, slope).is_err()));
    }

    #[test]
    fn limits_are_scaled_capped_and_levelled() {
        let limits = SocietalCriterion {
            scale: 3.0,
            max_f: Some(1e-4),
            flat_from_n: Some(100.0),
            from_n: 2.0,
            ..three_zones()
        };
        for (n, upper) in [(2.0, 3e-4), (50.0, 6e-5), (400.0, 3e-5)] {
            close(limits.upper_at(n), upper);
        }
        close(limits.lower_at(50.0).unwrap(), 6e-7);
        assert_eq!([1.9, 2.0].map(|n| limits.covers(n)), [false, true]);
        assert_eq!(limits.judge(&[FnPoint { n: 1.0, f: 1.0 }]).governing, None);
    }

    #[test]
    fn the_verdict_gives_the_greatest_ratio_to_each_line() {
        let points = [(1.0, 2e-4), (10.0, 5e-5), (100.0, 1e-6), (6000.0, 0.0)].map(|(n, f)| FnPoint { n, f });
        let verdict = three_zones().judge(&points);
        assert_eq!((verdict.region, verdict.governing), (Region::Alarp, Some(points[1])));
        close(verdict.upper_ratio, 0.5);
        close(verdict.lower_ratio.unwrap(), 50.0);
    }

    #[test]
    fn individual_risk_on_a_limit_is_within_it() {
        let limits = IndividualCriterion { limit: 1e-4, acceptable: Some(1e-6) };
        let regions = [1e-6, 2e-6, 1e-4, 1.001e-4].map(|risk| limits.judge(risk));
        assert_eq!(regions, [Region::BroadlyAcceptable, Region::Alarp, Region::Alarp, Region::Unacceptable]);
        assert_eq!(IndividualCriterion { acceptable: None, ..limits }.judge(0.0), Region::Alarp);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn the_corners_speak_for_the_whole_curve(
            draws in prop::collection::vec((-8.0..-3.0f64, 1..400u32), 1..8),
        ) {
            let curve = FnCurve::new(draws.iter().map(|&(e, n)| Loss {
                frequency: Frequency::per_year(10f64.powf(e)).unwrap(),
                fatalities: f64::from(n),
            }));
            let worst = (4..1600).map(|n| f64::from(n) / 4.0).map(|n| curve.at(n) * n).fold(0.0, f64::max);
            let verdict = three_zones().judge(curve.points());
            prop_assert!((verdict.upper_ratio / (worst / 1e-3) - 1.0).abs() < 1e-12);
            prop_assert_eq!(verdict.region == Region::Unacceptable, worst > 1e-3);
            prop_assert_eq!(verdict.region == Region::BroadlyAcceptable, worst <= 1e-5);
        }
    }
}
