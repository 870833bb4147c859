//! Where the inputs first have each character beyond ASCII, so that one which no font has can be found.

use std::collections::BTreeMap;

use qra_model::{Diagnostics, Folder, MemoryFolder, Portfolio, Source};
use qra_report::FirstUse;

pub(crate) type FirstUses = BTreeMap<char, FirstUse>;

/// In the texts among some files. `folder` gives the names that messages show.
pub(crate) fn in_files(files: &MemoryFolder, folder: &dyn Folder) -> FirstUses {
    let mut found = FirstUses::new();
    let is_text = |path: &str| [".toml", ".md", ".xml"].iter().any(|end| path.to_lowercase().ends_with(end));
    for (path, bytes) in files.iter().filter(|(path, _)| is_text(path)) {
        let Ok(source) = Source::decode(folder.show(path), bytes, &mut Diagnostics::default()) else {
            continue;
        };
        let typed = source.text().char_indices().filter(|(_, c)| !c.is_ascii());
        let code = |(at, _): (usize, &str)| {
            Some((at, char::from_u32(u32::from_str_radix(source.text().get(at + 2..at + 6)?, 16).ok()?)?))
        };
        for (at, c) in typed.chain(source.text().match_indices("\\u").filter_map(code)) {
            let end = source.text().ceil_char_boundary(at + 1);
            found.entry(c).or_insert_with(|| FirstUse { place: source.place(at..end), column: None });
        }
    }
    found
}

pub(crate) fn in_register(portfolio: &Portfolio) -> FirstUses {
    let mut found = FirstUses::new();
    for slope in &portfolio.slopes {
        for (cell, heading) in
            slope.cells.iter().zip(&portfolio.headings).filter(|(cell, _)| !cell.is_ascii())
        {
            for c in cell.chars().filter(|c| !c.is_ascii()) {
                found.entry(c).or_insert_with(|| FirstUse {
                    place: slope.place.clone(),
                    column: Some(heading.clone()),
                });
            }
        }
    }
    found
}
