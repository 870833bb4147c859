//! The pictures that a document names.

use std::sync::Arc;

use percent_encoding::percent_decode_str;
use qra_format::Reader;
use qra_source::{Diagnostic, Place, beside};

/// A photograph, plan or logo.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Picture {
    /// The usual extension for what it holds, whatever its file is called.
    pub extension: &'static str,
    /// Its path in the project.
    pub path: String,
    /// The file.
    pub bytes: Arc<[u8]>,
    /// The files that an SVG shows and that could be read, each under the address that it gives.
    pub linked: Vec<(String, Arc<[u8]>)>,
    /// Where it is named.
    pub place: Place,
}

/// A picture whose address is written in the file `from`. An address may have codes such as `%20`.
pub(crate) fn read_linked(
    reader: &mut Reader,
    from: &str,
    address: &str,
    place: &Place,
) -> Result<Picture, Diagnostic> {
    let decoded =
        read_picture(reader, &beside(from, &percent_decode_str(address).decode_utf8_lossy()), place);
    decoded.or_else(|error| {
        read_picture(reader, &beside(from, &address.replace("%20", " ")), place).map_err(|_| error)
    })
}

pub(crate) fn read_picture(reader: &mut Reader, path: &str, place: &Place) -> Result<Picture, Diagnostic> {
    let (path, bytes) = reader.bytes(path)?;
    let extension = match *bytes {
        [0x89, b'P', b'N', b'G', ..] => "png",
        [0xff, 0xd8, ..] => "jpg",
        _ if bytes.windows(4).take(8192).any(|start| start == b"<svg") => "svg",
        _ => {
            return Err(Diagnostic::error(format!("`{path}` is not a PNG, JPEG or SVG picture"))
                .hint("save it as one of these"));
        }
    };
    let text = if extension == "svg" { String::from_utf8_lossy(&bytes) } else { "".into() };
    let read = |address: &str| {
        let file = percent_decode_str(address).decode_utf8_lossy().replace("&amp;", "&");
        Some((address.to_owned(), reader.bytes(&beside(&path, &file)).ok()?.1))
    };
    let linked = text.split("<image").skip(1).filter_map(address).filter_map(read).collect();
    Ok(Picture { extension, path, bytes: bytes.clone(), linked, place: place.clone() })
}

/// The address in what follows `<image`, unless the picture is in the file itself.
fn address(tag: &str) -> Option<&str> {
    let quoted = tag.split_once("href=")?.1;
    let (quote, rest) = quoted.split_at_checked(1)?;
    rest.split(quote).next().filter(|address| !address.starts_with("data:"))
}
