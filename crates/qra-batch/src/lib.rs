//! The end of the pipeline that touches the disk: finds projects, reads them, and writes their outputs.

mod diff;
mod discover;
mod disk;
mod output;
mod portfolio;
mod presentation;
mod project;
mod selection;
mod slope_folder;
mod stamp;
mod starter;
mod task;
mod verify;
mod workers;

pub use diff::diff;
pub use discover::{Job, discover, one_job};
pub use disk::DiskFolder;
pub use output::Outputs;
pub use portfolio::{Due, PortfolioRun, load_portfolio};
pub use presentation::Presentation;
pub use project::{load, load_open_psa};
pub use qra_record::{Change, Diff, Kind, TOLERANCE, Verification};
pub use selection::{Filter, Selection};
pub use starter::create;
pub use task::Task;
pub use verify::Attached;
pub use workers::{Ended, run_all, serve};
