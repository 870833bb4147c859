//! The layout of `serde_json`'s pretty printer, except that far down a long list each entry has one line. That halves
//! the size of a large tree's results.

use std::io::{Result, Write};

use serde_json::ser::Formatter;

/// So many entries of a list are spread over lines.
const SPREAD: usize = 2000;

#[derive(Default)]
pub(crate) struct Indented {
    /// How many entries each open list or object has had. An object's count no further than 1.
    entries: Vec<usize>,
    /// The depth of the list that has grown long, if one is open.
    long: Option<usize>,
}

impl Indented {
    #[inline]
    fn line<W: ?Sized + Write>(&self, to: &mut W, depth: usize) -> Result<()> {
        if self.long.is_some_and(|long| self.entries.len() > long) {
            return Ok(());
        }
        to.write_all(b"\n")?;
        (0..depth).try_for_each(|_| to.write_all(b"  "))
    }

    fn open<W: ?Sized + Write>(&mut self, to: &mut W, bracket: u8) -> Result<()> {
        self.entries.push(0);
        to.write_all(&[bracket])
    }

    #[inline]
    fn entry<W: ?Sized + Write>(&mut self, to: &mut W, is_first: bool, most: usize) -> Result<()> {
        let depth = self.entries.len();
        if let Some(entries) = self.entries.last_mut() {
            *entries = most.min(*entries + 1);
            self.long = self.long.or((*entries > SPREAD).then_some(depth));
        }
        if !is_first {
            to.write_all(b",")?;
        }
        self.line(to, depth)
    }

    fn close<W: ?Sized + Write>(&mut self, to: &mut W, bracket: u8) -> Result<()> {
        if self.entries.last() > Some(&0) {
            self.line(to, self.entries.len() - 1)?;
        }
        self.entries.pop();
        self.long = self.long.filter(|&long| long <= self.entries.len());
        to.write_all(&[bracket])
    }
}

impl Formatter for Indented {
    fn begin_array<W: ?Sized + Write>(&mut self, to: &mut W) -> Result<()> {
        self.open(to, b'[')
    }

    fn end_array<W: ?Sized + Write>(&mut self, to: &mut W) -> Result<()> {
        self.close(to, b']')
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, to: &mut W, is_first: bool) -> Result<()> {
        self.entry(to, is_first, usize::MAX)
    }

    fn begin_object<W: ?Sized + Write>(&mut self, to: &mut W) -> Result<()> {
        self.open(to, b'{')
    }

    fn end_object<W: ?Sized + Write>(&mut self, to: &mut W) -> Result<()> {
        self.close(to, b'}')
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, to: &mut W, is_first: bool) -> Result<()> {
        self.entry(to, is_first, 1)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, to: &mut W) -> Result<()> {
        if self.long.is_some() { to.write_all(b":") } else { to.write_all(b": ") }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn it_writes_what_the_pretty_printer_does() {
        let nest = |inner, _| json!({ "a": [], "b": [inner, {}, 1.5], "c": { "d": [[]] } });
        let value = (0..12).fold(json!("é"), nest);
        assert_eq!(
            *crate::json_bytes(&value),
            *(serde_json::to_string_pretty(&value).unwrap() + "\n").as_bytes()
        );
    }

    #[test]
    fn far_down_a_list_each_entry_has_one_line() {
        let value = json!({ "list": vec![json!({ "a": [1, 2], "b": {} }); 2002], "z": [1] });
        let text = crate::to_json(&value);
        let entry = r#"    {"a":[1,2],"b":{}}"#;
        assert!(text.ends_with(&format!("    }},\n{entry},\n{entry}\n  ],\n  \"z\": [\n    1\n  ]\n}}\n")));
        assert_eq!(serde_json::from_str::<serde_json::Value>(&text).unwrap(), value);
    }
}
