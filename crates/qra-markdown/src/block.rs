//! A document as data: what `layout.typ` is given.

#![expect(missing_docs, reason = "the names are those of Markdown")]

use serde::Serialize;

#[derive(Debug, Clone, PartialEq, Serialize)]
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
        #[serde(flatten)]
        placing: Placing,
    },
    Table(Table),
    /// A piece that only the layout knows, such as the cover.
    Part {
        name: String,
        data: serde_json::Value,
    },
}

/// How a figure stands on its page.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Placing {
    /// A share of the width of the page's text.
    pub width: Option<f64>,
    /// Whether it has a page of its own.
    pub page: Option<Orientation>,
    /// Whether it waits for the top of the next page, while the text goes on.
    pub floats: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Orientation {
    Portrait,
    Landscape,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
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
    /// Whether it is so wide that its pages are turned.
    pub landscape: bool,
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
    Footnote,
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

    /// Shows it, and then each of its parts, to a visitor that may change them.
    fn change(&mut self, visitor: &mut impl FnMut(&mut Self)) {
        visitor(self);
        match self {
            Self::Sequence(parts) => parts.iter_mut().for_each(|part| part.change(visitor)),
            Self::Styled { text, .. } | Self::Link { text, .. } => text.change(visitor),
            Self::Plain(_) | Self::Reference { .. } => {}
        }
    }

    pub fn plain(&self) -> String {
        let mut all = String::new();
        self.visit(None, &mut |text, _| all.push_str(text));
        all
    }
}

/// Visits every block but lists and quotes, and those inside them.
pub fn visit_blocks(blocks: &mut [Block], visitor: &mut impl FnMut(&mut Block)) {
    for block in blocks {
        match block {
            Block::List { items, .. } => items.iter_mut().for_each(|item| visit_blocks(item, visitor)),
            Block::Quote { blocks } => visit_blocks(blocks, visitor),
            _ => visitor(block),
        }
    }
}

/// The same for every run of text, with those inside others.
pub fn visit_texts(blocks: &mut [Block], visitor: &mut impl FnMut(&mut Text)) {
    visit_blocks(blocks, &mut |block| match block {
        Block::Heading { text, .. } | Block::Paragraph { text } | Block::Figure { caption: text, .. } => {
            text.change(visitor)
        }
        Block::Table(Table { caption, head, rows, .. }) => {
            caption
                .iter_mut()
                .chain(head)
                .chain(rows.iter_mut().flatten())
                .for_each(|text| text.change(visitor));
        }
        _ => {}
    });
}

/// Whether the text of a layout sets footnotes, floats and landscape pages. A firm's copy of an earlier one does not.
pub fn is_current_layout(layout: &str) -> bool {
    layout.contains("#let layout-version = 2")
}

/// For a layout that cannot set footnotes: each stands in brackets where it is called.
pub fn inline_footnotes(blocks: &mut [Block]) {
    visit_texts(blocks, &mut |it| {
        if let Text::Styled { style: style @ Emphasis::Footnote, text } = it {
            **text = Text::join(vec![Text::Plain(" [".into()), (**text).clone(), Text::Plain("]".into())]);
            *style = Emphasis::Note;
        }
    });
}

/// An accessible PDF may skip no level of heading, so one that does moves up.
pub fn close_up_headings(blocks: &mut [Block]) {
    // The level as it is written, of each heading that is open.
    let mut open: Vec<u8> = Vec::new();
    visit_blocks(blocks, &mut |block| match block {
        Block::Heading { level, .. } => {
            open.retain(|outer| outer < level);
            open.push(*level);
            *level = open.len() as u8;
        }
        Block::Part { name, .. } if name == "front" => open = vec![1],
        _ => {}
    });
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

/// Where a long word may break.
pub const BREAK_HERE: char = '\u{200b}';

/// From here on, characters are taken as Chinese, Japanese or Korean: one em wide, with a break allowed after each.
pub(crate) const FIRST_CJK: char = '\u{2e80}';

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
        run = if c == ' ' || c == BREAK_HERE || c >= FIRST_CJK { 0 } else { run + 1 };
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
