//! A shapefile: the geometry in its .shp, the attributes in its .dbf, and the files that describe them.

use std::io::Cursor;
use std::sync::Arc;

use dbase::{FieldIndex, FieldValue};
use encoding_rs::Encoding;
use geojson::Position;
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape as Stored, ShapeReader};

use crate::error::Error;
use crate::layer::{Feature, Layer, Request, Value};
use crate::projection::System;
use crate::shape::{Parts, Shape};

/// The length of a .dbf's header, and of each field's after it; and the place of a field's type.
const HEADER: usize = 32;
const TYPE: usize = 11;

fn beside(request: &mut Request, extension: &str) -> Option<Arc<[u8]>> {
    let (stem, own) = request.path.rsplit_once('.')?;
    let mut both = [extension.to_owned(), extension.to_uppercase()];
    // Where case makes no difference, the name that is tried first is the one that a report lists.
    both.rotate_left(usize::from(own == "SHP"));
    both.iter().find_map(|it| (request.beside)(&format!("{stem}.{it}")))
}

fn positions(points: &[impl HasXY]) -> Vec<Position> {
    points.iter().map(|it| [it.x(), it.y()].into()).collect()
}

fn lines(parts: &[Vec<impl HasXY>]) -> Parts {
    Parts { lines: parts.iter().map(|it| positions(it)).collect(), ..Parts::default() }
}

/// A hole follows its outline. GeoJSON goes round each the other way.
fn areas(rings: &[PolygonRing<impl HasXY>]) -> Parts {
    let mut areas: Vec<Vec<Vec<Position>>> = Vec::new();
    for ring in rings {
        let points = positions(ring.points()).into_iter().rev().collect();
        match (ring, areas.last_mut()) {
            (PolygonRing::Inner(_), Some(area)) => area.push(points),
            _ => areas.push(vec![points]),
        }
    }
    Parts { areas, ..Parts::default() }
}

fn shape(stored: Stored) -> Option<Shape> {
    let points = |points| Parts { points, ..Parts::default() };
    let parts = match stored {
        Stored::Point(it) => points(positions(&[it])),
        Stored::PointM(it) => points(positions(&[it])),
        Stored::PointZ(it) => points(positions(&[it])),
        Stored::Multipoint(it) => points(positions(it.points())),
        Stored::MultipointM(it) => points(positions(it.points())),
        Stored::MultipointZ(it) => points(positions(it.points())),
        Stored::Polyline(it) => lines(it.parts()),
        Stored::PolylineM(it) => lines(it.parts()),
        Stored::PolylineZ(it) => lines(it.parts()),
        Stored::Polygon(it) => areas(it.rings()),
        Stored::PolygonM(it) => areas(it.rings()),
        Stored::PolygonZ(it) => areas(it.rings()),
        Stored::NullShape | Stored::Multipatch(_) => Parts::default(),
    };
    parts.shape()
}

fn value(field: FieldValue) -> Value {
    let day = |it: dbase::Date| Value::Text(format!("{:04}-{:02}-{:02}", it.year(), it.month(), it.day()));
    match field {
        FieldValue::Character(Some(text)) => Value::Text(text),
        FieldValue::Numeric(Some(number)) | FieldValue::Currency(number) | FieldValue::Double(number) => {
            Value::real(number)
        }
        FieldValue::Integer(number) => Value::whole(number.into()),
        FieldValue::Logical(Some(flag)) => Value::whole(flag.into()),
        FieldValue::Date(Some(date)) => day(date),
        FieldValue::DateTime(it) => day(it.date()),
        _ => Value::Empty,
    }
}

/// The library would round a float field to seven figures, and stop at a date or a number that it cannot parse. All of
/// those are stored as text, so they are read as that. Gives each field's type as it was.
fn as_text(table: &mut [u8]) -> Vec<u8> {
    let fields = table.chunks_exact_mut(HEADER).skip(1).take_while(|field| field[0] != b'\r');
    let retype = |field: &mut [u8]| {
        let kind = field[TYPE];
        field[TYPE] = if b"NFDM".contains(&kind) { b'C' } else { kind };
        kind
    };
    fields.map(retype).collect()
}

fn typed(value: Value, kind: u8) -> Value {
    let Value::Text(text) = &value else { return value };
    let text = text.trim();
    match kind {
        b'N' | b'F' | b'D' if text.bytes().all(|it| it == b'*') => Value::Empty,
        b'N' | b'F' => text.parse().map(Value::whole).or(text.parse().map(Value::real)).unwrap_or(value),
        b'D' if text == "00000000" => Value::Empty,
        b'D' if text.len() == 8 && text.is_ascii() => {
            Value::Text(format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
        }
        _ => value,
    }
}

/// The encoding of the .dbf's text, and whether it is a guess.
fn encoding(request: &mut Request, records: &[u8]) -> Result<(&'static Encoding, bool), Error> {
    let named = |label: &str| {
        let label = label.trim().trim_start_matches("ANSI ");
        let usual = [("65001", "utf-8"), ("950", "big5"), ("936", "gbk"), ("932", "sjis"), ("949", "euc-kr")];
        let code = label.to_lowercase().trim_start_matches("cp").to_owned();
        let label = usual.iter().find(|(number, _)| *number == code).map_or(label, |(_, name)| name);
        [label.to_owned(), format!("windows-{code}"), format!("iso{code}")]
            .iter()
            .find_map(|it| Encoding::for_label(it.as_bytes()))
    };
    if let Some(label) = request.encoding {
        return Ok((
            named(label).ok_or_else(|| Error::new(format!("`{label}` is no known encoding")))?,
            false,
        ));
    }
    let declared = beside(request, "cpg").and_then(|it| named(&String::from_utf8_lossy(&it)));
    if let Some(known) = declared.or(str::from_utf8(records).is_ok().then_some(encoding_rs::UTF_8)) {
        return Ok((known, false));
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(records, true);
    Ok((detector.guess(None, chardetng::Utf8Detection::Deny), true))
}

pub(crate) fn read(mut request: Request) -> Result<Layer, Error> {
    let missing = Error::new("the .dbf file with its attributes is not beside it")
        .hint("copy every part of the shapefile");
    let mut table = beside(&mut request, "dbf").ok_or(missing)?.to_vec();
    let kinds = as_text(&mut table);
    let (encoding, is_guessed) =
        encoding(&mut request, table.get(HEADER * (kinds.len() + 1)..).unwrap_or_default())?;
    let mut table =
        dbase::File::open_with_encoding(Cursor::new(table), dbase::encoding::EncodingRs::from(encoding))
            .map_err(Error::damaged)?;
    let fields: Vec<String> = table.fields().iter().map(|it| it.name().to_owned()).collect();
    request.check_size(table.num_records(), fields.len())?;

    let geometry = Cursor::new(request.bytes);
    let reader = match beside(&mut request, "shx") {
        Some(index) => ShapeReader::with_shx(geometry, Cursor::new(index)),
        None => ShapeReader::new(geometry),
    };
    let shapes =
        reader.and_then(|mut it| it.iter_shapes().map(|it| it.map(shape)).collect::<Result<Vec<_>, _>>());
    let shapes = shapes.map_err(Error::damaged)?;
    if shapes.len() != table.num_records() {
        return Err(Error::damaged(format!(
            "it has {} shapes, but its .dbf has {} rows",
            shapes.len(),
            table.num_records()
        )));
    }
    let mut features = Vec::new();
    for (at, shape) in shapes.into_iter().enumerate() {
        let Some(mut record) = table.record(at) else { break };
        if !record.is_deleted().map_err(Error::damaged)? {
            let read = |(at, &kind): (usize, &u8)| {
                record.read_field(FieldIndex(at)).map(|it| typed(value(it), kind))
            };
            let values = kinds.iter().take(fields.len()).enumerate().map(read).collect::<Result<_, _>>();
            features.push(Feature { values: values.map_err(Error::damaged)?, shape });
        }
    }
    Ok(Layer {
        format: "shapefile",
        name: None,
        fields,
        features,
        system: beside(&mut request, "prj").map(|it| System::Described(String::from_utf8_lossy(&it).into())),
        guessed_encoding: is_guessed.then(|| encoding.name()),
    })
}
