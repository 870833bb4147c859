//! Tokens to a syntax tree, by precedence climbing.

use std::ops::Range;

use crate::lexer::{Token, continues_word, next_token, starts_word};
use crate::{Binary, Expr, ExprKind, SyntaxError, Unary};

/// The deepest nesting of brackets, calls and signs in one expression.
pub const MAX_DEPTH: usize = 100;

const KEYWORDS: [&str; 5] = ["and", "or", "not", "true", "false"];

/// Operators from the loosest to the tightest. `^` is apart, because it groups from the right.
const LEVELS: [&[(&str, Binary)]; 5] = [
    &[("or", Binary::Or)],
    &[("and", Binary::And)],
    &[
        ("==", Binary::Equal),
        ("!=", Binary::NotEqual),
        ("<", Binary::Less),
        ("<=", Binary::AtMost),
        (">", Binary::Greater),
        (">=", Binary::AtLeast),
    ],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[("*", Binary::Multiply), ("/", Binary::Divide)],
];
const COMPARISON: usize = 2;

/// Whether an expression can refer to `text` as a name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word) && !KEYWORDS.contains(&text)
}

/// Parses one whole expression.
pub fn parse(text: &str) -> Result<Expr, SyntaxError> {
    let (token, span) = next_token(text, 0)?;
    let mut parser = Parser { text, token, span, previous_end: 0, depth: 0 };
    let expr = parser.level(0)?;
    match parser.token {
        Token::End => Ok(expr),
        Token::Symbol(",") => {
            Err(parser.expected("an operator").hint("write numbers with a decimal point and no separators"))
        }
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    text: &'a str,
    token: Token<'a>,
    span: Range<usize>,
    previous_end: usize,
    depth: usize,
}

type Parsed = Result<Expr, SyntaxError>;

impl Parser<'_> {
    fn advance(&mut self) -> Result<(), SyntaxError> {
        self.previous_end = self.span.end;
        (self.token, self.span) = next_token(self.text, self.span.end)?;
        Ok(())
    }

    fn at(&self, text: &str) -> bool {
        matches!(self.token, Token::Symbol(found) | Token::Word(found) if found == text)
    }

    fn eat(&mut self, text: &str) -> Result<bool, SyntaxError> {
        if self.at(text) { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        let found = match self.token {
            Token::End => "the end of the expression".to_owned(),
            _ => format!("`{}`", &self.text[self.span.clone()]),
        };
        SyntaxError::new(format!("expected {what}, found {found}"), self.span.clone())
    }

    fn finish(&self, start: usize, kind: ExprKind) -> Parsed {
        Ok(Expr { kind, span: start..self.previous_end })
    }

    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_DEPTH {
            let message = format!("the expression is nested more than {MAX_DEPTH} deep");
            return Err(
                SyntaxError::new(message, self.span.clone()).hint("give its parts names as parameters")
            );
        }
        self.depth += 1;
        let expr = part(self);
        self.depth -= 1;
        expr
    }

    fn level(&mut self, level: usize) -> Parsed {
        let start = self.span.start;
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        if level == COMPARISON && self.eat("not")? {
            let operand = self.nested(|parser| parser.level(level))?;
            return self.finish(start, ExprKind::Prefix(Unary::Not, Box::new(operand)));
        }
        let first = self.level(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.at(symbol)) {
            if level == COMPARISON && !rest.is_empty() {
                let error = SyntaxError::new("comparisons cannot be chained", self.span.clone());
                return Err(error.hint("write `a < b and b < c`"));
            }
            self.advance()?;
            rest.push((operator, self.level(level + 1)?));
        }
        if rest.is_empty() { Ok(first) } else { self.finish(start, ExprKind::Chain(Box::new(first), rest)) }
    }

    fn signed(&mut self) -> Parsed {
        let start = self.span.start;
        if self.eat("-")? {
            let operand = self.nested(Self::signed)?;
            return self.finish(start, ExprKind::Prefix(Unary::Negate, Box::new(operand)));
        }
        if self.eat("+")? {
            return self.nested(Self::signed);
        }
        let base = self.atom()?;
        if !self.eat("^")? {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        self.finish(start, ExprKind::Chain(Box::new(base), vec![(Binary::Power, exponent)]))
    }

    fn atom(&mut self) -> Parsed {
        let start = self.span.start;
        let kind = match self.token {
            Token::Number(value) => ExprKind::Number(value),
            Token::Text(text) => ExprKind::Text(text.to_owned()),
            Token::Word(word @ ("true" | "false")) => ExprKind::Truth(word == "true"),
            Token::Word(name) if is_name(name) => ExprKind::Name(name.to_owned()),
            Token::Symbol("(") => {
                self.advance()?;
                let inner = self.nested(|parser| parser.level(0))?;
                return if self.eat(")")? { Ok(inner) } else { Err(self.expected("`)`")) };
            }
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        self.advance()?;
        match kind {
            ExprKind::Name(name) if self.eat("(")? => {
                let arguments = self.arguments()?;
                self.finish(start, ExprKind::Call(name, arguments))
            }
            kind => self.finish(start, kind),
        }
    }

    fn arguments(&mut self) -> Result<Vec<Expr>, SyntaxError> {
        let mut arguments = Vec::new();
        while !self.eat(")")? {
            if !arguments.is_empty() && !self.eat(",")? {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.nested(|parser| parser.level(0))?);
        }
        Ok(arguments)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn value(expr: &Expr) -> f64 {
        match &expr.kind {
            ExprKind::Number(value) => *value,
            ExprKind::Truth(truth) => f64::from(*truth),
            ExprKind::Prefix(op, operand) => op.apply(value(operand)),
            ExprKind::Chain(first, rest) => {
                rest.iter().fold(value(first), |a, (op, b)| op.apply(a, value(b)))
            }
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn precedence_is_that_of_mathematics() {
        for (text, expected) in [
            ("1 + 2 * 3", 7.0),
            ("8 - 3 - 2", 3.0),
            ("8 / 4 / 2", 1.0),
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("2^-1", 0.5),
            ("1e+2-1E-0", 99.0),
            ("not 1 > 2 and 2 >= 2", 1.0),
            ("true or true and false", 1.0),
        ] {
            assert_eq!(value(&parse(text).unwrap()), expected, "{text}");
        }
    }

    #[test]
    fn mistakes_are_named_with_their_place() {
        for (text, message, span) in [
            ("a = 'x'", "unexpected `=`", 2..3),
            ("2 ** 3", "unexpected `**`", 2..4),
            ("1 < a < 3", "comparisons cannot be chained", 6..7),
            ("min(1, 2", "expected `,` or `)`, found the end of the expression", 8..8),
            ("2x", "`2x` is not a number", 0..2),
            ("1e-999", "`1e-999` is too large or too small to hold", 0..6),
            ("'day", "this quote is never closed", 0..4),
        ] {
            let error = parse(text).unwrap_err();
            assert_eq!((error.message.as_str(), error.span), (message, span));
        }
    }

    #[test]
    fn depth_is_limited_but_length_is_not() {
        for opening in ["(", "-", "not ", "f(", "2^"] {
            assert!(parse(&opening.repeat(100_000)).unwrap_err().message.contains("nested"));
        }
        assert_eq!(value(&parse(&vec!["1"; 100_000].join("+")).unwrap()), 100_000.0);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 5000, ..Default::default() })]
        #[test]
        fn any_text_gives_a_tree_or_a_place_inside_it(text in r#"([-+*/^(),'"=<>!. 0-9eé°−]|and|not|if)*"#) {
            let span = parse(&text).map_or_else(|error| error.span, |expr| expr.span);
            prop_assert!(text.get(span).is_some());
        }
    }
}
