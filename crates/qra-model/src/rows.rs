//! The rows of a project's tables, and the hazards and groups that are made from them.

use qra_format::{Item, Reader};
use qra_inventory::{Inventory, Row, one_or_more};
use qra_source::Diagnostic;

/// One project has at most so many hazards from a pair of tables.
const MOST_PAIRS: usize = 250_000;

/// A row of a table, by their places.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RowRef {
    /// Among the project's inventories.
    pub table: usize,
    /// In that table.
    pub row: usize,
}

impl RowRef {
    /// The row itself.
    pub fn of(self, tables: &[Inventory]) -> &Row {
        &tables[self.table].rows[self.row]
    }
}

/// One hazard or group of those that an entry gives.
pub(crate) struct Member {
    pub id: String,
    pub title: String,
    pub rows: Vec<RowRef>,
}

/// The entry itself, or one for each row of its `each`. `tables` is none if they are faulty.
pub(crate) fn members(
    reader: &mut Reader,
    id: &str,
    item: &Item,
    tables: Option<&[Inventory]>,
) -> Vec<Member> {
    let Some(each) = item.get("each") else {
        return vec![Member { id: id.into(), title: item.title(id), rows: Vec::new() }];
    };
    let Some(tables) = tables else { return Vec::new() };
    let mut all: Vec<Vec<RowRef>> = vec![Vec::new()];
    for name in one_or_more(item, "each") {
        let Some(table) = tables.iter().position(|it| it.id == name) else {
            reader.unknown("table", name, &each.place, tables.iter().map(|it| it.id.as_str()));
            return Vec::new();
        };
        let count = tables[table].rows.len();
        if all[0].iter().any(|it| it.table == table) || all.len() > 1 && all.len() * count > MOST_PAIRS {
            let error = Diagnostic::error(format!(
                "`each` needs two different tables, with at most {MOST_PAIRS} pairs"
            ));
            reader.report(error.at(&each.place));
            return Vec::new();
        }
        let with = |before: &Vec<RowRef>| {
            Vec::from_iter((0..count).map(|row| [&before[..], &[RowRef { table, row }]].concat()))
        };
        all = all.iter().flat_map(with).collect();
    }
    let member = |rows: Vec<RowRef>| {
        let own = || rows.iter().map(|it| it.of(tables));
        let title = own().map(|it| it.title.as_str()).collect::<Vec<_>>().join(", ");
        Member {
            id: own().fold(id.to_owned(), |id, row| format!("{id}.{}", row.id)),
            title: item.str("title").map_or_else(|| title.clone(), |kind| format!("{kind}: {title}")),
            rows,
        }
    };
    all.into_iter().filter(|rows| !rows.is_empty()).map(member).collect()
}
