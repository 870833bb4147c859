//! A project's tables, each as one table of the report.

use qra_results::{Inventory, InventoryColumn, Results};
use qra_stats::as_given;
use qra_wording::{Wording, capitalised, with_unit};
use serde::Serialize;

/// The most that are printed. `results.json` and the attached file have the rest.
const ROWS: usize = 100;
const COLUMNS: usize = 14;
const TABLES_OF_PAIRS: usize = 4;

#[derive(Serialize)]
pub(crate) struct TableView<'a> {
    pub title: String,
    pub sources: String,
    pub headings: Vec<String>,
    /// What the last columns are, where each is headed only by a row of another table.
    pub pair: Option<Pair>,
    pub rows: Vec<RowView<'a>>,
    /// How many are left out.
    pub more_rows: usize,
    pub more_columns: usize,
}

#[derive(Serialize)]
pub(crate) struct Pair {
    pub label: String,
    pub across: String,
}

#[derive(Serialize)]
pub(crate) struct RowView<'a> {
    /// None if it is the title.
    pub id: Option<&'a str>,
    pub title: &'a str,
    pub chainage: Option<&'a str>,
    pub values: Vec<String>,
}

/// Whether any of the project's tables has a column of this name.
pub(crate) fn is_column(results: &Results, name: &str) -> bool {
    results.tables.values().any(|table| table.columns.contains_key(name))
}

pub(crate) fn tables<'a>(results: &'a Results, wording: &Wording) -> Vec<TableView<'a>> {
    let parts = |table: &'a Inventory| {
        let (pairs, plain): (Columns, Columns) =
            table.columns.iter().partition(|(_, it)| it.across.is_some());
        let width = table.columns.values().map(|it| it.values.len() / table.rows.len().max(1)).sum::<usize>();
        if width + table.texts.len() <= COLUMNS || pairs.is_empty() {
            return vec![view(results, wording, table, Some(&plain), &pairs)];
        }
        // Too wide for one table, so each value for a pair has its own, and the last has all that are left.
        let (own, rest) = pairs.split_at(pairs.len().min(TABLES_OF_PAIRS) - 1);
        let of_pairs = own.chunks(1).chain([rest]).map(|pairs| view(results, wording, table, None, pairs));
        [view(results, wording, table, Some(&plain), &[])]
            .into_iter()
            .filter(|it| !it.headings.is_empty())
            .chain(of_pairs)
            .collect()
    };
    results.tables.values().flat_map(parts).collect()
}

type Column<'a> = (&'a String, &'a InventoryColumn);
type Columns<'a> = Vec<Column<'a>>;

/// The columns of text go with the `plain` ones.
fn view<'a>(
    results: &'a Results,
    wording: &Wording,
    table: &'a Inventory,
    plain: Option<&[Column]>,
    pairs: &[Column],
) -> TableView<'a> {
    let texts = || table.texts.iter().filter(|_| plain.is_some());
    let plain = plain.unwrap_or_default();
    let label = |name: &str, column: &InventoryColumn| {
        let label = column.label.as_deref().map_or_else(|| wording.name(name), capitalised);
        match column.unit.as_deref() {
            Some(unit) if unit.starts_with("1/") => with_unit(label, Some(unit)),
            Some(unit) => format!("{label}, {unit}"),
            None => label,
        }
    };
    let across = |column: &InventoryColumn| results.tables.get(column.across.as_ref()?);
    let mut headings: Vec<String> = texts().map(|(heading, _)| capitalised(heading)).collect();
    headings.extend(plain.iter().map(|(name, it)| label(name, it)));
    for (name, column) in pairs {
        let heading = |row: &String| {
            if pairs.len() == 1 { row.clone() } else { format!("{}: {row}", label(name, column)) }
        };
        headings.extend(across(column).into_iter().flat_map(|other| other.rows.values()).map(heading));
    }
    let more_columns = headings.len().saturating_sub(COLUMNS);
    headings.truncate(COLUMNS);
    let row = |(at, (id, title)): (usize, (&'a String, &'a String))| {
        let cells = plain.iter().chain(pairs).flat_map(|(_, column)| {
            let width = across(column).map_or(1, |other| other.rows.len());
            &column.values[at * width..][..width]
        });
        RowView {
            id: Some(id.as_str()).filter(|id| !id.contains('.') && id != title),
            title,
            chainage: table.chainages.get(at).map(String::as_str),
            values: texts()
                .map(|(_, cells)| cells[at].clone())
                .chain(cells.map(|&value| as_given(value)))
                .take(COLUMNS)
                .collect(),
        }
    };
    let sources = table.source.iter().chain(pairs.iter().flat_map(|(_, it)| &it.source));
    TableView {
        title: capitalised(&table.title),
        sources: Vec::from_iter(sources.map(String::as_str).collect::<indexmap::IndexSet<_>>()).join("; "),
        pair: pairs.first().filter(|_| pairs.len() == 1).and_then(|(name, column)| {
            Some(Pair { label: label(name, column), across: capitalised(&across(column)?.title) })
        }),
        headings,
        rows: table.rows.iter().enumerate().take(ROWS).map(row).collect(),
        more_rows: table.rows.len().saturating_sub(ROWS),
        more_columns,
    }
}
