//! `qra check`

use std::path::PathBuf;

use qra_batch::{Job, Kind, Presentation};
use qra_model::Diagnostics;

use crate::console::{Console, Outcome, columns};

/// List every error and warning, and what a submission still lacks, without writing anything
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra check\n  qra check north-slope south-slope")]
pub(crate) struct Arguments {
    /// Folders to search, or project files
    #[arg(default_value = ".")]
    path: Vec<PathBuf>,
    /// A firm's folder of templates and style, to check with
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

/// Whether it is free of errors.
fn check_one(job: &Job, presentation: &Presentation, console: &Console) -> Result<bool, Diagnostics> {
    if job.kind == Kind::Portfolio {
        let portfolio = qra_batch::load_portfolio(&job.file)?;
        let results = console.assess_portfolio(&portfolio);
        let edition = presentation.resolve(&portfolio.document)?;
        return qra_report::compose_portfolio(&results, &edition).map(|_| results.complete);
    }
    let project = qra_batch::load(&job.file)?;
    console.note(&project.tables);
    let results = console.assess(&qra_analysis::Model::compile(&project))?;
    let gaps: Vec<[String; 1]> = qra_analysis::submission_gaps(&project, &results)
        .into_iter()
        .map(|gap| [format!("  - {gap}")])
        .collect();
    // The engineer's own sections and fonts have errors that only writing them shows.
    qra_report::compose(&results, &presentation.resolve(&project.document)?)?;
    if !gaps.is_empty() {
        console.say(&format!("As a submission, {} still lacks:\n{}", job.file.display(), columns(&gaps)));
    }
    Ok(true)
}

pub(crate) fn check(arguments: &Arguments, console: &Console) -> Outcome {
    let mut presentation = Presentation::default();
    presentation.templates.clone_from(&arguments.templates);
    console.show(&presentation.check()?);
    let (jobs, errors) = qra_batch::discover(&arguments.path, None);
    console.show(&errors);
    for job in jobs {
        let sound = console.settle(check_one(&job, &presentation, console)) == Some(true);
        console.say(&format!("{}: {}", job.file.display(), if sound { "ok" } else { "has errors" }));
    }
    Ok(())
}
