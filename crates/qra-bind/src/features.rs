//! The fewest nodes through which all that varies reaches some roots.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use qra_expr::{Graph, Node, Op, Slot};

/// Each node is two places joined by one unit of capacity, so that a cut is of nodes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Roots,
    Value(Node),
    Operands(Node),
    Slots,
}

/// A least cut between `roots` and `slots`, the nearest to the roots, in the order of the graph.
pub(crate) fn features(graph: &Graph, roots: &[Node], slots: &[Slot]) -> Vec<Node> {
    const ANY: usize = usize::MAX / 2;
    let varies = graph.downstream(slots);
    let mut nodes = graph.upstream_until(roots.iter().copied(), slots);
    nodes.retain(|&node| varies(node));
    let mut room: BTreeMap<Place, BTreeMap<Place, usize>> = BTreeMap::new();
    let mut join = |from, to, capacity| {
        room.entry(from).or_default().insert(to, capacity);
    };
    for &node in &nodes {
        join(Place::Value(node), Place::Operands(node), 1);
        match graph.op(node) {
            Op::Slot(slot, _) if slots.contains(slot) => join(Place::Operands(node), Place::Slots, ANY),
            op => op
                .operands()
                .iter()
                .filter(|&&it| varies(it))
                .for_each(|&it| join(Place::Operands(node), Place::Value(it), ANY)),
        }
    }
    roots.iter().filter(|&&it| varies(it)).for_each(|&it| join(Place::Roots, Place::Value(it), ANY));
    loop {
        let (mut before, mut pending) = (BTreeMap::new(), VecDeque::from([Place::Roots]));
        let mut reached = BTreeSet::from([Place::Roots]);
        while let Some(from) = pending.pop_front() {
            for (&to, _) in
                room.get(&from).into_iter().flatten().filter(|&(&to, &left)| left > 0 && reached.insert(to))
            {
                before.insert(to, from);
                pending.push_back(to);
            }
        }
        if !reached.contains(&Place::Slots) {
            nodes
                .retain(|&it| reached.contains(&Place::Value(it)) && !reached.contains(&Place::Operands(it)));
            return nodes;
        }
        let mut to = Place::Slots;
        while let Some(&from) = before.get(&to) {
            *room.entry(from).or_default().entry(to).or_default() -= 1;
            *room.entry(to).or_default().entry(from).or_default() += 1;
            to = from;
        }
    }
}
