//! Colours and type.

use std::sync::Arc;

/// The built-in typeface.
pub const TYPEFACE: &str = qra_templates::TYPEFACE;

/// Red, green and blue.
pub type Colour = [u8; 3];

pub(crate) const INK: Colour = [30, 35, 40];
pub(crate) const MUTED: Colour = [98, 106, 114];
pub(crate) const FAINT: Colour = [160, 166, 172];
pub(crate) const RULE: Colour = [205, 210, 215];
pub(crate) const WASH: Colour = [238, 241, 244];
pub(crate) const WHITE: Colour = [255, 255, 255];
pub(crate) const LIMIT: Colour = [150, 36, 30];

/// How charts look.
#[derive(Debug, Clone)]
pub struct Style {
    /// The colour of the main series.
    pub accent: Colour,
    /// Font families, in the order in which they are tried.
    pub families: Vec<String>,
    /// The file of the first family's regular face, and the face's index in it. Text is measured by it.
    pub face: (Arc<[u8]>, u32),
}

impl Default for Style {
    fn default() -> Self {
        let regular = qra_templates::fonts().find(|(name, _)| name.contains("Regular"));
        Self {
            accent: [22, 62, 100],
            families: vec![TYPEFACE.into()],
            face: (regular.map_or(&[][..], |file| file.1).into(), 0),
        }
    }
}

impl Style {
    /// A function that gives the width of a text at a size of 1. A character from another face counts as 1.
    pub fn measure(&self) -> impl Fn(&str) -> f64 + '_ {
        let face = ttf_parser::Face::parse(&self.face.0, self.face.1).ok();
        let advance = move |c: char| {
            let face = face.as_ref()?;
            Some(f64::from(face.glyph_hor_advance(face.glyph_index(c)?)?) / f64::from(face.units_per_em()))
        };
        move |text| text.chars().map(|c| advance(c).unwrap_or(1.0)).sum()
    }
}

/// A colour mixed with white; `strength` 1 is the colour itself.
pub(crate) fn tint(colour: Colour, strength: f64) -> Colour {
    colour.map(|channel| (255.0 - (255.0 - f64::from(channel)) * strength).round() as u8)
}
