//! Opens a project's files, and keeps what was read and what went wrong.

use std::sync::Arc;

use qra_keys::{FORMAT, Kind, Shape};
use qra_source::{Diagnostic, Diagnostics, Folder, MemoryFolder, Place, Source, confine, did_you_mean};
use qra_table::{Account, Rules};

use crate::check::check;
use crate::item::Item;

/// Reads the files of one folder.
pub struct Reader<'a> {
    /// Where they come from.
    pub folder: &'a dyn Folder,
    /// Each that has been read, as it was.
    pub files: MemoryFolder,
    /// What has been found so far.
    pub diagnostics: Diagnostics,
    /// How each table was read.
    pub tables: Vec<Account>,
    /// How it reads.
    pub manner: Manner,
}

/// How a reader reads. The default is for an assessment.
#[derive(Debug, Clone, Copy, Default)]
pub struct Manner {
    /// Whose rules tables and encodings are read by.
    pub rules: Rules,
    /// How many rows of each table its account shows.
    pub shown_rows: usize,
}

impl<'a> Reader<'a> {
    /// One that has read nothing.
    pub fn new(folder: &'a dyn Folder) -> Self {
        Self::with(folder, Manner::default())
    }

    /// The same, in some other manner.
    pub fn with(folder: &'a dyn Folder, manner: Manner) -> Self {
        Self {
            folder,
            files: MemoryFolder::new(),
            diagnostics: Diagnostics::default(),
            tables: Vec::new(),
            manner,
        }
    }

    /// Keeps an error or a warning.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// The value, or nothing after reporting the error at `item`.
    pub fn accept<T>(&mut self, result: Result<T, impl ToString>, item: &Item) -> Option<T> {
        result.map_err(|error| self.report(Diagnostic::error(error.to_string()).at(&item.place))).ok()
    }

    /// A file's plain path and its bytes.
    pub fn bytes(&mut self, path: &str) -> Result<(String, Arc<[u8]>), Diagnostic> {
        let path = confine(path).ok_or_else(|| {
            let error = Diagnostic::error(format!("`{path}` is outside the project's folder"));
            error.hint("a project reads only its own folder: copy the file into it")
        })?;
        if !self.files.contains_key(&path) {
            let unreadable =
                |why| Diagnostic::error(format!("cannot read {}: {why}", self.folder.show(&path)));
            self.files.insert(path.clone(), self.folder.read(&path).map_err(unreadable)?);
        }
        Ok((path.clone(), self.files[&path].clone()))
    }

    /// The text of a file.
    pub fn source(&mut self, path: &str) -> Result<Arc<Source>, Diagnostic> {
        let (path, bytes) = self.bytes(path)?;
        Source::decode_by(self.folder.show(&path), &bytes, self.manner.rules, &mut self.diagnostics)
    }

    /// The text of the file that `item` names.
    pub fn named_source(&mut self, item: &Item) -> Option<Arc<Source>> {
        self.source(item.as_str()?).map_err(|error| self.report(error.at(&item.place))).ok()
    }

    /// The TOML file at `path`, checked against its shape; or nothing, after reporting why.
    pub fn open(&mut self, path: &str, shape: &'static Shape) -> Option<Item> {
        let source = self.source(path).map_err(|error| self.report(error)).ok()?;
        self.document(&source, shape)
    }

    /// A TOML text, checked against its shape.
    pub fn document(&mut self, source: &Arc<Source>, shape: &'static Shape) -> Option<Item> {
        let mut item = Item::parse(source, &mut self.diagnostics)?;
        if let Some(format) = item.get("format").filter(|format| format.as_number() > Some(f64::from(FORMAT)))
        {
            let error = Diagnostic::error(format!(
                "this file is in format {}, newer than this program",
                format.place.text()
            ));
            self.report(
                error
                    .at(&format.place)
                    .hint(format!("this release reads format {FORMAT}: install a later one")),
            );
            return None;
        }
        check(&mut item, &Kind::Table(shape), &mut self.diagnostics);
        Some(item)
    }

    /// The text of `item`, if it is the id of one of the `known`.
    pub fn reference<T>(
        &mut self,
        item: &Item,
        what: &str,
        known: &std::collections::BTreeMap<String, T>,
    ) -> Option<String> {
        let id = item.as_str()?;
        if !known.contains_key(id) {
            self.unknown(what, id, &item.place, known.keys().map(String::as_str));
        }
        known.contains_key(id).then(|| id.to_owned())
    }

    /// Reports an id that is none of the `known`.
    pub fn unknown<'k>(&mut self, what: &str, id: &str, place: &Place, known: impl Iterator<Item = &'k str>) {
        self.report(
            Diagnostic::error(format!("unknown {what} `{id}`")).at(place).hint(did_you_mean(id, known)),
        );
    }

    /// The one of `keys` that the table has. None or several is an error.
    pub fn one_of<'i>(&mut self, item: &'i Item, keys: &[&'static str]) -> Option<(&'static str, &'i Item)> {
        let found: Vec<_> = keys.iter().filter_map(|&key| Some((key, item.get(key)?))).collect();
        let choices = || keys.iter().map(|key| format!("`{key}`")).collect::<Vec<_>>().join(", ");
        match found[..] {
            [one] => return Some(one),
            [] if item.is_invalid() => {}
            [] => self.report(
                Diagnostic::error(format!("one of {} is needed here", choices())).at(&item.key_place),
            ),
            [(first, _), (second, extra), ..] => {
                let error = Diagnostic::error(format!("`{first}` and `{second}` cannot both be given"));
                self.report(error.at(&extra.key_place).hint(format!("give one of {}", choices())));
            }
        }
        None
    }
}
