//! The records of an XLS file ([MS-XLS], section 2.1.4).

use crate::sheet::Error;

const CONTINUE: u16 = 0x003C;

/// One record, with those that continue it. It is read from its start.
pub(crate) struct Record<'a> {
    pub kind: u16,
    /// What is left of the present part.
    part: &'a [u8],
    /// The stream after that part.
    after: &'a [u8],
}

/// The first record of a stream.
fn first(stream: &[u8]) -> Option<Record<'_>> {
    let (&[k0, k1, l0, l1], rest) = stream.split_first_chunk()?;
    let (part, after) = rest.split_at_checked(u16::from_le_bytes([l0, l1]).into())?;
    Some(Record { kind: u16::from_le_bytes([k0, k1]), part, after })
}

pub(crate) fn records(stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::successors(first(stream), |record| first(record.after))
}

impl Record<'_> {
    /// How many bytes are left in the present part.
    pub(crate) fn left(&self) -> usize {
        self.part.len()
    }

    /// Moves on to the next part, if this one is used up. Says whether any bytes are left.
    pub(crate) fn has_more(&mut self) -> bool {
        while self.part.is_empty() {
            let Some(next) = first(self.after).filter(|next| next.kind == CONTINUE) else { return false };
            (self.part, self.after) = (next.part, next.after);
        }
        true
    }

    pub(crate) fn u8(&mut self) -> Result<u8, Error> {
        self.has_more();
        self.part.split_off_first().copied().ok_or_else(Error::cut_short)
    }

    pub(crate) fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.u8()?;
        }
        Ok(bytes)
    }

    pub(crate) fn u16(&mut self) -> Result<u16, Error> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub(crate) fn u32(&mut self) -> Result<u32, Error> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub(crate) fn skip(&mut self, count: usize) -> Result<(), Error> {
        (0..count).try_for_each(|_| self.u8().map(drop))
    }

    /// UTF-16 units, of one byte each unless they are `wide`. Each part says again which they are.
    pub(crate) fn units(&mut self, count: usize, mut wide: bool) -> Result<Vec<u16>, Error> {
        let unit = |_| {
            if self.part.is_empty() {
                wide = self.u8()? & 1 == 1;
            }
            if wide { self.u16() } else { self.u8().map(u16::from) }
        };
        (0..count).map(unit).collect()
    }

    /// A text after its length.
    pub(crate) fn text(&mut self, length: usize) -> Result<String, Error> {
        let wide = self.u8()? & 1 == 1;
        Ok(String::from_utf16_lossy(&self.units(length, wide)?))
    }

    /// A text with its length.
    pub(crate) fn counted_text(&mut self) -> Result<String, Error> {
        let length = self.u16()?;
        self.text(length.into())
    }

    /// A number in the packed form RK.
    pub(crate) fn packed_number(&mut self) -> Result<f64, Error> {
        let packed = self.u32()?;
        let value = match packed & 2 {
            0 => f64::from_bits(u64::from(packed & !3) << 32),
            _ => f64::from(packed.cast_signed() >> 2),
        };
        Ok(if packed & 1 == 1 { value / 100.0 } else { value })
    }
}
