//! Text whose parts differ in their font.

use crate::sheet::{Cell, Look, Request, Value};

/// What of a font changes the meaning of its text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Font {
    pub is_struck: bool,
    pub position: Position,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Position {
    #[default]
    Baseline,
    Raised,
    Lowered,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct RichText {
    runs: Vec<Run>,
}

#[derive(Debug, Clone)]
struct Run {
    text: String,
    /// None for the cell's own.
    font: Option<Font>,
}

impl From<&str> for RichText {
    fn from(text: &str) -> Self {
        Self { runs: vec![Run { text: text.to_owned(), font: None }] }
    }
}

impl RichText {
    pub(crate) fn push(&mut self, text: &str, font: Option<Font>) {
        match self.runs.last_mut() {
            Some(last) if last.font == font => last.text += text,
            _ => {
                self.runs.reserve_exact(usize::from(self.runs.is_empty()));
                self.runs.push(Run { text: text.to_owned(), font });
            }
        }
    }

    pub(crate) fn plain(&self) -> String {
        self.runs.iter().map(|run| run.text.as_str()).collect()
    }

    /// The text as it reads in a cell with this font.
    pub(crate) fn cell(&self, own: Font, request: Request) -> Cell {
        let font = |run: &Run| run.font.unwrap_or(own);
        let mut inked = self.runs.iter().filter(|run| !run.text.trim().is_empty());
        let is_struck = request.as_seen && inked.clone().all(|run| font(run).is_struck);
        if is_struck || !request.as_seen {
            return Cell { value: Value::Text(self.plain()), look: Look { is_struck, ..Look::default() } };
        }
        // Text is only raised against some that is not.
        let has_baseline = inked.any(|run| font(run).position == Position::Baseline);
        let mut text = String::new();
        for run in self.runs.iter().filter(|run| !font(run).is_struck) {
            match font(run).position {
                Position::Raised if has_baseline => text.extend(shifted(&run.text, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")),
                Position::Lowered if has_baseline => text.extend(shifted(&run.text, "₀₁₂₃₄₅₆₇₈₉₊₋₋₋")),
                _ => text += &run.text,
            }
        }
        Value::Text(text).into()
    }
}

/// Letters stay as they are, since they cannot be taken for part of a number.
fn shifted<'a>(text: &'a str, forms: &'a str) -> impl Iterator<Item = char> + 'a {
    let form = |c| "0123456789+-−–".chars().zip(forms.chars()).find(|&(plain, _)| plain == c);
    text.chars().map(move |c| form(c).map_or(c, |(_, shifted)| shifted))
}
