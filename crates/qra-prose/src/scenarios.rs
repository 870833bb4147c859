//! The results as templates' values. A scenario becomes one only when it is read, since a large tree's would take
//! gigabytes and a report prints few.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use minijinja::value::{Enumerator, Object, ObjectRepr, Serde, Value};
use qra_results::{Results, Scenario, WithoutScenarios, record};

/// A scenario without its branches.
#[derive(Debug, Clone, Copy)]
struct Row {
    number: usize,
    outcome: usize,
    figures: [f64; 6],
    /// Where its branches end in `paths`.
    end: usize,
}

/// The scenarios of one hazard, with each distinct branch stored once.
#[derive(Debug, Default)]
pub(crate) struct Scenarios {
    rows: Vec<Row>,
    /// The path of each row in turn, as indices into `branches`.
    paths: Vec<u32>,
    /// Each question and answer, with the bits of its probability.
    branches: IndexSet<(Arc<str>, Arc<str>, u64), rustc_hash::FxBuildHasher>,
}

impl Scenarios {
    fn new(all: &[Scenario]) -> Self {
        let mut it = Self { rows: Vec::with_capacity(all.len()), ..Self::default() };
        it.paths.reserve(all.iter().map(|scenario| scenario.path.len()).sum());
        let mut before: Vec<u32> = Vec::new();
        for scenario in all {
            before.resize(scenario.path.len(), u32::MAX);
            for (((question, answer), chance), place) in
                scenario.path.iter().zip(&scenario.branches).zip(&mut before)
            {
                // A path mostly starts as the one before it did.
                let known = it.branches.get_index(*place as usize);
                if known.is_none_or(|(q, a, bits)| (q, a, *bits) != (question, answer, chance.to_bits())) {
                    *place = it.branches.insert_full((question.clone(), answer.clone(), chance.to_bits())).0
                        as u32;
                }
            }
            it.paths.extend(&before);
            let Scenario {
                number,
                probability,
                frequency,
                outcome,
                exposed,
                fatalities,
                pll,
                economic_loss,
                ..
            } = *scenario;
            let figures = [probability, frequency, exposed, fatalities, pll, economic_loss];
            it.rows.push(Row { number, outcome, figures, end: it.paths.len() });
        }
        it
    }

    /// All the text in them.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        self.branches.iter().flat_map(|(question, answer, _)| [&**question, answer])
    }
}

impl Object for Scenarios {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let index = key.as_usize()?;
        let Row { number, outcome, figures, end } = *self.rows.get(index)?;
        let [probability, frequency, exposed, fatalities, pll, economic_loss] = figures;
        let start = index.checked_sub(1).map_or(0, |before| self.rows[before].end);
        let taken = || self.paths[start..end].iter().map(|&at| &self.branches[at as usize]);
        let path = taken().map(|(question, answer, _)| (question.clone(), answer.clone())).collect();
        let branches = taken().map(|(.., bits)| f64::from_bits(*bits)).collect();
        let scenario = record!(Scenario {
            number,
            path,
            branches,
            probability,
            frequency,
            outcome,
            exposed,
            fatalities,
            pll,
            economic_loss
        });
        Some(Serde(scenario).into())
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(self.rows.len())
    }
}

/// A map with one entry replaced, in its place.
fn with(map: &Value, key: &str, value: Value) -> Value {
    let entries = map.as_object().and_then(|it| it.try_iter_pairs()).into_iter().flatten();
    let mut entries = IndexMap::<Value, Value>::from_iter(entries);
    entries.insert(key.into(), value);
    Value::from_object(entries)
}

/// The keys of `results.json`.
pub(crate) fn names(results: &Results) -> Value {
    let names = Value::from(Serde(WithoutScenarios(results)));
    let hazards = names.get_attr("hazards").unwrap_or_default();
    let hazard = |(id, hazard): (&String, &qra_results::Hazard)| {
        let scenarios = Value::from_object(Scenarios::new(&hazard.scenarios));
        (Value::from(id), with(&hazards.get_attr(id).unwrap_or_default(), "scenarios", scenarios))
    };
    with(
        &names,
        "hazards",
        Value::from_object(IndexMap::<Value, Value>::from_iter(results.hazards.iter().map(hazard))),
    )
}
