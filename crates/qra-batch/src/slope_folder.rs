//! A folder's name for each slope, good on Windows, macOS and Linux alike.

use std::collections::{HashMap, HashSet};
use std::path::Path;

const LONGEST: usize = 48;

fn is_reserved(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    matches!(
        name.as_bytes(),
        b"CON" | b"PRN" | b"AUX" | b"NUL" | [b'C', b'O', b'M', b'0'..=b'9'] | [b'L', b'P', b'T', b'0'..=b'9']
    )
}

/// An id that is a safe name is used as it is. Any other keeps what it can, and gains a tag from its hash
/// that tells it from all others. So a slope's folder stays the same as others come and go, unless one
/// differs from it only by case.
pub(crate) fn folder_names<'a>(ids: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let mut spellings: HashMap<String, Vec<&str>> = HashMap::new();
    ids.clone().for_each(|id| spellings.entry(id.to_lowercase()).or_default().push(id));
    let name = |id: &str| {
        let kept: String = id
            .chars()
            .take(LONGEST)
            .map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' })
            .collect();
        let has_twin = spellings[&id.to_lowercase()].iter().any(|other| *other != id);
        if kept == id && !id.is_empty() && !id.starts_with('-') && !is_reserved(id) && !has_twin {
            kept
        } else {
            // No plain name has a `~`, so none can collide with these.
            format!("{}~{}", kept.trim_start_matches('-'), &qra_record::digest([id.as_bytes()])[..12])
        }
    };
    ids.map(name).collect()
}

/// The folders in `slopes`. Where the system ignores capitals, one that is among `names` is spelt as it is there.
pub(crate) fn existing(slopes: &Path, names: &[String]) -> HashSet<String> {
    let folders = slopes.read_dir().into_iter().flatten().flatten().filter(|entry| entry.path().is_dir());
    let found: HashSet<String> =
        folders.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    let unseen: HashMap<String, &String> = names
        .iter()
        .filter(|it| !found.is_empty() && !found.contains(*it))
        .map(|it| (it.to_lowercase(), it))
        .collect();
    let spelt = |own: String| {
        unseen.get(&own.to_lowercase()).filter(|it| slopes.join(it).is_dir()).map_or(own, |it| (*it).clone())
    };
    found.into_iter().map(spelt).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_id_gets_a_safe_folder_of_its_own() {
        let long = "x".repeat(300);
        let ids = [
            "C90",
            "11NW-B/C 90",
            "11NW-B_C 90",
            "11NW-B\\C 90",
            "..",
            "../x",
            "nul",
            "COM1",
            "a",
            "A",
            "é",
            "e\u{301}",
            "a.",
            "-r",
            &long,
        ];
        let names = folder_names(ids.into_iter());
        assert_eq!(names[0], "C90");
        assert!(names[1].starts_with("11NW-B_C_90~"));
        assert!(names.iter().all(|name| name.len() < 70
            && !is_reserved(name)
            && name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_~".contains(&b))));
        assert_eq!(
            names.iter().map(|name| name.to_lowercase()).collect::<std::collections::HashSet<_>>().len(),
            ids.len()
        );
    }
}
