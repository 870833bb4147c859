//! The ways to give the branches of a question.

use qra_format::{Item, Quantity, Reader};
use qra_source::Diagnostic;

/// The keys of those ways.
pub(crate) const FORMS: [&str; 4] = ["branches", "dirichlet", "modes", "loads"];

/// The answer on which no mode occurs.
pub const NO_FAILURE: &str = "none";

/// A question's branches.
#[derive(Debug, Clone)]
pub enum Branches {
    /// Each answer with its probability, in the order written.
    Listed(Vec<(String, Quantity)>),
    /// Each answer with its weight in a Dirichlet distribution.
    Dirichlet(Vec<(String, Quantity)>),
    /// Each way to fail with its probability if it were the only one. The answer [`NO_FAILURE`] follows them.
    Modes(Vec<(String, Quantity)>),
    /// Ranges of a load.
    Loads(Loads),
    /// The error has been reported.
    Invalid,
}

/// Ranges of a load, of which the last has no upper end. No failure is assumed below the first.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loads {
    /// The id of the hazard curve.
    pub curve: String,
    /// Each range's answer and lower end, rising.
    pub ranges: Vec<(String, f64)>,
    /// Whether each range is read at its median load, in place of being integrated.
    pub at_median: bool,
}

impl Loads {
    /// The lower end of the first range.
    pub fn lowest(&self) -> f64 {
        self.ranges.first().map_or(f64::NAN, |&(_, from)| from)
    }

    /// The lower end of the last.
    pub fn highest(&self) -> f64 {
        self.ranges.last().map_or(f64::NAN, |&(_, from)| from)
    }
}

impl Branches {
    /// The answers that have an input of their own.
    pub fn named(&self) -> &[(String, Quantity)] {
        match self {
            Self::Listed(named) | Self::Dirichlet(named) | Self::Modes(named) => named,
            Self::Loads(_) | Self::Invalid => &[],
        }
    }

    /// Every input in them.
    pub fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        self.named().iter().map(|(_, quantity)| quantity)
    }

    pub(crate) fn answers(&self) -> Option<Vec<String>> {
        let named = self.named().iter().map(|(answer, _)| answer.clone());
        match self {
            Self::Listed(_) | Self::Dirichlet(_) => Some(named.collect()),
            Self::Modes(_) => Some(named.chain([NO_FAILURE.to_owned()]).collect()),
            Self::Loads(loads) => Some(loads.ranges.iter().map(|(answer, _)| answer.clone()).collect()),
            Self::Invalid => None,
        }
    }
}

pub(crate) fn read_branches(reader: &mut Reader, form: &str, item: &Item) -> Branches {
    if item.is_invalid() {
        return Branches::Invalid;
    }
    if form == "loads" {
        return read_loads(reader, item).map_or(Branches::Invalid, Branches::Loads);
    }
    let mut named: Vec<_> =
        item.entries().map(|(answer, entry)| (answer.clone(), reader.quantity(entry))).collect();
    let extra_rest =
        named.iter().filter(|(_, quantity)| quantity.formula.is_rest()).nth(usize::from(form == "branches"));
    let error = match (form, extra_rest, item.get(NO_FAILURE)) {
        _ if named.is_empty() => Diagnostic::error("a question needs at least one branch")
            .at(&item.place)
            .hint("for example, { yes = 0.2, no = \"rest\" }"),
        ("branches", Some((_, rest)), _) => {
            Diagnostic::error("only one branch can be \"rest\"").at(rest.place())
        }
        (_, Some((_, rest)), _) => {
            Diagnostic::error(format!("\"rest\" has no meaning among `{form}`")).at(rest.place())
        }
        ("modes", _, Some(none)) => {
            Diagnostic::error("`none` is added by itself, as the answer on which no mode occurs")
                .at(&none.key_place)
        }
        ("modes", ..) => return Branches::Modes(named),
        ("dirichlet", ..) => {
            named.iter_mut().for_each(|(_, weight)| weight.part_of = Some(item.path.clone()));
            return Branches::Dirichlet(named);
        }
        _ => return Branches::Listed(named),
    };
    reader.report(error);
    Branches::Invalid
}

fn read_loads(reader: &mut Reader, item: &Item) -> Option<Loads> {
    let spread = ["from", "to", "ranges"].map(|key| item.get(key));
    let bounds: Vec<(f64, &Item)> = match (item.get("bounds"), spread) {
        (Some(list), [None, None, None]) => {
            list.as_list().iter().map(|bound| Some((bound.as_number()?, bound))).collect::<Option<_>>()?
        }
        (None, [Some(from), Some(to), Some(ranges)]) => {
            let (first, last, count) = (from.as_number()?, to.as_number()?, ranges.as_number()?);
            // Twelve figures, so that 0.1 + 0.2 names its range as 0.3.
            let rounded = |bound: f64| format!("{bound:.11e}").parse().unwrap_or(bound);
            (0..=count as u32)
                .map(|step| (rounded(first + (last - first) * f64::from(step) / count), to))
                .collect()
        }
        _ => {
            reader.report(
                Diagnostic::error("load ranges need `bounds`, or else `from`, `to` and `ranges`")
                    .at(&item.place),
            );
            return None;
        }
    };
    let falls = |[(lower, _), (upper, _)]: &&[(f64, _); 2]| upper <= lower || !upper.is_finite();
    if let Some([(lower, _), (upper, written)]) = bounds.array_windows().find(falls) {
        reader.report(
            Diagnostic::error(format!("the bounds must rise, but {upper} follows {lower}"))
                .at(&written.place),
        );
        return None;
    }
    let name = |at: usize, from: f64| {
        bounds.get(at + 1).map_or_else(|| format!("above {from}"), |(to, _)| format!("{from} to {to}"))
    };
    let ranges: Vec<_> = bounds.iter().enumerate().map(|(at, &(from, _))| (name(at, from), from)).collect();
    let at_median = item.str("within") == Some("median");
    Some(Loads { curve: item.text("curve").filter(|_| !ranges.is_empty())?, ranges, at_median })
}
