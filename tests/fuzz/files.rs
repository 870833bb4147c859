//! Workbooks, the texts in their cells, pictures and PDF files. The samples beside this file are invented, and were
//! saved by LibreOffice.

use std::io::{Cursor, Read, Write};
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;
use qra_table::{Axis, Settings, Table};

use super::{Edit, config, damage, edits};

/// Bytes that make a length or an offset extreme.
fn bytes_changed() -> impl Strategy<Value = Vec<(Index, u8)>> {
    prop::collection::vec(
        (any::<Index>(), prop_oneof![prop::sample::select(&[0, 1, 0x7f, 0x80, 0xff][..]), any::<u8>()]),
        1..8,
    )
}

fn with_bytes(whole: &[u8], changes: &[(Index, u8)]) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
    bytes
}

/// An archive with one of its parts damaged, so that the damage gets past its checksums.
fn with_part(whole: &[u8], part: Index, edits: &[Edit]) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(whole)).unwrap();
    let is_read = |name: &str| {
        name.ends_with(".rels") || name.starts_with("xl/") && !name.contains("theme") || name == "content.xml"
    };
    let names = Vec::from_iter(old.file_names().map(|it| it.unwrap().to_string()).filter(|it| is_read(it)));
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for at in 0..old.len() {
        let (mut file, mut bytes) = (old.by_index(at).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        let name = file.name().unwrap().to_string();
        new.start_file(&name, stored).unwrap();
        new.write_all(&if name == *part.get(&names) { damage(&bytes, edits) } else { bytes.into() }).unwrap();
    }
    new.finish().unwrap().into_inner()
}

/// Reads every column in every way. Gives the number of rows.
fn read_whole(bytes: &[u8]) -> Option<usize> {
    let table = Table::read(bytes, &Settings::default(), Some("id")).ok()?;
    let columns = Vec::from_iter((0..table.headers.len()).map(|at| (at, None)));
    assert!(table.numbers(&columns).concat().into_iter().flatten().flatten().all(f64::is_finite));
    for (column, _) in columns {
        drop(table.dates(column, None));
        let latitudes =
            table.rows.iter().filter_map(|row| table.degrees(row, column, Axis::Latitude).ok()?);
        assert!(latitudes.into_iter().all(f64::is_finite));
    }
    Some(table.rows.len())
}

#[test]
fn workbooks() {
    let books: [&[u8]; 3] =
        [include_bytes!("slopes.xlsx"), include_bytes!("slopes.ods"), include_bytes!("slopes.xls")];
    assert_eq!(books.map(read_whole), [Some(4); 3]);
    proptest!(config(), |(which in 0..3usize, part in any::<Index>(), edits in edits(), changes in bytes_changed())| {
        read_whole(&with_bytes(books[which], &changes));
        (which < 2).then(|| read_whole(&with_part(books[which], part, &edits)));
    });
}

#[test]
fn texts_in_cells() {
    let piece = r#"[0-9]{1,4}|[-+.,:/ %°'"′″NSEWeD^×−⁻²³¹*<$€é\u{a0}]|10| in |Jan|T|1e308|total"#;
    let cell =
        prop::collection::vec(prop::string::string_regex(piece).unwrap(), 0..8).prop_map(|it| it.concat());
    proptest!(config(), |(cells in prop::collection::vec(cell, 8))| {
        let row = |cells: &[String]| Vec::from_iter(cells.iter().map(|it| format!("\"{}\"", it.replace('"', "\"\"")))).join(";");
        read_whole(format!("id;b\n{}", Vec::from_iter(cells.chunks(2).map(row)).join("\n")).as_bytes());
    });
}

#[test]
fn pictures_and_appended_pages() {
    let plan = include_bytes!("../format_1/shek-kip-mei/text/plan.svg");
    let photographs: [(&str, &[u8]); 2] =
        [("jpg", include_bytes!("../pictures/red-cmyk.jpg")), ("png", include_bytes!("face.png"))];
    let is_settled = |extension, bytes: Arc<[u8]>| {
        qra_picture::prepare(extension, &bytes, &[], 200)
            .map_or_else(|why| !why.is_empty(), |it| !it.bytes.is_empty())
    };
    let pages = include_bytes!("slopes.pdf");
    assert_eq!(qra_picture::pages(pages, 1 << 20).map(|it| it.len()), Ok(1));
    proptest!(config(), |(edits in edits(), changes in bytes_changed())| {
        assert!(is_settled("svg", damage(plan, &edits)));
        assert!(photographs.iter().all(|(extension, it)| is_settled(extension, with_bytes(it, &changes).into())));
        assert!(qra_picture::pages(&damage(pages, &edits), 1 << 20).err().is_none_or(|why| !why.is_empty()));
    });
}
