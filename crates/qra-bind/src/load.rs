//! The load in a range of a hazard curve.

use qra_expr::Node;
use qra_functions::curve::Query;
use qra_model::{Diagnostic, Place, did_you_mean};

use crate::binder::Binder;
use crate::context::{Range, Scope};

impl<'p> Binder<'p> {
    /// Each range of the question that a `per_load` names; with no such key, one case with no range.
    pub(crate) fn ranges_of(&mut self, per_load: Option<&str>, place: &Place) -> Vec<Option<Range<'p>>> {
        let (Some(wanted), project) = (per_load, self.project) else { return vec![None] };
        let questions = || {
            project
                .trees
                .values()
                .filter_map(|tree| Some((tree.questions.first()?.id.as_str(), tree.loads()?)))
        };
        let Some((_, loads)) = questions().find(|(id, _)| *id == wanted) else {
            let error =
                Diagnostic::error(format!("there is no question of load ranges `{wanted}`")).at(place);
            self.diagnostics.push(error.hint(did_you_mean(wanted, questions().map(|(id, _)| id))));
            return Vec::new();
        };
        (0..loads.ranges.len()).map(|index| Some(Range { loads, index })).collect()
    }

    /// How often the lower end of a range is exceeded; 0 past the last range.
    pub fn reaching(&mut self, range: Range<'p>, place: &Place, scope: Scope<'p>) -> Node {
        let Some(&(_, from)) = range.loads.ranges.get(range.index) else { return self.graph.constant(0.0) };
        let from = self.graph.constant(from);
        let node = self.read_curve(&range.loads.curve, Query::Bound, from, scope);
        self.places.entry(node).or_insert_with(|| place.clone());
        node
    }

    /// How often the lower end of a range is exceeded, and how often its upper end is.
    pub fn reaching_ends(&mut self, range: Range<'p>, place: &Place, scope: Scope<'p>) -> [Node; 2] {
        [range.index, range.index + 1].map(|index| self.reaching(Range { index, ..range }, place, scope))
    }

    /// The load below which `fraction` of a range's events fall.
    pub fn load_in(&mut self, range: Range<'p>, fraction: Node, scope: Scope<'p>) -> Node {
        self.read_curve(&range.loads.curve, Query::LoadIn(range.bounds()), fraction, scope)
    }

    /// The load as a tree's expressions see it.
    pub fn load_on_path(&mut self, range: Range<'p>, scope: Scope<'p>) -> Node {
        self.shortcuts.median_loads |= range.loads.at_median;
        let share = self.share_exceeding(range);
        self.read_curve(&range.loads.curve, Query::LoadExceededBy(range.bounds()), share, scope)
    }

    /// The share of a range's events that exceed the load on a path.
    fn share_exceeding(&mut self, range: Range<'p>) -> Node {
        let half = self.graph.constant(0.5);
        let slot = self.integrating.as_ref().and_then(|hazard| hazard.shares.get(range.index).copied());
        slot.map_or(half, |slot| self.graph.slot(slot, half))
    }
}
