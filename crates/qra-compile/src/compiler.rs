//! What is known so far of the project's trees.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use qra_bind::Binder;
use qra_expr::Node;
use qra_model::Project;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most scenarios in one project.
pub(crate) const MAX_SCENARIOS: usize = 250_000;

/// A question's answers on one path, each with its probability.
pub(crate) type Answers = Vec<(Arc<str>, Node)>;

pub(crate) struct Compiler<'p> {
    pub(crate) binder: Binder<'p>,
    pub(crate) scenarios_left: usize,
    /// How many times a scenario has met a group.
    pub(crate) exposures: usize,
    pub(crate) trees_behind: FxHashMap<Node, Vec<&'p str>>,
    pub(crate) compared_trees: FxHashSet<Vec<Vec<&'p str>>>,
    /// Under `weakest_first`: the modes' probabilities and shares in the load range before this one.
    pub(crate) lower_load: Option<LowerLoad>,
}

impl<'p> Compiler<'p> {
    pub(crate) fn new(project: &'p Project, is_strict: bool) -> Self {
        Self {
            binder: Binder::new(project, is_strict),
            scenarios_left: MAX_SCENARIOS,
            exposures: 0,
            trees_behind: FxHashMap::default(),
            compared_trees: FxHashSet::default(),
            lower_load: None,
        }
    }
}

impl<'p> Deref for Compiler<'p> {
    type Target = Binder<'p>;

    fn deref(&self) -> &Binder<'p> {
        &self.binder
    }
}

impl DerefMut for Compiler<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.binder
    }
}

/// Under `weakest_first`: the modes at one load.
#[derive(Clone)]
pub(crate) struct AtLoad {
    /// Each one's probability alone.
    pub(crate) alone: Vec<Node>,
    /// Each one's probability of having failed first.
    pub(crate) shares: Vec<Node>,
}

/// What a load range hands on to the next.
pub(crate) struct LowerLoad {
    /// The modes' probabilities alone at its median load.
    pub(crate) median: Vec<Node>,
    pub(crate) end: AtLoad,
}
