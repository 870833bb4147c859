//! Compiled expressions: a graph in which every node follows its operands.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Binary, Unary};

const RECENT_BITS: u32 = 14;

/// One value in a [`Graph`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

impl Node {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An input whose value can be supplied at each evaluation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub(crate) u32);

/// A [`Function`] that a graph holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);

/// A calculation that the language itself does not know. It must depend on its arguments alone.
pub trait Function: Send + Sync {
    /// The value for finite arguments, or why there is none.
    fn call(&self, arguments: &[f64]) -> Result<f64, String>;

    /// The values for a block, with one slice for each argument. NaN marks a failure.
    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        call_each(arguments, out, |row| self.call(row).ok());
    }

    /// The argument that is to blame when [`Self::call`] fails, if one is.
    fn faulty_argument(&self, _arguments: &[f64]) -> Option<usize> {
        None
    }
}

/// Fills a block one sample at a time. A sample with an undefined argument is undefined.
pub fn call_each(arguments: &[&[f64]], out: &mut [f64], call: impl Fn(&[f64]) -> Option<f64>) {
    let mut row = vec![0.0; arguments.len()];
    for (lane, out) in out.iter_mut().enumerate() {
        row.iter_mut().zip(arguments).for_each(|(value, column)| *value = column[lane]);
        *out = row.iter().all(|x| x.is_finite()).then(|| call(&row)).flatten().unwrap_or(f64::NAN);
    }
}

impl<F: Fn(&[f64]) -> Result<f64, String> + Send + Sync> Function for F {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        self(arguments)
    }
}

/// How a node gets its value.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Op {
    /// The bits of a number.
    Constant(u64),
    /// The value supplied for the slot, or else that of the node.
    Slot(Slot, Node),
    /// An operator on one value.
    Unary(Unary, Node),
    /// An operator on two values.
    Binary(Binary, [Node; 2]),
    /// A condition, the value if it holds, and the value if not.
    Select([Node; 3]),
    /// A function of its arguments.
    Call(FunctionId, Box<[Node]>),
    /// Stands for an expression whose error has been reported. Its value is NaN.
    Invalid,
}

impl Op {
    /// The nodes that it reads.
    pub fn operands(&self) -> &[Node] {
        match self {
            Self::Constant(_) | Self::Invalid => &[],
            Self::Slot(_, node) | Self::Unary(_, node) => std::slice::from_ref(node),
            Self::Binary(_, nodes) => nodes,
            Self::Select(nodes) => nodes,
            Self::Call(_, nodes) => nodes,
        }
    }
}

/// Expressions that share their equal parts. Nodes of one graph mean nothing in another.
#[derive(Default)]
pub struct Graph {
    pub(crate) ops: Vec<Op>,
    pub(crate) slots: u32,
    /// Each node with its hash, which spares reading the operation in most probes and when the table grows.
    known: HashTable<(u32, Node)>,
    functions: Vec<Arc<dyn Function>>,
    /// A direct-mapped cache of constants by their bits, which replaces `known` for them. Empty unless many are expected.
    recent: Vec<(u64, Node)>,
}

impl Graph {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.ops.len()
    }

    /// Every node, each after its operands.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        (0..self.ops.len() as u32).map(Node)
    }

    /// How `node` gets its value.
    pub fn op(&self, node: Node) -> &Op {
        &self.ops[node.index()]
    }

    /// The function behind an id.
    pub fn function(&self, id: FunctionId) -> &Arc<dyn Function> {
        &self.functions[id.0 as usize]
    }

    /// The value of `node`, if no slot can change it.
    pub fn as_constant(&self, node: Node) -> Option<f64> {
        match *self.op(node) {
            Op::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// A number.
    pub fn constant(&mut self, value: f64) -> Node {
        let op = Op::Constant(value.to_bits());
        if self.recent.is_empty() || value == 0.0 || value == 1.0 {
            return self.intern(op);
        }
        let place = (value.to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - RECENT_BITS)) as usize;
        if self.recent[place].0 != value.to_bits() {
            self.recent[place] = (value.to_bits(), Node(self.ops.len() as u32));
            self.ops.push(op);
        }
        self.recent[place].1
    }

    /// Prepares for millions of constants, which would be slow to look up. Two that are equal may then be two nodes,
    /// unless they are 0 or 1.
    pub fn expect_many_constants(&mut self) {
        // 0 is never looked up here, so its bits mark a free place.
        self.recent = vec![(0, Node(0)); 1 << RECENT_BITS];
    }

    /// Frees the index of its nodes, which is most of its memory. A node that is added later may repeat one.
    pub fn shrink(&mut self) {
        self.known = HashTable::new();
    }

    /// The stand-in for a faulty expression.
    pub fn invalid(&mut self) -> Node {
        self.intern(Op::Invalid)
    }

    /// A fresh slot.
    pub fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        Slot(self.slots - 1)
    }

    /// The value of `slot`, which is `default` unless one is supplied.
    pub fn slot(&mut self, slot: Slot, default: Node) -> Node {
        self.intern(Op::Slot(slot, default))
    }

    /// An operator on one value.
    pub fn unary(&mut self, op: Unary, a: Node) -> Node {
        // An undefined result is not folded, so that its operands can be shown in the error.
        match self.as_constant(a).map(|a| op.apply(a)) {
            Some(value) if value.is_finite() => self.constant(value),
            _ => self.intern(Op::Unary(op, a)),
        }
    }

    /// An operator on two values.
    pub fn binary(&mut self, op: Binary, a: Node, b: Node) -> Node {
        match (op, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) if op.apply(a, b).is_finite() => self.constant(op.apply(a, b)),
            (Binary::Multiply | Binary::And, Some(1.0), _) | (Binary::Add | Binary::Or, Some(0.0), _) => b,
            (Binary::Multiply | Binary::And, _, Some(1.0)) | (Binary::Add | Binary::Or, _, Some(0.0)) => a,
            (Binary::And, Some(0.0), _) | (Binary::Or, Some(1.0), _) => a,
            (Binary::And, _, Some(0.0)) | (Binary::Or, _, Some(1.0)) if *self.op(a) != Op::Invalid => b,
            _ => self.intern(Op::Binary(op, [a, b])),
        }
    }

    /// The sum of the terms, from the left.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Node>) -> Node {
        let (mut terms, mut known) = (terms.into_iter().peekable(), 0.0);
        while let Some(sum) =
            terms.peek().and_then(|&it| self.as_constant(it)).map(|it| known + it).filter(|it| it.is_finite())
        {
            known = sum;
            terms.next();
        }
        let known = self.constant(known);
        terms.fold(known, |sum, term| self.binary(Binary::Add, sum, term))
    }

    /// `then` where the condition holds, else `otherwise`.
    pub fn select(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        match self.as_constant(condition) {
            Some(1.0) => then,
            Some(0.0) => otherwise,
            _ => self.intern(Op::Select([condition, then, otherwise])),
        }
    }

    /// Takes a function in, to be used with [`Self::call`].
    pub fn add_function(&mut self, function: Arc<dyn Function>) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// A function of its arguments.
    pub fn call(&mut self, function: FunctionId, arguments: &[Node]) -> Node {
        self.intern(Op::Call(function, arguments.into()))
    }

    /// The roots as they would be if one node had the value of another. Only what follows `old` is walked.
    pub fn substitute(&mut self, roots: &[Node], old: Node, new: Node) -> Vec<Node> {
        let mut changed = FxHashMap::from_iter([(old, new)]);
        let later =
            |node: Node| self.op(node).operands().iter().copied().filter(|&operand| operand > old).collect();
        for node in self.walk(roots.iter().copied(), later) {
            if node == old || !self.op(node).operands().iter().any(|operand| changed.contains_key(operand)) {
                continue;
            }
            let swap = |operand: Node| changed.get(&operand).copied().unwrap_or(operand);
            let op = match self.op(node).clone() {
                Op::Slot(slot, default) => Op::Slot(slot, swap(default)),
                Op::Unary(op, a) => Op::Unary(op, swap(a)),
                Op::Binary(op, operands) => Op::Binary(op, operands.map(swap)),
                Op::Select(operands) => Op::Select(operands.map(swap)),
                Op::Call(function, arguments) => {
                    Op::Call(function, arguments.iter().copied().map(swap).collect())
                }
                op @ (Op::Constant(_) | Op::Invalid) => op,
            };
            changed.insert(node, self.intern(op));
        }
        roots.iter().map(|root| changed.get(root).copied().unwrap_or(*root)).collect()
    }

    /// The roots and every node that they read, each after its operands.
    pub fn upstream(&self, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
        self.walk(roots, |node| self.op(node).operands().to_vec())
    }

    /// The same where some slots have a value supplied, so that their defaults are not read.
    pub fn upstream_until(&self, roots: impl IntoIterator<Item = Node>, supplied: &[Slot]) -> Vec<Node> {
        self.walk(roots, |node| match self.op(node) {
            Op::Slot(slot, _) if supplied.contains(slot) => Vec::new(),
            op => op.operands().to_vec(),
        })
    }

    /// A test of whether a node reads any of the slots, however indirectly.
    pub fn downstream(&self, slots: &[Slot]) -> impl Fn(Node) -> bool + use<> {
        let slots: rustc_hash::FxHashSet<&Slot> = slots.iter().collect();
        let mut reads: Vec<bool> = Vec::with_capacity(self.size());
        for op in &self.ops {
            reads.push(
                matches!(op, Op::Slot(slot, _) if slots.contains(slot))
                    || op.operands().iter().any(|operand| reads[operand.index()]),
            );
        }
        move |node| reads[node.index()]
    }

    pub(crate) fn walk(
        &self,
        roots: impl IntoIterator<Item = Node>,
        next: impl Fn(Node) -> Vec<Node>,
    ) -> Vec<Node> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<Node> = roots.into_iter().collect();
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                pending.extend(next(node));
            }
        }
        let mut nodes: Vec<Node> = seen.into_iter().collect();
        nodes.sort_unstable();
        nodes
    }

    fn intern(&mut self, op: Op) -> Node {
        let hash = FxBuildHasher.hash_one(&op) as u32;
        // The table takes the bucket from the low bits of a hash, and its tag from the high bits.
        let wide = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |it: &(u32, Node)| it.0 == hash && self.ops[it.1.index()] == op;
        let entry = self.known.entry(wide(hash), is_same, |it| wide(it.0)).or_insert_with(|| {
            self.ops.push(op);
            (hash, Node(self.ops.len() as u32 - 1))
        });
        entry.get().1
    }
}
