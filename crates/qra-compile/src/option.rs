//! Options: the site again, with some parameters changed.

use qra_bind::Scope;
use qra_expr::{Binary, Expr, ExprKind};
use qra_graph::{Capital, CompiledOption, Cost, Rule};
use qra_model::{Diagnostic, Measure, Quantity, did_you_mean};

use crate::compiler::Compiler;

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
            let costs = project.measures(id).map(|part| self.cost(part)).collect();
            let variant = self.variant(Scope { option: Some(id), ..Scope::default() });
            self.all_stability(Some(id));
            let is_idle = |it: &Quantity| !self.rows.applied.contains(it.key.as_str());
            let can_miss = !self.diagnostics.has_errors()
                && (option.target.is_narrow() || !project.inventories.is_empty());
            let idle = option.parameters.iter().filter(|(_, it)| can_miss && is_idle(it));
            for (name, quantity) in idle.collect::<Vec<_>>() {
                let warning = Diagnostic::warning(format!(
                    "the change to `{name}` by the option `{id}` applies nowhere"
                ));
                self.diagnostics
                    .push(warning.at(quantity.place()).hint("nothing that it chooses reads this name"));
            }
            self.binder.model.options.push(CompiledOption { id, option, variant, costs });
        }
    }

    /// Of two combined options that both set a parameter outright, one would be paid for and have no effect.
    fn check_conflicts(&mut self, id: &str, option: &Measure) {
        let parts: Vec<&Measure> =
            option.combines.iter().map(|part| &self.binder.model.project.options[part]).collect();
        let changes =
            parts.iter().enumerate().flat_map(|(at, part)| part.parameters.iter().map(move |it| (at, it)));
        for (at, (name, quantity)) in changes {
            // Nothing is left of 0 after any factor, whichever comes first.
            let is_nil = |it: &Quantity| it.formula.as_number() == Some(0.0);
            let commutes = |earlier: &Quantity| {
                [[earlier, quantity], [quantity, earlier]]
                    .iter()
                    .any(|[one, other]| is_nil(one) && change(other, name) == Some(Change::Factor))
            };
            let is_changed = |earlier: &&Measure| {
                earlier.parameters.get(name).is_some_and(|it| !commutes(it))
                    && earlier.target.overlaps(&parts[at].target)
            };
            let is_set_twice = parts[..at].iter().any(is_changed) && !quantity.mentions(name);
            if is_set_twice && !option.parameters.contains_key(name) {
                let error =
                    Diagnostic::error(format!("two of the options that `{id}` combines both set `{name}`"))
                        .at(&option.place);
                self.binder.model.diagnostics.push(error.hint(format!(
                    "give its combined value under this option's own `parameters`, or write each as a \
                     factor: \"{name} * 0.5\""
                )));
            }
            let own = change(quantity, name);
            let clashes = |earlier: &&Measure| {
                let may_meet = earlier.target.may_overlap(&parts[at].target);
                earlier
                    .parameters
                    .get(name)
                    .is_some_and(|it| may_meet && !commutes(it) && (own.is_none() || change(it, name) != own))
            };
            if parts[..at].iter().any(clashes) && !is_set_twice && !option.parameters.contains_key(name) {
                let warning = Diagnostic::warning(format!(
                    "the options that `{id}` combines change `{name}` in the order in which they are listed, and \
                     another order would give another risk"
                ));
                self.binder
                    .model
                    .diagnostics
                    .push(warning.at(&option.place).hint("list them in the order in which they act"));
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

/// The changes of one kind give the same in any order.
#[derive(PartialEq)]
enum Change {
    Factor,
    Addition,
}

/// None if it does anything else to the value that it overrides.
fn change(quantity: &Quantity, name: &str) -> Option<Change> {
    let ExprKind::Chain(first, rest) = &quantity.formula.expr()?.kind else { return None };
    let (kind, direct) = match rest.first()?.0 {
        Binary::Multiply | Binary::Divide => (Change::Factor, Binary::Multiply),
        Binary::Add | Binary::Subtract => (Change::Addition, Binary::Add),
        _ => return None,
    };
    let is_own = |part: &Expr| matches!(&part.kind, ExprKind::Name(it) if it == name);
    let own = rest
        .iter()
        .filter(|(op, _)| *op == direct)
        .map(|(_, it)| it)
        .chain([&**first])
        .find(|it| is_own(it))?;
    (!quantity.formula.has_part(&|part| is_own(part) && !std::ptr::eq(part, own))).then_some(kind)
}
