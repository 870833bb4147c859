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
    let entries = |table: &str| results[table].as_object().into_iter().flatten();
    let individual = entries("individual_risk").filter_map(|(_, risk)| risk.as_f64()).reduce(f64::max);
    let individual = individual.map(|risk| format!(", highest individual risk {}", figure(risk)));
    let top = |(id, tree): (&String, &serde_json::Value)| {
        Some(format!(", top event {id} {}", figure(tree["probability"].as_f64()?)))
    };
    let factor = |(id, it): (&String, &serde_json::Value)| {
        Some(format!(", factor of safety of {id} {:.3}", it["factor_of_safety"].as_f64()?))
    };
    let tops = entries("fault_trees").take(3).filter_map(top);
    let more: String =
        individual.into_iter().chain(tops).chain(entries("stability").take(3).filter_map(factor)).collect();
    format!("PLL {} a year{incomplete}{verdict}{more}", figure(results["pll"].as_f64().unwrap_or(f64::NAN)))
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
    if attached.firm_files().next().is_some() {
        console.print("\nIt was set with the firm's own templates or style:\n");
        attached.firm_files().for_each(|(path, hash)| line(format!("  {hash}  {path}")));
    }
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
    let pages = attached.read_back()?;
    pages.differences.iter().take(LISTED).for_each(|difference| line(format!("PAGES DIFFER: {difference}")));
    console.print(&format!(
        "\nChecked: each attachment against its SHA-256 in the attached manifest; every value in the attached \
         results.json\nagainst one recomputed from the attached inputs, to {TOLERANCE:e} of its size; and {} \
         verdicts, key figures and rows\nof results on the pages against those values.\n",
        pages.agreeing + pages.differences.len()
    ));
    for name in &attached.others {
        line(format!("Not checked: the attachment {name}, which the manifest does not list."));
    }
    attached
        .unattached()
        .for_each(|path| line(format!("Not checked: {path}, which was too large to attach.")));
    let count = attached.faults.len() + changes.len() + pages.differences.len();
    let verdicts_hold = changed_verdicts.is_empty();
    (count > 0 || !verdicts_hold).then(|| console.fail());
    let as_issued = format!("the report is as release {} wrote it", attached.version);
    console.print("\n");
    let outcome = match count {
        1.. => format!("FAILED. Differences: {count}."),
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
    };
    let not_found: String =
        pages.not_found.iter().map(|what| format!("{what}, which was not found on the pages; ")).collect();
    let partial =
        if pages.is_partial { "all but the first figures and the verdict of each row; " } else { "" };
    line(format!(
        "{outcome} Not checked: {not_found}{partial}the other words, the tables of inputs, working and sensitivity, \
         the charts, and anything drawn over the text; any \
         signature; who made the report; whether the inputs suit the site."
    ));
    Ok(())
}
