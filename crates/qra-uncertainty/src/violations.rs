//! The model's checks, made on every sample. A sample that fails one is counted and reported, never mended.

use std::collections::BTreeMap;

use qra_expr::{Block, Node, Op, Slot};
use qra_graph::{Check, Model, Rule, short_name};
use qra_model::{Diagnostic, Diagnostics};
use qra_stats::vector::vectorised;
use qra_stats::{as_given, percent};

use crate::hypercube::{Hypercube, Uncertain};

/// The checks that sampling can break, grouped by their place in the file.
pub(crate) struct Watch<'e>(Vec<Vec<&'e Check>>);

/// The samples that fail at one place.
#[derive(Clone, Copy)]
struct Violation {
    count: usize,
    /// The first of them.
    sample: usize,
    /// The check that it fails, among those of the place.
    check: usize,
}

/// By place.
#[derive(Default)]
pub(crate) struct Violations(BTreeMap<usize, Violation>);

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
                let values = block.output(check.node).iter();
                vectorised(
                    #[inline(always)]
                    || values.filter(|&&it| (it >= least) & (it <= most)).count(),
                ) == block.output(check.node).len()
            };
            if checks.iter().all(passes) {
                continue;
            }
            for lane in 0..block.output(checks[0].node).len() {
                if let Some(failed) = checks.iter().position(|check| {
                    check.fails(block.output(check.node)[lane], block.output(check.guard)[lane])
                }) {
                    let new = Violation { count: 0, sample: first + lane, check: failed };
                    violations.0.entry(place).or_insert(new).count += 1;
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
        for (&place, &violation) in chunks.flat_map(|violations| &violations.0) {
            all.0.entry(place).or_insert(Violation { count: 0, ..violation }).count += violation.count;
        }
        let (mut errors, mut consequences) = (Diagnostics::default(), Diagnostics::default());
        let mut reported = std::collections::BTreeSet::new();
        for (place, Violation { count, sample, check }) in all.0 {
            let check = self.0[place][check];
            let values = model.state(&[supplied, &hypercube.sample(sample)].concat(), None).values;
            // A range that another fault stops has no value in a block of samples, but has one by itself.
            let is_consequence =
                check.rule == Rule::Finite && !check.fails(values[check.node], values[check.guard]);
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
                // Open-PSA has no way to truncate a deviate.
                let is_own = |it: &Uncertain| !short_name(it.key).starts_with("psa_");
                let can_truncate = hypercube.inputs.iter().any(|it| reads(it.draw.slot) && is_own(it));
                let list = if is_consequence { &mut consequences } else { &mut errors };
                list.push(error.at(&place).hint(format!(
                    "samples are never clamped: choose a distribution that stays in range{}",
                    if can_truncate { ", or truncate it with `min` and `max`" } else { "" }
                )));
            }
        }
        // Samples have been left out, so something must be reported.
        if errors.has_errors() { errors } else { consequences }
    }
}
