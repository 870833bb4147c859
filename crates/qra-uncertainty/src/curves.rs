//! Each sample's F-N curve and verdict.

use std::hint::select_unpredictable;

use qra_expr::Node;
use qra_graph::{Count, Evaluation, Losses, Toll};
use qra_model::DeathBasis;
use qra_results::{Exceedance, record};
use qra_risk::{FnCurve, FnPoint, Region, SocietalCriterion};
use qra_stats::vector::vectorised;
use qra_verdict::{bases_judged, overall_region, tail_from};

use crate::pool::{Grain, Pool};
use crate::sampler::{MAX_LEVELS, Sampler, Samples};
use crate::steps::{Judging, Steps, weighted_sum};
use crate::summary::Column;

const REGIONS: [Region; 4] =
    [Region::BroadlyAcceptable, Region::Alarp, Region::IntenseScrutiny, Region::Unacceptable];

/// Counts of samples.
pub(crate) struct Tally {
    societal: [usize; 4],
    overall: [usize; 4],
    individual: Vec<usize>,
}

pub(crate) struct Curves<'e, 'p> {
    at_point: Evaluation<'e, 'p>,
    /// Each distinct toll, with the frequencies of the scenarios that have it.
    groups: Vec<(&'e Toll, &'e [Node])>,
    /// The curve of the band, if no sample changes the deaths.
    band: Option<Steps>,
    judged: Vec<Judged>,
    levels: Vec<f64>,
}

/// One way to count deaths for the verdict.
struct Judged {
    count: Count,
    tail_from: f64,
    /// If no sample changes the deaths, with their highest ratios to the lines.
    steps: Option<(Steps, [Vec<f64>; 2])>,
}

impl<'e, 'p> Curves<'e, 'p> {
    /// `index` is the variant's place among them all.
    pub(crate) fn new(sampler: &'e Sampler<'_, 'p>, at_point: Evaluation<'e, 'p>, index: usize) -> Self {
        let (project, kernel) = (at_point.model.project, &sampler.kernel);
        let never = |node: Node| !kernel.varies(node) && at_point.get(node) == 0.0;
        let groups = sampler.tolls[index]
            .iter()
            .filter(|(toll, all)| !never(toll.expected()) && !all.iter().all(|&it| never(it)));
        let groups: Vec<(&Toll, &[Node])> =
            groups.map(|(toll, frequencies)| (*toll, &frequencies[..])).collect();
        let is_graded = at_point.ranges().any(|(range, _)| !range.graded.is_empty());
        let is_certain =
            !is_graded && groups.iter().flat_map(|(toll, _)| &toll.nodes).all(|&node| !kernel.varies(node));
        let steps = |count: Count| {
            let curve = |groups: &[(&Toll, &[Node])]| {
                let mut losses = Losses::new(count);
                groups.iter().for_each(|(toll, _)| losses.add(toll, &at_point.values.of(&toll.nodes), 1.0));
                losses.curve()
            };
            is_certain
                .then(|| Steps::new(&groups.chunks(1).map(curve).collect::<Vec<_>>(), &curve(&groups)))
                .flatten()
        };
        let limits = project.criterion.as_ref().and_then(|criterion| criterion.societal.as_ref());
        let judged = |&basis: &DeathBasis| {
            let count = Count::on(project, basis);
            let steps = steps(count).zip(limits).map(|(steps, limits)| {
                let highest = steps.highest(limits);
                (steps, highest)
            });
            // A sample's own expected loss is no tail.
            let has_tail = basis == DeathBasis::Whole
                || is_graded
                || groups.iter().any(|(toll, _)| toll.has_distribution());
            Judged { count, tail_from: if has_tail { tail_from(&at_point) } else { f64::INFINITY }, steps }
        };
        let counts = |basis: &&DeathBasis| project.header.basis.deaths.is_none_or(|fixed| fixed == **basis);
        let judged = bases_judged(project).iter().filter(counts).map(judged).collect();
        let band = if index == 0 { steps(Count::as_written(project)) } else { None };
        let levels = band.iter().map(Steps::deaths).filter(|all| all.len() <= MAX_LEVELS).flatten().collect();
        Self { at_point, groups, band, judged, levels }
    }

    /// One sample's curve.
    fn curve(&self, count: Count, samples: &Samples, frequencies: &[Vec<f64>], lane: usize) -> FnCurve {
        let (block, mut losses, mut values) = (&samples.block, Losses::new(count), Vec::new());
        for ((toll, _), frequencies) in self.groups.iter().zip(frequencies) {
            values.clear();
            let wanted = if losses.counts(toll) { toll.nodes.len() } else { 1 };
            values.extend(toll.nodes[..wanted].iter().map(|&node| block.output(node)[lane]));
            losses.add(toll, &values, frequencies[lane]);
        }
        for index in self.at_point.variant.ranges.clone() {
            let (range, Some(slices)) = (&self.at_point.model.ranges[index], samples.slices(index, lane))
            else {
                continue;
            };
            let frequency = block.output(range.frequency)[lane];
            for (place, graded) in range.graded.iter().enumerate() {
                if losses.counts(&graded.toll) {
                    let mut pool = Pool::of_any(Grain::Coarse, &graded.toll);
                    pool.add_each(|visit| range.each_loss(place, slices, frequency, visit));
                    pool.pour(&graded.toll, 1.0, &mut losses);
                } else {
                    range.each_loss(place, slices, frequency, |values, frequency| {
                        losses.add(&graded.toll, values, frequency)
                    });
                }
            }
        }
        losses.curve()
    }

    pub(crate) fn levels(&self) -> &[f64] {
        &self.levels
    }

    pub(crate) fn levels_are_exact(&self) -> bool {
        self.band.as_ref().is_some_and(|steps| steps.deaths().len() <= MAX_LEVELS)
    }

    pub(crate) fn needs_levels(&self) -> bool {
        self.levels.is_empty()
            && (!self.groups.is_empty() || self.at_point.ranges().any(|(range, _)| !range.graded.is_empty()))
    }

    pub(crate) fn largest_loss(&self, samples: &Samples) -> f64 {
        let sampled = self.groups.iter().flat_map(|(toll, _)| samples.block.output(toll.expected()));
        let at_point = self.at_point.losses(Count::as_written(self.at_point.model.project), None).curve();
        // Deaths that rise with the load have no largest number.
        let least = if self.at_point.variant.scenarios().all(|it| it.toll.is_some()) {
            0.0
        } else {
            qra_risk::NEGLIGIBLE_FREQUENCY
        };
        let own = at_point.points().iter().rfind(|point| point.f > least).map(|point| point.n);
        sampled.copied().filter(|n| n.is_finite()).chain(own).fold(0.0, f64::max)
    }

    /// Whether a sample can have other losses than the point estimate has.
    pub(crate) fn has_uncertain_losses(&self) -> bool {
        self.band.is_none()
    }

    /// The largest of a block's expected losses, and the end of the curve of the sample whose failure kills most.
    pub(crate) fn furthest_loss(&self, samples: &Samples) -> f64 {
        let (variant, block) = (self.at_point.variant, &samples.block);
        let expected = self.groups.iter().flat_map(|(toll, _)| block.output(toll.expected())).copied();
        let mean_losses = block.output(variant.pll).iter().zip(block.output(variant.failure_frequency));
        let mean_losses =
            mean_losses.map(|(pll, f)| pll / f).enumerate().filter(|(_, loss)| loss.is_finite());
        let end = mean_losses.max_by(|(_, a), (_, b)| a.total_cmp(b)).and_then(|(lane, _)| {
            let count = Count::as_written(self.at_point.model.project);
            let curve = self.curve(count, samples, &self.frequencies(samples), lane);
            Some(curve.points().iter().rfind(|point| point.f > qra_risk::NEGLIGIBLE_FREQUENCY)?.n)
        });
        expected.filter(|n| n.is_finite()).chain(end).fold(0.0, f64::max)
    }

    /// For each group of scenarios, each sample's frequency.
    fn frequencies(&self, samples: &Samples) -> Vec<Vec<f64>> {
        let lanes = samples.block.output(self.at_point.variant.pll).len();
        let frequency = |(_, nodes): &(_, &[Node])| {
            weighted_sum(lanes, nodes.iter().map(|&node| (1.0, samples.block.output(node))))
        };
        self.groups.iter().map(frequency).collect()
    }

    /// Even steps in log N from one death to just past the largest loss.
    pub(crate) fn spread_levels(&mut self, largest: f64) {
        let top = (largest * 1.1).max(2.0);
        self.levels = (0..MAX_LEVELS).map(|level| top.powf(level as f64 / (MAX_LEVELS - 1) as f64)).collect();
    }

    pub(crate) fn tally(&self) -> Tally {
        Tally {
            societal: [0; 4],
            overall: [0; 4],
            individual: vec![0; self.at_point.variant.individual_risk.len()],
        }
    }

    /// Each sample's societal region.
    fn societal(
        &self,
        limits: &SocietalCriterion,
        samples: &Samples,
        frequencies: &[Vec<f64>],
    ) -> Vec<Region> {
        let (variant, block) = (self.at_point.variant, &samples.block);
        if self.at_point.judges_mean_loss() {
            let totals = block.output(variant.pll).iter().zip(block.output(variant.failure_frequency));
            return totals.map(|(&pll, &f)| limits.judge(&[FnPoint { n: pll / f, f }]).region).collect();
        }
        let mut regions = vec![limits.judge(&[]).region; block.output(variant.pll).len()];
        for &Judged { count, tail_from, ref steps } in &self.judged {
            if let Some((steps, highest)) = steps {
                steps.judge(&Judging { limits, tail_from, frequencies }, highest, &mut regions);
                continue;
            }
            for (lane, region) in
                regions.iter_mut().enumerate().filter(|(_, region)| **region < Region::Unacceptable)
            {
                let curve = self.curve(count, samples, frequencies, lane);
                *region = limits.judge_with_tail(curve.points(), tail_from).region.max(*region);
            }
        }
        regions
    }

    /// Counts a block's verdicts, and adds F at each level to the `band`'s columns, if any are given.
    pub(crate) fn add(&self, samples: &Samples, tally: &mut Tally, band: &mut [Column]) {
        let (variant, project, block) = (self.at_point.variant, self.at_point.model.project, &samples.block);
        let lanes = block.output(variant.pll).len();
        let frequencies = self.frequencies(samples);
        if let Some(steps) = &self.band {
            band.iter_mut()
                .zip(&self.levels)
                .for_each(|(column, &n)| column.add(&steps.at(n, &frequencies, lanes)));
        } else if !band.is_empty() {
            let mut reached = vec![Vec::with_capacity(lanes); band.len()];
            for curve in
                (0..lanes).map(|lane| self.curve(Count::as_written(project), samples, &frequencies, lane))
            {
                reached.iter_mut().zip(&self.levels).for_each(|(level, &n)| level.push(curve.at(n)));
            }
            band.iter_mut().zip(reached).for_each(|(column, level)| column.add(&level));
        }

        let Some(criterion) = &project.criterion else { return };
        let limits = criterion.societal.as_ref().filter(|_| !project.hazards.is_empty());
        let societal = limits.map(|limits| self.societal(limits, samples, &frequencies));
        let mut individual = vec![Region::BroadlyAcceptable; lanes];
        let risks = variant.limits.iter().zip(variant.individual_risk.values());
        let has_individual = risks.len() > 0;
        for ((&limits, &node), count) in risks.zip(&mut tally.individual) {
            let regions = block.output(node).iter().map(|&risk| limits.judge(risk));
            let raise = |(worst, region): (&mut Region, Region)| {
                *worst = select_unpredictable(region > *worst, region, *worst);
                usize::from(region == Region::Unacceptable)
            };
            *count += vectorised(
                #[inline(always)]
                || individual.iter_mut().zip(regions).map(raise).sum::<usize>(),
            );
        }
        // Four tables in turn, so that each count need not wait for the one before.
        let mut pairs = [[[0; 4]; 4]; 4];
        for (lane, (&societal, &individual)) in
            societal.as_ref().unwrap_or(&individual).iter().zip(&individual).enumerate()
        {
            pairs[societal as usize][individual as usize][lane % 4] += 1;
        }
        for (region, row) in REGIONS.into_iter().zip(pairs) {
            for (individual, counts) in REGIONS.into_iter().zip(row) {
                let (societal, count) = (societal.as_ref().map(|_| region), counts.iter().sum::<usize>());
                societal.inspect(|&region| tally.societal[region as usize] += count);
                overall_region(criterion, societal, has_individual.then_some(individual))
                    .inspect(|&region| tally.overall[region as usize] += count);
            }
        }
    }

    pub(crate) fn exceedance<'t>(
        &self,
        tallies: impl Iterator<Item = &'t Tally> + Clone,
        samples: usize,
    ) -> Exceedance {
        let project = self.at_point.model.project;
        let Some(criterion) = &project.criterion else { return Exceedance::default() };
        let share = |count: &dyn Fn(&Tally) -> usize| {
            tallies.clone().map(count).sum::<usize>() as f64 / samples as f64
        };
        let societal = criterion.societal.as_ref().filter(|_| !project.hazards.is_empty());
        let individuals = self
            .at_point
            .variant
            .individual_risk
            .keys()
            .enumerate()
            .filter(|_| criterion.individual.is_some());
        let regions =
            REGIONS.into_iter().map(|region| (region, share(&|tally| tally.overall[region as usize])));
        record!(Exceedance {
            upper_line: societal.map(|_| share(&|tally| tally.societal[Region::Unacceptable as usize])),
            lower_line: societal
                .and_then(|limits| limits.lower)
                .map(|_| share(&|tally| tally.societal[1..].iter().sum())),
            individual: individuals
                .map(|(at, id)| ((*id).to_owned(), share(&|tally| tally.individual[at])))
                .collect(),
            regions: regions.filter(|(_, share)| *share > 0.0).collect(),
        })
    }
}
