//! Plans and diagrams in SVG.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use encoding_rs::Encoding;
use roxmltree::{Document, Node, ParsingOptions};

use crate::photograph;
use crate::prepared::Prepared;

pub(crate) fn prepare(
    bytes: &[u8],
    linked: &[(String, Arc<[u8]>)],
    budget: usize,
) -> Result<Prepared, String> {
    let source = decode(bytes)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document =
        Document::parse_with_options(&source, options).map_err(|error| format!("is damaged: {error}"))?;
    let pictures: Vec<Node> = document.descendants().filter(|it| it.has_tag_name("image")).collect();
    let (mut whole, mut copied) = (String::new(), 0);
    for address in pictures.iter().filter_map(|it| it.attributes().find(|it| it.name() == "href")) {
        let range = address.range_value();
        let Some(written) = source.get(range.clone()).filter(|_| range.start >= copied) else { continue };
        if let Some(embedded) = embed(written, address.value(), linked, budget / pictures.len().min(4))? {
            whole.extend([&source[copied..range.start], &embedded]);
            copied = range.end;
        }
    }
    whole += &source[copied..];
    let text = document.descendants().filter(|it| it.has_tag_name("text")).map(words).collect();
    Ok(Prepared {
        extension: "svg",
        bytes: whole.into_bytes().into(),
        text,
        losses: lost_labels(&document).into_iter().collect(),
    })
}

/// The text in UTF-8, without a declaration that says otherwise.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declared =
        start.split("?>").next().and_then(|it| it.split_once("encoding=")?.1.split(['"', '\'']).nth(1));
    let encoding = match declared.filter(|_| start.starts_with("<?xml")) {
        Some(label) => Encoding::for_label(label.as_bytes())
            .ok_or_else(|| format!("is in the unknown encoding {label}"))?,
        None => encoding_rs::UTF_8,
    };
    let (text, encoding, is_damaged) = encoding.decode(bytes);
    if is_damaged {
        return Err(format!("is not in {} throughout; save it as UTF-8", encoding.name()));
    }
    Ok(text
        .strip_prefix("<?xml ")
        .and_then(|it| it.split_once("?>"))
        .map_or(&*text, |(_, rest)| rest)
        .to_owned())
}

/// The address of a picture that is within the file, and fit to be set; none if it is so already.
fn embed(
    written: &str,
    address: &str,
    linked: &[(String, Arc<[u8]>)],
    budget: usize,
) -> Result<Option<String>, String> {
    let (bytes, is_within) = match address.strip_prefix("data:") {
        Some(data) => {
            let coded = data.split_once(";base64,").map(|(_, it)| it.replace(char::is_whitespace, ""));
            (coded.and_then(|it| STANDARD.decode(it).ok()).unwrap_or_default(), true)
        }
        None => match linked.iter().find(|(it, _)| it == written) {
            Some((_, bytes)) => (bytes.to_vec(), false),
            None => {
                return Err(format!(
                    "shows `{address}`, which is not in the project's folder; copy it in, or embed it"
                ));
            }
        },
    };
    let (kind, bytes) = match image::guess_format(&bytes) {
        Ok(format) => {
            match photograph::fit(&bytes, budget).map_err(|why| format!("holds a picture that {why}"))? {
                Some((extension, fitted)) => {
                    (if extension == "png" { "image/png" } else { "image/jpeg" }, fitted)
                }
                None if is_within => return Ok(None),
                None => (format.to_mime_type(), bytes),
            }
        }
        Err(_) if is_within => return Ok(None),
        Err(_) => ("image/svg+xml", bytes),
    };
    Ok(Some(format!("data:{kind};base64,{}", STANDARD.encode(bytes))))
}

fn words(node: Node) -> String {
    let texts = node
        .descendants()
        .filter(|it| it.is_text() && !it.parent().is_some_and(|it| it.has_tag_name("style")));
    texts.filter_map(|it| it.text()).flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// Mermaid, draw.io and older Inkscape keep their labels in forms that only a browser, or they, can set.
fn lost_labels(document: &Document) -> Option<String> {
    let is_kept = |node: &Node| {
        let fallback = node.next_siblings().filter(|it| it.has_tag_name("text"));
        let is_whole = |it: Node| words(it).replace(' ', "") == words(*node).replace(' ', "");
        node.parent().is_some_and(|it| it.has_tag_name("switch")) && fallback.into_iter().any(is_whole)
    };
    let holders =
        document.descendants().filter(|it| it.has_tag_name("foreignObject") || it.has_tag_name("flowRoot"));
    let lost: Vec<String> =
        holders.filter(|it| !is_kept(it)).map(words).filter(|it| !it.is_empty()).collect();
    let first: String = lost.first()?.chars().take(40).collect();
    Some(format!(
        "has labels that cannot be set, and are left out or cut short: {} in all, the first being “{first}”; \
         export it as PNG, or with its text as plain SVG text",
        lost.len()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(inside: &str) -> String {
        format!("<svg xmlns='http://www.w3.org/2000/svg'>{inside}</svg>")
    }

    #[test]
    fn its_text_is_found_in_any_encoding() {
        let latin =
            [b"<?xml version='1.0' encoding='ISO-8859-1'?>", svg("<text>45@ &#x659C;</text>").as_bytes()]
                .concat();
        let latin: Vec<u8> = latin.into_iter().map(|byte| if byte == b'@' { 0xb0 } else { byte }).collect();
        assert_eq!(prepare(&latin, &[], 1 << 20).unwrap().text, "45° 斜");
    }

    #[test]
    fn what_would_be_lost_is_named() {
        let losses = |inside: &str| prepare(svg(inside).as_bytes(), &[], 1 << 20).map(|it| it.losses.len());
        assert_eq!(losses("<foreignObject><p>Toe</p></foreignObject><flowRoot>Crest</flowRoot>"), Ok(1));
        assert_eq!(
            losses("<switch><foreignObject><p>Toe</p></foreignObject><text>Toe</text></switch>"),
            Ok(0)
        );
        assert!(losses("<image href='aerial.png'/>").unwrap_err().contains("aerial.png"));
    }
}
