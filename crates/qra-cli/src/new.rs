//! `qra new`

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use crate::console::{Console, Outcome};

/// Make a commented starter project that runs as it is
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra new my-slope\n  qra new my-dam --kind dam")]
pub(crate) struct Arguments {
    /// The folder to put it in
    dir: PathBuf,
    /// What to start from
    #[arg(long, default_value = "cut-slope")]
    #[arg(value_parser = PossibleValuesParser::new(qra_templates::starters()))]
    kind: String,
}

pub(crate) fn new(arguments: &Arguments, console: &Console) -> Outcome {
    // A starter's first line points editors to its schema.
    let kinds = if arguments.kind == "portfolio" { &["project", "portfolio"][..] } else { &["project"] };
    let schemas: Vec<_> =
        kinds.iter().map(|kind| (format!(".{kind}.schema.json"), crate::export::schema_text(kind))).collect();
    let mut files: Vec<(&str, &[u8])> = qra_templates::starter(&arguments.kind).collect();
    files.extend(schemas.iter().map(|(name, text)| (name.as_str(), text.as_bytes())));
    qra_batch::create(&arguments.dir, files.into_iter())?;
    console.say(&format!("Made {0}. Edit it, then run: qra report \"{0}\"", arguments.dir.display()));
    Ok(())
}
