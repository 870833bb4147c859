//! What a portfolio's slopes have in common, and how its works are chosen.

use qra_format::{Item, Reader};
use serde::Serialize;

/// How the works of a programme are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ProgrammeRule {
    /// Every slope is made tolerable that can be, if the budget allows; then the most lives are saved.
    Best,
    /// In the order of their cost per life saved.
    Ranking,
}

/// What a portfolio asks for, beyond its ranking.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PortfolioBrief {
    /// How its works are chosen.
    pub programme: ProgrammeRule,
    /// The capital for each year.
    pub yearly_budget: Option<f64>,
    /// The hazards that are one event for every slope.
    pub shared_hazards: Vec<String>,
    /// The questions that have one answer in such an event.
    pub shared_questions: Vec<String>,
}

impl PortfolioBrief {
    /// Whether a hazard is shared: by its own id, or by the one that all the rows of its table have.
    pub fn shares(&self, id: &str, family: &str) -> bool {
        self.shared_hazards.iter().any(|it| it == id || it == family)
    }
}

/// From `[portfolio]`.
pub fn read_portfolio_brief(reader: &mut Reader, table: &Item) -> PortfolioBrief {
    let names = |key| Vec::from_iter(std::collections::BTreeSet::from_iter(table.texts(key)));
    PortfolioBrief {
        programme: if table.str("programme") == Some("ranking") {
            ProgrammeRule::Ranking
        } else {
            ProgrammeRule::Best
        },
        yearly_budget: table.get("yearly_budget").and_then(|item| {
            reader.accept(qra_stats::require::positive("the yearly budget", item.as_number()?), item)
        }),
        shared_hazards: names("shared_hazards"),
        shared_questions: names("shared_questions"),
    }
}
