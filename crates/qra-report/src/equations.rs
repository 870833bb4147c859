//! The equations of the built-in functions, for the layout.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_prose::WorkedEquation;
use qra_results::Equation;
use qra_source::Source;

const FILE: &str = "equations.typ";

/// Adds them at the end of `equations.typ`. Its own equations win, and its errors keep their lines.
pub(crate) fn add_to(
    layout: &mut BTreeMap<String, Arc<Source>>,
    equations: &[Equation],
    worked: &[WorkedEquation],
) {
    let Some(source) = layout.get_mut(FILE).filter(|_| !equations.is_empty()) else { return };
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let entry = |equation: &Equation| {
        let words: Vec<String> = [equation.spoken].into_iter().chain(equation.symbols).map(quoted).collect();
        format!("{}: ($ {} $, {}),\n", quoted(equation.id), equation.typst, words.join(", "))
    };
    let of_worked =
        |it: &WorkedEquation| format!("{}: ($ {} $, {}),\n", quoted(&it.id), it.typst, quoted(&it.spoken));
    let entries: String = equations.iter().map(entry).chain(worked.iter().map(of_worked)).collect();
    let text = format!("{}\n#let equations = (\n{entries}) + equations\n", source.text());
    *source = Source::new(source.line(1).file(), text);
}
