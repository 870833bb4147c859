//! A file's bytes to its text.

use std::sync::Arc;

use qra_table::{Rules, decode_by};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Source;

impl Source {
    /// The text in a file's bytes, in any usual encoding. A warning is added if that had to be guessed.
    pub fn decode(
        name: String,
        bytes: &[u8],
        diagnostics: &mut Diagnostics,
    ) -> Result<Arc<Self>, Diagnostic> {
        Self::decode_by(name, bytes, Rules::Current, diagnostics)
    }

    /// The same, by some release's rules.
    #[doc(hidden)]
    pub fn decode_by(
        name: String,
        bytes: &[u8],
        rules: Rules,
        diagnostics: &mut Diagnostics,
    ) -> Result<Arc<Self>, Diagnostic> {
        let declared = bytes.strip_prefix(b"<?xml").and_then(|rest| {
            let declaration = str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
            declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
        });
        // An editor that saves as UTF-8 leaves the old declaration in place.
        let declared = declared
            .filter(|label| str::from_utf8(bytes).is_err() && !label.to_lowercase().starts_with("utf"));
        let decoded = decode_by(bytes, declared, rules)
            .map_err(|why| Diagnostic::error(format!("cannot read {name}: {why}")))?;
        let source = Self::new(name, decoded.text);
        if let Some(encoding) = decoded.guessed {
            let first = source.text().find(|c: char| !c.is_ascii()).unwrap_or(0);
            let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
            let warning = Diagnostic::warning(format!("{file} is not Unicode, and was read as {encoding}"));
            diagnostics.push(
                warning
                    .at(&source.place(first..first + 1))
                    .hint("check its names in the report, or save it as UTF-8"),
            );
        }
        Ok(source)
    }
}
