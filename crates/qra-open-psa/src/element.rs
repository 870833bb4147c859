//! XML to a tree of elements. Entities are never expanded, so a small file cannot become a large one.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::model::{Error, Named, Span};

const MAX_DEPTH: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Element {
    pub tag: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
    /// The opening tag.
    pub span: Span,
}

impl Element {
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error { message: message.into(), span: self.span.clone() }
    }

    pub(crate) fn required(&self, name: &str) -> Result<&str, Error> {
        let value = self.attribute(name).filter(|value| !value.is_empty());
        value.ok_or_else(|| self.error(format!("<{}> needs the attribute `{name}`", self.tag)))
    }

    pub(crate) fn unsupported(&self) -> Error {
        self.error(format!("<{}> is not supported here", self.tag))
    }

    /// The children that carry its meaning.
    pub(crate) fn body(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| !matches!(child.tag.as_str(), "label" | "attributes"))
    }

    pub(crate) fn only_child(&self, what: &str) -> Result<&Self, Error> {
        let count = self.body().count();
        let only = self.body().next().filter(|_| count == 1);
        only.ok_or_else(|| self.error(format!("<{}> needs one {what}, but has {count}", self.tag)))
    }

    /// `id` gives the name by which the whole model knows it.
    pub(crate) fn named(&self, id: impl FnOnce(&str) -> String) -> Result<Named, Error> {
        let label = self.children.iter().find(|child| child.tag == "label");
        let label = label.map(|it| Vec::from_iter(it.text.split_whitespace()).join(" "));
        Ok(Named {
            name: id(self.required("name")?),
            label: label.filter(|text| !text.is_empty()),
            span: self.span.clone(),
        })
    }

    pub(crate) fn count(&self, attribute: &str) -> Result<usize, Error> {
        let text = self.required(attribute)?;
        text.parse().map_err(|_| self.error(format!("`{attribute}` must be a whole number, but is `{text}`")))
    }

    fn open(start: &BytesStart, span: Span) -> Result<Self, String> {
        let mut attributes = Vec::new();
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(Self { tag: start.name().0.to_owned(), attributes, span, ..Self::default() })
    }

    /// The root element of a file.
    pub(crate) fn parse(file: usize, xml: &str) -> Result<Self, Error> {
        let mut reader = Reader::from_str(xml);
        // The elements that are still open, under one that stands for the document.
        let (mut open, mut current) = (Vec::new(), Self::default());
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let span = Span { file, bytes: start..reader.buffer_position() as usize };
            let fail = |message: String| Error { message, span: span.clone() };
            let malformed = |why: String| fail(format!("this is not well-formed XML: {why}"));
            match event.map_err(|error| malformed(error.to_string()))? {
                Event::Start(_) if open.len() == MAX_DEPTH => {
                    return Err(fail(format!("elements are nested more than {MAX_DEPTH} deep")));
                }
                Event::Start(tag) => open.push(std::mem::replace(
                    &mut current,
                    Self::open(&tag, span.clone()).map_err(malformed)?,
                )),
                Event::Empty(tag) => {
                    current.children.push(Self::open(&tag, span.clone()).map_err(malformed)?)
                }
                Event::End(_) => {
                    let parent = open.pop().ok_or_else(|| malformed("this tag was never opened".into()))?;
                    let finished = std::mem::replace(&mut current, parent);
                    current.children.push(finished);
                }
                Event::Text(text) if current.text.is_empty() && text.trim().is_empty() => {}
                Event::Text(text) => current.text += &text,
                Event::CData(text) => current.text += &text,
                Event::GeneralRef(entity) => {
                    let written = format!("&{};", &*entity);
                    current.text += &quick_xml::escape::unescape(&written)
                        .map(Cow::into_owned)
                        .map_err(|error| malformed(error.to_string()))?;
                }
                Event::DocType(declaration) if declaration.contains('[') => {
                    return Err(fail(
                        "a <!DOCTYPE> that declares entities or defaults is not supported".into(),
                    ));
                }
                Event::Eof if !open.is_empty() => {
                    return Err(current.error(format!("<{}> is never closed", current.tag)));
                }
                Event::Eof => {
                    let root = current
                        .children
                        .pop()
                        .filter(|_| current.children.is_empty() && current.text.is_empty());
                    return root.ok_or(Error {
                        message: "expected one <opsa-mef> element".into(),
                        span: Span { file, bytes: 0..0 },
                    });
                }
                Event::DocType(_) | Event::Decl(_) | Event::Comment(_) | Event::PI(_) => {}
            }
        }
    }
}
