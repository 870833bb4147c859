//! Results with their geometry, as GeoJSON.

use qra_gis::Shape;
use serde_json::{Value, json};

/// One line for each shape and its properties; none if there is no shape. `epsg` is the code of a grid.
pub(crate) fn collection(
    features: impl Iterator<Item = (Option<Shape>, Value)>,
    epsg: Option<u32>,
    is_complete: Option<bool>,
) -> Option<Vec<u8>> {
    let mut text = String::from(r#"{"type":"FeatureCollection","#);
    text.extend(is_complete.map(|it| format!(r#""complete":{it},"#)));
    // GeoJSON is in degrees, but GIS programs still read the system of a grid from this member.
    text.extend(epsg.map(|code| {
        format!(r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#)
    }));
    text += r#""features":["#;
    let mut has_shape = false;
    for (at, (shape, properties)) in features.enumerate() {
        has_shape |= shape.is_some();
        text += if at == 0 { "\n" } else { ",\n" };
        text += &json!({ "type": "Feature", "geometry": shape, "properties": properties }).to_string();
    }
    has_shape.then(|| (text + "\n]}\n").into_bytes())
}
