//! The engineer's own sections and appendices, as blocks.

use std::sync::Arc;

use minijinja::value::Value;
use qra_markdown::{
    Block, Orientation, Parsed, Placing, Text, parse_in_full, place_of, printable, visit_blocks,
};
use qra_presentation::{Appendix, Chapter, Picture};
use qra_source::{Diagnostic, Diagnostics, Place, Source};

use crate::figures::Figures;
use crate::fill::fill_own;

/// A picture, or one page of a PDF, that the document now holds.
pub struct Placed {
    /// The name of its file there.
    pub file: String,
    /// Whether it is a page that is wider than it is high.
    pub is_landscape: bool,
}

/// Keeps one of the engineer's pictures, or all the pages of a PDF.
pub(crate) type AddPicture<'a> = &'a mut dyn FnMut(&Picture) -> Result<Vec<Placed>, Diagnostic>;

/// The blocks of a document so far.
pub(crate) struct Draft<'a> {
    pub context: &'a Value,
    pub figures: &'a Figures,
    pub add_picture: AddPicture<'a>,
    pub blocks: Vec<Block>,
    /// For each that the engineer wrote, where.
    pub places: Vec<Option<Place>>,
    pub warnings: Diagnostics,
}

impl Draft<'_> {
    pub(crate) fn push(&mut self, block: Block, place: Option<Place>) {
        self.blocks.push(block);
        self.places.push(place);
    }

    pub(crate) fn add_chapter(&mut self, chapter: &Chapter) -> Result<(), Diagnostic> {
        let filled = fill_own(&chapter.source, self.context.clone())?.replace('\u{feff}', "");
        let filled: String =
            filled.chars().map(|c| if c.is_ascii_whitespace() { c } else { printable(c) }).collect();
        let Parsed { mut blocks, starts, doubts } = parse_in_full(&filled);
        let place = |at: usize| line_in(&chapter.source, &filled, at);
        for doubt in doubts {
            self.warnings.push(Diagnostic::warning(doubt.message).at(&place(doubt.at)).hint(doubt.hint));
        }
        let mut fault = None;
        visit_blocks(&mut blocks, &mut |block| {
            let Block::Figure { file, alt, .. } = block else { return };
            match self.picture(chapter, file, alt) {
                Ok(name) => *file = name,
                Err(error) => drop(fault.get_or_insert(error)),
            }
        });
        blocks.into_iter().zip(starts).for_each(|(block, start)| self.push(block, Some(place(start))));
        fault.map_or(Ok(()), Err)
    }

    fn picture(&mut self, chapter: &Chapter, file: &str, alt: &str) -> Result<String, Diagnostic> {
        let refuse = |why: &str| {
            let place = place_of(&chapter.source, file).unwrap_or_else(|| chapter.source.line(1));
            Err(Diagnostic::error(format!("the figure `{file}` {why}"))
                .at(&place)
                .hint("write ![Caption](path/to/picture.png \"What it shows\")"))
        };
        match chapter.pictures.get(file) {
            _ if alt.trim().is_empty() => refuse("has no caption"),
            Some(picture) => Ok((self.add_picture)(picture)?.pop().map(|it| it.file).unwrap_or_default()),
            None if self.figures.svgs.contains_key(file) => Ok(file.to_owned()),
            None => refuse("is not one of the project's pictures or charts"),
        }
    }

    pub(crate) fn add_appendix(&mut self, appendix: &Appendix) -> Result<(), Diagnostic> {
        match appendix {
            Appendix::Text(chapter) => self.add_text_appendix(chapter),
            Appendix::Pages { title, pdf } => self.add_pages(title, pdf),
            _ => Ok(()),
        }
    }

    fn add_text_appendix(&mut self, chapter: &Chapter) -> Result<(), Diagnostic> {
        let first = self.blocks.len();
        self.add_chapter(chapter)?;
        if !matches!(self.blocks.get(first), Some(Block::Heading { .. }) | None) {
            let warning =
                Diagnostic::warning("this appendix has no heading, so it runs on from what is before it");
            self.warnings.push(warning.at(&chapter.source.line(1)).hint("start it with `# Its title`"));
        }
        Ok(())
    }

    fn add_pages(&mut self, title: &str, pdf: &Picture) -> Result<(), Diagnostic> {
        let (title, pages): (String, _) = (title.chars().map(printable).collect(), (self.add_picture)(pdf)?);
        self.push(
            Block::Heading { level: 1, id: None, text: Text::Plain(title.clone()) },
            Some(pdf.place.clone()),
        );
        let count = pages.len();
        for (Placed { file, is_landscape }, number) in pages.into_iter().zip(1..) {
            let alt = if count == 1 { title.clone() } else { format!("{title} ({number}/{count})") };
            let page = Some(if is_landscape { Orientation::Landscape } else { Orientation::Portrait });
            let placing = Placing { page, ..Placing::default() };
            self.push(
                Block::Figure { id: None, caption: Text::Plain(alt.clone()), file, alt, placing },
                Some(pdf.place.clone()),
            );
        }
        Ok(())
    }
}

/// The line of a template that gave a byte of its output. Its values and loops may have moved or changed it.
fn line_in(source: &Arc<Source>, filled: &str, at: usize) -> Place {
    let (before, after) = filled.split_at(filled.floor_char_boundary(at));
    let number = before.matches('\n').count() + 1;
    let line = after.lines().next().unwrap_or_default();
    let opening = &line[..line.floor_char_boundary(line.find("&#0").unwrap_or(usize::MAX).min(24))];
    let alike =
        (1_usize..).zip(source.text().lines()).filter(|(_, it)| it.contains(opening)).map(|(it, _)| it);
    source.line(
        alike
            .min_by_key(|it| it.abs_diff(number))
            .unwrap_or(number.min(source.text().lines().count().max(1))),
    )
}
