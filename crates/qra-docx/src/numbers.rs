//! The numbers of headings, figures, tables and equations, as the PDF has them.

use std::collections::HashMap;

use qra_markdown::Block;

/// What one numbered thing is called.
#[derive(Clone)]
pub(crate) struct Number {
    /// `Section`, `Appendix`, `Figure`, `Table` or `Equation`; empty for a heading without a number.
    pub kind: &'static str,
    pub number: String,
    /// Its place among them all, which names its bookmark.
    pub place: usize,
}

impl Number {
    pub(crate) fn bookmark(&self) -> String {
        format!("_Ref{}", 100_000 + self.place)
    }
}

pub(crate) struct Entry {
    pub level: u8,
    pub number: Number,
    pub title: String,
}

/// Counts blocks in their order.
#[derive(Default)]
pub(crate) struct Counter {
    headings: [u32; 2],
    others: HashMap<&'static str, usize>,
    is_in_appendices: bool,
    places: usize,
}

impl Counter {
    pub(crate) fn count(&mut self, block: &Block) -> Option<Number> {
        let mut next = |kind| {
            let count = self.others.entry(kind).or_default();
            *count += 1;
            (kind, count.to_string())
        };
        let (kind, number) = match block {
            Block::Figure { .. } => next("Figure"),
            Block::Table(table) if table.caption.is_some() => next("Table"),
            Block::Part { name, data } if name == "equation" && data["numbered"] != false => next("Equation"),
            Block::Part { name, .. } if name == "front" => ("", String::new()),
            Block::Part { name, .. } if name == "appendices" => {
                (self.headings, self.is_in_appendices) = ([0, 0], true);
                return None;
            }
            Block::Heading { level: level @ 1..=2, .. } => self.heading(*level),
            _ => return None,
        };
        self.places += 1;
        Some(Number { kind, number, place: self.places })
    }

    fn heading(&mut self, level: u8) -> (&'static str, String) {
        let [first, second] = self.headings;
        let [first, second] = if level == 1 { [first + 1, 0] } else { [first, second + 1] };
        self.headings = [first, second];
        let letter = char::from_digit(first + 9, 36).filter(|_| self.is_in_appendices && first > 0);
        let outer = letter.map_or_else(|| first.to_string(), |it| it.to_ascii_uppercase().into());
        (
            if self.is_in_appendices { "Appendix" } else { "Section" },
            if level == 1 { outer } else { format!("{outer}.{second}") },
        )
    }
}

/// What must be known before it is reached.
#[derive(Default)]
pub(crate) struct Index {
    pub by_id: HashMap<String, Number>,
    pub contents: Vec<Entry>,
    counter: Counter,
}

impl Index {
    pub(crate) fn add(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::List { items, .. } => items.iter().for_each(|item| self.add(item)),
                Block::Quote { blocks } => self.add(blocks),
                _ => {}
            }
            let Some(number) = self.counter.count(block) else { continue };
            let (id, heading) = match block {
                Block::Heading { id, text, level } => (id.as_deref(), Some((*level, text.plain()))),
                Block::Figure { id, .. } => (id.as_deref(), None),
                Block::Table(table) => (table.id.as_deref(), None),
                Block::Part { data, .. } => {
                    (data["label"].as_str(), data["title"].as_str().map(|it| (1, it.to_owned())))
                }
                _ => (None, None),
            };
            self.by_id.extend(id.map(|id| (id.to_owned(), number.clone())));
            self.contents.extend(heading.map(|(level, title)| Entry { level, number, title }));
        }
    }
}
