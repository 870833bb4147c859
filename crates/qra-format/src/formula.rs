//! Expressions, with the places at which they are written.

use std::ops::Range;
use std::sync::Arc;

use qra_expr::{Expr, ExprKind};
use qra_source::{Diagnostic, Place};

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
            Diagnostic::error(error.message).at(&formula.place_of(&error.span)).maybe_hint(error.hint)
        })?;
        formula.expr = Some(Arc::new(expr));
        Ok(formula)
    }

    /// A stand-in for an expression whose error has been reported.
    #[doc(hidden)]
    pub fn invalid(place: &Place) -> Self {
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
