//! A firm's look.

use std::sync::Arc;

use qra_format::{Item, Reader, STYLE_FILE};
use qra_source::{Diagnostics, Folder, Place};

use crate::picture::{Picture, read_picture};

/// The `[style]` table. What it leaves out is taken from the firm's, and then from the built-in style.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct HouseStyle {
    /// The firm's name.
    pub firm: Option<String>,
    /// Its logo.
    pub logo: Option<Picture>,
    /// Red, green and blue of headings and charts.
    pub accent: Option<[u8; 3]>,
    /// The same of the text.
    pub text_colour: Option<[u8; 3]>,
    /// The font family, and where it is named.
    pub font: Option<(String, Place)>,
    /// Font files, and where each is named.
    pub font_files: Vec<(Arc<[u8]>, Place)>,
    /// `a4` or `letter`.
    pub paper: Option<String>,
}

impl HouseStyle {
    /// Reads a firm's style file.
    pub fn read(folder: &dyn Folder, path: &str, warnings: &mut Diagnostics) -> Result<Self, Diagnostics> {
        let mut reader = Reader::new(folder);
        let style = reader.open(path, &STYLE_FILE).map(|root| read_style(&mut reader, &root));
        warnings.append(reader.diagnostics.clone());
        reader.diagnostics.or_ok(style.unwrap_or_default())
    }

    /// This style, with its gaps filled from another.
    #[must_use]
    pub fn over(self, under: Self) -> Self {
        Self {
            firm: self.firm.or(under.firm),
            logo: self.logo.or(under.logo),
            accent: self.accent.or(under.accent),
            text_colour: self.text_colour.or(under.text_colour),
            font: self.font.or(under.font),
            font_files: [self.font_files, under.font_files].concat(),
            paper: self.paper.or(under.paper),
        }
    }
}

fn colour(text: &str) -> Result<[u8; 3], &'static str> {
    let digits = text
        .strip_prefix('#')
        .filter(|digits| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
    let [_, rgb @ ..] = digits
        .and_then(|digits| u32::from_str_radix(digits, 16).ok())
        .ok_or("expected a colour such as \"#163e64\"")?
        .to_be_bytes();
    Ok(rgb)
}

pub(crate) fn read_style(reader: &mut Reader, root: &Item) -> HouseStyle {
    let Some(table) = root.get("style") else { return HouseStyle::default() };
    let [accent, text_colour] = ["accent", "text_colour"]
        .map(|key| table.get(key).and_then(|item| reader.accept(colour(item.as_str()?), item)));
    let logo = table.get("logo").and_then(|item| {
        read_picture(reader, item.as_str()?, &item.place)
            .map_err(|error| reader.report(error.at(&item.place)))
            .ok()
    });
    let font_file = |item: &Item| {
        let (_, bytes) =
            reader.bytes(item.as_str()?).map_err(|error| reader.report(error.at(&item.place))).ok()?;
        Some((bytes, item.place.clone()))
    };
    HouseStyle {
        firm: table.text("firm"),
        logo,
        accent,
        text_colour,
        font: table.get("font").and_then(|item| Some((item.as_str()?.to_owned(), item.place.clone()))),
        font_files: table.list("font_files").iter().filter_map(font_file).collect(),
        paper: table.text("paper"),
    }
}
