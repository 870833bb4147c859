//! The text that a PDF's pages show.

use std::sync::Arc;

use hayro_interpret::font::Glyph;
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, GlyphDrawMode, Image, InterpreterCache, InterpreterSettings, Paint,
    PathDrawMode, SoftMask, interpret_page,
};
use kurbo::{Affine, BezPath, Point, Rect};

/// The results are at the front. This bounds the time that a stranger's file can take.
pub(crate) const MAX_PAGES: usize = 400;

/// Each page's, in the order in which it is drawn.
pub(crate) fn texts(pdf: Vec<u8>) -> Result<Vec<String>, String> {
    // The parser is not ours, and recurses.
    let reader = std::thread::Builder::new().stack_size(256 << 20).spawn(|| read(pdf));
    reader.map_err(|error| error.to_string())?.join().unwrap_or_else(|_| Err("they are damaged".into()))
}

fn read(bytes: Vec<u8>) -> Result<Vec<String>, String> {
    let pdf = Pdf::new(bytes).map_err(|_| "they are damaged")?;
    // A reviewer's comments and a signature are not the report's words.
    let settings = InterpreterSettings {
        font_resolver: Arc::new(|_| Some((Arc::new(typst_assets::pdf::SANS), 0))),
        cmap_resolver: Arc::new(|_| None),
        warning_sink: Arc::new(|_| {}),
        render_annotations: false,
    };
    let (cache, mut texts) = (InterpreterCache::new(), Vec::new());
    for page in pdf.pages().iter().take(MAX_PAGES) {
        let shown = page.intersected_crop_box();
        let area = Rect::new(shown.x0, shown.y0, shown.x1, shown.y1);
        let mut typist = Typist { text: String::new(), next: Point::ZERO, area };
        interpret_page(
            page,
            &mut Context::new(Affine::IDENTITY, area, &cache, page.xref(), settings.clone()),
            &mut typist,
        );
        texts.push(typist.text);
    }
    Ok(texts)
}

struct Typist {
    text: String,
    /// Where the next letter of the same word would stand.
    next: Point,
    area: Rect,
}

impl<'a> Device<'a> for Typist {
    fn draw_glyph(
        &mut self,
        glyph: &Glyph<'a>,
        page: Affine,
        own: Affine,
        _: &Paint<'a>,
        mode: &GlyphDrawMode,
    ) {
        // A glyph is drawn on a square of 1,000 units.
        let place = |x: f64| page * own * Point::new(x, 0.0);
        let (start, size) = (place(0.0), place(0.0).distance(place(1000.0)));
        if matches!(mode, GlyphDrawMode::Invisible) || size < 2.0 || !self.area.contains(start) {
            return;
        }
        if start.distance(self.next) > 0.2 * size {
            self.text.push(' ');
        }
        match glyph.as_unicode() {
            Some(BfString::Char(c)) => self.text.push(c),
            Some(BfString::String(letters)) => self.text += &letters,
            None => self.text.push('\u{fffd}'),
        }
        let width = if let Glyph::Outline(it) = glyph { it.advance_width() } else { None };
        self.next = place(width.unwrap_or(500.0).into());
    }

    fn set_soft_mask(&mut self, _: Option<SoftMask<'a>>) {}
    fn set_blend_mode(&mut self, _: BlendMode) {}
    fn draw_path(&mut self, _: &BezPath, _: Affine, _: &Paint<'a>, _: &PathDrawMode) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn draw_image(&mut self, _: Image<'a, '_>, _: Affine) {}
    fn pop_clip_path(&mut self) {}
    fn pop_transparency_group(&mut self) {}
}
