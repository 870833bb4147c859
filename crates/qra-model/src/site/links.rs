//! How a project's tables refer to each other.

use std::collections::BTreeSet;

use qra_source::{Diagnostic, Diagnostics, Place, did_you_mean};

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
        for hazard in self.hazards.values() {
            let Some(tree) = hazard.tree.as_ref().map(|id| &self.trees[id]) else { continue };
            let unreadable = tree.questions.first().is_some_and(|first| first.answers.is_empty());
            self.diagnostics.push(match (&hazard.frequency, tree.loads()) {
                (Some(frequency), Some(_)) => {
                    Diagnostic::error("this hazard has its frequency from the curve of its load ranges")
                        .at(frequency.place())
                        .hint("remove `frequency`")
                }
                (None, None) if !unreadable => {
                    Diagnostic::error(format!("`frequency` is missing from the hazard `{}`", hazard.family))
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
        let used: BTreeSet<_> = self.hazards.values().filter_map(|h| h.tree.as_ref()).collect();
        for (id, tree) in self.trees.iter().filter(|(id, _)| !used.contains(id)) {
            let warning = Diagnostic::warning(format!("no hazard uses the tree `{id}`, so it adds no risk"));
            self.diagnostics.push(warning.at(&tree.place));
        }
        let outcomes = || used.iter().flat_map(|id| &self.trees[*id].outcomes);
        for id in self
            .families
            .keys()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter(|id| outcomes().all(|o| o.groups().all(|group| group != *id)))
        {
            let Some((_, group)) = self.members(id).next() else { continue };
            // It stands for a property alone.
            if group.people.is_nil() && !group.individual && outcomes().any(|o| o.damage.contains_key(id)) {
                continue;
            }
            let warning =
                Diagnostic::warning(format!("no outcome names the group `{id}`, so its risk is zero"))
                    .at(&group.place);
            self.diagnostics.push(warning);
        }
        if self.hazards.is_empty()
            && self.logic.trees.is_empty()
            && self.limit_states.is_empty()
            && self.stability.is_empty()
        {
            self.diagnostics
                .push(Diagnostic::warning("the project has no hazard, so no risk is assessed").at(header));
        }
    }

    /// The same for tables, limits and property. `property` is where that is asked for.
    pub(crate) fn check_rows(&mut self, property: Option<&Place>) {
        let mut found = Diagnostics::default();
        let questions: Vec<&String> =
            self.trees.values().flat_map(|tree| &tree.questions).map(|it| &it.id).collect();
        for (at, table) in self.inventories.iter().enumerate() {
            for (name, column) in &table.columns {
                if self.parameters.contains_key(name) || questions.contains(&name) {
                    let error =
                        Diagnostic::error(format!("`{name}` is both a column and a parameter or a question"));
                    found.push(error.at(&column.place).hint("rename one of them"));
                }
            }
            let mut rows = self
                .hazards
                .values()
                .flat_map(|it| &it.rows)
                .chain(self.groups.values().flat_map(|it| &it.row));
            if !rows.any(|row| row.table == at) && !self.diagnostics.has_errors() {
                let warning = Diagnostic::warning(format!(
                    "no hazard or group is made from the table `{}`, so it adds no risk",
                    table.id
                ));
                found.push(
                    warning.at(&table.rows[0].place).hint(format!("give one `each = \"{}\"`", table.id)),
                );
            }
        }
        let has_limit = self.criterion.as_ref().is_some_and(|it| it.individual.is_some());
        if let Some(group) =
            self.groups.values().find(|it| it.limit.is_some() && !(has_limit && it.individual))
        {
            let error = Diagnostic::error("a `limit` needs an individual risk, and criteria that judge it");
            found.push(error.at(&group.place));
        }
        let mut damages =
            self.trees.values().flat_map(|tree| &tree.outcomes).flat_map(|it| &it.damage).peekable();
        if let Some(place) = property.filter(|_| damages.peek().is_none()) {
            found.push(Diagnostic::error("no outcome has a `damage` to rate").at(place));
        }
        for (id, damage) in damages.filter(|_| property.is_none()) {
            if self.members(id).take(1).any(|(_, group)| group.value.is_none()) {
                let error = Diagnostic::error(format!("the `damage` to `{id}` is neither priced nor rated"));
                found.push(error.at(damage.place()).hint("give the group a `value`, or add [property]"));
            }
        }
        let is_damaged =
            |id: &str| self.trees.values().flat_map(|it| &it.outcomes).any(|it| it.damage.contains_key(id));
        for id in self.families.keys().filter(|id| !is_damaged(id)) {
            if let Some(value) = self.members(id).next().and_then(|(_, group)| group.value.as_ref()) {
                let warning = Diagnostic::warning(format!(
                    "`{id}` has a `value`, but no outcome gives it a `damage`, so its property is neither priced nor rated"
                ));
                found.push(warning.at(value.place()));
            }
        }
        for section in self.sections.values() {
            if section.setback.as_ref().is_some_and(|it| !self.parameters.contains_key(&it.parameter)) {
                let error = Diagnostic::error("for a `setback`, `distance` must be the name of a parameter");
                found.push(
                    error
                        .at(&section.place)
                        .hint("use that parameter in the chance that debris reaches the place"),
                );
            }
        }
        self.diagnostics.append(found);
    }
}
