//! The widths of a table's columns. typst's own `auto` columns lay every cell out twice, which is slow.

use crate::block::{Align, BREAK_HERE, Block, Emphasis, FIRST_CJK, Table, Text, visit_blocks};

/// The width of the text, in points. It and the next four agree with `layout.typ`.
pub const TEXT_WIDTH: f64 = 470.0;
/// The same on a page that is turned.
pub const TURNED_WIDTH: f64 = 690.0;
const SIZE: f64 = 9.0;
const PADDING: f64 = 10.5;
const CODE_ADVANCE: f64 = 0.602 * 0.84;

/// The height, in lines, up to which a table is kept on one page.
const SHORT: f64 = 12.0;
/// A table that would need smaller type than this, in points, is turned.
const SMALLEST: f64 = 6.8;

/// Sizes every table. `can_turn` says that the layout has landscape pages.
pub fn fit_tables(blocks: &mut [Block], measure: &dyn Fn(&str) -> f64, can_turn: bool) {
    for block in blocks {
        match block {
            Block::Table(table) => {
                fit(table, measure, TEXT_WIDTH);
                table.landscape = can_turn && table.size < SMALLEST;
                if table.landscape {
                    fit(table, measure, TURNED_WIDTH);
                }
            }
            Block::List { items, .. } => items.iter_mut().for_each(|item| fit_tables(item, measure, false)),
            Block::Quote { blocks } => fit_tables(blocks, measure, false),
            _ => {}
        }
    }
}

/// The end of a heading, if that is the mark of a column that may be dropped.
fn marked(heading: &mut Text) -> Option<&mut String> {
    let last = match heading {
        Text::Sequence(parts) => parts.last_mut(),
        single => Some(single),
    };
    if let Some(Text::Plain(title)) = last
        && title.ends_with(" ?")
    {
        Some(title)
    } else {
        None
    }
}

/// In a template's tables, a column whose heading ends in ` ?` is dropped if all its cells are empty.
pub fn drop_empty_columns(blocks: &mut [Block]) {
    visit_blocks(blocks, &mut |block| {
        if let Block::Table(table) = block {
            drop_from(table);
        }
    });
}

fn drop_from(table: &mut Table) {
    let is_empty = |cell: &Text| matches!(cell, Text::Plain(text) if text.trim().is_empty());
    for column in (0..table.head.len()).rev() {
        if let Some(title) = marked(&mut table.head[column]) {
            title.truncate(title.len() - 2);
            if table.rows.iter().all(|row| is_empty(&row[column])) {
                table.align.remove(column);
                table.rows.iter_mut().chain([&mut table.head]).for_each(|row| drop(row.remove(column)));
            }
        }
    }
}

/// The widths of a cell's longest word and longest line, at a size of 1.
fn extent(cell: &Text, bold: bool, measure: &dyn Fn(&str) -> f64) -> (f64, f64) {
    let (mut longest_word, mut longest_line, mut word, mut line) = (0.0_f64, 0.0_f64, 0.0, 0.0);
    cell.visit(None, &mut |text, emphasis| {
        for piece in text.split_inclusive(|c: char| c == ' ' || c == BREAK_HERE || c >= FIRST_CJK) {
            let width = |text: &str| match emphasis {
                Some(Emphasis::Code) => {
                    text.chars().map(|c| if c >= FIRST_CJK { 1.0 } else { CODE_ADVANCE }).sum()
                }
                _ => measure(text) * if bold || emphasis == Some(Emphasis::Strong) { 1.07 } else { 1.01 },
            };
            let trimmed = piece.trim_end_matches([' ', '\n', BREAK_HERE]);
            longest_word = longest_word.max(word + width(trimmed));
            longest_line = longest_line.max(line + width(trimmed));
            word = if trimmed == piece && !piece.ends_with(|c| c >= FIRST_CJK) {
                word + width(piece)
            } else {
                0.0
            };
            line = if piece == "\n" { 0.0 } else { line + width(piece) };
        }
    });
    (longest_word, longest_line)
}

fn fit(table: &mut Table, measure: &dyn Fn(&str) -> f64, whole: f64) {
    let columns = table.head.len();
    let (mut least, mut most) = (Vec::new(), Vec::new());
    for column in 0..columns {
        let (head_word, head_line) = extent(&table.head[column], true, measure);
        let cells = table.rows.iter().map(|row| extent(&row[column], false, measure));
        let (word, line) =
            cells.fold((head_word, 0.0), |(word, line), cell| (cell.0.max(word), cell.1.max(line)));
        least.push(word);
        // A heading may take two lines before it widens its column.
        most.push(line.max(word).max(head_line * 0.62));
    }
    let sum = |widths: &[f64]| widths.iter().sum::<f64>().max(1e-9);
    let free = (whole - PADDING * columns as f64).max(whole / 4.0);
    table.size = (free / sum(&least)).min(SIZE);
    let room = free / table.size;

    // Raise a ceiling on all columns together, so that short cells stay on one line and long ones share the
    // rest.
    let under = |ceiling: f64| -> Vec<f64> {
        least
            .iter()
            .zip(&most)
            .map(|(&least, &most)| most.min(ceiling * (1.0 + most / 60.0).min(2.0)).max(least))
            .collect()
    };
    let (mut low, mut high) = (0.0, room);
    for _ in 0..30 {
        let middle = f64::midpoint(low, high);
        if sum(&under(middle)) > room { high = middle } else { low = middle }
    }
    let widths = under(low);
    let lines = |row: &Vec<Text>| {
        let cell = |(cell, width): (&Text, &f64)| {
            cell.plain().split('\n').map(|line| (measure(line) / width.max(1.0)).ceil().max(1.0)).sum()
        };
        row.iter().zip(&widths).map(cell).fold(1.0, f64::max) + 0.6
    };
    table.long = table.rows.len() > SHORT as usize
        || table.rows.iter().map(lines).sum::<f64>() > if table.rows.len() < 6 { 1.5 * SHORT } else { SHORT };
    // A first column of numbers stays narrow, so that the table starts at the margin.
    let narrow = usize::from(columns > 2 && table.align[0] == Align::Right && table.align[1] != Align::Right);
    let spare = |column: usize| {
        if column < narrow { 0.0 } else { (room - sum(&widths)).max(0.0) / (columns - narrow) as f64 }
    };
    table.widths = widths
        .iter()
        .enumerate()
        .map(|(column, width)| ((width + spare(column)) * table.size + PADDING) / whole)
        .collect();
}
