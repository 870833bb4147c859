//! Each operation as a spreadsheet writes it. `#1` stands for the first operand, and a condition is 1 or 0.

use qra_expr::{Binary, Unary};
use qra_results::Piece;

/// A formula, and whether it can stand beside an operator without brackets.
#[derive(Clone)]
pub(crate) struct Term {
    pub pieces: Vec<Piece>,
    closed: bool,
}

impl Term {
    pub(crate) fn number(value: f64) -> Self {
        let text = match value {
            _ if !value.is_finite() => "NA()".into(),
            _ if value == 0.0 || (1e-4..1e15).contains(&value.abs()) => (value + 0.0).to_string(),
            _ => format!("{value:E}"),
        };
        Self { pieces: vec![Piece::Text(text)], closed: value >= 0.0 }
    }

    pub(crate) fn step(step: usize) -> Self {
        Self { pieces: vec![Piece::Step(step)], closed: true }
    }

    pub(crate) fn as_step(&self) -> Option<usize> {
        if let [Piece::Step(step)] = self.pieces[..] { Some(step) } else { None }
    }

    pub(crate) fn fill(template: &str, operands: &[Self]) -> Self {
        if let ("#1", [only]) = (template, operands) {
            return only.clone();
        }
        let mut parts = template.split('#');
        let mut before = parts.next().unwrap_or_default();
        let mut pieces = vec![Piece::Text(before.into())];
        for part in parts {
            let (digits, after) =
                part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len()));
            let operand = digits
                .parse()
                .ok()
                .and_then(|number: usize| operands.get(number - 1))
                .cloned()
                .unwrap_or_else(|| Self::number(f64::NAN));
            let alone = before.ends_with(['(', ',']) && after.starts_with([')', ',']);
            let (open, close) = if operand.closed || alone { ("", "") } else { ("(", ")") };
            pieces.push(Piece::Text(open.into()));
            pieces.extend(operand.pieces);
            pieces.push(Piece::Text(format!("{close}{after}")));
            before = after;
        }
        pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
        let mut depth = 0;
        let closed = template.chars().all(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth > 0 || !"+-*/^".contains(c)
        });
        Self { pieces, closed }
    }
}

pub(crate) fn unary(op: Unary) -> &'static str {
    match op {
        Unary::Negate => "-#1",
        Unary::Not | Unary::Rest => "1-#1",
        Unary::Abs => "ABS(#1)",
        Unary::Sqrt => "SQRT(#1)",
        Unary::Exp => "EXP(#1)",
        Unary::Ln => "LN(#1)",
        Unary::Log10 => "LOG10(#1)",
        Unary::Sin => "SIN(#1)",
        Unary::Cos => "COS(#1)",
        Unary::Tan => "TAN(#1)",
        Unary::Asin => "ASIN(#1)",
        Unary::Acos => "ACOS(#1)",
        Unary::Atan => "ATAN(#1)",
        Unary::Radians => "RADIANS(#1)",
        Unary::Degrees => "DEGREES(#1)",
        Unary::Floor => "INT(#1)",
        Unary::Ceil => "-INT(-#1)",
        Unary::Round => "ROUND(#1,0)",
        Unary::Settle => "#1",
    }
}

pub(crate) fn binary(op: Binary) -> &'static str {
    match op {
        Binary::Add => "#1+#2",
        Binary::Subtract => "#1-#2",
        Binary::Multiply => "#1*#2",
        Binary::Divide => "#1/#2",
        Binary::Power => "#1^#2",
        Binary::Min => "MIN(#1,#2)",
        Binary::Max => "MAX(#1,#2)",
        Binary::Equal => "IF(#1=#2,1,0)",
        Binary::NotEqual => "IF(#1<>#2,1,0)",
        Binary::Less => "IF(#1<#2,1,0)",
        Binary::AtMost => "IF(#1<=#2,1,0)",
        Binary::Greater => "IF(#1>#2,1,0)",
        Binary::AtLeast => "IF(#1>=#2,1,0)",
        Binary::And => "IF(#1=1,#2,0)",
        Binary::Or => "IF(#1=1,1,#2)",
    }
}

/// A function of the catalogue with so many arguments, which has no value outside its domain.
pub(crate) fn function(forms: &[&str], domain: &[&str], arguments: usize) -> Option<String> {
    let missing = format!("#{}", arguments + 1);
    let form = forms.iter().find(|it| !it.contains(&missing))?;
    let conditions: Vec<&str> = domain.iter().copied().filter(|it| !it.contains(&missing)).collect();
    Some(if conditions.is_empty() {
        (*form).into()
    } else {
        format!("IF(AND({}),{form},NA())", conditions.join(","))
    })
}

/// Outside its table it has no value, as in the program.
pub(crate) fn interpolation(arguments: usize) -> String {
    let segment = |rest: String, x: usize| {
        format!("IF(#1<=#{2},#{1}+(#{3}-#{1})*(#1-#{0})/(#{2}-#{0}),{rest})", x, x + 1, x + 2, x + 3)
    };
    format!("IF(#1<#2,NA(),{})", (2..arguments - 2).step_by(2).rev().fold("NA()".into(), segment))
}

/// One failure mode, scaled so that all add up to their lower or their upper bound.
pub(crate) fn adjusted_mode(modes: usize, lower: bool, mode: usize) -> String {
    let all = (1..=modes).map(|n| format!("#{n}")).collect::<Vec<_>>().join(",");
    // Written so that small probabilities keep their digits.
    let union = (1..modes).rev().fold(format!("#{modes}"), |rest, n| format!("#{n}+(1-#{n})*({rest})"));
    format!(
        "IF(SUM({all})=0,0,#{}*({})/SUM({all}))",
        mode + 1,
        if lower { format!("MAX({all})") } else { union }
    )
}
