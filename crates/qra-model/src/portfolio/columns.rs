//! What each column of a register is for.

use std::collections::{BTreeMap, BTreeSet};

use qra_format::{Item, OpenTable, Quantity, Reader};
use qra_source::{Diagnostic, nearest};

use crate::portfolio::register::{Column, Portfolio};

/// Columns by their places.
pub(super) struct Roles {
    pub id: usize,
    pub name: Option<usize>,
    pub model: Option<usize>,
    /// Whether the last model serves the rows that choose none.
    pub has_default_model: bool,
    pub date: Option<usize>,
    pub location: Option<[usize; 2]>,
    /// One for each of the portfolio's columns, with its factor.
    pub parameters: Vec<(usize, Option<f64>)>,
}

/// Finds columns, and remembers which have a use.
struct Finder<'a, 'f> {
    reader: &'a mut Reader<'f>,
    open: &'a OpenTable,
    table: &'a Item,
    used: BTreeSet<usize>,
}

impl Finder<'_, '_> {
    /// The column that an item names, which must be there.
    fn named(&mut self, item: &Item, name: &str) -> Option<usize> {
        let found = self
            .open
            .table
            .column(name)
            .map_err(|problem| self.reader.report(self.open.locate(problem, &item.place)))
            .ok();
        found.inspect(|&at| self.used.extend([at]))
    }

    fn if_present(&mut self, name: &str) -> Option<usize> {
        let found = self
            .open
            .table
            .find_column(name)
            .map_err(|problem| self.reader.report(self.open.locate(problem, &self.table.place)))
            .ok()?;
        found.inspect(|&at| self.used.extend([at]))
    }

    /// The column that a key names, or else the first of the usual ones.
    fn role(&mut self, key: &str, usual: &[&str]) -> Option<usize> {
        match self.table.get(key) {
            Some(item) => self.named(item, item.as_str()?),
            None => usual.iter().find_map(|name| self.if_present(name)),
        }
    }

    fn listed(&mut self, key: &str) -> Vec<usize> {
        self.table.list(key).iter().filter_map(|item| self.named(item, item.as_str()?)).collect()
    }
}

pub(super) fn read_columns(
    reader: &mut Reader,
    root: &Item,
    table: &Item,
    open: &OpenTable,
    portfolio: &mut Portfolio,
) -> Option<Roles> {
    let models = portfolio.models.iter().filter_map(|model| model.project.as_ref().ok());
    let parameters: BTreeMap<&str, &Quantity> = models
        .flat_map(|project| &project.parameters)
        .map(|(name, quantity)| (name.as_str(), quantity))
        .collect();
    let all_models_read = portfolio.models.iter().all(|model| model.project.is_ok());
    let mappings = root.map("columns", |_, item| item.clone());
    for (name, item) in
        mappings.iter().filter(|(name, _)| all_models_read && !parameters.contains_key(name.as_str()))
    {
        reader.unknown("parameter", name, &item.key_place, parameters.keys().copied());
    }
    let heading_row = open
        .table
        .geometry
        .as_ref()
        .map_or_else(|| open.source.line(open.table.header_row), |_| open.place.clone());
    let headings = &open.table.headers;
    let mut finder = Finder { reader, open, table, used: BTreeSet::new() };
    let ignored = finder.listed("ignore");

    let mut given = Vec::new();
    for (&name, quantity) in &parameters {
        let mapping = mappings.get(name);
        let found = match mapping {
            Some(item) => finder.named(item, item.as_str().or(item.str("column")).unwrap_or(name)),
            None => finder.if_present(name).filter(|at| !ignored.contains(at)),
        };
        let Some(at) = found else { continue };
        let scale = mapping.and_then(|item| item.number("scale"));
        let warning = qra_inventory::unit_warning(finder.reader, open, at, name, quantity.unit.as_deref());
        if let Some(warning) = warning.filter(|_| scale.is_none()) {
            let hint = format!("under [columns], give `{name} = {{ scale = … }}`, with 1 if they agree");
            finder.reader.report(warning.hint(hint));
        }
        portfolio.columns.push(Column { parameter: name.to_owned(), heading: headings[at].clone() });
        given.push((at, scale));
    }

    let geographic = [
        finder.role("longitude", &["longitude", "lon", "lng"]),
        finder.role("latitude", &["latitude", "lat"]),
    ];
    let grid = [finder.role("easting", &["easting"]), finder.role("northing", &["northing"])];
    let both = |[x, y]: [Option<usize>; 2]| Some([x?, y?]);
    // One coordinate without the other is of no use, and is reported as unused.
    [geographic, grid]
        .into_iter()
        .filter(|&pair| both(pair).is_none())
        .flatten()
        .flatten()
        .for_each(|at| finder.used.retain(|&used| used != at));
    portfolio.geographic = both(geographic).is_some();
    portfolio.grouped = finder.listed("group_by");
    let described: BTreeSet<usize> =
        portfolio.grouped.iter().copied().chain(finder.listed("describe")).collect();
    portfolio.described = described.into_iter().collect();
    portfolio.headings.clone_from(headings);
    let roles = Roles {
        id: finder.role("id", &["id"])?,
        name: finder.role("name", &["name"]),
        model: finder.role("model_column", &[]),
        has_default_model: table.get("model").is_some(),
        date: finder.role("date_column", &[]),
        location: both(geographic).or(both(grid)),
        parameters: given,
    };

    let used = finder.used;
    let unset = || {
        parameters
            .keys()
            .copied()
            .filter(|name| portfolio.columns.iter().all(|column| column.parameter != *name))
    };
    for (at, heading) in headings.iter().enumerate().filter(|(at, _)| all_models_read && !used.contains(at)) {
        let message = match near_miss(&open.table.full_heading(at), unset()).filter(|_| !heading.is_empty()) {
            Some(name) => format!(
                "the column `{heading}` is not used, and `{name}` keeps the model's value: did you mean \
                 `{name}`?"
            ),
            None if open.table.is_bookkeeping(at) => continue,
            None if !heading.is_empty() => format!("the column `{heading}` is not used"),
            None if open.table.rows.iter().all(|row| row.cell(at).is_missing()) => continue,
            None => format!("column {} has no heading, and is not used", at + 1),
        };
        reader.report(
            Diagnostic::warning(message)
                .at(&heading_row)
                .hint("map it to a parameter under [columns], or list it in `describe` or `ignore`"),
        );
    }
    Some(roles)
}

fn near_miss<'a>(heading: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let bare =
        heading.split(['(', '[']).next().unwrap_or(heading).trim().to_lowercase().replace([' ', '-'], "_");
    let overlaps =
        |name: &&str| bare.len().min(name.len()) >= 4 && (name.contains(&bare) || bare.contains(*name));
    nearest(&bare, names.clone()).or_else(|| names.into_iter().find(overlaps))
}
