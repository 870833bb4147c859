//! The files inside a PDF. It may come from anyone, so only its list of attachments is read, within limits.

use std::io::Read;

use hayro_syntax::Pdf;
use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use qra_model::MemoryFolder;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;
const MAX_ENTRIES: usize = 20_000;

/// Every attachment, by name.
pub(crate) fn attachments(pdf: Vec<u8>) -> Result<MemoryFolder, String> {
    // The parser is not ours, and recurses.
    let reader = std::thread::Builder::new()
        .stack_size(256 << 20)
        .spawn(|| read(pdf))
        .map_err(|error| error.to_string())?;
    reader.join().unwrap_or_else(|_| Err("it is damaged".into()))
}

fn read(bytes: Vec<u8>) -> Result<MemoryFolder, String> {
    let pdf = Pdf::new(bytes).map_err(|_| "it is not a PDF, or is damaged or encrypted")?;
    let root = pdf.xref().get::<Dict>(pdf.xref().root_id());
    let mut pending: Vec<Dict> =
        root.and_then(|root| root.get::<Dict>(b"Names")?.get(b"EmbeddedFiles")).into_iter().collect();
    let (mut files, mut room, mut entries) = (MemoryFolder::new(), MAX_UNPACKED_BYTES, 0);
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
            // Names that this program writes are ASCII; another may have saved them again as UTF-16.
            let name: String = name
                .as_bytes()
                .iter()
                .filter(|byte| byte.is_ascii_graphic() || **byte == b' ')
                .map(|&byte| char::from(byte))
                .collect();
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
    Ok(files)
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
