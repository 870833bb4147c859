//! The numbers of a project: each is an expression, with what the engineer says about it.

use std::ops::Range;
use std::sync::Arc;

use qra_expr::{Expr, ExprKind};

use crate::item::{Item, Value};
use crate::reader::Reader;
use crate::{Diagnostic, Place};

/// An expression as it was written.
#[derive(Debug, Clone)]
pub struct Formula {
    text: Arc<str>,
    expr: Option<Arc<Expr>>,
    place: Place,
}

impl Formula {
    /// A plain number.
    pub fn number(value: f64, place: &Place) -> Self {
        let expr = Expr { kind: ExprKind::Number(value), span: 0..0 };
        Self { text: value.to_string().into(), expr: Some(Arc::new(expr)), place: place.clone() }
    }

    /// Parses `text`, which is written at `place`.
    pub fn parse(text: &str, place: &Place) -> Result<Self, Diagnostic> {
        let mut formula = Self { text: text.into(), expr: None, place: place.clone() };
        let expr = qra_expr::parse(text).map_err(|error| {
            let diagnostic = Diagnostic::error(error.message).at(&formula.place_of(&error.span));
            Diagnostic { hint: error.hint.map(str::to_owned), ..diagnostic }
        })?;
        formula.expr = Some(Arc::new(expr));
        Ok(formula)
    }

    /// The item's expression, or a stand-in if its error has been reported.
    pub(crate) fn of(item: &Item) -> Self {
        match &item.value {
            Value::Formula(formula) => formula.clone(),
            _ => Self::invalid(&item.place),
        }
    }

    pub(crate) fn invalid(place: &Place) -> Self {
        Self { text: "".into(), expr: None, place: place.clone() }
    }

    /// The syntax tree; none if the expression is faulty, which has then been reported.
    pub fn expr(&self) -> Option<&Expr> {
        self.expr.as_deref()
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its value, if it is a plain number.
    pub fn as_number(&self) -> Option<f64> {
        if let ExprKind::Number(value) = self.expr()?.kind { Some(value) } else { None }
    }

    /// Whether it uses a name as a number. Comparing a question with one of its answers is no such use.
    pub fn mentions(&self, name: &str) -> bool {
        self.has_part(&|part| matches!(&part.kind, ExprKind::Name(found) if found == name))
    }

    /// Whether any part of it passes a test, apart from the sides of a comparison with a text.
    pub fn has_part(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        fn search(expr: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
            let is_text = |side: &Expr| matches!(side.kind, ExprKind::Text(_));
            test(expr)
                || match &expr.kind {
                    ExprKind::Prefix(_, operand) => search(operand, test),
                    ExprKind::Chain(first, rest) => {
                        let sides = || [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand));
                        !sides().any(is_text) && sides().any(|side| search(side, test))
                    }
                    ExprKind::Call(_, arguments) => arguments.iter().any(|argument| search(argument, test)),
                    ExprKind::Name(_) | ExprKind::Number(_) | ExprKind::Truth(_) | ExprKind::Text(_) => false,
                }
        }
        self.expr().is_some_and(|expr| search(expr, test))
    }

    /// Whether it is the word `rest`: what the other branches leave.
    pub fn is_rest(&self) -> bool {
        self.text.trim() == "rest"
    }

    /// Where it is written.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// Where a part of it is written. Escapes shift the bytes, so the whole must then stand for the part.
    pub fn place_of(&self, span: &Range<usize>) -> Place {
        match self.place.text().find(&*self.text) {
            Some(start) if span.end > 0 => self.place.part(start + span.start..start + span.end),
            _ => self.place.clone(),
        }
    }
}

/// One input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Quantity {
    /// Its dotted path in the project file, such as `parameters.storeys`. No two inputs share one.
    pub key: String,
    /// Its value, unless it [is the mean](Self::is_mean).
    pub formula: Formula,
    /// Its distribution, if it is uncertain.
    pub distribution: Option<Box<crate::Distribution>>,
    /// Whether its value is the mean of its distribution.
    pub is_mean: bool,
    /// What it is.
    pub label: Option<String>,
    /// Its unit, which is printed and never converted.
    pub unit: Option<String>,
    /// Where it comes from.
    pub source: Option<String>,
}

impl Quantity {
    /// An input that is a bare expression.
    pub fn new(key: String, formula: Formula) -> Self {
        Self { key, formula, distribution: None, is_mean: false, label: None, unit: None, source: None }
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
    pub(crate) fn quantity(&mut self, item: &Item) -> Quantity {
        self.quantity_with(item, "value")
    }

    /// A quantity whose table form has its value under `value_key`.
    pub(crate) fn quantity_with(&mut self, item: &Item, value_key: &'static str) -> Quantity {
        if crate::distribution::has_distribution(item) {
            let random = self.random_variable(item);
            return match item.get(value_key).filter(|_| random.is_mean) {
                Some(value) => Quantity { formula: Formula::of(value), is_mean: false, ..random },
                None => random,
            };
        }
        self.refuse_truncation(item);
        if matches!(item.value, Value::Table(_)) && item.get(value_key).is_none() {
            let error = Diagnostic::error(format!("`{value_key}` is missing")).at(&item.key_place);
            self.report(error.hint("give it, or a distribution such as `uniform = [0.1, 0.3]`"));
        }
        Self::described(item, Formula::of(item.get(value_key).unwrap_or(item)))
    }

    /// A quantity that is only a distribution.
    pub(crate) fn random_variable(&mut self, item: &Item) -> Quantity {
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
    pub(crate) fn field(&mut self, table: &Item, key: &str) -> Quantity {
        let missing = || Quantity::new(format!("{}.{key}", table.path), Formula::invalid(&table.place));
        self.optional_field(table, key).unwrap_or_else(missing)
    }

    pub(crate) fn optional_field(&mut self, table: &Item, key: &str) -> Option<Quantity> {
        table.get(key).map(|item| self.quantity(item))
    }
}
