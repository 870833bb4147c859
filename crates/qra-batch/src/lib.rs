//! The end of the pipeline that touches the disk: finds projects, reads them, and writes their outputs.

mod characters;
mod diff;
mod discover;
mod disk;
mod inputs;
mod lock;
mod output;
mod portfolio;
mod presentation;
mod project;
mod real_path;
mod replace;
mod report;
mod selection;
mod slope_folder;
mod stale;
mod stamp;
mod starter;
mod survey;
mod task;
mod verify;
mod workers;

pub use diff::diff;
pub use discover::{Job, discover, one_job};
pub use disk::DiskFolder;
pub use inputs::Spared;
pub use lock::LockedFolder;
pub use output::Outputs;
pub use portfolio::{Due, PortfolioRun, load_portfolio};
pub use presentation::Presentation;
pub use project::{load, load_open_psa};
pub use qra_record::{
    Change, ColumnChange, Diff, Kind, Reading, SlopeChange, Standing, TOLERANCE, Verification,
};
pub use report::{check_portfolio, check_project};
pub use selection::{Filter, Selection};
pub use stale::stale_outputs;
pub use starter::create;
pub use survey::{Snapshot, inputs_among_outputs};
pub use task::Task;
pub use verify::Attached;
pub use workers::{Ended, run_all, serve};
