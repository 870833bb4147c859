//! One report to be written, in a form that can be handed to another process.

use std::path::PathBuf;

use qra_analysis::{Model, Progress, Results};
use qra_model::{Amendment, Diagnostics, Project};
use qra_record::{Kind, RESULTS, Record};
use serde::{Deserialize, Serialize};

use crate::{DiskFolder, Outputs, Presentation, stamp};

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
    /// What to leave in the folder, so that a later run can pass it over.
    pub(crate) stamp: Option<String>,
}

impl Task {
    /// The report of one project.
    pub fn new(file: PathBuf, out: PathBuf, presentation: Presentation) -> Self {
        Self { file, out, presentation, amendment: Amendment::default(), portfolio: None, stamp: None }
    }

    /// Writes the outputs and gives the warnings, or else writes nothing and gives the errors.
    pub fn run(&self, progress: Progress) -> Diagnostics {
        let write = || {
            let mut project = crate::load(&self.file)?;
            project.amend(&self.amendment);
            if let Some(portfolio) = &self.portfolio {
                let (folder, name) = crate::DiskFolder::around(portfolio);
                project.document.adopt(qra_model::Portfolio::document(&folder, &name)?);
            }
            let model = Model::compile(&project);
            let results = model.assess(progress)?;
            let outputs = outputs(self, &project, &model, &results)?;
            stamp::write_with(outputs, &self.out, self.stamp.as_deref())?;
            Ok(results.warnings)
        };
        write().unwrap_or_else(|errors: Diagnostics| errors)
    }
}

/// The files of a project's report.
fn outputs(task: &Task, project: &Project, model: &Model, results: &Results) -> Result<Outputs, Diagnostics> {
    let (json, (_, main)) = (results.to_json(), DiskFolder::around(&task.file));
    let record = Record {
        kind: Kind::Project,
        main,
        files: project.files.clone(),
        amendment: task.amendment.clone(),
        results: json.as_bytes().into(),
    };
    let edition = task.presentation.enclosing(&project.document, &record)?;
    let manuscript = qra_report::compose(results, &edition)?;
    let mut outputs = Outputs::default();
    outputs.add(RESULTS, json);
    outputs.add("calculation.xlsx", qra_report::calculation_workbook(results, &model.calculation()?)?);
    outputs.add("scenarios.csv", qra_report::scenarios_csv(results));
    if !results.fault_trees.is_empty() {
        outputs.add("fault-trees.xml", qra_report::open_psa_xml(&results.fault_trees, &results.logic));
    }
    outputs.add_report("report.pdf", &manuscript)?;
    Ok(outputs)
}
