//! Bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use qra_notation::Rules;

use crate::code_page::{guess, guess_earlier};

/// A file's text, with `\n` for every line ending.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text.
    pub text: String,
    /// The code page, if it had to be guessed. The user should be told.
    pub guessed: Option<&'static str>,
    /// The encoding, however it was found.
    pub encoding: &'static str,
}

/// Decodes a file by its byte-order mark, else as `label` says, else as UTF-16 or UTF-8 if it is so, and
/// else by the likeliest code page. NUL padding is dropped.
pub fn decode(bytes: &[u8], label: Option<&str>) -> Result<Decoded, String> {
    decode_by(bytes, label, Rules::Current)
}

/// The same, by some release's rules.
pub fn decode_by(bytes: &[u8], label: Option<&str>, rules: Rules) -> Result<Decoded, String> {
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes()).ok_or_else(|| format!("`{label}` is not a known encoding"))
    });
    let (marked, body) = Encoding::for_bom(bytes)
        .map_or((None, bytes), |(encoding, length)| (Some(encoding), &bytes[length..]));
    let unpadded = &body[..body.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let known =
        marked
            .or(named.transpose()?)
            .or_else(|| unmarked_utf16(unpadded))
            .or(str::from_utf8(unpadded).is_ok().then_some(UTF_8));
    let encoding =
        known.unwrap_or_else(|| if rules.are_current() { guess(unpadded) } else { guess_earlier(unpadded) });
    // The last character of UTF-16 may end in a zero byte of its own.
    let body = if encoding == UTF_16LE || encoding == UTF_16BE {
        &body[..unpadded.len().next_multiple_of(2).min(body.len())]
    } else {
        unpadded
    };
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(body)
        .ok_or_else(|| format!("it is not valid {} text", encoding.name()))?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    let text = without_padding(text).ok_or("it is not a text file, or is in UTF-32; save it as UTF-8")?;
    Ok(Decoded {
        text: text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"),
        guessed: known.is_none().then(|| encoding.name()),
        encoding: encoding.name(),
    })
}

/// Records of a fixed length are filled with NULs at the end of a line or a cell. None if there are others.
fn without_padding(text: &str) -> Option<String> {
    let mut parts = text.split('\0').filter(|part| !part.is_empty());
    let mut kept = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        if !kept.ends_with(['\n', '\r']) && !part.starts_with(['\n', '\r', ',', ';', '\t', '|', '"', ' ']) {
            return None;
        }
        kept += part;
    }
    Some(kept)
}

/// Digits and separators put a zero in every other byte, and nothing puts one in other text.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros =
        |first: usize| bytes.iter().skip(first).step_by(2).take(4096).filter(|&&byte| byte == 0).count();
    let enough = (bytes.len() / 2).min(4096) / 4;
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > enough && odd > 4 * even => Some(UTF_16LE),
        (even, odd) if even > enough && even > 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, WINDOWS_1252};

    use super::*;

    #[test]
    fn every_usual_form_gives_the_same_text() {
        let text = "id,name\n1,Côte 25°\n";
        let utf16 =
            |to: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(to).collect::<Vec<u8>>();
        for saved in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("{text}\0\0\0\0\0").into_bytes(),
            text.replace('\n', "\0\0\0\r\n\0").replace(',', "\0,").into_bytes(),
            utf16(u16::to_le_bytes, &format!("\u{feff}{text}\0\0")),
            utf16(u16::to_le_bytes, text),
            utf16(u16::to_be_bytes, text),
            WINDOWS_1252.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&saved, None).unwrap().text, text);
        }
    }

    #[test]
    fn a_guess_is_owned_up_to() {
        for text in ["id,name\n1,石硤尾\n", "id,name\n1,大埔道\n2,寶珊道斜坡\n", "title = \"沙田\""]
        {
            let decoded = decode(&BIG5.encode(text).0, None).unwrap();
            assert_eq!((decoded.text.as_str(), decoded.guessed), (text, Some("Big5")));
        }
        assert_eq!(
            decode(b"\xb9", Some("windows-1250")).unwrap(),
            Decoded { text: "ą".into(), guessed: None, encoding: "windows-1250" }
        );
        assert!(decode(b"\xef\xbb\xbf\xff", None).is_err());
    }
}
