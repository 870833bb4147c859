//! Photographs, plans and the pages of PDF files, made fit for an archival report of a size that can be sent.

mod pages;
mod photograph;
mod prepared;
mod raster;
mod svg;

use std::sync::Arc;

pub use pages::{Page, pages};
pub use prepared::Prepared;
pub use raster::{Raster, Rasteriser};

/// Converts a picture where it must be, and shrinks it to about `budget` bytes. `linked` holds the files that an SVG
/// shows, by their addresses. An error is a phrase that follows the picture's name.
pub fn prepare(
    extension: &'static str,
    bytes: &Arc<[u8]>,
    linked: &[(String, Arc<[u8]>)],
    budget: usize,
) -> Result<Prepared, String> {
    if extension == "svg" {
        return svg::prepare(bytes, linked, budget);
    }
    let (extension, bytes) =
        photograph::fit(bytes, budget)?.map_or((extension, bytes.clone()), |(it, bytes)| (it, bytes.into()));
    Ok(Prepared { extension, bytes, text: String::new(), losses: Vec::new() })
}
