//! The fonts of a report. Those of the system are read only when a text needs them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use qra_source::{Diagnostic, Place};
use qra_templates::TYPEFACE;
use typst::foundations::Bytes;
use typst::text::Font;

/// Tried first for a character that the report's own fonts lack. Left to itself, typst would set Chinese
/// in a Japanese face.
const PREFERRED: [&str; 9] = [
    "Noto Sans CJK HK",
    "Noto Sans HK",
    "PingFang HK",
    "Microsoft JhengHei",
    "Noto Sans CJK SC",
    "PingFang SC",
    "Microsoft YaHei",
    "Noto Sans",
    "Segoe UI",
];

fn preference(family: &str) -> usize {
    PREFERRED.iter().position(|name| *name == family).unwrap_or(PREFERRED.len())
}

static BUILT_IN: LazyLock<Vec<Font>> = LazyLock::new(|| {
    let wanted = |font: &Font| {
        matches!(font.info().family.as_str(), TYPEFACE | "New Computer Modern Math" | "DejaVu Sans Mono")
    };
    let files = qra_templates::fonts().map(|(_, bytes)| bytes).chain(typst_assets::fonts());
    files.flat_map(|bytes| Font::iter(Bytes::new(bytes))).filter(wanted).collect()
});

static SYSTEM: LazyLock<fontdb::Database> = LazyLock::new(|| {
    let mut database = fontdb::Database::new();
    database.load_system_fonts();
    database
});

static LOADED: Mutex<BTreeMap<String, Vec<Font>>> = Mutex::new(BTreeMap::new());

/// The fonts that one document needs.
#[derive(Clone)]
pub struct Fonts {
    pub(crate) faces: Vec<Font>,
    /// In the order in which they are tried.
    pub families: Vec<String>,
}

impl Fonts {
    /// The built-in ones, those in some files, and the family to set the text in. Each has the place that
    /// names it.
    pub fn new(files: &[(Arc<[u8]>, Place)], family: Option<&(String, Place)>) -> Result<Self, Diagnostic> {
        let mut fonts = Self { faces: BUILT_IN.clone(), families: vec![TYPEFACE.into()] };
        for (bytes, place) in files {
            let mut faces: Vec<Font> = Font::iter(Bytes::new(bytes.clone())).collect();
            // One file may hold a face for each region.
            faces.sort_by_key(|face| preference(&face.info().family));
            if faces.is_empty() {
                return Err(Diagnostic::error("this is not a TrueType or OpenType font").at(place));
            }
            fonts.add(faces);
        }
        if let Some((name, place)) = family {
            let is_named = |face: &&Font| face.info().family.eq_ignore_ascii_case(name);
            let own: Vec<Font> = fonts.faces.iter().filter(is_named).cloned().collect();
            let faces = if own.is_empty() { system_family(name) } else { own };
            let missing = || {
                Diagnostic::error(format!("the font `{name}` is not installed"))
                    .at(place)
                    .hint("install it, or copy its files in and list them in `font_files`")
            };
            let family = faces.first().ok_or_else(missing)?.info().family.clone();
            fonts.add(faces);
            fonts.families.sort_by_key(|other| *other != family);
        }
        Ok(fonts)
    }

    /// The file of the first family's regular face, and the face's index in it.
    pub fn regular(&self) -> Option<(Arc<[u8]>, u32)> {
        let faces = self.faces.iter().filter(|face| self.families.first() == Some(&face.info().family));
        let face = faces.min_by_key(|face| {
            (face.info().variant.style, face.info().variant.weight.to_number().abs_diff(400))
        })?;
        Some((face.data().as_slice().into(), face.index()))
    }

    fn covers(&self, c: char) -> bool {
        let listed = |font: &&Font| self.families.contains(&font.info().family);
        self.faces.iter().filter(listed).any(|font| font.info().coverage.contains(c.into()))
    }

    fn add(&mut self, faces: Vec<Font>) {
        for face in faces {
            if !self.families.contains(&face.info().family) {
                self.families.push(face.info().family.clone());
            }
            if !self.faces.contains(&face) {
                self.faces.push(face);
            }
        }
    }

    /// The files of all its faces, each once.
    pub fn files(&self) -> impl Iterator<Item = Vec<u8>> {
        let mut seen = std::collections::HashSet::new();
        self.faces
            .iter()
            .map(|face| face.data().clone())
            .filter(move |file| seen.insert(file.as_ptr()))
            .map(|file| file.to_vec())
    }

    /// The first character of a text that no font has, after adding those that are needed for the rest.
    pub fn first_missing(&mut self, text: &str) -> Option<char> {
        self.cover(text).err()?;
        text.chars().find(|c| self.cover(c.encode_utf8(&mut [0; 4])).is_err())
    }

    /// Adds families until every character of the text can be set.
    pub fn cover(&mut self, text: &str) -> Result<(), Diagnostic> {
        let invisible = |c: char| {
            c.is_control()
                || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
                || matches!(c, '\u{2060}' | '\u{fe00}'..='\u{fe0f}')
        };
        for c in text.chars().filter(|&c| !c.is_ascii() && !invisible(c)).collect::<BTreeSet<char>>() {
            if !self.covers(c) {
                let built_in = BUILT_IN.iter().find(|font| font.info().coverage.contains(c.into()));
                self.add(built_in.map_or_else(|| system_family_with(c), |font| vec![font.clone()]));
            }
            if !self.covers(c) {
                let error =
                    Diagnostic::error(format!("no font has the character `{c}` (U+{:04X})", u32::from(c)));
                return Err(error.hint(
                    "install a font that has it, such as Noto Sans CJK for Chinese, or copy one into the \
                     project and list it in `font_files` under [style]",
                ));
            }
        }
        Ok(())
    }
}

/// The faces of an installed family that the report can use: regular and bold, upright and italic.
fn system_family(family: &str) -> Vec<Font> {
    let load = || {
        let families = [fontdb::Family::Name(family)];
        let variants = [fontdb::Style::Normal, fontdb::Style::Italic].into_iter().flat_map(|style| {
            [fontdb::Weight::NORMAL, fontdb::Weight::BOLD].map(|weight| fontdb::Query {
                families: &families,
                weight,
                style,
                ..Default::default()
            })
        });
        let mut seen = BTreeSet::new();
        let faces = variants.filter_map(|query| SYSTEM.query(&query)).filter(|id| seen.insert(*id));
        faces
            .filter_map(|id| {
                SYSTEM.with_face_data(id, |data, index| Font::new(Bytes::new(data.to_vec()), index))?
            })
            .collect()
    };
    LOADED
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .entry(family.to_owned())
        .or_insert_with(load)
        .clone()
}

fn system_family_with(c: char) -> Vec<Font> {
    let has = |face: &&fontdb::FaceInfo| {
        let covers = |data: &[u8], index| {
            typst::text::FontInfo::new(data, index)
                .is_some_and(|info| info.coverage.contains(c.into()) && !info.is_last_resort())
        };
        SYSTEM.with_face_data(face.id, covers) == Some(true)
    };
    let family =
        |face: &fontdb::FaceInfo| face.families.first().map_or_else(String::new, |(name, _)| name.clone());
    let mut faces: Vec<&fontdb::FaceInfo> = SYSTEM.faces().collect();
    faces.sort_by_cached_key(|face| (preference(&family(face)), family(face)));
    faces.into_iter().find(has).map_or_else(Vec::new, |face| system_family(&family(face)))
}
