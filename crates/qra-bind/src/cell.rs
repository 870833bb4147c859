//! The cells of a project's tables, as names in expressions.

use qra_expr::Node;
use qra_graph::ColumnTotal;
use qra_model::{Diagnostic, did_you_mean, plain_text};

use crate::binder::{Binder, TextColumn};
use crate::context::Scope;
use crate::expression::Term;
use crate::keys::Cell;

/// The most empty cells of one column that are reported, since all of them may be empty.
const MOST_LISTED: usize = 10;

impl<'p> Binder<'p> {
    /// The cells that a name can mean with the rows of a scope. More than one is an error.
    pub(crate) fn cells_named(&self, name: &str, scope: Scope<'p>) -> impl Iterator<Item = (&'p str, Cell)> {
        let tables = &self.project.inventories;
        scope.rows().filter_map(move |own| {
            let (column, name, found) = tables[own.table].columns.get_full(name)?;
            let across = match found.across {
                Some(other) => Some(scope.rows().find(|it| it.table == other)?),
                None => None,
            };
            Some((name.as_str(), Cell { table: own.table, column, row: own.row, across }))
        })
    }

    pub(crate) fn cell(&mut self, cell: Cell) -> Node {
        let tables = &self.project.inventories;
        let Some((name, column)) = tables[cell.table].columns.get_index(cell.column) else {
            return self.graph.invalid();
        };
        let at = cell.across.map_or(cell.row, |other| cell.row * tables[other.table].rows.len() + other.row);
        let value = self.graph.constant(column.values[at]);
        if self.is_large {
            return value;
        }
        *self.rows.cells.entry(cell).or_insert_with(|| {
            let (slot, label) = (self.model.graph.new_slot(), column.label.as_ref().unwrap_or(name));
            let other = cell.across.map(|it| format!(", {}", it.of(tables).title)).unwrap_or_default();
            self.model
                .cells
                .insert(slot, format!("{label}: {}{other}", tables[cell.table].rows[cell.row].title));
            let node = self.model.graph.slot(slot, value);
            if let Some(total) = column.total {
                let (table, part) = (&tables[cell.table].id, if column.is_wide { &other[..] } else { "" });
                let totalled = self.model.totals.entry(format!("the column `{name}` of `{table}`{part}"));
                totalled.or_insert(ColumnTotal { cells: Vec::new(), total }).cells.push(node);
            }
            node
        })
    }

    /// The stand-in for a column that has no row in this scope; none if `name` is no column.
    pub(crate) fn beyond_rows(&mut self, name: &str, term: Term) -> Option<Node> {
        if self.project.lacks_tables {
            return Some(self.graph.invalid());
        }
        let table = self.project.inventories.iter().find(|it| it.columns.contains_key(name))?;
        Some(self.no_row(name, &table.id, term))
    }

    fn no_row(&mut self, name: &str, table: &str, term: Term) -> Node {
        if let Some(is_beyond) = &mut self.rows.is_beyond {
            *is_beyond = true;
            return self.graph.invalid();
        }
        self.fail(term.error(format!("`{name}` is a column of `{table}`, but no one row is meant here")).hint(
            "a hazard with `each` has its row in its own keys and its tree; a group has its row in its own keys, and in \
             its `hit`, `lethality` and `damage`; a value for a pair needs both",
        ))
    }

    /// The text under a heading, in the first row of the scope that has one.
    pub(crate) fn text_cell(&mut self, name: &str, scope: Scope<'p>) -> Option<&'p str> {
        let tables = &self.project.inventories;
        let (own, heading) =
            scope.rows().find_map(|own| Some((own, tables[own.table].text_heading(name)?)))?;
        self.tested.insert((own.table, heading));
        Some(&tables[own.table].texts[heading][own.row])
    }

    /// Whether the cell under a heading has a text; none if no table has that heading.
    pub(crate) fn text_test(&mut self, name: &str, text: &str, term: Term, scope: Scope<'p>) -> Option<Node> {
        let tables = &self.project.inventories;
        if self.project.lacks_tables {
            return Some(self.graph.invalid());
        }
        let key = (name.to_owned(), text.to_owned());
        if !self.rows.texts.contains_key(&key) {
            let having = self.columns_having(name, text, term)?;
            self.rows.texts.insert(key.clone(), having);
        }
        let having = &self.rows.texts[&key];
        let Some(first) = having.first().map(|it| it.table) else { return Some(self.graph.invalid()) };
        let is_same = |it: &TextColumn<'p>| {
            Some(it.cells[scope.rows().find(|own| own.table == it.table)?.row] == it.spelling)
        };
        Some(match having.iter().find_map(is_same) {
            Some(is_same) => self.graph.constant(f64::from(is_same)),
            None => self.no_row(name, &tables[first].id, term),
        })
    }

    /// The columns under a heading that have a text, with an error if there are none; none if there is no such heading.
    fn columns_having(&mut self, name: &str, text: &str, term: Term) -> Option<Vec<TextColumn<'p>>> {
        let (tables, wanted) = (&self.project.inventories, plain_text(text));
        let columns = || tables.iter().enumerate().filter_map(|(at, it)| Some((at, it.text_heading(name)?)));
        columns().next()?;
        let mut having = Vec::new();
        for (table, heading) in columns() {
            let cells = &tables[table].texts[heading];
            let Some(spelling) = cells.iter().find(|it| plain_text(it) == wanted) else { continue };
            having.push(TextColumn { table, cells, spelling });
            // An empty cell would fail every test, and so take the other value without a word.
            let empty = cells.iter().zip(&tables[table].rows).filter(|(cell, _)| cell.is_empty());
            let is_first = self.tested.insert((table, heading));
            for (_, row) in empty.take(MOST_LISTED).filter(|_| is_first) {
                let message = format!(
                    "row {}: the column `{heading}` is tested, but has no text here",
                    row.place.line()
                );
                self.fail(Diagnostic::error(message).at(&row.place).hint("fill it in, if only with `other`"));
            }
        }
        if having.is_empty() {
            let known =
                columns().flat_map(|(table, heading)| &tables[table].texts[heading]).map(String::as_str);
            self.fail(
                term.error(format!("no row has '{text}' under `{name}`")).hint(did_you_mean(text, known)),
            );
        }
        Some(having)
    }
}
