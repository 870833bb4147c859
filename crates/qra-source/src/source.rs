//! Input text, and places in it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The text of one input file.
pub struct Source {
    pub(crate) name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Source {
    /// `name` is the file as messages should show it.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), line_starts: OnceLock::new() })
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The place of some bytes, widened to whole characters.
    pub fn place(self: &Arc<Self>, bytes: Range<usize>) -> Place {
        let start = self.text.floor_char_boundary(bytes.start);
        Place { source: self.clone(), bytes: start..self.text.ceil_char_boundary(bytes.end).max(start) }
    }

    /// The place of a whole line, counted from 1.
    pub fn line(self: &Arc<Self>, number: usize) -> Place {
        let start = self.line_starts().get(number.saturating_sub(1)).copied().unwrap_or(self.text.len());
        self.place(start..start + self.text[start..].lines().next().map_or(0, str::len))
    }

    fn line_starts(&self) -> &[usize] {
        let after_breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_breaks).collect())
    }
}

/// A stretch of an input file.
#[derive(Clone)]
pub struct Place {
    pub(crate) source: Arc<Source>,
    pub(crate) bytes: Range<usize>,
}

impl Place {
    /// The file, as messages show it.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_starts().partition_point(|&start| start <= self.bytes.start)
    }

    /// The text at this place.
    pub fn text(&self) -> &str {
        &self.source.text[self.bytes.clone()]
    }

    /// A part of this place, in bytes from its start.
    #[must_use]
    pub fn part(&self, bytes: Range<usize>) -> Self {
        self.source.place(self.bytes.start + bytes.start..self.bytes.start + bytes.end)
    }

    /// What tells one place from another, and orders them as they are read.
    pub fn position(&self) -> (&str, usize) {
        (self.file(), self.bytes.start)
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file(), self.line())
    }
}
