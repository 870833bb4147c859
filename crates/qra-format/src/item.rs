//! A TOML document as a tree of values that remember their place.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;
use qra_source::{Diagnostic, Diagnostics, Place, Source};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::date::Date;
use crate::formula::Formula;

/// One value of a document.
#[derive(Debug, Clone)]
pub struct Item {
    /// The dotted path from the top of the file. It is filled in when the item is checked.
    pub path: String,
    /// Where its key is written; for a list's entry, the entry itself.
    pub key_place: Place,
    /// Where its value is written.
    pub place: Place,
    /// What is written there.
    pub value: Value,
}

/// What an item holds.
#[derive(Debug, Clone)]
pub enum Value {
    /// A finite number.
    Number(f64),
    /// A text.
    Text(String),
    /// `true` or `false`.
    Flag(bool),
    /// A date.
    Date(Date),
    /// A list.
    List(Vec<Item>),
    /// In the order written.
    Table(IndexMap<String, Item>),
    /// A number or a text that the format reads as an expression.
    Formula(Formula),
    /// Its error has been reported.
    Invalid,
}

impl Item {
    /// The document, unless its syntax is broken: what could be recovered would give misleading errors.
    pub fn parse(source: &Arc<Source>, diagnostics: &mut Diagnostics) -> Option<Self> {
        let (table, errors) = DeTable::parse_recoverable(source.text());
        let mut lines = std::collections::BTreeSet::new();
        for error in &errors {
            let place = source.place(error.span().unwrap_or_default());
            if lines.insert(place.line()) {
                let diagnostic =
                    Diagnostic::error(format!("this is not valid TOML: {}", error.message())).at(&place);
                diagnostics.push(diagnostic.hint(syntax_hint(error.message())));
            }
        }
        let document = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        errors.is_empty().then(|| Self::convert(source, &document, source.line(1), diagnostics))
    }

    fn convert(
        source: &Arc<Source>,
        raw: &Spanned<DeValue>,
        key_place: Place,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let place = source.place(raw.span());
        let number = |parsed: Option<f64>| match parsed {
            Some(value) if value.is_finite() && (value != 0.0 || !has_significant_digit(place.text())) => {
                Ok(Value::Number(value))
            }
            _ => Err(format!("`{}` is not a number that can be calculated with", place.text())),
        };
        let value = match raw.get_ref() {
            DeValue::String(text) => Ok(Value::Text(text.to_string())),
            DeValue::Integer(n) => number(i64::from_str_radix(n.as_str(), n.radix()).ok().map(|n| n as f64)),
            DeValue::Float(x) => number(x.as_str().parse().ok()),
            DeValue::Boolean(flag) => Ok(Value::Flag(*flag)),
            DeValue::Datetime(moment) => (moment.date)
                .map(|date| Value::Date(Date { year: date.year, month: date.month, day: date.day }))
                .ok_or_else(|| "expected a date, found a time of day".to_owned()),
            DeValue::Array(entries) => Ok(Value::List(
                entries
                    .iter()
                    .map(|entry| Self::convert(source, entry, source.place(entry.span()), diagnostics))
                    .collect(),
            )),
            DeValue::Table(table) => {
                let mut entries: Vec<_> = table.iter().collect();
                entries.sort_by_key(|(key, _)| key.span().start);
                let convert = |(key, entry): (&Spanned<std::borrow::Cow<str>>, _)| {
                    (
                        key.get_ref().to_string(),
                        Self::convert(source, entry, source.place(key.span()), diagnostics),
                    )
                };
                Ok(Value::Table(entries.into_iter().map(convert).collect()))
            }
        };
        let value = value.unwrap_or_else(|message| {
            diagnostics.push(Diagnostic::error(message).at(&place));
            Value::Invalid
        });
        Self { path: String::new(), key_place, place, value }
    }

    /// The item under a key of this table.
    pub fn get(&self, key: &str) -> Option<&Self> {
        match &self.value {
            Value::Table(table) => table.get(key),
            _ => None,
        }
    }

    /// Whether its error has been reported.
    pub fn is_invalid(&self) -> bool {
        matches!(self.value, Value::Invalid)
    }

    /// The keys and items of this table, in the order written.
    pub fn entries(&self) -> impl Iterator<Item = (&String, &Self)> {
        if let Value::Table(table) = &self.value { Some(table) } else { None }.into_iter().flatten()
    }

    /// Its entries; none unless it is a list.
    pub fn as_list(&self) -> &[Self] {
        if let Value::List(list) = &self.value { list } else { &[] }
    }

    /// Its text, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    /// Its number, if it is one.
    pub fn as_number(&self) -> Option<f64> {
        if let Value::Number(value) = self.value { Some(value) } else { None }
    }

    /// Its expression, or a stand-in if its error has been reported.
    pub fn formula(&self) -> Formula {
        match &self.value {
            Value::Formula(formula) => formula.clone(),
            _ => Formula::invalid(&self.place),
        }
    }

    /// The text under a key.
    pub fn str(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }

    /// A copy of the text under a key.
    pub fn text(&self, key: &str) -> Option<String> {
        self.str(key).map(str::to_owned)
    }

    /// The `title`, or else the id.
    pub fn title(&self, id: &str) -> String {
        self.str("title").filter(|title| !title.trim().is_empty()).unwrap_or(id).to_owned()
    }

    /// The number under a key.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.as_number()
    }

    /// The flag under a key.
    pub fn flag(&self, key: &str) -> Option<bool> {
        if let Value::Flag(flag) = self.get(key)?.value { Some(flag) } else { None }
    }

    /// The date under a key.
    pub fn date(&self, key: &str) -> Option<Date> {
        if let Value::Date(date) = self.get(key)?.value { Some(date) } else { None }
    }

    /// The list under a key; empty if there is none.
    pub fn list(&self, key: &str) -> &[Self] {
        self.get(key).map_or(&[], Self::as_list)
    }

    /// The texts in the list under a key.
    pub fn texts(&self, key: &str) -> Vec<String> {
        self.list(key).iter().filter_map(Self::as_str).map(str::to_owned).collect()
    }

    /// The entries of a table of ids, sorted, so that their order in the file changes nothing.
    pub fn map<T>(&self, key: &str, mut read: impl FnMut(&str, &Self) -> T) -> BTreeMap<String, T> {
        self.get(key)
            .into_iter()
            .flat_map(Self::entries)
            .map(|(id, item)| (id.clone(), read(id, item)))
            .collect()
    }
}

fn has_significant_digit(number: &str) -> bool {
    number.chars().take_while(|c| !matches!(c, 'e' | 'E')).any(|c| matches!(c, '1'..='9'))
}

fn syntax_hint(message: &str) -> &'static str {
    if message.contains("duplicate") {
        "each key and each [table] may be written once; questions and outcomes take double brackets: [[...]]"
    } else if message.contains("escape") {
        "write a path with `/`, or put it in single quotes"
    } else {
        "text and expressions go in straight double quotes; numbers are written like 0.5, 1200 or 2.1e-3"
    }
}
