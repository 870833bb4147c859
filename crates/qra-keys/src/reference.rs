//! The format as a JSON Schema for editors, and as a page of the manual.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use crate::document::STYLE_FILE;
use crate::portfolio::PORTFOLIO_FILE;
use crate::project::PROJECT_FILE;
use crate::shape::{Kind, Shape};

/// The kinds of TOML file that a user writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// `project.toml`
    Project,
    /// `portfolio.toml`
    Portfolio,
    /// A firm's `style.toml`
    Style,
}

fn schema_of(kind: &Kind, shapes: &mut Map<String, Value>) -> Value {
    const NAME: &str = r"^[^0-9\s.+*/()<>=!,'-][^\s.+*/()<>=!,'-]*$";
    match kind {
        Kind::Text | Kind::Condition => json!({ "type": "string" }),
        Kind::Name => json!({ "type": "string", "pattern": NAME }),
        Kind::Choice(choices) => json!({ "enum": choices }),
        Kind::Flag => json!({ "type": "boolean" }),
        // JSON has no dates, and tools differ in what they make of TOML's.
        Kind::Date => json!({ "not": { "type": ["number", "boolean", "array"] } }),
        Kind::Number => json!({ "type": "number" }),
        Kind::Count(least, most) => json!({ "type": "integer", "minimum": least, "maximum": most }),
        Kind::Expression => json!({ "type": ["number", "string"] }),
        Kind::List(of, least, usize::MAX) => {
            json!({ "type": "array", "items": schema_of(of, shapes), "minItems": least })
        }
        Kind::List(of, least, most) => {
            json!({ "type": "array", "items": schema_of(of, shapes), "minItems": least, "maxItems": most })
        }
        Kind::Map(of) => json!({ "type": "object", "additionalProperties": schema_of(of, shapes) }),
        Kind::NamedMap(of) => {
            let (names, entries) = (json!({ "pattern": NAME }), schema_of(of, shapes));
            json!({ "type": "object", "propertyNames": names, "additionalProperties": entries })
        }
        Kind::Either(kinds) => {
            json!({ "anyOf": kinds.iter().map(|kind| schema_of(kind, shapes)).collect::<Vec<_>>() })
        }
        Kind::Table(shape) => {
            let id = anchor(shape);
            if !shapes.contains_key(&id) {
                // Its place is taken first, so that it is listed before the tables that it holds.
                shapes.insert(id.clone(), Value::Null);
                shapes[&id] = table_schema(shape, shapes);
            }
            json!({ "allOf": [{ "$ref": format!("#/definitions/{id}") }] })
        }
    }
}

fn table_schema(shape: &Shape, shapes: &mut Map<String, Value>) -> Value {
    let mut properties = Map::new();
    for key in shape.keys() {
        let mut schema = schema_of(&key.kind, shapes);
        schema["description"] = key.about.into();
        properties.insert(key.name.into(), schema);
    }
    let required: Vec<&str> = shape.keys().filter(|key| key.required).map(|key| key.name).collect();
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

fn anchor(shape: &Shape) -> String {
    shape
        .name
        .to_lowercase()
        .replace(' ', "-")
        .replace(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_'), "")
}

/// The JSON Schema (draft 7) of a kind of file.
pub fn json_schema(file: FileKind) -> Value {
    let shape = match file {
        FileKind::Project => &PROJECT_FILE,
        FileKind::Portfolio => &PORTFOLIO_FILE,
        FileKind::Style => &STYLE_FILE,
    };
    let mut shapes = Map::new();
    let mut schema = table_schema(shape, &mut shapes);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = format!("slope-qra: {}", shape.name).into();
    schema["definitions"] = shapes.into();
    schema
}

fn words(kind: &Kind, shapes: &mut Vec<&'static Shape>) -> String {
    match kind {
        Kind::List(of, ..) => format!("{}, each {}", kind.describe(), words(of, shapes)),
        Kind::Map(of) | Kind::NamedMap(of) => format!("by name: {}", words(of, shapes)),
        Kind::Either(kinds) => kinds.iter().map(|kind| words(kind, shapes)).collect::<Vec<_>>().join(", or "),
        Kind::Table(shape) => {
            if shapes.iter().all(|known| known.name != shape.name) {
                shapes.push(shape);
            }
            format!("[{}](#{})", shape.name.trim_matches(['[', ']']), anchor(shape))
        }
        _ => kind.describe(),
    }
}

/// Every table and key of the format, in Markdown. Required keys are bold.
pub fn format_reference() -> String {
    let (mut shapes, mut page, mut next) =
        (vec![&PROJECT_FILE, &PORTFOLIO_FILE, &STYLE_FILE], String::new(), 0);
    let mut listed: Vec<(Vec<&str>, &Shape)> = Vec::new();
    while let Some(&shape) = shapes.get(next) {
        let (first, rest) = shape.name.split_at(1);
        let _ = write!(page, "\n## {}{rest}\n\n| Key | Value | Meaning |\n|-|-|-|\n", first.to_uppercase());
        for keys in shape.keys {
            // A long run of keys that several tables share is listed once.
            if let [first, _, _, _, .., last] = keys {
                let meanings: Vec<&str> = keys.iter().map(|key| key.about).collect();
                if let Some((_, earlier)) = listed.iter().find(|(known, _)| *known == meanings) {
                    let _ = writeln!(
                        page,
                        "| `{}` to `{}` | | As in [{}](#{}). |",
                        first.name,
                        last.name,
                        earlier.name.trim_matches(['[', ']']),
                        anchor(earlier)
                    );
                    continue;
                }
                listed.push((meanings, shape));
            }
            for key in *keys {
                let bold = if key.required { "**" } else { "" };
                let _ = writeln!(
                    page,
                    "| {bold}`{}`{bold} | {} | {} |",
                    key.name,
                    words(&key.kind, &mut shapes).replace('|', "\\|"),
                    key.about
                );
            }
        }
        next += 1;
    }
    page
}
