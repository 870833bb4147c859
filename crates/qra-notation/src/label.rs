//! What the first words of a row say of it.

use crate::header::is_footnote_mark;

/// Words that name no place.
const TOTALS: [&str; 27] = [
    "total",
    "totals",
    "subtotal",
    "subtotals",
    "average",
    "gesamt",
    "gesamtsumme",
    "gesamtergebnis",
    "ergebnis",
    "summe",
    "zwischensumme",
    "insgesamt",
    "mittelwert",
    "totale",
    "totali",
    "totales",
    "totaal",
    "totalt",
    "moyenne",
    "promedio",
    "razem",
    "celkem",
    "toplam",
    "jumlah",
    "yhteensä",
    "итого",
    "всего",
];
/// The same, in scripts that put no space between words.
const JOINED_TOTALS: [&str; 13] =
    ["合計", "合计", "總計", "总计", "総計", "小計", "小计", "總數", "集計", "平均", "합계", "소계", "총계"];
/// Words that may be part of a name too, as in Tin Sum.
const STATISTICS: [&str; 35] = [
    "sum",
    "sums",
    "suma",
    "soma",
    "somma",
    "somme",
    "σ",
    "∑",
    "all",
    "overall",
    "avg",
    "mean",
    "median",
    "media",
    "max",
    "maximum",
    "min",
    "minimum",
    "count",
    "stdev",
    "stddev",
    "std",
    "sd",
    "deviation",
    "variance",
    "cov",
    "skew",
    "skewness",
    "percentile",
    "quartile",
    "geomean",
    "range",
    "cv",
    "最大",
    "最小",
];
const FILLERS: [&str; 21] = [
    "grand",
    "sub",
    "sous",
    "général",
    "general",
    "of",
    "the",
    "for",
    "slopes",
    "sites",
    "rows",
    "years",
    "value",
    "values",
    "standard",
    "dev",
    "annual",
    "weighted",
    "upper",
    "lower",
    "risk",
];

/// How strongly a text says that its row sums up others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    /// Any other text.
    None,
    /// `Tin Sum`, `North Max`
    Hint,
    /// `Total Oil Depot`
    Mention,
    /// `Max`, `Standard deviation`
    Statistic,
    /// `Total`, `North Total`, `Total (2 slopes)`, `Total: North`
    Total,
}

impl Label {
    /// That of a text.
    pub fn of(text: &str) -> Self {
        if text.strip_suffix('%').is_some_and(|digits| digits.parse::<u8>().is_ok()) {
            return Self::Statistic;
        }
        let lower = text.to_lowercase();
        let words = |text: &'_ str| -> Vec<String> {
            text.split(|c: char| !c.is_alphanumeric() && c != '∑')
                .filter(|word| !word.is_empty())
                .map(String::from)
                .collect()
        };
        let is_total = |word: &String| {
            TOTALS.contains(&&**word) || JOINED_TOTALS.iter().any(|total| word.ends_with(total))
        };
        let is_statistic = |word: &String| STATISTICS.contains(&&**word);
        let all = words(&lower);
        if !all.iter().any(|word| is_total(word) || is_statistic(word)) {
            return Self::None;
        }
        let head = [" - ", " – ", "(", ":", ",", " of ", " for "]
            .iter()
            .fold(&*lower, |head, end| head.split(end).next().unwrap_or(head));
        let mut head = words(head);
        let is_ordinal =
            |word: &str| word.strip_suffix("th").is_some_and(|digits| digits.parse::<u8>().is_ok());
        head.retain(|word| !FILLERS.contains(&&**word) && !is_ordinal(word));
        match head.last() {
            last if last.is_some_and(is_total) || all.last().is_some_and(is_total) => Self::Total,
            Some(_) if head.iter().all(is_statistic) => Self::Statistic,
            _ if all.iter().any(is_total) => Self::Mention,
            _ => Self::Hint,
        }
    }
}

/// What an id is made of. The ids of one table are mostly of one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// No text.
    Empty,
    /// `A`, `XY`
    Letters,
    /// `12`, `11NW-B/C90`, `2026-12-20`
    Code,
    /// `Mill Lane`
    Name,
    /// `Cut 12`
    NumberedName,
}

impl Kind {
    /// That of an id.
    pub fn of(text: &str) -> Self {
        let is_word = |run: &str| {
            !run.is_ascii() || run.len() > 3 || run.len() == 3 && run.contains(char::is_lowercase)
        };
        match (
            text.contains(|c: char| c.is_ascii_digit()),
            text.split(|c: char| !c.is_alphabetic()).any(is_word),
        ) {
            _ if text.is_empty() => Self::Empty,
            (false, false) => Self::Letters,
            (true, false) => Self::Code,
            (false, true) => Self::Name,
            (true, true) => Self::NumberedName,
        }
    }
}

/// What the ids of one series share: `RS-9` for `RS-101`, and nothing for any name.
pub fn shape(id: &str) -> String {
    let mut shape: Vec<char> = match Kind::of(id) {
        Kind::Code => id
            .trim_end_matches(is_footnote_mark)
            .chars()
            .map(|c| if c.is_ascii_digit() { '9' } else { c })
            .collect(),
        _ => Vec::new(),
    };
    shape.dedup_by(|a, b| (*a, *b) == ('9', '9'));
    // `12a` is of the series of `12`.
    shape.pop_if(|last| last.is_ascii_alphabetic());
    shape.into_iter().collect()
}

/// Whether a text opens as only a note does.
pub fn announces_note(text: &str) -> bool {
    const WORDS: [&str; 24] = [
        "source",
        "sources",
        "data source",
        "note",
        "notes",
        "nb",
        "n.b.",
        "legend",
        "key",
        "remark",
        "remarks",
        "comment",
        "comments",
        "prepared by",
        "checked by",
        "quelle",
        "fuente",
        "fonte",
        "nota",
        "註",
        "注",
        "備註",
        "资料来源",
        "資料來源",
    ];
    let head = text
        .split([':', '：'])
        .next()
        .unwrap_or(text)
        .trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    head.len() < 16 && WORDS.contains(&&*head.to_lowercase())
}

/// Whether a text reads as a footnote, a legend or a sentence.
pub fn is_like_a_note(text: &str) -> bool {
    let words = text.split_whitespace().count();
    announces_note(text)
        || text.starts_with(|c| is_footnote_mark(c) || matches!(c, '#' | '©'))
        || text.ends_with(':')
        || words > 1 && (text.starts_with(['(', '[']) || text.contains(": ") || text.contains('='))
        || words > 2 && text.ends_with('.')
        || words > 5
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_total_is_told_from_a_place() {
        for (label, texts) in [
            (
                Label::Total,
                &[
                    "TOTAL",
                    "North Total",
                    "Total (2 slopes)",
                    "Sub-total:",
                    "Total for North",
                    "Total général",
                    "北區小計",
                ][..],
            ),
            (
                Label::Statistic,
                &[
                    "Sum",
                    "Max.",
                    "Std. dev.",
                    "Standard deviation",
                    "All slopes",
                    "Σ",
                    "75%",
                    "95th percentile",
                ],
            ),
            (Label::Mention, &["Total Oil Depot", "Total North"]),
            (Label::Hint, &["Tin Sum", "Sum Wan Road", "SD-12", "All Saints"]),
            (Label::None, &["Summit", "SD12", "Totalgate", ""]),
        ] {
            texts.iter().for_each(|text| assert_eq!(Label::of(text), label, "{text}"));
        }
    }
}
