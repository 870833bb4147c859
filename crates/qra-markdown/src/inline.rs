//! The text within a block.

use std::ops::Range;

use pulldown_cmark::{Event, Tag};

use crate::block::{Block, Emphasis, Orientation, Placing, Text};
use crate::columns::TEXT_WIDTH;
use crate::escape::unescape;
use crate::reader::{MAX_DEPTH, Reader};

const TAGS: [(&str, &str, Emphasis); 4] = [
    ("<sub>", "</sub>", Emphasis::Sub),
    ("<sup>", "</sup>", Emphasis::Sup),
    ("<code>", "</code>", Emphasis::Code),
    ("<small>", "</small>", Emphasis::Note),
];

pub(crate) fn is_inline(event: &Event) -> bool {
    match event {
        Event::Start(tag) => {
            matches!(
                tag,
                Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::Link { .. } | Tag::Image { .. }
            )
        }
        Event::End(_) | Event::Rule => false,
        _ => true,
    }
}

pub(crate) fn styled(style: Emphasis, text: Text) -> Text {
    Text::Styled { style, text: Box::new(text) }
}

/// `width=60%`, `width=80mm` or `landscape`.
fn placing(attributes: &str) -> Option<Placing> {
    let mut placing = Placing::default();
    for attribute in attributes.split_whitespace() {
        let Some(width) = attribute.strip_prefix("width=") else {
            placing.page =
                Some((attribute.trim_start_matches('.') == "landscape").then_some(Orientation::Landscape)?);
            continue;
        };
        let inch = 72.0 / TEXT_WIDTH;
        let units = [("%", 0.01), ("mm", inch / 25.4), ("cm", inch / 2.54), ("in", inch)];
        let share = |(unit, share): (&str, f64)| {
            Some(width.trim_matches('"').strip_suffix(unit)?.parse::<f64>().ok()? * share)
        };
        placing.width =
            Some(units.into_iter().find_map(share).filter(|it| (0.05..=1.001).contains(it))?.min(1.0));
    }
    Some(placing)
}

impl Reader<'_> {
    /// The text up to and including the end of the enclosing element.
    pub(crate) fn text(&mut self, depth: usize) -> Text {
        if depth > 2 * MAX_DEPTH {
            return Text::Plain(self.flattened());
        }
        let text = self.inlines(depth, None);
        self.events.next();
        text
    }

    pub(crate) fn inlines(&mut self, depth: usize, closing: Option<&str>) -> Text {
        let line_break = || styled(Emphasis::Break, Text::Plain("\n".into()));
        let mut parts = Vec::new();
        while let Some((event, range)) = self.events.next_if(|(event, _)| is_inline(event)) {
            parts.push(match event {
                Event::Text(text) => {
                    self.check_text(&range);
                    Text::Plain(text.into_string())
                }
                Event::Code(code) => styled(Emphasis::Code, Text::join(vec![Text::Plain(unescape(&code))])),
                Event::InlineHtml(tag) if closing == Some(&tag) => break,
                Event::InlineHtml(tag) if tag.starts_with("<!--") => continue,
                Event::InlineHtml(tag) => {
                    match TAGS.iter().find(|(open, ..)| **open == *tag && depth < 2 * MAX_DEPTH) {
                        Some(&(_, close, style)) => styled(style, self.inlines(depth + 1, Some(close))),
                        None if matches!(&*tag, "<br>" | "<br/>" | "<br />") => line_break(),
                        None => Text::Plain(unescape(&tag)),
                    }
                }
                Event::HardBreak => line_break(),
                Event::FootnoteReference(label) => {
                    styled(Emphasis::Footnote, Text::Plain(label.to_lowercase()))
                }
                Event::Start(Tag::Emphasis) => self.emphasis(Emphasis::Emph, "*", &range, depth),
                Event::Start(Tag::Strong) => self.emphasis(Emphasis::Strong, "**", &range, depth),
                Event::Start(Tag::Strikethrough) if !self.markdown[range.clone()].starts_with("~~") => {
                    // One tilde means "about".
                    Text::join(vec![Text::Plain("~".into()), self.text(depth + 1), Text::Plain("~".into())])
                }
                Event::Start(Tag::Strikethrough) => styled(Emphasis::Strike, self.text(depth + 1)),
                Event::Start(Tag::Link { dest_url, .. }) => {
                    match (self.text(depth + 1), dest_url.strip_prefix('#')) {
                        (text, Some(id)) => Text::join(vec![text, Text::Reference { reference: id.into() }]),
                        (text, None) if dest_url.is_empty() => text,
                        (text, None) if text.plain().trim().is_empty() => Text::Plain(dest_url.into_string()),
                        (text, None) => Text::Link { link: dest_url.into_string(), text: Box::new(text) },
                    }
                }
                Event::Start(Tag::Image { dest_url, title, .. }) => self.figure(&dest_url, &title, depth),
                _ => Text::Plain(" ".into()),
            });
        }
        Text::join(parts)
    }

    /// In `2*3*4` and `H*B*L` the stars multiply.
    fn emphasis(&mut self, style: Emphasis, stars: &str, range: &Range<usize>, depth: usize) -> Text {
        let is_factor = |c: char| c.is_ascii_alphanumeric();
        let multiplies = self.markdown[..range.start].ends_with(is_factor)
            && self.markdown[range.clone()].starts_with('*');
        let text = self.text(depth + 1);
        if multiplies {
            Text::join(vec![Text::Plain(stars.into()), text, Text::Plain(stars.into())])
        } else {
            styled(style, text)
        }
    }

    /// Doubts a picture or a footnote that Markdown has read as text, unless it is escaped.
    fn check_text(&mut self, range: &Range<usize>) {
        let (before, rest) = self.markdown.split_at(range.start);
        let line = || rest.lines().next().unwrap_or_default();
        if before.ends_with('\\') {
            return;
        }
        if rest.starts_with("![") && line().contains("](") {
            let hint =
                "a path with a space goes in angle brackets: ![Caption](<site photo.png> \"What it shows\")";
            self.doubt(range.start, "this is printed as text, and not as a picture", hint);
        } else if rest.starts_with("[^") && line().contains(']') {
            self.doubt(
                range.start,
                "this footnote has no text, and is printed as it is",
                "give it on a line of its own: [^1]: Words",
            );
        }
    }

    /// Keeps the figure, and gives any text that stood with its attributes.
    fn figure(&mut self, address: &str, title: &str, depth: usize) -> Text {
        let caption = self.text(depth + 1);
        let (file, id) =
            address.split_once('#').map_or((address, None), |(file, id)| (file, Some(id.into())));
        // A long description may be wrapped.
        let lines: Vec<&str> = title.lines().map(str::trim_start).collect();
        let alt = if title.trim().is_empty() { caption.plain() } else { lines.join(" ") };
        let (markdown, mut found, mut rest) = (self.markdown, Placing::default(), String::new());
        let next = self
            .events
            .next_if(|(it, range)| matches!(it, Event::Text(_)) && markdown[range.clone()].starts_with('{'));
        if let Some((Event::Text(text), range)) = next {
            match text[1..]
                .split_once('}')
                .and_then(|(attributes, after)| Some((placing(attributes)?, after)))
            {
                Some((placing, after)) => (found, rest) = (placing, after.to_owned()),
                None => {
                    let hint =
                        "write {width=60%} or {width=80mm}, up to the width of the text, or {landscape}";
                    self.doubt(range.start, "this is no size for a picture, and is printed as text", hint);
                    rest = text.into_string();
                }
            }
        }
        self.figures.push(Block::Figure { id, caption, file: file.into(), alt, placing: found });
        Text::Plain(rest)
    }
}
