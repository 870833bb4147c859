//! The styles of an OpenDocument workbook.

use std::collections::HashMap;

use crate::rich_text::{Font, Position};
use crate::sheet::Scale;
use crate::xml::{Node, Tag};

/// Styles may name each other in a circle.
const MAX_ANCESTORS: usize = 20;

/// What a style sets itself. It has the rest from its parent.
#[derive(Default)]
struct Style {
    parent: Option<String>,
    number_format: Option<String>,
    is_struck: Option<bool>,
    position: Option<Position>,
    hides_sheet: bool,
}

#[derive(Default)]
pub(crate) struct Styles {
    by_name: HashMap<String, Style>,
    /// The number formats that do not show a number at its own size.
    scales: HashMap<String, Scale>,
    /// The name of the style or the number format that is open.
    open: String,
}

impl Styles {
    pub(crate) fn visit(&mut self, node: &Node) {
        match *node {
            Node::Open("style", tag) => {
                let name = |key| tag.get(key).map(String::from);
                let style = Style {
                    parent: name("parent-style-name"),
                    number_format: name("data-style-name"),
                    ..Style::default()
                };
                self.open = tag.text("name");
                self.by_name.insert(self.open.clone(), style);
            }
            Node::Open("number-style" | "currency-style", tag) => self.open = tag.text("name"),
            Node::Open("percentage-style", tag) => drop(self.scales.insert(tag.text("name"), Scale::PerCent)),
            Node::Open("number", tag)
                if tag.parse("display-factor").is_some_and(|factor: f64| factor != 1.0) =>
            {
                self.scales.insert(self.open.clone(), Scale::Thousands);
            }
            Node::Open("text-properties" | "table-properties", tag) => {
                self.by_name.get_mut(&self.open).into_iter().for_each(|style| style.amend(tag))
            }
            Node::Close("style" | "number-style" | "currency-style") => self.open.clear(),
            _ => {}
        }
    }

    fn lineage<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Style> + use<'a> {
        let parent = |style: &&Style| self.by_name.get(style.parent.as_ref()?);
        std::iter::successors(self.by_name.get(name), parent).take(MAX_ANCESTORS)
    }

    /// The font of a style, inside text that has another.
    pub(crate) fn font(&self, name: &str, outer: Font) -> Font {
        Font {
            is_struck: self.lineage(name).find_map(|style| style.is_struck).unwrap_or(outer.is_struck),
            position: self.lineage(name).find_map(|style| style.position).unwrap_or(outer.position),
        }
    }

    pub(crate) fn scale(&self, name: &str) -> Option<Scale> {
        self.scales.get(self.lineage(name).find_map(|style| style.number_format.as_ref())?).copied()
    }

    pub(crate) fn hides_sheet(&self, name: &str) -> bool {
        self.lineage(name).any(|style| style.hides_sheet)
    }
}

impl Style {
    fn amend(&mut self, tag: Tag) {
        self.hides_sheet |= tag.flag("display") == Some(false);
        let line = tag.get("text-line-through-style").or_else(|| tag.get("text-line-through-type"));
        self.is_struck = line.map(|line| line != "none").or(self.is_struck);
        // `super`, `sub`, or a height such as `33%`; then the size.
        let position = |text: &str| match text.split([' ', '%']).next().unwrap_or_default() {
            height if height == "sub" || height.starts_with('-') => Position::Lowered,
            height if height.parse() == Ok(0.0) => Position::Baseline,
            _ => Position::Raised,
        };
        self.position = tag.get("text-position").map(|text| position(&text)).or(self.position);
    }
}
