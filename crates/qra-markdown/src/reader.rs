//! The state of one pass through a Markdown text.

use std::collections::BTreeMap;
use std::iter::Peekable;

use pulldown_cmark::{Event, OffsetIter, TagEnd};

use crate::block::{Block, Text};
use crate::escape::unescape;

/// Deeper nesting is flattened; no page is wide enough for it.
pub(crate) const MAX_DEPTH: usize = 12;

/// Something that may not come out as its author means.
#[derive(Debug, PartialEq, Eq)]
pub struct Doubt {
    /// The byte of the Markdown at which it is.
    pub at: usize,
    /// What becomes of it.
    pub message: &'static str,
    /// How to write it.
    pub hint: &'static str,
}

pub(crate) struct Reader<'a> {
    pub markdown: &'a str,
    pub events: Peekable<OffsetIter<'a>>,
    /// Images met within a paragraph. They follow it.
    pub figures: Vec<Block>,
    /// By their labels, in lower case, each with its byte.
    pub footnotes: BTreeMap<String, (usize, Text)>,
    pub doubts: Vec<Doubt>,
}

impl Reader<'_> {
    pub(crate) fn doubt(&mut self, at: usize, message: &'static str, hint: &'static str) {
        self.doubts.push(Doubt { at, message, hint });
    }

    /// All that is left of the enclosing element, without its structure.
    pub(crate) fn flattened(&mut self) -> String {
        let (mut all, mut open) = (String::new(), 1_usize);
        while open > 0 {
            match self.events.next() {
                Some((Event::Start(_), _)) => open += 1,
                Some((Event::End(TagEnd::Paragraph | TagEnd::Item), _)) => {
                    (open, all) = (open - 1, all + " ")
                }
                Some((Event::End(_), _)) | None => open -= 1,
                Some((
                    Event::Text(text) | Event::Code(text) | Event::Html(text) | Event::InlineHtml(text),
                    _,
                )) => all += &text,
                Some(_) => all.push(' '),
            }
        }
        unescape(&all)
    }
}
