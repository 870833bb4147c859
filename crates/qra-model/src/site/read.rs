//! A project file to a project.

use std::collections::BTreeMap;

use qra_brief::{read_criterion, read_economics, read_header, read_property};
use qra_format::{Item, Manner, PROJECT_FILE, Reader};
use qra_inventory::read_inventories;
use qra_logic::{Include, import_logic, read_logic};
use qra_presentation::read_document;
use qra_source::{Diagnostic, Diagnostics, Folder, MemoryFolder, Source};

use crate::decision::{Target, chosen, read_measure, read_sampling};
use crate::event_tree::flood::read_flood;
use crate::event_tree::tree::read_tree;
use crate::hazard::curve::read_curve;
use crate::hazard::limit_state::read_limit_state;
use crate::hazard::section::read_section;
use crate::site::correction::Correction;
use crate::site::members::{read_groups, read_hazards};
use crate::site::project::{Breakdown, Project};

impl Project {
    /// Reads the project file at `path` in `folder`. It fails only where nothing can be made of the file;
    /// other errors are in [`Self::diagnostics`].
    pub fn read(folder: &dyn Folder, path: &str) -> Result<Self, Diagnostics> {
        Self::read_in(Manner::default(), folder, path)
    }

    /// The same, as a release without some corrections read and assessed it.
    pub fn read_without(undone: &[Correction], folder: &dyn Folder, path: &str) -> Result<Self, Diagnostics> {
        Ok(Self {
            undone: undone.to_vec(),
            ..Self::read_in(Correction::manner_without(undone), folder, path)?
        })
    }

    pub(crate) fn read_in(manner: Manner, folder: &dyn Folder, path: &str) -> Result<Self, Diagnostics> {
        let mut reader = Reader::with(folder, manner);
        match reader.open(path, &PROJECT_FILE) {
            Some(root) => Ok(read_project(reader, &root)),
            None => Err(reader.diagnostics),
        }
    }

    /// A project that is nothing but the fault trees of some Open-PSA files. `mission_time` is in hours.
    pub fn from_open_psa(
        sources: &[std::sync::Arc<Source>],
        mission_time: Option<f64>,
    ) -> Result<Self, Diagnostics> {
        let refuse = &mut |_, path: &str| Err(Diagnostic::error(format!("`{path}` cannot be included here")));
        Self::from_open_psa_with(
            sources.iter().map(|it| (String::new(), it.clone())).collect(),
            mission_time,
            refuse,
        )
    }

    /// The same from files with their paths, which may include others.
    pub fn from_open_psa_with(
        files: Vec<(String, std::sync::Arc<Source>)>,
        mission_time: Option<f64>,
        include: Include,
    ) -> Result<Self, Diagnostics> {
        let mut project =
            Self::parse("format = 1\nproject = { title = 'Open-PSA model', date = 2000-01-01 }")?;
        project.diagnostics = Diagnostics::default();
        project.logic = import_logic(files, mission_time, include, &mut project.diagnostics);
        project.parameters = std::mem::take(&mut project.logic.parameters);
        Ok(project)
    }

    /// Reads a project that is one file, from its text.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::read(&MemoryFolder::from([("project.toml".into(), text.as_bytes().into())]), "project.toml")
    }
}

/// The tables that a report prints in their author's order.
const PRINTED: [&str; 13] = [
    "events",
    "parameters",
    "groups",
    "hazards",
    "breakdowns",
    "options",
    "curves",
    "fragilities",
    "limit_states",
    "stability",
    "floods",
    "sections",
    "fault_trees",
];

fn as_written(table: Option<&Item>) -> Vec<String> {
    let mut entries: Vec<_> = table.into_iter().flat_map(Item::entries).collect();
    entries.sort_by_key(|(_, item)| item.key_place.position());
    entries.into_iter().map(|(id, _)| id.clone()).collect()
}

fn read_project(mut reader: Reader, root: &Item) -> Project {
    let header = root.get("project").unwrap_or(root);
    let parameters = root.map("parameters", |_, item| reader.quantity(item));
    let inventories = read_inventories(&mut reader, root.get("tables"));
    let groups = read_groups(&mut reader, root, inventories.as_deref());
    let trees = root.map("trees", |id, item| read_tree(&mut reader, id, item, &groups.families));
    let hazards = read_hazards(&mut reader, root, inventories.as_deref(), &trees);
    let mut order: BTreeMap<_, _> =
        PRINTED.into_iter().map(|table| (table, as_written(root.get(table)))).collect();
    for (table, families) in [("groups", &groups.families), ("hazards", &hazards.families)] {
        order
            .entry(table)
            .and_modify(|ids| *ids = ids.iter().flat_map(|id| &families[id]).cloned().collect());
    }
    let tables = inventories.as_deref();
    let measure = |id: &str, item: &Item| {
        let of_hazards = hazards.all.iter().map(|(id, it)| (id, &it.family, &it.rows[..]));
        let of_groups = groups.all.iter().map(|(id, it)| (id, &it.family, it.row.as_slice()));
        let target = Target {
            hazards: chosen(&mut reader, item.get("hazards"), "hazard", of_hazards, tables),
            groups: chosen(&mut reader, item.get("groups"), "group", of_groups, tables),
            when: item.get("when").map(Item::formula),
        };
        read_measure(&mut reader, id, item, root.get("options"), target)
    };
    let options = root.map("options", measure);
    let breakdowns = root.map("breakdowns", |id, item| Breakdown {
        title: item.title(id),
        when: item.get("when").unwrap_or(item).formula(),
    });
    let mut project = Project {
        header: read_header(header),
        criterion: read_criterion(&mut reader, header, root.get("criteria")),
        logic: read_logic(&mut reader, root),
        document: read_document(&mut reader, root),
        sampling: read_sampling(&mut reader, root.get("uncertainty")),
        options,
        property: read_property(&mut reader, root),
        economics: read_economics(&mut reader, root.get("economics")),
        curves: root.map("curves", |id, item| read_curve(&mut reader, id, item, root.get("curves"))),
        fragilities: root.map("fragilities", |id, item| read_curve(&mut reader, id, item, None)),
        limit_states: root.map("limit_states", |id, item| read_limit_state(&mut reader, id, item)),
        stability: qra_ground::read_stability(&mut reader, root),
        floods: root.map("floods", |id, item| read_flood(&mut reader, id, item)),
        sections: root.map("sections", |id, item| read_section(&mut reader, id, item)),
        parameters,
        groups: groups.all,
        families: groups.families,
        hazards: hazards.all,
        lacks_tables: inventories.is_none(),
        inventories: inventories.unwrap_or_default(),
        trees,
        breakdowns,
        undone: Vec::new(),
        order,
        files: reader.files,
        tables: reader.tables,
        diagnostics: reader.diagnostics,
    };
    if let Some(import) = root.get("open_psa").filter(|_| !project.logic.parameters.is_empty()) {
        let message = "if a sample of the Open-PSA deviates puts a probability beyond 0 or 1, it is taken at that bound";
        project.diagnostics.push(Diagnostic::warning(message).at(&import.key_place));
    }
    // One that the project writes takes the place of the imported one.
    project.parameters =
        std::mem::take(&mut project.logic.parameters).into_iter().chain(project.parameters).collect();
    project.check_links(&header.key_place);
    project.check_rows(root.get("property").map(|it| &it.key_place));
    project
}
