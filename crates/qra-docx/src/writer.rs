//! A Word file as it is being written.

use std::collections::HashMap;

use docx_rs::{
    AbstractNumbering, Docx, Numbering, PageOrientationType, PageSize, Paragraph, SectionProperty, Table,
    XMLDocx,
};
use qra_document::Material;
use qra_picture::Rasteriser;

use crate::equation::{self, Equation};
use crate::finish::finish;
use crate::numbers::{Counter, Index};
use crate::styles::{BULLETS, Page, blank};

enum Element {
    Paragraph(Box<Paragraph>),
    Table(Box<Table>),
}

/// What a block stands in.
#[derive(Clone, Copy, Default)]
pub(crate) struct Within {
    /// How many lists and quotations are around it.
    pub depth: usize,
    /// The numbering of the list whose item it starts.
    pub item_of: Option<usize>,
    pub is_quoted: bool,
}

pub(crate) struct Writer<'a> {
    pub material: &'a Material,
    pub index: Index,
    pub counter: Counter,
    pub known_equations: HashMap<String, Equation>,
    pub rasteriser: Rasteriser,
    /// In Office Math, as they are met.
    pub equations: Vec<String>,
    /// Of the pictures, as they are met.
    pub descriptions: Vec<String>,
    pub footnotes: usize,
    /// Whether the next paragraph starts a page.
    pub breaks_page: bool,
    pub is_turned: bool,
    body: Vec<Element>,
    lists: Vec<AbstractNumbering>,
    document: Docx,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(material: &'a Material) -> Self {
        let mut index = Index::default();
        index.add(&material.blocks);
        Self {
            material,
            index,
            counter: Counter::default(),
            known_equations: material
                .layout
                .get("equations.typ")
                .map(|it| equation::read(it.text()))
                .unwrap_or_default(),
            rasteriser: Rasteriser::new(
                material.fonts.files(),
                material.front.fonts.first().map_or("", String::as_str),
            ),
            equations: Vec::new(),
            descriptions: Vec::new(),
            footnotes: 0,
            breaks_page: false,
            is_turned: false,
            body: Vec::new(),
            lists: Vec::new(),
            document: blank(&material.front),
        }
    }

    pub(crate) fn add(&mut self, paragraph: Paragraph) {
        let paragraph =
            if std::mem::take(&mut self.breaks_page) { paragraph.page_break_before(true) } else { paragraph };
        self.body.push(Element::Paragraph(paragraph.into()));
    }

    /// With a small gap under it, which also keeps Word from joining it to the next.
    pub(crate) fn add_table(&mut self, table: Table) {
        self.body.push(Element::Table(table.into()));
        self.add(Paragraph::new().size(12));
    }

    /// The id of a new ordered list.
    pub(crate) fn new_list(&mut self, start: usize) -> usize {
        let id = BULLETS + 1 + self.lists.len();
        self.lists.push(crate::styles::list(id, "decimal", start));
        id
    }

    /// What follows starts a new page, turned or not.
    pub(crate) fn end_section(&mut self, turns: bool) {
        let Page { width, height, margin } = Page::of(&self.material.front, self.is_turned);
        let orientation =
            if self.is_turned { PageOrientationType::Landscape } else { PageOrientationType::Portrait };
        let section = SectionProperty::new()
            .page_size(PageSize::new().size(width, height).orient(orientation))
            .page_margin(margin);
        (self.is_turned, self.breaks_page) = (turns, false);
        self.add(Paragraph::new().size(2).section_property(section));
    }

    pub(crate) fn finish(self) -> XMLDocx {
        let Page { width, height, margin } = Page::of(&self.material.front, self.is_turned);
        let mut document = self.document.page_size(width, height).page_margin(margin);
        if self.is_turned {
            document = document.page_orient(PageOrientationType::Landscape);
        }
        for (id, list) in (BULLETS + 1..).zip(self.lists) {
            document = document.add_abstract_numbering(list).add_numbering(Numbering::new(id, id));
        }
        let add = |document: Docx, element| match element {
            Element::Paragraph(paragraph) => document.add_paragraph(*paragraph),
            Element::Table(table) => document.add_table(*table),
        };
        let mut built = self.body.into_iter().fold(document, add).build();
        built.document =
            finish(&String::from_utf8_lossy(&built.document), &self.equations, &self.descriptions).into();
        built
    }
}
