//! Results to SVG. Every chart is as wide as the report's text, and reads in greyscale.
//!
//! plotters draws the shapes. Axes are laid out here, because its own clamp lines instead of clipping them,
//! which changes their slope, and lose ticks on a log scale.

mod bars;
mod canvas;
mod curves;
mod event_tree;
mod fault_tree;
mod ground;
mod information;
mod legend;
mod plan;
mod plot;
mod portfolio;
mod regions;
mod section;
mod setback;
mod societal;
mod stability;
mod style;
mod tornado;

pub use bars::{along_road, contributions, importance, ranked_events};
pub use curves::{curve, histogram};
pub use event_tree::{TreePage, event_tree};
pub use fault_tree::{TreeSheets, fault_tree};
pub use information::information;
pub use legend::MAX_SERIES;
pub use plan::group_plan;
pub use portfolio::{MAX_LOCATED, budget, combined_curve, concentration, locations, ranking, spending};
pub use section::section;
pub use setback::setback;
pub use societal::{band_chart, cloud_chart, fn_chart, mean_loss_chart, options_chart};
pub use stability::{critical_surfaces, random_field, trial_surfaces};
pub use style::{Colour, Style, TYPEFACE};
pub use tornado::tornado;
