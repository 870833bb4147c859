//! Dates as people type them.

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The year, month and day of `2026-12-20`, `20 December 2026`, `Dec 20, 2026`, `20/12/2026` and the like.
/// A time of day after it is passed over. `01/02/2026` needs `day_first`, and a year needs its four digits.
pub fn parse_date(text: &str, day_first: Option<bool>) -> Result<(u16, u8, u8), String> {
    let lower = text.trim().to_lowercase();
    let dated = lower.split_once(':').map_or(&*lower, |(before, _)| {
        before.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('t')
    });
    let named =
        |word: &str, names: &[&str]| names.iter().position(|name| word.len() >= 3 && name.starts_with(word));
    let mut words: Vec<&str> = dated
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty() && named(word, &WEEKDAYS).is_none())
        .collect();
    if let [compact] = words[..]
        && compact.len() == 8
    {
        words = vec![&compact[..4], &compact[4..6], &compact[6..]];
    }
    let number = |word: &str| {
        ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|end| word.strip_suffix(end))
            .unwrap_or(word)
            .parse::<u16>()
            .ok()
    };
    let month_name = |word: &str| named(word, &MONTHS).map(|index| index as u16 + 1);
    let (year, month, day) = match words[..] {
        [year, month, day]
            if year.len() == 4 && month_name(year).is_none() && year.parse::<u16>().is_ok() =>
        {
            (year, month_name(month).or(number(month)), number(day))
        }
        [day, month, year] | [month, day, year] if month_name(month).is_some() => {
            (year, month_name(month), number(day))
        }
        [first, second, year] => {
            match (number(first), number(second), day_first.or(dated.contains('.').then_some(true))) {
                (Some(a @ 1..=12), Some(b @ 1..=12), None) if a != b => {
                    return Err(format!("`{text}` is ambiguous: the day or the month could come first"));
                }
                (day, month, Some(true)) | (day @ Some(13..), month, None) | (month, day, _) => {
                    (year, month, day)
                }
            }
        }
        _ => ("", None, None),
    };
    let valid = || {
        let (year, month, day) =
            (year.parse::<u16>().ok().filter(|year| (1000..=9999).contains(year))?, month?, day?);
        let date = jiff::civil::Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some((year, date.month() as u8, date.day() as u8))
    };
    valid().ok_or_else(|| format!("`{text}` is not a date with a day, a month and a four-digit year"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings() {
        for text in [
            "2026-12-20",
            "2026/12/20",
            "20261220",
            "2026-12-20T08:30:00Z",
            "2026-12-20 08:30",
            "20 December 2026",
            "20-Dec-2026",
            "Sunday, December 20th, 2026",
            "20/12/2026",
            "12/20/2026",
            "20.12.2026",
            "2026年12月20日",
        ] {
            assert_eq!(parse_date(text, None), Ok((2026, 12, 20)), "{text}");
        }
        assert_eq!(
            [true, false].map(|first| parse_date("01/02/2026", Some(first)).unwrap()),
            [(2026, 2, 1), (2026, 1, 2)]
        );
        for text in ["01/02/2026", "20/12/26", "2026-02-29", "2026-13-01", "soon", ""] {
            assert!(parse_date(text, None).is_err(), "{text}");
        }
    }
}
