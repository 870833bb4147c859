//! Where a project's files come from.

use std::collections::BTreeMap;
use std::sync::Arc;

/// One project's folder. Paths are relative, with `/` between their parts, and never lead out of it.
pub trait Folder {
    /// The bytes of a file, or why they cannot be had.
    fn read(&self, path: &str) -> Result<Arc<[u8]>, String>;

    /// The file as messages should show it.
    fn show(&self, path: &str) -> String {
        path.to_owned()
    }
}

/// Files held in memory, by path.
pub type MemoryFolder = BTreeMap<String, Arc<[u8]>>;

impl Folder for MemoryFolder {
    fn read(&self, path: &str) -> Result<Arc<[u8]>, String> {
        self.get(path).cloned().ok_or_else(|| "there is no such file".into())
    }
}

/// The plain form of a path as a user wrote it, if it stays inside the folder on every system.
pub fn confine(path: &str) -> Option<String> {
    let parts: Vec<&str> = path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
    let escapes = path.starts_with(['/', '\\']) || path.contains([':', '\0']) || parts.contains(&"..");
    (!escapes && !parts.is_empty()).then(|| parts.join("/"))
}

/// A path that starts from the folder of `file`. A `..` that would lead out is kept, to be refused.
pub fn beside(file: &str, path: &str) -> String {
    let (mut parts, mut rest): (Vec<&str>, &str) = (file.split('/').collect(), path);
    parts.pop();
    while let Some(below) = rest.strip_prefix("../").filter(|_| parts.pop().is_some()) {
        rest = below;
    }
    if confine(rest).is_none() { path.to_owned() } else { [parts, vec![rest]].concat().join("/") }
}

/// A folder within another.
pub struct SubFolder<'a> {
    /// The folder around it.
    pub outer: &'a dyn Folder,
    /// Its path within that.
    pub inner: &'a str,
}

impl SubFolder<'_> {
    /// A path within it, as the outer folder knows it.
    pub fn outer_path(&self, path: &str) -> String {
        if self.inner.is_empty() { path.to_owned() } else { format!("{}/{path}", self.inner) }
    }
}

impl Folder for SubFolder<'_> {
    fn read(&self, path: &str) -> Result<Arc<[u8]>, String> {
        self.outer.read(&self.outer_path(path))
    }

    fn show(&self, path: &str) -> String {
        self.outer.show(&self.outer_path(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_stay_inside() {
        assert_eq!(confine(".\\text//site.md").as_deref(), Some("text/site.md"));
        for outside in ["../x", "a/../../x", "/x", "\\\\host\\x", "C:\\x", "https://example.org/x", "", "."] {
            assert_eq!(confine(outside), None, "{outside}");
        }
    }
}
