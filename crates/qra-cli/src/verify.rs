//! `qra verify`

use std::path::PathBuf;

use qra_batch::{Attached, TOLERANCE, Verification};

use crate::console::{Console, Outcome, columns, figure};
use crate::diff::show;

const LISTED: usize = 200;
/// Of what one correction changes.
const LISTED_CORRECTIONS: usize = 8;

/// Recompute a report from the inputs attached to it, and list any difference
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra verify report.pdf\n  qra verify report.pdf --extract inputs")]
pub(crate) struct Arguments {
    /// The PDF
    report: PathBuf,
    /// Also write its input files into this folder
    #[arg(long, value_name = "DIR")]
    extract: Option<PathBuf>,
}

fn headline(results: &serde_json::Value) -> String {
    let verdict = results["verdict"]["overall"]
        .as_str()
        .map_or_else(String::new, |verdict| format!(", verdict {verdict}"));
    let incomplete = if results["complete"] == false { " (incomplete)" } else { "" };
    format!("PLL {} a year{incomplete}{verdict}", figure(results["pll"].as_f64().unwrap_or(f64::NAN)))
}

pub(crate) fn verify(arguments: &Arguments, console: &Console) -> Outcome {
    let attached = Attached::read(&arguments.report)?;
    let line = |text: String| console.print(&columns(&[[text]]));
    if let Some(folder) = &arguments.extract {
        attached.extract(folder)?;
        console.say(&format!("Wrote the inputs into {}", folder.display()));
    }
    line(format!("Written by slope-qra {}; checked by {}.", attached.version, env!("CARGO_PKG_VERSION")));
    console.print("\nSHA-256 of each attached input:\n");
    attached.inputs().for_each(|(path, hash)| line(format!("  {hash}  {path}")));
    attached
        .settings()
        .iter()
        .for_each(|setting| line(format!("  From the register: {} = {}", setting.name, setting.value)));
    attached.faults.iter().for_each(|fault| line(format!("CHANGED: {fault}")));

    let verification = attached.verify()?;
    let Verification { unexplained: changes, corrected, new_warnings, changed_verdicts, refusal, .. } =
        &verification;
    console.print("\n");
    if !corrected.is_empty() || refusal.is_some() {
        line(format!("As issued: {}", headline(&verification.attached)));
    }
    match refusal {
        Some(errors) => console.show(errors),
        None => line(format!("Recomputed: {}", headline(&verification.results))),
    }
    for change in changes.iter().take(LISTED) {
        line(format!(
            "DIFFERS: {}: attached {}, recomputed {}",
            change.key,
            show(change.old.as_ref()),
            show(change.new.as_ref())
        ));
    }
    (changes.len() > LISTED).then(|| line(format!("and {} more", changes.len() - LISTED)));
    if corrected.len() > 1 {
        console.print("Each correction below is made on top of those before it.\n");
    }
    for (correction, changes) in corrected {
        line(format!(
            "CORRECTED in {} ({}): {}.",
            correction.release(),
            correction.name(),
            correction.reason()
        ));
        let mut changes: Vec<_> = changes.iter().collect();
        // The totals and the verdicts lie nearest the top.
        changes.sort_by_key(|change| change.key.matches('.').count() + 3 * change.key.matches('[').count());
        for change in changes.iter().take(LISTED_CORRECTIONS) {
            let [old, new] = [&change.old, &change.new].map(|value| match value {
                Some(serde_json::Value::Number(number)) if number.is_f64() => {
                    format!("{:.4e}", number.as_f64().unwrap_or_default())
                }
                value => show(value.as_ref()),
            });
            line(format!("  {}: from {old} to {new}", change.key));
        }
        (changes.len() > LISTED_CORRECTIONS)
            .then(|| line(format!("  and {} more", changes.len() - LISTED_CORRECTIONS)));
    }
    for change in changed_verdicts.iter().take(LISTED) {
        line(format!(
            "VERDICT on {}: from {} to {}",
            change.key,
            show(change.old.as_ref()),
            show(change.new.as_ref())
        ));
    }
    new_warnings.iter().take(LISTED).for_each(|warning| line(format!("This release warns: {warning}")));
    console.print(&format!(
        "\nChecked: each attachment against its SHA-256 in the attached manifest, and every value in the \
         attached\nresults.json against one recomputed from the attached inputs, to {TOLERANCE:e} of its \
         size.\nNot checked: the printed pages and any signature; who made the report; whether the inputs \
         suit the site.\nCompare the hashes, the PLL and the verdict above, as issued, with those printed \
         in the report.\n"
    ));
    attached.others.iter().for_each(|name| {
        line(format!("Not checked: the attachment {name}, which the manifest does not list."))
    });
    let count = attached.faults.len() + changes.len();
    let verdicts_hold = changed_verdicts.is_empty();
    (count > 0 || !verdicts_hold).then(|| console.fail());
    let as_issued = format!("the report is as release {} wrote it", attached.version);
    console.print("\n");
    line(match count {
        1.. => format!("FAILED. Differences: {count}"),
        0 if refusal.is_some() => {
            format!(
                "SUPERSEDED: {as_issued}, but this release refuses its inputs. Mend them and issue it again."
            )
        }
        0 if !verdicts_hold => {
            format!("SUPERSEDED: {as_issued}, but the corrections above change a verdict. Issue it again.")
        }
        0 if !corrected.is_empty() => {
            format!("Verified: {as_issued}. The corrections above change some values, and no verdict.")
        }
        0 => "Verified: no differences.".into(),
    });
    Ok(())
}
