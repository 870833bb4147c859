//! The ZIP file around an XLSX or ODS workbook.

use std::io::{BufReader, Cursor, Read};

use crate::sheet::Error;
use crate::xml::{self, Node};

/// The most that a workbook may hold once it is unpacked.
const MAX_UNPACKED: u64 = 1 << 30;

pub(crate) struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's name in lower case, by its place.
    names: Vec<String>,
    /// How much more may be parsed. Many sheets could name one part.
    left: u64,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(Error::damaged)?;
        let (mut left, mut names) = (MAX_UNPACKED, Vec::new());
        // The sizes that an archive declares may be false, so they are measured, and nothing is kept.
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(Error::damaged)?;
            names.push(plain(&String::from_utf8_lossy(part.name_raw())));
            left -= std::io::copy(&mut part.take(left), &mut std::io::sink()).map_err(Error::damaged)?;
            if left == 0 {
                return Err(Error::TooLarge(MAX_UNPACKED >> 20));
            }
        }
        Ok(Self { zip, names, left: MAX_UNPACKED })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.contains(&plain(name))
    }

    /// Shows each node of an XML part to `visit`.
    pub(crate) fn walk(
        &mut self,
        name: &str,
        visit: impl FnMut(Node) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let wanted = plain(name);
        let index = self.names.iter().position(|name| *name == wanted);
        let index = index.ok_or_else(|| Error::damaged(format!("it has no part {name}")))?;
        let mut part = self.zip.by_index(index).map_err(Error::damaged)?.take(self.left);
        let walked = xml::walk(BufReader::with_capacity(1 << 16, &mut part), visit);
        self.left = part.limit();
        if self.left == 0 { Err(Error::TooLarge(MAX_UNPACKED >> 20)) } else { walked }
    }
}

/// Programs differ in the case and the slashes of a part's name.
fn plain(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}
