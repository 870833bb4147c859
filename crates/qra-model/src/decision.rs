//! Sampling and options.

use std::collections::{BTreeMap, BTreeSet};

use qra_brief::{Correlation, read_correlations};
use qra_format::{Formula, Item, Quantity, Reader};
use qra_inventory::Inventory;
use qra_source::{Diagnostic, Place};

use crate::rows::RowRef;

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
    /// Where it changes them.
    pub target: Target,
    /// The ids of the measures that it takes together. None of those combines others.
    pub combines: Vec<String>,
    /// What it costs to build, and the years over which that is spread.
    pub capital: Option<(Quantity, Quantity)>,
    /// What it costs each year to run.
    pub annual_cost: Option<Quantity>,
    /// Where it is defined.
    pub place: Place,
}

/// Where a measure applies. All that is given must hold.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Target {
    /// The ids of the hazards.
    pub hazards: Option<BTreeSet<String>>,
    /// The ids of the groups.
    pub groups: Option<BTreeSet<String>>,
    /// A condition on the rows.
    pub when: Option<Formula>,
}

impl Target {
    /// Whether it leaves anything out.
    pub fn is_narrow(&self) -> bool {
        self.hazards.is_some() || self.groups.is_some() || self.when.is_some()
    }

    /// Whether a hazard and a group, or the lack of either, are among those that it lists.
    pub fn lists(&self, hazard: Option<&str>, group: Option<&str>) -> bool {
        let has = |ids: &Option<BTreeSet<String>>, id: Option<&str>| {
            ids.as_ref().is_none_or(|ids| id.is_some_and(|id| ids.contains(id)))
        };
        has(&self.hazards, hazard) && has(&self.groups, group)
    }

    /// Whether both are sure to apply somewhere.
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.when.is_none() || other.when.is_none()) && self.may_overlap(other)
    }

    /// Whether their lists have anything in common.
    pub fn may_overlap(&self, other: &Self) -> bool {
        let meet = |a: &Option<BTreeSet<String>>, b: &Option<BTreeSet<String>>| {
            a.as_ref().zip(b.as_ref()).is_none_or(|(a, b)| !a.is_disjoint(b))
        };
        meet(&self.hazards, &other.hazards) && meet(&self.groups, &other.groups)
    }
}

/// The ids of the hazards or groups that an option lists. `all` gives each one's id, family and rows, and the list may
/// name it by the id of any of those.
pub(crate) fn chosen<'a>(
    reader: &mut Reader,
    list: Option<&Item>,
    what: &str,
    all: impl Iterator<Item = (&'a String, &'a String, &'a [RowRef])>,
    tables: Option<&'a [Inventory]>,
) -> Option<BTreeSet<String>> {
    let (list, tables) = (list?.as_list(), tables?);
    // By name, and then by the table that has a row of that name.
    let mut known = BTreeMap::<&str, BTreeMap<Option<usize>, Vec<&String>>>::new();
    for (id, family, rows) in all {
        let of_rows = rows.iter().map(|row| (&row.of(tables).id, Some(row.table)));
        for (name, table) in [(id, None), (family, None)].into_iter().chain(of_rows) {
            known.entry(name).or_default().entry(table).or_default().push(id);
        }
    }
    // Each with the table through which it is chosen.
    let mut ids = BTreeMap::new();
    for (entry, name) in list.iter().filter_map(|entry| Some((entry, entry.as_str()?))) {
        let Some(meanings) = known.get(name) else {
            reader.unknown(what, name, &entry.place, known.keys().copied());
            continue;
        };
        let mut crossing = None;
        for (&table, id) in meanings.iter().flat_map(|(table, ids)| ids.iter().map(move |&id| (table, id))) {
            let earlier = ids.insert(id.clone(), table).flatten();
            crossing = crossing.or(earlier.zip(table).filter(|(one, other)| one != other).map(|_| id));
        }
        let example = meanings.values().flatten().next().filter(|_| meanings.len() > 1);
        let doubt = example.map(|id| (format!("`{name}` is the id of more than one kind of {what}"), *id));
        let both =
            |id| (format!("this list could mean the {what}s that have any of its ids, or all of them"), id);
        if let Some((message, id)) = doubt.or(crossing.map(both)) {
            let hint = format!("give whole ids such as `{id}`, or test a column of the rows with `when`");
            reader.report(Diagnostic::error(message).at(&entry.place).hint(hint));
        }
    }
    Some(ids.into_keys().collect())
}

pub(crate) fn read_sampling(reader: &mut Reader, table: Option<&Item>) -> Sampling {
    Sampling {
        samples: table.and_then(|table| table.number("samples")).map_or(10_000, |samples| samples as usize),
        requested: table.is_some(),
        seed: table.and_then(|table| table.number("seed")).map_or(1, |seed| seed as u64),
        correlations: table.map(|table| read_correlations(reader, table)).unwrap_or_default(),
    }
}

pub(crate) fn read_measure(
    reader: &mut Reader,
    id: &str,
    item: &Item,
    all: Option<&Item>,
    target: Target,
) -> Measure {
    if target.is_narrow() && item.get("parameters").is_none() {
        let error = Diagnostic::error(
            "`hazards`, `groups` and `when` apply to an option's own `parameters`, and it has none",
        );
        reader.report(error.at(&item.key_place));
    }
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
        target,
        combines,
        capital: capital.zip(life),
        annual_cost: reader.optional_field(item, "annual_cost"),
        place: item.key_place.clone(),
    }
}
