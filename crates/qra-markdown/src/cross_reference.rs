//! Checks references here, where their place in the engineer's text is still known.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_source::{Diagnostic, Place, Source, did_you_mean};

use crate::block::{Block, Table, Text, visit_blocks};

/// Where a text is first written in a source.
pub fn place_of(source: &Arc<Source>, text: &str) -> Option<Place> {
    source.text().find(text).map(|at| source.place(at..at + text.len()))
}

fn gather(text: &Text, references: &mut Vec<String>) {
    match text {
        Text::Plain(_) => {}
        Text::Sequence(parts) => parts.iter().for_each(|part| gather(part, references)),
        Text::Styled { text, .. } | Text::Link { text, .. } => gather(text, references),
        Text::Reference { reference } => references.push(reference.clone()),
    }
}

/// Each reference must lead to one numbered thing.
pub fn check_references<'s>(
    blocks: &mut [Block],
    mut sources: impl Iterator<Item = &'s Arc<Source>>,
) -> Result<(), Diagnostic> {
    let (mut ids, mut references) = (BTreeMap::<String, usize>::new(), Vec::new());
    visit_blocks(blocks, &mut |block| {
        let (id, texts): (Option<&str>, Vec<&Text>) = match &*block {
            Block::Heading { id, text, level } => (id.as_deref().filter(|_| *level < 3), vec![text]),
            Block::Figure { id, caption, .. } => (id.as_deref(), vec![caption]),
            Block::Table(Table { id, caption, head, rows, .. }) => {
                (id.as_deref(), caption.iter().chain(head).chain(rows.iter().flatten()).collect())
            }
            Block::Paragraph { text } => (None, vec![text]),
            Block::Part { data, .. } => (data["label"].as_str(), Vec::new()),
            _ => return,
        };
        texts.into_iter().for_each(|text| gather(text, &mut references));
        id.into_iter().for_each(|id| *ids.entry(id.to_owned()).or_default() += 1);
    });
    let Some(id) = references.iter().find(|id| ids.get(*id) != Some(&1)) else { return Ok(()) };
    let error = if ids.contains_key(id) {
        Diagnostic::error(format!("two things in the report have the id `{id}`")).hint("give yours another")
    } else {
        Diagnostic::error(format!("nothing numbered in this layout has the id `{id}`"))
            .hint(did_you_mean(id, ids.keys().map(String::as_str)))
    };
    Err(sources.find_map(|source| place_of(source, &format!("#{id}"))).iter().fold(error, Diagnostic::at))
}
