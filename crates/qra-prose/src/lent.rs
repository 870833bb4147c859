//! In 0.1.0 a section's variables outlived it, and a firm's templates may read them.
//!
//! The built-in sections now keep theirs to themselves. Where a firm's template reads one of the old names, the
//! section is preceded by the statements that set it.

use std::collections::BTreeSet;

use minijinja::Environment;

use crate::templates::{Templates, is_built_in};

/// Before the name of a section, once its variables are set.
const LENDING: &str = "lending/";

/// The names that the firm's own templates read and do not set.
pub(crate) fn borrowed(templates: &Templates, environment: &Environment) -> BTreeSet<String> {
    let own = templates.iter().filter(|(name, text)| name.ends_with(".md") && !is_built_in(name, text));
    // One that does not compile gets its error when it is used.
    let compiled = own.filter_map(|(_, text)| environment.template_from_str(text).ok());
    compiled.flat_map(|template| template.undeclared_variables(false)).collect()
}

/// The text to run for a name. A section that lends is included whole, so that its errors keep their places.
pub(crate) fn load(templates: &Templates, name: &str, borrowed: &BTreeSet<String>) -> Option<String> {
    let text = templates.texts.get(section_name(name))?.text();
    let sets = |statements: &str, name: &String| {
        [format!("{{% set {name} "), format!("{{% macro {name}(")].iter().any(|it| statements.contains(it))
    };
    Some(match qra_templates::lent(name).filter(|lent| borrowed.iter().any(|name| sets(lent, name))) {
        Some(lent) if is_built_in(name, text) => format!("{lent}{{% include \"{LENDING}{name}\" %}}"),
        _ => text.to_owned(),
    })
}

/// The file behind a name that [`load`] was given.
pub(crate) fn section_name(name: &str) -> &str {
    name.strip_prefix(LENDING).unwrap_or(name)
}
