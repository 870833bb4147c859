//! The archive around the document. docx-rs neither compresses it nor embeds a font, and without the report's font
//! the columns of its tables would be too narrow for their numbers.

use std::io::{Cursor, Read, Write};

use qra_document::Front;
use qra_templates::TYPEFACE;
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::finish::{completed, escaped};
use crate::order::in_schema_order;

const WORD: &str = r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main""#;
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const XML: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;

/// Word makes a bold of these. A firm's own font is not embedded, since its licence may forbid that.
const FACES: [(&str, &str); 2] = [("Regular", "-Regular.ttf"), ("Italic", "-It.ttf")];
/// ECMA-376 has the first 32 bytes of a font masked by its key. This one has the same byte throughout.
const KEY: (&str, u8) = ("{51515151-5151-5151-5151-515151515151}", 0x51);

/// `packed` is the archive that docx-rs wrote.
pub(crate) fn repack(packed: Vec<u8>, front: &Front) -> ZipResult<Vec<u8>> {
    let mut own =
        vec![("word/settings.xml".to_owned(), settings()), ("docProps/core.xml".into(), about(front))];
    if front.fonts.iter().any(|family| family == TYPEFACE) {
        own.extend(fonts());
    }
    let (mut old, mut new) = (ZipArchive::new(Cursor::new(packed))?, ZipWriter::new(Cursor::new(Vec::new())));
    let options =
        SimpleFileOptions::default().last_modified_time(zip::DateTime::default()).system(zip::System::Unix);
    for at in 0..old.len() {
        let (mut part, mut bytes) = (old.by_index(at)?, Vec::new());
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        if part.is_dir() || own.iter().any(|(own, _)| *own == name) {
            continue;
        }
        part.read_to_end(&mut bytes)?;
        if name == "[Content_Types].xml" {
            let font = r#"<Default Extension="odttf" ContentType="application/vnd.openxmlformats-officedocument.obfuscatedFont"/>"#;
            bytes =
                String::from_utf8_lossy(&bytes).replacen("<Default ", &format!("{font}<Default "), 1).into();
        }
        if name.starts_with("word/") && name.ends_with(".xml") {
            // XML has no other control characters, and Word would refuse the file.
            let is_barred =
                |c: char| c < ' ' && !"\t\n\r".contains(c) || matches!(c, '\u{fffe}' | '\u{ffff}');
            bytes =
                in_schema_order(&completed(&name, &String::from_utf8_lossy(&bytes).replace(is_barred, " ")))
                    .into();
        }
        new.start_file(name, options)?;
        new.write_all(&bytes)?;
    }
    for (name, bytes) in own {
        new.start_file(name, options)?;
        new.write_all(&bytes)?;
    }
    Ok(new.finish()?.into_inner())
}

/// Those of docx-rs are for Japanese text.
fn settings() -> Vec<u8> {
    let mode = r#"w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15""#;
    format!("{XML}<w:settings {WORD}><w:embedTrueTypeFonts/><w:compat><w:compatSetting {mode}/></w:compat></w:settings>")
        .into()
}

fn about(front: &Front) -> Vec<u8> {
    let (title, firm) = (escaped(&front.title), escaped(front.firm.as_deref().unwrap_or_default()));
    format!(
        "{XML}<cp:coreProperties \
         xmlns:cp=\"http://schemas.openxmlformats.org/package/2006/metadata/core-properties\" \
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\
         <dc:title>{title}</dc:title><dc:creator>{firm}</dc:creator></cp:coreProperties>"
    )
    .into()
}

fn fonts() -> Vec<(String, Vec<u8>)> {
    let ((key, mask), mut parts) = (KEY, Vec::new());
    let (mut embedded, mut links) = (String::new(), String::new());
    for (face, ending) in FACES {
        let Some((_, file)) = qra_templates::fonts().find(|(name, _)| name.ends_with(ending)) else {
            continue;
        };
        let mut masked = file.to_vec();
        masked.iter_mut().take(32).for_each(|byte| *byte ^= mask);
        parts.push((format!("word/fonts/{face}.odttf"), masked));
        embedded += &format!(r#"<w:embed{face} r:id="rId{face}" w:fontKey="{key}"/>"#);
        links += &format!(
            r#"<Relationship Id="rId{face}" Type="{RELATIONSHIPS}/font" Target="fonts/{face}.odttf"/>"#
        );
    }
    let table = format!(
        "{XML}<w:fonts {WORD} xmlns:r=\"{RELATIONSHIPS}\"><w:font w:name=\"{TYPEFACE}\"><w:altName w:val=\"Calibri\"/>\
         <w:family w:val=\"swiss\"/><w:pitch w:val=\"variable\"/>{embedded}</w:font></w:fonts>"
    );
    let links = format!(
        "{XML}<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{links}</Relationships>"
    );
    parts.push(("word/fontTable.xml".into(), table.into()));
    parts.push(("word/_rels/fontTable.xml.rels".into(), links.into()));
    parts
}
