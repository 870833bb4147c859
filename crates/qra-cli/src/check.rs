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
        console.show(&qra_batch::check_portfolio(&job.file, &portfolio, &results, presentation)?);
        list_gaps(job, qra_analysis::portfolio_gaps(&portfolio, &results), console);
        return Ok(results.complete);
    }
    let project = qra_batch::load(&job.file)?;
    console.note(&project.tables);
    let results = console.assess(&qra_analysis::Model::compile(&project))?;
    console.show(&qra_batch::check_project(&job.file, &project, &results, presentation)?);
    list_gaps(job, qra_analysis::submission_gaps(&project, &results), console);
    for gap in qra_analysis::confirmation_gaps(&project, &results) {
        console.say(&format!("Before signing, record {gap}"));
    }
    Ok(true)
}

fn list_gaps(job: &Job, gaps: Vec<String>, console: &Console) {
    let gaps: Vec<[String; 1]> = gaps.into_iter().map(|gap| [format!("  - {gap}")]).collect();
    if !gaps.is_empty() {
        console.say(&format!("As a submission, {} still lacks:\n{}", job.file.display(), columns(&gaps)));
    }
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
