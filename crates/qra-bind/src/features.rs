//! The fewest nodes through which all that varies reaches some roots.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use qra_expr::{Graph, Node, Op, Slot};

/// A vertex of the flow network. Each node is two, joined by an edge of capacity 1, so that a minimum cut is of nodes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Vertex {
    Roots,
    Value(Node),
    Operands(Node),
    Slots,
}

/// A least cut between `roots` and `slots`, the nearest to the roots, in the order of the graph. It is found from
/// the maximum flow, by the shortest augmenting paths (Edmonds and Karp).
pub(crate) fn features(graph: &Graph, roots: &[Node], slots: &[Slot]) -> Vec<Node> {
    const ANY: usize = usize::MAX / 2;
    let varies = graph.downstream(slots);
    let mut nodes = graph.upstream_until(roots.iter().copied(), slots);
    nodes.retain(|&node| varies(node));
    let mut residual: BTreeMap<Vertex, BTreeMap<Vertex, usize>> = BTreeMap::new();
    let mut join = |from, to, capacity| {
        residual.entry(from).or_default().insert(to, capacity);
    };
    for &node in &nodes {
        join(Vertex::Value(node), Vertex::Operands(node), 1);
        match graph.op(node) {
            Op::Slot(slot, _) if slots.contains(slot) => join(Vertex::Operands(node), Vertex::Slots, ANY),
            op => op
                .operands()
                .iter()
                .filter(|&&it| varies(it))
                .for_each(|&it| join(Vertex::Operands(node), Vertex::Value(it), ANY)),
        }
    }
    roots.iter().filter(|&&it| varies(it)).for_each(|&it| join(Vertex::Roots, Vertex::Value(it), ANY));
    loop {
        let (mut before, mut pending) = (BTreeMap::new(), VecDeque::from([Vertex::Roots]));
        let mut reached = BTreeSet::from([Vertex::Roots]);
        while let Some(from) = pending.pop_front() {
            for (&to, _) in residual
                .get(&from)
                .into_iter()
                .flatten()
                .filter(|&(&to, &left)| left > 0 && reached.insert(to))
            {
                before.insert(to, from);
                pending.push_back(to);
            }
        }
        if !reached.contains(&Vertex::Slots) {
            nodes.retain(|&it| {
                reached.contains(&Vertex::Value(it)) && !reached.contains(&Vertex::Operands(it))
            });
            return nodes;
        }
        let mut to = Vertex::Slots;
        while let Some(&from) = before.get(&to) {
            *residual.entry(from).or_default().entry(to).or_default() -= 1;
            *residual.entry(to).or_default().entry(from).or_default() += 1;
            to = from;
        }
    }
}
