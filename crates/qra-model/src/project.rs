//! A whole project.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::item::Item;
use crate::reader::Reader;
use crate::{Criterion, Date, Diagnostics, Folder, Formula, MemoryFolder, Place, Quantity, Tree, format};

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
    pub curves: BTreeMap<String, crate::Curve>,
    /// Its fragility curves.
    pub fragilities: BTreeMap<String, crate::Curve>,
    /// Its limit states.
    pub limit_states: BTreeMap<String, crate::LimitState>,
    /// Its floods.
    pub floods: BTreeMap<String, crate::Flood>,
    /// Its section drawings.
    pub sections: BTreeMap<String, crate::Section>,
    /// How its uncertain inputs are sampled.
    pub sampling: crate::Sampling,
    /// The measures that are considered.
    pub options: BTreeMap<String, crate::Measure>,
    /// How their costs are weighed.
    pub economics: crate::Economics,
    /// Its fault trees.
    pub logic: crate::Logic,
    /// Its report's control, sections and style.
    pub document: crate::Document,
    /// The corrections that are left out, to repeat what an earlier release gave. No file can ask for that.
    pub undone: Vec<crate::Correction>,
    /// Every file that was read, as it was.
    pub files: MemoryFolder,
    /// What was found while reading. With an error here, parts of the project are stand-ins.
    pub diagnostics: Diagnostics,
}

/// The `[project]` table.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Header {
    /// The site.
    pub title: String,
    /// For whom it is assessed.
    pub client: Option<String>,
    /// The document's reference.
    pub reference: Option<String>,
    /// The date of the assessment.
    pub date: Date,
    /// A few sentences on the site.
    pub description: Option<String>,
    /// `new` or `existing`.
    pub development: Option<String>,
    /// How deaths are counted in the F-N curve.
    pub fatalities: Counting,
    /// The basis of the verdict, as far as the project fixes it.
    pub basis: crate::FixedBasis,
    /// What the engineer has assumed.
    pub assumptions: Vec<String>,
    /// The works that the sources cite.
    pub references: Vec<String>,
    /// Names and values that describe a slope of a portfolio.
    pub facts: Vec<(String, String)>,
}

/// How a scenario's deaths enter the F-N curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Counting {
    /// As one expected number.
    Expected,
    /// As a distribution, each person dying independently.
    Binomial,
}

/// People who share an exposure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Group {
    /// Its name in the report.
    pub title: String,
    /// How many there are.
    pub people: Quantity,
    /// The chance that one of them is there; 1 if none.
    pub presence: Option<Quantity>,
    /// Whether the same people are exposed all year, so that an individual risk has a meaning.
    pub individual: bool,
    /// Where it is defined.
    pub place: Place,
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
    /// Reads the project file at `path` in `folder`. It fails only where nothing can be made of the file;
    /// other errors are in [`Self::diagnostics`].
    pub fn read(folder: &dyn Folder, path: &str) -> Result<Self, Diagnostics> {
        let mut reader = Reader::new(folder);
        match reader.open(path, &format::PROJECT_FILE) {
            Some(root) => Ok(reader.project(&root)),
            None => Err(reader.diagnostics),
        }
    }

    /// A project that is nothing but the fault trees of some Open-PSA files. `mission_time` is in hours.
    pub fn from_open_psa(
        sources: &[std::sync::Arc<crate::Source>],
        mission_time: Option<f64>,
    ) -> Result<Self, Diagnostics> {
        let mut project =
            Self::parse("format = 1\nproject = { title = 'Open-PSA model', date = 2000-01-01 }")?;
        let mut draft = crate::logic::Draft::default();
        draft.import(sources, mission_time);
        project.diagnostics = Diagnostics::default();
        project.logic = draft.finish(&mut project.diagnostics);
        Ok(project)
    }

    /// Whether a correction applies, as all do unless an earlier release is being repeated.
    pub fn has(&self, correction: crate::Correction) -> bool {
        !self.undone.contains(&correction)
    }

    /// Reads a project that is one file, from its text.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::read(&MemoryFolder::from([("project.toml".into(), text.as_bytes().into())]), "project.toml")
    }
}

impl Reader<'_> {
    fn project(mut self, root: &Item) -> Project {
        let header = root.get("project").unwrap_or(root);
        let parameters = root.map("parameters", |_, item| self.quantity(item));
        let groups = root.map("groups", |id, item| Group {
            title: item.title(id),
            people: self.field(item, "people"),
            presence: self.optional_field(item, "presence"),
            individual: item.flag("individual").unwrap_or(true),
            place: item.key_place.clone(),
        });
        let trees = root.map("trees", |id, item| self.tree(id, item, &groups));
        let hazards = root.map("hazards", |id, item| Hazard {
            title: item.title(id),
            description: item.text("description"),
            frequency: self.optional_field(item, "frequency"),
            place: item.key_place.clone(),
            tree: item.get("tree").and_then(|tree| self.reference(tree, "tree", &trees)),
            parameters: item.map("parameters", |_, item| self.quantity(item)),
        });
        let breakdowns = root.map("breakdowns", |id, item| Breakdown {
            title: item.title(id),
            when: Formula::of(item.get("when").unwrap_or(item)),
        });
        let mut project = Project {
            header: read_header(header),
            criterion: self.criterion(header, root.get("criteria")),
            logic: self.logic(root),
            document: self.own_document(root),
            sampling: self.sampling(root.get("uncertainty")),
            options: root.map("options", |id, item| self.measure(id, item, root.get("options"))),
            economics: self.economics(root.get("economics")),
            curves: root.map("curves", |id, item| self.curve(id, item, root.get("curves"))),
            fragilities: root.map("fragilities", |id, item| self.curve(id, item, None)),
            limit_states: root.map("limit_states", |id, item| self.limit_state(id, item)),
            floods: root.map("floods", |id, item| self.flood(id, item)),
            sections: root.map("sections", |id, item| self.section(id, item)),
            parameters,
            groups,
            hazards,
            trees,
            breakdowns,
            undone: Vec::new(),
            files: self.files,
            diagnostics: self.diagnostics,
        };
        project.check_links(&header.key_place);
        project
    }
}

pub(crate) fn read_header(item: &Item) -> Header {
    Header {
        title: item.title("Untitled"),
        client: item.text("client"),
        reference: item.text("reference"),
        date: item.date("date").unwrap_or_default(),
        description: item.text("description"),
        development: item.text("development"),
        fatalities: if item.str("fatalities") == Some("binomial") {
            Counting::Binomial
        } else {
            Counting::Expected
        },
        basis: crate::FixedBasis::read(item.get("basis")),
        assumptions: item.texts("assumptions"),
        references: item.texts("references"),
        facts: Vec::new(),
    }
}
