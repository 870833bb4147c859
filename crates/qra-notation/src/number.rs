//! Numbers as people type them.

use unicode_normalization::UnicodeNormalization;

use crate::rules::Rules;

/// What a cell is with a decimal point, and what it is with a decimal comma.
pub type Readings = [Option<f64>; 2];

fn read(text: &str, mark: char) -> Option<f64> {
    let (text, percent) = text.strip_suffix('%').map_or((text, false), |rest| (rest.trim_end(), true));
    let text = text.replace(['−', '–'], "-");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (sign, unsigned) = mantissa
        .strip_prefix('-')
        .map_or(("", mantissa.strip_prefix('+').unwrap_or(mantissa)), |rest| ("-", rest));
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
    let separator = whole
        .chars()
        .find(|c| matches!(c, '.' | ',' | ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’'));
    let groups: Vec<&str> = whole.split(|c| Some(c) == separator).collect();
    let grouped_well = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && mantissa.len() == text.len();
    let digits = groups.concat() + fraction;
    if !grouped_well || digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Per cent moves the exponent, so that 7% is the same number as 0.07 to the last bit.
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(if percent { 2 } else { 0 })?;
    let value: f64 = format!("{sign}0{}.{fraction}0e{exponent}", groups.concat()).parse().ok()?;
    (value.is_finite() && (value != 0.0 || digits.bytes().all(|byte| byte == b'0'))).then_some(value)
}

/// `2×10⁻⁴`, `2x10^-4` and Fortran's `2D-04`, as `2e-4`. A bare `10³` could be 10 with a footnote.
fn with_plain_exponent(text: &str) -> Option<String> {
    if let Some((mantissa, exponent)) = text.split_once(['D', 'd']) {
        return exponent.starts_with(['+', '-']).then(|| format!("{mantissa}e{exponent}"));
    }
    let factors = text.split_once(['×', 'x', 'X', '*', '·']);
    let (mantissa, power) = factors.unwrap_or(("1", text));
    let power = power.trim_start().strip_prefix("10")?;
    let is_raised = power.chars().all(|c| c == '⁻' || "⁺⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c))
        && (factors.is_some() || power.starts_with('⁻'));
    let exponent: String = power.strip_prefix('^').or(is_raised.then_some(power))?.nfkc().collect();
    Some(format!("{}e{exponent}", mantissa.trim_end()))
}

/// `$1,200`, `HK$ 1,200` and `1.200 €`, as a spreadsheet saves money.
fn without_currency(text: &str) -> Option<&str> {
    const SIGNS: [char; 6] = ['$', '£', '€', '¥', '₹', '₩'];
    let (before, after) = text.split_once(SIGNS).filter(|(_, after)| !after.contains(SIGNS))?;
    let is_country = before.len() <= 3 && before.bytes().all(|letter| letter.is_ascii_uppercase());
    if is_country { Some(after.trim()) } else { after.is_empty().then(|| before.trim()) }
}

/// India groups digits in twos above the thousands: `1,81,500`.
fn without_lakhs(text: &str) -> Option<String> {
    let groups: Vec<usize> = text.split('.').next()?.split(',').map(str::len).collect();
    let [1 | 2, ref middle @ .., 3] = groups[..] else { return None };
    (!middle.is_empty() && middle.iter().all(|&length| length == 2)).then(|| text.replace(',', ""))
}

/// None under a mark with which it is no number.
pub fn text_readings(text: &str, rules: Rules) -> Readings {
    if !text.contains(|c: char| c.is_ascii_digit()) {
        return [None; 2];
    }
    // Most cells are plain, and need no copy.
    if text.len() < 16 && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        let groups = text
            .split_once('.')
            .map(|(whole, fraction)| fraction.len() >= 3 && (1..=3).contains(&whole.len()));
        match groups {
            None => return [text.parse().ok(); 2],
            Some(may_be) if !may_be || text.starts_with('0') => return [text.parse().ok(), None],
            Some(_) => {}
        }
    }
    let both = |text: &str| [read(text, '.'), read(text, ',')];
    match (both(text), text.strip_prefix("1 in ")) {
        ([None, None], Some(odds)) if rules.are_current() => {
            both(odds.trim()).map(|odds| odds.filter(|&odds| odds >= 1.0).map(f64::recip))
        }
        ([None, None], None) if rules.are_current() => match without_currency(text) {
            Some(amount) => text_readings(amount, rules),
            None => {
                with_plain_exponent(text).or_else(|| without_lakhs(text)).map_or([None; 2], |it| both(&it))
            }
        },
        (readings, _) => readings,
    }
}

/// A number as it stands alone: by a decimal point if it can be, and else by a decimal comma.
pub fn parse_number(text: &str) -> Option<f64> {
    let [point, comma] = text_readings(text, Rules::Current);
    point.or(comma)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_of_ten_and_odds_are_numbers_but_a_raised_mark_is_not() {
        for text in ["2.5×10⁻⁴", "2.5 x 10^-4", "2,5·10⁻⁴", "2.5D-04", "1 in 4000", "1 in 4,000", "0.025 %"]
        {
            assert_eq!(parse_number(text), Some(2.5e-4), "{text}");
        }
        assert_eq!(["10⁻³", "10^3", "1×10³"].map(parse_number), [Some(1e-3), Some(1e3), Some(1e3)]);
        assert_eq!(
            ["$181,500.00", "HK$ 181,500", "181 500 €", "1,81,500"].map(parse_number),
            [Some(181_500.0); 4]
        );
        for text in
            ["$5k", "12,34,5", "10³", "0.2¹", "2.5×10-4", "1 in 0", "inf", "1e999", "1e-999", "5d", "1d2"]
        {
            assert_eq!(parse_number(text), None, "{text}");
        }
    }
}
