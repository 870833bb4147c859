//! `qra run`

use std::path::{Path, PathBuf};

use qra_analysis::Model;
use qra_analysis::results::write_json;
use qra_batch::Kind;
use qra_model::{Amendment, Diagnostic, Diagnostics, Project, Setting};

use crate::console::{Console, Outcome};
use crate::summary;

/// Print the risk of one project or portfolio
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra run my-slope\n  qra run my-slope --json > results.json\n  qra run \
                        my-slope --set p_failure=0.05")]
pub(crate) struct Arguments {
    /// A project's folder or file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Print results.json instead of a table
    #[arg(long)]
    json: bool,
    /// How many samples of the uncertain inputs to draw; 0 for none
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u64).range(..=qra_model::MAX_SAMPLES as u64))]
    samples: Option<u64>,
    #[command(flatten)]
    what_if: WhatIf,
}

#[derive(clap::Args)]
pub(crate) struct WhatIf {
    /// Give a parameter another number or expression, without changing the file; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<Setting>,
}

fn setting(text: &str) -> Result<Setting, &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok(Setting {
        name: name.trim().trim_start_matches("parameters.").into(),
        value: value.trim().into(),
        source: "--set".into(),
    })
}

impl WhatIf {
    pub(crate) fn load(&self, file: &Path, samples: Option<u64>) -> Result<Project, Diagnostics> {
        let (mut project, mut amendment) = (qra_batch::load(file)?, Amendment::default());
        (amendment.settings, amendment.samples) = (self.set.clone(), samples.map(|samples| samples as usize));
        project.amend(&amendment);
        Ok(project)
    }
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Outcome {
    let job = qra_batch::one_job(&arguments.path)?;
    if job.kind == Kind::Portfolio {
        if !arguments.what_if.set.is_empty() || arguments.samples > Some(0) {
            return Err(Diagnostic::error(
                "--set and --samples are for one project, and this is a portfolio",
            )
            .hint("run its model's file instead")
            .into());
        }
        let results = console.assess_portfolio(&qra_batch::load_portfolio(&job.file)?);
        match arguments.json {
            true => console.write(|out| write_json(&results, out)),
            false => console.print(&summary::portfolio(&results)),
        }
        return Ok(());
    }
    let project = arguments.what_if.load(&job.file, arguments.samples)?;
    console.note(&project.tables);
    let results = console.assess(&Model::compile(&project))?;
    console.print(&if arguments.json { results.to_json() } else { summary::site(&results) });
    Ok(())
}
