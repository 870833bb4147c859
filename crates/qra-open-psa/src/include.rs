//! Puts the files that a model includes in their places, by the format's own `<include>` or by XInclude.

use crate::element::Element;
use crate::model::Error;

const DEEPEST: usize = 8;
const MOST_BYTES: usize = 256 << 20;
/// Each file counts as at least so many bytes.
const LEAST_BYTES: usize = 64 << 10;

/// Given the number of a file and a path in it, gives the number and the text of the file that is meant, or why not.
pub type Opener<'a> = &'a mut dyn FnMut(usize, &str) -> Result<(usize, String), String>;

pub(crate) struct Includer<'a> {
    pub open: Opener<'a>,
    pub bytes: usize,
    pub errors: Vec<Error>,
}

/// The part of a file that is asked for, by a plain path such as `xpointer(/opsa-mef/*)`.
fn pointed_at(root: Element, include: &Element) -> Result<Vec<Element>, Error> {
    let Some(pointer) = include.attribute("xpointer") else {
        return Ok(if root.tag == "opsa-mef" { root.children } else { vec![root] });
    };
    let path = pointer.strip_prefix("xpointer(/").and_then(|it| it.strip_suffix(')')).unwrap_or_default();
    let mut found = vec![Element { children: vec![root], ..Element::default() }];
    for step in path.split('/') {
        found =
            found.into_iter().flat_map(|it| it.children).filter(|it| step == "*" || it.tag == step).collect();
    }
    match found.is_empty() {
        true => Err(include.error(format!(
            "`{pointer}` finds nothing, or is not a plain path such as `xpointer(/opsa-mef/*)`"
        ))),
        false => Ok(found),
    }
}

impl Includer<'_> {
    /// `depth` is the number of includes that it lies within.
    pub(crate) fn expand(&mut self, elements: &mut Vec<Element>, depth: usize) {
        let is_include = |it: &Element| it.tag == "include" || it.tag.ends_with(":include");
        elements.iter_mut().for_each(|it| self.expand(&mut it.children, depth));
        if elements.iter().any(is_include) {
            for element in std::mem::take(elements) {
                match is_include(&element).then(|| self.included(&element, depth)) {
                    None => elements.push(element),
                    Some(Ok(found)) => elements.extend(found),
                    Some(Err(error)) => self.errors.push(error),
                }
            }
        }
    }

    fn included(&mut self, include: &Element, depth: usize) -> Result<Vec<Element>, Error> {
        let path = include.attribute("href").map_or_else(|| include.required("file"), Ok)?;
        if depth == DEEPEST || self.bytes > MOST_BYTES {
            return Err(include.error(format!("`{path}` includes itself, or the model includes too much")));
        }
        let (file, text) = (self.open)(include.span.file, path).map_err(|why| include.error(why))?;
        self.bytes += text.len().max(LEAST_BYTES);
        let mut found = pointed_at(Element::parse(file, &text)?, include)?;
        self.expand(&mut found, depth + 1);
        Ok(found)
    }
}
