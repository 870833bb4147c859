//! Input text to a model, or every error with its place.
//!
//! `qra-format` checks a file against the format. What is left is read into a [`Project`]. A faulty part is
//! reported and replaced by a stand-in, so that one run finds every error; a project with errors cannot be
//! assessed.
//!
//! Files come from a [`Folder`], so nothing here touches the disk.

mod decision;
mod event_tree;
mod hazard;
mod portfolio;
mod rows;
mod site;
mod tables;

pub use decision::{Measure, Sampling, Target};
pub use event_tree::branches::{Branches, Loads, NO_FAILURE};
pub use event_tree::flood::{Flood, Reach, Warning};
pub use event_tree::group::Group;
pub use event_tree::joint::{combinations, modes_in};
pub use event_tree::outcome::Outcome;
pub use event_tree::tree::{Case, Question, Tree};
pub use hazard::curve::{Beyond, Curve, CurveForm, Percentiles};
pub use hazard::limit_state::{LimitState, Performance};
pub use hazard::section::{Section, Setback};
pub use portfolio::register::{Column, Portfolio, Slope, SlopeModel};
pub use qra_brief::{
    Chart, Correlation, Counting, Criterion, DeathBasis, Economics, FixedBasis, Header, InputBasis,
    JointLoss, Method, ModeRule, PropertyCriterion, RegionWords, Shortcuts,
};
pub use qra_format::{Date, Distribution, Formula, Quantity};
pub use qra_inventory::{Inventory, plain_text};
pub use qra_keys::{FORMAT, FileKind, MAX_SAMPLES, format_reference, json_schema};
pub use qra_logic::{CcfGroup, Event, EventKind, FaultTree, GateName, Logic};
pub use qra_presentation::{
    Appendix, Chapter, Confirmation, Control, Document, HouseStyle, Picture, Revision,
};
pub use qra_source::{
    Diagnostic, Diagnostics, Folder, MemoryFolder, Place, Severity, Source, confine, did_you_mean, nearest,
};
pub use rows::RowRef;
pub use site::amendment::{Amendment, Setting};
pub use site::correction::Correction;
pub use site::project::{Breakdown, Hazard, Project};
pub use tables::Tables;
