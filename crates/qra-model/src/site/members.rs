//! Groups and hazards, each written once or made for every row of a table.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_format::{Item, Reader};
use qra_inventory::Inventory;
use qra_source::{Diagnostic, Place};

use crate::event_tree::group::Group;
use crate::event_tree::tree::Tree;
use crate::rows::{Member, members};
use crate::site::project::Hazard;

/// All of one kind.
pub(super) struct Members<T> {
    pub all: BTreeMap<String, T>,
    /// For each id that is written, in their order, the ids that it gives.
    pub families: IndexMap<String, Vec<String>>,
}

impl<T> Members<T> {
    fn new() -> Self {
        Self { all: BTreeMap::new(), families: IndexMap::new() }
    }

    fn add(&mut self, reader: &mut Reader, family: &str, id: String, member: T, place: &Place) {
        self.families.entry(family.into()).or_default().push(id.clone());
        if self.all.insert(id.clone(), member).is_some() {
            reader.report(
                Diagnostic::error(format!("two entries have the id `{id}`"))
                    .at(place)
                    .hint("rename one of them"),
            );
        }
    }
}

fn entries<'i>(root: &'i Item, key: &str) -> impl Iterator<Item = (&'i String, &'i Item)> {
    root.get(key).into_iter().flat_map(Item::entries)
}

pub(super) fn read_groups(reader: &mut Reader, root: &Item, tables: Option<&[Inventory]>) -> Members<Group> {
    let mut groups = Members::new();
    for (id, item) in entries(root, "groups") {
        let group = Group {
            title: String::new(),
            people: reader.field(item, "people"),
            presence: reader.optional_field(item, "presence"),
            most_exposed: reader.optional_field(item, "most_exposed"),
            limit: None,
            trips: reader.optional_field(item, "trips"),
            value: reader.optional_field(item, "value"),
            row: None,
            is_exclusive: item.flag("exclusive").unwrap_or(false),
            family: id.clone(),
            individual: item.flag("individual").unwrap_or(true),
            place: item.key_place.clone(),
        };
        groups.families.insert(id.clone(), Vec::new());
        for member in members(reader, id, item, tables) {
            let limit = item
                .get("limit")
                .and_then(|limit| read_limit(reader, limit, &member, tables.unwrap_or_default()));
            let own =
                Group { title: member.title, row: member.rows.first().copied(), limit, ..group.clone() };
            groups.add(reader, id, member.id, own, &item.key_place);
        }
    }
    groups
}

fn read_limit(reader: &mut Reader, item: &Item, member: &Member, tables: &[Inventory]) -> Option<f64> {
    let (limit, place) = match (item.as_str(), member.rows.first()) {
        (None, _) => (item.as_number(), &item.place),
        (Some(_), None) => (None, &item.place),
        (Some(name), Some(row)) => {
            let column = tables[row.table].columns.get(name).filter(|it| it.across.is_none());
            column.map_or((None, &item.place), |it| (Some(it.values[row.row]), &row.of(tables).place))
        }
    };
    limit.filter(|&it| it > 0.0 && it <= 1.0).or_else(|| {
        let error =
            Diagnostic::error("a `limit` must be above 0 and at most 1, or be a column of the group's table");
        reader.report(error.at(place));
        None
    })
}

pub(super) fn read_hazards(
    reader: &mut Reader,
    root: &Item,
    tables: Option<&[Inventory]>,
    trees: &BTreeMap<String, Tree>,
) -> Members<Hazard> {
    let mut hazards = Members::new();
    for (id, item) in entries(root, "hazards") {
        let hazard = Hazard {
            title: String::new(),
            description: item.text("description"),
            frequency: reader.optional_field(item, "frequency"),
            place: item.key_place.clone(),
            tree: item.get("tree").and_then(|tree| reader.reference(tree, "tree", trees)),
            parameters: item.map("parameters", |_, item| reader.quantity(item)),
            rows: Vec::new(),
            family: id.clone(),
        };
        hazards.families.insert(id.clone(), Vec::new());
        for Member { id: own, title, rows } in members(reader, id, item, tables) {
            hazards.add(reader, id, own, Hazard { title, rows, ..hazard.clone() }, &item.key_place);
        }
    }
    hazards
}
