//! An analysis as a function of a load and of the uncertain inputs.
//!
//! Those reach it through its features: the fewest values that carry all that varies. If the load and three inputs only
//! raise the water table, that rise is the one feature, and no interpolation stands between them and it.

use std::sync::{Arc, OnceLock};

use qra_expr::{Function, Kernel, Node};
use qra_stability::{Fault, Span};
use qra_stats::{Stream, normal};

use crate::lattice::{Axis, Lattice};
use crate::loads::Cells;
use crate::once::Once;
use crate::readings::{Basis, Measure, Query};
use crate::solver::Solver;

/// The draw of an input that has its point estimate.
const NOT_DRAWN: f64 = -1.0;
/// So many sets of draws, within so many standard deviations, show where the features lie.
const PROBES: usize = 256;
const PROBED: f64 = 4.0;

/// A part of the graph. Its first inputs are those that are held.
pub struct Stage {
    pub kernel: Kernel,
    pub outputs: Vec<Node>,
}

impl Stage {
    /// A row of outputs for each lane. `input` gives one that is not held, by its place and its lane.
    fn run(
        &self,
        fixed: &[f64],
        held: &[f64],
        inputs: usize,
        lanes: usize,
        input: impl Fn(usize, usize) -> f64,
    ) -> Vec<Vec<f64>> {
        let mut block = self.kernel.block(fixed, lanes);
        held.iter().enumerate().for_each(|(at, &value)| block.input(at).fill(value));
        for at in 0..inputs {
            block
                .input(held.len() + at)
                .iter_mut()
                .enumerate()
                .for_each(|(lane, value)| *value = input(at, lane));
        }
        block.run(lanes);
        let columns: Vec<&[f64]> = self.outputs.iter().map(|&node| block.output(node)).collect();
        (0..lanes).map(|lane| columns.iter().map(|column| column[lane]).collect()).collect()
    }
}

/// Its arguments are each stage's fixed values, then those that are held, the draws, and any load.
pub struct Response {
    solver: Arc<Solver>,
    /// From the draws and the load to the features.
    to_features: Stage,
    /// From those to the solver's arguments.
    to_arguments: Stage,
    held: usize,
    draws: usize,
    /// The loads of the range, or its first cell if it has no end.
    loads: Option<Span>,
    tables: Once<[Table; 2]>,
}

/// What has been solved on one basis, for one set of the fixed and the held values.
#[derive(Default)]
struct Table {
    cells: Cells,
    lattice: OnceLock<Lattice>,
}

/// One thing that is read of a response.
pub struct Reading {
    pub response: Arc<Response>,
    pub query: Query,
}

impl Response {
    pub fn new(
        solver: Arc<Solver>,
        [to_features, to_arguments]: [Stage; 2],
        [held, draws]: [usize; 2],
        loads: Option<Span>,
    ) -> Self {
        Self { solver, to_features, to_arguments, held, draws, loads, tables: Once::default() }
    }

    /// How many of its arguments choose a table.
    fn settled(&self) -> usize {
        self.to_features.kernel.fixed().len() + self.to_arguments.kernel.fixed().len() + self.held
    }

    fn features(
        &self,
        settled: &[f64],
        lanes: usize,
        draw: impl Fn(usize, usize) -> f64,
        load: impl Fn(usize) -> f64,
    ) -> Vec<Vec<f64>> {
        let (fixed, held) =
            (&settled[..self.to_features.kernel.fixed().len()], &settled[settled.len() - self.held..]);
        let input = |at: usize, lane: usize| if at < self.draws { draw(at, lane) } else { load(lane) };
        self.to_features.run(fixed, held, self.draws + usize::from(self.loads.is_some()), lanes, input)
    }

    fn arguments(&self, settled: &[f64], features: &[f64]) -> Vec<f64> {
        let (fixed, held) =
            settled[self.to_features.kernel.fixed().len()..].split_at(self.to_arguments.kernel.fixed().len());
        self.to_arguments.run(fixed, held, features.len(), 1, |at, _| features[at]).concat()
    }

    fn lattice(&self, settled: &[f64]) -> Lattice {
        let mut stream = Stream::new(1, "probes", 0);
        // Many are at an end, so that the corners are met.
        let shares: Vec<f64> =
            (0..PROBES * (self.draws + 1)).map(|_| (2.0 * stream.uniform() - 0.5).clamp(0.0, 1.0)).collect();
        let draw =
            |at: usize, lane: usize| normal::cdf(PROBED * (2.0 * shares[(at + 1) * PROBES + lane] - 1.0));
        let found =
            self.features(settled, PROBES, draw, |lane| self.loads.map_or(0.0, |it| it.at(shares[lane])));
        let axis =
            |at: usize| Axis::over(Span::of(found.iter().map(|it| it[at]).filter(|it| it.is_finite())));
        Lattice::new((0..self.to_features.outputs.len()).map(axis).collect())
    }
}

impl Reading {
    /// `varying` has a column for each draw, and for any load.
    fn block(&self, settled: &[f64], varying: &[&[f64]], lanes: usize) -> Vec<Result<f64, Fault>> {
        let Self { response, query } = self;
        let basis = if response.solver.is_random() && query.measure != Measure::Factor {
            Basis::Chances
        } else {
            Basis::Factors
        };
        let tables = response.tables.get(settled, Default::default);
        let table = &tables[basis as usize];
        let solve = |features: &[f64]| response.solver.row(&response.arguments(settled, features), basis);
        let load = |lane: usize| varying.get(response.draws).map_or(0.0, |it| it[lane]);
        let at_load =
            |load: f64| solve(&response.features(settled, 1, |_, _| NOT_DRAWN, |_| load).concat()).ok();
        let drawn = response.features(settled, lanes, |at, lane| varying[at][lane], load);
        let at_point = response.features(settled, lanes, |_, _| NOT_DRAWN, load);
        let one = |(lane, features): (usize, &Vec<f64>)| {
            let is_possible = || {
                response
                    .solver
                    .build(&response.arguments(settled, features))
                    .is_ok_and(|it| it.problem.check().is_ok())
            };
            let row = match response.loads {
                _ if !features.iter().all(|it| it.is_finite()) => None,
                _ if *features != at_point[lane] => table
                    .lattice
                    .get_or_init(|| response.lattice(settled))
                    .at(features, basis, &solve, is_possible),
                loads => loads.and_then(|first| table.cells.at(load(lane), first, basis, &at_load)),
            };
            row.map_or_else(
                || response.solver.read(&response.arguments(settled, features), *query),
                |row| Ok(query.answer(&row)),
            )
        };
        drawn.iter().enumerate().map(one).collect()
    }

    fn solve(&self, arguments: &[f64]) -> Result<f64, Fault> {
        let (settled, varying) = arguments.split_at(self.response.settled());
        self.block(settled, &Vec::from_iter(varying.chunks(1)), 1).remove(0)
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
        match settled.iter().map(constant).collect::<Option<Vec<f64>>>().filter(|_| !out.is_empty()) {
            Some(settled) => {
                let found = self.block(&settled, varying, out.len());
                out.iter_mut().zip(found).for_each(|(out, it)| *out = it.unwrap_or(f64::NAN));
            }
            None => qra_expr::call_each(arguments, out, |row| self.solve(row).ok()),
        }
    }

    fn faulty_argument(&self, arguments: &[f64]) -> Option<usize> {
        self.solve(arguments).err().map(|fault| self.response.solver.blame(&fault))
    }
}
