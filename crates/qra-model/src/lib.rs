//! Input text to a model, or every error with its place.
//!
//! A file is parsed to a tree of items that remember their place. The tree is checked against the format,
//! which is declared once, as data. What is left is read into a [`Project`]. A faulty part is reported and
//! replaced by a stand-in, so that one run finds every error; a project with errors cannot be assessed.
//!
//! Files come from a [`Folder`], so nothing here touches the disk.

mod amendment;
mod basis;
mod branches;
mod check;
mod correction;
mod criterion;
mod curve;
mod data;
mod date;
mod decision;
mod diagnostic;
mod distribution;
mod document;
mod flood;
mod folder;
mod format;
mod house_style;
mod item;
mod limit_state;
mod links;
mod logic;
mod portfolio;
mod project;
mod quantity;
mod reader;
mod section;
mod shape;
mod source;
mod tree;

pub use amendment::{Amendment, Setting};
pub use basis::{DeathBasis, FixedBasis, InputBasis};
pub use branches::{Branches, Loads, ModeRule, NO_FAILURE};
pub use correction::Correction;
pub use criterion::{Chart, Criterion, RegionWords};
pub use curve::{Curve, CurveForm};
pub use date::Date;
pub use decision::{Economics, MAX_SAMPLES, Measure, Sampling};
pub use diagnostic::{Diagnostic, Diagnostics, Severity, did_you_mean, nearest};
pub use distribution::Distribution;
pub use document::{Chapter, Control, Document, Revision};
pub use flood::{Flood, Reach, Warning};
pub use folder::{Folder, MemoryFolder, confine};
pub use format::{FileKind, format_reference, json_schema};
pub use house_style::{HouseStyle, Picture};
pub use limit_state::{Correlation, LimitState, Method, Performance};
pub use logic::{CcfGroup, Event, EventKind, FaultTree, GateName, Logic};
pub use portfolio::{Column, Portfolio, Slope, SlopeModel};
pub use project::{Breakdown, Counting, Group, Hazard, Header, Project};
pub use quantity::{Formula, Quantity};
pub use section::Section;
pub use source::{Place, Source};
pub use tree::{Case, Outcome, Question, Tree};

/// The version of the project format that this release reads and writes.
pub const FORMAT: u32 = 1;
