//! `qra diff`

use std::path::PathBuf;

use qra_batch::{Change, ColumnChange, SlopeChange, Standing};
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

/// `qra run` gives them all.
const LISTED_WARNINGS: usize = 10;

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

/// What moved a slope, and what else has changed.
fn causes(change: &SlopeChange) -> String {
    let filled = |text: &str| if text.is_empty() { "(no value)".to_owned() } else { text.to_owned() };
    let column = |it: &ColumnChange| format!("{} {} -> {}", it.heading, filled(&it.old), filled(&it.new));
    let listed = |decides: bool| {
        Vec::from_iter(change.columns.iter().filter(|it| it.decides == decides).map(column)).join(", ")
    };
    let chief = [change.is_moved_by_model.then(|| "a change in its model".into()), Some(listed(true))];
    let chief =
        Vec::from_iter(chief.into_iter().flatten().filter(|it: &String| !it.is_empty())).join(", and ");
    match (chief, listed(false)) {
        (chief, others) if chief.is_empty() || others.is_empty() => chief + &others,
        (chief, others) => format!("{chief} (also changed: {others})"),
    }
}

fn slopes(changes: &[SlopeChange]) -> String {
    let standing = |it: &Option<Standing>| {
        it.as_ref().map(|it| [it.verdict.clone(), it.pll.map(figure).unwrap_or_default()])
    };
    let [mut added, mut removed, mut moved]: [Vec<Vec<String>>; 3] = Default::default();
    for change in changes {
        let (list, cells) = match (standing(&change.old), standing(&change.new)) {
            (Some(old), Some(new)) => (&mut moved, [&old[..], &new, &[causes(change)]].concat()),
            (Some(old), None) => (&mut removed, old.to_vec()),
            (None, new) => (&mut added, new.into_iter().flatten().collect()),
        };
        list.push([vec![change.id.clone()], cells].concat());
    }
    let tables = [
        (added, &["Slopes added", "Verdict", "PLL/yr"][..]),
        (removed, &["Slopes removed", "Verdict", "PLL/yr"]),
        (moved, &["Slopes that moved", "From", "PLL/yr", "To", "PLL/yr", "Moved by"]),
    ];
    let table = |(rows, heading): (Vec<Vec<String>>, &[&str])| match rows.is_empty() {
        true => format!("\n{}: none\n", heading[0]),
        false => format!(
            "\n{}",
            columns(&[vec![heading.iter().map(|it| it.to_string()).collect()], rows].concat())
        ),
    };
    tables.map(table).concat()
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
    diff.warnings.iter().take(LISTED_WARNINGS).for_each(|it| console.say(&format!("new warning: {it}")));
    diff.slopes.iter().for_each(|it| console.print(&slopes(it)));
    Ok(())
}
