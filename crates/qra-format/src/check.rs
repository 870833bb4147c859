//! Checks a document against the declared format. Faulty values become `Invalid`, and expressions are parsed.

use indexmap::IndexMap;
use qra_keys::{Kind, Shape};
use qra_source::{Diagnostic, Diagnostics, Place, did_you_mean, nearest};

use crate::date::Date;
use crate::formula::Formula;
use crate::item::{Item, Value};

pub(crate) fn check(item: &mut Item, kind: &Kind, diagnostics: &mut Diagnostics) {
    if let Err(error) = try_check(item, kind, diagnostics) {
        diagnostics.push(if error.place.is_some() { error } else { error.at(&item.place) });
        item.value = Value::Invalid;
    }
}

fn try_check(item: &mut Item, kind: &Kind, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
    if !fits(kind, &item.value) {
        return Err(mismatch(kind, item));
    }
    match (kind, &mut item.value) {
        (Kind::Either(kinds), value) => {
            if let Some(kind) = kinds.iter().find(|kind| fits(kind, value)) {
                check(item, kind, diagnostics);
            }
        }
        (Kind::Date, Value::Text(text)) => {
            let parsed = qra_table::parse_date(text, None)
                .map_err(|why| Diagnostic::error(why).hint("write the year first: 2026-12-20"));
            item.value = parsed.map(|(year, month, day)| Value::Date(Date { year, month, day }))?;
        }
        (Kind::Name, Value::Text(text)) => require_name(text, &item.place)?,
        (Kind::Choice(choices), Value::Text(text)) if !choices.contains(&text.as_str()) => {
            // `monte-carlo` and `Monte Carlo` can only mean `monte_carlo`.
            let plain = |text: &str| text.to_lowercase().replace(['-', ' '], "_");
            let &[meant] =
                &choices.iter().filter(|choice| plain(choice) == plain(text)).collect::<Vec<_>>()[..]
            else {
                let error = Diagnostic::error(format!("`{text}` is not a choice here"));
                return Err(error.hint(did_you_mean(text, choices.iter().copied())));
            };
            *text = (*meant).to_owned();
        }
        (&Kind::Count(least, most), Value::Number(n))
            if n.fract() != 0.0 || *n < least as f64 || *n > most as f64 =>
        {
            return Err(Diagnostic::error(format!(
                "expected {}, found {}",
                kind.describe(),
                item.place.text()
            )));
        }
        (Kind::Expression, Value::Number(value)) => {
            item.value = Value::Formula(Formula::number(*value, &item.place))
        }
        (Kind::Expression | Kind::Condition, Value::Text(text)) => {
            item.value = Value::Formula(Formula::parse(text, &item.place)?);
        }
        (&Kind::List(of, least, most), Value::List(entries)) => {
            let (bound, limit) = if entries.len() < least { ("least", least) } else { ("most", most) };
            if !(least..=most).contains(&entries.len()) {
                let bound = if least == most { String::new() } else { format!("at {bound} ") };
                return Err(Diagnostic::error(format!(
                    "expected a list of {bound}{limit}, found {}",
                    entries.len()
                )));
            }
            for (index, entry) in entries.iter_mut().enumerate() {
                entry.path = join(&item.path, &entry.text("id").unwrap_or_else(|| (index + 1).to_string()));
                check(entry, of, diagnostics);
            }
        }
        (Kind::Map(of) | Kind::NamedMap(of), Value::Table(entries)) => {
            for (id, entry) in entries {
                if matches!(kind, Kind::NamedMap(_)) {
                    require_name(id, &entry.key_place).unwrap_or_else(|error| diagnostics.push(error));
                } else if id.trim().is_empty() {
                    diagnostics.push(Diagnostic::error("an id cannot be empty").at(&entry.key_place));
                }
                entry.path = join(&item.path, id);
                check(entry, of, diagnostics);
            }
        }
        (Kind::Table(shape), Value::Table(entries)) => {
            table(entries, shape, &item.path, &item.key_place, diagnostics)
        }
        _ => {}
    }
    Ok(())
}

fn table(
    entries: &mut IndexMap<String, Item>,
    shape: &Shape,
    path: &str,
    place: &Place,
    diagnostics: &mut Diagnostics,
) {
    let names = || shape.keys().map(|key| key.name);
    let (known, unknown) =
        std::mem::take(entries).into_iter().partition(|(key, _)| names().any(|name| name == key));
    *entries = known;
    for (key, entry) in unknown {
        let error = Diagnostic::error(format!("unknown key `{key}` in {}", shape.name));
        diagnostics.push(error.at(&entry.key_place).hint(did_you_mean(&key, names())));
        // Reading on as if it were spelt right keeps one slip from causing a train of errors.
        if let Some(meant) = nearest(&key, names()) {
            entries.entry(meant.to_owned()).or_insert(entry);
        }
    }
    for key in shape.keys() {
        if let Some(entry) = entries.get_mut(key.name) {
            entry.path = join(path, key.name);
            check(entry, &key.kind, diagnostics);
        } else if key.required {
            let error = Diagnostic::error(format!("`{}` is missing from {}", key.name, shape.name)).at(place);
            diagnostics.push(error.hint(format!("add `{}`. {}", key.name, key.about)));
            let (key_place, place) = (place.clone(), place.clone());
            entries.insert(
                key.name.into(),
                Item { path: join(path, key.name), key_place, place, value: Value::Invalid },
            );
        }
    }
}

/// Paths name random streams and results, so an id with a dot in it is quoted to keep them distinct.
fn join(path: &str, key: &str) -> String {
    let dot = if path.is_empty() { "" } else { "." };
    if key.contains(['.', '"']) { format!("{path}{dot}{key:?}") } else { format!("{path}{dot}{key}") }
}

fn require_name(text: &str, place: &Place) -> Result<(), Diagnostic> {
    if qra_expr::is_name(text) && !matches!(text, "rest" | "pi") {
        return Ok(());
    }
    let hint = "use letters, digits and `_`, starting with a letter; `and`, `or`, `not`, `true`, `false`, \
                `rest` and `pi` are taken";
    Err(Diagnostic::error(format!("`{text}` cannot be used as a name in expressions")).at(place).hint(hint))
}

fn fits(kind: &Kind, value: &Value) -> bool {
    match (kind, value) {
        (Kind::Either(kinds), _) => kinds.iter().any(|kind| fits(kind, value)),
        (_, Value::Invalid)
        | (Kind::Text | Kind::Name | Kind::Choice(_) | Kind::Expression | Kind::Condition, Value::Text(_))
        | (Kind::Number | Kind::Count(..) | Kind::Expression, Value::Number(_))
        | (Kind::Flag, Value::Flag(_))
        | (Kind::Date, Value::Date(_) | Value::Text(_))
        | (Kind::List(..), Value::List(_))
        | (Kind::Map(_) | Kind::NamedMap(_) | Kind::Table(_), Value::Table(_)) => true,
        _ => false,
    }
}

fn mismatch(kind: &Kind, item: &Item) -> Diagnostic {
    let found = match item.value {
        Value::Number(_) => "a number",
        Value::Flag(_) => "true or false",
        Value::Date(_) => "a date",
        Value::List(_) => "a list",
        Value::Table(_) => "a table",
        Value::Text(_) | Value::Formula(_) | Value::Invalid => "text",
    };
    let error = Diagnostic::error(format!("expected {}, found {found}", kind.describe()));
    match (kind, &item.value) {
        (Kind::Date, _) => error.hint("write it without quotes, year first: 2026-12-20"),
        (Kind::Number | Kind::Count(..) | Kind::Flag, Value::Text(_)) => {
            error.hint("write it without quotes")
        }
        (Kind::Text | Kind::Name | Kind::Choice(_) | Kind::Condition, _) => error.hint("write it in quotes"),
        (Kind::List(..), Value::Table(_)) => {
            error.hint(format!("write [[{}]], with double brackets", item.path))
        }
        _ => error,
    }
}
