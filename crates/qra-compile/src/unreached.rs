//! Expressions that no path reaches, which are compiled only for their errors.

use qra_bind::{Context, PathView, Scope, Want};
use qra_model::Quantity;

use crate::compiler::Compiler;

impl Compiler<'_> {
    /// Finds the unknown names and wrong types in expressions that no path happens to reach.
    pub(super) fn check_unreached_expressions(&mut self) {
        let project = self.project;
        for (id, tree) in &project.trees {
            let user = project.hazards.iter().find(|(_, hazard)| hazard.tree.as_ref() == Some(id));
            let plain =
                self.context(user.map(|(id, it)| Scope::default().with_hazard(id, it)).unwrap_or_default());
            let context = |known, any_tree| Context {
                path: Some(PathView { tree, known, steps: None, any_tree }),
                ..plain
            };
            let end = tree.questions.len();
            let mut conditions = vec![(end, &tree.failure)];
            let mut numbers = Vec::from_iter(tree.fatalities_without_failure.iter().map(|it| (end, it)));
            for (level, question) in tree.questions.iter().enumerate() {
                conditions.push((level, &question.when));
                for case in &question.cases {
                    conditions.push((level, &case.when));
                    numbers.extend(case.branches.quantities().map(|quantity| (level, quantity)));
                }
            }
            for outcome in &tree.outcomes {
                conditions.push((end, &outcome.when));
                let single =
                    [&outcome.fatalities, &outcome.fatalities_without_failure, &outcome.economic_loss];
                numbers.extend(single.into_iter().flatten().map(|quantity| (end, quantity)));
                let by_group = [&outcome.lethality, &outcome.collapse, &outcome.hit, &outcome.damage];
                for (family, quantity) in by_group.into_iter().flatten() {
                    let Some((id, group)) = project.members(family).next() else { continue };
                    for formula in
                        [quantity].into_iter().chain(group.quantities()).flat_map(Quantity::formulas)
                    {
                        let context = self.of_group(id, group, context(end, false));
                        self.formula(formula, Want::Number, context);
                    }
                }
            }
            for (level, when) in
                conditions.into_iter().filter_map(|(level, when)| Some((level, when.as_ref()?)))
            {
                self.formula(when, Want::Condition, context(level, false));
            }
            for (level, quantity) in numbers.into_iter().filter(|(_, quantity)| !quantity.formula.is_rest()) {
                for formula in quantity.formulas() {
                    self.formula(formula, Want::Number, context(level, false));
                }
            }
            for breakdown in project.breakdowns.values() {
                self.formula(&breakdown.when, Want::Condition, context(end, true));
            }
        }
        let unnamed = project.families.keys().filter(|id| !project.names_group(id));
        for (id, group) in unnamed.filter_map(|id| project.members(id).next()) {
            let path = project.trees.values().next().map(|tree| PathView {
                tree,
                known: usize::MAX,
                steps: None,
                any_tree: true,
            });
            let context = self.of_group(id, group, Context { path, ..self.context(Scope::default()) });
            for quantity in group.quantities() {
                self.formula(&quantity.formula, Want::Number, context);
            }
        }
    }
}
