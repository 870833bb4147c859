//! The files inside a PDF. It may come from anyone, so only its list of attachments is read, within limits.

use std::io::Read;

use hayro_syntax::Pdf;
use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use qra_model::MemoryFolder;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;
const MAX_ENTRIES: usize = 20_000;

/// What a PDF has attached.
#[derive(Default)]
pub(crate) struct Attachments {
    /// By the names that a viewer shows.
    pub files: MemoryFolder,
    /// Any other name under which one is listed, with the name that is shown.
    pub aliases: Vec<(String, String)>,
    /// The names of those that are pinned to a page.
    pub pinned: Vec<String>,
}

pub(crate) fn attachments(pdf: Vec<u8>) -> Result<Attachments, String> {
    // The parser is not ours, and recurses.
    let reader = std::thread::Builder::new()
        .stack_size(256 << 20)
        .spawn(|| read(pdf))
        .map_err(|error| error.to_string())?;
    reader.join().unwrap_or_else(|_| Err("it is damaged".into()))
}

/// A PDF's text is in UTF-16 or UTF-8 after a mark, and else close to Latin-1.
fn text(string: &hayro_syntax::object::String) -> String {
    match string.as_bytes() {
        [0xfe, 0xff, rest @ ..] => String::from_utf16_lossy(
            &rest.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect::<Vec<_>>(),
        ),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        bytes => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}

/// A file's own names, with the one that viewers prefer first.
fn names_of(file: &Dict) -> Vec<String> {
    [&b"UF"[..], b"F"].iter().filter_map(|key| Some(text(&file.get(key)?))).collect()
}

fn pinned(pdf: &Pdf) -> Vec<String> {
    let lists = pdf.pages().iter().filter_map(|page| page.raw().get::<Array>(b"Annots"));
    let files = lists
        .flat_map(|list| list.iter::<Dict>().take(MAX_ENTRIES).collect::<Vec<_>>())
        .filter_map(|it| it.get::<Dict>(b"FS"));
    files.take(MAX_ENTRIES).map(|file| names_of(&file).into_iter().next().unwrap_or_default()).collect()
}

fn read(bytes: Vec<u8>) -> Result<Attachments, String> {
    let pdf = Pdf::new(bytes).map_err(|_| "it is not a PDF, or is damaged or encrypted")?;
    let root = pdf.xref().get::<Dict>(pdf.xref().root_id());
    let mut pending: Vec<Dict> =
        root.and_then(|root| root.get::<Dict>(b"Names")?.get(b"EmbeddedFiles")).into_iter().collect();
    let (mut files, mut room, mut entries) = (MemoryFolder::new(), MAX_UNPACKED_BYTES, 0);
    let mut aliases = Vec::new();
    while let Some(node) = pending.pop() {
        pending
            .extend(node.get::<Array>(b"Kids").iter().flat_map(|kids| kids.iter::<Dict>().take(MAX_ENTRIES)));
        let listed: Vec<Object> = node
            .get::<Array>(b"Names")
            .iter()
            .flat_map(|names| names.iter::<Object>().take(2 * MAX_ENTRIES))
            .collect();
        entries += 1 + listed.len() / 2;
        if entries + pending.len() > MAX_ENTRIES {
            return Err(format!("it lists more than {MAX_ENTRIES} attachments"));
        }
        for pair in listed.chunks_exact(2) {
            let [Object::String(name), Object::Dict(file)] = pair else {
                return Err("its list of attachments is damaged".into());
            };
            let mut names = names_of(file).into_iter().chain([text(name)]);
            let name = names.next().unwrap_or_default();
            aliases.extend(names.filter(|other| *other != name).map(|other| (other, name.clone())));
            let streams = file
                .get::<Dict>(b"EF")
                .into_iter()
                .flat_map(|streams| [streams.get::<Stream>(b"F"), streams.get::<Stream>(b"UF")])
                .flatten();
            let mut streams: Vec<Stream> = streams.collect();
            streams.dedup_by_key(|stream| stream.obj_id());
            // Viewers differ in which of two they would show.
            let [stream] = &streams[..] else {
                return Err(format!("the attachment `{name}` does not have exactly one content"));
            };
            let contents = unpack(stream, room).map_err(|why| format!("the attachment `{name}` {why}"))?;
            room -= contents.len() as u64;
            if files.insert(name.clone(), contents.into()).is_some() {
                return Err(format!("two attachments are called `{name}`"));
            }
        }
    }
    Ok(Attachments { files, aliases, pinned: pinned(&pdf) })
}

fn unpack(stream: &Stream, room: u64) -> Result<Vec<u8>, String> {
    let (raw, dict) = (stream.raw_data(), stream.dict());
    let filters: Vec<Name> = dict
        .get::<Name>(b"Filter")
        .into_iter()
        .chain(dict.get::<Array>(b"Filter").iter().flat_map(|all| all.iter::<Name>().take(2)))
        .collect();
    let reader: Box<dyn Read> = match &filters[..] {
        [] => Box::new(&*raw),
        [only] if &**only == b"FlateDecode" && !dict.contains_key(b"DecodeParms") => {
            Box::new(flate2::read::ZlibDecoder::new(&*raw))
        }
        _ => return Err("is packed in a way that this program does not write".into()),
    };
    let mut contents = Vec::new();
    reader.take(room + 1).read_to_end(&mut contents).map_err(|_| "is damaged")?;
    if contents.len() as u64 > room { Err("unpacks to more than the limit".into()) } else { Ok(contents) }
}
