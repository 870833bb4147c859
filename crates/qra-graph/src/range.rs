//! Load ranges within which something varies with the load.

use qra_expr::{Kernel, Node, Slot};
use qra_hazard::Slices;

use crate::toll::Toll;

/// One load range of one hazard, within which something varies with the load.
pub struct IntegratedRange<'p> {
    pub hazard: &'p str,
    pub name: &'p str,
    /// Takes the share of the range's events that exceed the load. Without a value it picks the median.
    pub share: Slot,
    /// How often each of its bounds is exceeded, and how often its hazard occurs.
    pub reached: Node,
    pub beyond: Node,
    pub frequency: Node,
    pub panels: usize,
    /// What is read at each load: first the nodes whose means are wanted, then the `thresholds`, then the
    /// nodes of `graded` and `failing`.
    pub columns: Vec<Node>,
    /// The slot that takes each mean.
    pub means: Vec<Slot>,
    /// How many columns after those are comparisons, which are integrated only so that their steps are found.
    pub thresholds: usize,
    /// The scenarios whose deaths vary with the load.
    pub graded: Vec<Graded>,
    /// In a hazard's first range, the column of the probability of failure at each load.
    pub failing: Option<usize>,
    /// The checks that vary with the load, as places in [`Model::checks`].
    pub checks: Vec<usize>,
    pub kernel: Kernel,
}

/// A scenario whose deaths vary with the load.
pub struct Graded {
    pub toll: Toll,
    /// The integral's column for the scenario's probability. The toll's nodes are in the next columns.
    pub column: usize,
}

impl IntegratedRange<'_> {
    /// The nodes that its integral reads. None of them varies with the load.
    pub fn inputs(&self) -> impl Iterator<Item = Node> {
        self.kernel.fixed().iter().copied().chain([self.reached, self.beyond, self.frequency])
    }

    /// Visits each load of a graded scenario, with its frequency and the values of its toll.
    pub fn each_loss(
        &self,
        graded: usize,
        slices: &Slices,
        frequency: f64,
        mut visit: impl FnMut(&[f64], f64),
    ) {
        let graded = &self.graded[graded];
        for (row, weight) in slices.values.chunks_exact(self.columns.len()).zip(&slices.weights) {
            if row[graded.column] > 0.0 {
                visit(
                    &row[graded.column + 1..][..graded.toll.nodes.len()],
                    frequency * weight * row[graded.column],
                );
            }
        }
    }
}
