//! A whole project.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_brief::{Criterion, Economics, Header, PropertyCriterion};
use qra_format::{Formula, Quantity};
use qra_inventory::Inventory;
use qra_logic::Logic;
use qra_presentation::Document;
use qra_risk::IndividualCriterion;
use qra_source::{Diagnostics, MemoryFolder, Place};
use qra_table::Account;

use crate::decision::{Measure, Sampling};
use crate::event_tree::flood::Flood;
use crate::event_tree::group::Group;
use crate::event_tree::tree::Tree;
use crate::hazard::curve::Curve;
use crate::hazard::limit_state::LimitState;
use crate::hazard::section::Section;
use crate::rows::RowRef;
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
    /// For each group that is written, the ids of those that it gives: its own, or one for each row of its table.
    pub families: IndexMap<String, Vec<String>>,
    /// The tables whose rows are hazards or groups.
    pub inventories: Vec<Inventory>,
    /// Whether those could not be read, so that their names are not known.
    pub lacks_tables: bool,
    /// What risk to property is judged against.
    pub property: Option<PropertyCriterion>,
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
    /// Its stability analyses.
    pub stability: BTreeMap<String, qra_ground::Stability>,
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
    /// Its row in each table that it is made from.
    pub rows: Vec<RowRef>,
    /// The id under which it is written.
    pub family: String,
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
    /// The measures that an option is made of, in the order in which their changes apply.
    pub fn measures(&self, option: &str) -> impl Iterator<Item = &Measure> + use<'_> {
        let option = self.options.get(option);
        option.into_iter().flat_map(|it| &it.combines).filter_map(|part| self.options.get(part)).chain(option)
    }

    /// The groups that an outcome means by an id.
    pub fn members(&self, family: &str) -> impl Iterator<Item = (&String, &Group)> + use<'_> {
        self.families.get(family).into_iter().flatten().filter_map(|id| self.groups.get_key_value(id))
    }

    /// If `id` is a group from a table, leaves out all that its own risk does not rest on, so that it can be traced.
    pub fn keep_only_row(&mut self, id: &str) {
        if self.groups.get(id).is_some_and(|it| it.row.is_some()) {
            self.groups.retain(|own, _| own == id);
            self.families.values_mut().for_each(|ids| ids.retain(|own| own == id));
            self.options.clear();
            self.sections.clear();
        }
    }

    /// The limits on the individual risk of a group or a top event.
    pub fn individual_limits(&self, id: &str) -> Option<IndividualCriterion> {
        let general = self.criterion.as_ref()?.individual?;
        let Some(limit) = self.groups.get(id).and_then(|group| group.limit) else { return Some(general) };
        Some(IndividualCriterion { limit, acceptable: general.acceptable.map(|level| level.min(limit)) })
    }

    /// Whether all who die are in groups that are hit or not, whose deaths are always counted one by one.
    pub fn counts_every_death(&self) -> bool {
        let outcomes = || self.trees.values().flat_map(|tree| &tree.outcomes);
        let is_nobody = |family: &str| self.members(family).take(1).all(|(_, group)| group.people.is_nil());
        self.header.basis.deaths.is_none()
            && outcomes().any(|it| !it.hit.is_empty())
            && outcomes().all(|it| {
                it.fatalities.is_none()
                    && it.lethality.keys().all(|id| it.hit.contains_key(id) || is_nobody(id))
            })
    }

    /// Whether a correction applies, as all do unless an earlier release is being repeated.
    pub fn has(&self, correction: Correction) -> bool {
        !self.undone.contains(&correction)
    }
}
