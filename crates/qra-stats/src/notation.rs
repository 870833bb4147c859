//! Numbers as engineers write them. Nothing here depends on the locale.

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// `10⁻⁴` for −4.
pub fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| SUPERSCRIPTS[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raised)).collect()
}

/// Three significant figures, always with a power of ten unless that is 10⁰: `8.08 × 10⁻⁴`.
pub fn scientific(value: f64) -> String {
    write(value, 3, 0..=0, true)
}

/// Three significant figures, with a power of ten only for small and huge values: `40.5`, `12,300`.
pub fn significant(value: f64) -> String {
    write(value, 3, -2..=6, true)
}

/// Three significant figures without a power of ten, for sums of money and ratios: `173,000,000`, `0.00326`.
pub fn plain(value: f64) -> String {
    write(value, 3, -4..=14, true)
}

/// A risk over its limit. How far it is under 10⁻⁴ decides nothing, and a risk just above its limit must
/// not look as if it were on it.
pub fn times(ratio: f64) -> String {
    match plain(ratio) {
        _ if ratio > 0.0 && ratio < 1e-4 => "<0.0001".into(),
        rounded if rounded == "1.00" && ratio > 1.0 + 1e-9 => format!("{:.3}", (ratio * 1e3).ceil() / 1e3),
        rounded => rounded,
    }
}

/// A factor of safety to two decimals, or to more if it is below 1 and would look as if it were not.
pub fn factor_of_safety(factor: f64) -> String {
    if (0.99..1.0).contains(&factor) {
        format!("{:.3}", (factor * 1e3).floor() / 1e3)
    } else {
        format!("{factor:.2}")
    }
}

/// An input as it was given: up to ten figures, without padding zeros.
pub fn as_given(value: f64) -> String {
    write(value, 10, -3..=9, false)
}

/// A round number as it is, and any other to three figures: `0.3`, `4,800`, `0.0289`.
pub fn brief(value: f64) -> String {
    let (given, rounded) = (as_given(value), significant(value));
    // A level such as 106.5 needs its half.
    let spare = if value.abs() >= 100.0 { 2 } else { 1 };
    if given.chars().count() <= rounded.chars().count() + spare { given } else { rounded }
}

/// A number of deaths: whole where it is whole, and else to three figures.
pub fn deaths(value: f64) -> String {
    if (value - value.round()).abs() <= 1e-12 * value { as_given(value.round()) } else { significant(value) }
}

/// A share of 0 to 1 in per cent, never rounded to look like none or all.
pub fn percent(share: f64) -> String {
    match share * 100.0 {
        0.0 => "0%".into(),
        p if (p - 100.0).abs() < 1e-9 => "100%".into(),
        p if p > 0.0 && p < 0.05 => "<0.1%".into(),
        p if (99.95..100.0).contains(&p) => ">99.9%".into(),
        // A tie goes up, and rounding error must not decide it, or one share could be printed in two ways.
        p => format!("{:.1}%", p * (1.0 + 1e-12)).replace('-', "−"),
    }
}

fn write(value: f64, figures: usize, plain: std::ops::RangeInclusive<i32>, pad: bool) -> String {
    let sign = if value < 0.0 { "−" } else { "" };
    // Rounding comes first, so that 9.996 takes the exponent of 10.0.
    let rounded = format!("{:.*e}", figures - 1, value.abs());
    let Some((mantissa, Ok(exponent))) = rounded.split_once('e').map(|(m, e)| (m, e.parse::<i32>())) else {
        return if value.is_nan() { "undefined".into() } else { format!("{sign}∞") };
    };
    let trim = |text: &str| match pad || !text.contains('.') {
        true => text.to_owned(),
        false => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
    };
    if value == 0.0 {
        "0".into()
    } else if plain.contains(&exponent) {
        let decimals = (figures as i32 - 1 - exponent).max(0) as usize;
        let digits = format!("{:.decimals$}", rounded.parse().unwrap_or(value.abs()));
        format!("{sign}{}", group_thousands(&trim(&digits)))
    } else {
        format!("{sign}{} × {}", trim(mantissa), power_of_ten(exponent))
    }
}

fn group_thousands(digits: &str) -> String {
    let mut grouped = digits.to_owned();
    let mut at = digits.find('.').unwrap_or(digits.len());
    while at > 3 {
        at -= 3;
        grouped.insert(at, ',');
    }
    grouped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_figures() {
        assert_eq!(scientific(8.0849e-4), "8.08 × 10⁻⁴");
        assert_eq!(scientific(9.996e-10), "1.00 × 10⁻⁹");
        assert_eq!(scientific(-0.0), "0");
        assert_eq!(scientific(2.5), "2.50");
        assert_eq!(scientific(f64::INFINITY), "∞");
        assert_eq!(significant(99.96), "100");
        assert_eq!(significant(279_330.0), "279,000");
        assert_eq!(significant(-0.040_51), "−0.0405");
        assert_eq!([1.734e8, 0.003_261].map(plain), ["173,000,000", "0.00326"]);
    }

    #[test]
    fn inputs_keep_their_digits() {
        assert_eq!(as_given(2466.25), "2,466.25");
        assert_eq!(as_given(0.1 + 0.2), "0.3");
        assert_eq!(as_given(6.061e-5), "6.061 × 10⁻⁵");
        assert_eq!(as_given(100.0), "100");
    }

    #[test]
    fn a_risk_above_its_limit_never_rounds_to_it() {
        assert_eq!(
            [0.0, 1e-7, 0.801, 1.0, 1.0004, 12.5].map(times),
            ["0", "<0.0001", "0.801", "1.00", "1.001", "12.5"]
        );
    }

    #[test]
    fn shares_never_round_to_none_or_all() {
        assert_eq!([0.0, 1e-5, 0.707, 0.9999, 1.0].map(percent), ["0%", "<0.1%", "70.7%", ">99.9%", "100%"]);
    }
}
