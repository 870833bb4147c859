//! Column headings as people write them.

use unicode_normalization::UnicodeNormalization;

/// `m³` becomes `m3`.
fn squashed(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    }
    text.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether it is a star, a dagger or a raised digit.
pub(crate) fn is_footnote_mark(c: char) -> bool {
    "*†‡§⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)
}

fn split_unit(header: &str) -> Option<(&str, &str)> {
    let header = header.trim().trim_end_matches(is_footnote_mark).trim_end();
    let in_brackets = |(open, close)| {
        let (inner, mut depth) = (header.strip_suffix(close)?, 1);
        let is_outermost = |&(_, c): &(usize, char)| {
            depth += i32::from(c == close) - i32::from(c == open);
            depth == 0
        };
        let (at, _) = inner.char_indices().rev().find(is_outermost)?;
        Some((&inner[..at], &inner[at + 1..]))
    };
    // The brackets of `P(S:H)` and `V(D:T)` are part of a symbol.
    let is_symbol = |&(name, inner): &(&str, &str)| {
        matches!(name.rsplit(' ').next(), Some("P" | "V" | "R"))
            && inner.chars().all(|c| c.is_ascii_uppercase() || ":|".contains(c))
    };
    let bracketed = [('(', ')'), ('[', ']')].into_iter().find_map(in_brackets).filter(|it| !is_symbol(it));
    bracketed.or_else(|| Some((header.strip_suffix('%')?, "%"))).filter(|(name, _)| !name.trim().is_empty())
}

/// The unit in brackets at the end of a heading, or a per cent sign there.
pub fn unit_of(header: &str) -> Option<&str> {
    split_unit(header).map(|(_, unit)| unit.trim())
}

/// How well a heading fits a name, if it does: 0 exactly, 1 but for case, spaces and punctuation,
/// and 2 but for a unit or a footnote's mark as well.
pub fn matches_header(header: &str, name: &str) -> Option<u8> {
    let wanted = squashed(name);
    if header.trim() == name.trim() {
        Some(0)
    } else if wanted.is_empty() {
        None
    } else if squashed(header) == wanted {
        Some(1)
    } else {
        let header = header.trim().trim_end_matches(is_footnote_mark);
        let bare = split_unit(header).map_or(header, |(bare, _)| bare);
        [header, bare, bare.trim().trim_end_matches(is_footnote_mark)]
            .into_iter()
            .any(|it| squashed(it) == wanted)
            .then_some(2)
    }
}

/// The unit that a cell under a heading gives, without its brackets, if it seems to be one.
pub fn as_unit(text: &str) -> Option<&str> {
    const UNITS: [&str; 49] = [
        "m", "mm", "cm", "km", "ft", "feet", "in", "inch", "inches", "m2", "m3", "ha", "g", "gal", "kpa",
        "mpa", "kn", "kg", "t", "s", "h", "hr", "hrs", "hours", "d", "day", "days", "yr", "yrs", "year",
        "years", "deg", "degrees", "degc", "cfs", "cms", "cumecs", "masl", "mpd", "maod", "percent", "pct",
        "usd", "hkd", "eur", "gbp", "yr-1", "mph", "kph",
    ];
    let bracketed = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let lower = text.to_lowercase();
    let is_short = text.chars().count() <= 20 && !matches!(&*lower, "n/a");
    let is_ratio = text.split_once('/').is_some_and(|(_, per)| per.trim().starts_with(char::is_lowercase));
    let is_unit = UNITS.contains(&&*lower) && (text.len() > 1 || lower == text)
        || is_short
            && (is_ratio
                || says_magnitude(text)
                || lower.starts_with("per ")
                || text.contains(['°', '²', '³', '⁻', '$', '€', '£']));
    match bracketed {
        _ if text.starts_with('%') => Some("%"),
        Some(unit) => Some(unit.trim()),
        None => is_unit.then_some(text),
    }
}

/// Whether it has one of these words, which are in lower case.
pub fn has_word(heading: &str, words: &[&str]) -> bool {
    heading.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// Whether a heading or a unit says that its numbers are in thousands, or times some other power of ten.
pub fn says_magnitude(text: &str) -> bool {
    let joined = text.to_lowercase().replace(' ', "");
    has_word(text, &["thousand", "thousands", "million", "millions", "billion", "billions"])
        || ["'000", "’000", "000s", "×10", "x10", "10^", "10⁻", "1e-"].iter().any(|it| joined.contains(it))
}

/// Whether a heading says that its numbers are return periods.
pub fn says_return_period(heading: &str) -> bool {
    has_word(heading, &["return", "returnperiod", "recurrence", "ari", "rp"])
}
