//! One project, from its file to its outputs.

use std::path::Path;

use qra_analysis::{Model, Results};
use qra_model::{Diagnostic, Diagnostics, Project, Source};

use crate::{DiskFolder, Kind, Outputs, Task};
use qra_record::{RESULTS, Record};

/// Reads a project file and the files that it names.
pub fn load(file: &Path) -> Result<Project, Diagnostics> {
    let (folder, name) = DiskFolder::around(file);
    Project::read(&folder, &name)
}

/// Reads the Open-PSA files of one model. `mission_time` is in hours.
pub fn load_open_psa(
    files: &[std::path::PathBuf],
    mission_time: Option<f64>,
) -> Result<Project, Diagnostics> {
    let mut errors = Diagnostics::default();
    let read = |file: &std::path::PathBuf| {
        let bytes = crate::disk::read_file(file)
            .map_err(|why| Diagnostic::error(format!("cannot read {}: {why}", file.display())));
        bytes
            .and_then(|bytes| Source::decode(file.display().to_string(), &bytes, &mut errors))
            .map_err(|error| errors.push(error))
            .ok()
    };
    let sources: Vec<_> = files.iter().filter_map(read).collect();
    let mut project = Project::from_open_psa(&errors.clone().or_ok(sources)?, mission_time)?;
    project.diagnostics.append(errors);
    Ok(project)
}

/// The files of a project's report.
pub(crate) fn outputs(
    task: &Task,
    project: &Project,
    model: &Model,
    results: &Results,
) -> Result<Outputs, Diagnostics> {
    let (json, main) = (results.to_json(), DiskFolder::around(&task.file).1);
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
