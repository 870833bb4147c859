//! PNG and JPEG pictures.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgb, RgbImage};

/// The longer side in pixels, and the JPEG quality, from the best to the least. Across the page, the first is 300
/// dots an inch and the last 150.
const GRADES: [(u32, u8); 5] = [(2000, 85), (1800, 75), (1500, 70), (1250, 65), (1000, 55)];
/// A drawing keeps more, since its lines are thin and it packs well.
const DRAWING_SIDE: u32 = 3500;

/// A smaller, upright, RGB copy with its extension; none if the picture will do as it is.
pub(crate) fn fit(bytes: &[u8], budget: usize) -> Result<Option<(&'static str, Vec<u8>)>, String> {
    let damaged = |error: image::ImageError| match error {
        image::ImageError::Limits(_) => "has too many pixels to be read".to_owned(),
        _ => "is damaged".to_owned(),
    };
    if is_cut_short(bytes) {
        return Err("is damaged: its end is missing".into());
    }
    let format = image::guess_format(bytes).map_err(damaged)?;
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    if bytes.len() <= budget && orientation == Orientation::NoTransforms && !is_cmyk(bytes) {
        return Ok(None);
    }
    image::Limits::default().reserve(decoder.total_bytes()).map_err(damaged)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    picture.apply_orientation(orientation);
    let mut out = Vec::new();
    if format == ImageFormat::Png {
        within(&picture, DRAWING_SIDE).write_to(Cursor::new(&mut out), format).map_err(damaged)?;
        if out.len() <= budget {
            return Ok(Some(("png", out)));
        }
    }
    for (side, quality) in GRADES {
        out.clear();
        JpegEncoder::new_with_quality(&mut out, quality)
            .encode_image(&on_white(&within(&picture, side)))
            .map_err(damaged)?;
        if out.len() <= budget {
            break;
        }
    }
    Ok(Some(("jpg", out)))
}

fn within(picture: &DynamicImage, side: u32) -> DynamicImage {
    if picture.width().max(picture.height()) > side { picture.thumbnail(side, side) } else { picture.clone() }
}

fn on_white(picture: &DynamicImage) -> RgbImage {
    let clear = picture.to_rgba8();
    RgbImage::from_fn(clear.width(), clear.height(), |x, y| {
        let [red, green, blue, alpha] = clear.get_pixel(x, y).0;
        Rgb([red, green, blue].map(|it| 255 - (u16::from(255 - it) * u16::from(alpha) / 255) as u8))
    })
}

/// A JPEG from the first of its segments that has a wanted marker.
fn from_segment(jpeg: &[u8], wanted: std::ops::RangeInclusive<u8>) -> Option<&[u8]> {
    let mut rest = jpeg.strip_prefix(b"\xff\xd8")?;
    while let &[0xff, marker, high, low, ..] = rest {
        if wanted.contains(&marker) {
            return Some(rest);
        }
        rest =
            rest.get(if marker == 0xff { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) }..)?;
    }
    None
}

/// Whether its frame has four channels. PDF/A would need a printer's profile for those.
fn is_cmyk(jpeg: &[u8]) -> bool {
    from_segment(jpeg, 0xc0..=0xc2).is_some_and(|frame| frame.get(9) == Some(&4))
}

/// Whether its scan has no end. The rest would print grey.
fn is_cut_short(jpeg: &[u8]) -> bool {
    from_segment(jpeg, 0xda..=0xda).is_some_and(|scan| !scan.windows(2).rev().any(|it| it == b"\xff\xd9"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_photograph_shrinks_and_keeps_its_shape_and_colour() {
        let noise = |x: u32, y: u32| ((x * 7919 + y * 104_729) % 31) as u8;
        let photograph = RgbImage::from_fn(2400, 300, |x, y| Rgb([200 + noise(x, y), 40 + noise(y, x), 10]));
        let mut bytes = Vec::new();
        JpegEncoder::new_with_quality(&mut bytes, 100).encode_image(&photograph).unwrap();
        assert_eq!(fit(&bytes, bytes.len()), Ok(None));
        assert!(fit(&bytes[..bytes.len() / 2], usize::MAX).is_err());
        let (_, small) = fit(&bytes, bytes.len() / 4).unwrap().unwrap();
        let back = image::load_from_memory(&small).unwrap().to_rgb8();
        assert!(small.len() <= bytes.len() / 4 && back.width() == 8 * back.height());
        assert!(
            back.get_pixel(9, 9)
                .0
                .iter()
                .zip([215, 55, 10])
                .all(|(found, expected)| found.abs_diff(expected) < 25)
        );
    }
}
