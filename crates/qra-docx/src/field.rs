//! Word's fields: numbers and references that follow an edit.

use docx_rs::{FieldCharType, InstrText, Run};

use crate::finish::escaped;

/// A field, with what it shows until Word works it out.
pub(crate) fn field(instruction: &str, shown: &str) -> Vec<Run> {
    [open_field(instruction, false), vec![Run::new().add_text(shown), close_field()]].concat()
}

pub(crate) fn open_field(instruction: &str, is_stale: bool) -> Vec<Run> {
    let instruction = InstrText::Unsupported(format!(" {} ", escaped(instruction)));
    vec![
        Run::new().add_field_char(FieldCharType::Begin, is_stale),
        Run::new().add_instr_text(instruction),
        Run::new().add_field_char(FieldCharType::Separate, false),
    ]
}

pub(crate) fn close_field() -> Run {
    Run::new().add_field_char(FieldCharType::End, false)
}
