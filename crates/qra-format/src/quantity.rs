//! The numbers of a project: each is an expression, with what the engineer says about it.

use qra_source::{Diagnostic, Place};

use crate::distribution::{Distribution, has_distribution};
use crate::formula::Formula;
use crate::item::{Item, Value};
use crate::reader::Reader;

/// One input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Quantity {
    /// Its dotted path in the project file, such as `parameters.storeys`. No two inputs share one.
    pub key: String,
    /// Its value, unless it [is the mean](Self::is_mean).
    pub formula: Formula,
    /// Its distribution, if it is uncertain.
    pub distribution: Option<Box<Distribution>>,
    /// Whether its value is the mean of its distribution.
    pub is_mean: bool,
    /// What it is.
    pub label: Option<String>,
    /// Its unit, which is printed and never converted.
    pub unit: Option<String>,
    /// Where it comes from.
    pub source: Option<String>,
    /// The key of what its author knows as one input, if it is only a part of that, as a weight is of a Dirichlet.
    pub part_of: Option<String>,
}

impl Quantity {
    /// An input that is a bare expression.
    pub fn new(key: String, formula: Formula) -> Self {
        Self {
            key,
            formula,
            distribution: None,
            is_mean: false,
            label: None,
            unit: None,
            source: None,
            part_of: None,
        }
    }

    /// Where it is written.
    pub fn place(&self) -> &Place {
        self.formula.place()
    }

    /// Whether it is written as a plain 0.
    pub fn is_nil(&self) -> bool {
        self.distribution.is_none() && self.formula.as_number() == Some(0.0)
    }

    /// Whether any of its expressions uses a name as a number.
    pub fn mentions(&self, name: &str) -> bool {
        self.formulas().any(|formula| formula.mentions(name))
    }

    /// Its value and the parameters of its distribution.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let parameters =
            self.distribution.iter().flat_map(|it| it.arguments.iter().chain(&it.min).chain(&it.max));
        [&self.formula].into_iter().chain(parameters)
    }
}

impl Reader<'_> {
    /// The input that an item gives.
    pub fn quantity(&mut self, item: &Item) -> Quantity {
        self.quantity_with(item, "value")
    }

    /// A quantity whose table form has its value under `value_key`.
    pub fn quantity_with(&mut self, item: &Item, value_key: &'static str) -> Quantity {
        if has_distribution(item) {
            let random = self.random_variable(item);
            return match item.get(value_key).filter(|_| random.is_mean) {
                Some(value) => Quantity { formula: value.formula(), is_mean: false, ..random },
                None => random,
            };
        }
        self.refuse_truncation(item);
        if matches!(item.value, Value::Table(_)) && item.get(value_key).is_none() {
            let error = Diagnostic::error(format!("`{value_key}` is missing")).at(&item.key_place);
            self.report(error.hint("give it, or a distribution such as `uniform = [0.1, 0.3]`"));
        }
        Self::described(item, item.get(value_key).unwrap_or(item).formula())
    }

    /// A quantity that is only a distribution.
    pub fn random_variable(&mut self, item: &Item) -> Quantity {
        let distribution = self.distribution(item).map(Box::new);
        Quantity {
            is_mean: distribution.is_some(),
            distribution,
            ..Self::described(item, Formula::invalid(&item.place))
        }
    }

    fn described(item: &Item, formula: Formula) -> Quantity {
        Quantity {
            label: item.text("label"),
            unit: item.text("unit"),
            source: item.text("source"),
            ..Quantity::new(item.path.clone(), formula)
        }
    }

    /// The quantity under a key, which stands as faulty if the key is missing: that has been reported.
    pub fn field(&mut self, table: &Item, key: &str) -> Quantity {
        let missing = || Quantity::new(format!("{}.{key}", table.path), Formula::invalid(&table.place));
        self.optional_field(table, key).unwrap_or_else(missing)
    }

    /// The quantity under a key, if the table has that key.
    pub fn optional_field(&mut self, table: &Item, key: &str) -> Option<Quantity> {
        table.get(key).map(|item| self.quantity(item))
    }
}
