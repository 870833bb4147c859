//! Errors and warnings, as data and as text.

use std::collections::BTreeMap;
use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet, normalize_untrusted_str};

use crate::source::Place;

/// Whether a result can still be given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// No result is given.
    Error,
    /// The result stands, but its reader must know this.
    Warning,
}

/// One thing that is wrong or doubtful.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, if it has a place.
    pub place: Option<Place>,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Diagnostic {
    /// An error.
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), place: None, hint: None }
    }

    /// A warning.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Gives it a place.
    #[must_use]
    pub fn at(self, place: &Place) -> Self {
        Self { place: Some(place.clone()), ..self }
    }

    /// Gives it a hint.
    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Gives it a hint, if there is one.
    #[must_use]
    pub fn maybe_hint(self, hint: Option<impl Into<String>>) -> Self {
        Self { hint: hint.map(Into::into), ..self }
    }

    /// The message with its file, line, source line and hint.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(place) = &self.place {
            let line = place.source.line(place.line());
            let within = |at: usize| (at - line.bytes.start).min(line.bytes.len());
            let marked = AnnotationKind::Primary.span(within(place.bytes.start)..within(place.bytes.end));
            let text = &place.source.text()[line.bytes.clone()];
            group = group.element(
                Snippet::source(text).line_start(place.line()).path(place.file()).annotation(marked),
            );
        }
        // The library cleans a title and a quoted line, but trusts a message.
        if let Some(hint) = self.hint.as_deref().map(normalize_untrusted_str) {
            group = group.element(Level::HELP.with_name("hint").message(hint));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Severity, file and byte, and message.
type Identity = (Severity, Option<(String, usize)>, Vec<u8>);

/// A text with the length of each number before it, so that row 2 comes before row 10 where they share a place.
fn sort_key(text: &str) -> Vec<u8> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let length = |run: &[u8]| run[0].is_ascii_digit().then(|| b'0' + run.len().min(9) as u8);
    runs.flat_map(|run| length(run).into_iter().chain(run.iter().copied())).collect()
}

/// Diagnostics in the order of their places, each once.
#[derive(Debug, Clone, Default)]
pub struct Diagnostics(BTreeMap<Identity, Diagnostic>);

impl Diagnostics {
    /// Adds one, unless it has been said at that place already.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let position = diagnostic.place.as_ref().map(|place| (place.file().to_owned(), place.bytes.start));
        self.0.entry((diagnostic.severity, position, sort_key(&diagnostic.message))).or_insert(diagnostic);
    }

    /// Errors, then warnings.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.values()
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.iter().next().is_some_and(|first| first.severity == Severity::Error)
    }

    /// Adds all of `others`.
    pub fn append(&mut self, others: Self) {
        self.0.extend(others.0);
    }

    /// `value` if there is no error, and otherwise all that was found.
    pub fn or_ok<T>(self, value: T) -> Result<T, Self> {
        if self.has_errors() { Err(self) } else { Ok(value) }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut all = Self::default();
        all.push(diagnostic);
        all
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.iter().try_for_each(|diagnostic| writeln!(f, "{}\n", diagnostic.render(false)))
    }
}

impl std::error::Error for Diagnostics {}
