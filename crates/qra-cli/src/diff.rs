//! `qra diff`

use std::path::PathBuf;

use qra_batch::Change;
use serde_json::Value;

use crate::console::{Console, Outcome, columns, figure};

/// Compare two revisions: which inputs changed, and how the risk and the verdict moved
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra diff revision-a revision-b\n  qra diff issued/report.pdf my-slope")]
pub(crate) struct Arguments {
    /// A project's or portfolio's folder, or its report
    old: PathBuf,
    /// The same
    new: PathBuf,
}

pub(crate) fn show(value: Option<&Value>) -> String {
    let text = match value {
        None | Some(Value::Null) => "(none)".into(),
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    };
    text.char_indices().nth(200).map_or_else(|| text.clone(), |(cut, _)| format!("{}…", &text[..cut]))
}

fn moved(change: &Change) -> [String; 4] {
    let numbers = [&change.old, &change.new].map(|value| value.as_ref().and_then(Value::as_f64));
    let [old, new] = [(&change.old, numbers[0]), (&change.new, numbers[1])].map(|(value, number)| {
        number
            .filter(|_| !value.as_ref().is_some_and(Value::is_u64))
            .map_or_else(|| show(value.as_ref()), figure)
    });
    let how = match numbers {
        _ if change.old == change.new => "unchanged".into(),
        [Some(old), Some(new)] if (new - old).abs() <= qra_batch::TOLERANCE * old.abs() => "unchanged".into(),
        [Some(old), Some(new)] if old > 0.0 => {
            let by = qra_stats::percent((new / old - 1.0).abs());
            let signs = if by.starts_with(['<', '>']) { ["down ", "up "] } else { ["-", "+"] };
            format!("{}{by}", signs[usize::from(new > old)])
        }
        _ => "changed".into(),
    };
    [change.key.clone(), old, new, how]
}

pub(crate) fn diff(arguments: &Arguments, console: &Console) -> Outcome {
    let diff = qra_batch::diff(&arguments.old, &arguments.new)?;
    let heading = |first: &str| [[first, "Old", "New", ""].map(String::from)].into_iter();
    let inputs = diff.inputs.iter().map(|change| {
        [change.key.clone(), show(change.old.as_ref()), show(change.new.as_ref()), String::new()]
    });
    console.print(&if diff.inputs.is_empty() {
        "No input has changed.\n".into()
    } else {
        columns(&heading("Input").chain(inputs).collect::<Vec<_>>())
    });
    console.print(&format!(
        "\n{}",
        columns(&heading("Result").chain(diff.results.iter().map(moved)).collect::<Vec<_>>())
    ));
    Ok(())
}
