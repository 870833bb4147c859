//! Tells a GIS file by its first bytes.

use crate::error::Error;
use crate::layer::{Layer, Request};
use crate::{geo_json, geopackage, shape_file};

/// None if it is no GIS file.
pub fn read(request: Request) -> Option<Result<Layer, Error>> {
    let extension = request.path.rsplit('.').next().unwrap_or_default().to_lowercase();
    let text = request.bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(request.bytes).trim_ascii_start();
    let is_json = text.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""));
    let read = match &*extension {
        _ if request.bytes.starts_with(b"SQLite format 3\0") => geopackage::read,
        _ if request.bytes.starts_with(&9994_i32.to_be_bytes()) => shape_file::read,
        _ if is_json => geo_json::read,
        "geojson" | "json" => geo_json::read,
        "gpkg" | "shp" => return Some(Err(Error::damaged("it does not start as such a file does"))),
        "dbf" | "shx" | "prj" => {
            return Some(Err(Error::new("it is one part of a shapefile").hint("name the .shp file")));
        }
        "zip" if !request.bytes.windows(4).any(|it| it.eq_ignore_ascii_case(b".shp")) => return None,
        "zip" | "kmz" | "kml" | "gml" | "gdb" | "fgb" => {
            let error = Error::new(format!("a .{extension} file is not read"));
            return Some(Err(
                error.hint("unpack a zipped shapefile; export any other layer as a GeoPackage or GeoJSON")
            ));
        }
        _ => return None,
    };
    // The libraries index into damaged files without checking.
    let found = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(request)));
    Some(found.unwrap_or_else(|_| Err(Error::damaged("it is damaged"))))
}
