//! The built-in functions, by subject.

pub(crate) mod building;
pub(crate) mod exposure;
mod recurrence;
mod run_out;
pub(crate) mod stability;

use std::sync::LazyLock;

use crate::about::Equation;
use crate::curve::FAILURE_FREQUENCY;
use crate::entry::Entry;

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    [
        recurrence::entries(),
        run_out::entries(),
        stability::entries(),
        building::entries(),
        exposure::entries(),
    ]
    .concat()
});

pub(crate) fn entries() -> impl Iterator<Item = &'static Entry> {
    ENTRIES.iter()
}

/// The function of this name.
pub fn find(name: &str) -> Option<&'static Entry> {
    entries().find(|entry| entry.about.name == name)
}

/// The equations of all the functions, each once.
pub fn equations() -> Vec<Equation> {
    let mut all: Vec<Equation> = entries()
        .map(|entry| &entry.about)
        .chain([&FAILURE_FREQUENCY])
        .filter_map(|about| about.equation)
        .collect();
    all.sort_by_key(|equation| equation.id);
    all.dedup();
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::about::Spreadsheet;

    /// A formula that passed over an argument would give another number when the workbook is recalculated.
    #[test]
    fn each_formula_reads_all_its_arguments_and_no_other() {
        // Their volumes are only compared with the range of the data.
        let exempt = ["loose_fill_reach_probability", "travel_angle_from_cut"];
        for entry in entries().filter(|entry| !exempt.contains(&entry.about.name)) {
            let Spreadsheet::Formulas(formulas) = entry.spreadsheet() else { continue };
            for (formula, count) in formulas.iter().zip((0..=entry.parameters.len()).rev()) {
                let read: Vec<usize> =
                    (1..=9).filter(|number| formula.contains(&format!("#{number}"))).collect();
                assert!(entry.takes(count) && read == Vec::from_iter(1..=count), "{}", entry.about.name);
            }
        }
    }

    #[test]
    fn names_and_equations_are_distinct_and_only_the_last_arguments_are_optional() {
        for entry in entries() {
            assert!(std::ptr::eq(find(entry.about.name).unwrap(), entry), "{}", entry.about.name);
            // Arguments are given by their places, so a count must say which are left out.
            let required = entry.parameters.iter().take_while(|parameter| !parameter.is_optional).count();
            assert!(entry.parameters[required..].iter().all(|parameter| parameter.is_optional));
            for count in 0..entry.parameters.len() + 2 {
                assert_eq!(entry.takes(count), (required..=entry.parameters.len()).contains(&count));
            }
        }
        assert!(equations().array_windows().all(|[first, next]| first.id != next.id));
    }
}
