//! Elements to a model.

use qra_fault_tree::Connective;

use crate::element::Element;
use crate::expression::{Expressions, is_plain_unit, truth, unsupported_unit};
use crate::model::{CCF_MODELS, first_level};
use crate::{BasicEvent, CcfGroup, Error, EventKind, FaultTree, Formula, Gate, HouseEvent, Model, Named};

/// Reads the files of one model. `mission_time` is in hours. With any error, the model is incomplete.
pub fn read(files: &[&str], mission_time: f64) -> (Model, Vec<Error>) {
    let mut errors = Vec::new();
    let roots: Vec<Element> = (files.iter().enumerate())
        .filter_map(|(file, xml)| Element::parse(file, xml).map_err(|error| errors.push(error)).ok())
        .collect();
    let expressions = Expressions { parameters: Default::default(), mission_time, mission_time_used: None };
    let mut reader = Reader { model: Model::default(), errors, expressions };
    let containers = roots.iter().flat_map(|root| &root.children);
    for element in containers
        .flat_map(|container| &container.children)
        .filter(|element| element.tag == "define-parameter")
    {
        let declared = reader.declare_parameter(element);
        reader.keep(declared);
    }
    for root in &roots {
        if root.tag == "opsa-mef" {
            reader.check_attributes(root);
            reader.definitions(root, &["define-fault-tree", "model-data", "define-CCF-group"]);
        } else {
            reader.errors.push(root.error(format!("expected <opsa-mef>, found <{}>", root.tag)));
        }
    }
    reader.model.mission_time_used = reader.expressions.mission_time_used;
    (reader.model, reader.errors)
}

struct Reader<'x> {
    model: Model,
    errors: Vec<Error>,
    expressions: Expressions<'x>,
}

/// The children that carry an element's meaning.
fn body(element: &Element) -> Vec<&Element> {
    element.children.iter().filter(|child| !matches!(child.tag.as_str(), "label" | "attributes")).collect()
}

fn only_child<'x>(element: &'x Element, what: &str) -> Result<&'x Element, Error> {
    match body(element)[..] {
        [only] => Ok(only),
        ref others => {
            Err(element.error(format!("<{}> needs one {what}, but has {}", element.tag, others.len())))
        }
    }
}

fn named(element: &Element) -> Result<Named, Error> {
    let label = element.children.iter().find(|child| child.tag == "label");
    Ok(Named {
        name: element.required("name")?.to_owned(),
        label: label
            .map(|label| label.text.split_whitespace().collect::<Vec<_>>().join(" "))
            .filter(|text| !text.is_empty()),
        span: element.span.clone(),
    })
}

fn count(element: &Element, attribute: &str) -> Result<usize, Error> {
    let text = element.required(attribute)?;
    text.parse().map_err(|_| element.error(format!("`{attribute}` must be a whole number, but is `{text}`")))
}

fn is_undeveloped(attribute: &Element) -> bool {
    attribute.attribute("name") == Some("flavor") && attribute.attribute("value") == Some("undeveloped")
}

impl<'x> Reader<'x> {
    fn keep<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    /// Refuses every XML attribute and stray text that would otherwise be passed over.
    fn check_attributes(&mut self, element: &Element) {
        for (key, value) in &element.attributes {
            let known = match (element.tag.as_str(), key.as_str()) {
                (_, "role") => value == "public",
                ("opsa-mef", key) => key == "name" || key.starts_with("xmlns") || key.starts_with("xsi:"),
                ("atleast" | "cardinality", "min") | ("cardinality", "max") | ("factor", "level") => true,
                ("define-CCF-group", "model")
                | ("event" | "attribute", "type")
                | (_, "name" | "value" | "unit") => true,
                _ => false,
            };
            if !known {
                self.errors.push(element.error(format!(
                    "the attribute `{key}=\"{value}\"` of <{}> is not supported",
                    element.tag
                )));
            }
        }
        if element.tag != "label" && !element.text.is_empty() {
            self.errors.push(element.error(format!("unexpected text in <{}>", element.tag)));
        }
        if element.tag == "attribute" && !is_undeveloped(element) {
            let name = element.attribute("name").unwrap_or_default();
            self.errors.push(
                element.error(format!(
                    "the <attribute> `{name}` is not supported; only flavor=\"undeveloped\" is"
                )),
            );
        }
        for child in &element.children {
            match element.tag.as_str() {
                "label" | "attribute" => self.errors.push(child.unsupported()),
                "attributes" if child.tag != "attribute" => self.errors.push(child.unsupported()),
                // What is refused whole needs no second error for its parts.
                _ if !KNOWN_TAGS.contains(&child.tag.as_str()) => {}
                _ => self.check_attributes(child),
            }
        }
    }

    fn declare_parameter(&mut self, element: &'x Element) -> Result<(), Error> {
        let name = element.required("name")?;
        match self.expressions.parameters.insert(name, (only_child(element, "expression")?, None)) {
            Some(_) => Err(element.error(format!("the parameter `{name}` is defined twice"))),
            None => Ok(()),
        }
    }

    /// Reads what a container defines, and gives the gates among it.
    fn definitions(&mut self, container: &'x Element, allowed: &[&str]) -> Vec<Gate> {
        let mut gates = Vec::new();
        for element in body(container) {
            let defined = if allowed.contains(&element.tag.as_str()) {
                self.define(element, &mut gates)
            } else {
                Err(element.unsupported())
            };
            self.keep(defined);
        }
        gates
    }

    fn define(&mut self, element: &'x Element, gates: &mut Vec<Gate>) -> Result<(), Error> {
        const DATA: [&str; 5] = [
            "define-basic-event",
            "define-house-event",
            "define-parameter",
            "define-CCF-group",
            "define-gate",
        ];
        match element.tag.as_str() {
            "model-data" => drop(self.definitions(element, &DATA[..4])),
            "define-fault-tree" => {
                let gates = self.definitions(element, &DATA);
                self.model.fault_trees.push(FaultTree { named: named(element)?, gates });
            }
            "define-gate" => {
                let formula = self
                    .keep(only_child(element, "formula").and_then(formula))
                    .unwrap_or(Formula::Constant(false));
                gates.push(Gate { named: named(element)?, formula });
            }
            "define-basic-event" => {
                let probability = self.number(element);
                let mut attributes = element
                    .children
                    .iter()
                    .filter(|child| child.tag == "attributes")
                    .flat_map(|list| &list.children);
                self.model.basic_events.push(BasicEvent {
                    named: named(element)?,
                    probability,
                    undeveloped: attributes.any(is_undeveloped),
                });
            }
            "define-house-event" => {
                // The format says that a house event without a value is false.
                let state = match body(element)[..] {
                    [] => Ok(false),
                    [constant] if constant.tag == "constant" => truth(constant),
                    [.., other] => Err(other.unsupported()),
                };
                let state = self.keep(state).unwrap_or_default();
                self.model.house_events.push(HouseEvent { named: named(element)?, state });
            }
            "define-CCF-group" => {
                let group = self.ccf_group(element)?;
                self.model.ccf_groups.push(group);
            }
            _ => {
                if let Some(unit) = element.attribute("unit").filter(|unit| !is_plain_unit(unit)) {
                    return Err(element.error(unsupported_unit(unit)));
                }
                // A parameter that nothing uses must still be one that could be.
                if let [expression] = body(element)[..] {
                    self.expressions.value(expression)?;
                }
            }
        }
        Ok(())
    }

    fn number(&mut self, holder: &'x Element) -> f64 {
        let value =
            only_child(holder, "expression").and_then(|expression| self.expressions.value(expression));
        self.keep(value).unwrap_or(f64::NAN)
    }

    fn ccf_group(&mut self, element: &'x Element) -> Result<CcfGroup, Error> {
        let name = element.required("model")?;
        let known = CCF_MODELS.iter().find(|(known, _)| *known == name);
        let model = known
            .ok_or_else(|| element.error(format!("the common-cause model `{name}` is not supported")))?
            .1;
        let (members, distribution, factors) = match body(element)[..] {
            [members, distribution, factors]
                if members.tag == "members" && distribution.tag == "distribution" =>
            {
                (members, distribution, factors)
            }
            _ => {
                return Err(element.error(
                    "<define-CCF-group> needs <members>, <distribution> and its factors, in that order",
                ));
            }
        };
        let member = |event: &Element| {
            if event.tag == "basic-event" && event.children.is_empty() {
                named(event)
            } else {
                Err(event.unsupported())
            }
        };
        let members = members.children.iter().map(member).collect::<Result<Vec<_>, _>>()?;
        let mut levels = Vec::new();
        let listed =
            if factors.tag == "factors" { &factors.children[..] } else { std::slice::from_ref(factors) };
        for (factor, usual) in listed.iter().zip(first_level(model, members.len())..) {
            if factor.tag != "factor" {
                return Err(factor.unsupported());
            }
            let level = if factor.attribute("level").is_some() { count(factor, "level")? } else { usual };
            levels.push((level, self.number(factor)));
        }
        levels.sort_by_key(|&(level, _)| level);
        let first = first_level(model, members.len());
        // The one factor of the beta model is written at either level.
        let plain_beta = name == "beta-factor" && matches!(levels[..], [(2, _)]);
        if !plain_beta && !levels.iter().map(|&(level, _)| level).eq(first..=members.len()) {
            return Err(factors.error(format!(
                "this group needs one factor for each level from {first} to {}",
                members.len()
            )));
        }
        let factors = levels.into_iter().map(|(_, factor)| factor).collect();
        Ok(CcfGroup {
            named: named(element)?,
            model,
            members,
            probability: self.number(distribution),
            factors,
        })
    }
}

const KNOWN_TAGS: [&str; 35] = [
    "define-fault-tree",
    "model-data",
    "define-gate",
    "define-basic-event",
    "define-house-event",
    "define-parameter",
    "define-CCF-group",
    "members",
    "distribution",
    "factors",
    "factor",
    "label",
    "attributes",
    "attribute",
    "gate",
    "basic-event",
    "house-event",
    "event",
    "constant",
    "and",
    "or",
    "not",
    "xor",
    "nand",
    "nor",
    "iff",
    "imply",
    "atleast",
    "cardinality",
    "float",
    "int",
    "bool",
    "parameter",
    "exponential",
    "system-mission-time",
];

fn formula(element: &Element) -> Result<Formula, Error> {
    use Connective::{And, AtLeast, Not, Or, Xor};
    let tag = element.tag.as_str();
    let kind = |tag: &str| {
        [EventKind::Gate, EventKind::Basic, EventKind::House].into_iter().find(|kind| kind.tag() == tag)
    };
    if kind(tag).is_some() || matches!(tag, "event" | "constant") {
        let stated = element.attribute("type").unwrap_or(tag);
        return match element.children.first() {
            Some(child) => Err(child.unsupported()),
            None if tag == "constant" => truth(element).map(Formula::Constant),
            None if stated != "event" && kind(stated).is_none() => {
                Err(element.error(format!("`{stated}` is not a kind of event")))
            }
            None => Ok(Formula::Event(named(element)?, kind(stated))),
        };
    }
    let arity = match tag {
        "not" => 1..=1,
        "iff" | "imply" => 2..=2,
        "and" | "or" | "xor" | "nand" | "nor" | "atleast" | "cardinality" => 1..=usize::MAX,
        _ => return Err(element.unsupported()),
    };
    let mut inputs = element.children.iter().map(formula).collect::<Result<Vec<_>, _>>()?;
    if !arity.contains(&inputs.len()) {
        return Err(element.error(format!("<{tag}> cannot have {} inputs", inputs.len())));
    }
    let not = |inner| Formula::Apply(Not, vec![inner]);
    Ok(match tag {
        "and" => Formula::Apply(And, inputs),
        "or" => Formula::Apply(Or, inputs),
        "xor" => Formula::Apply(Xor, inputs),
        "not" => Formula::Apply(Not, inputs),
        "nand" => not(Formula::Apply(And, inputs)),
        "nor" => not(Formula::Apply(Or, inputs)),
        "iff" => not(Formula::Apply(Xor, inputs)),
        "imply" => {
            let premise = not(inputs.remove(0));
            Formula::Apply(Or, [premise].into_iter().chain(inputs).collect())
        }
        "atleast" => Formula::Apply(AtLeast(count(element, "min")?), inputs),
        _ => {
            let (least, most) = (count(element, "min")?, count(element, "max")?);
            // Its inputs are used twice, so nesting it would double the formula at each level.
            if least > most || inputs.iter().any(|input| matches!(input, Formula::Apply(..))) {
                return Err(element
                    .error("<cardinality> needs `min` no greater than `max`, and events as its inputs"));
            }
            let at_least = |k: usize| match k {
                0 => Formula::Constant(true),
                k if k > inputs.len() => Formula::Constant(false),
                k => Formula::Apply(AtLeast(k), inputs.clone()),
            };
            Formula::Apply(And, vec![at_least(least), not(at_least(most.saturating_add(1)))])
        }
    })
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
            ("<model-data>", "<define-event-tree name=\"e\"/><model-data>", "<define-event-tree>"),
            ("<float value=\"0.2\"/>", "<lognormal-deviate/>", "<lognormal-deviate>"),
            ("<float value=\"0.2\"/>", "<parameter name=\"q\"/>", "q -> q"),
            ("name=\"q\"><", "name=\"q\" unit=\"fit\"><", "`fit`"),
            ("name=\"top\"", "name=\"top\" role=\"private\"", "private"),
            ("beta-factor", "phi-factor", "phi-factor"),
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
