//! Closes the gap that a figure or a table leaves when it does not fit on its page.
//!
//! typst's own floats may rise above their section's heading. So everything is set in its place first, and only
//! what has left a gap is changed, one at a time from the front.

use qra_markdown::{Block, is_current_layout};
use qra_source::Diagnostics;
use typst::foundations::NativeElement;
use typst::introspection::Introspector;
use typst::layout::{Frame, FrameItem};
use typst::model::FigureElem;
use typst_layout::PagedDocument;

use crate::material::{LAYOUT, Material};
use crate::press::Press;

/// The margins of `layout.typ`, in points.
const TOP: f64 = 72.0;
const BOTTOM: f64 = 64.0;
/// A gap of this many points is closed: about a fifth of the page.
const WIDE_GAP: f64 = 145.0;
/// The room for a heading that has gone over with its figure.
const HEADING: f64 = 50.0;
/// That for a caption, and the space around a figure.
const CAPTION: f64 = 56.0;
/// A figure shrinks to this share of its size at most.
const SMALLEST: f64 = 0.8;
/// Or to this, if it would have a page to itself.
const SMALLEST_LAST: f64 = 0.6;
/// A table of no more rows stays whole, since a break would leave one or two alone.
const SHORTEST_BROKEN: usize = 6;
/// Each costs a pass, and a long report is read for its tables.
const MOST_PASSES: usize = 10;
const MOST_PAGES: usize = 50;

struct Gap {
    /// The block that starts the next page.
    block: usize,
    page: usize,
    /// What that block would have had on this one.
    room: f64,
    /// The height of its picture.
    height: f64,
}

pub(crate) fn lay_out(press: &mut Press, material: &Material) -> Result<PagedDocument, Diagnostics> {
    let mut pages = press.lay_out(&material.blocks)?;
    if !material.layout.get(LAYOUT).is_some_and(|it| is_current_layout(it.text()))
        || pages.pages().len() > MOST_PAGES
    {
        return Ok(pages);
    }
    let (mut blocks, mut from) = (material.blocks.clone(), 0);
    for _ in 0..MOST_PASSES {
        let gaps = gaps(&pages, &blocks);
        let Some(gap) = gaps.into_iter().filter(|gap| gap.page >= from).find(|gap| close(gap, &mut blocks))
        else {
            break;
        };
        from = gap.page;
        drop(pages);
        pages = press.lay_out(&blocks)?;
    }
    Ok(pages)
}

fn is_numbered(block: &Block) -> bool {
    matches!(block, Block::Figure { .. }) || matches!(block, Block::Table(table) if table.caption.is_some())
}

fn gaps(document: &PagedDocument, blocks: &[Block]) -> Vec<Gap> {
    let (pages, introspector) = (document.pages(), document.introspector());
    let figures = introspector.query(&FigureElem::ELEM.select());
    let numbered: Vec<usize> = (0..blocks.len()).filter(|&at| is_numbered(&blocks[at])).collect();
    // Some are inside lists, or a firm's layout adds its own.
    if figures.len() != numbered.len() {
        return Vec::new();
    }
    let gap = |(figure, block): (&typst::foundations::Content, usize)| {
        let position = introspector.position(figure.location()?)?;
        let (page, above) = (position.page.get().checked_sub(2)?, position.point.y.to_pt() - TOP);
        let (this, next) = (&pages.get(page)?.frame, &pages.get(page + 1)?.frame);
        let foot = this.height().to_pt() - BOTTOM;
        let room = foot - lowest(this, 0.0, foot);
        let is_on_own_page =
            matches!(&blocks[block], Block::Figure { placing, .. } if placing.page.is_some());
        let is_gap = room > WIDE_GAP && above < HEADING && this.size() == next.size() && !is_on_own_page;
        is_gap.then(|| Gap { block, page, room: room - above, height: first_picture(next).unwrap_or(0.0) })
    };
    figures.iter().zip(numbered).filter_map(gap).collect()
}

/// How far down the text and the pictures of a frame reach, above the footer.
fn lowest(frame: &Frame, top: f64, foot: f64) -> f64 {
    let reach = |(position, item): &(typst::layout::Point, FrameItem)| {
        let y = top + position.y.to_pt();
        match item {
            FrameItem::Group(group) => lowest(&group.frame, y, foot),
            FrameItem::Text(_) if y <= foot + 1.0 => y,
            FrameItem::Image(_, size, _) => y + size.y.to_pt(),
            _ => 0.0,
        }
    };
    frame.items().map(reach).fold(0.0, f64::max)
}

fn first_picture(frame: &Frame) -> Option<f64> {
    frame.items().find_map(|(_, item)| match item {
        FrameItem::Group(group) => first_picture(&group.frame),
        FrameItem::Image(_, size, _) => Some(size.y.to_pt()),
        _ => None,
    })
}

/// Lets a table break. A figure shrinks a little, or waits while its section goes on, or goes before the table above
/// it. False if none of those will do.
fn close(gap: &Gap, blocks: &mut [Block]) -> bool {
    let next = blocks.get(gap.block + 1);
    let goes_on = match next {
        Some(Block::Heading { level, .. }) => *level > 1,
        Some(Block::Part { name, .. }) => name == "equation",
        Some(Block::Figure { .. }) | None => false,
        Some(_) => true,
    };
    let ends_its_section = matches!(next, Some(Block::Heading { .. }));
    let ends_summary =
        matches!(next, Some(Block::Part { name, .. }) if name == "contents" || name == "page-break");
    let smallest = if ends_summary { SMALLEST_LAST } else { SMALLEST };
    let follows_table = matches!(blocks[..gap.block].last(), Some(Block::Table(table)) if !table.landscape);
    let (scale, is_chart) = ((gap.room - CAPTION) / gap.height, |file: &str| !file.starts_with("file-"));
    let following = blocks.iter().enumerate().skip(gap.block + 1).take(3);
    let table = following
        .take_while(|(_, it)| matches!(it, Block::Paragraph { .. } | Block::Table(_)))
        .find(|(_, it)| matches!(it, Block::Table(table) if table.long))
        .map(|(at, _)| at);
    match &mut blocks[gap.block] {
        Block::Table(table) if !table.long && table.rows.len() > SHORTEST_BROKEN => table.long = true,
        Block::Figure { placing, .. } if placing.floats => return false,
        Block::Figure { placing, file, .. }
            if placing.width.is_none() && is_chart(file) && (smallest..1.0).contains(&scale) =>
        {
            placing.width = Some(scale);
        }
        Block::Figure { .. } if follows_table && (ends_its_section || !goes_on) => {
            blocks.swap(gap.block - 1, gap.block)
        }
        // A float would come down among the rows of a table that breaks.
        Block::Figure { .. } if let Some(table) = table => blocks[gap.block..=table].rotate_left(1),
        Block::Figure { placing, .. } if goes_on => placing.floats = true,
        _ => return false,
    }
    true
}
