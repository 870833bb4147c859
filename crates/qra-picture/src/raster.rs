//! Any picture as pixels, for a word processor.

use std::io::Cursor;

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{ImageHrefResolver, Options, Tree};

/// The longer side of a drawing. Across the page, that is 300 dots an inch.
const SIDE: f32 = 2000.0;

/// A PNG or JPEG file.
pub struct Raster {
    /// The file.
    pub bytes: Vec<u8>,
    /// In pixels.
    pub width: u32,
    /// The same.
    pub height: u32,
}

/// Draws SVG with a document's own fonts.
pub struct Rasteriser(Options<'static>);

impl Rasteriser {
    /// `family` serves where a drawing names none of these font files.
    pub fn new(fonts: impl Iterator<Item = Vec<u8>>, family: &str) -> Self {
        // A picture reads no other file.
        let image_href_resolver =
            ImageHrefResolver { resolve_string: Box::new(|_, _| None), ..ImageHrefResolver::default() };
        let mut options =
            Options { font_family: family.to_owned(), image_href_resolver, ..Options::default() };
        let known = options.fontdb_mut();
        fonts.for_each(|file| known.load_font_data(file));
        known.set_serif_family(family);
        known.set_sans_serif_family(family);
        Self(options)
    }

    /// None if the picture is damaged.
    pub fn raster(&self, picture: &[u8]) -> Option<Raster> {
        if let Ok(format) = image::guess_format(picture) {
            let (width, height) =
                image::ImageReader::with_format(Cursor::new(picture), format).into_dimensions().ok()?;
            return Some(Raster { bytes: picture.to_vec(), width, height });
        }
        let tree = Tree::from_data(picture, &self.0).ok()?;
        let scale = SIDE / tree.size().width().max(tree.size().height());
        let size = tree.size().to_int_size().scale_by(scale)?;
        let mut pixels = Pixmap::new(size.width(), size.height())?;
        pixels.fill(Color::WHITE);
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
        Some(Raster { bytes: pixels.encode_png().ok()?, width: size.width(), height: size.height() })
    }
}
