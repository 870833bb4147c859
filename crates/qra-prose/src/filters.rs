//! How templates print values: the filters, the functions, and the escaping of everything that is printed.

use std::fmt::Write;

use minijinja::value::{Kwargs, Value, ValueKind};
use minijinja::{Environment, Error, ErrorKind};
use qra_markdown::{PART, escape, printable};
use qra_stats::{as_given, brief, deaths, percent, plain, scientific, significant, times};
use qra_view::natural_order;
use qra_wording::{money, spaced};

/// Writes a value as Markdown text, unless it is markup already.
pub(crate) fn print(value: &Value, out: &mut impl Write) -> Result<(), Error> {
    let text = match value.kind() {
        _ if value.is_safe() => return Ok(out.write_str(value.as_str().unwrap_or_default())?),
        ValueKind::Number if !value.is_integer() => as_given(number(value)?),
        ValueKind::Number | ValueKind::String | ValueKind::Bool => value.to_string(),
        ValueKind::Undefined => return Err(ErrorKind::UndefinedError.into()),
        kind => {
            let message = format!("this is {kind}, not a number or a text");
            return Err(Error::new(ErrorKind::InvalidOperation, message));
        }
    };
    Ok(escape(&text, out)?)
}

pub(crate) fn add_to(environment: &mut Environment) {
    for (name, write) in [
        ("sci", scientific as fn(f64) -> String),
        ("sig", significant),
        ("given", as_given),
        ("percent", percent),
        ("money", money),
        ("plain", plain),
        ("times", times),
        ("brief", brief),
        ("deaths", deaths),
        ("design_value", design_value),
        ("decimal", decimal),
    ] {
        environment.add_filter(name, move |value: Value, options: Kwargs| {
            let otherwise: Option<String> = options.get("otherwise")?;
            options.assert_all_used()?;
            otherwise.filter(|_| value.is_none()).map_or_else(|| number(&value).map(write), Ok)
        });
    }
    environment.add_filter("fixed", |value: Value, decimals: usize| {
        number(&value).map(|value| fixed(value, decimals.min(17)))
    });
    environment.add_filter("factor", |value: Value| number(&value).map(qra_stats::factor_of_safety));
    environment.add_filter("date", long_date);
    environment.add_filter("code", code);
    environment.add_filter("sentence", sentence);
    environment.add_filter("shorten", shorten);
    environment.add_filter("values", |table: Value| {
        table.try_iter()?.map(|key| table.get_item(&key)).collect::<Result<Vec<_>, _>>()
    });
    environment
        .add_filter("beyond", |list: Value, listed: usize| list.len().unwrap_or(0).saturating_sub(listed));
    environment.add_filter("spaced", spaced);
    environment.add_filter("unconfirmed", |mut names: Vec<Value>, confirmed: Value| {
        names.retain(|name| confirmed.get_item(name).unwrap_or_default().is_undefined());
        names
    });
    environment.add_filter("labelled", labelled);
    environment.add_function("part", part);
    environment.add_filter("row", row);
    environment.add_filter("position", |list: Vec<Value>, wanted: &Value| {
        list.iter().position(|entry| entry == wanted).map(|at| at + 1)
    });

    // The built-in templates have `qra_view` for these. A firm's may still use them.
    environment.add_filter("natural", natural);
    environment.add_filter("flatten", |lists: Vec<Vec<Value>>| lists.concat());
    environment.add_filter("longest", |lists: Vec<Value>| lists.into_iter().max_by_key(Value::len));
    environment.add_filter("lookup", |key: Value, table: Value| table.get_item(&key));
}

/// One row of a table. A cell that is none is left empty.
fn row(cells: Vec<Value>) -> Result<Value, Error> {
    let mut out = String::from("|");
    for cell in &cells {
        out.push(' ');
        if !cell.is_none() {
            print(cell, &mut out)?;
        }
        out.push_str(" |");
    }
    Ok(Value::from_safe_string(out))
}

/// The summary's key figures, each as its value and its label.
fn labelled(figures: Vec<Value>, labels: Value) -> Result<Vec<Vec<Value>>, Error> {
    const LONGEST_TITLE: usize = 40;
    let pair = |figure: Value| {
        let label = match figure.get_attr("title")?.as_str() {
            Some(title) => shorten(title, LONGEST_TITLE).into(),
            None => labels.get_item(&figure.get_attr("kind")?)?,
        };
        Ok(vec![figure.get_attr("value")?, label])
    };
    figures.into_iter().map(pair).collect()
}

/// A value in the thousands is mostly a level, of which three figures would say nothing.
fn design_value(value: f64) -> String {
    if (1000.0..10_000.0).contains(&value.abs()) { fixed(value, 1) } else { significant(value) }
}

fn decimal(value: f64) -> String {
    fixed(value, 10).trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", text[..cut].trim_end()),
        None => text.to_owned(),
    }
}

fn long_date(date: &str) -> String {
    let parsed = jiff::civil::Date::strptime("%Y-%m-%d", date);
    parsed.map_or_else(|_| date.to_owned(), |date| format!("{} {}", date.strftime("%-d %B"), date.year()))
}

fn number(value: &Value) -> Result<f64, Error> {
    // JSON has no infinity, so the results spell it.
    match value.as_str() {
        Some("Infinity") => return Ok(f64::INFINITY),
        Some("-Infinity") => return Ok(f64::NEG_INFINITY),
        _ => {}
    }
    f64::try_from(value.clone()).map_err(|_| match value.kind() {
        ValueKind::Undefined => ErrorKind::UndefinedError.into(),
        kind => Error::new(ErrorKind::InvalidOperation, format!("expected a number, found {kind}")),
    })
}

/// Sorts pairs by their first part, with X2 before X10.
fn natural(mut pairs: Vec<Value>) -> Vec<Value> {
    pairs
        .sort_by_cached_key(|pair| natural_order(&pair.get_item_by_index(0).unwrap_or_default().to_string()));
    pairs
}

fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) { format!("−{digits}") } else { digits }
}

fn code(text: &str) -> Result<Value, Error> {
    let mut out = String::from("<code>");
    escape(&text.split_whitespace().collect::<Vec<_>>().join(" "), &mut out)?;
    Ok(Value::from_safe_string(out + "</code>"))
}

/// A diagnostic's message as a sentence, with what it quotes in backticks set as code.
fn sentence(message: &str) -> Result<Value, Error> {
    let mut letters = message.chars();
    let capitalised: String =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    let paired = message.matches('`').count().is_multiple_of(2);
    let mut out = String::new();
    for (index, piece) in capitalised.split(|c| paired && c == '`').enumerate() {
        if index % 2 == 1 {
            out += code(piece)?.as_str().unwrap_or_default();
        } else {
            escape(piece, &mut out)?;
        }
    }
    Ok(Value::from_safe_string(out + "."))
}

/// A block that the layout sets from data: `{{ part("equation", id="pll") }}`.
fn part(name: &str, arguments: Kwargs) -> Result<Value, Error> {
    let mut data = std::collections::BTreeMap::new();
    for key in arguments.args() {
        data.insert(key, arguments.get::<Value>(key)?);
    }
    let json = serde_json::to_value((name, data))
        .map_err(|error| Error::new(ErrorKind::InvalidOperation, error.to_string()))?;
    let json = serde_json::to_string(&cleaned(json)).unwrap_or_default();
    Ok(Value::from_safe_string(format!("\n{PART}{}-->\n", json.replace('>', "\\u003e"))))
}

fn cleaned(data: serde_json::Value) -> serde_json::Value {
    use serde_json::Value::{Array, Object, String};
    match data {
        String(text) => String(text.chars().map(|c| if c == '\n' { c } else { printable(c) }).collect()),
        Array(entries) => entries.into_iter().map(cleaned).collect(),
        Object(entries) => entries.into_iter().map(|(key, entry)| (key, cleaned(entry))).collect(),
        other => other,
    }
}
