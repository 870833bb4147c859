//! Markdown to blocks.
//!
//! Beyond CommonMark and its tables: `Table: caption {#id}` before a table, `![caption](file#id "alt text")`
//! for a numbered figure, `{#id}` after a heading, `[](#id)` for the number of any of these, and the tags
//! `<sub>`, `<sup>`, `<code>`, `<small>` and `<br>`. Any other HTML is text.

use std::iter::Peekable;

use pulldown_cmark::{Alignment, Event, OffsetIter, Options, Parser, Tag, TagEnd};

use crate::block::{Align, Block, Emphasis, Table, Text};

/// Opens a comment that holds a [`Block::Part`] as JSON.
pub const PART: &str = "<!--part ";

/// Deeper nesting is flattened; no page is wide enough for it.
const MAX_DEPTH: usize = 12;

const TAGS: [(&str, &str, Emphasis); 4] = [
    ("<sub>", "</sub>", Emphasis::Sub),
    ("<sup>", "</sup>", Emphasis::Sup),
    ("<code>", "</code>", Emphasis::Code),
    ("<small>", "</small>", Emphasis::Note),
];

/// Writes text so that Markdown reads it back as the same text, wherever it stands.
pub fn escape(text: &str, out: &mut impl std::fmt::Write) -> std::fmt::Result {
    for (at, c) in text.char_indices() {
        let c = if c.is_control() || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}') { ' ' } else { c };
        let at_an_end = at == 0 || at + c.len_utf8() >= text.len();
        if c.is_ascii_punctuation() || c.is_whitespace() && at_an_end {
            write!(out, "&#{};", u32::from(c))?;
        } else {
            out.write_char(c)?;
        }
    }
    Ok(())
}

/// The blocks of a Markdown text. Any text has some.
pub fn parse(markdown: &str) -> Vec<Block> {
    let options = Options::ENABLE_TABLES | Options::ENABLE_HEADING_ATTRIBUTES | Options::ENABLE_STRIKETHROUGH;
    let events = Parser::new_ext(markdown, options).into_offset_iter().peekable();
    Reader { markdown, events, figures: Vec::new() }.blocks(0)
}

struct Reader<'a> {
    markdown: &'a str,
    events: Peekable<OffsetIter<'a>>,
    /// Images met within a paragraph. They follow it.
    figures: Vec<Block>,
}

fn is_inline(event: &Event) -> bool {
    match event {
        Event::Start(tag) => matches!(
            tag,
            Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::Link { .. } | Tag::Image { .. }
        ),
        Event::End(_) | Event::Rule => false,
        _ => true,
    }
}

impl Reader<'_> {
    /// The blocks up to the end of the enclosing one.
    fn blocks(&mut self, depth: usize) -> Vec<Block> {
        let mut blocks = Vec::new();
        if depth > MAX_DEPTH {
            return vec![Block::Paragraph { text: self.flattened() }];
        }
        loop {
            // The items of a tight list have no paragraphs around their text.
            if self.events.peek().is_some_and(|(event, _)| is_inline(event)) {
                blocks.push(Block::Paragraph { text: self.inlines(depth, None) });
                blocks.append(&mut self.figures);
            }
            let Some((event, range)) = self.events.next() else { return blocks };
            let written = self.markdown[range].trim();
            match event {
                Event::Start(Tag::Paragraph) if written.starts_with("Table:") => {
                    self.captioned_table(written, &mut blocks)
                }
                Event::Start(Tag::Paragraph) => blocks.push(Block::Paragraph { text: self.text(depth) }),
                Event::Start(Tag::Heading { level, id, .. }) => {
                    blocks.push(Block::Heading {
                        level: level as u8,
                        id: id.map(String::from),
                        text: self.text(depth),
                    });
                }
                Event::Start(Tag::List(start)) => {
                    let mut items = Vec::new();
                    while let Some((Event::Start(Tag::Item), _)) = self.events.next() {
                        items.push(self.blocks(depth + 1));
                    }
                    blocks.push(Block::List { start, items });
                }
                Event::Start(Tag::Table(align)) => blocks.push(Block::Table(self.table(&align))),
                Event::Start(Tag::CodeBlock(_)) => {
                    blocks.push(Block::Code { code: self.flattened().plain().trim_end().into() })
                }
                Event::Start(Tag::HtmlBlock) => blocks.extend(self.html(written)),
                Event::Start(_) => blocks.push(Block::Quote { blocks: self.blocks(depth + 1) }),
                Event::Rule => blocks.push(Block::Rule),
                _ => return blocks,
            }
            blocks.pop_if(
                |last| matches!(last, Block::Paragraph { text: Text::Plain(text) } if text.trim().is_empty()),
            );
            blocks.append(&mut self.figures);
        }
    }

    fn html(&mut self, written: &str) -> Option<Block> {
        let text = self.flattened();
        let Some(comment) = written.strip_suffix("-->").filter(|_| written.starts_with("<!--")) else {
            return Some(Block::Paragraph { text });
        };
        let (name, data) = serde_json::from_str(comment.strip_prefix(PART)?).ok()?;
        Some(Block::Part { name, data })
    }

    fn captioned_table(&mut self, written: &str, blocks: &mut Vec<Block>) {
        let mut caption = self.text(0);
        let Some((Event::Start(Tag::Table(align)), _)) =
            self.events.next_if(|(next, _)| matches!(next, Event::Start(Tag::Table(_))))
        else {
            return blocks.push(Block::Paragraph { text: caption });
        };
        let mut parts = if let Text::Sequence(parts) = caption { parts } else { vec![caption] };
        let mut id = None;
        if let Some(Text::Plain(first)) = parts.first_mut() {
            *first = first.trim_start_matches("Table:").trim_start().into();
        }
        if let Some(Text::Plain(last)) = parts.last_mut().filter(|_| written.ends_with('}'))
            && let Some((words, label)) = last.clone().rsplit_once("{#")
        {
            (*last, id) = (
                words.trim_end().into(),
                Some(label.trim_end_matches('}').replace(crate::block::BREAK_HERE, "")),
            );
        }
        caption = Text::join(parts);
        blocks.push(Block::Table(Table { id, caption: Some(caption), ..self.table(&align) }));
    }

    fn table(&mut self, align: &[Alignment]) -> Table {
        let mut rows = Vec::new();
        while let Some((Event::Start(_), _)) = self.events.next() {
            let mut row = Vec::new();
            while let Some((Event::Start(_), _)) = self.events.next() {
                row.push(self.text(0));
            }
            rows.push(row);
        }
        let align = align.iter().map(|align| match align {
            Alignment::Right => Align::Right,
            Alignment::Center => Align::Center,
            Alignment::Left | Alignment::None => Align::Left,
        });
        let mut rows = rows.into_iter();
        Table {
            align: align.collect(),
            head: rows.next().unwrap_or_default(),
            rows: rows.collect(),
            ..Table::default()
        }
    }

    /// The text up to and including the end of the enclosing element.
    fn text(&mut self, depth: usize) -> Text {
        if depth > 2 * MAX_DEPTH {
            return self.flattened();
        }
        let text = self.inlines(depth, None);
        self.events.next();
        text
    }

    fn inlines(&mut self, depth: usize, closing: Option<&str>) -> Text {
        let styled = |style, text| Text::Styled { style, text: Box::new(text) };
        let mut parts = Vec::new();
        while let Some((event, _)) = self.events.next_if(|(event, _)| is_inline(event)) {
            parts.push(match event {
                Event::Text(text) => Text::Plain(text.into_string()),
                Event::Code(code) => {
                    styled(Emphasis::Code, Text::join(vec![Text::Plain(code.into_string())]))
                }
                Event::InlineHtml(tag) if closing == Some(&tag) => break,
                Event::InlineHtml(tag) if tag.starts_with("<!--") => continue,
                Event::InlineHtml(tag) => {
                    match TAGS.iter().find(|(open, ..)| **open == *tag && depth < 2 * MAX_DEPTH) {
                        Some(&(_, close, style)) => styled(style, self.inlines(depth + 1, Some(close))),
                        None if matches!(&*tag, "<br>" | "<br/>" | "<br />") => {
                            styled(Emphasis::Break, Text::Plain("\n".into()))
                        }
                        None => Text::Plain(tag.into_string()),
                    }
                }
                Event::HardBreak => styled(Emphasis::Break, Text::Plain("\n".into())),
                Event::Start(Tag::Emphasis) => styled(Emphasis::Emph, self.text(depth + 1)),
                Event::Start(Tag::Strong) => styled(Emphasis::Strong, self.text(depth + 1)),
                Event::Start(Tag::Strikethrough) => styled(Emphasis::Strike, self.text(depth + 1)),
                Event::Start(Tag::Link { dest_url, .. }) => {
                    match (self.text(depth + 1), dest_url.strip_prefix('#')) {
                        (text, Some(id)) => Text::join(vec![text, Text::Reference { reference: id.into() }]),
                        (text, None) if dest_url.is_empty() => text,
                        (text, None) => Text::Link { link: dest_url.into_string(), text: Box::new(text) },
                    }
                }
                Event::Start(Tag::Image { dest_url, title, .. }) => {
                    let caption = self.text(depth + 1);
                    let (file, id) = dest_url
                        .split_once('#')
                        .map_or((&*dest_url, None), |(file, id)| (file, Some(id.into())));
                    // A long description may be wrapped.
                    let lines: Vec<&str> = title.lines().map(str::trim_start).collect();
                    let alt = if title.trim().is_empty() { caption.plain() } else { lines.join(" ") };
                    self.figures.push(Block::Figure { id, caption, file: file.into(), alt });
                    continue;
                }
                _ => Text::Plain(" ".into()),
            });
        }
        Text::join(parts)
    }

    /// All that is left of the enclosing element, without its structure.
    fn flattened(&mut self) -> Text {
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
        Text::Plain(all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_text_stays_text_everywhere() {
        for text in [
            "# a",
            "1. b",
            "*c* `d` [e](f) <sub>g</sub> | h \\",
            "    i",
            "Table: j {#k}",
            "<!--part [\"x\",1]-->",
            "&amp;",
        ] {
            let mut escaped = String::new();
            escape(text, &mut escaped).unwrap();
            let plain = Text::Plain(text.into());
            let blocks = parse(&format!("{escaped}\n\n| {escaped} |\n|-|\n\n# {escaped}\n"));
            let [
                Block::Paragraph { text },
                Block::Table(table),
                Block::Heading { text: heading, id: None, .. },
            ] = &blocks[..]
            else {
                panic!("{blocks:?}");
            };
            assert_eq!([text, &table.head[0], heading], [&plain; 3]);
        }
    }

    #[test]
    fn captions_and_references() {
        let blocks =
            parse("See [](#t).\n\nTable: Loads {#t}\n\n| a |\n|-:|\n| 1 |\n\n![Plan](plan.png#p \"A plan\")");
        let [
            Block::Paragraph { text: Text::Sequence(parts) },
            Block::Table(table),
            Block::Figure { id, file, alt, .. },
        ] = &blocks[..]
        else {
            panic!("{blocks:?}");
        };
        assert_eq!(parts[1], Text::Reference { reference: "t".into() });
        assert_eq!(
            (table.id.as_deref(), table.caption.as_ref().unwrap().plain()),
            (Some("t"), "Loads".into())
        );
        assert_eq!((id.as_deref(), file.as_str(), alt.as_str()), (Some("p"), "plan.png", "A plan"));
    }

    #[test]
    fn deep_nesting_loses_no_words() {
        for opening in [">", "- ", "<sub>", "**_"] {
            let json = serde_json::to_string(&parse(&format!("{}word", opening.repeat(20_000)))).unwrap();
            assert!(json.replace(crate::block::BREAK_HERE, "").contains("word"), "{opening}");
        }
    }
}
