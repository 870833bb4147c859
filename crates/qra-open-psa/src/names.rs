//! Which definition a name means. A private one is known by its path, such as `Tree.Component.name`.

use std::collections::{HashMap, HashSet};

use crate::element::Element;

/// Where an element stands.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// The names of the containers around it.
    pub path: String,
    pub is_private: bool,
}

fn joined(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") }
}

impl Scope {
    fn hides(&self, element: &Element) -> bool {
        element.attribute("role").map_or(self.is_private, |role| role == "private")
    }

    /// That of what an element holds.
    pub(crate) fn within(&self, element: &Element) -> Self {
        let name = element
            .attribute("name")
            .filter(|_| matches!(&*element.tag, "define-fault-tree" | "define-component"));
        Self {
            path: name.map_or_else(|| self.path.clone(), |name| joined(&self.path, name)),
            is_private: self.hides(element),
        }
    }

    /// The name by which the whole model knows what an element defines.
    pub(crate) fn id(&self, element: &Element, name: &str) -> String {
        joined(if self.hides(element) { &self.path } else { "" }, name)
    }
}

/// The names that are defined, each keyed with the tag that refers to it, such as `gate`.
#[derive(Default)]
pub(crate) struct Names<'x> {
    private: HashSet<(&'x str, String)>,
    /// With the path of its container.
    public: HashMap<(&'x str, &'x str), String>,
}

impl<'x> Names<'x> {
    pub(crate) fn declare(&mut self, kind: &'x str, element: &'x Element, scope: &Scope) {
        match element.attribute("name") {
            Some(name) if scope.hides(element) => _ = self.private.insert((kind, joined(&scope.path, name))),
            Some(name) => drop(self.public.insert((kind, name), scope.path.clone())),
            None => {}
        }
    }

    /// The path of the container that holds a public definition.
    fn container<'a>(&'a self, kinds: &[&'a str], name: &'a str) -> Option<&'a String> {
        kinds.iter().find_map(|&kind| self.public.get(&(kind, name)))
    }

    /// The id of what a name means, if it is of one of the `kinds`. One that is not defined is given back.
    pub(crate) fn id(&self, kinds: &[&str], name: &str, scope: &Scope) -> String {
        if self.private.is_empty() && !name.contains('.') {
            return name.to_owned();
        }
        let from = |path: &str| {
            let whole = joined(path, name);
            let is_private = kinds.iter().any(|&kind| self.private.contains(&(kind, whole.clone())));
            let (container, own) = whole.rsplit_once('.').unwrap_or(("", &whole));
            let is_public = self.container(kinds, own).is_some_and(|it| it == container);
            is_private.then(|| whole.clone()).or(is_public.then(|| own.to_owned()))
        };
        let mut outer = scope.path.rmatch_indices('.').map(|(at, _)| &scope.path[..at]);
        let found = from(&scope.path)
            .or_else(|| self.container(kinds, name).map(|_| name.to_owned()))
            .or_else(|| from(""));
        found.or_else(|| outer.find_map(from)).unwrap_or_else(|| name.to_owned())
    }
}
