//! A document as data: what `layout.typ` is given.

#![expect(missing_docs, reason = "the names are those of Markdown")]

use serde::Serialize;

#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Block {
    Heading {
        level: u8,
        id: Option<String>,
        text: Text,
    },
    Paragraph {
        text: Text,
    },
    List {
        start: Option<u64>,
        items: Vec<Vec<Block>>,
    },
    Quote {
        blocks: Vec<Block>,
    },
    Code {
        code: String,
    },
    Rule,
    Figure {
        id: Option<String>,
        caption: Text,
        file: String,
        alt: String,
    },
    Table(Table),
    /// A piece that only the layout knows, such as the cover.
    Part {
        name: String,
        data: serde_json::Value,
    },
}

#[derive(Debug, Default, PartialEq, Serialize)]
pub struct Table {
    pub id: Option<String>,
    pub caption: Option<Text>,
    pub align: Vec<Align>,
    /// Shares of the width of the page's text.
    pub widths: Vec<f64>,
    /// In points.
    pub size: f64,
    /// Whether it may break across pages. A short table stays whole.
    pub long: bool,
    pub head: Vec<Text>,
    pub rows: Vec<Vec<Text>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Align {
    Left,
    Center,
    Right,
}

/// A run of text. Most are one plain string, which typst sets much faster than a list.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Text {
    Plain(String),
    Sequence(Vec<Text>),
    Styled {
        style: Emphasis,
        text: Box<Text>,
    },
    Link {
        link: String,
        text: Box<Text>,
    },
    /// The number of the figure, table, equation or section with this id.
    Reference {
        reference: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Emphasis {
    Strong,
    Emph,
    Strike,
    Code,
    Sub,
    Sup,
    Note,
    Break,
}

impl Text {
    pub(crate) fn join(parts: Vec<Self>) -> Self {
        let mut merged: Vec<Self> = Vec::new();
        for part in parts
            .into_iter()
            .flat_map(|part| if let Self::Sequence(inner) = part { inner } else { vec![part] })
        {
            match (merged.last_mut(), part) {
                (_, Self::Plain(text)) if text.is_empty() => {}
                (Some(Self::Plain(before)), Self::Plain(text)) => before.push_str(&text),
                (_, part) => merged.push(part),
            }
        }
        for part in &mut merged {
            if let Self::Plain(text) = part {
                *text = breakable(text);
            }
        }
        match merged.len() {
            0 => Self::Plain(String::new()),
            1 => merged.swap_remove(0),
            _ => Self::Sequence(merged),
        }
    }

    /// Visits each string, with the innermost emphasis on it.
    pub(crate) fn visit(&self, within: Option<Emphasis>, visitor: &mut impl FnMut(&str, Option<Emphasis>)) {
        match self {
            Self::Plain(text) => visitor(text, within),
            Self::Sequence(parts) => parts.iter().for_each(|part| part.visit(within, visitor)),
            Self::Styled { style, text } => text.visit(Some(*style), visitor),
            Self::Link { text, .. } => text.visit(within, visitor),
            Self::Reference { .. } => visitor("[number]", within),
        }
    }

    pub(crate) fn plain(&self) -> String {
        let mut all = String::new();
        self.visit(None, &mut |text, _| all.push_str(text));
        all
    }
}

/// Visits every block, with those inside lists and quotes.
pub fn visit_blocks(blocks: &mut [Block], visitor: &mut impl FnMut(&mut Block)) {
    for block in blocks {
        match block {
            Block::List { items, .. } => items.iter_mut().for_each(|item| visit_blocks(item, visitor)),
            Block::Quote { blocks } => visit_blocks(blocks, visitor),
            _ => visitor(block),
        }
    }
}

pub fn plain_text(blocks: &[Block]) -> String {
    let row = |cells: &Vec<Text>| cells.iter().map(Text::plain).collect::<Vec<_>>().join("\t");
    let lines = blocks.iter().map(|block| match block {
        Block::Heading { text, .. } | Block::Paragraph { text } | Block::Figure { caption: text, .. } => {
            text.plain()
        }
        Block::List { items, .. } => items.iter().map(|item| plain_text(item)).collect(),
        Block::Quote { blocks } => plain_text(blocks),
        Block::Code { code } => code.clone(),
        Block::Rule => String::new(),
        Block::Table(table) => {
            let rows = [&table.head].into_iter().chain(&table.rows).map(row);
            table.caption.iter().map(Text::plain).chain(rows).collect::<Vec<_>>().join("\n")
        }
        Block::Part { data, .. } => strings(data),
    });
    lines.map(|line| line.replace('\u{a0}', " ").replace(BREAK_HERE, "") + "\n").collect()
}

fn strings(data: &serde_json::Value) -> String {
    match data {
        serde_json::Value::String(text) => format!("{text} "),
        serde_json::Value::Array(entries) => entries.iter().map(strings).collect(),
        serde_json::Value::Object(entries) => {
            let printed =
                entries.iter().filter(|(key, _)| !matches!(key.as_str(), "id" | "label" | "region" | "file"));
            printed.map(|(_, value)| strings(value)).collect()
        }
        _ => String::new(),
    }
}

pub(crate) const BREAK_HERE: char = '\u{200b}';

/// Keeps a number with its power of ten, and lets a word break that would otherwise run off the page.
fn breakable(text: &str) -> String {
    const LONGEST: usize = 32;
    // A SHA-256 must stay whole, to be searched for and copied.
    if text.len() == 64 && text.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return text.to_owned();
    }
    let mut out = String::with_capacity(text.len());
    let mut run = 0;
    for c in text.replace(" × 10", "\u{a0}×\u{a0}10").chars() {
        run = if c == ' ' || c == BREAK_HERE || c >= '\u{2e80}' { 0 } else { run + 1 };
        if run > LONGEST {
            out.push(BREAK_HERE);
            run = 1;
        }
        out.push(c);
        if run > LONGEST / 2 && matches!(c, '_' | '(' | '/') {
            out.push(BREAK_HERE);
            run = 0;
        }
    }
    out
}
