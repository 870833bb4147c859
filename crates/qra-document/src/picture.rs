//! Pictures that a document is given.

use std::sync::Arc;

use typst::foundations::Bytes;
use typst::visualize::{ExchangeFormat, RasterImage, SvgImage};

/// Whether a picture can be set. typst would find a damaged one too, but could not say which it is.
pub fn is_sound(picture: &Arc<[u8]>) -> bool {
    let data = Bytes::new(picture.clone());
    match ExchangeFormat::detect(picture) {
        Some(format) => RasterImage::plain(data, format).is_ok(),
        None => SvgImage::new(data).is_ok(),
    }
}
