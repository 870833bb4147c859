//! The values of a model's graph to results.

mod contribution;
mod derivation;
mod input;
mod limit_state;
mod logic;
mod loss;
mod modes;
mod option;
mod scenario;

use qra_expr::{Node, Op, Slot, Values};
use qra_hazard::Slices;
use qra_model::{Chart, Diagnostics, FORMAT};

pub(crate) use limit_state::fitted_probability;
pub use logic::LISTED_CUT_SETS;

use crate::model::{IntegratedRange, Variant};
use crate::site::{Assessor, Findings, Refusal};
use crate::state::State;
use crate::{Model, Results};

/// One variant of a model with a value for every node, all of which have passed their checks.
#[derive(Clone, Copy)]
pub(crate) struct Evaluation<'e, 'p> {
    pub model: &'e Model<'p>,
    pub variant: &'e Variant<'p>,
    pub state: &'e State,
    pub values: &'e Values,
}

impl Model<'_> {
    /// The results, or every error that reading, compiling and evaluating the project has found.
    pub fn assess(&self, progress: crate::Progress) -> Result<Results, Diagnostics> {
        let assessor = Assessor::new(self, &[]);
        let site = assessor.assess(&[], Some(progress)).map_err(|refusal| match refusal {
            Refusal::Point(state) => self.diagnose(&state),
            Refusal::Samples(errors) => errors,
        })?;
        let at_point = Evaluation::new(self, &self.base, &site.state);
        let mut results = at_point.results(&site.findings);
        if let Some((sampler, spread)) = assessor.sampler.iter().flatten().zip(&site.spread).next() {
            sampler.describe(at_point, spread, &mut results);
        }
        Ok(results)
    }

    /// The point estimates with the warnings so far; or all the errors.
    pub(crate) fn checked_state(&self) -> Result<(State, Diagnostics), Diagnostics> {
        let state = self.state(&[], None);
        let diagnostics = self.diagnose(&state);
        if diagnostics.has_errors() { Err(diagnostics) } else { Ok((state, diagnostics)) }
    }

    fn diagnose(&self, state: &State) -> Diagnostics {
        let mut diagnostics = self.diagnostics.clone();
        diagnostics.append(self.failed_checks(&state.values));
        diagnostics
    }
}

impl<'e, 'p> Evaluation<'e, 'p> {
    pub(crate) fn new(model: &'e Model<'p>, variant: &'e Variant<'p>, state: &'e State) -> Self {
        Self { model, variant, state, values: &state.values }
    }

    pub(crate) fn get(&self, node: Node) -> f64 {
        // Adding 0 turns −0 into 0.
        self.values[node] + 0.0
    }

    /// Its integrated load ranges.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (&'e IntegratedRange<'p>, &'e Slices)> + use<'e, 'p> {
        let own = self.variant.ranges.clone();
        let slices = &self.state.slices[own.clone()];
        self.model.ranges[own]
            .iter()
            .zip(slices)
            .filter_map(|(range, slices)| Some((range, slices.as_ref()?)))
    }

    /// The nodes that count towards the roots, sorted. Within a load range, that is all that any load can read.
    pub(crate) fn used(&self, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let graph = &self.model.graph;
        let mut used = graph.used(roots, self.values);
        if !self.model.ranges.is_empty() {
            let given: Vec<Slot> = self.state.supplied.iter().map(|(slot, _)| *slot).collect();
            let means: rustc_hash::FxHashSet<&Slot> =
                self.model.ranges.iter().flat_map(|range| &range.means).collect();
            let is_mean = |node: &Node| matches!(graph.op(*node), Op::Slot(slot, _) if means.contains(slot));
            used.extend(graph.upstream_until(used.iter().copied().filter(is_mean), &given));
            used.sort_unstable();
            used.dedup();
        }
        used
    }

    pub(crate) fn individual_risks(&self) -> impl Iterator<Item = (&'p str, f64)> {
        self.variant.individual_risk.iter().map(|(&id, &node)| (id, self.get(node)))
    }

    pub(crate) fn judges_mean_loss(&self) -> bool {
        self.model.project.criterion.as_ref().is_some_and(|criterion| criterion.chart == Chart::MeanLoss)
    }

    fn results(self, findings: &[Findings]) -> Results {
        let (project, hazards, own) = (self.model.project, self.hazards(), &findings[0]);
        let mut warnings = self.model.diagnostics.clone();
        warnings.append(own.warnings.clone());
        Results {
            format: FORMAT,
            project: project.header.clone(),
            parameters: self
                .variant
                .parameters
                .iter()
                .map(|(name, &node)| ((*name).to_owned(), self.get(node)))
                .collect(),
            pll: self.get(self.variant.pll),
            failure_frequency: self.get(self.variant.failure_frequency),
            fn_curve: own.fn_curve.clone(),
            mean_loss: self.mean_loss(),
            pll_below_one: self.contribution(own.fn_curve.pll_below(1.0)),
            individual_risk: self.individual_risks().map(|(id, risk)| (id.to_owned(), risk)).collect(),
            verdict: own.verdict.clone(),
            criteria: project.criterion.clone(),
            groups: self.groups(),
            questions: self.questions(&hazards),
            breakdowns: self.breakdowns(),
            drivers: self.drivers(&hazards),
            hazards,
            fault_trees: self.fault_trees(Some(LISTED_CUT_SETS), &mut warnings),
            logic: self.logic(),
            derivations: self.derivations(),
            curves: self.curves(false),
            fragilities: self.curves(true),
            limit_states: self.limit_states(),
            floods: self.floods(),
            sections: self.sections(),
            uncertainty: None,
            options: self.options(findings, &mut warnings),
            economics: project.economics.clone(),
            economic_loss: self.get(self.variant.economic_loss),
            inputs: self.inputs(),
            trees: self.trees(),
            warnings,
        }
    }
}
