//! One form for all the numbers of a column.

use crate::block::{Align, Block, Text, visit_blocks};

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const TIMES_TEN: &str = "\u{a0}×\u{a0}10";

/// A number as a report prints it, such as `4,800`, `−0.36` or `2.18 × 10⁻³`, with how many figures it shows.
pub fn read_number(text: &str) -> Option<(f64, usize)> {
    let text: String = text.chars().filter(|&c| !c.is_whitespace() && c != ',').collect();
    let (mantissa, power) = text.split_once("×10").unwrap_or((&text, "⁰"));
    let lowered = |c: char| {
        if c == '⁻' {
            Some('-')
        } else {
            char::from_digit(RAISED.iter().position(|&it| it == c)? as u32, 10)
        }
    };
    let power: String = power.chars().map(lowered).collect::<Option<_>>()?;
    let digits = mantissa.trim_start_matches('−');
    let is_plain = digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || c == '.');
    let value = format!("{}e{power}", mantissa.replace('−', "-")).parse().ok().filter(|_| is_plain)?;
    let shown = if digits.contains('.') { digits } else { digits.trim_end_matches('0') };
    Some((value, shown.replace('.', "").trim_start_matches('0').len().max(1)))
}

fn with_power(value: f64, figures: usize) -> String {
    let written = format!("{:.*e}", figures.max(3) - 1, value);
    let (mantissa, power) = written.split_once('e').unwrap_or((&written, "0"));
    let raised = power.chars().map(|c| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]));
    let power = if power == "0" { String::new() } else { TIMES_TEN.chars().chain(raised).collect() };
    mantissa.replace('-', "−") + &power
}

fn as_decimal(value: f64, figures: usize) -> String {
    let decimals = (figures as f64 - 1.0 - value.abs().log10().floor()).max(0.0) as usize;
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}{fraction}", if value < 0.0 { "−" } else { "" }, groups.join(","))
}

fn figure_in(cell: &mut Text) -> Option<&mut String> {
    match cell {
        Text::Plain(text) => Some(text),
        Text::Styled { text, .. } => figure_in(text),
        _ => None,
    }
}

/// Where a column mixes decimals with powers of ten, writes all its numbers in the one that suits them.
pub fn even_out_numbers(blocks: &mut [Block]) {
    visit_blocks(blocks, &mut |block| {
        let Block::Table(table) = block else { return };
        for column in (0..table.align.len()).filter(|&at| table.align[at] == Align::Right) {
            even_out(table.rows.iter_mut().filter_map(|row| figure_in(&mut row[column])).collect());
        }
    });
}

fn even_out(mut cells: Vec<&mut String>) {
    let has_power = |text: &str| text.contains('×');
    // `1.38` is of either form.
    let is_decimal = |text: &str| {
        !has_power(text)
            && read_number(text).is_some_and(|(it, figures)| it != 0.0 && text != with_power(it, figures))
    };
    if !cells.iter().any(|it| has_power(it)) {
        return;
    }
    let sizes =
        || cells.iter().filter_map(|it| read_number(it)).map(|(it, _)| it.abs()).filter(|&it| it > 0.0);
    let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
    // A height of 24 m should not become 2.40 × 10¹ for the sake of one small chance.
    let in_decimals = cells.iter().any(|it| is_decimal(it))
        && most < 1e12
        && least >= if most >= 10.0 { 1e-7 } else { 1e-3 };
    for cell in cells.iter_mut().filter(|it| has_power(it) || !in_decimals) {
        if let Some((value, figures)) = read_number(cell).filter(|&(it, _)| it != 0.0) {
            **cell = if in_decimals { as_decimal(value, figures) } else { with_power(value, figures) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evened(cells: &str) -> String {
        let mut cells: Vec<String> = cells.split('|').map(String::from).collect();
        even_out(cells.iter_mut().collect());
        cells.join("|").replace('\u{a0}', " ")
    }

    #[test]
    fn a_column_keeps_its_figures_in_one_form() {
        assert_eq!(evened("0.0125|3.26 × 10⁻³|0|none"), "0.0125|0.00326|0|none");
        assert_eq!(evened("0.3|−2.00 × 10⁻⁶|0.12345"), "3.00 × 10⁻¹|−2.00 × 10⁻⁶|1.2345 × 10⁻¹");
        assert_eq!(evened("24|1.20 × 10⁷|4.17 × 10⁻⁴"), "24|12,000,000|0.000417");
        assert_eq!(evened("6 × 10⁻⁵|2.18 × 10⁻³"), "6.00 × 10⁻⁵|2.18 × 10⁻³");
        assert_eq!(evened("1.38|2.18 × 10⁻³"), "1.38|2.18 × 10⁻³");
    }
}
