//! The equations of `equations.typ` in Office Math, which Word can edit.

use std::collections::HashMap;

use typst_syntax::ast::{self, AstNode, Expr};
use typst_syntax::{SyntaxKind, SyntaxNode};

use crate::finish::escaped;

const GREEK: [(&str, &str); 27] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("zeta", "ζ"),
    ("eta", "η"),
    ("theta", "θ"),
    ("kappa", "κ"),
    ("lambda", "λ"),
    ("mu", "μ"),
    ("nu", "ν"),
    ("xi", "ξ"),
    ("pi", "π"),
    ("rho", "ρ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("phi", "φ"),
    ("chi", "χ"),
    ("psi", "ψ"),
    ("omega", "ω"),
    ("Gamma", "Γ"),
    ("Delta", "Δ"),
    ("Sigma", "Σ"),
    ("Phi", "Φ"),
    ("Psi", "Ψ"),
    ("Omega", "Ω"),
];
const SIGNS: [(&str, &str); 13] = [
    ("times", "×"),
    ("dot", "⋅"),
    ("approx", "≈"),
    ("in", "∈"),
    ("oo", "∞"),
    ("tilde", "∼"),
    ("degree", "°"),
    ("dif", "d"),
    ("thin", "\u{2009}"),
    ("med", "\u{2005}"),
    ("thick", "\u{2004}"),
    ("quad", "\u{2003}"),
    ("wide", "\u{2003}\u{2003}"),
];
const LARGE: [(&str, &str); 3] = [("sum", "∑"), ("product", "∏"), ("integral", "∫")];

fn named(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(it, _)| *it == name).map(|&(_, sign)| sign)
}

/// One equation.
pub(crate) struct Equation {
    /// Each of its lines, as an `m:oMath` element.
    pub lines: Vec<String>,
    /// What its symbols stand for.
    pub note: Option<String>,
}

/// Every entry `id: ($…$, "spoken", "note")`. Of two with one id the first counts, since that is the firm's.
pub(crate) fn read(source: &str) -> HashMap<String, Equation> {
    let (root, mut all) = (typst_syntax::parse(source), HashMap::new());
    let mut pending = vec![&root];
    while let Some(node) = pending.pop() {
        let entry = match (node.cast::<ast::Named>(), node.cast::<ast::Keyed>()) {
            (Some(it), _) => Some((it.name().as_str().to_owned(), it.expr())),
            (_, Some(it)) => Some((text_of(it.key()), it.expr())),
            _ => None,
        };
        match entry.and_then(|(id, value)| Some((id, equation(value)?))) {
            Some((id, equation)) => drop(all.entry(id).or_insert(equation)),
            None => pending.extend(node.children().rev()),
        }
    }
    all
}

/// A text, or several that are added together.
fn text_of(expression: Expr) -> String {
    match expression {
        Expr::Str(text) => text.get().into(),
        Expr::Binary(sum) => text_of(sum.lhs()) + &text_of(sum.rhs()),
        _ => String::new(),
    }
}

fn equation(entry: Expr) -> Option<Equation> {
    let Expr::Array(array) = entry else { return None };
    let mut items =
        array.items().filter_map(|it| if let ast::ArrayItem::Pos(it) = it { Some(it) } else { None });
    let Expr::Equation(equation) = items.next()? else { return None };
    let all: Vec<&SyntaxNode> = equation.body().to_untyped().children().collect();
    let lines = all
        .split(|it| it.kind() == SyntaxKind::Linebreak)
        .map(|line| format!("<m:oMath>{}</m:oMath>", sequence(line)));
    Some(Equation { lines: lines.collect(), note: items.nth(1).map(text_of) })
}

fn run(text: &str) -> String {
    format!(r#"<m:r><m:t xml:space="preserve">{}</m:t></m:r>"#, escaped(text))
}

fn upright(text: &str) -> String {
    run(text).replacen("<m:r>", "<m:r><m:rPr><m:nor /></m:rPr>", 1)
}

/// A sum or a product takes what follows it, up to the next relation or wide space, as its operand.
fn sequence(nodes: &[&SyntaxNode]) -> String {
    let (mut out, mut at) = (String::new(), 0);
    while let Some(&node) = nodes.get(at) {
        at += 1;
        let attached = node.cast::<ast::MathAttach>();
        let base = attached.map_or(node, |it| it.base().to_untyped());
        let is_word = |it: Option<&&SyntaxNode>| {
            it.is_some_and(|it| {
                it.cast::<ast::Str>().is_some_and(|it| it.get().contains(char::is_alphabetic))
            })
        };
        if let Some(sign) = base.cast::<ast::MathIdent>().and_then(|it| named(&LARGE, it.as_str())) {
            let ends = |it: &&&SyntaxNode| matches!(&**it.leaf_text(), "=" | "wide" | "+");
            let length = nodes[at..].iter().take_while(|it| !ends(it)).count();
            let [below, above] = [attached.and_then(|it| it.bottom()), attached.and_then(|it| it.top())]
                .map(|it| it.map(of).unwrap_or_default());
            let hidden = |tag: &str, limit: &str| {
                if limit.is_empty() { format!(r#"<m:{tag}Hide m:val="1" />"#) } else { String::new() }
            };
            out += &format!(
                r#"<m:nary><m:naryPr><m:chr m:val="{sign}" />{}{}</m:naryPr><m:sub>{below}</m:sub><m:sup>{above}</m:sup><m:e>{}</m:e></m:nary>"#,
                hidden("sub", &below),
                hidden("sup", &above),
                sequence(&nodes[at..at + length])
            );
            at += length;
        } else if node.kind() != SyntaxKind::Space {
            out += &part(node);
        } else if is_word(nodes.get(at)) || is_word(at.checked_sub(2).and_then(|before| nodes.get(before))) {
            out += &upright(" ");
        }
    }
    out
}

fn of(expression: Expr) -> String {
    part(expression.to_untyped())
}

fn bracketed(open: &str, inside: &str, close: &str) -> String {
    format!(
        r#"<m:d><m:dPr><m:begChr m:val="{open}" /><m:endChr m:val="{close}" /></m:dPr><m:e>{inside}</m:e></m:d>"#
    )
}

fn part(node: &SyntaxNode) -> String {
    let inner = |node: &SyntaxNode| {
        let is_bracket =
            |it: &&SyntaxNode| matches!(it.kind(), SyntaxKind::LeftParen | SyntaxKind::RightParen);
        sequence(&node.children().filter(|it| !is_bracket(it)).collect::<Vec<_>>())
    };
    match node.cast::<Expr>() {
        Some(Expr::Str(text)) => upright(&text.get()),
        Some(Expr::Escape(it)) => upright(&it.get().to_string()),
        Some(Expr::MathShorthand(it)) => run(&it.get().to_string()),
        Some(Expr::MathPrimes(it)) => run(&"′".repeat(it.count())),
        Some(Expr::MathAlignPoint(_)) => String::new(),
        Some(Expr::MathIdent(name)) => match (named(&GREEK, &name), named(&SIGNS, &name)) {
            (Some(letter), _) => run(letter),
            (_, Some(sign)) => upright(sign),
            // `tan`, `ln` and the like.
            _ => upright(&format!("\u{2009}{}\u{2009}", name.as_str())),
        },
        Some(Expr::MathFrac(it)) => {
            format!("<m:f><m:num>{}</m:num><m:den>{}</m:den></m:f>", of(it.num()), of(it.denom()))
        }
        Some(Expr::MathDelimited(it)) => {
            let [open, close] = [it.open(), it.close()].map(|it| escaped(it.to_untyped().leaf_text()));
            bracketed(&open, &inner(it.body().to_untyped()), &close)
        }
        Some(Expr::MathAttach(it)) => {
            let base =
                of(it.base()) + &it.primes().map(|it| run(&"′".repeat(it.count()))).unwrap_or_default();
            match (it.bottom().map(of), it.top().map(of)) {
                (Some(below), Some(above)) => format!(
                    "<m:sSubSup><m:e>{base}</m:e><m:sub>{below}</m:sub><m:sup>{above}</m:sup></m:sSubSup>"
                ),
                (Some(below), None) => format!("<m:sSub><m:e>{base}</m:e><m:sub>{below}</m:sub></m:sSub>"),
                (None, Some(above)) => format!("<m:sSup><m:e>{base}</m:e><m:sup>{above}</m:sup></m:sSup>"),
                (None, None) => base,
            }
        }
        Some(Expr::MathCall(_)) => {
            let [Some(name), Some(arguments)] = [node.children().next(), node.children().next_back()] else {
                return String::new();
            };
            match (&**name.leaf_text(), inner(arguments)) {
                ("sqrt", inside) => format!(
                    r#"<m:rad><m:radPr><m:degHide m:val="1" /></m:radPr><m:deg /><m:e>{inside}</m:e></m:rad>"#
                ),
                ("overline", inside) => {
                    format!(r#"<m:bar><m:barPr><m:pos m:val="top" /></m:barPr><m:e>{inside}</m:e></m:bar>"#)
                }
                ("abs", inside) => bracketed("|", &inside, "|"),
                (_, inside) => part(name) + &bracketed("(", &inside, ")"),
            }
        }
        _ if node.children().len() > 0 => inner(node),
        _ if node.leaf_text().starts_with(['|', ':']) => upright(node.leaf_text()),
        _ => run(node.leaf_text()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_limits_and_notes_are_kept() {
        let all = read(
            r#"#let equations = (a: ($p = sum_s f_s / (1 - "x<")^2$, "Spoken", "A " + "note"), "a": ($q$, "Later"))"#,
        );
        let (equation, tags) =
            (&all["a"], ["<m:nary>", "∑", "<m:f>", "<m:sSub>", "<m:sSup>", "<m:d>", "x&lt;"]);
        assert!(tags.iter().all(|tag| equation.lines[0].contains(tag)), "{}", equation.lines[0]);
        assert_eq!(equation.note.as_deref(), Some("A note"));
    }
}
