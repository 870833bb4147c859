//! Distributions as they are written.

use qra_source::{Diagnostic, Place};

use crate::formula::Formula;
use crate::item::{Item, Value};
use crate::reader::Reader;

/// A distribution, with expressions for its parameters.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Distribution {
    /// Its key in the project file, such as `lognormal`.
    pub family: &'static str,
    /// The keys under that one, which tell the ways of giving a family apart. A list has none.
    pub form: &'static [&'static str],
    /// The numbers under those keys, in order, with nested lists laid end to end.
    pub arguments: Vec<Formula>,
    /// Where it is cut off below.
    pub min: Option<Formula>,
    /// Where it is cut off above.
    pub max: Option<Formula>,
    /// Where it is written.
    pub place: Place,
}

impl Distribution {
    /// One that is not truncated.
    pub fn new(
        family: &'static str,
        form: &'static [&'static str],
        arguments: Vec<Formula>,
        place: &Place,
    ) -> Self {
        Self { family, form, arguments, min: None, max: None, place: place.clone() }
    }
}

const SD: &[&str] = &["mean", "sd"];
const COV: &[&str] = &["mean", "cov"];
const SHAPE: &[&str] = &["shape", "scale"];
const LEVELS: &[&str] = &["return_levels"];
const RECORD: &[&str] = &["annual_maxima"];

const FAMILIES: [(&str, &[&[&str]]); 12] = [
    ("uniform", &[]),
    ("log_uniform", &[]),
    ("triangular", &[]),
    ("pert", &[]),
    ("normal", &[SD, COV]),
    ("lognormal", &[SD, COV, &["median", "error_factor"], &["p5", "p95"], &["percentiles"]]),
    ("beta", &[&["alpha", "beta"], SD, COV]),
    ("gamma", &[SHAPE, SD, COV]),
    ("gumbel", &[&["location", "scale"], SD, COV, LEVELS, RECORD]),
    ("frechet", &[SHAPE, LEVELS, RECORD]),
    ("discrete", &[]),
    ("counted", &[&["events", "years"]]),
];

/// The numbers in an item, however it nests them; none if any is faulty.
fn flatten(item: &Item) -> Option<Vec<Formula>> {
    match &item.value {
        Value::List(entries) => Some(entries.iter().map(flatten).collect::<Option<Vec<_>>>()?.concat()),
        Value::Formula(formula) => Some(vec![formula.clone()]),
        _ => None,
    }
}

/// The keys that name a distribution, after some others that may stand in its place.
pub fn or_distribution(others: &[&'static str]) -> Vec<&'static str> {
    others.iter().copied().chain(FAMILIES.map(|(family, _)| family)).collect()
}

pub(crate) fn has_distribution(table: &Item) -> bool {
    FAMILIES.iter().any(|(family, _)| table.get(family).is_some())
}

impl Reader<'_> {
    /// The distribution among the keys of a table. None after an error.
    pub fn distribution(&mut self, table: &Item) -> Option<Distribution> {
        let (family, item) =
            self.one_of(table, &or_distribution(&[])).filter(|(_, item)| !item.is_invalid())?;
        let forms = FAMILIES.iter().find(|(name, _)| *name == family)?.1;
        let fits = |form: &&&[&str]| {
            form.len() == item.entries().count() && form.iter().all(|key| item.get(key).is_some())
        };
        let (form, arguments): (&[&str], _) = match forms.iter().find(fits) {
            Some(&RECORD) => (
                RECORD,
                self.annual_maxima(item.get(RECORD[0])?)?
                    .into_iter()
                    .map(|value| Formula::number(value, &item.place))
                    .collect(),
            ),
            Some(form) => {
                (form, form.iter().map(|key| flatten(item.get(key)?)).collect::<Option<Vec<_>>>()?.concat())
            }
            None if forms.is_empty() => (&[], flatten(item)?),
            None => {
                let ways: Vec<String> =
                    forms.iter().map(|form| format!("`{}`", form.join("` and `"))).collect();
                self.report(
                    Diagnostic::error(format!("these keys do not give a {family} distribution"))
                        .at(&item.place)
                        .hint(format!("give {}", ways.join(", or "))),
                );
                return None;
            }
        };
        let [min, max] = ["min", "max"].map(|key| table.get(key).map(Item::formula));
        Some(Distribution { family, form, arguments, min, max, place: item.place.clone() })
    }

    /// `min` and `max` would do nothing where there is no distribution.
    pub fn refuse_truncation(&mut self, table: &Item) {
        for bound in ["min", "max"].into_iter().filter_map(|key| table.get(key)) {
            let error = Diagnostic::error("`min` and `max` truncate a distribution, and there is none here")
                .at(&bound.key_place);
            self.report(error.hint("for a range of values, write `uniform = [min, max]`"));
        }
    }
}
