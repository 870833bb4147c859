//! Hazard curves and fragility curves.

use qra_format::{CurveShape, Distribution, Formula, Item, Points, Reader, or_distribution};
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
    /// Where it is defined.
    pub place: Place,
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
    Curve {
        title: item.title(id),
        unit: item.text("unit"),
        source: item.text("source"),
        form: read_curve_form(reader, item, curves),
        extrapolate: item.flag("extrapolate").unwrap_or(false),
        place: item.key_place.clone(),
    }
}

fn read_curve_form(reader: &mut Reader, item: &Item, curves: Option<&Item>) -> Option<CurveForm> {
    let (key, given) = reader
        .one_of(item, &or_distribution(if curves.is_some() { &["points", "curve"] } else { &["points"] }))?;
    let (companion, hint) = match key {
        "points" => {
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
    if key == "points" {
        let joined = with.as_str()?;
        let shape = if curves.is_some() { CurveShape::Hazard(joined) } else { CurveShape::Fragility(joined) };
        return Some(CurveForm::Points(
            reader.points(given, Points { shape, extrapolate })?,
            joined.to_owned(),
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
