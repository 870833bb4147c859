//! The pages of a PDF file as drawings. PDF/A allows no file of unknown make inside it, so each page is drawn again.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hayro_svg::hayro_interpret::InterpreterSettings;
use hayro_svg::hayro_interpret::font::{FontData, FontQuery, StandardFont};
use hayro_svg::hayro_syntax::object::{Array, Dict, Name};
use hayro_svg::hayro_syntax::{self, Pdf};
use hayro_svg::{RenderCache, SvgRenderSettings};
use typst_assets::pdf as fonts;

use crate::prepared::Prepared;

const MAX_PAGES: usize = 200;

/// One page.
pub struct Page {
    /// As SVG.
    pub picture: Prepared,
    /// Whether it is wider than it is high.
    pub is_landscape: bool,
}

/// Every page, with what its readers have marked on it. `budget` is for the scans and photographs in all of them.
pub fn pages(pdf: &[u8], budget: usize) -> Result<Vec<Page>, String> {
    let pdf = pdf.to_vec();
    // The parser is not ours, and recurses.
    let reader = std::thread::Builder::new().stack_size(256 << 20).spawn(move || draw(pdf, budget));
    reader.map_err(|error| error.to_string())?.join().unwrap_or_else(|_| Err("is damaged".into()))
}

fn draw(bytes: Vec<u8>, budget: usize) -> Result<Vec<Page>, String> {
    // The parser would make blank pages of what is missing.
    if !bytes.windows(5).rev().take(2048).any(|it| it == b"%%EOF") {
        return Err("is damaged: its end is missing".into());
    }
    let pdf = Pdf::new(bytes).map_err(|_| "is damaged, or has a password")?;
    let count = pdf.pages().len();
    if !(1..=MAX_PAGES).contains(&count) {
        return Err(format!("has {count} pages, and may have from 1 to {MAX_PAGES}"));
    }
    let is_short = Arc::new(AtomicBool::new(false));
    let noted = is_short.clone();
    let settings = InterpreterSettings {
        font_resolver: Arc::new(|query| match query {
            FontQuery::Standard(font) => Some(standard(*font)),
            FontQuery::Fallback(font) => Some(standard(font.pick_standard_font())),
        }),
        cmap_resolver: Arc::new(|_| None),
        warning_sink: Arc::new(move |_| noted.store(true, Ordering::Relaxed)),
        render_annotations: true,
    };
    let cache = RenderCache::new();
    let page = |(page, number): (_, usize)| {
        let svg = hayro_svg::convert(page, &cache, &settings, &SvgRenderSettings::default());
        let mut picture = crate::svg::prepare(svg.as_bytes(), &[], budget / count)?;
        if is_short.swap(false, Ordering::Relaxed) {
            picture.losses.push(format!(
                "has a font or a picture on page {number} that cannot be read, and is left out"
            ));
        }
        if has_undrawn_mark(page) {
            picture.losses.push(format!(
                "has a comment on page {number} that only a viewer can draw, and is left out; print it to a new PDF"
            ));
        }
        let (width, height) = page.render_dimensions();
        Ok(Page { picture, is_landscape: width > height })
    };
    pdf.pages().iter().zip(1..).map(page).collect()
}

/// An annotation without an appearance of its own.
fn has_undrawn_mark(page: &hayro_syntax::page::Page) -> bool {
    let is_mark = |it: &Dict| !matches!(it.get::<Name>(b"Subtype").as_deref(), Some(b"Link" | b"Popup"));
    let marks = page.raw().get::<Array>(b"Annots");
    marks.is_some_and(|all| all.iter::<Dict>().any(|it| is_mark(&it) && !it.contains_key(b"AP")))
}

/// A PDF need not carry the fourteen standard fonts.
fn standard(font: StandardFont) -> (FontData, u32) {
    let bytes = match font {
        StandardFont::Helvetica => fonts::SANS,
        StandardFont::HelveticaBold => fonts::SANS_BOLD,
        StandardFont::HelveticaOblique => fonts::SANS_ITALIC,
        StandardFont::HelveticaBoldOblique => fonts::SANS_BOLD_ITALIC,
        StandardFont::TimesRoman => fonts::SERIF,
        StandardFont::TimesBold => fonts::SERIF_BOLD,
        StandardFont::TimesItalic => fonts::SERIF_ITALIC,
        StandardFont::TimesBoldItalic => fonts::SERIF_BOLD_ITALIC,
        StandardFont::Courier => fonts::FIXED,
        StandardFont::CourierBold => fonts::FIXED_BOLD,
        StandardFont::CourierOblique => fonts::FIXED_ITALIC,
        StandardFont::CourierBoldOblique => fonts::FIXED_BOLD_ITALIC,
        StandardFont::Symbol => fonts::SYMBOL,
        StandardFont::ZapfDingBats => fonts::DING_BATS,
    };
    (Arc::new(bytes), 0)
}
