//! GeoPackage: an SQLite database, which is opened in memory and only read.

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension};

use crate::error::Error;
use crate::layer::{Feature, Layer, Request, Value};
use crate::projection::System;
use crate::wkb;

/// A view could run for ever. SQLite gets this many steps for each byte of the file.
const STEPS_PER_BYTE: usize = 20;
const STEPS_AT_ONCE: i32 = 10_000;
/// The bytes of the header that ask for a write-ahead log, which a database in memory cannot have.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::damaged(error)
    }
}

fn open(bytes: &[u8]) -> Result<Connection, Error> {
    let (mut bytes, mut database) = (bytes.to_vec(), Connection::open_in_memory()?);
    bytes.get_mut(JOURNAL_MODE).into_iter().for_each(|it| it.fill(1));
    database.deserialize_read_exact("main", &bytes[..], bytes.len(), true)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, bytes.len().try_into().unwrap_or(i32::MAX))?;
    let mut left = 100 + bytes.len() * STEPS_PER_BYTE / STEPS_AT_ONCE as usize;
    let is_spent = move || {
        left = left.saturating_sub(1);
        left == 0
    };
    database.progress_handler(STEPS_AT_ONCE, Some(is_spent))?;
    Ok(database)
}

fn choose(database: &Connection, wanted: Option<&str>) -> Result<String, Error> {
    // QGIS keeps its styles in a table of the same file.
    let mut listing = database.prepare(
        "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes') \
         AND table_name != 'layer_styles' ORDER BY table_name",
    )?;
    let all: Vec<String> = listing.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    let error = match (
        Vec::from_iter(all.iter().filter(|it| wanted.is_none_or(|name| it.eq_ignore_ascii_case(name)))),
        wanted,
    ) {
        (found, _) if found.len() == 1 => return Ok(found[0].clone()),
        _ if all.is_empty() => return Err(Error::new("it has no layer of features")),
        (_, Some(wanted)) => Error::new(format!("there is no layer `{wanted}`")),
        (_, None) => Error::new("it has several layers"),
    };
    Err(error.hint(format!("set `layer` to one of `{}`", all.join("`, `"))))
}

/// The column of a layer's geometry, and its system.
fn geometry(database: &Connection, layer: &str) -> Result<Option<(String, Option<System>)>, Error> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let query = "SELECT column_name, upper(organization) = 'EPSG', organization_coordsys_id, definition \
                 FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?";
    let found = database.query_row(query, [layer], |row| {
        let code = row.get(2).ok().filter(|_| row.get(1) == Ok(true)).map(System::Epsg);
        let described =
            row.get::<_, String>(3).ok().filter(|it| it.contains('[') && !it.contains("Undefined"));
        Ok((row.get(0)?, code.or(described.map(System::Described))))
    });
    Ok(found.optional()?)
}

pub(crate) fn read(request: Request) -> Result<Layer, Error> {
    if (request.beside)(&format!("{}-wal", request.path)).is_some() {
        let error = Error::new(
            "it is open in another program, and its latest changes are still in the -wal file beside it",
        );
        return Err(error.hint("close it there, or export the layer"));
    }
    let database = open(request.bytes)?;
    let name = choose(&database, request.layer)?;
    let (column, system) = geometry(&database, &name)?.unzip();
    let mut statement = database.prepare(&format!("SELECT * FROM \"{}\"", name.replace('"', "\"\"")))?;
    let mut fields: Vec<String> = statement.column_names().map(String::from).collect();
    let (count, shaped) =
        (fields.len(), fields.iter().position(|it| column.iter().any(|name| it.eq_ignore_ascii_case(name))));
    shaped.inspect(|&at| drop(fields.remove(at)));
    let (mut rows, mut features, mut bytes) = (statement.query([])?, Vec::new(), 0);
    while let Some(row) = rows.next()? {
        let mut feature = Feature { values: Vec::new(), shape: None };
        for at in 0..count {
            let cell = row.get_ref(at)?;
            bytes += cell.as_bytes().map_or(0, <[u8]>::len);
            feature.values.push(match cell {
                _ if Some(at) == shaped => {
                    feature.shape = cell.as_blob().ok().and_then(|it| wkb::shape(it).ok()?);
                    continue;
                }
                ValueRef::Null => Value::Empty,
                ValueRef::Integer(number) => Value::whole(number.into()),
                ValueRef::Real(number) => Value::real(number),
                ValueRef::Text(text) => Value::Text(String::from_utf8_lossy(text).into()),
                ValueRef::Blob(_) => Value::Text("(binary)".into()),
            });
        }
        features.push(feature);
        request.check_size(features.len(), fields.len())?;
        if bytes > STEPS_PER_BYTE * request.bytes.len() {
            return Err(Error::damaged("its layer is far larger than the file"));
        }
    }
    Ok(Layer {
        format: "GeoPackage",
        name: Some(name),
        fields,
        features,
        system: system.flatten(),
        ..Layer::default()
    })
}
