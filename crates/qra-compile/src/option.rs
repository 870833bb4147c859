//! Options: the site again, with some parameters changed.

use qra_graph::{Capital, CompiledOption, Cost, Rule};
use qra_model::{Diagnostic, Measure, Project, Quantity, did_you_mean};

use crate::compiler::Compiler;
use crate::context::Scope;

/// The measures that an option is made of, in the order in which their changes apply.
pub(super) fn parts<'p>(project: &'p Project, id: &str) -> impl Iterator<Item = &'p Measure> + use<'p> {
    let option = &project.options[id];
    option.combines.iter().map(|part| &project.options[part]).chain([option])
}

impl<'p> Compiler<'p> {
    pub(super) fn options(&mut self) {
        let project = self.project;
        let known = || {
            project
                .parameters
                .keys()
                .chain(project.hazards.values().flat_map(|hazard| hazard.parameters.keys()))
                .chain(project.inventories.iter().flat_map(|table| table.columns.keys()))
                .map(String::as_str)
        };
        for (id, option) in &project.options {
            for (name, quantity) in option
                .parameters
                .iter()
                .filter(|(name, _)| !project.lacks_tables && known().all(|known| known != *name))
            {
                self.diagnostics.push(
                    Diagnostic::error(format!("`{name}` overrides no parameter"))
                        .at(quantity.place())
                        .hint(did_you_mean(name, known())),
                );
            }
            self.check_conflicts(id, option);
            let costs = parts(project, id).map(|part| self.cost(part)).collect();
            let variant = self.variant(Scope { option: Some(id), ..Scope::default() });
            let is_idle = |it: &&Quantity| !self.rows.applied.contains(it.key.as_str());
            let can_miss = !self.diagnostics.has_errors()
                && (option.target.is_narrow() || !project.inventories.is_empty());
            for quantity in
                option.parameters.values().filter(is_idle).filter(|_| can_miss).collect::<Vec<_>>()
            {
                let warning = Diagnostic::warning(format!("a change of the option `{id}` applies nowhere"));
                self.diagnostics
                    .push(warning.at(quantity.place()).hint("nothing that it chooses reads this name"));
            }
            self.model.options.push(CompiledOption { id, option, variant, costs });
        }
    }

    /// Of two combined options that both set a parameter outright, one would be paid for and have no effect.
    fn check_conflicts(&mut self, id: &str, option: &Measure) {
        let parts: Vec<&Measure> =
            option.combines.iter().map(|part| &self.model.project.options[part]).collect();
        let changes =
            parts.iter().enumerate().flat_map(|(at, part)| part.parameters.iter().map(move |it| (at, it)));
        for (at, (name, quantity)) in changes {
            let is_changed = |earlier: &&Measure| {
                earlier.parameters.contains_key(name) && earlier.target.overlaps(&parts[at].target)
            };
            if parts[..at].iter().any(is_changed)
                && !quantity.mentions(name)
                && !option.parameters.contains_key(name)
            {
                let error =
                    Diagnostic::error(format!("two of the options that `{id}` combines both set `{name}`"))
                        .at(&option.place);
                self.model.diagnostics.push(error.hint(format!(
                    "give its combined value under this option's own `parameters`, or write each as a \
                     factor: \"{name} * 0.5\""
                )));
            }
        }
    }

    fn cost(&mut self, measure: &'p Measure) -> Cost {
        let context = self.context(Scope::default());
        let mut amount = |quantity: &'p Quantity, rule, what: &str| {
            self.quantity(quantity, rule, &|| format!("{what} of \"{}\"", measure.title), context)
        };
        Cost {
            capital: measure.capital.as_ref().map(|(cost, life)| Capital {
                amount: amount(cost, Rule::NonNegative, "the capital cost"),
                years: amount(life, Rule::Positive, "the life"),
            }),
            running: measure
                .annual_cost
                .as_ref()
                .map(|cost| amount(cost, Rule::NonNegative, "the annual cost")),
        }
    }
}
