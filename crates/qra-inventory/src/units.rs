//! The unit in a heading against that of the name that it feeds.

use qra_format::{OpenTable, Reader};
use qra_notation::says_magnitude;
use qra_source::{Diagnostic, Severity};
use qra_table::{matches_header, unit_of};

/// For the column at `at`, which has no `scale` and gives `name` in the unit `own`.
pub fn unit_warning(
    reader: &Reader,
    open: &OpenTable,
    at: usize,
    name: &str,
    own: Option<&str>,
) -> Option<Diagnostic> {
    let written = &open.table.headers[at];
    let shown = open.table.shown_unit(at).filter(|_| own.is_some() && unit_of(written).is_none());
    let heading = shown.map_or_else(|| written.clone(), |unit| format!("{written} ({unit})"));
    let mut warning = difference(&heading, name, own)?;
    // Another spelling of a unit may be harmless, but a factor of a thousand is not.
    let in_thousands = |unit: Option<&str>| unit.is_some_and(says_magnitude);
    if in_thousands(unit_of(&heading)) && !in_thousands(own) && reader.manner.rules.are_current() {
        warning.severity = Severity::Error;
    }
    Some(warning.at(&open.source.line(open.table.header_row)))
}

/// Units are never converted, so one in a heading must be the parameter's own.
fn difference(heading: &str, name: &str, own: Option<&str>) -> Option<Diagnostic> {
    let plain = |unit: &str| {
        let spelt = unit
            .to_lowercase()
            .replace('²', "2")
            .replace('³', "3")
            .replace('°', "deg")
            .replace("degrees", "deg")
            .replace("year", "yr");
        spelt.replace("per", "").replace("1/", "").replace(|c: char| !c.is_alphanumeric(), "")
    };
    let unit = unit_of(heading)
        .filter(|unit| !plain(unit).is_empty() && matches_header(heading, name) != Some(1))?;
    // Only whole words count: `depth_mm` does not end in metres.
    let mut endings = name.match_indices('_').map(|(at, _)| &name[at..]).chain([name]);
    let agrees =
        own.map_or_else(|| endings.any(|it| plain(it) == plain(unit)), |own| plain(own) == plain(unit));
    let own = own.map_or_else(|| "states no unit".to_owned(), |own| format!("is in {own}"));
    (!agrees).then(|| {
        Diagnostic::warning(format!(
            "the column `{heading}` is in {unit}, but `{name}` {own}; the numbers are not converted"
        ))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_has_a_unit_only_as_a_whole_word() {
        let is_doubted = |name| super::difference("Deep (m)", name, None).is_some();
        assert_eq!(["depth_m", "depth_mm", "datum"].map(is_doubted), [false, true, true]);
    }
}
