//! Nodes to steps. A node gets a step of its own if it has a name, is read twice, or would make a long
//! formula.

use std::collections::BTreeMap;

use qra_expr::{ExprKind, FunctionId, Kernel, Node, Op, Slot, Values};
use qra_functions::Spreadsheet;
use qra_graph::{ColumnTotal, IntegratedRange, Model, Solved};
use qra_model::Quantity;
use qra_results::{Piece, Step, StepKind, record};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{self, Term};

const LONGEST_FORMULA: usize = 40;
/// A larger fault tree is a fixed value: nobody could follow its formulas.
const LARGEST_DIAGRAM: usize = 5000;
/// Spreadsheets allow 64 levels of nesting.
const LONGEST_TABLE: usize = 60;

/// What the working is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Its inputs may be changed, so it refuses what the program would.
    Workbook,
    /// It is only read.
    Trace,
}

pub(crate) struct Writer<'w, 'p> {
    model: &'w Model<'p>,
    values: &'w Values,
    purpose: Purpose,
    terms: FxHashMap<Node, Term>,
    pub steps: Vec<Step>,
    pub rows: BTreeMap<usize, String>,
}

impl<'w, 'p> Writer<'w, 'p> {
    /// The `fixed` roots get no working.
    pub(crate) fn new(
        model: &'w Model<'p>,
        values: &'w Values,
        roots: &[Node],
        fixed: &[Node],
        purpose: Purpose,
    ) -> Self {
        let graph = &model.graph;
        let inputs: FxHashMap<Slot, &Quantity> =
            model.inputs.values().map(|input| (input.slot, input.quantity)).collect();
        let reads_input =
            graph.downstream(&inputs.keys().chain(model.cells.keys()).copied().collect::<Vec<_>>());
        // Nobody could follow the working of a large table, so what rests on it is fixed.
        let is_frozen = |node: &Node| model.is_large && !matches!(graph.op(*node), Op::Slot(..));
        let frozen: FxHashSet<Node> =
            roots.iter().copied().filter(is_frozen).chain(fixed.iter().copied()).collect();
        let all = graph.upstream(roots.iter().copied().filter(|it| !frozen.contains(it)));

        let (mut forms, mut calls): (FxHashMap<Slot, usize>, FxHashSet<Node>) = Default::default();
        for &node in &all {
            if let Op::Slot(slot, _) = graph.op(node) {
                *forms.entry(*slot).or_default() += 1;
            }
            if matches!(graph.op(node), Op::Call(..))
                || graph.op(node).operands().iter().any(|operand| calls.contains(operand))
            {
                calls.insert(node);
            }
        }
        let is_constant = |node: Node| !reads_input(node) && !calls.contains(&node);
        // An input that differs from path to path is a formula, even where it comes to a plain number.
        let is_given = |node: Node| match *graph.op(node) {
            Op::Slot(slot, default) => {
                // A function of typed numbers is worked out, so that each has a cell.
                let has_numbers = |it: &&Quantity| {
                    !it.is_mean && it.formula.has_part(&|part| matches!(part.kind, ExprKind::Number(_)))
                };
                let is_worked =
                    |it: &&Quantity| calls.contains(&default) && it.distribution.is_none() && has_numbers(it);
                model.cells.contains_key(&slot)
                    || inputs.get(&slot).is_some_and(|it| !is_worked(it))
                        && !reads_input(default)
                        && forms[&slot] == 1
            }
            _ => false,
        };
        // No formula gives a mean over a load range. It is fixed, and reads what its integral reads.
        let ranges: FxHashMap<Slot, &IntegratedRange> = model
            .ranges
            .iter()
            .flat_map(|range| range.means.iter().map(move |&slot| (slot, range)))
            .collect();
        let mean = |&node: &Node| {
            let Op::Slot(slot, integrand) = graph.op(node) else { return None };
            let range = ranges.get(slot)?;
            Some((node, (range.name, Kernel::new(graph, &[range.share], &[*integrand]).fixed().to_vec())))
        };
        let means: FxHashMap<Node, (&str, Vec<Node>)> = all.iter().filter_map(mean).collect();
        let operands = |node: Node| match graph.op(node) {
            _ if let Some((_, read)) = means.get(&node) => &read[..],
            _ if is_constant(node) || is_given(node) => &[][..],
            // This passes over the draw of an uncertain input.
            Op::Select([condition, arms @ ..]) if is_constant(*condition) => {
                std::slice::from_ref(&arms[usize::from(values[*condition] != 1.0)])
            }
            op => op.operands(),
        };
        let mut readers: FxHashMap<Node, usize> = roots.iter().map(|&root| (root, 2)).collect();
        for node in all.iter().rev() {
            if readers.contains_key(node) {
                operands(*node).iter().for_each(|operand| *readers.entry(*operand).or_default() += 1);
            }
        }

        let mut writer = Self {
            model,
            values,
            purpose,
            terms: FxHashMap::default(),
            steps: Vec::new(),
            rows: BTreeMap::new(),
        };
        for (node, readers) in all.into_iter().filter_map(|node| Some((node, *readers.get(&node)?))) {
            let terms: Vec<Term> =
                operands(node).iter().map(|operand| writer.terms[operand].clone()).collect();
            let value = values[node];
            let term = match graph.op(node) {
                _ if let Some((range, read)) = means.get(&node) => {
                    let pieces =
                        writer.own_steps(read).iter().filter_map(Term::as_step).map(Piece::Step).collect();
                    let name = format!("Integral over the loads {range}");
                    writer.add(record!(Step { name, input: None, kind: StepKind::Fixed, pieces, value }))
                }
                Op::Slot(slot, _) if let Some(name) = model.cells.get(slot) => writer.add(record!(Step {
                    name: name.clone(),
                    input: None,
                    kind: StepKind::Input,
                    pieces: Vec::new(),
                    value
                })),
                Op::Slot(slot, _) if let Some(quantity) = inputs.get(slot) => {
                    let (kind, pieces) = terms.first().map_or((StepKind::Input, Vec::new()), |term| {
                        (StepKind::Formula, term.pieces.clone())
                    });
                    let name = quantity.key.strip_prefix("parameters.").unwrap_or(&quantity.key).to_owned();
                    if let Some(rows) = model.rows_of.get(&node).filter(|_| forms[slot] > 1) {
                        writer.rows.insert(writer.steps.len(), rows.clone());
                    }
                    writer.add(record!(Step { name, input: Some(quantity.key.clone()), kind, pieces, value }))
                }
                _ if terms.is_empty() && is_constant(node) => Term::number(value),
                Op::Call(function, arguments) => writer.call(node, *function, arguments),
                Op::Unary(op, _) => Term::fill(syntax::unary(*op), &terms),
                Op::Binary(op, _) => Term::fill(syntax::binary(*op), &terms),
                Op::Select(_) if terms.len() == 3 => Term::fill("IF(#1=1,#2,#3)", &terms),
                // A settled choice, or a slot that is no input, is its one operand.
                _ => Term::fill("#1", &terms),
            };
            let apart = term.pieces.len() > if readers > 1 { 1 } else { LONGEST_FORMULA };
            let term = if apart { writer.working(term, value) } else { term };
            writer.terms.insert(node, term);
        }
        let read: Vec<Piece> = (0..writer.steps.len())
            .filter(|&at| writer.steps[at].kind == StepKind::Input)
            .map(Piece::Step)
            .collect();
        for &node in roots.iter().filter(|it| frozen.contains(it)) {
            if !writer.terms.contains_key(&node) {
                let pieces = if reads_input(node) { read.clone() } else { Vec::new() };
                let step = record!(Step {
                    name: String::new(),
                    input: None,
                    kind: StepKind::Fixed,
                    pieces,
                    value: values[node]
                });
                let term = writer.add(step);
                writer.terms.insert(node, term);
            }
        }
        writer
    }

    /// The step of a node that has been written, which takes this name if it has none.
    pub(crate) fn step(&mut self, node: Node, name: impl FnOnce() -> String) -> usize {
        let term = self.working(self.terms[&node].clone(), self.values[node]);
        let step = term.as_step().unwrap_or_default();
        self.terms.insert(node, term);
        if self.steps[step].name.is_empty() {
            self.steps[step].name = name();
        }
        step
    }

    /// A step for the sum of a column, in which the cells that have no step are one number; none if no cell has.
    pub(crate) fn sum(&mut self, column: &ColumnTotal, name: String) -> Option<usize> {
        let cells: Vec<Node> =
            column.cells.iter().copied().filter(|it| self.terms.contains_key(it)).collect();
        let mut value = column.total - self.values.of(&cells).iter().sum::<f64>();
        let (mut sum, mut last) = (Term::number(value), None);
        for part in cells.chunks(LONGEST_FORMULA) {
            let terms: Vec<Term> = part.iter().map(|it| self.terms[it].clone()).chain([sum]).collect();
            let places: Vec<String> = (1..=terms.len()).map(|it| format!("#{it}")).collect();
            value += self.values.of(part).iter().sum::<f64>();
            sum = self.working(Term::fill(&format!("SUM({})", places.join(",")), &terms), value);
            last = sum.as_step();
        }
        self.steps[last?].name = name;
        last
    }

    fn add(&mut self, step: Step) -> Term {
        self.steps.push(step);
        Term::step(self.steps.len() - 1)
    }

    fn working(&mut self, term: Term, value: f64) -> Term {
        if term.as_step().is_some() {
            term
        } else {
            self.add(record!(Step {
                name: String::new(),
                input: None,
                kind: StepKind::Formula,
                pieces: term.pieces,
                value,
            }))
        }
    }

    /// Each node as a number or as a step.
    fn own_steps(&mut self, nodes: &[Node]) -> Vec<Term> {
        let own_step = |node: &Node| match self.terms[node].clone() {
            number if matches!(number.pieces[..], [Piece::Text(_)]) => number,
            term => self.working(term, self.values[*node]),
        };
        nodes.iter().map(own_step).collect()
    }

    fn call(&mut self, node: Node, function: FunctionId, arguments: &[Node]) -> Term {
        let (model, terms) = (self.model, self.own_steps(arguments));
        let solved = model
            .logic
            .solved
            .values()
            .flatten()
            .find(|solved| solved.function == function && solved.diagram.size() <= LARGEST_DIAGRAM);
        if let Some(solved) = solved {
            return self.fault_tree(solved, &terms, &self.values.of(arguments));
        }
        let short = terms.len() <= LONGEST_TABLE;
        let template = model.formulas.get(&function).and_then(|formula| match *formula {
            Spreadsheet::AdjustedMode { lower, mode } => {
                short.then(|| syntax::adjusted_mode(terms.len(), lower, mode))
            }
            Spreadsheet::Interpolation => short.then(|| syntax::interpolation(terms.len())),
            Spreadsheet::Formulas { forms, domain } => {
                let domain = if self.purpose == Purpose::Workbook { domain } else { &[] };
                syntax::function(forms, domain, terms.len())
            }
        });
        match template {
            Some(template) => Term::fill(&template, &terms),
            None => {
                let pieces = terms.iter().filter_map(Term::as_step).map(Piece::Step).collect();
                let written = model.places.get(&node).and_then(|place| place.text().lines().next());
                self.add(record!(Step {
                    name: written.unwrap_or_default().to_owned(),
                    input: self.soil_property(node),
                    kind: StepKind::Fixed,
                    pieces,
                    value: self.values[node],
                }))
            }
        }
    }

    /// The key of the random property of a soil that has this node as its mean.
    fn soil_property(&self, node: Node) -> Option<String> {
        self.model.stability.iter().find_map(|case| {
            let numbers = &self.model.project.stability[case.id].numbers;
            match numbers.get(case.arguments.iter().position(|&it| it == node)?)? {
                qra_ground::Number::Random(quantity) => Some(quantity.key.clone()),
                _ => None,
            }
        })
    }

    /// The exact probability, by the expansion that the diagram holds. Only the terms that the top reads are
    /// kept.
    fn fault_tree(&mut self, solved: &Solved, events: &[Term], chances: &[f64]) -> Term {
        let mut known = vec![Some((Term::number(0.0), 0.0)), Some((Term::number(1.0), 1.0))];
        known.extend(events.iter().zip(chances).flat_map(|(event, &p)| {
            [Some((event.clone(), p)), Some((Term::fill("1-#1", std::slice::from_ref(event)), 1.0 - p))]
        }));
        let (first, mut mixes) = (known.len(), Vec::new());
        let event =
            |number| [2, 3].map(|side| side + 2 * solved.events.binary_search(&number).unwrap_or_default());
        let top = solved.diagram.expand([0, 1], event, |[p, q], high, low| match (high, low) {
            (1, 0) => p,
            (0, 1) => q,
            _ => {
                mixes.push([[p, high], [q, low]].into_iter().filter(|pair| pair[1] != 0).collect::<Vec<_>>());
                first + mixes.len() - 1
            }
        });
        let mut needed = vec![false; first + mixes.len()];
        needed[top] = true;
        for (at, products) in mixes.iter().enumerate().rev() {
            products.iter().flatten().for_each(|&read| needed[read] |= needed[first + at]);
        }
        for (products, &needed) in mixes.iter().zip(&needed[first..]) {
            let product = |&[a, b]: &[usize; 2]| {
                let ((left, x), (right, y)) = (known[a].clone()?, known[b].clone()?);
                Some((if b == 1 { left } else { Term::fill("#1*#2", &[left, right]) }, x * y))
            };
            let sum = products
                .iter()
                .filter(|_| needed)
                .filter_map(product)
                .reduce(|(a, x), (b, y)| (Term::fill("#1+#2", &[a, b]), x + y));
            known.push(sum.map(|(term, value)| (self.working(term, value), value)));
        }
        known.swap_remove(top).map_or_else(|| Term::number(f64::NAN), |(term, _)| term)
    }
}
