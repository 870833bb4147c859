//! Bounds on a module whose diagram is too large.
//!
//! Each gate gets two small diagrams: one that implies it, and one that it implies. Whenever one grows, it loses the
//! decisions that matter least at some given probabilities. The bounds hold at any others, but are wider there.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::bdd::{Algebra, Bdd};
use crate::circuit::{Edge, Kind};
use crate::construction::Built;
use crate::modules::Module;
use crate::node_table::Full;
use crate::part::{Chances, along, mixed};

/// Which way a gate can go as a variable rises.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Constant,
    Rising,
    Falling,
    Either,
}

/// Where a gate surely holds, and where it surely does not.
#[derive(Clone, Copy)]
struct Between {
    holds: Edge,
    fails: Edge,
    trend: Trend,
}

impl Not for Between {
    type Output = Self;
    fn not(self) -> Self {
        let trend = match self.trend {
            Trend::Rising => Trend::Falling,
            Trend::Falling => Trend::Rising,
            other => other,
        };
        Self { holds: self.fails, fails: self.holds, trend }
    }
}

struct Pruner {
    bdd: Bdd,
    /// By level.
    variables: Vec<Chances>,
    /// Those of the table's nodes, as far as they have been needed.
    nodes: Vec<Chances>,
    /// About the most decisions in one diagram.
    kept: usize,
}

impl Pruner {
    /// Its level, and where it leads without and with its variable.
    fn halves(&self, edge: Edge) -> (u32, [Edge; 2]) {
        let node = self.bdd.table.nodes[edge.node()];
        (node.level, [node.low, node.high].map(|half| half.negated_if(edge.is_negated())))
    }

    /// All the decisions under an edge, each after those that it leads to, and the place of each.
    fn under(&self, root: Edge) -> (Vec<Edge>, FxHashMap<Edge, usize>) {
        let (mut all, mut pending, mut places) = (Vec::new(), vec![root], FxHashMap::default());
        while let Some(edge) = pending.pop() {
            if edge.node() != 0 && places.insert(edge, 0).is_none() {
                all.push(edge);
                pending.extend(self.halves(edge).1);
            }
        }
        all.sort_unstable();
        places.extend(all.iter().copied().zip(0..));
        (all, places)
    }

    /// The probability that would be lost if each decision always went its less likely way to hold.
    fn worth(&mut self, all: &[Edge], places: &FxHashMap<Edge, usize>) -> Vec<f64> {
        for node in &self.bdd.table.nodes[self.nodes.len()..] {
            self.nodes.push(mixed(node, &self.variables, &self.nodes));
        }
        let (mut reach, mut worth) = (vec![0.0; all.len()], vec![0.0; all.len()]);
        reach[all.len() - 1] = 1.0;
        for (at, &edge) in all.iter().enumerate().rev() {
            let (level, halves) = self.halves(edge);
            let ([p, q], [low, high]) =
                (self.variables[level as usize], halves.map(|it| along(it, &self.nodes)));
            let rise = if low[0] + high[0] < 1.0 { high[0] - low[0] } else { low[1] - high[1] };
            worth[at] = reach[at] * (p * rise).max(-q * rise);
            for (half, chance) in halves.iter().zip([q, p]) {
                places.get(half).inspect(|&&place| reach[place] += reach[at] * chance);
            }
        }
        worth
    }

    /// A small diagram that implies whatever `root` does, if that has the `trend`.
    fn prune(&mut self, root: Edge, trend: Trend) -> Result<Edge, Full> {
        let (all, places) = self.under(root);
        if all.len() <= self.kept {
            return Ok(root);
        }
        let worth = self.worth(&all, &places);
        let least = *worth.clone().select_nth_unstable_by(self.kept, |a, b| b.total_cmp(a)).1;
        let mut pruned: Vec<Edge> = Vec::with_capacity(all.len());
        for (&edge, worth) in all.iter().zip(worth) {
            let (level, halves) = self.halves(edge);
            let [low, high] = halves.map(|half| places.get(&half).map_or(half, |&at| pruned[at]));
            pruned.push(match trend {
                _ if worth > least => self.bdd.decide(level, low, high)?,
                Trend::Rising => low,
                Trend::Falling => high,
                _ => self.bdd.and(low, high)?,
            });
        }
        Ok(pruned[all.len() - 1])
    }
}

impl Algebra for Pruner {
    type Value = Between;
    const TRUE: Between = Between { holds: Edge::TRUE, fails: Edge::FALSE, trend: Trend::Constant };

    fn both(&mut self, a: Between, b: Between) -> Result<Between, Full> {
        let trend = match (a.trend, b.trend) {
            (Trend::Constant, only) | (only, Trend::Constant) => only,
            (one, other) if one == other => one,
            _ => Trend::Either,
        };
        let whole = Between {
            holds: self.bdd.and(a.holds, b.holds)?,
            fails: self.bdd.either(a.fails, b.fails)?,
            trend,
        };
        Ok(Between {
            holds: self.prune(whole.holds, trend)?,
            fails: self.prune(whole.fails, (!whole).trend)?,
            trend,
        })
    }
}

/// An event that is rare in one gate can be common among the failures of the top, so it is weighed as likelier.
fn tilted(chances: Chances) -> Chances {
    let [p, q] = chances.map(f64::sqrt);
    [p / (p + q), q / (p + q)]
}

/// A diagram that implies the module's top, and one that the top implies. `chances` are those of its variables.
pub(crate) fn bounds(
    module: &Module,
    order: Vec<usize>,
    chances: &[Chances],
    kept: usize,
    nodes: usize,
) -> Result<[Built; 2], Full> {
    let (mut bdd, variables) = Bdd::over(&order)?;
    (bdd.fuel, bdd.table.limit) = ((nodes as u64).saturating_mul(crate::STEPS_PER_NODE), nodes);
    let mut pruner = Pruner {
        bdd,
        variables: order.iter().map(|&it| tilted(chances[it])).collect(),
        nodes: vec![[0.0, 1.0]],
        kept,
    };
    let mut values = Vec::from_iter(variables.into_iter().map(|it| Between {
        holds: it,
        fails: !it,
        trend: Trend::Rising,
    }));
    for (kind, inputs) in &module.gates {
        let value =
            |input: &Edge| if input.is_negated() { !values[input.node()] } else { values[input.node()] };
        let mut inputs = Vec::from_iter(inputs.iter().map(value));
        inputs.sort_by_key(|it| std::cmp::Reverse(pruner.bdd.level(it.holds)));
        values.push(match *kind {
            Kind::AtLeast(k) => pruner.at_least(k, &inputs)?,
            Kind::Xor => pruner.xor(inputs[0], inputs[1])?,
            _ => inputs.into_iter().try_fold(Pruner::TRUE, |all, it| pruner.both(all, it))?,
        });
    }
    let top = values.pop().ok_or(Full)?;
    let mut roots = [top.holds, !top.fails];
    pruner.bdd.table.collect(&mut roots);
    Ok(roots.map(|root| Built { order: order.clone(), nodes: pruner.bdd.table.nodes.clone(), root }))
}
