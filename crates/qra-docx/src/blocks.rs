//! Paragraphs, lists, tables and figures.

use docx_rs::{
    AlignmentType, BreakType, IndentLevel, NumberingId, Paragraph, Pic, Run, Shading, Table, TableBorder,
    TableBorderPosition, TableBorders, TableCell, TableCellMargins, TableLayoutType, TableRow, WidthType,
};
use qra_markdown::{Align, Block, Orientation, Placing, TEXT_WIDTH, TURNED_WIDTH, Text};

use crate::field::field;
use crate::numbers::Number;
use crate::styles::{APPENDICES, BULLETS, RULE, hex, pale, twips};
use crate::text::{marked, with_runs};
use crate::writer::{Within, Writer};

/// English metric units, in which Word measures pictures, in one point.
const EMU: f64 = 12_700.0;
/// A cell of more bytes than this may be higher than the page.
const LONG_CELL: usize = 400;

/// A table with lines between its rows, which may split across pages. `widths` are in points.
pub(crate) fn ruled(rows: Vec<Vec<TableCell>>, widths: &[f64], has_heading: bool) -> Table {
    ruled_with(rows, widths, has_heading, true)
}

fn ruled_with(rows: Vec<Vec<TableCell>>, widths: &[f64], has_heading: bool, may_split: bool) -> Table {
    let line = |position| TableBorder::new(position).color(RULE).size(4);
    let borders =
        [TableBorderPosition::Top, TableBorderPosition::Bottom, TableBorderPosition::InsideH].map(line);
    let row = |(at, cells): (usize, Vec<TableCell>)| {
        let row = TableRow::new(
            cells
                .into_iter()
                .zip(widths)
                .map(|(cell, &width)| cell.width(twips(width), WidthType::Dxa))
                .collect(),
        );
        let row = if may_split { row } else { row.cant_split() };
        // `finish` turns this height into the mark of a heading that repeats on each page.
        if at == 0 && has_heading { row.row_height(1.0) } else { row }
    };
    Table::new(rows.into_iter().enumerate().map(row).collect())
        .style("ReportTable")
        .set_borders(borders.into_iter().fold(TableBorders::with_empty(), TableBorders::set))
        .set_grid(widths.iter().map(|&width| twips(width)).collect())
        .width(twips(widths.iter().sum()), WidthType::Dxa)
        .layout(TableLayoutType::Fixed)
        .margins(TableCellMargins::new().margin(50, 80, 50, 80))
}

fn is_turned(block: &Block) -> bool {
    match block {
        Block::Table(table) => table.landscape,
        Block::Figure { placing, .. } => placing.page == Some(Orientation::Landscape),
        _ => false,
    }
}

impl Writer<'_> {
    pub(crate) fn blocks(&mut self, blocks: &[Block], mut within: Within) {
        for (at, block) in blocks.iter().enumerate() {
            // A heading goes with what it heads.
            let headed =
                blocks.get(at + 1).filter(|_| matches!(block, Block::Heading { .. })).unwrap_or(block);
            if within.depth == 0 && is_turned(headed) != self.is_turned {
                self.end_section(is_turned(headed));
            }
            self.block(block, within);
            within.item_of = None;
        }
    }

    fn block(&mut self, block: &Block, within: Within) {
        let number = self.counter.count(block);
        match block {
            Block::Heading { level, text, .. } => self.heading(*level, text, number),
            Block::Paragraph { text } => self.body(text, within),
            Block::List { start, items } => {
                let id = start.map_or(BULLETS, |start| self.new_list(start.min(32_767) as usize));
                items.iter().for_each(|item| {
                    self.blocks(item, Within { depth: within.depth + 1, item_of: Some(id), ..within })
                });
            }
            Block::Quote { blocks } => {
                self.blocks(blocks, Within { depth: within.depth + 1, is_quoted: true, ..within })
            }
            Block::Code { code } => {
                let line = |(at, line)| {
                    if at == 0 { Run::new() } else { Run::new().add_break(BreakType::TextWrapping) }
                        .add_text(line)
                };
                self.add(with_runs(
                    Paragraph::new().style("SourceCode"),
                    code.lines().enumerate().map(line).collect(),
                ));
            }
            Block::Rule => self.add_table(ruled(
                vec![vec![TableCell::new().add_paragraph(Paragraph::new().size(2))]],
                &[TEXT_WIDTH],
                false,
            )),
            Block::Figure { caption, file, alt, placing, .. } => {
                self.figure(file, alt, *placing);
                let caption = self.caption(number, caption);
                self.add(caption);
            }
            Block::Table(table) => self.table(table, number),
            Block::Part { name, data } => self.part(name, data, number),
        }
    }

    pub(crate) fn heading(&mut self, level: u8, text: &Text, number: Option<Number>) {
        let (paragraph, runs) = (Paragraph::new().style(&format!("Heading{level}")), self.runs(text));
        let Some(number) = number else { return self.add(with_runs(paragraph, runs)) };
        let depth = IndentLevel::new(usize::from(level) - 1);
        let paragraph = match number.kind {
            "Appendix" => paragraph.numbering(NumberingId::new(APPENDICES), depth),
            "" => paragraph.numbering(NumberingId::new(0), depth).indent(Some(0), None, None, None),
            _ => paragraph,
        };
        self.add(marked(paragraph, &number, runs));
    }

    fn body(&mut self, text: &Text, within: Within) {
        let depth = within.depth.min(9);
        let paragraph = match within.item_of {
            Some(id) => self
                .paragraph("ListParagraph", text)
                .numbering(NumberingId::new(id), IndentLevel::new(depth - 1)),
            None if within.is_quoted => self.paragraph("Quote", text),
            None if depth > 0 => {
                self.paragraph("ListParagraph", text).indent(Some(360 * depth as i32), None, None, None)
            }
            None => self.paragraph("BodyText", text),
        };
        self.add(paragraph);
    }

    fn caption(&mut self, number: Option<Number>, text: &Text) -> Paragraph {
        let (mut paragraph, accent) = (Paragraph::new().style("Caption"), hex(self.material.front.accent));
        if let Some(number) = number {
            let lead = |run: Run| run.bold().color(&accent);
            let count = field(&format!("SEQ {} \\* ARABIC", number.kind), &number.number)
                .into_iter()
                .map(lead)
                .collect();
            let word = lead(Run::new().add_text(format!("{} ", number.kind)));
            paragraph =
                marked(paragraph.add_run(word), &number, count).add_run(Run::new().add_text("\u{2002}"));
        }
        with_runs(paragraph, self.runs(text))
    }

    /// As large as fits in so many points.
    pub(crate) fn picture(&mut self, file: &str, alt: &str, width: f64, height: f64) -> Run {
        let chart = self.material.charts.get(file).map(String::as_bytes);
        let bytes = chart.or(self.material.files.get(file).map(|it| &**it));
        let Some(raster) = bytes.and_then(|it| self.rasteriser.raster(it)) else {
            return Run::new().add_text(alt);
        };
        self.descriptions.push(alt.to_owned());
        let scale = EMU * (width / f64::from(raster.width)).min(height / f64::from(raster.height));
        let [across, down] = [raster.width, raster.height].map(|pixels| (scale * f64::from(pixels)) as u32);
        let id = format!("rIdImage{}", self.descriptions.len());
        Run::new().add_image(
            Pic::new_with_dimensions(raster.bytes, raster.width, raster.height).id(id).size(across, down),
        )
    }

    fn figure(&mut self, file: &str, alt: &str, placing: Placing) {
        let (width, height) = match (placing.page, placing.width) {
            (Some(Orientation::Landscape), _) => (TURNED_WIDTH, 370.0),
            (None, None) if file.starts_with("file-") => (TEXT_WIDTH, 400.0),
            (_, share) => (share.unwrap_or(1.0) * TEXT_WIDTH, 590.0),
        };
        let picture = self.picture(file, alt, width, height);
        self.add(Paragraph::new().style("Figure").keep_next(true).add_run(picture));
    }

    fn table(&mut self, table: &qra_markdown::Table, number: Option<Number>) {
        if let Some(caption) = &table.caption {
            let caption = self.caption(number, caption).keep_next(true);
            self.add(caption);
        }
        let (fill, size) = (pale(self.material.front.accent), (2.0 * table.size) as usize);
        let mut rows = Vec::new();
        for (at, row) in [&table.head].into_iter().chain(&table.rows).enumerate() {
            let mut cell = |(text, align): (&Text, &Align)| {
                let runs =
                    self.runs(text).into_iter().map(|run| if size < 18 { run.size(size) } else { run });
                let paragraph = with_runs(
                    Paragraph::new().style(if at == 0 { "TableHeading" } else { "TableText" }),
                    runs.collect(),
                );
                let paragraph = match align {
                    Align::Left => paragraph,
                    Align::Center => paragraph.align(AlignmentType::Center),
                    Align::Right => paragraph.align(AlignmentType::Right),
                };
                let cell = TableCell::new().add_paragraph(
                    paragraph.keep_lines(true).keep_next(at == 0 || !table.long && at < table.rows.len()),
                );
                if at == 0 { cell.shading(Shading::new().fill(&fill)) } else { cell }
            };
            rows.push(row.iter().zip(&table.align).map(&mut cell).collect());
        }
        let whole = if table.landscape { TURNED_WIDTH } else { TEXT_WIDTH };
        // Word would cut off a row that may not split and is higher than the page.
        let may_split = table.rows.iter().flatten().any(|cell| cell.plain().len() > LONG_CELL);
        self.add_table(ruled_with(
            rows,
            &table.widths.iter().map(|share| share * whole).collect::<Vec<_>>(),
            true,
            may_split,
        ));
    }
}
