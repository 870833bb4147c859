//! GeoJSON.

use indexmap::IndexSet;
use serde_json::Value as Json;

use crate::error::Error;
use crate::layer::{Feature, Layer, Request, Value};
use crate::projection::System;
use crate::shape::Shape;

/// A collection, or one feature. Each feature is parsed in its turn, since a tree of them all is large.
#[derive(serde::Deserialize)]
struct File<'a> {
    r#type: String,
    #[serde(borrow)]
    features: Option<Vec<&'a serde_json::value::RawValue>>,
    #[serde(default)]
    crs: Json,
}

/// As `geojson::Feature`, but a faulty geometry only leaves it off the map.
#[derive(serde::Deserialize)]
struct Written {
    id: Option<Json>,
    properties: Option<geojson::JsonObject>,
    #[serde(default)]
    geometry: Json,
}

fn value(json: Json) -> Value {
    match json {
        Json::Null => Value::Empty,
        Json::Bool(flag) => Value::Number(u8::from(flag).into()),
        Json::Number(number) => {
            number.as_i128().map_or_else(|| Value::real(number.as_f64().unwrap_or(f64::NAN)), Value::whole)
        }
        Json::String(text) => Value::Text(text),
        nested => Value::Text(nested.to_string()),
    }
}

pub(crate) fn read(request: Request) -> Result<Layer, Error> {
    let (text, _, is_faulty) = encoding_rs::UTF_8.decode(request.bytes);
    if is_faulty {
        return Err(Error::new("it is not UTF-8, as GeoJSON must be").hint("export the layer again"));
    }
    let not_geojson = |why: String| Error::new(format!("it is not GeoJSON: {why}"));
    let file: File = serde_json::from_str(&text).map_err(|why| not_geojson(why.to_string()))?;
    let texts: Vec<&str> = match (&*file.r#type, &file.features) {
        ("FeatureCollection", Some(all)) => all.iter().map(|it| it.get()).collect(),
        ("Feature", _) => vec![&text],
        _ => return Err(not_geojson("it has no features".into())),
    };
    let (mut fields, mut features) = (IndexSet::new(), Vec::new());
    for (text, number) in texts.into_iter().zip(1..) {
        let Written { id, properties, geometry } =
            serde_json::from_str(text).map_err(|why| not_geojson(format!("in feature {number}, {why}")))?;
        let (mut values, properties) = (Vec::new(), properties.unwrap_or_default());
        let id = id.filter(|_| !properties.keys().any(|name| name.eq_ignore_ascii_case("id")));
        for (name, json) in id.map(|it| ("id".to_owned(), it)).into_iter().chain(properties) {
            let (at, _) = fields.insert_full(name);
            values.resize(values.len().max(at + 1), Value::Empty);
            values[at] = value(json);
        }
        request.check_size(number, fields.len())?;
        let geometry = serde_json::from_value::<geojson::Geometry>(geometry).ok();
        features.push(Feature { values, shape: geometry.and_then(|it| Shape::new(it.value)) });
    }
    let system = match file.crs["properties"]["name"].as_str() {
        Some(name) if name.ends_with("CRS84") => Some(System::DEGREES),
        Some(name) => name.rsplit([':', '/']).next().and_then(|code| code.parse().ok()).map(System::Epsg),
        // The standard has only degrees, but a grid is often saved without a word.
        None => {
            let is_on_globe = |[x, y]: [f64; 2]| x.abs() <= 360.0 && y.abs() <= 90.0;
            let mut centres = features.iter().filter_map(|it| Some(it.shape.as_ref()?.centre())).peekable();
            (centres.peek().is_none() || centres.any(is_on_globe)).then_some(System::DEGREES)
        }
    };
    Ok(Layer {
        format: "GeoJSON",
        fields: fields.into_iter().collect(),
        features,
        system,
        ..Layer::default()
    })
}
