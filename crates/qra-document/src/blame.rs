//! typst places an error in the layout. This finds the block that caused it, by setting halves of the document.

use qra_markdown::{Block, Text, close_up_headings, plain_text, visit_texts};
use qra_source::Diagnostics;

use crate::material::Material;
use crate::press::Press;

pub(crate) fn locate(press: &mut Press, material: &Material, errors: Diagnostics) -> Diagnostics {
    let Some(first) = errors.iter().next() else { return errors };
    let mut fails = |blocks: &[Block]| {
        let mut blocks = blocks.to_vec();
        // What they refer to may be in the other half.
        visit_texts(&mut blocks, &mut |text| {
            if let Text::Reference { .. } = text {
                *text = Text::Plain("1".into());
            }
        });
        close_up_headings(&mut blocks);
        let outcome = press.lay_out(&blocks).and_then(|pages| press.print(&pages));
        outcome.is_err_and(|found| found.iter().any(|it| it.message == first.message))
    };
    if fails(&[]) {
        return errors;
    }
    let mut suspects = 0..material.blocks.len();
    while suspects.len() > 1 {
        let first_half = suspects.start..suspects.start + suspects.len() / 2;
        suspects = if fails(&material.blocks[first_half.clone()]) {
            first_half
        } else {
            first_half.end..suspects.end
        };
    }
    let (culprit, mut error) = (&material.blocks[suspects.clone()], first.clone());
    if !fails(culprit) {
        return errors;
    }
    match material.places.get(suspects.start) {
        Some(Some(place)) => error.place = Some(place.clone()),
        _ => {
            let words: String = plain_text(culprit).split_whitespace().take(12).collect::<Vec<_>>().join(" ");
            error.message += &format!(", in the part that starts “{words}”");
        }
    }
    error.into()
}
