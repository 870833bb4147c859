//! The files that give a report its words and its look.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_source::Source;

/// A set of report templates, by file name.
#[derive(Clone)]
pub struct Templates {
    pub(crate) texts: BTreeMap<String, Arc<Source>>,
}

impl Templates {
    /// Adds a template, or replaces the one of that name.
    pub fn insert(&mut self, name: String, source: Arc<Source>) {
        self.texts.insert(name, source);
    }

    /// Each, with the places in it, by file name.
    #[doc(hidden)]
    pub fn sources(&self) -> &BTreeMap<String, Arc<Source>> {
        &self.texts
    }

    /// Those that are not as they are built in.
    pub fn replaced(&self) -> impl Iterator<Item = (&str, &str)> {
        self.iter().filter(|&(name, text)| !is_built_in(name, text))
    }

    /// A firm that has renamed the dictionary of equations has all of its own.
    pub fn takes_equations(&self) -> bool {
        self.texts.get("equations.typ").is_some_and(|it| it.text().contains("let equations "))
    }

    /// The name and the text of each.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.texts.iter().map(|(name, source)| (name.as_str(), source.text()))
    }
}

impl Default for Templates {
    /// The built-in ones.
    fn default() -> Self {
        let read = |(name, bytes): qra_templates::File| {
            (name.to_owned(), Source::new(name, String::from_utf8_lossy(bytes)))
        };
        Self { texts: qra_templates::report().map(read).collect() }
    }
}

pub(crate) fn is_built_in(name: &str, text: &str) -> bool {
    qra_templates::report().any(|file| file == (name, text.as_bytes()))
}
