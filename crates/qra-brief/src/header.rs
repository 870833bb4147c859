//! What a report says of itself.

use qra_format::{Date, Item};
use serde::Serialize;

use crate::basis::FixedBasis;

/// The `[project]` table.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Header {
    /// The site.
    pub title: String,
    /// For whom it is assessed.
    pub client: Option<String>,
    /// The document's reference.
    pub reference: Option<String>,
    /// The date of the assessment.
    pub date: Date,
    /// A few sentences on the site.
    pub description: Option<String>,
    /// `new`, `existing` or `existing_landslide`.
    pub development: Option<String>,
    /// The length of the toe, in metres, if the criteria are to scale with it.
    pub toe_length: Option<f64>,
    /// How deaths are counted in the F-N curve.
    pub fatalities: Counting,
    /// The basis of the verdict, as far as the project fixes it.
    pub basis: FixedBasis,
    /// What the engineer has assumed.
    pub assumptions: Vec<String>,
    /// The works that the sources cite.
    pub references: Vec<String>,
    /// Names and values that describe a slope of a portfolio.
    pub facts: Vec<(String, String)>,
}

/// How a scenario's deaths enter the F-N curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Counting {
    /// As one expected number.
    Expected,
    /// As a distribution, each person dying independently.
    Binomial,
}

/// Reads the `[project]` table.
pub fn read_header(item: &Item) -> Header {
    Header {
        title: item.title("Untitled"),
        client: item.text("client"),
        reference: item.text("reference"),
        date: item.date("date").unwrap_or_default(),
        description: item.text("description"),
        development: item.text("development"),
        toe_length: item.number("toe_length"),
        fatalities: if item.str("fatalities") == Some("binomial") {
            Counting::Binomial
        } else {
            Counting::Expected
        },
        basis: FixedBasis::read(item.get("basis")),
        assumptions: item.texts("assumptions"),
        references: item.texts("references"),
        facts: Vec::new(),
    }
}
