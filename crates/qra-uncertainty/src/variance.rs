//! Each input's share of the variance of a result, from pairs of further samples.
//!
//! Where inputs are correlated, one of a pair is drawn given what it has in common with the other (Kucherenko and
//! others, 2012).

use qra_expr::Node;
use qra_functions::limit_state::Correlated;
use qra_graph::State;
use qra_stats::sobol::{self, Estimate};
use qra_stats::{Correlation, Stream, mean_and_deviation, normal};
use rayon::prelude::*;

use crate::sampler::Sampler;

/// A quick model is evaluated about so many times more, and any other as often as it has samples.
const QUICK_EVALUATIONS: usize = 100_000;
const QUICK_NODES: usize = 4000;
const FEWEST_PAIRS: usize = 32;
/// Where the variance rests on fewer samples than this, even the errors are unsure.
const FEWEST_EFFECTIVE: f64 = 200.0;
/// On fewer than this, or where the pairs show less than this share of the samples' deviation, the shares mean nothing.
const HOPELESSLY_FEW: f64 = 6.0;
const LEAST_SEEN: f64 = 0.25;

pub(crate) struct Shares {
    /// The first-order and the total index of each whole input.
    pub indices: Vec<[Estimate; 2]>,
    pub is_rough: bool,
    pub is_unknown: bool,
    pub pairs: usize,
    /// The places of the inputs that are correlated.
    pub linked: Vec<usize>,
}

/// `deviation` is that of the result over all the samples.
pub(crate) fn shares(sampler: &Sampler, state: &State, result: Node, deviation: f64) -> Shares {
    Pairs::new(sampler, state, result).shares(deviation)
}

/// Two independent sets of draws, and the results that mix them.
struct Pairs<'s, 'e, 'p> {
    sampler: &'s Sampler<'e, 'p>,
    state: &'s State,
    result: Node,
    count: usize,
    /// For each input, its uniform draws in each set; or normal ones, if it is correlated.
    draws: Vec<[Vec<f64>; 2]>,
    /// The places of the inputs that are correlated.
    linked: Vec<usize>,
}

impl<'s, 'e, 'p> Pairs<'s, 'e, 'p> {
    fn new(sampler: &'s Sampler<'e, 'p>, state: &'s State, result: Node) -> Self {
        let (model, inputs, correlated) =
            (sampler.model, &sampler.hypercube.inputs, sampler.hypercube.correlated());
        let linked = Vec::from_iter((0..inputs.len()).filter(|&at| correlated.iter().any(|it| it.links(at))));
        let diagrams: usize = model.logic.solved.values().flatten().map(|it| it.diagram.size()).sum();
        let is_quick = model.graph.size() + diagrams <= QUICK_NODES
            && model.project.curves.is_empty()
            && model.limit_states.is_empty()
            && model.stability.is_empty();
        let evaluations =
            if is_quick { QUICK_EVALUATIONS } else { sampler.hypercube.samples.min(QUICK_EVALUATIONS) };
        let count = (evaluations / (2 + inputs.len() + 3 * linked.len())).max(FEWEST_PAIRS);
        let column = |at: usize, set: u64| {
            let (mut stream, mut column) =
                (Stream::new(model.project.sampling.seed, inputs[at].key, u64::MAX - set), vec![0.0; count]);
            if linked.contains(&at) {
                stream.fill_normal(&mut column)
            } else {
                stream.fill_uniform(&mut column)
            }
            column
        };
        let draws = (0..inputs.len()).map(|at| [1, 2].map(|set| column(at, set))).collect();
        Self { sampler, state, result, count, draws, linked }
    }

    /// `is_second` says which set an input's draws are from. Correlated ones are made in `order`, each given those before.
    fn results(&self, order: &[usize], is_second: impl Fn(usize) -> bool) -> Vec<f64> {
        let own = |at: usize| &self.draws[at][usize::from(is_second(at))];
        let place = |input: usize| order.iter().position(|&it| it == input);
        let pairs =
            Vec::from_iter(self.sampler.hypercube.correlated().iter().filter_map(|it| it.renamed(place)));
        let mut scores = Vec::from_iter(order.iter().map(|&at| own(at).clone()));
        // Compiling has shown that the correlations are possible.
        Correlation::of_ranks(order.len(), &Correlated::triples(&pairs))
            .iter()
            .for_each(|it| it.correlate(&mut scores));
        scores.iter_mut().flatten().for_each(|it| *it = normal::cdf(*it));
        let columns =
            Vec::from_iter((0..self.draws.len()).map(|at| place(at).map_or(own(at), |it| &scores[it])));
        let (mut samples, mut found) = (self.sampler.samples(self.state), Vec::with_capacity(self.count));
        let draw = |sample: usize, input: usize| columns[input][sample];
        self.sampler.each_lane(&mut samples, self.count, draw, |it, _, lane| {
            found.push(it.block.output(self.result)[lane])
        });
        found
    }

    fn shares(self, deviation: f64) -> Shares {
        let (base, other) =
            rayon::join(|| self.results(&self.linked, |_| false), || self.results(&self.linked, |_| true));
        let of_input = |draws: &Vec<usize>| {
            if let [input] = draws[..]
                && self.linked.contains(&input)
            {
                let others = || self.linked.iter().copied().filter(|&it| it != input);
                let [first, last] = [
                    Vec::from_iter([input].into_iter().chain(others())),
                    Vec::from_iter(others().chain([input])),
                ];
                return [
                    sobol::first_order(
                        &self.results(&first, |_| false),
                        &self.results(&first, |it| it != input),
                    ),
                    sobol::total(&self.results(&last, |_| false), &self.results(&last, |it| it == input)),
                ];
            }
            let changed = self.results(&self.linked, |it| draws.contains(&it));
            let total = sobol::total(&base, &changed);
            let both =
                [sobol::small_first_order(&base, &other, &changed), sobol::first_order(&other, &changed)];
            let first = if both[0].error <= both[1].error { both[0] } else { both[1] };
            // The first is at most the total, so the less sure of the two gives way.
            let surer = if first.error < total.error { first.value } else { total.value };
            [first, total]
                .map(|it| if first.value > total.value { Estimate { value: surer, ..it } } else { it })
        };
        let seen = Vec::from_iter(base.iter().chain(&other).copied().filter(|it| it.is_finite()));
        let effective = sobol::effective_count(&seen);
        let is_unknown = effective < HOPELESSLY_FEW || mean_and_deviation(&seen).1 < LEAST_SEEN * deviation;
        let is_rough = is_unknown || effective < FEWEST_EFFECTIVE;
        let indices =
            Vec::from_iter(self.sampler.hypercube.wholes().into_values()).par_iter().map(of_input).collect();
        Shares { indices, is_rough, is_unknown, pairs: self.count, linked: self.linked }
    }
}
