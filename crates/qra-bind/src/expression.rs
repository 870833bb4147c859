//! One expression to nodes, with its types checked.

use qra_expr::{Binary, Expr, ExprKind, Node, Unary};
use qra_model::{Diagnostic, Formula, Place, did_you_mean};

use crate::binder::Binder;
use crate::context::Context;

/// The type that an expression must have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Want {
    Number,
    Condition,
    /// One of these words, which becomes its place among them.
    Choice(&'static [&'static str]),
}

impl Want {
    fn describe(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Condition => "a condition",
            Self::Choice(_) => "a word in quotes",
        }
    }
}

/// An expression within its formula, which knows where its parts are written.
#[derive(Clone, Copy)]
pub(crate) struct Term<'f> {
    pub formula: &'f Formula,
    pub expr: &'f Expr,
}

impl<'f> Term<'f> {
    pub(crate) fn part(self, expr: &'f Expr) -> Self {
        Self { expr, ..self }
    }

    pub(crate) fn place(self) -> Place {
        self.formula.place_of(&self.expr.span)
    }

    pub(crate) fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(&self.place())
    }
}

impl<'p> Binder<'p> {
    pub fn formula(&mut self, formula: &Formula, want: Want, context: Context<'p, '_>) -> Node {
        match formula.expr() {
            Some(expr) => self.term(Term { formula, expr }, want, context),
            None => self.graph.invalid(),
        }
    }

    pub(crate) fn term(&mut self, term: Term, want: Want, context: Context<'p, '_>) -> Node {
        // A parameter may rest on a chain of any length of other parameters.
        stacker::maybe_grow(128 << 10, 4 << 20, || self.term_here(term, want, context))
    }

    fn term_here(&mut self, term: Term, want: Want, context: Context<'p, '_>) -> Node {
        let (found, node) = match &term.expr.kind {
            ExprKind::Number(value) => (Want::Number, self.graph.constant(*value)),
            ExprKind::Truth(truth) => (Want::Condition, self.graph.constant(f64::from(*truth))),
            ExprKind::Text(text) if let Want::Choice(words) = want => return self.choice(text, words, term),
            ExprKind::Name(name)
                if let Want::Choice(words) = want
                    && let Some(text) = self.text_cell(name, context.scope) =>
            {
                return self.choice(text, words, term);
            }
            ExprKind::Text(text) => {
                let error = term.error(format!("expected {}, found the text '{text}'", want.describe()));
                return self.fail(error.hint("text is compared with a question, as in `time == 'night'`"));
            }
            ExprKind::Name(name) => (Want::Number, self.name(name, term, context)),
            ExprKind::Prefix(op, operand) => {
                let kind = if *op == Unary::Not { Want::Condition } else { Want::Number };
                let operand = self.term(term.part(operand), kind, context);
                (kind, self.graph.unary(*op, operand))
            }
            ExprKind::Chain(first, rest) => self.chain(term, first, rest, context),
            ExprKind::Call(name, arguments) if name == "if" => {
                return self.conditional(term, arguments, want, context);
            }
            ExprKind::Call(name, arguments) => (Want::Number, self.call(name, term, arguments, context)),
        };
        if found == want || node == self.graph.invalid() {
            self.note_place(node, term);
            return node;
        }
        let error = term.error(format!("expected {}, found {}", want.describe(), found.describe()));
        self.fail(match want {
            Want::Choice(words) => error.hint(did_you_mean("", words.iter().copied())),
            Want::Number => error.hint("turn it into a number with `if(condition, 1, 0)`"),
            Want::Condition => error.hint("compare it with something, as in `height > 10`"),
        })
    }

    fn choice(&mut self, text: &str, words: &[&str], term: Term) -> Node {
        match words.iter().position(|word| word.eq_ignore_ascii_case(&text.replace('_', " "))) {
            Some(place) => self.graph.constant(place as f64),
            None => self.fail(
                term.error(format!("'{text}' is not a choice here"))
                    .hint(did_you_mean(text, words.iter().copied())),
            ),
        }
    }

    fn note_place(&mut self, node: Node, term: Term) {
        if self.graph.as_constant(node).is_none() {
            self.places.entry(node).or_insert_with(|| term.place());
        }
    }

    fn chain(
        &mut self,
        term: Term,
        first: &Expr,
        rest: &[(Binary, Expr)],
        context: Context<'p, '_>,
    ) -> (Want, Node) {
        use Binary::{Add, And, Divide, Equal, Multiply, NotEqual, Or, Power, Subtract};
        if let [(op @ (Equal | NotEqual), second)] = rest
            && let Some(same) = self.answer_test(term.part(first), term.part(second), context)
        {
            return (
                Want::Condition,
                if *op == Equal { same } else { self.other_answer(same, term, context) },
            );
        }
        let (takes, gives) = match rest.first() {
            Some((And | Or, _)) => (Want::Condition, Want::Condition),
            Some((Add | Subtract | Multiply | Divide | Power, _)) | None => (Want::Number, Want::Number),
            Some(_) => (Want::Number, Want::Condition),
        };
        let mut node = self.term(term.part(first), takes, context);
        for (op, operand) in rest {
            let operand = self.term(term.part(operand), takes, context);
            node = self.graph.binary(*op, node, operand);
            self.note_place(node, term);
        }
        (gives, node)
    }

    fn conditional(&mut self, term: Term, arguments: &[Expr], want: Want, context: Context<'p, '_>) -> Node {
        let [condition, then, otherwise] = arguments else {
            let error = term.error(format!("`if` takes 3 arguments, but has {}", arguments.len()));
            return self.fail(error.hint("write if(condition, value if true, value if false)"));
        };
        let condition = self.term(term.part(condition), Want::Condition, context);
        let [then, otherwise] = [then, otherwise].map(|arm| self.term(term.part(arm), want, context));
        self.graph.select(condition, then, otherwise)
    }
}
