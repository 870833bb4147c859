//! A compiled project, and what can be asked of it.

use qra_calculation::{Purpose, calculation};
use qra_graph::Evaluation;
use qra_model::{Diagnostics, FORMAT, Project};
use qra_results::{Calculation, FaultTrees, MANY_SCENARIOS, Results, record};
use qra_uncertainty::Progress;

use crate::assess::logic::{fault_trees, logic};
use crate::assess::results;
use crate::site::{Assessor, Refusal};

/// A project with every name resolved and every tree written out, ready to be evaluated many times.
pub struct Model<'p>(qra_graph::Model<'p>);

impl<'p> Model<'p> {
    /// Compiles a project. Errors are kept, and come out of any attempt to get results.
    pub fn compile(project: &'p Project) -> Self {
        Self(qra_compile::compile(project))
    }

    /// The results, or every error that reading, compiling and evaluating the project has found.
    pub fn assess(&self, progress: Progress) -> Result<Results, Diagnostics> {
        let model = &self.0;
        let assessor = Assessor::new(model, &[]);
        let site = assessor.assess(&[], Some(progress)).map_err(|refusal| match refusal {
            Refusal::Point(state) => model.diagnose(&state),
            Refusal::Errors(errors) => errors,
        })?;
        let at_point = Evaluation::new(model, &model.base, &site.state);
        let mut results = results(&at_point, &site.findings);
        if let Some((sampler, spread)) = assessor.sampler.iter().flatten().zip(&site.spread).next() {
            sampler.describe(at_point, spread, &mut results);
        }
        for (id, section) in &mut results.sections {
            section.setback = crate::setback::setback(model, &model.project.sections[id])?;
        }
        Ok(results)
    }

    /// The fault trees alone, with up to `cut_sets` of their cut sets listed. With none, only the probability
    /// is found.
    pub fn fault_trees(&self, cut_sets: Option<usize>) -> Result<FaultTrees, Diagnostics> {
        let model = &self.0;
        let (state, mut warnings) = model.checked_state()?;
        let evaluation = Evaluation::new(model, &model.base, &state);
        Ok(record!(FaultTrees {
            format: FORMAT,
            fault_trees: fault_trees(&evaluation, cut_sets, &mut warnings),
            logic: logic(&evaluation),
            warnings,
        }))
    }

    /// Whether its tables have so many cells that what rests on them has no working.
    pub fn is_large(&self) -> bool {
        self.0.is_large
    }

    /// Whether the site has more than [`MANY_SCENARIOS`].
    pub fn has_many_scenarios(&self) -> bool {
        self.0.base.scenarios().count() > MANY_SCENARIOS
    }

    /// The working behind the point estimates of the site as it is.
    pub fn calculation(&self) -> Result<Calculation, Diagnostics> {
        let mut all = calculation(&self.0, usize::MAX, Purpose::Workbook)?;
        for hazard in &mut all.hazards {
            for it in &mut hazard.scenarios {
                it.branches = it.path.iter().map(|&at| hazard.branches[at as usize].clone()).collect();
            }
        }
        Ok(all)
    }

    /// As much of it as a workbook needs, which for a large tree is far less. No scenario has its own copy of its
    /// branches, and beyond [`MANY_SCENARIOS`] the individual risks and the economic loss have no working.
    pub fn compact_calculation(&self) -> Result<Calculation, Diagnostics> {
        calculation(&self.0, MANY_SCENARIOS, Purpose::Workbook)
    }

    /// The same for reading alone, without the checks that a changed input would need.
    pub fn trace(&self) -> Result<Calculation, Diagnostics> {
        calculation(&self.0, MANY_SCENARIOS, Purpose::Trace)
    }
}
