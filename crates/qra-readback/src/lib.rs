//! Reads a report's verdict, key figures and tables of results back from its pages, and compares them with its
//! results. It looks for the words and the headings that every release has printed, and runs no template.

mod check;
mod pages;
mod places;
mod portfolio;
mod printed;
mod row;
mod site;
mod stability;
mod tables;
mod values;

pub use check::{Reading, Wording};

/// `results` is `results.json`, and `own` the text of the engineer's sections. An error says why the pages cannot be read at all.
pub fn read_back(
    pdf: Vec<u8>,
    results: &serde_json::Value,
    wording: Wording,
    own: &str,
) -> Result<Reading, String> {
    let printed = printed::Printed::of(&pages::texts(pdf)?);
    let mut check = check::Check::new(&printed, wording, own);
    if results.get("slopes").is_some() {
        portfolio::check(&mut check, results)
    } else {
        site::check(&mut check, results)
    }
    Ok(check.finish())
}
