//! Sampling and options.

use std::collections::BTreeMap;

use qra_brief::{Correlation, read_correlations};
use qra_format::{Item, Quantity, Reader};
use qra_source::{Diagnostic, Place};

/// How the uncertain inputs are sampled.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sampling {
    /// How many samples; 0 for none.
    pub samples: usize,
    /// Whether the project or the command line asks for them. Otherwise they are drawn only if anything is
    /// uncertain.
    pub requested: bool,
    /// The seed of the random numbers.
    pub seed: u64,
    /// Between parameters or events.
    pub correlations: Vec<Correlation>,
}

/// A measure that would change the risk.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Measure {
    /// Its name in the report.
    pub title: String,
    /// A few sentences on it.
    pub description: Option<String>,
    /// The parameters that it changes.
    pub parameters: BTreeMap<String, Quantity>,
    /// The ids of the measures that it takes together. None of those combines others.
    pub combines: Vec<String>,
    /// What it costs to build, and the years over which that is spread.
    pub capital: Option<(Quantity, Quantity)>,
    /// What it costs each year to run.
    pub annual_cost: Option<Quantity>,
    /// Where it is defined.
    pub place: Place,
}

pub(crate) fn read_sampling(reader: &mut Reader, table: Option<&Item>) -> Sampling {
    Sampling {
        samples: table.and_then(|table| table.number("samples")).map_or(10_000, |samples| samples as usize),
        requested: table.is_some(),
        seed: table.and_then(|table| table.number("seed")).map_or(1, |seed| seed as u64),
        correlations: table.map(|table| read_correlations(reader, table)).unwrap_or_default(),
    }
}

pub(crate) fn read_measure(reader: &mut Reader, id: &str, item: &Item, all: Option<&Item>) -> Measure {
    let mut combines: Vec<String> = Vec::new();
    for (entry, other) in item.list("combines").iter().filter_map(|entry| Some((entry, entry.as_str()?))) {
        match all.and_then(|all| all.get(other)) {
            None => reader.unknown(
                "option",
                other,
                &entry.place,
                all.into_iter().flat_map(Item::entries).map(|(id, _)| id.as_str()),
            ),
            Some(part)
                if part.get("combines").is_some() || combines.iter().any(|earlier| earlier == other) =>
            {
                let error =
                    Diagnostic::error(format!("`{other}` is itself a combination, or is listed twice"))
                        .at(&entry.place);
                reader.report(error.hint("list each single option once"));
            }
            Some(_) => combines.push(other.to_owned()),
        }
    }
    let (capital, life) =
        (reader.optional_field(item, "capital_cost"), reader.optional_field(item, "life_years"));
    if let (Some(capital), None) = (&capital, &life) {
        reader.report(
            Diagnostic::error("`capital_cost` needs `life_years`")
                .at(capital.place())
                .hint("say over how many years it is spread"),
        );
    }
    Measure {
        title: item.title(id),
        description: item.text("description"),
        parameters: item.map("parameters", |_, entry| reader.quantity(entry)),
        combines,
        capital: capital.zip(life),
        annual_cost: reader.optional_field(item, "annual_cost"),
        place: item.key_place.clone(),
    }
}
