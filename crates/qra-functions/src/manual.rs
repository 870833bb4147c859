//! The catalogue as a page of the manual.

use crate::about::Status;
use crate::catalogue::entries;
use crate::entry::Entry;
use crate::parameter::Parameter;

fn argument(parameter: &Parameter) -> String {
    let words: Vec<String> = parameter.choices.iter().map(|word| format!("`'{word}'`")).collect();
    let kind = parameter.unit.symbol().map(str::to_owned).or((!words.is_empty()).then(|| words.join(", ")));
    let notes: Vec<String> =
        kind.into_iter().chain(parameter.is_optional.then(|| "optional".into())).collect();
    if notes.is_empty() {
        parameter.name.to_owned()
    } else {
        format!("{} ({})", parameter.name, notes.join("; "))
    }
}

fn row(entry: &Entry) -> String {
    let about = &entry.about;
    let arguments: Vec<String> = entry.parameters.iter().map(argument).collect();
    let status = match about.status {
        Status::Standard => "",
        Status::Checked => " (checked)",
        Status::SecondHand => " (second-hand)",
        Status::Unchecked => " (unchecked)",
    };
    let (title, source) = (about.title.unwrap_or_default(), about.source.unwrap_or_default());
    format!("| `{}` | {title} | {} | {source}{status} |\n", about.name, arguments.join(", "))
}

/// A table of the built-in functions, in Markdown.
pub fn manual() -> String {
    let head = "| Function | What it gives | Arguments | Source |\n|-|-|-|-|\n".to_owned();
    entries().map(row).fold(head, |table, row| table + &row)
}
