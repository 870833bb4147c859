//! The mean risk over the samples, which the verdict judges beside the point estimate.

use qra_expr::Node;
use qra_graph::{Count, Evaluation, Losses, Toll};
use qra_model::{Correction, Diagnostic, InputBasis};
use qra_stats::percent;
use qra_stats::vector::lanewise;
use qra_verdict::{Mean, Risk, bases_judged};

use crate::pool::{Grain, Pool};
use crate::sampler::{Sampler, Samples};

/// Places among the totals.
const PLL: usize = 0;
const FAILURES: usize = 1;
const FIRST_INDIVIDUAL: usize = 2;

/// A larger standard error, as a share of the mean, is warned of.
const DOUBTFUL: f64 = 0.2;

/// One variant's sums over samples.
pub(crate) struct Sums<'s, 'p> {
    pub at_point: Evaluation<'s, 'p>,
    /// The potential loss of life, the frequency of failure, each individual risk, then the impacts.
    totals: Vec<(Node, f64)>,
    pll_squared: f64,
    /// The total whose tail is followed: the potential loss of life, or an individual risk if no sample
    /// changes that.
    pub leading: Node,
    /// Its highest sample.
    pub highest: f64,
    /// Empty if no F-N curve is judged.
    tolls: Vec<TollSums<'s>>,
    /// For each graded scenario, the places of its range and of itself in that.
    graded: Vec<(usize, usize, Pool)>,
    frequencies: Vec<f64>,
    pub doubts: Vec<Diagnostic>,
    /// What rare values that the samples miss add to the mean potential loss of life, and to the economic loss.
    pub rare: (f64, f64),
    /// The potential loss of life in each sample, if that is to be kept.
    pub plls: Option<Vec<f64>>,
}

struct TollSums<'s> {
    toll: &'s Toll,
    scenarios: &'s [Node],
    frequency: f64,
    /// Where the deaths differ between samples.
    pool: Option<Pool>,
}

/// A weight of 0 leaves out any value.
fn total(values: &[f64], weights: Option<&[f64]>) -> f64 {
    if let Some(weights) = weights {
        return values
            .iter()
            .zip(weights)
            .filter(|(_, weight)| **weight > 0.0)
            .map(|(value, weight)| value * weight)
            .sum();
    }
    lanewise(values, values, |value, _| value)
}

fn highest(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let higher = |a: f64, b: f64| if b > a { b } else { a };
    let lanes = groups
        .iter()
        .fold([0.0; 8], |most, group| std::array::from_fn(|lane| higher(most[lane], group[lane])));
    lanes.iter().chain(rest).copied().fold(0.0, higher)
}

impl<'s, 'p> Sums<'s, 'p> {
    /// None if no sample changes the variant's risk. `index` is its place among the variants.
    pub(crate) fn new(
        sampler: &'s Sampler<'_, 'p>,
        at_point: Evaluation<'s, 'p>,
        index: usize,
    ) -> Option<Self> {
        let (model, variant, kernel) = (at_point.model, at_point.variant, &sampler.kernel);
        let totals = [variant.pll, variant.failure_frequency]
            .into_iter()
            .chain(variant.individual_risk.values().copied())
            .chain(variant.impact_nodes());
        let totals: Vec<(Node, f64)> = totals.map(|node| (node, 0.0)).collect();
        let has_deaths = |node: Node| {
            node != variant.pll
                || variant
                    .scenarios()
                    .any(|it| it.toll.as_ref().is_none_or(|toll| !toll.is_empty(&model.graph)))
        };
        let varying = || totals.iter().map(|(node, _)| *node).filter(|&node| kernel.varies(node));
        let leading = varying()
            .find(|&node| node != variant.failure_frequency && has_deaths(node))
            .or(varying().next());
        let leading = leading.filter(|_| model.project.has(Correction::GravestVerdict))?;
        let has_curve = !bases_judged(model.project).is_empty();
        let refined = |pool: Pool, toll: &Toll| {
            let people = toll.struck_sets().into_iter().flatten().map(|it| at_point.get(it.exposed.people));
            match model.project.has(Correction::LargeLosses) {
                true => pool.keeping_large_apart(people.fold(0.0, f64::max)),
                false => pool,
            }
        };
        let sums = |(toll, scenarios): &'s (&Toll, Vec<Node>)| {
            let varying: Vec<usize> =
                (0..toll.nodes.len()).filter(|&place| kernel.varies(toll.nodes[place])).collect();
            let is_harmless = varying.is_empty() && at_point.get(toll.expected()) == 0.0;
            let pool = (!varying.is_empty())
                .then(|| refined(Pool::new(Grain::Fine, varying, at_point.values.of(&toll.nodes)), toll));
            (has_curve && !is_harmless).then_some(TollSums { toll, scenarios, frequency: 0.0, pool })
        };
        let graded = variant.ranges.clone().filter(|_| has_curve).flat_map(|range| {
            let graded = model.ranges[range].graded.iter().enumerate();
            graded.map(move |(index, graded)| {
                (range, index, refined(Pool::of_any(Grain::Fine, &graded.toll), &graded.toll))
            })
        });
        Some(Self {
            at_point,
            totals,
            pll_squared: 0.0,
            leading,
            highest: 0.0,
            tolls: sampler.tolls[index].iter().filter_map(sums).collect(),
            graded: graded.collect(),
            frequencies: Vec::new(),
            doubts: Vec::new(),
            rare: (0.0, 0.0),
            plls: None,
        })
    }

    pub(crate) fn leading_total(&self) -> f64 {
        self.totals.iter().find(|(node, _)| *node == self.leading).map_or(0.0, |(_, sum)| *sum)
    }

    /// Each sample counts once, unless it has a weight.
    pub(crate) fn add(&mut self, samples: &Samples, weights: Option<&[f64]>) {
        let (block, frequencies) = (&samples.block, &mut self.frequencies);
        self.totals.iter_mut().for_each(|(node, sum)| *sum += total(block.output(*node), weights));
        if weights.is_none() {
            self.highest = highest(block.output(self.leading)).max(self.highest);
        }
        let pll = block.output(self.at_point.variant.pll);
        self.plls.iter_mut().filter(|_| weights.is_none()).for_each(|kept| kept.extend(pll));
        frequencies.resize(pll.len(), 0.0);
        self.pll_squared += weights.map_or_else(|| lanewise(pll, pll, |a, b| a * b), |_| 0.0);
        for TollSums { toll, scenarios, frequency, pool } in &mut self.tolls {
            let Some(pool) = pool else {
                *frequency += scenarios.iter().map(|&node| total(block.output(node), weights)).sum::<f64>();
                continue;
            };
            frequencies.fill(0.0);
            for &node in *scenarios {
                frequencies.iter_mut().zip(block.output(node)).for_each(|(sum, frequency)| *sum += frequency);
            }
            for (frequency, &weight) in frequencies.iter_mut().zip(weights.unwrap_or_default()) {
                *frequency = if weight > 0.0 { *frequency * weight } else { 0.0 };
            }
            pool.add(frequencies, |place| block.output(toll.nodes[place]));
        }
        for (index, graded, pool) in &mut self.graded {
            let range = &self.at_point.model.ranges[*index];
            for (lane, frequency) in block.output(range.frequency).iter().enumerate() {
                let weight = weights.map_or(1.0, |weights| weights[lane]);
                if let Some(slices) = samples.slices(*index, lane).filter(|_| weight > 0.0) {
                    pool.add_each(|visit| range.each_loss(*graded, slices, weight * frequency, visit));
                }
            }
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.totals.iter_mut().zip(&other.totals).for_each(|((_, sum), (_, more))| *sum += more);
        self.pll_squared += other.pll_squared;
        self.highest = self.highest.max(other.highest);
        for (own, more) in self.tolls.iter_mut().zip(&other.tolls) {
            own.frequency += more.frequency;
            own.pool.iter_mut().zip(&more.pool).for_each(|(pool, more)| pool.merge(more));
        }
        self.graded.iter_mut().zip(&other.graded).for_each(|((.., pool), (.., more))| pool.merge(more));
    }

    pub(crate) fn mean(mut self, samples: usize) -> Mean {
        let (model, each) = (self.at_point.model, (samples as f64).recip());
        let curve = |&basis| {
            let mut losses = Losses::new(Count::on(model.project, basis));
            for TollSums { toll, frequency, pool, .. } in &self.tolls {
                match pool {
                    Some(pool) => pool.pour(toll, each, &mut losses),
                    None => losses.add(toll, &self.at_point.values.of(&toll.nodes), each * frequency),
                }
            }
            for (range, graded, pool) in &self.graded {
                pool.pour(&model.ranges[*range].graded[*graded].toll, each, &mut losses);
            }
            losses.curve()
        };
        let means: Vec<f64> = self.totals.iter().map(|(_, sum)| sum * each).collect();
        let (individual, impacts) =
            means[FIRST_INDIVIDUAL..].split_at(self.at_point.variant.individual_risk.len());
        let risk = Risk {
            inputs: InputBasis::Mean,
            without: Default::default(),
            pll: means[PLL],
            failure_frequency: means[FAILURES],
            individual: individual.to_vec(),
            impacts: impacts.to_vec(),
            curves: bases_judged(model.project).iter().map(curve).collect(),
        };
        let error = ((self.pll_squared * each - risk.pll * risk.pll).max(0.0) * each).sqrt();
        if error > DOUBTFUL * risk.pll && model.project.criterion.is_some() {
            let warning = Diagnostic::warning(format!(
                "the mean potential loss of life rests on few of the samples, and its standard error is {} \
                 of it",
                percent(error / risk.pll)
            ));
            self.doubts.push(warning.hint("raise `samples` under [uncertainty]"));
        }
        Mean { risk, doubts: self.doubts, plls: self.plls.unwrap_or_default() }
    }
}
