//! What docx-rs cannot write: equations, the descriptions of pictures, and table headings that repeat.

/// Stands where an equation will. No user's text can hold it.
pub(crate) const EQUATION: &str = "\u{fffe}";

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `equations` and `descriptions` are in the order of the document.
pub(crate) fn finish(document: &str, equations: &[String], descriptions: &[String]) -> String {
    let mut pieces = document.split(EQUATION);
    let mut done = pieces.next().unwrap_or_default().to_owned();
    for (after, equation) in pieces.zip(equations) {
        done.truncate(done.rfind("<w:r>").unwrap_or(done.len()));
        done.extend([equation.as_str(), after.split_once("</w:r>").map_or(after, |(_, rest)| rest)]);
    }
    let mut pieces = done.split(r#"<wp:docPr id="1" name="Figure""#);
    let mut described = pieces.next().unwrap_or_default().to_owned();
    for ((after, description), id) in pieces.zip(descriptions).zip(1..) {
        described +=
            &format!(r#"<wp:docPr id="{id}" name="Picture {id}" descr="{}"{after}"#, escaped(description));
    }
    // Only the rows of headings have a height.
    let repeated = described.replace(r#"<w:trHeight w:val="1" w:hRule="atLeast" />"#, "<w:tblHeader />");
    let math = r#"<w:document xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" "#;
    with_header_from_the_start(&repeated.replacen("<w:document ", math, 1))
}

/// A part of the file, with the marks of its footnotes or the style of its tables.
pub(crate) fn completed(name: &str, xml: &str) -> String {
    const NOTE: &str = r#"<w:pStyle w:val="FootnoteText" /></w:pPr>"#;
    const MARK: &str = r#"<w:r><w:rPr><w:rStyle w:val="FootnoteReference" /></w:rPr><w:footnoteRef /></w:r>"#;
    const TABLE: &str =
        r#"<w:style w:type="table" w:styleId="ReportTable"><w:name w:val="Report Table" /></w:style>"#;
    match name {
        "word/footnotes.xml" => {
            xml.replace(NOTE, &format!(r#"{NOTE}{MARK}<w:r><w:t xml:space="preserve"> </w:t></w:r>"#))
        }
        "word/styles.xml" => xml.replace("</w:styles>", &format!("{TABLE}</w:styles>")),
        _ => xml.to_owned(),
    }
}

/// A section takes its header and footer from the one before, but docx-rs gives them to the last. The first is the
/// cover's, which has none.
fn with_header_from_the_start(document: &str) -> String {
    const SECTION: &str = "<w:sectPr>";
    let last = document.rsplit(SECTION).next().unwrap_or_default();
    let tags = last
        .split_inclusive('>')
        .filter(|tag| tag.starts_with("<w:headerReference") || tag.starts_with("<w:footerReference"));
    let starts: Vec<usize> = document.match_indices(SECTION).map(|(at, _)| at + SECTION.len()).collect();
    let [_, second, _, ..] = starts[..] else { return document.to_owned() };
    [&document[..second]].into_iter().chain(tags).chain([&document[second..]]).collect()
}
