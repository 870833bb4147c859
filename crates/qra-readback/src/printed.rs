//! A report's text, in a form that does not depend on where its lines break.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use qra_markdown::read_number;

use crate::pages::MAX_PAGES;

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// A font can use one glyph for a raised digit and a footnote's mark, and name it as either.
fn lowered(c: char) -> char {
    RAISED.iter().zip('0'..='9').find(|(raised, _)| **raised == c).map_or(c, |(_, digit)| digit)
}

/// Only its ASCII letters, digits and colons, in lower case. Other scripts may be drawn in another order.
pub(crate) fn squashed(text: &str) -> String {
    let kept = text.chars().map(lowered).filter(|&c| c.is_ascii_alphanumeric() || c == ':');
    kept.map(|c| c.to_ascii_lowercase()).collect()
}

/// One printed number.
pub(crate) struct Figure {
    /// Where it is in the squashed text.
    pub at: Range<usize>,
    pub value: f64,
    /// How many significant figures it shows.
    pub shown: usize,
    pub text: String,
}

pub(crate) struct Printed {
    pub text: String,
    pub figures: Vec<Figure>,
    /// Where each page starts in the text.
    starts: Vec<usize>,
}

fn number(word: &str) -> Option<(f64, usize)> {
    let word = word.trim_start_matches('(').trim_end_matches(['.', ',', ';', ':', ')']);
    let raised = |c: char| c.to_digit(10).map_or(c, |digit| RAISED[digit as usize]);
    let word = &word.trim_start_matches(['<', '>']).split_once("×10").map_or_else(
        || word.trim_start_matches(['<', '>']).to_owned(),
        |(mantissa, power)| format!("{mantissa}×10{}", power.chars().map(raised).collect::<String>()),
    );
    let scaled = |word: &str, factor: f64| read_number(word).map(|(value, shown)| (value * factor, shown));
    let with_exponent = || {
        let (mantissa, power) = word.split_once(['e', 'E'])?;
        scaled(mantissa, 10_f64.powi(power.parse().ok()?))
    };
    let suffixed = [("%", 0.01), ("million", 1e6), ("billion", 1e9)]
        .into_iter()
        .find_map(|(end, factor)| scaled(word.strip_suffix(end)?, factor));
    read_number(word).or(suffixed).or_else(with_exponent)
}

impl Printed {
    pub(crate) fn of(pages: &[String]) -> Self {
        let mut all = Self { text: String::new(), figures: Vec::new(), starts: Vec::new() };
        for page in pages {
            all.starts.push(all.text.len());
            let spaced = page.split_whitespace().collect::<Vec<_>>().join(" ");
            let joined = spaced
                .replace(" × 10", "×10")
                .replace(" million", "million")
                .replace(" billion", "billion")
                .replace('ﬁ', "fi")
                .replace('ﬂ', "fl");
            for word in joined.split(' ') {
                let start = all.text.len();
                all.text += &squashed(word);
                let figure = number(word).map(|(value, shown)| Figure {
                    at: start..all.text.len(),
                    value,
                    shown,
                    text: word.replace('×', " × "),
                });
                all.figures.extend(figure);
            }
        }
        all
    }

    /// The pages that the numbers in the footers leave out. The cover has none.
    pub(crate) fn missing_pages(&self) -> Vec<usize> {
        let mut seen: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for pair in self.figures.windows(2) {
            let [page, all] = pair else { continue };
            if self.text[..page.at.start].ends_with("page") && self.text[page.at.end..all.at.start] == *"of" {
                seen.entry(all.value as usize).or_default().insert(page.value as usize);
            }
        }
        let footers = seen.into_iter().max_by_key(|(_, pages)| pages.len());
        let Some((all, pages)) = footers.filter(|(_, pages)| 2 * pages.len() >= self.starts.len()) else {
            return Vec::new();
        };
        let last = if self.starts.len() < MAX_PAGES { all } else { pages.last().copied().unwrap_or(0) };
        (2..=last.min(MAX_PAGES)).filter(|page| !pages.contains(page)).collect()
    }

    /// From 1.
    pub(crate) fn page_of(&self, at: usize) -> usize {
        self.starts.partition_point(|&start| start <= at)
    }

    /// The text of the page that holds a place.
    pub(crate) fn page_around(&self, at: usize) -> Range<usize> {
        let page = self.page_of(at);
        self.starts.get(page.wrapping_sub(1)).copied().unwrap_or(0)
            ..self.starts.get(page).copied().unwrap_or(self.text.len())
    }

    /// Each place in a range at which some words stand.
    pub(crate) fn find(&self, words: &str, within: Range<usize>) -> Vec<Range<usize>> {
        let (wanted, from) = (squashed(words), within.start);
        self.text[within].match_indices(&wanted).map(|(at, _)| from + at..from + at + wanted.len()).collect()
    }

    /// The numbers from a place on.
    pub(crate) fn from(&self, at: usize) -> &[Figure] {
        &self.figures[self.figures.partition_point(|it| it.at.start < at)..]
    }

    pub(crate) fn ending_at(&self, at: usize) -> Option<&Figure> {
        self.figures[..self.figures.partition_point(|it| it.at.start < at)]
            .last()
            .filter(|it| it.at.end == at)
    }
}
