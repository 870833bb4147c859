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
