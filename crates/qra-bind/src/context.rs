//! What the names in an expression mean, on the path on which it is used.

use qra_event_tree::Branch;
use qra_expr::Node;
use qra_graph::{Occasion, Step};
use qra_hazard::LoadRange;
use qra_model::{Hazard, Inventory, Loads, RowRef, Tree};

/// Whose overrides of the parameters apply.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Scope<'p> {
    pub hazard: Option<&'p str>,
    /// The id of the option.
    pub option: Option<&'p str>,
    /// None unless a value can depend on it.
    pub group: Option<&'p str>,
    /// The hazard's rows, then the group's.
    pub rows: [Option<RowRef>; 3],
}

impl<'p> Scope<'p> {
    pub fn with_hazard(self, id: &'p str, hazard: &Hazard) -> Self {
        let row = |at: usize| hazard.rows.get(at).copied();
        Self { hazard: Some(id), rows: [row(0), row(1), None], ..self }
    }

    pub fn with_group(self, id: Option<&'p str>, row: Option<RowRef>) -> Self {
        let [one, other, _] = self.rows;
        Self { group: id, rows: [one, other, row], ..self }
    }

    pub(crate) fn rows(self) -> impl Iterator<Item = RowRef> {
        self.rows.into_iter().flatten()
    }
}

/// One of a parameter's definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Definition<'p> {
    pub(crate) name: &'p str,
    /// 0 for the project's own; each override is one higher.
    pub(crate) layer: usize,
}

/// What the names in an expression mean.
#[derive(Clone, Copy)]
pub struct Context<'p, 'c> {
    pub scope: Scope<'p>,
    pub defining: Option<Definition<'p>>,
    pub path: Option<PathView<'p, 'c>>,
    /// A limit state's own names.
    pub locals: &'c [(&'c str, Node)],
    /// The condition under which the expression is used.
    pub guard: Node,
}

impl Context<'_, '_> {
    pub(crate) fn occasion(&self, tables: &[Inventory]) -> Occasion {
        let hazard = self.scope.hazard.map(|id| format!("for the hazard `{id}`"));
        let path = self.path.and_then(|path| path.describe()).map(|path| format!("on the path {path}"));
        let option = self.scope.option.map(|id| format!("with the option `{id}`"));
        let own = self.scope.rows().map(|row| row.of(tables).place.clone());
        let of_pairs = |row: RowRef| {
            tables[row.table].columns.values().filter_map(move |column| {
                let other = self.scope.rows().find(|it| Some(it.table) == column.across)?;
                column.place_of_pair(row.row, other.row, tables[other.table].rows.len())
            })
        };
        let places = own.chain(self.scope.rows().flat_map(of_pairs));
        let rows = indexmap::IndexSet::<_>::from_iter(
            places.map(|it| format!("in row {} of {}", it.line(), it.file())),
        );
        let joined = |parts: Vec<String>| (!parts.is_empty()).then(|| parts.join(", "));
        Occasion {
            state: joined([option, hazard, path].into_iter().flatten().collect()),
            rows: joined(rows.into_iter().collect()),
        }
    }
}

impl<'p> Context<'p, '_> {
    /// The range that this path has taken of the load question `id`. The inner none is for no path in
    /// particular.
    pub(crate) fn range_of(&self, id: &str) -> Option<Option<Range<'p>>> {
        let tree = self.path.filter(|path| path.known > 0)?.tree;
        (tree.loads().is_some() && tree.questions[0].id == id).then(|| self.range())
    }

    /// The load range of this path, if it has one.
    pub fn range(&self) -> Option<Range<'p>> {
        let path = self.path?;
        let (loads, answer) = (path.tree.loads()?, path.steps?.first()?.answer.answer.as_deref()?);
        Some(Range { loads, index: path.tree.questions[0].answers.get_index_of(answer)? })
    }
}

#[derive(Clone, Copy)]
pub struct PathView<'p, 'c> {
    pub tree: &'p Tree,
    /// How many of the tree's questions come before the expression.
    pub known: usize,
    /// None when an expression is only being checked, on no path in particular.
    pub steps: Option<&'c [Branch<Step, Node>]>,
    /// Whether the questions of other trees may be named; on this path they are not asked.
    pub any_tree: bool,
}

impl PathView<'_, '_> {
    /// The answers on the path, as a condition that would select it; none if it has no answers.
    pub fn describe(&self) -> Option<String> {
        let answered = self.tree.questions.iter().zip(self.steps?);
        let tests =
            answered.filter_map(|(q, step)| Some(format!("{} == '{}'", q.id, step.answer.answer.as_ref()?)));
        Some(tests.collect::<Vec<_>>().join(" and ")).filter(|text| !text.is_empty())
    }
}

/// One range of a question's loads.
#[derive(Clone, Copy)]
pub struct Range<'p> {
    pub loads: &'p Loads,
    pub index: usize,
}

impl<'p> Range<'p> {
    pub(crate) fn name(self) -> &'p str {
        let (name, _) = &self.loads.ranges[self.index];
        name
    }

    pub fn bounds(self) -> LoadRange {
        LoadRange {
            from: self.loads.ranges[self.index].1,
            to: self.loads.ranges.get(self.index + 1).map(|&(_, from)| from),
        }
    }
}
