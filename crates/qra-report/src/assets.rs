//! The pictures and attachments that a document holds, and the fonts that they need.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_document::{Attached, Fonts};
use qra_picture::Prepared;
use qra_presentation::{Appendix, Picture};
use qra_prose::{Edition, Placed};
use qra_source::{Attachment, Diagnostic, Diagnostics};

/// All the pictures together should leave a report under 10 MB, which the strictest councils accept.
const ALL_PICTURES: usize = 7 << 20;
/// A PDF of drawings or logs counts as so many pictures.
const PDF_SHARES: usize = 4;
/// One photograph across the page needs no more.
const ONE_PICTURE: usize = 1 << 20;

pub(crate) struct Assets<'a> {
    edition: &'a Edition,
    /// The bytes that each picture may take.
    budget: usize,
    pub fonts: Fonts,
    pub files: BTreeMap<String, Arc<[u8]>>,
    pub warnings: Diagnostics,
}

impl<'a> Assets<'a> {
    pub(crate) fn new(edition: &'a Edition) -> Result<Self, Diagnostic> {
        let (document, house) = (&edition.document, &edition.document.style);
        let appended = document.appendices.iter().filter(|it| matches!(it, Appendix::Pages { .. })).count();
        let count = document.chapters().map(|it| it.pictures.len()).sum::<usize>() + PDF_SHARES * appended;
        let fonts = Fonts::new(&house.font_files, house.font.as_ref())?;
        let budget = (ALL_PICTURES / count.max(1)).min(ONE_PICTURE);
        Ok(Self { edition, budget, fonts, files: BTreeMap::new(), warnings: Diagnostics::default() })
    }

    /// Adds the fonts for a text. An error is placed where the inputs have the character that none has.
    pub(crate) fn cover(&mut self, text: &str) -> Result<(), Diagnostic> {
        let Err(mut error) = self.fonts.cover(text) else { return Ok(()) };
        let missing = text.chars().filter(|&c| self.edition.first_uses.contains_key(&c)).collect::<String>();
        let Some(c) = self.fonts.first_missing(&missing) else { return Err(error) };
        let used = &self.edition.first_uses[&c];
        error = self.fonts.cover(&c.to_string()).err().unwrap_or(error).at(&used.place);
        if let Some(column) = &used.column {
            error.message = format!("row {}, column `{column}`: {}", used.place.line(), error.message);
        }
        let is_private = ('\u{e000}'..='\u{f8ff}').contains(&c);
        Err(if is_private {
            error.hint("it comes from a font such as Symbol or Wingdings; type the character itself")
        } else {
            error
        })
    }

    /// The name of a sheet is not worth refusing a report for, so a character that no font has is given by its code.
    pub(crate) fn printable(&mut self, text: &str) -> String {
        let printable = |c: char| match self.fonts.cover(c.encode_utf8(&mut [0; 4])) {
            Ok(()) => c.to_string(),
            Err(_) => format!("[U+{:04X}]", u32::from(c)),
        };
        text.chars().map(printable).collect()
    }

    /// Names never hold users' text: typst keeps every name that it has seen for good.
    fn add_file(&mut self, extension: &str, bytes: &Arc<[u8]>) -> String {
        let name = format!("file-{}.{extension}", self.files.len());
        self.files.insert(name.clone(), bytes.clone());
        name
    }

    pub(crate) fn attach(&mut self, Attachment { name, description, bytes }: &Attachment) -> Attached {
        let description = description.chars().map(qra_markdown::printable).collect();
        Attached { name: name.clone(), description, file: self.add_file("bin", bytes) }
    }

    pub(crate) fn add_picture(&mut self, picture: &Picture) -> Result<Vec<Placed>, Diagnostic> {
        let Picture { extension, bytes, linked, path, place, .. } = picture;
        let kind = if *extension == "pdf" { "file" } else { "picture" };
        let refuse = |why: String| Diagnostic::error(format!("{path}: this {kind} {why}")).at(place);
        let prepared: Vec<(Prepared, bool)> = if *extension == "pdf" {
            let pages = qra_picture::pages(bytes, PDF_SHARES * self.budget).map_err(refuse)?;
            pages.into_iter().map(|page| (page.picture, page.is_landscape)).collect()
        } else {
            vec![(qra_picture::prepare(extension, bytes, linked, self.budget).map_err(refuse)?, false)]
        };
        let keep = |(prepared, is_landscape): (Prepared, bool)| {
            if !qra_document::is_sound(&prepared.bytes) {
                return Err(refuse("is damaged".into()).hint("open it in another program, and save it again"));
            }
            self.fonts.cover(&prepared.text.replace('\u{feff}', "")).map_err(|error| error.at(place))?;
            prepared
                .losses
                .iter()
                .for_each(|loss| self.warnings.push(Diagnostic::warning(format!("{path} {loss}")).at(place)));
            Ok(Placed { file: self.add_file(prepared.extension, &prepared.bytes), is_landscape })
        };
        prepared.into_iter().map(keep).collect()
    }
}
