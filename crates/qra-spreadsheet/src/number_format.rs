//! Excel's number formats, which XLSX and XLS share.

use std::collections::BTreeMap;

use calamine::{ExcelDateTime, ExcelDateTimeType};

use crate::rich_text::Font;
use crate::sheet::{Cell, Look, Request, Scale, Value};

/// Excel allows no longer code.
const LONGEST_CODE: usize = 255;

/// The built-in formats that are dates or times. Those from 27 are of East Asian and Thai versions.
fn is_built_in_date(id: u32) -> bool {
    matches!(id, 14..=22 | 27..=36 | 45..=47 | 50..=58 | 71..=81)
}

#[derive(Debug, Default)]
enum NumberFormat {
    #[default]
    General,
    Date,
    /// The code is none where the library cannot parse it.
    Digits {
        code: Option<ssfmt::NumberFormat>,
        scale: Scale,
    },
}

impl NumberFormat {
    fn parse(code: &str) -> Self {
        let symbols = symbols(code).to_lowercase().replace("general", "");
        let first = symbols.split(';').next().unwrap_or_default();
        if code.eq_ignore_ascii_case("general") || code == "@" {
            return Self::General;
        } else if first.contains(['d', 'm', 'y', 'h', 's']) {
            return Self::Date;
        }
        let divides = |(at, _)| {
            first[..at].ends_with(['0', '#'])
                && !first[at..].trim_start_matches(',').starts_with(['0', '#', '?'])
        };
        let scale = match () {
            () if symbols.contains('%') => Scale::PerCent,
            () if first.match_indices(',').any(divides) => Scale::Thousands,
            () if code.contains('%') => Scale::PerCentSign,
            () => Scale::Same,
        };
        Self::Digits {
            code: (code.chars().count() <= LONGEST_CODE)
                .then(|| ssfmt::NumberFormat::parse(code).ok())
                .flatten(),
            scale,
        }
    }
}

/// A code without its literal text, colours and conditions.
fn symbols(code: &str) -> String {
    let (mut kept, mut rest) = (String::new(), code.chars());
    while let Some(c) = rest.next() {
        match c {
            '"' => drop(rest.find(|&c| c == '"')),
            '\\' | '_' | '*' => drop(rest.next()),
            '[' => {
                let inside: String = rest.by_ref().take_while(|&c| c != ']').collect();
                // `[h]` is elapsed time.
                kept.extend(inside.chars().next().filter(|_| inside.chars().all(|c| "hmsHMS".contains(c))));
            }
            c => kept.push(c),
        }
    }
    kept
}

/// What a cell's style number stands for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Style {
    pub format: u32,
    pub font: usize,
}

/// A workbook's cell styles.
#[derive(Debug, Default)]
pub(crate) struct Styles {
    pub cells: Vec<Style>,
    pub fonts: Vec<Font>,
    pub is_from_1904: bool,
    formats: BTreeMap<u32, NumberFormat>,
    options: ssfmt::FormatOptions,
}

impl Styles {
    pub(crate) fn define_format(&mut self, id: u32, code: &str) {
        self.formats.insert(id, NumberFormat::parse(code));
    }

    pub(crate) fn font(&self, style: usize) -> Font {
        self.cells.get(style).and_then(|style| self.fonts.get(style.font)).copied().unwrap_or_default()
    }

    /// A number as a style shows it.
    pub(crate) fn number(&mut self, value: f64, style: usize, request: Request) -> Cell {
        let mut look = Look { is_struck: request.as_seen && self.font(style).is_struck, ..Look::default() };
        let id = self.cells.get(style).map_or(0, |style| style.format);
        let built_in = || match ssfmt::format_code_from_id(id) {
            _ if is_built_in_date(id) => NumberFormat::Date,
            code => code.map(NumberFormat::parse).unwrap_or_default(),
        };
        match self.formats.entry(id).or_insert_with(built_in) {
            NumberFormat::Date if value.is_finite() => {
                let moment = ExcelDateTime::new(value, ExcelDateTimeType::DateTime, self.is_from_1904);
                return Cell { value: date(&moment), look };
            }
            NumberFormat::Digits { code, scale } if request.as_seen && value.is_finite() => {
                look.shown = code.as_ref().map(|code| code.format(value, &self.options).trim().into());
                look.scale = *scale;
            }
            _ => {}
        }
        Cell { value: Value::number(value), look }
    }
}

pub(crate) fn date(moment: &ExcelDateTime) -> Value {
    let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
    if (0.0..1.0).contains(&moment.as_f64()) {
        return Value::Text(format!("{hour:02}:{minute:02}"));
    }
    Value::Text(format!("{year:04}-{month:02}-{day:02}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cell(code: &str, value: f64) -> Cell {
        let mut styles = Styles { cells: vec![Style { format: 200, font: 0 }], ..Styles::default() };
        styles.define_format(200, code);
        styles.number(value, 0, Request { sheet: None, as_seen: true })
    }

    #[test]
    fn a_number_keeps_its_value_and_says_how_it_is_shown() {
        for (code, value, shown, scale) in [
            ("0%", 0.4, "40%", Scale::PerCent),
            ("[Red]0.0%;0.0%", 0.4, "40.0%", Scale::PerCent),
            (r#"0"%""#, 40.0, "40%", Scale::PerCentSign),
            (r"0\%", 40.0, "40%", Scale::PerCentSign),
            ("00000", 7.0, "00007", Scale::Same),
            (r#""SL-"000"#, 7.0, "SL-007", Scale::Same),
            (r#"0.0" m/s""#, 2.54, "2.5 m/s", Scale::Same),
            ("#,##0", 1200.0, "1,200", Scale::Same),
            ("#,##0,", 1.2e6, "1,200", Scale::Thousands),
            ("0.00E+00", 1.2e-4, "1.20E-04", Scale::Same),
        ] {
            let look = Look { shown: Some(shown.into()), scale, is_struck: false };
            assert_eq!(cell(code, value), Cell { value: Value::Number(value), look }, "{code}");
        }
    }

    #[test]
    fn a_date_is_written_year_first() {
        // Day 36526 is 1 January 2000.
        for code in ["d/m/yy", "[$-F800]dddd, mmmm dd, yyyy", "mmm-yy;@"] {
            assert_eq!(cell(code, 36526.0).value, Value::Text("2000-01-01".into()), "{code}");
        }
    }
}
