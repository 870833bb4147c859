//! One report to be written, in a form that can be handed to another process.

use std::path::PathBuf;
use std::sync::Arc;

use qra_analysis::results::{json_bytes, to_json};
use qra_analysis::{Model, Progress, Results, confirmation_gaps, submission_gaps};
use qra_model::{Amendment, Diagnostic, Diagnostics, MemoryFolder, Portfolio, Project};
use qra_record::{Kind, RESULTS, Record, digest};
use qra_report::Manuscript;
use serde::{Deserialize, Serialize};

use crate::inputs::{Inputs, Spared};
use crate::lock::LockedFolder;
use crate::presentation::Firm;
use crate::report::{add_report, compose_project, issued_with};
use crate::stale::displaced;
use crate::stamp::{Origin, write_with};
use crate::{DiskFolder, Outputs, Presentation};

/// One project or slope, and where its outputs go.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Task {
    /// The project file.
    pub file: PathBuf,
    /// The folder for its outputs.
    pub out: PathBuf,
    /// How its report is set.
    pub presentation: Presentation,
    /// What makes the project into one slope of a portfolio.
    pub(crate) amendment: Amendment,
    /// For a slope, the portfolio's file, whose style it takes.
    pub(crate) portfolio: Option<PathBuf>,
    /// For a slope, the digest of what its portfolio was ranked with. It is left in the folder, so that a later
    /// run can pass it over.
    pub(crate) stamp: Option<String>,
    /// The inputs of the rest of the run.
    #[serde(default)]
    pub(crate) spared: Spared,
}

/// Changes with a model's files, and with the `fingerprint` of how its reports are set.
pub(crate) fn model_digest(fingerprint: &str, files: &MemoryFolder) -> String {
    let files = files.iter().flat_map(|(name, bytes)| [name.as_bytes(), bytes]);
    digest([fingerprint.as_bytes()].into_iter().chain(files))
}

pub(crate) fn slope_digest(model_digest: &str, amendment: &Amendment) -> String {
    digest([model_digest.as_bytes(), to_json(amendment).as_bytes()])
}

impl Task {
    /// The report of one project.
    pub fn new(file: PathBuf, out: PathBuf, presentation: Presentation) -> Self {
        let (amendment, spared) = Default::default();
        Self { file, out, presentation, amendment, portfolio: None, stamp: None, spared }
    }

    /// Makes it leave these files alone, as it does its own inputs.
    #[must_use]
    pub fn sparing(self, inputs: &Spared) -> Self {
        Self { spared: self.spared.and(inputs), ..self }
    }

    /// Writes the outputs and gives the warnings, or else writes nothing and gives the errors.
    pub fn run(&self, progress: Progress) -> Diagnostics {
        self.write(progress).unwrap_or_else(|errors| errors)
    }

    fn write(&self, progress: Progress) -> Result<Diagnostics, Diagnostics> {
        let inputs = Inputs::default();
        let (project, firm) = self.read(&inputs)?;
        let model = Model::compile(&project);
        // A second thread costs memory, which only a large tree repays in time.
        let is_large = model.has_many_scenarios();
        let (results, calculation) =
            both(is_large, || model.assess(progress), || model.compact_calculation());
        let (mut results, calculation) = (results?, calculation?);
        // A large site's graph would double the memory that its report needs.
        drop(model);
        let (composed, mut outputs) =
            both(is_large, || self.compose(&firm, &project, &results), || tables(&results));
        let (manuscript, json) = composed?;
        outputs.add_shared(RESULTS, json);
        // The scenarios are freed before typesetting. The workbook takes its own from the calculation.
        results.hazards.values_mut().for_each(|hazard| hazard.scenarios = Vec::new());
        let (warnings, workbook) = both(
            is_large,
            || add_report(&mut outputs, "report", &manuscript, self.presentation.docx),
            || qra_report::calculation_workbook(&results, &{ calculation }),
        );
        outputs.add("calculation.xlsx", workbook?);
        let mut warnings = warnings?;
        if project.document.control.issued {
            let gaps = [submission_gaps(&project, &results), confirmation_gaps(&project, &results)].concat();
            issued_with(&self.file, &gaps).into_iter().for_each(|it| warnings.push(it));
        }
        outputs.spare(inputs.spared().and(&self.spared));

        let folder = LockedFolder::take(&self.out, &|| {})?;
        warnings.append(results.warnings);
        let source = self.portfolio.is_none().then_some(&*self.file);
        source.and_then(|source| displaced(&self.out, source)).into_iter().for_each(|it| warnings.push(it));
        warnings.append(write_with(outputs, &folder, Origin { digest: self.stamp.as_deref(), source })?);
        Ok(warnings)
    }

    /// The report, and `results.json`.
    fn compose(
        &self,
        firm: &Firm,
        project: &Project,
        results: &Results,
    ) -> Result<(Manuscript, Arc<[u8]>), Diagnostics> {
        let mut record = Record::new(
            Kind::Project,
            &DiskFolder::around(&self.file).1,
            project.files.clone(),
            String::new(),
        );
        record.results = json_bytes(results);
        (record.amendment, record.firm_files) = (self.amendment.clone(), firm.files.clone());
        let edition = firm.enclosing(&project.document, &record, &project.tables);
        Ok((compose_project(&self.file, project, results, edition)?, record.results))
    }

    fn read(&self, inputs: &Inputs) -> Result<(Project, Firm<'_>), Diagnostics> {
        let (folder, name) = DiskFolder::around(&self.file);
        let (mut project, firm) =
            (Project::read(&folder.noting(inputs), &name)?, self.presentation.open(inputs)?);
        project.amend(&self.amendment);
        if let Some(portfolio) = &self.portfolio {
            let (folder, name) = DiskFolder::around(portfolio);
            let document = Portfolio::document(&folder.noting(inputs), &name)?;
            let model = model_digest(&firm.fingerprint(&document), &project.files);
            // A report from other bytes would contradict the ranking beside it.
            if self.stamp != Some(slope_digest(&model, &self.amendment)) {
                let message =
                    format!("{} or the report's style has changed during this run", self.file.display());
                return Err(Diagnostic::error(message).hint("run it again").into());
            }
            project.document.adopt(document);
        }
        Ok((project, firm))
    }
}

/// Does two jobs, perhaps at once. The first stays on this thread, whose stack is deep enough for templates and for typst.
fn both<A, B: Send>(at_once: bool, first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    if !at_once {
        let other = second();
        return (first(), other);
    }
    std::thread::scope(|scope| {
        let other = scope.spawn(second);
        (first(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The files for other programs.
fn tables(results: &Results) -> Outputs {
    let mut outputs = Outputs::default();
    outputs.add("scenarios.csv", qra_report::scenarios_csv(results));
    qra_report::group_files(results).into_iter().for_each(|(name, bytes)| outputs.add(name, bytes));
    if !results.fault_trees.is_empty() {
        outputs.add("fault-trees.xml", qra_report::open_psa_xml(&results.fault_trees, &results.logic));
    }
    outputs
}
