//! Storage for decision diagrams: each node once, and a cache of results.
//!
//! Large diagrams wait on memory, so both tables are flat arrays of small entries, with no pointers to chase.

use crate::circuit::Edge;

/// Node 0. Its level is below that of every variable.
pub(crate) const TERMINAL: Decision = Decision { level: u32::MAX, low: Edge::FALSE, high: Edge::FALSE };

/// A slot holds a node's number in these bits, and some bits of its hash in the rest.
/// Those spare most probes from reading the node.
const INDEX_BITS: u32 = 25;
const INDEX_MASK: u32 = (1 << INDEX_BITS) - 1;
const MAX_CACHE: usize = 1 << 21;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decision {
    pub level: u32,
    pub low: Edge,
    pub high: Edge,
}

/// The limit on nodes, or that on steps, has been reached.
#[derive(Debug)]
pub(crate) struct Full;

/// Every node follows its children.
pub(crate) struct NodeTable {
    pub nodes: Vec<Decision>,
    pub limit: usize,
    slots: Vec<u32>,
    cache: Vec<[Edge; 3]>,
}

#[inline]
fn mix(a: u32, b: u32, c: u32) -> u64 {
    let key = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (key ^ key >> 32 ^ u64::from(c) << 17).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

impl NodeTable {
    pub(crate) fn new(limit: usize) -> Self {
        Self { nodes: vec![TERMINAL], limit, slots: vec![0; 32], cache: vec![[Edge::FALSE; 3]; 16] }
    }

    /// Where the search for a node starts, and its tag.
    #[inline]
    fn home(&self, node: Decision) -> (usize, u32) {
        let hash = mix(node.low.0, node.high.0, node.level);
        ((hash >> 32) as usize & (self.slots.len() - 1), hash as u32 & !INDEX_MASK)
    }

    #[inline]
    pub(crate) fn intern(&mut self, node: Decision) -> Result<Edge, Full> {
        let (mut at, tag) = self.home(node);
        while self.slots[at] != 0 {
            let index = (self.slots[at] & INDEX_MASK) as usize;
            if self.slots[at] & !INDEX_MASK == tag && self.nodes[index] == node {
                return Ok(Edge::to(index));
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        let index = self.nodes.len();
        if index >= self.limit.min(INDEX_MASK as usize) {
            return Err(Full);
        }
        self.slots[at] = tag | index as u32;
        self.nodes.push(node);
        if self.nodes.len() * 2 > self.slots.len() {
            self.rebuild(self.slots.len() * 2);
        }
        Ok(Edge::to(index))
    }

    #[cold]
    fn rebuild(&mut self, slots: usize) {
        // The old slots are freed first, so that both are never held at once.
        self.slots = Vec::new();
        self.slots = vec![0; slots];
        for index in 1..self.nodes.len() {
            let (mut at, tag) = self.home(self.nodes[index]);
            while self.slots[at] != 0 {
                at = (at + 1) & (slots - 1);
            }
            self.slots[at] = tag | index as u32;
        }
        let entries = (slots / 2).min(MAX_CACHE);
        if entries > self.cache.len() {
            let old = std::mem::replace(&mut self.cache, vec![[Edge::FALSE; 3]; entries]);
            old.into_iter().for_each(|[a, b, result]| self.remember(a, b, result));
        }
    }

    #[inline]
    fn cache_slot(&self, a: Edge, b: Edge) -> usize {
        (mix(a.0, b.0, 0) >> 32) as usize & (self.cache.len() - 1)
    }

    /// The result for a pair of operands, which may not both be false, if it has not been overwritten.
    #[inline]
    pub(crate) fn recall(&self, a: Edge, b: Edge) -> Option<Edge> {
        let [first, second, result] = self.cache[self.cache_slot(a, b)];
        (first == a && second == b).then_some(result)
    }

    #[inline]
    pub(crate) fn remember(&mut self, a: Edge, b: Edge, result: Edge) {
        let slot = self.cache_slot(a, b);
        self.cache[slot] = [a, b, result];
    }

    /// Drops every node that the roots do not reach, and renumbers the roots.
    pub(crate) fn collect(&mut self, roots: &mut [Edge]) {
        compact(&mut self.nodes, roots);
        self.cache.fill([Edge::FALSE; 3]);
        self.rebuild(self.slots.len());
    }

    /// The nodes that a root reaches, and the root among them.
    pub(crate) fn into_nodes(self, root: Edge) -> (Vec<Decision>, Edge) {
        let Self { mut nodes, slots, cache, .. } = self;
        drop((slots, cache));
        let mut roots = [root];
        compact(&mut nodes, &mut roots);
        nodes.shrink_to_fit();
        (nodes, roots[0])
    }
}

fn compact(nodes: &mut Vec<Decision>, roots: &mut [Edge]) {
    // First a mark for each live node, then its new place.
    let mut moved = vec![Edge::FALSE; nodes.len()];
    roots.iter().for_each(|root| moved[root.node()] = Edge::TRUE);
    for (index, node) in nodes.iter().enumerate().skip(1).rev() {
        if moved[index] == Edge::TRUE {
            (moved[node.low.node()], moved[node.high.node()]) = (Edge::TRUE, Edge::TRUE);
        }
    }
    moved[0] = Edge::FALSE;
    let mut kept = 1;
    for index in 1..nodes.len() {
        if moved[index] == Edge::TRUE {
            let Decision { level, low, high } = nodes[index];
            nodes[kept] = Decision { level, low: low.through(&moved), high: high.through(&moved) };
            moved[index] = Edge::to(kept);
            kept += 1;
        }
    }
    nodes.truncate(kept);
    roots.iter_mut().for_each(|root| *root = root.through(&moved));
}
