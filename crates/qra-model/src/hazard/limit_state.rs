//! Limit states.

use std::collections::BTreeMap;

use qra_brief::{Correlation, Method, read_correlations};
use qra_format::{Distribution, Formula, Item, Quantity, Reader, Value};
use qra_source::{Diagnostic, Place};

/// A probability of failure from mechanics.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LimitState {
    /// Its name in the report.
    pub title: String,
    /// Where it comes from.
    pub source: Option<String>,
    /// What says that it fails; none after an error.
    pub performance: Option<Performance>,
    /// Its random variables. Each has a distribution, unless that is faulty.
    pub variables: BTreeMap<String, Quantity>,
    /// Between those variables.
    pub correlations: Vec<Correlation>,
    /// How an expression's probability is found.
    pub method: Method,
    /// Whether the project names that method.
    pub is_method_chosen: bool,
    /// For the two sampling methods.
    pub samples: usize,
    /// The seed of its random numbers.
    pub seed: u64,
    /// The id of the question whose load ranges it is evaluated for.
    pub per_load: Option<String>,
    /// A probability to print beside its own.
    pub compare_with: Option<Formula>,
    /// Where it is defined.
    pub place: Place,
}

/// The ways to say when something fails.
#[derive(Debug, Clone)]
pub enum Performance {
    /// When this is below 0.
    Margin(Formula),
    /// When this is below 1.
    FactorOfSafety(Formula),
    /// Another program gives the factor of safety's distribution.
    Distributed(Box<Distribution>),
    /// Another program gives equally likely factors of safety.
    Sampled(Vec<f64>),
}

pub(crate) fn read_limit_state(reader: &mut Reader, id: &str, item: &Item) -> LimitState {
    let given = reader.one_of(item, &["margin", "factor_of_safety", "factors_of_safety"]);
    let performance = given.and_then(|(key, entry)| match (key, &entry.value) {
        ("margin", _) => Some(Performance::Margin(entry.formula())),
        ("factors_of_safety", _) => reader.factors_of_safety(entry).map(Performance::Sampled),
        (_, Value::Table(_)) => {
            reader.distribution(entry).map(|distribution| Performance::Distributed(Box::new(distribution)))
        }
        _ => Some(Performance::FactorOfSafety(entry.formula())),
    });
    if matches!(performance, Some(Performance::Distributed(_) | Performance::Sampled(_))) {
        for (key, extra) in item.entries().filter(|(key, _)| {
            matches!(key.as_str(), "variables" | "correlations" | "method" | "samples" | "seed")
        }) {
            reader.report(
                Diagnostic::error(format!("`{key}` does not go with another program's results"))
                    .at(&extra.key_place),
            );
        }
    } else if performance.is_some()
        && item.get("variables").is_none_or(|all| !all.is_invalid() && all.entries().next().is_none())
    {
        let error =
            Diagnostic::error(format!("the limit state `{id}` has no random variable")).at(&item.key_place);
        reader.report(
            error.hint("list them under `variables`; an uncertain parameter is fixed within one evaluation"),
        );
    }
    LimitState {
        title: item.title(id),
        source: item.text("source"),
        performance,
        variables: item.map("variables", |_, entry| reader.random_variable(entry)),
        correlations: read_correlations(reader, item),
        method: match item.str("method") {
            Some("monte_carlo") => Method::MonteCarlo,
            Some("importance_sampling") => Method::ImportanceSampling,
            _ => Method::Form,
        },
        is_method_chosen: item.get("method").is_some(),
        samples: item.number("samples").map_or(100_000, |samples| samples as usize),
        seed: item.number("seed").map_or(1, |seed| seed as u64),
        per_load: item.text("per_load"),
        compare_with: item.get("compare_with").map(Item::formula),
        place: item.key_place.clone(),
    }
}
