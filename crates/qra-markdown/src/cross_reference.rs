//! Checks references here, where their place in the engineer's text is still known.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_source::{Diagnostic, Place, Source, did_you_mean};

use crate::block::{Block, Table, Text, visit_blocks, visit_texts};

/// Where a text is first written in a source.
pub fn place_of(source: &Arc<Source>, text: &str) -> Option<Place> {
    source.text().find(text).map(|at| source.place(at..at + text.len()))
}

/// Each reference must lead to one numbered thing.
pub fn check_references<'s>(
    blocks: &mut [Block],
    mut sources: impl Iterator<Item = &'s Arc<Source>>,
) -> Result<(), Diagnostic> {
    let (mut ids, mut references) = (BTreeMap::<String, usize>::new(), Vec::new());
    visit_blocks(blocks, &mut |block| {
        let id = match &*block {
            Block::Heading { id, level, .. } => id.as_deref().filter(|_| *level < 3),
            Block::Figure { id, .. } | Block::Table(Table { id, .. }) => id.as_deref(),
            Block::Part { data, .. } => data["label"].as_str(),
            _ => None,
        };
        id.into_iter().for_each(|id| *ids.entry(id.to_owned()).or_default() += 1);
    });
    visit_texts(blocks, &mut |text| {
        if let Text::Reference { reference } = text {
            references.push(reference.clone());
        }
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
