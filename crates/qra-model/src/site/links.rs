//! How a project's tables refer to each other.

use qra_source::{Diagnostic, Place, did_you_mean};

use crate::site::project::Project;

impl Project {
    /// Whether an outcome of any tree names the group.
    pub fn names_group(&self, id: &str) -> bool {
        self.trees
            .values()
            .flat_map(|tree| &tree.outcomes)
            .any(|outcome| outcome.groups().any(|group| group == id))
    }

    /// Finds names that clash, and parts that nothing leads to.
    pub(crate) fn check_links(&mut self, header: &Place) {
        let is_parameter = |name| {
            self.parameters.contains_key(name)
                || self.hazards.values().any(|h| h.parameters.contains_key(name))
        };
        for question in self.trees.values().flat_map(|tree| &tree.questions).filter(|q| is_parameter(&q.id)) {
            let error = Diagnostic::error(format!("`{}` is both a question and a parameter", question.id));
            self.diagnostics.push(error.at(&question.place).hint("rename one of them"));
        }
        for (id, hazard) in &self.hazards {
            let Some(tree) = hazard.tree.as_ref().map(|id| &self.trees[id]) else { continue };
            let unreadable = tree.questions.first().is_some_and(|first| first.answers.is_empty());
            self.diagnostics.push(match (&hazard.frequency, tree.loads()) {
                (Some(frequency), Some(_)) => {
                    Diagnostic::error("this hazard has its frequency from the curve of its load ranges")
                        .at(frequency.place())
                        .hint("remove `frequency`")
                }
                (None, None) if !unreadable => {
                    Diagnostic::error(format!("`frequency` is missing from the hazard `{id}`"))
                        .at(&hazard.place)
                        .hint("say how often it happens, per year")
                }
                _ => continue,
            });
        }
        for (tree, loads) in self
            .trees
            .values()
            .filter_map(|tree| Some((tree, tree.loads()?)))
            .filter(|(_, loads)| !self.curves.contains_key(&loads.curve))
        {
            let error = Diagnostic::error(format!("unknown hazard curve `{}`", loads.curve))
                .at(&tree.questions[0].cases[0].place);
            self.diagnostics
                .push(error.hint(did_you_mean(&loads.curve, self.curves.keys().map(String::as_str))));
        }
        for (name, variable) in self
            .limit_states
            .values()
            .flat_map(|state| &state.variables)
            .filter(|(name, _)| is_parameter(name))
        {
            let error = Diagnostic::error(format!("`{name}` is both a random variable and a parameter"))
                .at(variable.place());
            self.diagnostics.push(error.hint("rename one of them"));
        }
        for (id, tree) in
            self.logic.trees.iter().filter(|(id, tree)| tree.individual_risk && self.groups.contains_key(*id))
        {
            let error =
                Diagnostic::error(format!("`{id}` is both a group and a fault tree with an individual risk"));
            self.diagnostics.push(error.at(&tree.place).hint("rename one of them"));
        }
        if self.diagnostics.has_errors() {
            return;
        }
        let used: std::collections::BTreeSet<_> =
            self.hazards.values().filter_map(|h| h.tree.as_ref()).collect();
        for (id, tree) in self.trees.iter().filter(|(id, _)| !used.contains(id)) {
            let warning = Diagnostic::warning(format!("no hazard uses the tree `{id}`, so it adds no risk"));
            self.diagnostics.push(warning.at(&tree.place));
        }
        let outcomes = || used.iter().flat_map(|id| &self.trees[*id].outcomes);
        for (id, group) in
            self.groups.iter().filter(|(id, _)| outcomes().all(|o| o.groups().all(|group| group != *id)))
        {
            let warning =
                Diagnostic::warning(format!("no outcome names the group `{id}`, so its risk is zero"));
            self.diagnostics.push(warning.at(&group.place));
        }
        if self.hazards.is_empty() && self.logic.trees.is_empty() && self.limit_states.is_empty() {
            self.diagnostics
                .push(Diagnostic::warning("the project has no hazard, so no risk is assessed").at(header));
        }
    }
}
