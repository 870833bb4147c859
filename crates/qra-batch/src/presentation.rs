//! What the command line says of how reports are set.

use std::path::PathBuf;

use qra_analysis::results::to_json;
use qra_model::{Diagnostic, Diagnostics, Document, Folder, HouseStyle, Source};
use qra_record::Record;
use qra_report::Edition;
use serde::{Deserialize, Serialize};

use crate::DiskFolder;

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
}

impl Presentation {
    /// Finds the faults of the firm's folder once, before any report meets them, and gives its warnings.
    pub fn check(&self) -> Result<Diagnostics, Diagnostics> {
        let mut warnings = Diagnostics::default();
        self.read(&Document::default(), &mut warnings)?;
        Ok(warnings)
    }

    /// A document with the firm's templates and style.
    pub fn resolve(&self, document: &Document) -> Result<Edition, Diagnostics> {
        self.read(document, &mut Diagnostics::default())
    }

    /// The same, with the record's hashes to print and its files to attach.
    pub(crate) fn enclosing(&self, document: &Document, record: &Record) -> Result<Edition, Diagnostics> {
        let (mut edition, enclosure) = (self.resolve(document)?, record.enclosure(!self.no_attach));
        (edition.input_files, edition.attachments) = (enclosure.input_files, enclosure.attachments);
        Ok(edition)
    }

    fn read(&self, document: &Document, warnings: &mut Diagnostics) -> Result<Edition, Diagnostics> {
        let mut edition = Edition::default();
        edition.document = document.clone();
        edition.document.control.for_client = self.for_client.unwrap_or(document.control.for_client);
        let Some(path) = &self.templates else { return Ok(edition) };
        let unreadable = |name: String, why: String| {
            Diagnostic::error(format!("cannot read {name}: {why}"))
                .hint("`qra templates FOLDER` makes a folder of templates")
        };
        let entries =
            path.read_dir().map_err(|why| unreadable(path.display().to_string(), why.to_string()))?;
        let folder = DiskFolder::new(path);
        for name in entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok())
            .filter(|name| !name.starts_with('.'))
        {
            if name == STYLE {
                edition.document.style =
                    document.style.clone().over(HouseStyle::read(&folder, STYLE, warnings)?);
            } else if name.ends_with(".md") || name.ends_with(".typ") {
                let bytes = folder.read(&name).map_err(|why| unreadable(folder.show(&name), why))?;
                edition.templates.insert(name.clone(), Source::decode(folder.show(&name), &bytes, warnings)?);
            }
        }
        Ok(edition)
    }

    /// Changes with the program, the templates, the control and the style.
    pub(crate) fn fingerprint(&self, document: &Document) -> Result<String, Diagnostics> {
        let edition = self.resolve(document)?;
        let style = &edition.document.style;
        let font = style.font.as_ref().map(|(name, _)| name);
        let settings = to_json(&(
            env!("CARGO_PKG_VERSION"),
            self.no_attach,
            self.for_client,
            &edition.document.control,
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
            .chain(style.font_files.iter().map(|(bytes, _)| &**bytes));
        let texts = edition
            .templates
            .iter()
            .chain(qra_templates::criteria().collect::<Vec<(&str, &str)>>())
            .flat_map(|(name, text)| [name.as_bytes(), text.as_bytes()]);
        Ok(qra_record::digest([settings.as_bytes()].into_iter().chain(files).chain(texts)))
    }
}
