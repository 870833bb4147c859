//! Stochastic expressions, to their values and to a project's parameters.

use std::collections::{HashMap, HashSet};

use crate::deviates::{Deviate, bin_of_histogram, deviate};
use crate::element::Element;
use crate::model::{Error, Named, Span};
use crate::names::{Names, Scope};
use crate::operators;
use crate::term::{Parameter, Term};

/// The deepest nesting of an expression, counted through the parameters that it rests on.
const DEEPEST: usize = 600;
/// A longer expression is given a name, so that using it twice does not double it.
const LONGEST: usize = 120;
const NO_LAW: &str = "has no distribution with these numbers";

/// A parameter as it is written.
pub(crate) struct Definition<'x> {
    pub element: &'x Element,
    pub named: Named,
    pub scope: Scope,
    pub known: Option<Term>,
}

#[derive(Default)]
pub(crate) struct Expressions<'x> {
    pub names: Names<'x>,
    pub definitions: HashMap<String, Definition<'x>>,
    pub mission_time: f64,
    pub mission_time_used: Option<Span>,
    /// The elements in use that state a unit.
    with_units: Vec<(&'x str, &'x Element)>,
    pub parameters: Vec<Parameter>,
    taken: HashSet<String>,
    /// The parameters that are being worked out.
    chain: Vec<String>,
}

/// What an expression is written in.
#[derive(Clone, Copy)]
pub(crate) struct Within<'a> {
    pub owner: &'a Named,
    pub scope: &'a Scope,
    pub depth: usize,
}

impl<'x> Expressions<'x> {
    /// That of the one expression that an element holds.
    pub(crate) fn held_by(&mut self, holder: &'x Element, within: Within) -> Result<Term, Error> {
        self.with_units.extend(holder.attribute("unit").map(|unit| (unit, holder)));
        self.value(holder.only_child("expression")?, within)
    }

    fn value(&mut self, element: &'x Element, within: Within) -> Result<Term, Error> {
        if within.depth > DEEPEST {
            return Err(
                element.error(format!("expressions and parameters are nested more than {DEEPEST} deep"))
            );
        }
        let (tag, within) = (element.tag.as_str(), Within { depth: within.depth + 1, ..within });
        self.with_units.extend(element.attribute("unit").map(|unit| (unit, element)));
        match (tag, &element.children[..]) {
            ("float" | "int", []) => {
                let text = element.required("value")?;
                let number = text
                    .parse()
                    .ok()
                    .filter(|it: &f64| it.is_finite() && (tag == "float" || it.fract() == 0.0));
                number
                    .map(Term::from)
                    .ok_or_else(|| element.error(format!("`{text}` is not a valid <{tag}>")))
            }
            ("bool", []) => truth(element).map(|it| f64::from(it).into()),
            ("system-mission-time", []) => {
                self.mission_time_used.get_or_insert_with(|| element.span.clone());
                Ok(self.mission_time.into())
            }
            ("parameter", []) => self.parameter(element, within),
            (_, children) => {
                let is_pair = |it: &Element| {
                    matches!(
                        (tag, &*it.tag, it.children.len()),
                        ("switch", "case", 2) | ("histogram", "bin", 2)
                    )
                };
                let parts = children
                    .iter()
                    .flat_map(|it| if is_pair(it) { &it.children[..] } else { std::slice::from_ref(it) });
                let arguments = parts.map(|it| self.value(it, within)).collect::<Result<Vec<_>, _>>()?;
                if arguments.iter().any(|it| it.value.is_nan()) {
                    return Ok(f64::NAN.into());
                }
                let found = self.applied(tag, &arguments, within.owner).and_then(|it| {
                    it.value.is_finite().then_some(it).ok_or("has no value with these numbers")
                });
                found
                    .map(|it| self.shortened(it, within.owner))
                    .map_err(|why| element.error(format!("<{tag}> {why}")))
            }
        }
    }

    fn applied(&mut self, tag: &str, arguments: &[Term], owner: &Named) -> Result<Term, &'static str> {
        match arguments {
            _ if tag.ends_with("-deviate") => {
                Ok(self.drawn(deviate(tag, arguments).ok_or(NO_LAW)?, &owner.name, owner))
            }
            _ if tag == "histogram" => {
                let (bin, width) = bin_of_histogram(arguments).ok_or(NO_LAW)?;
                let within = deviate("uniform-deviate", &[(-0.5).into(), 0.5.into()]).ok_or(NO_LAW)?;
                let bin = self.drawn(bin, &owner.name, owner);
                let stem = format!("{}_within_bin", bin.written().trim_start_matches("psa_"));
                let within = self.drawn(within, &stem, owner);
                if let Some(part) = self.parameters.last_mut() {
                    part.part_of = Some(bin.written());
                }
                Ok(Term::of(bin.value, &format!("#0 + #1 * {width}"), &[&bin, &within]))
            }
            [cases @ .., otherwise] if tag == "switch" && cases.len() % 2 == 0 => {
                cases.as_chunks::<2>().0.iter().rev().try_fold(otherwise.clone(), |rest, [test, then]| {
                    Ok(self.shortened(operators::apply("ite", &[test.clone(), then.clone(), rest])?, owner))
                })
            }
            [first, rest @ ..] if operators::of_many(tag, first, first).is_some() => {
                let all = rest.iter().fold(first.clone(), |all, it| {
                    self.shortened(operators::of_many(tag, &all, it).unwrap_or(all), owner)
                });
                Ok(if tag == "mean" { all.share_of(&(arguments.len() as f64).into()) } else { all })
            }
            _ => operators::apply(tag, arguments),
        }
    }

    fn drawn(&mut self, deviate: Deviate, stem: &str, owner: &Named) -> Term {
        let expressions = deviate.arguments.iter().map(Term::written).collect();
        self.named(deviate.mean, Some((deviate.family, deviate.form)), expressions, stem, owner)
    }

    pub(crate) fn shortened(&mut self, term: Term, owner: &Named) -> Term {
        match term.expression {
            Some(text) if text.len() > LONGEST => {
                self.named(term.value, None, vec![text], &owner.name, owner)
            }
            _ => term,
        }
    }

    fn named(
        &mut self,
        value: f64,
        law: Option<(&'static str, &'static [&'static str])>,
        expressions: Vec<String>,
        stem: &str,
        owner: &Named,
    ) -> Term {
        let mut name = format!("psa_{}", stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        while !self.taken.insert(name.clone()) {
            name += &format!("_{}", self.taken.len());
        }
        self.parameters.push(Parameter {
            name: name.clone(),
            owner: owner.clone(),
            law,
            expressions,
            part_of: None,
        });
        Term { value, expression: Some(name) }
    }

    fn parameter(&mut self, reference: &'x Element, within: Within) -> Result<Term, Error> {
        let id = self.names.id(&["parameter"], reference.required("name")?, within.scope);
        let definition = self
            .definitions
            .get(&id)
            .ok_or_else(|| reference.error(format!("the parameter `{id}` is not defined")))?;
        if let Some(known) = &definition.known {
            return Ok(known.clone());
        }
        if let Some(start) = self.chain.iter().position(|waiting| *waiting == id) {
            return Err(reference.error(format!(
                "the parameter `{id}` depends on itself: {} -> {id}",
                self.chain[start..].join(" -> ")
            )));
        }
        let (element, owner, scope) =
            (definition.element, definition.named.clone(), definition.scope.clone());
        self.chain.push(id.clone());
        let found = self.held_by(element, Within { owner: &owner, scope: &scope, ..within });
        self.chain.pop();
        // After an error the value stands as NaN, so that the error is reported once.
        self.definitions.entry(id).and_modify(|it| it.known = Some(found.clone().unwrap_or(f64::NAN.into())));
        found
    }

    /// Units are never converted, so a model may be in hours or in years, but not in both.
    pub(crate) fn mixed_units(&self) -> impl Iterator<Item = Error> {
        let has_hours = self.mission_time_used.is_some()
            || self.with_units.iter().any(|(unit, _)| unit.starts_with("hours"));
        let is_sound = move |unit: &str| match unit {
            "years" | "years-1" => !has_hours,
            _ => matches!(unit, "bool" | "int" | "float" | "hours" | "hours-1" | "demands"),
        };
        self.with_units.iter().filter(move |(unit, _)| !is_sound(unit)).map(|(unit, element)| {
            element.error(format!(
                "the unit `{unit}` is not converted: give times in hours and rates in hours-1"
            ))
        })
    }
}

pub(crate) fn truth(element: &Element) -> Result<bool, Error> {
    match element.required("value")? {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        other => Err(element.error(format!("expected `true` or `false`, found `{other}`"))),
    }
}
