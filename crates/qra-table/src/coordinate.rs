//! Longitudes and latitudes as people write them.

use crate::row::{Cell, Problem, Row};
use crate::table::Table;

/// One of the two coordinates on the globe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// East of Greenwich.
    Longitude,
    /// North of the equator.
    Latitude,
}

/// `22.3194`, `22,3194`, `22°19'10"N`, `N 22° 19.17'`, `22:19:10` or `22 19 10 S`.
fn parse_degrees(text: &str, axis: Axis) -> Option<f64> {
    let (positive, negative) = if axis == Axis::Longitude { ('E', 'W') } else { ('N', 'S') };
    // The `s` of `22d19m10s` is seconds.
    let lettered = text.contains('d') && text.contains('m');
    let text = if lettered { text.replace(['d', 'm', 's'], " ") } else { text.to_owned() };
    let text = text.to_uppercase().replace(['−', '–'], "-").replace(',', ".");
    let text = text.trim();
    let without = |letter: char| text.strip_prefix(letter).or(text.strip_suffix(letter));
    let (sign, unsigned) = match (without(positive), without(negative).or(text.strip_prefix('-'))) {
        (Some(rest), _) => (1.0, rest),
        (None, Some(rest)) => (-1.0, rest),
        (None, None) => (1.0, text.trim_start_matches('+')),
    };
    let is_gap = |c: char| c.is_whitespace() || "°º˚'′’\"″”:".contains(c);
    let parts: Vec<&str> = unsigned.split(is_gap).filter(|part| !part.is_empty()).collect();
    let (mut degrees, mut unit) = (0.0, 1.0);
    for (at, part) in parts.iter().enumerate() {
        let is_last = at + 1 == parts.len();
        let value: f64 =
            part.parse().ok().filter(|_| part.starts_with(|c: char| c.is_ascii_digit() || c == '.'))?;
        if at > 2 || at > 0 && value >= 60.0 || !is_last && value.fract() != 0.0 {
            return None;
        }
        degrees += value / unit;
        unit *= 60.0;
    }
    (!parts.is_empty()).then_some(sign * degrees)
}

impl Table {
    /// A cell in degrees; none if it is missing. It has no thousands, so either mark is a decimal one.
    pub fn degrees(&self, row: &Row, column: usize, axis: Axis) -> Result<Option<f64>, Problem> {
        if self.lacks_value(row, column) {
            return Ok(None);
        }
        self.check_cell(row, column)?;
        let degrees = match row.cell(column) {
            Cell::Number(degrees) => Some(*degrees),
            cell => parse_degrees(&cell.text(), axis),
        };
        let (name, most) = if axis == Axis::Longitude { ("longitude", 180.0) } else { ("latitude", 90.0) };
        degrees.filter(|degrees| degrees.abs() <= most).map(Some).ok_or_else(|| {
            let message =
                format!("`{}` in the column `{}` is not a {name}", row.text(column), self.heading(column));
            Problem::new(message)
                .in_row(row.number)
                .hint(format!("write degrees, up to ±{most}, as 22.32 or 22°19'10\""))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_minutes_and_seconds() {
        for text in [
            "22.325",
            "22,325°",
            "22°19'30\"N",
            "N 22° 19.5′",
            "22:19:30",
            "22 19 30 n",
            "22d19m30s",
            "22º19’30''",
        ] {
            assert!((parse_degrees(text, Axis::Latitude).unwrap() / 22.325 - 1.0).abs() < 1e-12, "{text}");
        }
        assert_eq!(
            ["0°30'W", "-0 30", "W0.5"].map(|text| parse_degrees(text, Axis::Longitude)),
            [Some(-0.5); 3]
        );
        for text in ["22°61'", "114°10'E", "22.5°10'", "-22 N", "north", "1 2 3 4", "N"] {
            assert_eq!(parse_degrees(text, Axis::Latitude), None, "{text}");
        }
    }
}
