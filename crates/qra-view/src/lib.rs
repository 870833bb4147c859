//! `qra_view` in the templates: everything that a report sorts, chooses or counts. The templates only word it.

mod curve;
mod hazards;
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

pub(crate) use inputs::natural_order;
pub(crate) use listed::{LISTED, Listed};
pub(crate) use portfolio::{Counts, PortfolioView};
pub(crate) use site::SiteView;
pub(crate) use working::WORKED;
