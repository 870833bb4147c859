//! Expressions and conditions in words.

use qra_expr::{Binary, Expr, ExprKind, Unary};
use qra_stats::{as_given, brief};

use crate::names::Wording;
use crate::{capitalised, spaced, with_unit};

impl Wording<'_> {
    /// An expression or a condition. A parameter has its value after it.
    pub fn expression(&self, text: &str) -> String {
        match qra_expr::parse(text) {
            Ok(Expr { kind: ExprKind::Name(name), .. })
                if self.results.tables.values().any(|table| table.columns.contains_key(&name)) =>
            {
                format!("“{}” in its table", self.name(&name))
            }
            // Its value stands beside it already.
            Ok(Expr { kind: ExprKind::Name(name), .. }) => self.name(&name),
            Ok(whole) if matches!(&whole.kind, ExprKind::Call(name, _) if self.is_derived(name)) => {
                format!("from {}", self.part(&whole))
            }
            Ok(whole) => self.part(&whole),
            Err(_) => text.to_owned(),
        }
    }

    /// Whether a function has a section of its own.
    fn is_derived(&self, function: &str) -> bool {
        self.results.derivations.contains_key(function) && !function.starts_with("verbal")
    }

    fn part(&self, part: &Expr) -> String {
        match &part.kind {
            ExprKind::Number(number) => as_given(*number),
            ExprKind::Truth(truth) => if *truth { "always" } else { "never" }.into(),
            ExprKind::Text(text) => spaced(text),
            ExprKind::Name(name) => {
                match self.results.parameters.get(name).filter(|_| !self.varying.contains(&**name)) {
                    Some(&value) => {
                        let unit = self
                            .results
                            .inputs
                            .get(&format!("parameters.{name}"))
                            .and_then(|it| it.unit.as_deref());
                        format!("{} (= {})", self.name(name), with_unit(brief(value), unit))
                    }
                    None => self.name(name),
                }
            }
            ExprKind::Prefix(Unary::Not, operand) => format!("not ({})", self.part(operand)),
            ExprKind::Prefix(_, operand) => format!("−{}", self.operand(operand, level(Binary::Multiply))),
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
        }
    }

    /// In brackets, unless it binds more tightly than `outer`.
    fn operand(&self, part: &Expr, outer: u8) -> String {
        let is_loose = match &part.kind {
            ExprKind::Chain(_, rest) if self.answers(part).is_none() => {
                rest.iter().any(|&(op, _)| level(op) <= outer)
            }
            ExprKind::Prefix(Unary::Negate, _) => outer >= level(Binary::Power),
            ExprKind::Call(name, _) => matches!(&**name, "if" | "min" | "max"),
            _ => false,
        };
        if is_loose { format!("({})", self.part(part)) } else { self.part(part) }
    }

    /// The question and the answers of `a == 'x' or a == 'y'`.
    fn answers<'e>(&self, part: &'e Expr) -> Option<(&'e str, Vec<&'e str>)> {
        let ExprKind::Chain(first, rest) = &part.kind else { return None };
        self.answers_in(first, rest)
    }

    fn answers_in<'e>(&self, first: &'e Expr, rest: &'e [(Binary, Expr)]) -> Option<(&'e str, Vec<&'e str>)> {
        if let (ExprKind::Name(question), [(Binary::Equal, Expr { kind: ExprKind::Text(answer), .. })]) =
            (&first.kind, rest)
        {
            return Some((question, vec![answer]));
        }
        let (question, mut answers) = self.answers(first)?;
        for (op, other) in rest {
            answers.extend(self.answers(other).filter(|(its, _)| *op == Binary::Or && *its == question)?.1);
        }
        Some((question, answers))
    }

    fn chain(&self, first: &Expr, rest: &[(Binary, Expr)]) -> String {
        if let Some((question, answers)) = self.answers_in(first, rest) {
            return format!("{}: {}", self.name(question), spaced(&answers.join(" or ")));
        }
        let outer = rest.iter().map(|&(op, _)| level(op)).max().unwrap_or(0);
        let next = |(op, operand): &(Binary, Expr)| {
            let sign = match op {
                Binary::NotEqual if matches!(operand.kind, ExprKind::Text(_)) => ": not ",
                op => sign(*op),
            };
            // "And" binds more tightly than "or" only to a programmer.
            format!("{sign}{}", self.operand(operand, outer.max(level(Binary::And))))
        };
        self.operand(first, outer.max(level(Binary::And))) + &rest.iter().map(next).collect::<String>()
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let listed =
            |between: &str| arguments.iter().map(|it| self.part(it)).collect::<Vec<_>>().join(between);
        let texts = arguments
            .iter()
            .filter_map(|it| if let ExprKind::Text(text) = &it.kind { Some(&**text) } else { None });
        let named = |text: &str| {
            let results = self.results;
            let state =
                results.limit_states.get(text).filter(|_| name == "failure_probability").map(|it| &*it.title);
            let tree =
                results.fault_trees.get(text).filter(|_| name == "top_probability").map(|it| &*it.title);
            state
                .or(tree)
                .or(self.titles.get(text).copied())
                .map_or_else(|| text.to_owned(), |title| format!("“{title}”"))
        };
        if let [id, class @ ..] = &texts.clone().collect::<Vec<_>>()[..]
            && let Some(slope) = self.results.stability.get(*id)
            && let Some(what) = [
                ("failure_probability", "Probability"),
                ("factor_of_safety", "Factor of safety"),
                ("sliding_volume", "Volume"),
            ]
            .into_iter()
            .find_map(|(function, what)| (function == name).then_some(what))
        {
            let class = class.first().map(|it| format!(" “{}”", spaced(it))).unwrap_or_default();
            let place = if self.results.stability.len() > 1 {
                format!(" in “{}”", slope.title)
            } else {
                String::new()
            };
            return format!("{what} of a{class} slide{place}");
        }
        let subjects = texts.map(named).collect::<Vec<_>>().join(", ");
        match (name, arguments, self.results.derivations.get(name)) {
            ("if", [condition, then, otherwise], _) => {
                format!(
                    "{} if {}, otherwise {}",
                    self.operand(then, 0),
                    self.part(condition),
                    self.part(otherwise)
                )
            }
            ("min", [Expr { kind: ExprKind::Call(inner, within), .. }, most], _)
                if let ("max", [value, least @ Expr { kind: ExprKind::Number(_), .. }]) =
                    (&**inner, &within[..]) =>
            {
                format!("{}, kept from {} to {}", self.part(value), self.part(least), self.part(most))
            }
            ("min", ..) => format!("the least of {}", listed(" and ")),
            ("max", ..) => format!("the greatest of {}", listed(" and ")),
            ("radians", [angle], _) => self.operand(angle, level(Binary::Power)),
            ("verbal" | "verbal_reclamation", ..) => format!("“{subjects}”"),
            // Its own section gives the numbers.
            (.., Some(method)) if subjects.is_empty() => format!("“{}”", method.title),
            (.., Some(method)) => format!("“{}”, {subjects}", method.title),
            ("top_probability", ..) => format!("Probability of {subjects}"),
            _ if !subjects.is_empty() => format!("{} of {subjects}", capitalised(&spaced(name))),
            _ => format!("{}({})", spaced(name), listed("; ")),
        }
    }
}

/// How tightly an operator binds.
fn level(op: Binary) -> u8 {
    match op {
        Binary::Or => 1,
        Binary::And => 2,
        Binary::Add | Binary::Subtract => 4,
        Binary::Multiply | Binary::Divide => 5,
        Binary::Power => 6,
        _ => 3,
    }
}

fn sign(op: Binary) -> &'static str {
    match op {
        Binary::Or => ", or ",
        Binary::And => ", and ",
        Binary::Add => " + ",
        Binary::Subtract => " − ",
        Binary::Multiply => " × ",
        Binary::Divide => " ÷ ",
        Binary::Power => " to the power ",
        Binary::Equal => " is ",
        Binary::NotEqual => " is not ",
        Binary::Less => " is below ",
        Binary::AtMost => " is at most ",
        Binary::Greater => " is above ",
        Binary::AtLeast => " is at least ",
        Binary::Min | Binary::Max => "; ",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_keeps_its_meaning_in_words() {
        let results = qra_harness::assess(
            "[parameters]\ntrips = { value = 2, unit = '1/day', label = 'Trips' }\nn_cars = 50\n\
             [hazards.h]\ntitle = 'Slide'\nfrequency = 1\ntree = 't'\n\
             [[trees.t.questions]]\nid = 'time'\ntitle = 'Time of day'\nbranches = { day = 0.5, night = 0.5 }\n\
             [[trees.t.outcomes]]\nfatalities = 1",
        );
        let wording = Wording::of(&results);
        for (expression, words) in [
            ("damage == 'collapse' and time == 'night'", "Damage: collapse, and Time of day: night"),
            ("time == 'day' or time == 'night'", "Time of day: day or night"),
            ("a == 'x' or b == 'y' and time != 'day'", "A: x, or (B: y, and Time of day: not day)"),
            ("trips / (n_cars * 2)", "Trips (= 2 per day) ÷ (N cars (= 50) × 2)"),
            ("1 - (a - b)", "1 − (A − B)"),
            ("2 * if(time == 'day', 0.1, 1)", "2 × (0.1 if Time of day: day, otherwise 1)"),
        ] {
            assert_eq!(wording.expression(expression), words);
        }
        assert_eq!(wording.message("`h` and `other`"), "“Slide” and `other`");
    }
}
