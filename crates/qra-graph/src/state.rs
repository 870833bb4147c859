//! One value for every node of a model, with its load ranges integrated.

use qra_expr::{Node, Slot, Values};
use qra_hazard::{LossColumns, RangeIntegral, Slices};
use qra_model::Diagnostics;

use crate::model::Model;
use crate::range::IntegratedRange;

const LANES: usize = 32;

/// A model at one set of inputs.
pub struct State {
    pub values: Values,
    /// What was given from outside.
    pub supplied: Vec<(Slot, f64)>,
    /// For each of the model's ranges; none if it has no value even at its median load.
    pub slices: Vec<Option<Slices>>,
}

impl Model<'_> {
    /// What has the same arguments as in `earlier` is not worked out again.
    pub fn state(&self, supplied: &[(Slot, f64)], earlier: Option<&State>) -> State {
        let values = self.graph.evaluate(supplied, earlier.map(|earlier| &earlier.values));
        if self.ranges.is_empty() {
            return State { values, supplied: supplied.to_vec(), slices: Vec::new() };
        }
        let integrate = |(index, range): (usize, &IntegratedRange)| {
            let is_same = |earlier: &&State| range.inputs().all(|node| earlier.values[node] == values[node]);
            let known = earlier.filter(is_same).and_then(|earlier| earlier.slices[index].clone());
            known.or_else(|| self.integrate(range, |node| values[node]))
        };
        let slices: Vec<Option<Slices>> = self.ranges.iter().enumerate().map(integrate).collect();
        // A fault at a median load is reported as it is, with no integral to fail because of it.
        let is_faulty = slices.iter().any(Option::is_none) && self.failing_check(&values).is_some();
        let means =
            self.ranges.iter().zip(&slices).filter(|(_, slices)| slices.is_some() || !is_faulty).flat_map(
                |(range, slices)| {
                    let mean = |at: usize| slices.as_ref().map_or(f64::NAN, |slices| slices.means[at]);
                    range.means.iter().enumerate().map(move |(at, &slot)| (slot, mean(at)))
                },
            );
        let all: Vec<(Slot, f64)> = supplied.iter().copied().chain(means).collect();
        State { values: self.graph.evaluate(&all, Some(&values)), supplied: supplied.to_vec(), slices }
    }

    /// The point estimates with the warnings so far; or all the errors.
    pub fn checked_state(&self) -> Result<(State, Diagnostics), Diagnostics> {
        let state = self.state(&[], None);
        let diagnostics = self.diagnose(&state);
        if diagnostics.has_errors() { Err(diagnostics) } else { Ok((state, diagnostics)) }
    }

    /// What reading and compiling have found, and an error for each check that fails.
    pub fn diagnose(&self, state: &State) -> Diagnostics {
        let mut diagnostics = self.diagnostics.clone();
        diagnostics.append(self.failed_checks(&state.values));
        diagnostics
    }

    /// `value` gives the range's [inputs](IntegratedRange::inputs).
    pub fn integrate(&self, range: &IntegratedRange, value: impl Fn(Node) -> f64) -> Option<Slices> {
        let fixed: Vec<f64> = range.kernel.fixed().iter().map(|&node| value(node)).collect();
        let mut block = range.kernel.block(&fixed, LANES);
        let losses: Vec<LossColumns> = range
            .graded
            .iter()
            .map(|graded| LossColumns { weight: graded.column, deaths: graded.column + 1 })
            .collect();
        let width = range.columns.len();
        let integral = RangeIntegral {
            reached: value(range.reached),
            beyond: value(range.beyond),
            frequency: value(range.frequency),
            panels: range.panels,
            width,
            means: range.means.len() + range.thresholds,
            losses: &losses,
        };
        integral.slices(|shares, all| {
            for shares in shares.chunks(LANES) {
                block.input(0)[..shares.len()].copy_from_slice(shares);
                block.run(shares.len());
                let start = all.len();
                all.resize(start + shares.len() * width, 0.0);
                let rows = &mut all[start..];
                for (column, &node) in range.columns.iter().enumerate() {
                    rows.chunks_exact_mut(width)
                        .zip(block.output(node))
                        .for_each(|(row, &value)| row[column] = value);
                }
                for check in range.checks.iter().map(|&at| &self.checks[at]) {
                    let lanes = block.output(check.node).iter().zip(block.output(check.guard));
                    for (row, _) in
                        rows.chunks_exact_mut(width).zip(lanes).filter(|(_, (v, g))| check.fails(**v, **g))
                    {
                        row[0] = f64::NAN;
                    }
                }
                for row in rows.chunks_exact_mut(width) {
                    if row[..range.means.len()].iter().any(|value| !value.is_finite()) {
                        row[0] = f64::NAN;
                    }
                    // A comparison that an `if` passes by need have no value.
                    row[range.means.len()..][..range.thresholds]
                        .iter_mut()
                        .for_each(|test| *test = test.max(0.0));
                }
            }
        })
    }
}
