//! Markdown to blocks.
//!
//! Beyond CommonMark with its tables and footnotes: `Table: caption {#id}` before a table,
//! `![caption](file#id "alt text"){width=60%}` for a numbered figure, `{#id}` after a heading, `[](#id)` for the
//! number of any of these, and the tags `<sub>`, `<sup>`, `<code>`, `<small>` and `<br>`. Any other HTML is text.

use std::collections::BTreeSet;
use std::ops::Range;

use pulldown_cmark::{Alignment, Event, Options, Parser, Tag};

use crate::block::{Align, BREAK_HERE, Block, Emphasis, Table, Text, visit_texts};
use crate::escape::unescape;
use crate::inline::{is_inline, styled};
use crate::reader::{Doubt, MAX_DEPTH, Reader};

/// Opens a comment that holds a [`Block::Part`] as JSON.
pub const PART: &str = "<!--part ";

/// What was made of a Markdown text.
pub struct Parsed {
    /// Its blocks.
    pub blocks: Vec<Block>,
    /// The byte at which each starts.
    pub starts: Vec<usize>,
    /// Whatever may be lost or changed.
    pub doubts: Vec<Doubt>,
}

/// The blocks of a Markdown text. Any text has some.
pub fn parse(markdown: &str) -> Vec<Block> {
    parse_in_full(markdown).blocks
}

/// The same, with their places and any doubts.
pub fn parse_in_full(markdown: &str) -> Parsed {
    let parser = Parser::new_ext(
        markdown,
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES,
    );
    let is_unused =
        |label: &str| markdown.to_lowercase().matches(&format!("[{}]", label.to_lowercase())).count() < 2;
    let unused = parser.reference_definitions().iter().take(100).filter(|(label, _)| is_unused(label));
    let hint = "write \\[1]: to print it, or [^1]: for a footnote";
    let doubts = unused
        .map(|(_, it)| Doubt {
            at: it.span.start,
            message: "this line defines a link, and is not printed",
            hint,
        })
        .collect();
    let events = parser.into_offset_iter().peekable();
    let mut reader = Reader { markdown, events, figures: Vec::new(), footnotes: Default::default(), doubts };
    let (mut blocks, mut starts) = (Vec::new(), Vec::new());
    while let Some(start) = reader.events.peek().map(|(_, range)| range.start) {
        reader.block(0, &mut blocks);
        starts.resize(blocks.len(), start);
    }
    reader.set_footnotes(&mut blocks);
    Parsed { blocks, starts, doubts: reader.doubts }
}

/// Takes `{#id}` from the end of a text, if it is written there.
fn take_id(text: Text, written: &str) -> (Text, Option<String>) {
    let mut parts = if let Text::Sequence(parts) = text { parts } else { vec![text] };
    let mut id = None;
    if let Some(Text::Plain(last)) = parts.last_mut().filter(|_| written.contains("{#"))
        && let Some((words, label)) = last.clone().strip_suffix('}').and_then(|it| it.rsplit_once("{#"))
    {
        id = label.split_whitespace().next().map(|id| id.replace(BREAK_HERE, ""));
        *last = words.trim_end().into();
    }
    (Text::join(parts), id)
}

impl Reader<'_> {
    /// The blocks up to the end of the enclosing one.
    fn blocks(&mut self, depth: usize) -> Vec<Block> {
        if depth > MAX_DEPTH {
            return vec![Block::Paragraph { text: Text::Plain(self.flattened()) }];
        }
        let mut blocks = Vec::new();
        while self.block(depth, &mut blocks) {}
        blocks
    }

    /// Adds the next block and its figures. False at the end of the enclosing one.
    fn block(&mut self, depth: usize, blocks: &mut Vec<Block>) -> bool {
        let count = blocks.len();
        // The items of a tight list have no paragraphs around their text.
        if self.events.peek().is_some_and(|(event, _)| is_inline(event)) {
            blocks.push(Block::Paragraph { text: self.inlines(depth, None) });
        } else {
            match self.events.next() {
                Some((Event::Start(tag), range)) => self.element(tag, range, depth, blocks),
                Some((Event::Rule, _)) => blocks.push(Block::Rule),
                _ => return false,
            }
        }
        let is_blank = |last: &mut Block| matches!(last, Block::Paragraph { text: Text::Plain(text) } if text.trim().is_empty());
        if blocks.len() > count {
            blocks.pop_if(is_blank);
        }
        blocks.append(&mut self.figures);
        true
    }

    fn element(&mut self, tag: Tag, range: Range<usize>, depth: usize, blocks: &mut Vec<Block>) {
        let (at, written) = (range.start, self.markdown[range].trim());
        match tag {
            Tag::Paragraph if written.starts_with("Table:") => blocks.push(self.captioned_table(written)),
            Tag::Paragraph => blocks.push(Block::Paragraph { text: self.text(depth) }),
            Tag::Heading { level, .. } => {
                let (text, id) = take_id(self.text(depth), written);
                let is_empty = text.plain().trim().is_empty();
                blocks.push(Block::Heading {
                    level: level as u8,
                    id,
                    text: if is_empty { Text::Plain("–".into()) } else { text },
                });
                is_empty.then(|| self.doubt(at, "this heading has no words", "give it some, or remove it"));
            }
            Tag::List(start) => {
                let mut items = Vec::new();
                while let Some((Event::Start(Tag::Item), _)) = self.events.next() {
                    items.push(self.blocks(depth + 1));
                }
                blocks.push(Block::List { start, items });
            }
            Tag::Table(align) => blocks.push(Block::Table(self.table(&align))),
            Tag::CodeBlock(_) => blocks.push(Block::Code { code: self.flattened().trim_end().into() }),
            Tag::HtmlBlock => self.html(at, written, blocks),
            Tag::FootnoteDefinition(label) => self.footnote(&label, at, depth),
            _ => blocks.push(Block::Quote { blocks: self.blocks(depth + 1) }),
        }
    }

    /// A line that starts with a comment is HTML to its end, so the words beside the comment are read again.
    fn html(&mut self, at: usize, written: &str, blocks: &mut Vec<Block>) {
        self.flattened();
        let part =
            written.strip_prefix(PART).and_then(|it| serde_json::from_str(it.strip_suffix("-->")?).ok());
        if let Some((name, data)) = part {
            return blocks.push(Block::Part { name, data });
        }
        let mut pieces = written.split("<!--");
        let mut words = pieces.next().unwrap_or_default().to_owned();
        let mut is_open = false;
        for piece in pieces {
            is_open = !piece.contains("-->");
            words += piece.split_once("-->").map_or("", |(_, after)| after);
        }
        is_open.then(|| {
            self.doubt(at, "this comment is not closed, so nothing after it is printed", "end it with -->")
        });
        if words.trim_start().starts_with('<') {
            self.doubt(at, "HTML is printed as it is written", "write it in Markdown");
            blocks.push(Block::Paragraph { text: Text::join(vec![Text::Plain(unescape(&words))]) });
        } else {
            let rest = parse_in_full(words.trim_start());
            blocks.extend(rest.blocks);
            rest.doubts.into_iter().for_each(|it| self.doubt(at, it.message, it.hint));
        }
    }

    fn footnote(&mut self, label: &str, at: usize, depth: usize) {
        let mut blocks = self.blocks(depth + 1);
        // One footnote cannot call another.
        visit_texts(&mut blocks, &mut |it| {
            if let Text::Styled { style: style @ Emphasis::Footnote, .. } = it {
                *style = Emphasis::Sup;
            }
        });
        let words = |block: Block| match block {
            Block::Paragraph { text } => [text, Text::Plain(" ".into())],
            other => [
                Text::Plain(crate::block::plain_text(&[other]).replace(['\n', '\t'], " ")),
                Text::Plain(" ".into()),
            ],
        };
        let mut parts: Vec<Text> = blocks.into_iter().flat_map(words).collect();
        parts.pop();
        if self.footnotes.insert(label.to_lowercase(), (at, Text::join(parts))).is_some() {
            self.doubt(
                at,
                "this footnote takes the place of an earlier one with the same label",
                "give each a label of its own",
            );
        }
    }

    fn set_footnotes(&mut self, blocks: &mut [Block]) {
        if self.footnotes.is_empty() {
            return;
        }
        let mut used = BTreeSet::new();
        visit_texts(blocks, &mut |it| {
            if let Text::Styled { style: Emphasis::Footnote, text } = it
                && let Some((at, note)) = self.footnotes.get(&text.plain())
            {
                used.insert(*at);
                *it = styled(Emphasis::Footnote, note.clone());
            }
        });
        for (at, _) in std::mem::take(&mut self.footnotes).into_values().filter(|(at, _)| !used.contains(at))
        {
            self.doubt(
                at,
                "nothing calls this footnote, so it is not printed",
                "put its label, such as [^1], in the text",
            );
        }
    }

    fn captioned_table(&mut self, written: &str) -> Block {
        let text = self.text(0);
        let Some((Event::Start(Tag::Table(align)), _)) =
            self.events.next_if(|(next, _)| matches!(next, Event::Start(Tag::Table(_))))
        else {
            return Block::Paragraph { text };
        };
        let mut parts = if let Text::Sequence(parts) = text { parts } else { vec![text] };
        if let Some(Text::Plain(first)) = parts.first_mut() {
            *first = first.trim_start_matches("Table:").trim_start().into();
        }
        let (caption, id) = take_id(Text::join(parts), written);
        Block::Table(Table { id, caption: Some(caption), ..self.table(&align) })
    }

    fn table(&mut self, align: &[Alignment]) -> Table {
        let mut rows = Vec::new();
        while let Some((Event::Start(_), whole)) = self.events.next() {
            let (mut row, mut end) = (Vec::new(), whole.end);
            while let Some((Event::Start(_), cell)) = self.events.next() {
                row.push(self.text(0));
                end = cell.end;
            }
            let surplus =
                self.markdown.get(end..whole.end).unwrap_or_default().trim().trim_matches('|').trim_end();
            if let Some(last) = row.last_mut().filter(|_| !surplus.trim_matches(['|', ' ']).is_empty()) {
                *last = Text::join(vec![last.clone(), Text::Plain(format!("|{}", unescape(surplus)))]);
                let message =
                    "this row has more cells than the table has columns, so the last holds them all";
                self.doubt(whole.start, message, "write \\| for a bar within a cell");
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::plain_text;
    use crate::escape::escape;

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
    fn no_text_is_lost_or_changed_without_a_doubt() {
        let mut value = String::new();
        escape("6.00", &mut value).unwrap();
        for (markdown, printed, doubts) in [
            (
                "<!-- a --> The wall is cracked. <!-- b -->\n<!-- private --> Seen",
                "The wall is cracked.\nSeen",
                0,
            ),
            ("# Site {north face}", "Site {north face}", 0),
            ("2*3*4 m, ~2 m to 3 m~", "2*3*4 m, ~2 m to 3 m~", 0),
            (&format!("`{value}`\n\n```\n{value} &#46;\n```"), "6.00\n6.00 &#46;", 0),
            ("| a | b |\n|-|-|\n| BH1 | P(slide|rain) = 0.3 |", "a\tb\nBH1\tP(slide|rain) = 0.3", 1),
            ("![Face](site photo.png)", "![Face](site photo.png)", 1),
            ("Wet[^A].\n\n[^a]: In *May*.", "WetIn May..", 0),
            ("Wet[^1].\n\n[^2]: Unused", "Wet[^1].", 2),
            ("See.\n\n[1]: Hungr", "See.", 1),
            ("See.\n\n<!-- open\n\nLost", "See.", 1),
        ] {
            let parsed = parse_in_full(markdown);
            assert_eq!(
                (plain_text(&parsed.blocks).trim_end(), parsed.doubts.len()),
                (printed, doubts),
                "{markdown}"
            );
        }
    }

    #[test]
    fn a_picture_takes_its_size() {
        let width = |attributes: &str| match &parse(&format!("![A](a.png){attributes}"))[..] {
            [Block::Figure { placing, .. }] => placing.width,
            _ => None,
        };
        assert_eq!(
            ["{width=50%}", "{width=2in}", "{width=300%}"].map(width),
            [Some(0.5), Some(144.0 / 470.0), None]
        );
    }

    #[test]
    fn deep_nesting_loses_no_words() {
        for opening in [">", "- ", "<sub>", "**_"] {
            let json = serde_json::to_string(&parse(&format!("{}word", opening.repeat(20_000)))).unwrap();
            assert!(json.replace(crate::block::BREAK_HERE, "").contains("word"), "{opening}");
        }
    }
}
