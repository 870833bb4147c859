//! What is found by looking over a whole model, once it is compiled.

use qra_expr::{Op, Unary};
use qra_model::Diagnostic;

use crate::model::{LimitStateCase, Model};
use crate::option::Variant;

impl Model<'_> {
    /// Warns of questions, cases and outcomes that no path reaches: mostly an earlier one has hidden them.
    pub fn warn_of_unreached(&mut self) {
        if self.diagnostics.has_errors() {
            return;
        }
        for (id, tree) in &self.project.trees {
            let users = || self.base.hazards.iter().filter(|hazard| hazard.hazard.tree.as_ref() == Some(id));
            let mut reached = rustc_hash::FxHashSet::default();
            for hazard in users() {
                hazard.paths.fold(0, |&level, branch| {
                    if branch.answer.answer.is_some() || level == tree.questions.len() {
                        reached.insert((level, branch.answer.choice));
                    }
                    level + 1
                });
            }
            let cases = tree.questions.iter().enumerate().flat_map(|(level, question)| {
                let name = move |i: usize| format!("case {} of the question `{}`", i + 1, question.id);
                question.cases.iter().enumerate().map(move |(i, case)| ((level, i), name(i), &case.place))
            });
            let outcomes = (tree.outcomes.iter().enumerate())
                // A last outcome for all other paths is a safeguard, and may well be idle.
                .filter(|(i, outcome)| outcome.when.is_some() || i + 1 < tree.outcomes.len())
                .map(|(i, outcome)| {
                    ((tree.questions.len(), i), format!("outcome {}", i + 1), &outcome.place)
                });
            for (_, what, place) in
                cases.chain(outcomes).filter(|(key, ..)| !reached.is_empty() && !reached.contains(key))
            {
                let warning = Diagnostic::warning(format!("no path reaches {what} in the tree `{id}`"));
                self.diagnostics
                    .push(warning.at(place).hint("the first match counts, so an earlier one may hide it"));
            }
        }
    }

    /// Lists, for each variant, the nodes whose values can call for a caution.
    pub fn watch_for_slips(&mut self) {
        let watched = |variant: &Variant| {
            let is_own = |case: &&LimitStateCase| case.option == variant.option;
            let cases = self.limit_states.iter().filter(is_own).map(|case| case.node);
            let scenarios =
                variant.scenarios().flat_map(|it| [it.frequency, it.fatalities, it.economic_loss, it.guard]);
            let shown = [&variant.parameters, &variant.individual_risk, &variant.top_probabilities];
            let roots =
                cases.chain(scenarios).chain(shown.into_iter().flat_map(|nodes| nodes.values().copied()));
            let grounds =
                self.stability.iter().filter(|it| it.option == variant.option).flat_map(|it| &it.arguments);
            let mut nodes =
                self.graph.upstream(roots.chain(self.sections.values().flatten().chain(grounds).copied()));
            nodes.retain(|&node| match self.graph.op(node) {
                Op::Call(function, _) => self.explained.contains_key(function),
                Op::Unary(op, _) => {
                    matches!(op, Unary::Sin | Unary::Cos | Unary::Tan | Unary::Radians | Unary::Degrees)
                }
                _ => false,
            });
            nodes
        };
        let mut lists = self.variants().map(watched).collect::<Vec<_>>().into_iter();
        let Model { base, options, .. } = self;
        for variant in [base].into_iter().chain(options.iter_mut().map(|option| &mut option.variant)) {
            variant.watched = lists.next().unwrap_or_default();
        }
    }
}
