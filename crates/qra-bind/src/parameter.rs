//! What a name means: a parameter, under the overrides that apply.

use std::collections::BTreeMap;

use qra_expr::Node;
use qra_graph::Rule;
use qra_model::{Diagnostic, Formula, Place, Quantity, did_you_mean};

use crate::binder::Binder;
use crate::context::{Context, Definition, Scope};
use crate::expression::{Term, Want};
use crate::keys::{Cell, ParameterKey};

/// One of a name's definitions.
#[derive(Clone, Copy)]
enum Layer<'p> {
    Cell(Cell),
    /// With the condition under which it takes the place of the one before.
    Written(&'p Quantity, Option<&'p Formula>),
}

impl<'p> Binder<'p> {
    /// A name's definitions in a scope, each overriding those before it.
    fn definitions(&self, name: &str, scope: Scope<'p>) -> Vec<(&'p str, Layer<'p>)> {
        let project = self.project;
        let tables = [Some(&project.parameters), scope.hazard.map(|id| &project.hazards[id].parameters)];
        let find = |table: &'p BTreeMap<String, Quantity>, when| {
            table.get_key_value(name).map(|(name, quantity)| (name.as_str(), Layer::Written(quantity, when)))
        };
        let cells = self.cells_named(name, scope).map(|(name, cell)| (name, Layer::Cell(cell)));
        let mut definitions: Vec<_> =
            cells.chain(tables.into_iter().flatten().filter_map(|it| find(it, None))).collect();
        // An option comes last, so that no hazard's own value hides its effect.
        if let Some(option) = scope.option.filter(|_| !definitions.is_empty()) {
            let parts = project.measures(option).filter(|it| it.target.lists(scope.hazard, scope.group));
            definitions.extend(parts.filter_map(|part| find(&part.parameters, part.target.when.as_ref())));
        }
        definitions
    }

    /// The value of the last of some definitions.
    fn topmost(&mut self, layers: &[(&'p str, Layer<'p>)], scope: Scope<'p>) -> Node {
        let Some((&(name, layer), below)) = layers.split_last() else { return self.graph.invalid() };
        let (quantity, when) = match layer {
            Layer::Cell(cell) => return self.cell(cell),
            Layer::Written(quantity, when) => (quantity, when),
        };
        let holds = when.map_or(self.always, |when| self.chooses(when, scope));
        match self.graph.as_constant(holds) {
            Some(0.0) => self.topmost(below, scope),
            Some(_) => self.definition(name, quantity, below.len(), scope),
            None => {
                let (own, other) =
                    (self.definition(name, quantity, below.len(), scope), self.topmost(below, scope));
                self.graph.select(holds, own, other)
            }
        }
    }

    /// An option's `when`, for the site as it is. It does not hold where it has no row to test.
    fn chooses(&mut self, when: &Formula, scope: Scope<'p>) -> Node {
        let outer = self.rows.is_beyond.replace(false);
        let holds = self.formula(when, Want::Condition, self.context(Scope { option: None, ..scope }));
        let is_beyond = std::mem::replace(&mut self.rows.is_beyond, outer) == Some(true);
        if is_beyond { self.graph.constant(0.0) } else { holds }
    }

    pub(crate) fn name(&mut self, name: &str, term: Term, context: Context<'p, '_>) -> Node {
        if let Some(&(_, node)) = context.locals.iter().find(|(local, _)| *local == name) {
            return node;
        }
        if let Some(range) = context.range_of(name) {
            let unknown = self.graph.invalid();
            return range.map_or(unknown, |range| self.load_on_path(range, context.scope));
        }
        let definitions = self.definitions(name, context.scope);
        // In an override, the parameter's own name means the value that it overrides.
        let layers = match context.defining {
            Some(Definition { name: own, layer }) if own == name && layer > 0 => layer,
            _ => definitions.len(),
        };
        if let [(_, Layer::Cell(one)), (_, Layer::Cell(other)), ..] = definitions[..]
            && one != other
        {
            let [one, other] = [one, other].map(|it| &self.project.inventories[it.table].id);
            let error = term.error(format!("`{name}` is a column of both `{one}` and `{other}`"));
            return self.fail(error.hint("give one of them another name, with its heading as `column`"));
        }
        if let Some(layers @ [.., (name, _)]) = definitions.get(..layers) {
            self.named.insert(name);
            let node = self.topmost(layers, context.scope);
            self.check_column(node, layers, context);
            return node;
        }
        if name == "pi" {
            return self.graph.constant(std::f64::consts::PI);
        }
        if let Some(node) = self.beyond_rows(name, term) {
            return node;
        }
        let error = self.unknown_name(name, term, context);
        self.fail(error)
    }

    /// A column of probabilities must stay one, whatever overrides it.
    fn check_column(&mut self, node: Node, layers: &[(&'p str, Layer<'p>)], context: Context<'p, '_>) {
        let Some((&(name, Layer::Cell(cell)), (_, last))) = layers.first().zip(layers.last()) else { return };
        let tables = &self.project.inventories;
        let column = &tables[cell.table].columns[cell.column];
        if column.is_probability {
            let of_pair = cell
                .across
                .and_then(|it| column.place_of_pair(cell.row, it.row, tables[it.table].rows.len()));
            let place = match last {
                Layer::Cell(_) => of_pair.as_ref().unwrap_or(&tables[cell.table].rows[cell.row].place),
                Layer::Written(quantity, _) => quantity.place(),
            };
            self.check(node, Rule::Probability, place, &|| format!("`{name}`"), context);
        }
    }

    pub fn parameter(&mut self, name: &str, scope: Scope<'p>) -> Node {
        self.topmost(&self.definitions(name, scope), scope)
    }

    fn definition(&mut self, name: &'p str, quantity: &'p Quantity, layer: usize, scope: Scope<'p>) -> Node {
        // Only an option can make a parameter differ from group to group.
        let scope = if scope.option.is_none() { scope.with_group(None, None) } else { scope };
        self.rows.applied.insert(&quantity.key);
        let key = ParameterKey { definition: Definition { name, layer }, scope };
        if let Some(&node) = self.parameters.get(&key) {
            return node;
        }
        let context = Context { defining: Some(key.definition), ..self.context(scope) };
        let node = self.unless_circular(&quantity.key, name, quantity.place(), |binder| {
            binder.quantity(quantity, Rule::Finite, &|| format!("`{name}`"), context)
        });
        // The first value stays, so that a cycle is reported once, from where it was entered.
        *self.parameters.entry(key).or_insert(node)
    }

    /// Compiles a definition, unless it is already waiting on itself.
    pub(crate) fn unless_circular(
        &mut self,
        key: &str,
        name: &str,
        place: &Place,
        compile: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        if let Some(start) = self.pending.get_index_of(key) {
            let cycle: Vec<&str> =
                self.pending.values().skip(start).map(String::as_str).chain([name]).collect();
            let error = Diagnostic::error(format!("`{name}` depends on itself: {}", cycle.join(" -> ")));
            return self.fail(error.at(place).hint("give one of them a value that does not use the others"));
        }
        self.pending.insert(key.to_owned(), name.to_owned());
        let node = compile(self);
        self.pending.pop();
        node
    }

    fn unknown_name(&self, name: &str, term: Term, context: Context<'p, '_>) -> Diagnostic {
        let project = self.project;
        if let Some(question) = project.trees.values().flat_map(|tree| &tree.questions).find(|q| q.id == name)
        {
            let answer = question.answers.first().map_or("yes", String::as_str);
            let error = term.error(format!("`{name}` is a question, not a number"));
            return error.hint(format!("compare it with an answer in quotes, as in `{name} == '{answer}'`"));
        }
        let error = term.error(format!("unknown name `{name}`"));
        if name == "rest" {
            return error.hint("\"rest\" stands alone, as the probability of a branch");
        }
        if let Some((id, _)) = project.hazards.iter().find(|(_, hazard)| hazard.parameters.contains_key(name))
        {
            return error
                .hint(format!("only the hazard `{id}` defines it; give it a value under [parameters] too"));
        }
        if let Some(table) = project.inventories.iter().find(|it| it.text_column(name).is_some()) {
            return error.hint(format!("list it under [tables.{}.columns], with its label", table.id));
        }
        let columns = project.inventories.iter().flat_map(|table| table.columns.keys());
        let own = context.scope.hazard.into_iter().flat_map(|id| project.hazards[id].parameters.keys());
        error.hint(did_you_mean(
            name,
            context
                .locals
                .iter()
                .map(|local| local.0)
                .chain(project.parameters.keys().chain(own).chain(columns).map(String::as_str)),
        ))
    }

    /// A misspelt override would leave the value that it was meant to replace in force.
    pub fn check_overrides(&mut self) {
        let project = self.project;
        for (id, hazard) in &project.hazards {
            let scope = Scope::default().with_hazard(id, hazard);
            for name in hazard.parameters.keys() {
                self.parameter(name, scope);
            }
            for (name, quantity) in &hazard.parameters {
                if !project.parameters.contains_key(name) && !self.named.contains(name.as_str()) {
                    let error =
                        Diagnostic::error(format!("`{name}` overrides no parameter, and nothing uses it"));
                    let known = project.parameters.keys().map(String::as_str);
                    self.diagnostics.push(error.at(quantity.place()).hint(did_you_mean(name, known)));
                }
            }
        }
    }
}
