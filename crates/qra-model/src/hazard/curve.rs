//! Hazard curves and fragility curves.

use qra_format::{CurveShape, Distribution, Formula, Item, Points, Quantity, Reader, or_distribution};
use qra_source::{Diagnostic, Place};

/// A hazard curve or a fragility curve.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Curve {
    /// The name of the load.
    pub title: String,
    /// The load's unit.
    pub unit: Option<String>,
    /// Where it comes from.
    pub source: Option<String>,
    /// How it is given; none after an error.
    pub form: Option<CurveForm>,
    /// Whether its table may run on beyond its ends.
    pub extrapolate: bool,
    /// What it does there instead.
    pub beyond: Option<Beyond>,
    /// If it is uncertain. Its points are then those of its median.
    pub percentiles: Option<Box<Percentiles>>,
    /// Where it is defined.
    pub place: Place,
}

/// What a curve does beyond its points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Beyond {
    /// It stays level at both ends.
    Level,
    /// It is 0 below them, and level above.
    FromZero,
}

/// The spread of an uncertain curve.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Percentiles {
    /// The table of the 5th.
    pub low: Vec<Formula>,
    /// That of the 95th.
    pub high: Vec<Formula>,
    /// The uncertain input that picks one curve, as a fraction.
    pub rank: Quantity,
}

/// The ways to give a curve. Tables have their rows laid end to end.
#[derive(Debug, Clone)]
pub enum CurveForm {
    /// A table, with the name of its interpolation.
    Points(Vec<Formula>, String),
    /// The distribution of the annual maximum, or of the load at failure.
    Distribution(Box<Distribution>),
    /// The id of another hazard curve, with a rating table.
    Rated(String, Vec<Formula>),
}

/// `curves` is the table of the hazard curves, if this is one.
pub(crate) fn read_curve(reader: &mut Reader, id: &str, item: &Item, curves: Option<&Item>) -> Curve {
    let beyond = item
        .get("beyond")
        .map(|it| if it.as_str() == Some("from_zero") { Beyond::FromZero } else { Beyond::Level });
    let has_table = ["points", "percentiles", "rating"].iter().any(|key| item.get(key).is_some());
    if let Some(key) = item.get("beyond").filter(|_| !has_table || item.flag("extrapolate") == Some(true)) {
        reader
            .report(Diagnostic::error("`beyond` is for a table that is not extrapolated").at(&key.key_place));
    }
    let percentiles = item
        .get("percentiles")
        .map(|it| read_percentiles(reader, &item.title(id), it, item, curves.is_some()));
    Curve {
        title: item.title(id),
        unit: item.text("unit"),
        source: item.text("source"),
        form: read_curve_form(reader, item, curves).filter(|_| !matches!(percentiles, Some(None))),
        beyond,
        percentiles: percentiles.flatten().map(Box::new),
        extrapolate: item.flag("extrapolate").unwrap_or(false),
        place: item.key_place.clone(),
    }
}

/// One of the tables of a curve.
fn read_points(reader: &mut Reader, table: &Item, curve: &Item, is_hazard: bool) -> Option<Vec<Formula>> {
    let shape = match curve.str("interpolation")? {
        joined if is_hazard => CurveShape::Hazard(joined),
        // A file's zeros and ones are then kept, whatever the scales.
        _ if curve.get("beyond").or(curve.get("percentiles")).is_some() => CurveShape::Fragility("linear"),
        joined => CurveShape::Fragility(joined),
    };
    reader.points(table, Points { shape, extrapolate: curve.flag("extrapolate").unwrap_or(false) })
}

fn read_percentiles(
    reader: &mut Reader,
    title: &str,
    item: &Item,
    curve: &Item,
    is_hazard: bool,
) -> Option<Percentiles> {
    let [low, high] = ["p5", "p95"].map(|key| read_points(reader, item.get(key)?, curve, is_hazard));
    let (place, mut rank) =
        (&item.key_place, Quantity::new(item.path.clone(), Formula::invalid(&item.key_place)));
    let ends = [0.0, 1.0].map(|it| Formula::number(it, place)).to_vec();
    (rank.distribution, rank.is_mean) =
        (Some(Box::new(Distribution::new("uniform", &[], ends, place))), true);
    (rank.label, rank.source) = (
        Some(format!("The true curve of {title} (its percentile; 0.5 stands for the mean)")),
        curve.text("source"),
    );
    Some(Percentiles { low: low?, high: high?, rank })
}

fn read_curve_form(reader: &mut Reader, item: &Item, curves: Option<&Item>) -> Option<CurveForm> {
    let (key, given) = reader.one_of(
        item,
        &or_distribution(if curves.is_some() {
            &["points", "percentiles", "curve"]
        } else {
            &["points", "percentiles"]
        }),
    )?;
    let (companion, hint) = match key {
        "points" | "percentiles" => {
            ("interpolation", "`log_linear` is usual for a hazard curve, and `linear` for a fragility curve")
        }
        "curve" => ("rating", "give the level of this curve at each load of the other"),
        _ => ("", ""),
    };
    for extra in ["interpolation", "rating"].into_iter().filter(|extra| *extra != companion) {
        item.get(extra).inspect(|entry| {
            reader
                .report(Diagnostic::error(format!("`{extra}` does not go with `{key}`")).at(&entry.key_place))
        });
    }
    if companion.is_empty() {
        return Some(CurveForm::Distribution(Box::new(reader.distribution(item)?)));
    }
    reader.refuse_truncation(item);
    let Some(with) = item.get(companion) else {
        reader.report(
            Diagnostic::error(format!("`{key}` needs `{companion}`")).at(&given.key_place).hint(hint),
        );
        return None;
    };
    let extrapolate = item.flag("extrapolate").unwrap_or(false);
    if key != "curve" {
        let table = if key == "points" { given } else { given.get("p50")? };
        return Some(CurveForm::Points(
            read_points(reader, table, item, curves.is_some())?,
            with.as_str()?.to_owned(),
        ));
    }
    let (other, curves) = (given.as_str()?, curves?);
    let rating = reader.points(with, Points { shape: CurveShape::Rating, extrapolate });
    let mut chain = std::iter::successors(Some(other), |id| curves.get(id)?.str("curve"));
    if curves.get(other).is_none() {
        reader.unknown("hazard curve", other, &given.place, curves.entries().map(|(id, _)| id.as_str()));
    } else if chain.nth(8).is_some() {
        reader.report(
            Diagnostic::error("this curve rests on itself, or on more than 8 others").at(&given.place),
        );
    } else {
        return Some(CurveForm::Rated(other.to_owned(), rating?));
    }
    None
}
