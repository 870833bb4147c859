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

/// The number of the month that a word names, in full or by its first letters.
pub fn month_named(word: &str) -> Option<u8> {
    let word = word.to_lowercase();
    MONTHS
        .iter()
        .zip(1..)
        .find(|(name, _)| word.len() >= 3 && name.starts_with(&word))
        .map(|(_, month)| month)
}

/// A year of two digits is taken to lie from 1950 to 2049, as spreadsheets take it.
pub fn with_century(year: u16) -> u16 {
    match year {
        0..50 => year + 2000,
        50..100 => year + 1900,
        _ => year,
    }
}

/// A date as programs abridge it, in a form for [`parse_date`]: `01Jan1995, 24:00`, `1995010107` or `31/01/95`.
/// With `or_month`, `1995-01`, `199501` and `Jan-95` are the first of that month. None for any other text.
pub fn spelled_out(text: &str, or_month: bool) -> Option<String> {
    let dated = text
        .split_once(':')
        .map_or(text, |(before, _)| before.trim_end_matches(|c: char| c.is_ascii_digit()));
    let runs = dated.as_bytes().chunk_by(|a, b| {
        (a.is_ascii_digit(), a.is_ascii_alphabetic()) == (b.is_ascii_digit(), b.is_ascii_alphabetic())
    });
    let words: Vec<&str> = runs
        .filter(|run| run[0].is_ascii_alphanumeric())
        .filter_map(|run| str::from_utf8(run).ok())
        .collect();
    let year = |word: &str| word.parse().ok().filter(|_| matches!(word.len(), 2 | 4)).map(with_century);
    let month = |word: &str| month_named(word).or(word.parse().ok().filter(|_| word.len() <= 2));
    let is_named = |word: &str| month_named(word).is_some();
    let is_decimal = dated.contains(['.', ',']);
    match words[..] {
        [digits] if matches!(digits.len(), 10 | 12 | 14) && digits.starts_with(['1', '2']) => {
            Some(digits[..8].into())
        }
        [digits] if or_month && digits.len() == 6 => {
            Some(format!("{digits}01")).filter(|_| digits.starts_with(['1', '2']))
        }
        [first, second] if or_month && !is_decimal && first.len() == 4 && !is_named(first) => {
            Some(format!("{}-{}-1", year(first)?, month(second)?))
        }
        [first, second] if or_month && !is_decimal && (second.len() == 4 || is_named(first)) => {
            Some(format!("{}-{}-1", year(second)?, month(first)?))
        }
        [first, second, day] if first.len() == 2 && first.parse().is_ok_and(|it: u8| it > 31) => {
            Some(format!("{}-{second}-{day}", year(first)?))
        }
        // `25-03-24` could have its year at either end.
        [first, second, last]
            if first.len() <= 2 && is_named(second)
                || is_named(first)
                || first.len() <= 2 && !dated.contains('-') =>
        {
            let mark = if dated.contains('.') { '.' } else { '/' };
            Some(format!("{first}{mark}{second}{mark}{}", year(last)?))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abridged_dates_are_spelled_out() {
        let read = |text| parse_date(&spelled_out(text, true)?, None).ok();
        for text in [
            "31Jan1995, 24:00",
            "31-Jan-95",
            "01/31/95",
            "31.01.95",
            "95-01-31",
            "1995013107",
            "199501310700",
        ] {
            assert_eq!(read(text), Some((1995, 1, 31)), "{text}");
        }
        for text in ["1995-03", "199503", "03/1995", "Mar-95", "March 1995"] {
            assert_eq!(read(text), Some((1995, 3, 1)), "{text}");
            assert_eq!(spelled_out(text, false), None);
        }
        assert_eq!(["25-03-24", "1995.5", "12/5", "soon"].map(read), [None; 4]);
    }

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
