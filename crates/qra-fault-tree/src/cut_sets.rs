//! Minimal cut sets: counted and summed without being listed, and listed from the most probable down.

use std::collections::BinaryHeap;

use qra_stats::Probability;

use crate::circuit::Edge;
use crate::part::Variable;
use crate::zbdd::minimal_solutions;
use crate::{Diagram, Error};

/// One minimal cut set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CutSet {
    /// Its events, in order.
    pub events: Vec<usize>,
    /// The product of their probabilities.
    pub probability: f64,
}

/// The sets without a variable, and those with it. Choices 0 and 1 are no set and the empty set.
#[derive(Debug, Clone, Copy)]
struct Choice {
    /// An event, or the first choice of a module.
    taken: Taken,
    low: u32,
    high: u32,
}

#[derive(Debug, Clone, Copy)]
enum Taken {
    Event(usize),
    Module(u32),
}

/// The smallest sets of events that bring about the top event when they occur and no other does.
///
/// Under a NOT, a further event may prevent the top. The sets then cover more than the top event, and the
/// sums over them are conservative. A top that occurs when nothing else does has one cut set, the empty one.
#[derive(Debug, Clone)]
pub struct CutSets {
    /// Each follows those that it leads to.
    choices: Vec<Choice>,
    root: u32,
}

impl Diagram {
    /// The minimal cut sets, found with at most `node_limit` nodes, those of the diagram included.
    pub fn cut_sets(&self, node_limit: usize) -> Result<CutSets, Error> {
        let mut choices = vec![Choice { taken: Taken::Module(0), low: 0, high: 0 }; 2];
        let mut roots: Vec<u32> = Vec::new();
        for part in &self.parts {
            let room = node_limit.saturating_sub(self.size() + choices.len());
            let (nodes, root) = minimal_solutions(part, room).map_err(|_| Error::TooLarge(node_limit))?;
            let offset = choices.len() - 1;
            let place = |edge: Edge| if edge.node() == 0 { edge.0 } else { (offset + edge.node()) as u32 };
            choices.extend(nodes[1..].iter().map(|node| Choice {
                taken: match part.variables[node.level as usize] {
                    Variable::Event(event) => Taken::Event(event),
                    Variable::Part(inner) => Taken::Module(roots[inner]),
                },
                low: place(node.low),
                high: place(node.high),
            }));
            roots.push(place(root));
        }
        Ok(CutSets { choices, root: roots.last().copied().unwrap_or(0) })
    }
}

impl CutSets {
    /// A value for each choice, from `[no set, the empty set]`; `join` gets those of low, the variable and
    /// high.
    fn fold(
        &self,
        ends: [f64; 2],
        event: impl Fn(usize) -> f64,
        join: impl Fn(f64, f64, f64) -> f64,
    ) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.choices.len());
        values.extend(ends);
        for choice in &self.choices[2..] {
            let taken = match choice.taken {
                Taken::Event(number) => event(number),
                Taken::Module(root) => values[root as usize],
            };
            values.push(join(values[choice.low as usize], taken, values[choice.high as usize]));
        }
        values
    }

    fn sum_of_products(&self, event: impl Fn(usize) -> f64) -> f64 {
        self.fold(
            [0.0, 1.0],
            event,
            |low, taken, high| if taken == 0.0 || high == 0.0 { low } else { low + taken * high },
        )[self.root as usize]
    }

    /// How many there are. The count is exact up to 2⁵³.
    pub fn count(&self) -> f64 {
        self.sum_of_products(|_| 1.0)
    }

    /// The sum of their probabilities. It can exceed 1.
    pub fn rare_event(&self, event: impl Fn(usize) -> Probability) -> f64 {
        self.sum_of_products(|number| event(number).get())
    }

    /// The min-cut upper bound, 1 − ∏(1 − p), over all the sets.
    pub fn upper_bound(&self, event: impl Fn(usize) -> Probability) -> f64 {
        // −ln(1 − p) = p + p²/2 + p³/3 + …, and the sum of pᵏ over all sets takes one pass.
        // That is slow for likely sets, but these are few, and are taken exactly.
        const LIKELY: f64 = 0.1;
        let sum = self.rare_event(&event);
        if sum > 40.0 {
            return 1.0;
        }
        let likely: Vec<f64> =
            self.descending(&event).map(|set| set.probability).take_while(|&p| p > LIKELY).collect();
        let mut total: f64 = likely.iter().map(|p| -(-p).ln_1p()).sum();
        for power in 1..=17 {
            let all =
                if power == 1 { sum } else { self.sum_of_products(|number| event(number).get().powi(power)) };
            let term = (all - likely.iter().map(|p| p.powi(power)).sum::<f64>()) / f64::from(power);
            total += term;
            if term <= 1e-16 * total {
                break;
            }
        }
        0.0 - (-total).exp_m1()
    }

    /// The sets from the most probable down. Each takes time in proportion to the number of events, not of
    /// sets.
    pub fn descending<'s>(
        &'s self,
        event: impl Fn(usize) -> Probability + 's,
    ) -> impl Iterator<Item = CutSet> + 's {
        // Logarithms, so that long products do not underflow. An impossible event still beats no set at all.
        let log = move |p: Probability| p.get().ln().max(-1e6);
        let best = self.fold(
            [f64::NEG_INFINITY, 0.0],
            |number| log(event(number)),
            |low, taken, high| low.max(taken + high),
        );
        let mut search =
            Search { best, taken: Vec::new(), waiting: Vec::new(), open: BinaryHeap::new(), serial: 0 };
        search.offer(Partial { choice: self.root, log: 0.0, taken: None, waiting: None });
        std::iter::from_fn(move || {
            let last = search.complete(&self.choices, |number| log(event(number)))?;
            let mut events: Vec<usize> = std::iter::successors(last, |&at| search.taken[at].before)
                .map(|at| search.taken[at].event)
                .collect();
            events.sort_unstable();
            Some(CutSet { probability: events.iter().map(|&number| event(number).get()).product(), events })
        })
    }
}

/// A set that is partly chosen. Its lists are links into [`Search`], shared with other partial sets.
#[derive(Clone, Copy)]
struct Partial {
    choice: u32,
    log: f64,
    taken: Option<usize>,
    /// The continuation: the choices that follow once the current module has its cut set.
    waiting: Option<usize>,
}

/// Best-first search: the best partial set is completed greedily, and each choice passed over becomes
/// another.
struct Search {
    /// For each choice, the log probability of its likeliest set.
    best: Vec<f64>,
    taken: Vec<TakenEvent>,
    waiting: Vec<Pending>,
    open: BinaryHeap<Ranked>,
    serial: usize,
}

/// A link in a list of the events that a partial set has.
struct TakenEvent {
    event: usize,
    before: Option<usize>,
}

/// A link in a list of pending choices.
struct Pending {
    choice: u32,
    /// An upper bound on the log probability from here on.
    promise: f64,
    next: Option<usize>,
}

/// The most promising is the greatest, and of equals the one that was offered first.
struct Ranked {
    promise: f64,
    serial: usize,
    partial: Partial,
}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.promise.total_cmp(&other.promise).then(other.serial.cmp(&self.serial))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

impl Search {
    fn promise(&self, partial: Partial) -> f64 {
        partial.log
            + self.best[partial.choice as usize]
            + partial.waiting.map_or(0.0, |at| self.waiting[at].promise)
    }

    fn offer(&mut self, partial: Partial) {
        if self.promise(partial).is_finite() {
            self.serial += 1;
            self.open.push(Ranked { promise: self.promise(partial), serial: self.serial, partial });
        }
    }

    /// The link to the last event of the next best set.
    fn complete(&mut self, choices: &[Choice], log: impl Fn(usize) -> f64) -> Option<Option<usize>> {
        let mut partial = self.open.pop()?.partial;
        loop {
            if partial.choice == 1 {
                let Some(at) = partial.waiting else { return Some(partial.taken) };
                (partial.choice, partial.waiting) = (self.waiting[at].choice, self.waiting[at].next);
                continue;
            }
            let Choice { taken, low, high } = choices[partial.choice as usize];
            let without = Partial { choice: low, ..partial };
            let with = match taken {
                Taken::Event(number) => {
                    self.taken.push(TakenEvent { event: number, before: partial.taken });
                    Partial {
                        choice: high,
                        log: partial.log + log(number),
                        taken: Some(self.taken.len() - 1),
                        ..partial
                    }
                }
                Taken::Module(root) => {
                    let after = self.promise(Partial { choice: high, log: 0.0, ..partial });
                    self.waiting.push(Pending { choice: high, promise: after, next: partial.waiting });
                    Partial { choice: root, waiting: Some(self.waiting.len() - 1), ..partial }
                }
            };
            let (better, other) =
                if self.promise(with) >= self.promise(without) { (with, without) } else { (without, with) };
            self.offer(other);
            partial = better;
        }
    }
}
