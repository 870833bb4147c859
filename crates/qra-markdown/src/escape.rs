//! Users' text within Markdown.

use std::fmt::{self, Write};

/// An archival PDF cannot hold a control character, so that becomes a space.
pub fn printable(c: char) -> char {
    if c.is_control() || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}') { ' ' } else { c }
}

/// Writes text so that Markdown reads it back as the same text, wherever it stands.
pub fn escape(text: &str, out: &mut impl Write) -> fmt::Result {
    for (at, c) in text.char_indices() {
        let at_an_end = at == 0 || at + c.len_utf8() >= text.len();
        match printable(c) {
            // The zero tells these from any that an author types.
            c if c.is_ascii_punctuation() || c.is_whitespace() && at_an_end => {
                write!(out, "&#0{};", u32::from(c))?
            }
            c => out.write_char(c)?,
        }
    }
    Ok(())
}

/// Undoes that in code, where Markdown does not.
pub(crate) fn unescape(text: &str) -> String {
    let mut parts = text.split("&#0");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(';').and_then(|(code, rest)| Some((char::from_u32(code.parse().ok()?)?, rest)))
        {
            Some((c, rest)) => plain.extend([printable(c)].into_iter().chain(rest.chars())),
            None => plain.extend(["&#0", part]),
        }
    }
    plain
}
