//! Divides a fault tree among sheets. The leaves of a gate are stacked, which lets a wide tree fit an upright
//! page.

use std::collections::{HashMap, VecDeque};

use qra_results::{GateInput, Logic};

pub(super) const BOX: f64 = 40.0;
pub(super) const GATE_ROW: f64 = 76.0;
pub(super) const LEAF_ROW: f64 = 65.0;
const MAX_COLUMNS: usize = 6;
const MAX_STACK: usize = 6;
const MAX_HEIGHT: f64 = 560.0;

/// What ends a branch on one sheet.
#[derive(Clone)]
pub(super) enum Item<'l> {
    Input(&'l GateInput),
    /// A gate, and the sheet on which it is drawn.
    Transfer(usize, usize),
    /// The sheet that has the rest of a gate's inputs.
    More(usize),
}

#[derive(Clone)]
pub(super) struct PlacedGate<'l> {
    pub gate: usize,
    pub continued: bool,
    /// Places in [`Sheet::gates`].
    pub children: Vec<usize>,
    leaves: Vec<Item<'l>>,
}

impl<'l> PlacedGate<'l> {
    fn new(gate: usize, inputs: &'l [GateInput]) -> Self {
        Self {
            gate,
            continued: false,
            children: Vec::new(),
            leaves: inputs.iter().map(Item::Input).collect(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Sheet<'l> {
    /// The first is the top.
    pub gates: Vec<PlacedGate<'l>>,
    /// The most leaves in one column.
    stack: usize,
}

impl<'l> Sheet<'l> {
    pub(super) fn stacks(&self, index: usize) -> std::slice::Chunks<'_, Item<'l>> {
        let leaves = &self.gates[index].leaves;
        leaves.chunks(leaves.len().div_ceil(leaves.len().div_ceil(self.stack).max(1)).max(1))
    }

    pub(super) fn columns_of(&self, index: usize) -> usize {
        (self.stacks(index).len()
            + self.gates[index].children.iter().map(|&child| self.columns_of(child)).sum::<usize>())
        .max(1)
    }

    pub(super) fn columns(&self) -> usize {
        self.columns_of(0)
    }

    fn height_of(&self, index: usize) -> f64 {
        let stacked = self.stacks(index).next().map_or(0.0, |stack| stack.len() as f64 * LEAF_ROW);
        GATE_ROW
            + self.gates[index].children.iter().map(|&child| self.height_of(child)).fold(stacked, f64::max)
    }

    pub(super) fn height(&self) -> f64 {
        self.height_of(0)
    }

    /// The sheet with the lowest stacks at which it fits the page, if any do.
    fn fitted(mut self) -> Option<Self> {
        let fits = (1..=MAX_STACK).any(|stack| {
            self.stack = stack;
            self.columns() <= MAX_COLUMNS && self.height() <= MAX_HEIGHT
        });
        fits.then_some(self)
    }
}

/// Where a sheet starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Start {
    gate: usize,
    /// The index of the first of that gate's inputs on the sheet.
    first: usize,
}

pub(super) struct Planner<'l> {
    logic: &'l Logic,
    /// How many gates of this tree each gate feeds. One that feeds several gets a sheet of its own.
    uses: HashMap<usize, usize>,
    /// The number of each sheet, from 1.
    numbers: HashMap<Start, usize>,
    waiting: VecDeque<Start>,
}

impl<'l> Planner<'l> {
    pub(super) fn new(logic: &'l Logic, top: usize) -> Self {
        let mut uses = HashMap::new();
        let mut pending = vec![top];
        while let Some(gate) = pending.pop() {
            let count = uses.entry(gate).or_insert(0);
            *count += 1;
            if *count == 1 {
                pending.extend(logic.gates[gate].inputs.iter().filter_map(|input| {
                    if let GateInput::Gate(inner) = input { Some(*inner) } else { None }
                }));
            }
        }
        let mut planner = Self { logic, uses, numbers: HashMap::new(), waiting: VecDeque::new() };
        planner.number(Start { gate: top, first: 0 });
        planner
    }

    fn number(&mut self, start: Start) -> usize {
        let next = self.numbers.len() + 1;
        *self.numbers.entry(start).or_insert_with(|| {
            self.waiting.push_back(start);
            next
        })
    }

    pub(super) fn next_sheet(&mut self) -> Option<Sheet<'l>> {
        const ROOM: usize = MAX_COLUMNS * MAX_STACK;
        let Start { gate, first } = self.waiting.pop_front()?;
        let inputs = &self.logic.gates[gate].inputs[first..];
        let shown = if inputs.len() > ROOM { ROOM - 1 } else { inputs.len() };
        let mut top = PlacedGate { continued: first > 0, ..PlacedGate::new(gate, &inputs[..shown]) };
        top.leaves.extend(
            (shown < inputs.len()).then(|| Item::More(self.number(Start { gate, first: first + shown }))),
        );
        let mut sheet = Sheet { gates: vec![top], stack: MAX_STACK }.fitted()?;

        // Breadth first, each gate is opened on this sheet if there is room, and else transferred.
        let mut parent = 0;
        while parent < sheet.gates.len() {
            let mut at = 0;
            while let Some(leaf) = sheet.gates[parent].leaves.get(at) {
                if let &Item::Input(&GateInput::Gate(inner)) = leaf {
                    let inputs = &self.logic.gates[inner].inputs;
                    let opened = (self.uses[&inner] == 1 && inputs.len() <= ROOM).then(|| {
                        let mut larger = sheet.clone();
                        larger.gates[parent].leaves.remove(at);
                        larger.gates[parent].children.push(sheet.gates.len());
                        larger.gates.push(PlacedGate::new(inner, inputs));
                        larger.fitted()
                    });
                    if let Some(larger) = opened.flatten() {
                        sheet = larger;
                        continue;
                    }
                    sheet.gates[parent].leaves[at] =
                        Item::Transfer(inner, self.number(Start { gate: inner, first: 0 }));
                }
                at += 1;
            }
            parent += 1;
        }
        Some(sheet)
    }
}
