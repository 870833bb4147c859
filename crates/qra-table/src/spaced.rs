//! Text with spaces between its columns, as programs print it.

use crate::MAX_CELLS;
use crate::row::{Cell, Problem, Row};

/// How many lines show the number of columns.
const SAMPLED: usize = 2000;

/// The words of a line. Quotes keep words together, and a unit in brackets stays with the word before it.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut closing): (Vec<String>, _) = (Vec::new(), None);
    for word in line.split_ascii_whitespace().take(MAX_CELLS + 1) {
        let opens =
            [('"', '"'), ('(', ')'), ('[', ']')].into_iter().find(|(open, _)| word.starts_with(*open));
        let is_unit =
            |last: &str| opens.is_some_and(|(open, _)| open != '"') && last.ends_with(char::is_alphabetic);
        match words.last_mut() {
            Some(last) if closing.is_some() || is_unit(last) => *last += &format!(" {word}"),
            _ => words.push(word.to_owned()),
        }
        closing = closing.or(opens.map(|(_, close)| close)).filter(|&close| !word.ends_with(close));
    }
    words
}

/// The number of words that most lines with numbers have.
fn usual_width(text: &str) -> usize {
    let has_number =
        |words: &Vec<String>| words.iter().any(|word| Cell::from_text(word).starts_like_a_number());
    let lines = text.lines().filter(|line| !line.starts_with('#')).take(SAMPLED);
    let mut widths: Vec<usize> = lines.map(words).filter(has_number).map(|words| words.len()).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |same| same[0])
}

pub(crate) fn is_likely(text: &str) -> bool {
    usual_width(text) > 1
}

/// The first `most` rows that have anything in them.
pub(crate) fn rows(text: &str, most: usize) -> Result<Vec<Row>, Problem> {
    let (width, mut rows, mut room) = (usual_width(text), Vec::new(), MAX_CELLS);
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).take(most) {
        let mut cells = words(line);
        // The mark of a comment is no column, and headings of several words have wider gaps between them.
        if cells.len() > 1 && cells[0] == "#" {
            cells.remove(0);
            cells[0].insert_str(0, "# ");
        }
        if cells.len() != width {
            let apart =
                line.split('\t').flat_map(|part| part.split("  ")).filter(|part| !part.trim().is_empty());
            if apart.clone().count() == width {
                cells = apart.map(String::from).collect();
            }
        }
        room = room.checked_sub(cells.len()).ok_or_else(Problem::too_large)?;
        let cell = |text: &String| Cell::from_text(text.trim().trim_matches('"')).normalised();
        rows.extend(Some(Row::new(number, cells.iter().map(cell).collect())).filter(|row| !row.is_empty()));
    }
    Ok(rows)
}
