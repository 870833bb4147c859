//! Orders for a module's variables. The order decides the size of the diagram, and no one rule suits every
//! tree.
//!
//! Most rules are a depth-first walk from the top that places a variable when it first meets it, so that the
//! variables of one subsystem stay together. They differ in which input of a gate they take next.

use crate::modules::Module;

/// The most work, in machine words, that counting the variables under each gate may take.
const COUNTING_BUDGET: usize = 100_000_000;
/// The same for weighing them, in variables times nodes.
const WEIGHING_BUDGET: usize = 300_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    /// The input with the most variables under it.
    Largest,
    /// The input with the fewest variables that are still to be placed.
    FewestNew,
    /// The input with the least share of such variables, and then the smallest.
    MostPlaced,
    /// Variables first, the most shared among them; then as [`Self::Largest`].
    VariablesThenLargest,
    /// No walk: the variable that gets most of a weight that each gate shares among its inputs, and then the same
    /// without it (Minato and others, 1990).
    Heaviest,
    /// The inputs that most gates use, and otherwise as written.
    MostShared,
    /// Variables before gates, and otherwise as written. It keeps a long chain of gates linear.
    Variables,
}

/// Which rules race on a module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orders {
    /// The fastest that are known.
    Current,
    /// Those of releases before 0.4.0, which list equally likely cut sets as those did.
    First,
}

/// The rules worth trying on a module.
pub(crate) fn rules(module: &Module, orders: Orders) -> &'static [Rule] {
    let comparisons: usize = module.gates.iter().map(|(_, inputs)| inputs.len().pow(2)).sum();
    if module.gates.len() == 1 {
        &[Rule::Variables]
    } else if (comparisons + 8 * module.size()).saturating_mul(module.variables.len().div_ceil(64))
        > COUNTING_BUDGET
    {
        &[Rule::Variables, Rule::MostShared]
    } else if orders == Orders::First {
        &[Rule::Largest, Rule::FewestNew, Rule::MostShared]
    } else if module.variables.len() * module.size() > WEIGHING_BUDGET {
        &[Rule::MostPlaced, Rule::VariablesThenLargest, Rule::MostShared]
    } else {
        &[Rule::MostPlaced, Rule::VariablesThenLargest, Rule::Heaviest, Rule::MostShared]
    }
}

/// The variables under each node, as bits.
fn supports(module: &Module) -> Vec<Vec<u64>> {
    let mut supports: Vec<Vec<u64>> = Vec::with_capacity(module.size());
    for node in 0..module.size() {
        let mut bits = vec![0; module.variables.len().div_ceil(64)];
        if node < module.variables.len() {
            bits[node / 64] = 1 << (node % 64);
        }
        for input in module.inputs(node) {
            bits.iter_mut().zip(&supports[input.node()]).for_each(|(own, under)| *own |= under);
        }
        supports.push(bits);
    }
    supports
}

fn by_weight(module: &Module) -> Vec<usize> {
    let (variables, top) = (module.variables.len(), module.size() - 1);
    let (mut order, mut is_left) = (Vec::new(), vec![true; module.size()]);
    loop {
        for gate in variables..=top {
            is_left[gate] = module.inputs(gate).iter().any(|input| is_left[input.node()]);
        }
        let mut weights = vec![0.0; module.size()];
        weights[top] = 1.0;
        for gate in (variables..=top).rev() {
            let left = || module.inputs(gate).iter().map(|input| input.node()).filter(|&node| is_left[node]);
            let share = weights[gate] / left().count() as f64;
            left().for_each(|node| weights[node] += share);
        }
        let left = (0..variables).rev().filter(|&variable| is_left[variable]);
        let Some(heaviest) = left.max_by(|&a, &b| f64::total_cmp(&weights[a], &weights[b])) else {
            return order;
        };
        is_left[heaviest] = false;
        order.push(heaviest);
    }
}

/// The variables from the top level of the diagram down.
pub(crate) fn order(module: &Module, rule: Rule) -> Vec<usize> {
    let variables = module.variables.len();
    let supports = match rule {
        Rule::Heaviest => return by_weight(module),
        Rule::MostShared | Rule::Variables => Vec::new(),
        _ => supports(module),
    };
    let mut uses = vec![0_i64; module.size()];
    module.gates.iter().flat_map(|(_, inputs)| inputs).for_each(|input| uses[input.node()] += 1);
    let size = |node: usize| supports[node].iter().map(|bits| i64::from(bits.count_ones())).sum::<i64>();
    let new = |node: usize, placed: &[u64]| -> i64 {
        supports[node].iter().zip(placed).map(|(bits, placed)| i64::from((bits & !placed).count_ones())).sum()
    };
    let rank = |node: usize, placed: &[u64]| match rule {
        Rule::VariablesThenLargest if node < variables => (i64::MIN, -uses[node]),
        Rule::Largest | Rule::VariablesThenLargest => (-size(node), 0),
        Rule::FewestNew => (new(node, placed), 0),
        Rule::MostPlaced => ((new(node, placed) << 20) / size(node).max(1), size(node)),
        Rule::MostShared => (-uses[node], 0),
        Rule::Variables | Rule::Heaviest => (i64::from(node >= variables), 0),
    };
    let looks_again = matches!(rule, Rule::FewestNew | Rule::MostPlaced);

    let (mut order, mut seen, mut placed) =
        (Vec::new(), vec![false; module.size()], vec![0; variables.div_ceil(64)]);
    // For each gate on the path, its inputs that are still to be taken, the next one last.
    let mut path = vec![vec![module.size() - 1]];
    while let Some(waiting) = path.last_mut() {
        if looks_again
            && let Some(best) = (0..waiting.len()).rev().min_by_key(|&at| rank(waiting[at], &placed))
        {
            waiting[best..].rotate_left(1);
        }
        match waiting.pop() {
            None => drop(path.pop()),
            Some(node) if std::mem::replace(&mut seen[node], true) => {}
            Some(node) if node < variables => {
                order.push(node);
                placed[node / 64] |= 1 << (node % 64);
            }
            Some(gate) => {
                let mut inputs: Vec<usize> = module.inputs(gate).iter().map(|input| input.node()).collect();
                if !looks_again {
                    inputs.sort_by_cached_key(|&input| rank(input, &placed));
                }
                inputs.reverse();
                path.push(inputs);
            }
        }
    }
    order
}
