//! The cells of a project's tables, as names in expressions.

use qra_expr::Node;
use qra_model::did_you_mean;

use crate::compiler::Compiler;
use crate::context::Scope;
use crate::expression::Term;
use crate::keys::Cell;

impl<'p> Compiler<'p> {
    /// The cells that a name can mean with the rows of a scope. More than one is an error.
    pub(super) fn cells_named(&self, name: &str, scope: Scope<'p>) -> impl Iterator<Item = (&'p str, Cell)> {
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

    pub(super) fn cell(&mut self, cell: Cell) -> Node {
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
            self.model.graph.slot(slot, value)
        })
    }

    /// The stand-in for a column that has no row in this scope; none if `name` is no column.
    pub(super) fn beyond_rows(&mut self, name: &str, term: Term) -> Option<Node> {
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
    pub(super) fn text_cell(&self, name: &str, scope: Scope<'p>) -> Option<&'p str> {
        let tables = &self.project.inventories;
        scope.rows().find_map(|own| Some(tables[own.table].text_column(name)?[own.row].as_str()))
    }

    /// Whether the cell under a heading has a text; none if no table has that heading.
    pub(super) fn text_test(&mut self, name: &str, text: &str, term: Term, scope: Scope<'p>) -> Option<Node> {
        let tables = &self.project.inventories;
        if self.project.lacks_tables {
            return Some(self.graph.invalid());
        }
        let columns = || tables.iter().enumerate().filter_map(|(at, it)| Some((at, it.text_column(name)?)));
        let having = self.rows.texts.entry((name.into(), text.into()));
        let having = having
            .or_insert_with(|| columns().filter(|(_, cells)| cells.iter().any(|it| it == text)).collect());
        let Some(&(first, _)) = having.first() else {
            columns().next()?;
            let known = columns().flat_map(|(_, cells)| cells).map(String::as_str);
            let error = term.error(format!("no row has '{text}' under `{name}`"));
            return Some(self.fail(error.hint(did_you_mean(text, known))));
        };
        let cell = |(table, cells): &(usize, &'p [String])| {
            Some(&cells[scope.rows().find(|it| it.table == *table)?.row])
        };
        Some(match having.iter().find_map(cell) {
            Some(cell) => self.graph.constant(f64::from(cell == text)),
            None => self.no_row(name, &tables[first].id, term),
        })
    }
}
