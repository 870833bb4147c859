//! The numbers of one analysis, in one list.

use qra_format::{Formula, Item, Quantity, Reader};
use qra_source::{Diagnostic, Place};
use qra_stability::{LineId, Part};

/// A number as it is written.
#[derive(Debug, Clone)]
pub enum Number {
    /// A coordinate, or a default.
    Plain(Formula),
    Input(Box<Quantity>),
    /// A property of a soil, with a distribution.
    Random(Box<Quantity>),
    /// 1 or 0.
    Condition(Formula),
}

impl Number {
    pub fn quantity(&self) -> Option<&Quantity> {
        if let Self::Input(it) | Self::Random(it) = self { Some(it) } else { None }
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        match self {
            Self::Plain(formula) | Self::Condition(formula) => vec![formula],
            Self::Input(quantity) | Self::Random(quantity) => quantity.formulas().collect(),
        }
    }
}

/// A place in that list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct At(pub usize);

/// The list as it is being read.
pub(crate) struct Numbers<'r, 'f> {
    pub reader: &'r mut Reader<'f>,
    pub list: Vec<Number>,
    /// Where each part of the problem is written.
    pub places: Vec<(Part, Place)>,
}

impl Numbers<'_, '_> {
    pub(crate) fn add(&mut self, number: Number) -> At {
        self.list.push(number);
        At(self.list.len() - 1)
    }

    pub(crate) fn refuse(&mut self, message: impl Into<String>, place: &Place, hint: &str) {
        self.reader.report(
            Diagnostic::error(message)
                .at(place)
                .maybe_hint(Some(hint.to_owned()).filter(|it| !it.is_empty())),
        );
    }

    /// Refuses a `key` of a table that lacks the `needed` one.
    pub(crate) fn needs(&mut self, table: &Item, key: &str, needed: &str) {
        if let Some(given) = table.get(key).filter(|_| table.get(needed).is_none()) {
            self.refuse(format!("`{key}` needs `{needed}`"), &given.key_place, "");
        }
    }

    pub(crate) fn plain(&mut self, item: &Item) -> At {
        self.add(Number::Plain(item.formula()))
    }

    pub(crate) fn input(&mut self, table: &Item, key: &str) -> Option<At> {
        let quantity = self.reader.optional_field(table, key)?;
        Some(self.add(Number::Input(Box::new(quantity))))
    }

    pub(crate) fn input_or(&mut self, table: &Item, key: &str, default: f64) -> At {
        self.input(table, key)
            .unwrap_or_else(|| self.add(Number::Plain(Formula::number(default, &table.key_place))))
    }

    /// A list of exactly `N` numbers. None if it is missing or faulty.
    pub(crate) fn several<const N: usize>(&mut self, table: &Item, key: &str) -> Option<[At; N]> {
        Some(<&[Item; N]>::try_from(table.list(key)).ok()?.each_ref().map(|it| self.plain(it)))
    }

    /// Notes where a part is written: under the first of some keys that the table has.
    pub(crate) fn locate(&mut self, part: Part, table: &Item, keys: &[&str]) {
        self.places.extend(keys.iter().find_map(|key| table.get(key)).map(|it| (part, it.key_place.clone())));
    }

    /// Empty if it is missing or faulty.
    pub(crate) fn line(&mut self, id: LineId, table: &Item, key: &str) -> Vec<[At; 2]> {
        self.locate(Part::Line(id), table, &[key]);
        let points = table.get(key).and_then(|item| self.reader.line(item)).unwrap_or_default();
        self.places
            .extend(points.iter().enumerate().map(|(at, [x, _])| (Part::Point(id, at), x.place().clone())));
        points.into_iter().map(|point| point.map(|it| self.add(Number::Plain(it)))).collect()
    }
}
