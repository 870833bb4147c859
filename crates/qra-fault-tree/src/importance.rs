//! How much each event matters.
//!
//! The probability of the top with an event ruled out is summed from positive terms. Found by subtraction,
//! it would be rounding noise for an event in every cut set, where it must be exactly 0.

use std::collections::BTreeMap;

use qra_stats::Probability;

use crate::Diagram;
use crate::circuit::Edge;
use crate::part::{Part, Variable, along};

/// The measures of one event. With P the probability of the top, P₁ is that given the event, and P₀ that
/// without it. A ratio to a P of 0 is infinite or NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Importance {
    /// P₁ − P₀.
    pub birnbaum: f64,
    /// (P − P₀) / P.
    pub fussell_vesely: f64,
    /// P₁ / P.
    pub risk_achievement_worth: f64,
    /// P / P₀, which is infinite for an event without which the top cannot occur.
    pub risk_reduction_worth: f64,
}

impl Importance {
    /// That of an event which does not affect a top of this probability.
    pub fn nil(top: Probability) -> Self {
        Self::new(top.get(), 0.0, Effect { with: top.get(), without: top.get(), birnbaum: 0.0 })
    }

    fn new(top: f64, event: f64, effect: Effect) -> Self {
        Self {
            birnbaum: effect.birnbaum + 0.0,
            fussell_vesely: if effect.without == 0.0 && top > 0.0 {
                1.0
            } else {
                event * effect.birnbaum / top + 0.0
            },
            risk_achievement_worth: effect.with / top,
            risk_reduction_worth: top / effect.without,
        }
    }
}

/// The probability of the top with a variable true and with it false, and their difference.
#[derive(Debug, Clone, Copy, Default)]
struct Effect {
    with: f64,
    without: f64,
    birnbaum: f64,
}

impl Diagram {
    /// The importance of each of [`Self::events`].
    pub fn importance(&self, event: impl Fn(usize) -> Probability) -> BTreeMap<usize, Importance> {
        let chances = self.part_chances(&event);
        let top = chances.last().map_or(0.0, |chances| chances[0]);
        let mut effects = vec![Effect { with: 1.0, without: 0.0, birnbaum: 1.0 }; self.parts.len()];
        let mut importance = BTreeMap::new();
        let mut variables = Vec::new();
        for (index, part) in self.parts.iter().enumerate().rev() {
            part.variable_chances(&chances, &event, &mut variables);
            for (variable, effect) in part.variables.iter().zip(part.effects(&variables, effects[index])) {
                match *variable {
                    Variable::Part(inner) => effects[inner] = effect,
                    Variable::Event(number) => {
                        importance.insert(number, Importance::new(top, event(number).get(), effect));
                    }
                }
            }
        }
        importance
    }
}

impl Part {
    /// The effect of each variable on the top, given that of the whole part.
    fn effects(&self, variables: &[[f64; 2]], own: Effect) -> Vec<Effect> {
        let levels = variables.len();
        let mut chances = Vec::new();
        self.node_chances(variables, &mut chances);
        let top_given = |edge: Edge| {
            let [yes, no] = along(edge, &chances);
            yes * own.with + no * own.without
        };
        // The chance of arriving at each node, plain and negated.
        let mut reach = vec![0.0; 2 * self.nodes.len()];
        let mut bypass = Spans(vec![0.0; 2 * levels]);
        let mut effects = vec![Effect::default(); levels];
        let level_of = |edge: Edge| (self.nodes[edge.node()].level as usize).min(levels);
        reach[self.root.0 as usize] = 1.0;
        bypass.add(0, level_of(self.root), top_given(self.root));
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            let level = node.level as usize;
            for negated in [false, true] {
                let arriving = reach[2 * index + usize::from(negated)];
                if arriving == 0.0 {
                    continue;
                }
                let (low, high) = (node.low.negated_if(negated), node.high.negated_if(negated));
                let ([yes_low, no_low], [yes_high, no_high]) = (along(low, &chances), along(high, &chances));
                let rise = if yes_low + yes_high < 1.0 { yes_high - yes_low } else { no_low - no_high };
                effects[level].birnbaum += arriving * rise * own.birnbaum;
                effects[level].with += arriving * top_given(high);
                effects[level].without += arriving * top_given(low);
                for (child, chance) in [high, low].into_iter().zip(variables[level]) {
                    reach[child.0 as usize] += arriving * chance;
                    bypass.add(level + 1, level_of(child), arriving * chance * top_given(child));
                }
            }
        }
        for (level, effect) in effects.iter_mut().enumerate() {
            let passed_by = bypass.at(level);
            (effect.with, effect.without) = (effect.with + passed_by, effect.without + passed_by);
        }
        effects
    }
}

/// Amounts added over ranges of levels, in a segment tree, which needs no subtraction.
struct Spans(Vec<f64>);

impl Spans {
    fn add(&mut self, from: usize, until: usize, amount: f64) {
        let (mut from, mut until) = (from + self.0.len() / 2, until + self.0.len() / 2);
        while from < until && amount != 0.0 {
            self.0[from] += amount * (from & 1) as f64;
            self.0[until - 1] += amount * (until & 1) as f64;
            (from, until) = (from.div_ceil(2), until / 2);
        }
    }

    fn at(&self, level: usize) -> f64 {
        std::iter::successors(Some(level + self.0.len() / 2), |&at| (at > 1).then_some(at / 2))
            .map(|at| self.0[at])
            .sum()
    }
}
