//! The commands that give out what is built in: `qra templates`, `qra schema` and `qra completions`.

use std::path::PathBuf;

use qra_model::FileKind;

use crate::console::{Console, Outcome};

/// Copy the report templates and a style file out, for a firm to edit
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra templates our-style\n  qra report my-slope --templates our-style")]
pub(crate) struct Templates {
    /// The folder to put them in
    dir: PathBuf,
}

/// Print the JSON Schema with which an editor completes and checks a file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  qra schema > project.schema.json")]
pub(crate) struct Schema {
    /// The kind of file
    #[arg(default_value = "project", value_parser = ["project", "portfolio", "style"])]
    file: String,
}

/// Print completions for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  source <(qra completions bash)\n  qra completions powershell | Out-String | Invoke-Expression"
)]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

pub(crate) fn templates(arguments: &Templates, console: &Console) -> Outcome {
    qra_batch::create(&arguments.dir, qra_templates::report())?;
    console.say(&format!(
        "Made {0}. Edit style.toml, delete the templates that you leave as they are, then run: qra report \
         --templates \"{0}\"",
        arguments.dir.display()
    ));
    Ok(())
}

pub(crate) fn schema_text(file: &str) -> String {
    let kind = match file {
        "portfolio" => FileKind::Portfolio,
        "style" => FileKind::Style,
        _ => FileKind::Project,
    };
    qra_analysis::results::to_json(&qra_model::json_schema(kind))
}

pub(crate) fn schema(arguments: &Schema, console: &Console) -> Outcome {
    console.print(&schema_text(&arguments.file));
    Ok(())
}

pub(crate) fn completions(arguments: &Completions, mut command: clap::Command, console: &Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "qra", &mut script);
    console.print(&String::from_utf8_lossy(&script));
    Ok(())
}
