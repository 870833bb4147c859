//! An analysis as a function of a load and of the uncertain inputs.

use std::sync::{Arc, OnceLock};

use qra_expr::{Function, Kernel, Node};
use qra_stability::{Fault, Span};

use crate::doubt::NOT_DRAWN;
use crate::loads::{Cells, Knot};
use crate::once::Once;
use crate::readings::{Basis, Measure, Query, parabola};
use crate::solver::Solver;

/// Its arguments are the kernel's fixed values, then its inputs: those that are held, the draws, and any load.
pub struct Response {
    solver: Arc<Solver>,
    /// From those to the solver's arguments, which are `roots`.
    kernel: Kernel,
    roots: Vec<Node>,
    held: usize,
    draws: usize,
    /// The loads of the range, or its first cell if it has no end.
    loads: Option<Span>,
    classes: usize,
    is_random: bool,
    tables: Once<[Table; 2]>,
}

/// What has been solved on one basis, for one set of the fixed and the held values.
#[derive(Default)]
struct Table {
    cells: Cells,
    /// The only knot, where there is no load.
    knot: OnceLock<Knot>,
}

/// One thing that is read of a response.
pub struct Reading {
    pub response: Arc<Response>,
    pub query: Query,
}

impl Response {
    /// The kernel has so many inputs that are `held`, and so many `draws`.
    pub fn new(
        solver: Arc<Solver>,
        written: &qra_ground::Stability,
        kernel: Kernel,
        roots: Vec<Node>,
        [held, draws]: [usize; 2],
        loads: Option<Span>,
    ) -> Self {
        let (classes, is_random) = (written.layout.classes.len().max(1), written.is_random());
        Self { solver, kernel, roots, held, draws, loads, classes, is_random, tables: Once::default() }
    }

    /// How many of its arguments choose a table.
    fn settled(&self) -> usize {
        self.kernel.fixed().len() + self.held
    }

    fn arguments(&self, settled: &[f64], load: f64, draws: &[f64]) -> Vec<f64> {
        let (fixed, held) = settled.split_at(self.kernel.fixed().len());
        let mut block = self.kernel.block(fixed, 1);
        let inputs = held.iter().chain(draws).chain(self.loads.map(|_| &load));
        inputs.enumerate().for_each(|(at, &value)| block.input(at)[0] = value);
        block.run(1);
        self.roots.iter().map(|&root| block.output(root)[0]).collect()
    }
}

impl Reading {
    /// `varying` is the draws, and any load.
    fn at(&self, settled: &[f64], tables: &[Table; 2], varying: &[f64]) -> Result<f64, Fault> {
        let (Self { response, query }, (draws, load)) = (self, varying.split_at(self.response.draws));
        let basis = if response.is_random && query.measure != Measure::Factor {
            Basis::Chances
        } else {
            Basis::Factors
        };
        let solve =
            |load: f64, draws: &[f64]| response.solver.row(&response.arguments(settled, load, draws), basis);
        let scores: Vec<Option<f64>> = draws
            .iter()
            .map(|&it| qra_functions::law::score(&[it]).ok().filter(|_| it != NOT_DRAWN))
            .collect();
        let (table, load) = (&tables[basis as usize], load.first().copied().unwrap_or(0.0));
        let knot = |load: f64| Knot::new(load, draws.len(), &solve);
        let alone;
        let knot = match response
            .loads
            .map(|first| table.cells.about(load, first, basis, &|load| Arc::new(knot(load))))
        {
            Some(Some(([low, middle, high], offset))) => {
                let [low, middle, high] =
                    [low.read(&scores, &solve)?, middle.read(&scores, &solve)?, high.read(&scores, &solve)?];
                let entry = |at: usize| {
                    parabola(
                        low.entry(at, &scores),
                        middle.entry(at, &scores),
                        high.entry(at, &scores),
                        offset,
                    )
                };
                return Ok(query.answer(response.classes, entry));
            }
            _ if scores.iter().all(Option::is_none) => {
                return response.solver.read(&response.arguments(settled, load, draws), *query);
            }
            Some(None) => {
                alone = knot(load);
                &alone
            }
            None => table.knot.get_or_init(|| knot(load)),
        };
        let read = knot.read(&scores, &solve)?;
        Ok(query.answer(response.classes, |at| read.entry(at, &scores)))
    }

    fn solve(&self, arguments: &[f64]) -> Result<f64, Fault> {
        let (settled, varying) = arguments.split_at(self.response.settled());
        self.at(settled, &self.response.tables.get(settled, Default::default), varying)
    }
}

impl Function for Reading {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        self.solve(arguments).map_err(|fault| {
            match arguments.last().filter(|_| self.response.loads.is_some()) {
                Some(load) => format!("at a load of {}, {fault}", qra_stats::brief(*load)),
                None => fault.to_string(),
            }
        })
    }

    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        let (settled, varying) = arguments.split_at(self.response.settled());
        let constant = |column: &&[f64]| {
            column.first().copied().filter(|first| first.is_finite() && column.iter().all(|it| it == first))
        };
        match settled.iter().map(constant).collect::<Option<Vec<f64>>>() {
            Some(settled) => {
                let tables = self.response.tables.get(&settled, Default::default);
                qra_expr::call_each(varying, out, |varying| self.at(&settled, &tables, varying).ok());
            }
            None => qra_expr::call_each(arguments, out, |row| self.solve(row).ok()),
        }
    }

    fn faulty_argument(&self, arguments: &[f64]) -> Option<usize> {
        self.solve(arguments).err().map(|fault| self.response.solver.blame(&fault))
    }
}
