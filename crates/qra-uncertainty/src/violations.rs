//! The model's checks, made on every sample. A sample that fails one is counted and reported, never mended.

use std::collections::BTreeMap;

use qra_expr::{Block, Node, Op, Slot};
use qra_graph::{Check, Model, short_name};
use qra_model::{Diagnostic, Diagnostics};
use qra_stats::{as_given, percent};

use crate::hypercube::Hypercube;

/// The checks that sampling can break, grouped by their place in the file.
pub(crate) struct Watch<'e>(Vec<Vec<&'e Check>>);

/// For each place at which samples fail: how many, and the first of them with its check.
#[derive(Default)]
pub(crate) struct Violations(BTreeMap<usize, (usize, usize, usize)>);

impl<'e> Watch<'e> {
    pub(crate) fn new(model: &'e Model, draws: &[Slot]) -> Self {
        let varying = model.graph.downstream(draws);
        let mut places: BTreeMap<_, Vec<&Check>> = BTreeMap::new();
        for check in model.checks.iter().filter(|check| varying(check.node) || varying(check.guard)) {
            places.entry(check.place.position()).or_default().push(check);
        }
        Self(places.into_values().collect())
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> {
        self.0.iter().flatten().flat_map(|check| [check.node, check.guard])
    }

    pub(crate) fn passes(&self, block: &Block, lane: usize) -> bool {
        !self
            .0
            .iter()
            .flatten()
            .any(|check| check.fails(block.output(check.node)[lane], block.output(check.guard)[lane]))
    }

    /// Whether every sample of the block passes.
    pub(crate) fn scan(&self, block: &Block, first: usize, violations: &mut Violations) -> bool {
        let mut sound = true;
        for (place, checks) in self.0.iter().enumerate() {
            let passes = |check: &&Check| {
                let (least, most) = check.rule.bounds();
                block
                    .output(check.node)
                    .iter()
                    .fold(true, |all, &value| all & (value >= least) & (value <= most))
            };
            for lane in (0..block.output(checks[0].node).len()).take(if checks.iter().all(passes) {
                0
            } else {
                usize::MAX
            }) {
                if let Some(failed) = checks.iter().position(|check| {
                    check.fails(block.output(check.node)[lane], block.output(check.guard)[lane])
                }) {
                    violations.0.entry(place).or_insert((0, first + lane, failed)).0 += 1;
                    sound = false;
                }
            }
        }
        sound
    }

    pub(crate) fn report<'v>(
        &self,
        chunks: impl Iterator<Item = &'v Violations>,
        model: &Model,
        hypercube: &Hypercube,
        supplied: &[(Slot, f64)],
    ) -> Diagnostics {
        let mut all = Violations::default();
        for (&place, &(count, sample, check)) in chunks.flat_map(|violations| &violations.0) {
            all.0.entry(place).or_insert((0, sample, check)).0 += count;
        }
        let mut errors = Diagnostics::default();
        let mut reported = std::collections::BTreeSet::new();
        for (place, (count, sample, check)) in all.0 {
            let check = self.0[place][check];
            let values = model.state(&[supplied, &hypercube.sample(sample)].concat(), None).values;
            let example = model
                .explain_failure(check, &values)
                .unwrap_or_else(|| Diagnostic::error("the model has no value"));
            let upstream = model.graph.upstream([check.node, check.guard]);
            let reads = |slot: Slot| {
                upstream
                    .iter()
                    .any(|&node| matches!(model.graph.op(node), Op::Slot(read, _) if *read == slot))
            };
            let names: Vec<String> = hypercube
                .inputs
                .iter()
                .filter(|it| reads(it.draw.slot))
                .take(8)
                .map(|it| format!("`{}`", short_name(it.key)))
                .collect();
            let share = percent(count as f64 / hypercube.samples as f64);
            let error = Diagnostic::error(format!(
                "in {share} of the samples ({} of {}), the uncertain {} cannot be used: {}",
                as_given(count as f64),
                as_given(hypercube.samples as f64),
                names.join(" with "),
                example.message,
            ));
            let place = example.place.unwrap_or_else(|| check.place.clone());
            if reported.insert((place.file().to_owned(), place.position().1)) {
                errors.push(error.at(&place).hint("samples are never clamped: choose a distribution that stays in range, or truncate it with `min` and `max`"));
            }
        }
        errors
    }
}
