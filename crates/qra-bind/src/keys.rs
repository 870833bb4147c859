//! What makes two things the same to the compiler, so that each is compiled once.

use qra_expr::Node;
use qra_functions::curve::CurveKind;
use qra_graph::{Literal, Rule};

use crate::context::{Definition, Range, Scope};

/// A parameter, or one of its overrides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ParameterKey<'p> {
    pub(crate) definition: Definition<'p>,
    pub scope: Scope<'p>,
}

/// A rule that a value must keep wherever its guard holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CheckKey {
    pub node: Node,
    pub guard: Node,
    pub rule: Rule,
}

/// Top events that occur, or do not, together.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct JointKey<'p> {
    pub(crate) literals: Vec<Literal<'p>>,
    pub scope: Scope<'p>,
}

/// A curve, as one kind of curve.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CurveKey<'p> {
    pub(crate) id: &'p str,
    pub(crate) kind: CurveKind,
    pub scope: Scope<'p>,
}

/// A flood.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FloodKey<'p> {
    pub(crate) id: &'p str,
    pub scope: Scope<'p>,
}

/// One load range.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct RangeId {
    /// The address of its question's ranges.
    pub(crate) loads: usize,
    pub(crate) index: usize,
}

/// A limit state or a stability analysis, in one load range if it has a value for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CaseKey<'p> {
    pub(crate) id: &'p str,
    pub(crate) range: Option<RangeId>,
    pub scope: Scope<'p>,
}

impl<'p> CaseKey<'p> {
    pub(crate) fn new(id: &'p str, range: Option<Range>, scope: Scope<'p>) -> Self {
        let range = range.map(|it| RangeId { loads: std::ptr::from_ref(it.loads).addr(), index: it.index });
        Self { id, range, scope }
    }
}

/// A limit state with the values that it reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ReliabilityKey<'p> {
    pub(crate) id: &'p str,
    pub(crate) arguments: Vec<Node>,
}

/// One of a limit state's random variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct VariableKey<'p> {
    pub(crate) limit_state: &'p str,
    pub(crate) name: &'p str,
}

/// One number of a table, by places.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub(crate) table: usize,
    pub(crate) column: usize,
    pub(crate) row: usize,
    /// The row of the other table, for a pair.
    pub(crate) across: Option<qra_model::RowRef>,
}
