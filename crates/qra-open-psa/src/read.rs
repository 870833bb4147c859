//! Elements to a model.

use std::collections::HashMap;

use crate::common_cause::ccf_group;
use crate::element::Element;
use crate::expression::{Definition, Expressions, Within, truth};
use crate::formula::formula;
use crate::include::{Includer, Opener};
use crate::model::{BasicEvent, Error, FaultTree, Formula, Gate, HouseEvent, Model};
use crate::names::Scope;
use crate::term::{Parameter, Term};

/// These use fault trees, and cannot change one's result.
const PASSED_OVER: [&str; 6] = [
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
];
const CONTAINERS: [&str; 4] = ["opsa-mef", "define-fault-tree", "define-component", "model-data"];

/// All that was found in the files of one model.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reading {
    /// With each deviate at its mean. With any error, it is incomplete.
    pub model: Model,
    /// What could not be read.
    pub errors: Vec<Error>,
    /// What was passed over.
    pub warnings: Vec<Error>,
    /// The deviates, and the longer expressions that rest on them.
    pub parameters: Vec<Parameter>,
    /// The expression of each basic event that rests on a deviate, by its name.
    pub events: HashMap<String, String>,
    /// For each common-cause group, the same for its probability and then for each factor.
    pub groups: HashMap<String, Vec<Option<String>>>,
}

/// Reads the files of one model. `mission_time` is in hours. With any error, the model is incomplete.
pub fn read(files: &[&str], mission_time: f64) -> (Model, Vec<Error>) {
    let found =
        read_with(files, mission_time, &mut |_, path| Err(format!("`{path}` cannot be included here")));
    (found.model, found.errors)
}

/// The same, with the files that they include, and with the deviates.
pub fn read_with(files: &[&str], mission_time: f64, open: Opener) -> Reading {
    let mut includer = Includer { open, bytes: 0, errors: Vec::new() };
    let parsed = files.iter().enumerate().map(|(file, xml)| Element::parse(file, xml));
    let mut roots =
        Vec::from_iter(parsed.filter_map(|it| it.map_err(|error| includer.errors.push(error)).ok()));
    includer.expand(&mut roots, 0);
    let mut reader = Reader {
        found: Reading { errors: includer.errors, ..Reading::default() },
        expressions: Expressions::default(),
        passed: Vec::new(),
    };
    reader.expressions.mission_time = mission_time;
    roots.iter().for_each(|root| reader.declare(root, &Scope::default()));
    for root in &roots {
        match root.tag.as_str() {
            "opsa-mef" => reader.definitions(root, &Scope::default(), &mut Vec::new()),
            other => reader.found.errors.push(root.error(format!("expected <opsa-mef>, found <{other}>"))),
        }
    }
    let Reader { mut found, expressions, passed } = reader;
    found.errors.extend(expressions.mixed_units());
    for tag in PASSED_OVER {
        let mut all = passed.iter().filter(|it| it.tag == tag);
        let message = |more: usize| {
            format!("<{tag}> is passed over ({} in all): only fault trees are solved", more + 1)
        };
        found.warnings.extend(all.next().map(|first| first.error(message(all.count()))));
    }
    (found.model.mission_time_used, found.parameters) =
        (expressions.mission_time_used, expressions.parameters);
    found
}

struct Reader<'x> {
    found: Reading,
    expressions: Expressions<'x>,
    passed: Vec<&'x Element>,
}

fn is_undeveloped(event: &Element) -> bool {
    let mut attributes =
        event.children.iter().filter(|it| it.tag == "attributes").flat_map(|it| &it.children);
    attributes
        .any(|it| it.attribute("name") == Some("flavor") && it.attribute("value") == Some("undeveloped"))
}

/// Refuses every XML attribute and stray text that would otherwise be passed over.
fn check_attributes(element: &Element, errors: &mut Vec<Error>) {
    for (key, value) in &element.attributes {
        let known = match (element.tag.as_str(), key.as_str()) {
            (_, "role") => value == "public" || value == "private",
            ("atleast" | "cardinality", "min") | ("cardinality", "max") | ("factor", "level") => true,
            ("define-CCF-group", "model") | ("event", "type") | (_, "name" | "value" | "unit") => true,
            (_, key) => key.starts_with("xml") || key.starts_with("xsi:"),
        };
        if !known {
            errors.push(
                element.error(format!(
                    "the attribute `{key}=\"{value}\"` of <{}> is not supported",
                    element.tag
                )),
            );
        }
    }
    if !element.text.is_empty() {
        errors.push(element.error(format!("unexpected text in <{}>", element.tag)));
    }
    if !CONTAINERS.contains(&&*element.tag) {
        element.body().for_each(|child| check_attributes(child, errors));
    }
}

impl<'x> Reader<'x> {
    fn keep<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.found.errors.push(error)).ok()
    }

    /// A name may be used before it is defined.
    fn declare(&mut self, element: &'x Element, scope: &Scope) {
        let (tag, names) = (element.tag.as_str(), &mut self.expressions.names);
        if CONTAINERS.contains(&tag) {
            let inner = scope.within(element);
            return element.children.iter().for_each(|it| self.declare(it, &inner));
        }
        if tag == "define-CCF-group" {
            let members =
                element.children.iter().filter(|it| it.tag == "members").flat_map(|it| &it.children);
            return members.for_each(|it| names.declare("basic-event", it, &scope.within(element)));
        }
        tag.strip_prefix("define-").inspect(|kind| names.declare(kind, element, scope));
        if tag == "define-parameter"
            && let Some(named) = self.keep(element.named(|name| scope.id(element, name)))
        {
            let (id, definition) =
                (named.name.clone(), Definition { element, named, scope: scope.clone(), known: None });
            if let Some(first) = self.expressions.definitions.insert(id, definition) {
                self.found
                    .errors
                    .push(element.error(format!("the parameter `{}` is defined twice", first.named.name)));
            }
        }
    }

    /// Reads what a container defines. `gates` are those of the fault tree that it is in.
    fn definitions(&mut self, container: &'x Element, scope: &Scope, gates: &mut Vec<Gate>) {
        let scope = scope.within(container);
        for element in container.body() {
            let defined = self.define(element, &container.tag, &scope, gates);
            self.keep(defined);
        }
    }

    fn define(
        &mut self,
        element: &'x Element,
        container: &str,
        scope: &Scope,
        gates: &mut Vec<Gate>,
    ) -> Result<(), Error> {
        let (at_top, in_tree) =
            (container == "opsa-mef", matches!(container, "define-fault-tree" | "define-component"));
        let named = || element.named(|name| scope.id(element, name));
        match element.tag.as_str() {
            tag if at_top && PASSED_OVER.contains(&tag) => self.passed.push(element),
            "model-data" if at_top => self.definitions(element, scope, gates),
            "define-component" if in_tree => self.definitions(element, scope, gates),
            "define-fault-tree" if at_top => {
                let mut gates = Vec::new();
                self.definitions(element, scope, &mut gates);
                self.found.model.fault_trees.push(FaultTree { named: named()?, gates });
            }
            "define-gate" if in_tree => {
                let formula =
                    element.only_child("formula").and_then(|it| formula(it, &self.expressions.names, scope));
                gates.push(Gate {
                    formula: self.keep(formula).unwrap_or(Formula::Constant(false)),
                    named: named()?,
                });
            }
            "define-basic-event" if !at_top => {
                let named = named()?;
                let term = self.expressions.held_by(element, Within { owner: &named, scope, depth: 0 });
                let Term { value, expression } = self.keep(term).unwrap_or(f64::NAN.into());
                self.found.events.extend(expression.map(|it| (named.name.clone(), it)));
                self.found.model.basic_events.push(BasicEvent {
                    named,
                    probability: value,
                    undeveloped: is_undeveloped(element),
                });
            }
            "define-house-event" if !at_top => {
                // The format says that a house event without a value is false.
                let state = match Vec::from_iter(element.body())[..] {
                    [] => Ok(false),
                    [constant] if constant.tag == "constant" => truth(constant),
                    [.., other] => Err(other.unsupported()),
                };
                let state = self.keep(state).unwrap_or_default();
                self.found.model.house_events.push(HouseEvent { named: named()?, state });
            }
            "define-CCF-group" => {
                let (group, numbers) = ccf_group(element, scope, &mut self.expressions)?;
                self.found
                    .groups
                    .insert(group.named.name.clone(), numbers.into_iter().map(|it| it.expression).collect());
                self.found.model.ccf_groups.push(group);
            }
            // It is read when it is used.
            "define-parameter" if !at_top => {}
            _ => return Err(element.unsupported()),
        }
        if !PASSED_OVER.contains(&&*element.tag) {
            check_attributes(element, &mut self.found.errors);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const MODEL: &str = r#"<?xml version="1.0"?><!DOCTYPE opsa-mef><opsa-mef><define-fault-tree name="t"><label>A &amp; B</label>
<define-gate name="top"><atleast min="2"><basic-event name="a"/><event name="b"/><not><house-event name="h"/></not></atleast></define-gate>
</define-fault-tree><define-CCF-group name="g" model="beta-factor"><members><basic-event name="a"/><basic-event name="b"/></members>
<distribution><parameter name="q"/></distribution><factor><float value="0.1"/></factor></define-CCF-group>
<model-data><define-house-event name="h"/><define-parameter name="q"><float value="0.2"/></define-parameter></model-data></opsa-mef>"#;

    #[test]
    fn what_is_not_supported_is_refused_by_name() {
        let (model, errors) = read(&[MODEL], 1.0);
        assert_eq!((errors, model.ccf_groups[0].probability), (Vec::new(), 0.2));
        assert_eq!(model.fault_trees[0].named.label.as_deref(), Some("A & B"));
        for (from, to, says) in [
            ("<model-data>", "<define-substitution/><model-data>", "<define-substitution>"),
            ("<float value=\"0.2\"/>", "<lognormal-deviate/>", "<lognormal-deviate>"),
            ("<float value=\"0.2\"/>", "<parameter name=\"q\"/>", "q -> q"),
            ("name=\"q\"><", "name=\"q\" unit=\"fit\"><", "`fit`"),
            ("name=\"top\"", "name=\"top\" role=\"secret\"", "secret"),
            ("beta-factor", "psi-factor", "psi-factor"),
            ("<float value=\"0.2\"/>", "<extern-function name=\"f\"/>", "<extern-function>"),
            ("<float value=\"0.2\"/>", "<log><int value=\"0\"/></log>", "no value"),
            ("<model-data>", "<include file=\"a.xml\"/><model-data>", "cannot be included"),
            ("0.1", "0,1", "`0,1`"),
            ("<factor>", "<factor level=\"3\">", "each level"),
            ("<!DOCTYPE opsa-mef>", "<!DOCTYPE a [<!ENTITY b \"c\">]>", "entities"),
            ("</opsa-mef>", "", "never closed"),
            ("<not>", &"<not>".repeat(100_000), "nested"),
        ] {
            let (_, errors) = read(&[&MODEL.replace(from, to)], 1.0);
            assert!(errors.first().is_some_and(|error| error.message.contains(says)), "{says}: {errors:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 3000, ..Default::default() })]
        #[test]
        fn damage_never_panics(
            at in 0..MODEL.len(),
            length in 0..40usize,
            insert in r#"[<>/&;"= a-z0-9é!\[]{0,4}"#,
        ) {
            let damaged = format!("{}{insert}{}", &MODEL[..at], &MODEL[(at + length).min(MODEL.len())..]);
            prop_assert!(
                read(&[&damaged], 1.0).1.iter().all(|error| error.span.bytes.start <= damaged.len())
            );
        }
    }
}
