//! Fills the prose templates.

use std::sync::Arc;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Value;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior};
use qra_source::{Diagnostic, Source};

use crate::filters;
use crate::lent::{borrowed, load, section_name};
use crate::templates::Templates;

/// Far more steps than the largest report takes; it stops a template that would loop for ever.
const FUEL: u64 = 50_000_000;

const MAX_BYTES: usize = 64 << 20;

/// The Markdown that the template `name` gives.
pub(crate) fn fill(templates: &Templates, name: &str, context: Value) -> Result<String, Diagnostic> {
    let mut output = Bounded(Vec::new());
    let render =
        || environment(templates)?.get_template(name)?.render_captured_to(context, &mut output).map(drop);
    render().map_err(|error| describe(templates, &error))?;
    Ok(String::from_utf8_lossy(&output.0).into_owned())
}

/// Refuses to hold more than [`MAX_BYTES`].
struct Bounded(Vec<u8>);

impl std::io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_BYTES {
            Err(std::io::ErrorKind::FileTooLarge.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// The Markdown that one of the engineer's own sections gives.
pub(crate) fn fill_own(source: &Arc<Source>, context: Value) -> Result<String, Diagnostic> {
    fill(&Templates { texts: [("section".to_owned(), source.clone())].into() }, "section", context)
}

fn environment(templates: &Templates) -> Result<Environment<'static>, Error> {
    let mut environment = Environment::new();
    // `{#` opens an id in Markdown, so comments are marked otherwise.
    let syntax = SyntaxConfig::builder()
        .comment_delimiters("<#", "#>")
        .trim_blocks(true)
        .lstrip_blocks(true)
        .keep_trailing_newline(true)
        .build()?;
    environment.set_syntax(syntax);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_fuel(Some(FUEL));
    environment.set_debug(true);
    let (templates, borrowed) = (templates.clone(), borrowed(templates, &environment));
    environment.set_loader(move |name| Ok(load(&templates, name, &borrowed)));
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("markdown".into()));
    environment.set_formatter(|out, _, value| filters::print(value, out));
    filters::add_to(&mut environment);
    Ok(environment)
}

fn describe(templates: &Templates, error: &Error) -> Diagnostic {
    let causes = std::iter::successors(Some(error), |&error| {
        std::error::Error::source(error)?.downcast_ref::<Error>()
    });
    let error = causes.last().unwrap_or(error);
    let source = error.name().and_then(|name| templates.texts.get(section_name(name)));
    let place = source.and_then(|source| {
        error.range().map(|range| source.place(range)).or(error.line().map(|line| source.line(line)))
    });
    let diagnostic = match (error.kind(), error.detail()) {
        (ErrorKind::UndefinedError, _) => Diagnostic::error(format!(
            "unknown name in `{}`: the results do not have it",
            place.as_ref().map_or("", |place| place.text())
        ))
        .hint("the names are the keys of results.json; `qra run --json` prints them"),
        (ErrorKind::WriteFailure, _) => {
            Diagnostic::error(format!("a template gives more than {} MB of text", MAX_BYTES >> 20))
        }
        (kind, Some(detail)) => Diagnostic::error(format!("{kind} in a template: {detail}")),
        (kind, None) => Diagnostic::error(format!("{kind} in a template")),
    };
    place.iter().fold(diagnostic, Diagnostic::at)
}
