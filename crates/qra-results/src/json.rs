//! How results are written as JSON.

use std::cell::Cell;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use qra_source::Diagnostics;
use serde::{Serialize, Serializer};

use crate::indented::Indented;

thread_local! {
    static HIDES_SCENARIOS: Cell<bool> = const { Cell::new(false) };
}

/// Results that serialise with an empty list of scenarios for each hazard.
pub struct WithoutScenarios<'a, T>(pub &'a T);

impl<T: Serialize> Serialize for WithoutScenarios<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Serde hands no state down to a field.
        let before = HIDES_SCENARIOS.replace(true);
        let done = self.0.serialize(serializer);
        HIDES_SCENARIOS.set(before);
        done
    }
}

pub(crate) fn scenarios<S: Serializer>(all: &[impl Serialize], serializer: S) -> Result<S::Ok, S::Error> {
    if HIDES_SCENARIOS.get() { &[] } else { all }.serialize(serializer)
}

/// Any of the results as JSON.
pub fn to_json(results: &impl Serialize) -> String {
    // Every key here is a text or a number, and no `Serialize` fails.
    let mut bytes = Vec::new();
    let _ = write_json(results, &mut bytes);
    String::from_utf8(bytes).unwrap_or_default()
}

/// Writes that JSON without holding it all in memory.
pub fn write_json(results: &impl Serialize, mut to: impl Write) -> std::io::Result<()> {
    results.serialize(&mut serde_json::Serializer::with_formatter(&mut to, Indented::default()))?;
    to.write_all(b"\n")
}

/// The same in one allocation, by measuring it first. A text that grows would take thrice its size at its peak.
pub fn json_bytes(results: &impl Serialize) -> Arc<[u8]> {
    struct Length(usize);
    impl Write for Length {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }
        fn write_all(&mut self, bytes: &[u8]) -> std::io::Result<()> {
            self.write(bytes).map(drop)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let mut length = Length(0);
    let _ = write_json(results, &mut length);
    let mut bytes: Arc<[u8]> = std::iter::repeat_n(0, length.0).collect();
    let _ = write_json(results, BufWriter::new(Arc::make_mut(&mut bytes)));
    bytes
}

/// Sorted, so that the order of tables in the file does not show.
pub(crate) fn sentences<S: Serializer>(warnings: &Diagnostics, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(
        warnings.iter().map(|warning| &warning.message).collect::<std::collections::BTreeSet<_>>(),
    )
}

/// JSON has no infinity. The text that stands for it is the one that JavaScript and Python read as such.
pub(crate) fn extended<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    match *value {
        f64::INFINITY => serializer.serialize_str("Infinity"),
        f64::NEG_INFINITY => serializer.serialize_str("-Infinity"),
        value if value.is_nan() => serializer.serialize_none(),
        value => serializer.serialize_f64(value),
    }
}
