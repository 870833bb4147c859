//! What the command line says of how reports are set.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use qra_analysis::results::to_json;
use qra_model::{Diagnostic, Diagnostics, Document, Folder, HouseStyle, MemoryFolder, Source};
use qra_record::Record;
use qra_report::{Edition, TableLine, Templates};
use qra_table::Account;
use serde::{Deserialize, Serialize};

use crate::DiskFolder;
use crate::inputs::Inputs;

const STYLE: &str = "style.toml";

/// The default is the built-in templates, the project's own layout, and the inputs attached.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Presentation {
    /// A firm's folder, with a `style.toml` and any templates that replace the built-in ones.
    pub templates: Option<PathBuf>,
    /// Whether to set the client's layout, if the project is not to decide.
    pub for_client: Option<bool>,
    /// Whether to leave the inputs and results out of the PDF.
    pub no_attach: bool,
    /// Whether to write a Word file too.
    #[serde(default)]
    pub docx: bool,
}

/// A firm's folder, read once, so that a report and its stamp are made from the same bytes.
pub(crate) struct Firm<'a> {
    presentation: &'a Presentation,
    templates: Templates,
    style: Option<HouseStyle>,
    /// Those that are not as they are built in, with what the style names.
    pub files: MemoryFolder,
    warnings: Diagnostics,
}

/// A folder that keeps what is read from it.
struct Kept {
    disk: DiskFolder,
    files: Mutex<MemoryFolder>,
}

impl Folder for Kept {
    fn read(&self, path: &str) -> Result<Arc<[u8]>, String> {
        let bytes = self.disk.read(path)?;
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), bytes.clone());
        Ok(bytes)
    }

    fn show(&self, path: &str) -> String {
        self.disk.show(path)
    }
}

fn is_template(name: &str) -> bool {
    name.ends_with(".md") || name.ends_with(".typ")
}

fn unreadable(name: String, why: String) -> Diagnostic {
    Diagnostic::error(format!("cannot read {name}: {why}"))
        .hint("`qra templates FOLDER` makes a folder of templates")
}

impl Presentation {
    /// Finds the faults of the firm's folder once, before any report meets them, and gives its warnings.
    pub fn check(&self) -> Result<Diagnostics, Diagnostics> {
        Ok(self.open(&Inputs::default())?.warnings)
    }

    /// A document with the firm's templates and style.
    pub fn resolve(&self, document: &Document) -> Result<Edition, Diagnostics> {
        Ok(self.open(&Inputs::default())?.edition(document))
    }

    /// The templates and the style in the firm's folder.
    pub(crate) fn names(&self) -> Result<Vec<String>, Diagnostic> {
        let Some(path) = &self.templates else { return Ok(Vec::new()) };
        let entries =
            path.read_dir().map_err(|why| unreadable(path.display().to_string(), why.to_string()))?;
        let mut names: Vec<String> = entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok())
            .filter(|name| !name.starts_with('.'))
            .filter(|name| name == STYLE || is_template(name))
            .collect();
        names.sort_unstable();
        Ok(names)
    }

    pub(crate) fn open(&self, inputs: &Inputs) -> Result<Firm<'_>, Diagnostics> {
        let disk = DiskFolder::new(self.templates.clone().unwrap_or_default()).noting(inputs);
        let folder = Kept { disk, files: Mutex::default() };
        let (mut templates, mut style, mut warnings) = (Templates::default(), None, Diagnostics::default());
        let entries = self.templates.iter().flat_map(|it| it.read_dir()).flatten().flatten();
        for name in entries.filter_map(|it| it.file_name().into_string().ok()) {
            let usual = qra_templates::report().find(|(it, _)| *it != name && it.eq_ignore_ascii_case(&name));
            if let Some((usual, _)) = usual {
                warnings.push(
                    Diagnostic::warning(format!("{} is not used in place of {usual}", folder.show(&name)))
                        .hint("write its name in small letters"),
                );
            }
        }
        for name in self.names()? {
            if name == STYLE {
                style = Some(HouseStyle::read(&folder, STYLE, &mut warnings)?);
            } else {
                let bytes = folder.read(&name).map_err(|why| unreadable(folder.show(&name), why))?;
                let text = Source::decode(folder.show(&name), &bytes, &mut warnings)?;
                templates.insert(name, text);
            }
        }
        let mut files = folder.files.into_inner().unwrap_or_else(PoisonError::into_inner);
        let is_replaced = |name: &String| templates.replaced().any(|(own, _)| own == name);
        let is_usual_style =
            |name: &str, bytes: &[u8]| qra_templates::report().any(|file| file == (name, bytes));
        files.retain(
            |name, bytes| if is_template(name) { is_replaced(name) } else { !is_usual_style(name, bytes) },
        );
        Ok(Firm { presentation: self, templates, style, files, warnings })
    }
}

impl Firm<'_> {
    fn edition(&self, document: &Document) -> Edition {
        let mut edition = Edition::default();
        (edition.templates, edition.document) = (self.templates.clone(), document.clone());
        edition.document.control.for_client =
            self.presentation.for_client.unwrap_or(document.control.for_client);
        if let Some(style) = &self.style {
            edition.document.style = document.style.clone().over(style.clone());
        }
        edition
    }

    /// A document in the firm's style, with the record's hashes and tables to print, and its files to attach.
    pub(crate) fn enclosing(&self, document: &Document, record: &Record, tables: &[Account]) -> Edition {
        let (mut edition, enclosure) =
            (self.edition(document), record.enclosure(!self.presentation.no_attach));
        (edition.input_files, edition.attachments) = (enclosure.input_files, enclosure.attachments);
        (edition.unattached, edition.firm_files) =
            (enclosure.unattached, record.firm_files.keys().cloned().collect());
        let line = |table: &Account| TableLine { file: table.file.clone(), how: table.to_string() };
        edition.tables = tables.iter().map(line).collect();
        edition.tables.dedup();
        edition
    }

    /// Changes with the program, the templates, the control and the style.
    pub(crate) fn fingerprint(&self, document: &Document) -> String {
        let edition = self.edition(document);
        let style = &edition.document.style;
        let font = style.font.as_ref().map(|(name, _)| name);
        let settings = to_json(&(
            env!("CARGO_PKG_VERSION"),
            [self.presentation.no_attach, self.presentation.docx],
            self.presentation.for_client,
            &edition.document.control,
            &edition.document.confirmed,
            &style.firm,
            style.accent,
            style.text_colour,
            font,
            &style.paper,
        ));
        let files = style
            .logo
            .iter()
            .map(|logo| &*logo.bytes)
            .chain(style.font_files.iter().map(|(bytes, _)| &**bytes))
            .chain(self.files.values().map(|bytes| &**bytes));
        let texts = edition
            .templates
            .iter()
            .chain(qra_templates::criteria().collect::<Vec<(&str, &str)>>())
            .flat_map(|(name, text)| [name.as_bytes(), text.as_bytes()]);
        qra_record::digest([settings.as_bytes()].into_iter().chain(files).chain(texts))
    }
}
