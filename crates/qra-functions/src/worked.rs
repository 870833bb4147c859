//! An equation with its numbers and units put in.

use qra_stats::{brief, significant};

/// None if the equation names an argument that is not given.
pub(crate) fn fill(equation: &str, arguments: &[f64], units: &[Option<&str>], result: f64) -> Option<String> {
    let mut parts = equation.split('#');
    let mut filled = parts.next()?.to_owned();
    for part in parts {
        let (number, rest) = part.split_at_checked(1)?;
        let Some(at) = number.parse::<usize>().ok()?.checked_sub(1) else {
            filled += &(in_typst(&significant(result)) + rest);
            continue;
        };
        let value = *arguments.get(at)?;
        if let Some((choices, rest)) = rest.strip_prefix('{').and_then(|it| it.split_once('}')) {
            filled += &(choices.split('|').nth(value as usize)?.to_owned() + rest);
            continue;
        }
        let number = in_typst(&brief(value));
        let quantity = match units.get(at).copied().flatten() {
            Some("degrees") => format!("{number} degree"),
            Some(unit) => format!("{number} thin \"{unit}\""),
            None => number,
        };
        let needs_brackets = value < 0.0 || rest.starts_with('^') && quantity.contains(' ');
        filled += &if needs_brackets { format!("({quantity}){rest}") } else { quantity + rest };
    }
    Some(filled)
}

/// `2.18 × 10⁻³` as `"2.18" times 10^(-3)`. The quotes keep a comma from being spaced as in a list.
fn in_typst(number: &str) -> String {
    let Some((mantissa, power)) = number.split_once(" × 10") else { return format!("\"{number}\"") };
    let plain = |raised: char| {
        "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(it, _)| *it == raised).map_or('-', |(_, it)| it)
    };
    format!("\"{mantissa}\" times 10^({})", power.chars().map(plain).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::fill;

    #[test]
    fn numbers_units_and_choices_are_put_in() {
        let filled = fill(
            "x = #1^2 #2{a|b} tan #3 = #0",
            &[4800.0, 1.0, 35.0],
            &[Some("m"), None, Some("degrees")],
            0.00218,
        );
        assert_eq!(filled.unwrap(), r#"x = ("4,800" thin "m")^2 b tan "35" degree = "2.18" times 10^(-3)"#);
        assert_eq!(fill("#1 + #2", &[1.0], &[], 1.0), None);
    }
}
