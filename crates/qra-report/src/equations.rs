//! The equations of the built-in functions, for the layout.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_results::Equation;
use qra_source::Source;

const FILE: &str = "equations.typ";

/// Adds them at the end of `equations.typ`. Its own equations win, and its errors keep their lines.
pub(crate) fn add_to(layout: &mut BTreeMap<String, Arc<Source>>, equations: &[Equation]) {
    // A firm that has renamed the dictionary has all of its own.
    let has_dictionary = |source: &&mut Arc<Source>| source.text().contains("let equations ");
    let Some(source) = layout.get_mut(FILE).filter(has_dictionary).filter(|_| !equations.is_empty()) else {
        return;
    };
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let entry = |equation: &Equation| {
        let words: Vec<String> = [equation.spoken].into_iter().chain(equation.symbols).map(quoted).collect();
        format!("{}: ($ {} $, {}),\n", quoted(equation.id), equation.typst, words.join(", "))
    };
    let entries: String = equations.iter().map(entry).collect();
    let text = format!("{}\n#let equations = (\n{entries}) + equations\n", source.text());
    *source = Source::new(source.line(1).file(), text);
}
