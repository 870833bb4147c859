//! XML as a stream, so that a sheet is never held twice. Names lose their prefixes.

use std::borrow::Cow;
use std::io::BufRead;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::sheet::Error;

const MAX_DEPTH: usize = 200;

pub(crate) enum Node<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(crate) struct Tag<'a>(&'a BytesStart<'a>);

impl<'a> Tag<'a> {
    /// The values of the attributes of that name, whatever their prefixes.
    pub(crate) fn all(self, name: &'a str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let named = attributes.map_while(Result::ok).filter(move |it| local(it.key.0) == name);
        named.filter_map(|it| it.normalized_value(XmlVersion::Implicit1_0).ok())
    }

    pub(crate) fn get(self, name: &'a str) -> Option<Cow<'a, str>> {
        self.all(name).next()
    }

    pub(crate) fn text(self, name: &'a str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub(crate) fn parse<T: FromStr>(self, name: &'a str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub(crate) fn flag(self, name: &'a str) -> Option<bool> {
        self.get(name).map(|value| matches!(&*value, "1" | "true"))
    }
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

pub(crate) fn walk(
    input: impl BufRead,
    mut visit: impl FnMut(Node) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut reader, mut buffer, mut depth) = (Reader::from_reader(input), Vec::new(), 0_usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(Error::damaged)? {
            Event::Start(_) if depth == MAX_DEPTH => return Err(Error::damaged("it is nested too deeply")),
            Event::Start(tag) => {
                depth += 1;
                visit(Node::Open(local(tag.name().0), Tag(&tag)))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Node::Close(local(tag.name().0)))?;
            }
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Node::Text(&text))?,
            Event::GeneralRef(entity) => {
                let written = format!("&{};", &*entity);
                visit(Node::Text(&quick_xml::escape::unescape(&written).map_err(Error::damaged)?))?;
            }
            Event::Eof if depth > 0 => return Err(Error::cut_short()),
            Event::Eof => return Ok(()),
            Event::Empty(_) | Event::DocType(_) | Event::Decl(_) | Event::Comment(_) | Event::PI(_) => {}
        }
    }
}
