//! Orders for a module's variables. The order decides the size of the diagram, and no one rule suits every
//! tree.
//!
//! Each rule is a depth-first walk from the top that places a variable when it first meets it, so that the
//! variables of one subsystem stay together. The rules differ in which input of a gate they take next.

use crate::modules::Module;

/// The most work, in machine words, that counting the variables under each gate may take.
const COUNTING_BUDGET: usize = 100_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    /// The input with the most variables under it.
    Largest,
    /// The input with the fewest variables that are still to be placed.
    FewestNew,
    /// The inputs that most gates use, and otherwise as written.
    MostShared,
    /// Variables before gates, and otherwise as written. It keeps a long chain of gates linear.
    Variables,
}

/// The rules worth trying on a module.
pub(crate) fn rules(module: &Module) -> &'static [Rule] {
    let comparisons: usize = module.gates.iter().map(|(_, inputs)| inputs.len().pow(2)).sum();
    if module.gates.len() == 1 {
        &[Rule::Variables]
    } else if (comparisons + 8 * module.size()).saturating_mul(module.variables.len().div_ceil(64))
        > COUNTING_BUDGET
    {
        &[Rule::Variables, Rule::MostShared]
    } else {
        &[Rule::Largest, Rule::FewestNew, Rule::MostShared]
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

/// The variables from the top level of the diagram down.
pub(crate) fn order(module: &Module, rule: Rule) -> Vec<usize> {
    let variables = module.variables.len();
    let supports =
        if matches!(rule, Rule::Largest | Rule::FewestNew) { supports(module) } else { Vec::new() };
    let mut uses = vec![0_i64; module.size()];
    module.gates.iter().flat_map(|(_, inputs)| inputs).for_each(|input| uses[input.node()] += 1);
    let rank = |node: usize, placed: &[u64]| match rule {
        Rule::Largest => -supports[node].iter().map(|bits| i64::from(bits.count_ones())).sum::<i64>(),
        Rule::FewestNew => supports[node]
            .iter()
            .zip(placed)
            .map(|(bits, placed)| i64::from((bits & !placed).count_ones()))
            .sum(),
        Rule::MostShared => -uses[node],
        Rule::Variables => i64::from(node >= variables),
    };

    let (mut order, mut seen, mut placed) =
        (Vec::new(), vec![false; module.size()], vec![0; variables.div_ceil(64)]);
    // For each gate on the path, its inputs that are still to be taken, the next one last.
    let mut path = vec![vec![module.size() - 1]];
    while let Some(waiting) = path.last_mut() {
        if rule == Rule::FewestNew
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
                if rule != Rule::FewestNew {
                    inputs.sort_by_cached_key(|&input| rank(input, &placed));
                }
                inputs.reverse();
                path.push(inputs);
            }
        }
    }
    order
}
