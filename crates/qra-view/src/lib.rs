//! `qra_view` in the templates: everything that a report sorts, chooses or counts. The templates only word it.

#![expect(missing_docs, reason = "only the templates read these, by the names of their fields")]

mod buildings;
mod curve;
mod hazards;
mod information;
mod inputs;
mod key_figures;
mod listed;
mod options;
mod places;
mod portfolio;
mod site;
mod sources;
mod spread;
mod stability;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
mod verdict;
mod working;

pub use inputs::natural_order;
pub use listed::{LISTED, Listed};
pub use portfolio::{Counts, PortfolioView};
pub use site::SiteView;
pub use working::WORKED;
