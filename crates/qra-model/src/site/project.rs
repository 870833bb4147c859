//! A whole project.

use std::collections::BTreeMap;

use qra_brief::{Criterion, Economics, Header};
use qra_format::{Formula, Quantity};
use qra_presentation::Document;
use qra_source::{Diagnostics, MemoryFolder, Place};
use qra_table::Account;

use crate::decision::{Measure, Sampling};
use crate::event_tree::flood::Flood;
use crate::event_tree::group::Group;
use crate::event_tree::tree::Tree;
use crate::hazard::curve::Curve;
use crate::hazard::limit_state::LimitState;
use crate::hazard::section::Section;
use crate::logic::parts::Logic;
use crate::site::correction::Correction;

/// One site, as its engineer describes it. Tables are sorted by id.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Project {
    /// What the report says of itself.
    pub header: Header,
    /// What the risk is judged against.
    pub criterion: Option<Criterion>,
    /// Named inputs.
    pub parameters: BTreeMap<String, Quantity>,
    /// The people at risk.
    pub groups: BTreeMap<String, Group>,
    /// What can happen.
    pub hazards: BTreeMap<String, Hazard>,
    /// What can follow.
    pub trees: BTreeMap<String, Tree>,
    /// Conditions whose share of the risk is reported.
    pub breakdowns: BTreeMap<String, Breakdown>,
    /// Its hazard curves.
    pub curves: BTreeMap<String, Curve>,
    /// Its fragility curves.
    pub fragilities: BTreeMap<String, Curve>,
    /// Its limit states.
    pub limit_states: BTreeMap<String, LimitState>,
    /// Its floods.
    pub floods: BTreeMap<String, Flood>,
    /// Its section drawings.
    pub sections: BTreeMap<String, Section>,
    /// How its uncertain inputs are sampled.
    pub sampling: Sampling,
    /// The measures that are considered.
    pub options: BTreeMap<String, Measure>,
    /// How their costs are weighed.
    pub economics: Economics,
    /// Its fault trees.
    pub logic: Logic,
    /// Its report's control, sections and style.
    pub document: Document,
    /// The corrections that are left out, to repeat what an earlier release gave. No file can ask for that.
    pub undone: Vec<Correction>,
    /// The ids in each table, such as `hazards`, in the order in which they are written. No number depends on it.
    pub order: BTreeMap<&'static str, Vec<String>>,
    /// Every file that was read, as it was.
    pub files: MemoryFolder,
    /// How each table was read.
    pub tables: Vec<Account>,
    /// What was found while reading. With an error here, parts of the project are stand-ins.
    pub diagnostics: Diagnostics,
}

/// An initiating event.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hazard {
    /// Its name in the report.
    pub title: String,
    /// A few sentences on it.
    pub description: Option<String>,
    /// How often it happens, per year; none if its tree starts with load ranges.
    pub frequency: Option<Quantity>,
    /// Where it is defined.
    pub place: Place,
    /// The id of its tree; none if that is faulty.
    pub tree: Option<String>,
    /// Parameters that take another value for this hazard.
    pub parameters: BTreeMap<String, Quantity>,
}

/// A set of paths whose share of the risk is reported.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Breakdown {
    /// Its name in the report.
    pub title: String,
    /// The paths.
    pub when: Formula,
}

impl Project {
    /// Whether a correction applies, as all do unless an earlier release is being repeated.
    pub fn has(&self, correction: Correction) -> bool {
        !self.undone.contains(&correction)
    }
}
