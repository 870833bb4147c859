//! One sheet gives one table, whether it is saved as XLSX, ODS or CSV.
#![cfg(test)]

use std::io::{Cursor, Write};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qra_table::{Body, Settings, Table};
use rust_xlsxwriter::{Format, FormatScript, Formula, Workbook};

/// What its author puts in a cell.
#[derive(Debug, Clone)]
enum Entry {
    Empty,
    Text(&'static str),
    /// In hundredths.
    Decimal(u32),
    PerCent(u32),
    /// With zeros before it, to five digits.
    Padded(u32),
    /// With a footnote's raised 1 after it.
    Marked(u32),
    /// A struck-out 12 before it.
    Corrected(u32),
    Error,
}

impl Entry {
    fn shown(&self) -> String {
        match *self {
            Self::Empty => String::new(),
            Self::Text(text) => text.into(),
            Self::Decimal(n) => (f64::from(n) / 100.0).to_string(),
            Self::PerCent(n) => format!("{n}%"),
            Self::Padded(n) => format!("{n:05}"),
            Self::Marked(n) => format!("{n}¹"),
            Self::Corrected(n) => n.to_string(),
            Self::Error => "#DIV/0!".into(),
        }
    }
}

#[derive(Debug, Clone)]
struct Line {
    id: Entry,
    values: [Entry; 2],
    /// Whether its first value is one cell with that above.
    is_merged: bool,
}

#[derive(Debug, Clone)]
struct Sheet {
    has_title: bool,
    has_two_heading_rows: bool,
    lines: Vec<Line>,
}

/// A cell that is written, and the rows and columns that it covers.
#[derive(Clone)]
struct Placed {
    entry: Entry,
    rows: usize,
    columns: usize,
}

/// None where a merged cell covers the place.
type Grid = Vec<[Option<Placed>; 3]>;

impl Sheet {
    fn grid(&self) -> Grid {
        let span = |entry, rows, columns| Some(Placed { entry, rows, columns });
        let text = |text| span(Entry::Text(text), 1, 1);
        let mut grid = Grid::new();
        grid.extend(self.has_title.then(|| [span(Entry::Text("Invented survey"), 1, 3), None, None]));
        if self.has_two_heading_rows {
            grid.push([span(Entry::Text("id"), 2, 1), span(Entry::Text("Hazard"), 1, 2), None]);
        }
        grid.push([text("id").filter(|_| !self.has_two_heading_rows), text("falls"), text("reach")]);
        for (at, line) in self.lines.iter().enumerate() {
            let rows = 1 + self.lines[at + 1..].iter().take_while(|it| it.is_merged).count();
            let [first, second] = line.values.clone();
            grid.push([
                span(line.id.clone(), 1, 1),
                span(first, rows, 1).filter(|_| !line.is_merged),
                span(second, 1, 1),
            ]);
        }
        grid
    }

    /// As a spreadsheet saves it, but with a merged value typed into each of its rows.
    fn csv(&self) -> Vec<u8> {
        let shown = |cell: &Option<Placed>| cell.as_ref().map(|it| it.entry.shown()).unwrap_or_default();
        let mut rows: Vec<[String; 3]> = self.grid().iter().map(|row| row.each_ref().map(shown)).collect();
        let first = rows.len() - self.lines.len();
        for (at, _) in (first..).zip(&self.lines).filter(|(_, line)| line.is_merged) {
            rows[at][1] = rows[at - 1][1].clone();
        }
        rows.iter().map(|row| row.join(",") + "\n").collect::<String>().into()
    }

    fn xlsx(&self) -> Vec<u8> {
        let (mut workbook, plain) = (Workbook::new(), Format::new());
        let sheet = workbook.add_worksheet();
        for (row, cells) in (0..).zip(self.grid()) {
            for (column, cell) in (0..).zip(cells) {
                let Some(Placed { entry, rows, columns }) = cell else { continue };
                if rows * columns > 1 {
                    let (bottom, right) = (row + rows as u32 - 1, column + columns as u16 - 1);
                    sheet.merge_range(row, column, bottom, right, "", &plain).unwrap();
                }
                let format = |code: &str| Format::new().set_num_format(code);
                match entry {
                    Entry::Empty => continue,
                    Entry::Text(text) => sheet.write(row, column, text),
                    Entry::Decimal(n) => sheet.write(row, column, f64::from(n) / 100.0),
                    Entry::PerCent(n) => {
                        sheet.write_with_format(row, column, f64::from(n) / 100.0, &format("0%"))
                    }
                    Entry::Padded(n) => sheet.write_with_format(row, column, n, &format("00000")),
                    Entry::Marked(n) => {
                        let raised = Format::new().set_font_script(FormatScript::Superscript);
                        sheet.write_rich_string(row, column, &[(&plain, &n.to_string()), (&raised, "1")])
                    }
                    Entry::Corrected(n) => {
                        let struck = Format::new().set_font_strikethrough();
                        sheet.write_rich_string(row, column, &[(&struck, "12"), (&plain, &n.to_string())])
                    }
                    Entry::Error => sheet.write(row, column, Formula::new("1/0").set_result("#DIV/0!")),
                }
                .unwrap();
            }
        }
        let old = workbook.add_worksheet().set_hidden(true);
        old.write_column(0, 0, ["id", "old"]).unwrap();
        workbook.save_to_buffer().unwrap()
    }

    fn ods(&self) -> Vec<u8> {
        let row = |cells: &[Option<Placed>; 3]| {
            format!("<table:table-row>{}</table:table-row>", cells.each_ref().map(ods_cell).concat())
        };
        let rows: String = self.grid().iter().map(row).collect();
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(include_str!("content.xml").replace("<!-- rows -->", &rows).as_bytes()).unwrap();
        zip.finish().unwrap().into_inner()
    }
}

fn ods_cell(cell: &Option<Placed>) -> String {
    let Some(Placed { entry, rows, columns }) = cell else { return "<table:covered-table-cell/>".into() };
    let number = |kind: &str, value: f64| format!("office:value-type='{kind}' office:value='{value}'");
    let span = |style: &str, text: &str| format!("<text:span text:style-name='{style}'>{text}</text:span>");
    let string = "office:value-type='string'".to_owned();
    let (value, text) = match *entry {
        Entry::Empty => (String::new(), String::new()),
        Entry::Text(_) => (string, entry.shown().replace('<', "&lt;")),
        Entry::Decimal(n) => (number("float", f64::from(n) / 100.0), entry.shown()),
        Entry::PerCent(n) => (number("percentage", f64::from(n) / 100.0), entry.shown()),
        Entry::Padded(n) => (number("float", n.into()), entry.shown()),
        Entry::Marked(n) => (string, format!("{n}{}", span("raised", "1"))),
        Entry::Corrected(n) => (string, format!("{}{n}", span("struck", "12"))),
        Entry::Error => (string + " table:formula='of:=1/0' calcext:value-type='error'", entry.shown()),
    };
    format!(
        "<table:table-cell table:number-rows-spanned='{rows}' table:number-columns-spanned='{columns}' {value}>\
         <text:p>{text}</text:p></table:table-cell>"
    )
}

fn sheets() -> impl Strategy<Value = Sheet> {
    let numbers = || 1..900_u32;
    let value = || {
        prop_oneof![
            3 => numbers().prop_map(Entry::Decimal),
            2 => numbers().prop_map(Entry::PerCent),
            1 => numbers().prop_map(Entry::Marked),
            1 => numbers().prop_map(Entry::Corrected),
            1 => prop::sample::select(vec![Entry::Empty, Entry::Error, Entry::Text("n/a"), Entry::Text("<1")]),
        ]
    };
    let id = prop_oneof![numbers().prop_map(Entry::Padded), Just(Entry::Text("NA"))];
    let line = (id, [value(), value()], prop::bool::weighted(0.2));
    let line = line.prop_map(|(id, values, is_merged)| Line { id, values, is_merged });
    (any::<[bool; 2]>(), prop::collection::vec(line, 1..7)).prop_map(
        |([has_title, has_two_heading_rows], mut lines)| {
            lines[0].is_merged = false;
            Sheet { has_title, has_two_heading_rows, lines }
        },
    )
}

/// A row's id, and each of its numbers or that it is refused.
type Read = (String, [Result<Option<f64>, ()>; 2]);

fn read(bytes: &[u8], scale: Option<f64>) -> Vec<Read> {
    let mut table = Table::read(bytes, &Settings::default(), Some("id")).unwrap();
    let [id, falls, reach] = ["id", "falls", "reach"].map(|name| table.column(name).unwrap());
    table.sift(Body { id: Some(id), numbers: &[falls, reach] });
    let numbers = table.numbers(&[(falls, scale), (reach, scale)]);
    let row = |(at, row): (usize, &qra_table::Row)| {
        (row.text(id).into_owned(), [0, 1].map(|column| numbers[column][at].clone().map_err(drop)))
    };
    table.rows.iter().enumerate().map(row).collect()
}

fn as_its_author_means(sheet: &Sheet, scale: f64) -> Vec<Read> {
    let number = |entry: &Entry| match *entry {
        Entry::Empty | Entry::Text("n/a") => Ok(None),
        Entry::Decimal(n) => Ok(Some(f64::from(n) / 100.0 * scale)),
        Entry::PerCent(n) => Ok(Some(f64::from(n) / 100.0)),
        Entry::Padded(n) | Entry::Corrected(n) => Ok(Some(f64::from(n) * scale)),
        Entry::Text(_) | Entry::Marked(_) | Entry::Error => Err(()),
    };
    let mut above = Ok(None);
    let mut row = |line: &Line| {
        above = if line.is_merged { above } else { number(&line.values[0]) };
        (line.id.shown(), [above, number(&line.values[1])])
    };
    sheet.lines.iter().map(&mut row).collect()
}

#[test]
fn a_format_that_changes_a_number_is_refused_until_a_scale_settles_it() {
    for code in [r#""1 in "0"#, r#""1/"0"#, r#"0.00"k""#] {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet().write_row(0, 0, ["id", "falls", "reach"]).unwrap();
        sheet
            .write(1, 0, "A")
            .unwrap()
            .write_with_format(1, 1, 20, &Format::new().set_num_format(code))
            .unwrap();
        let bytes = workbook.save_to_buffer().unwrap();
        assert_eq!(
            [None, Some(1.0)].map(|scale| read(&bytes, scale)[0].1[0]),
            [Err(()), Ok(Some(20.0))],
            "{code}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 300, failure_persistence: None, ..Default::default()
    })]
    #[test]
    fn the_three_forms_give_what_the_author_sees(sheet in sheets(), scale in prop::option::of(Just(0.01))) {
        let expected = as_its_author_means(&sheet, scale.unwrap_or(1.0));
        for (form, bytes) in [("CSV", sheet.csv()), ("XLSX", sheet.xlsx()), ("ODS", sheet.ods())] {
            prop_assert_eq!(&read(&bytes, scale), &expected, "as {}", form);
        }
    }
}
