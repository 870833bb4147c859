//! What is said of each stability analysis.

use std::collections::BTreeMap;

use qra_results::{Results, Slides, SlipSurface, Stability, StabilityCase, StabilityDetail};
use serde::Serialize;

/// The most cases, and the most points of a line, that are printed.
const CASES: usize = 48;
const POINTS: usize = 24;

#[derive(Serialize)]
pub(crate) struct SlopeView<'a> {
    /// The governing case first.
    shown: Vec<Shown<'a>>,
    cases: &'a [StabilityCase],
    /// The governing case's classes, or the whole of it.
    classes: Vec<Class<'a>>,
    /// The keys of its inputs that have an expression, a distribution or a source.
    inputs: Vec<&'a str>,
    lines: Vec<Line<'a>>,
    /// The keys of the properties that any of its soils has.
    properties: Vec<&'static str>,
    has_fields: bool,
    /// Whether any of those classes has a factor that stands in for the method's.
    has_stand_ins: bool,
    /// Whether no sample fails in some class of some case.
    has_zeros: bool,
}

#[derive(Serialize)]
struct Shown<'a> {
    case: &'a StabilityCase,
    detail: &'a StabilityDetail,
    /// The soil and the property whose field is drawn.
    field: Option<(&'a str, &'static str)>,
    /// False where an option has the nails that the site has.
    has_own_nails: bool,
}

#[derive(Serialize)]
struct Class<'a> {
    name: Option<&'a str>,
    slides: &'a Slides,
    /// Its circle's centre, or its points.
    points: Option<String>,
    radius: Option<String>,
    between: Option<String>,
}

#[derive(Serialize)]
struct Line<'a> {
    /// `ground`, `top`, `water_table` or `base`.
    kind: &'static str,
    soil: Option<&'a str>,
    points: String,
    more: usize,
}

/// With no separators, as a project would give it.
fn in_full(value: f64) -> String {
    (value + 0.0).to_string().replace('-', "−")
}

/// `decimals` is none for a surface, whose every digit counts.
fn written(points: &[[f64; 2]], decimals: Option<i32>) -> String {
    let rounded = |value: f64| {
        decimals.map(|it| 10_f64.powi(it)).map_or(value, |scale| (value * scale).round() / scale)
    };
    let number = |value: f64| in_full(rounded(value));
    points.iter().map(|&[x, y]| format!("({},\u{a0}{})", number(x), number(y))).collect::<Vec<_>>().join(" ")
}

fn class<'a>(name: Option<&'a str>, slides: &'a Slides) -> Class<'a> {
    let points = |it: &SlipSurface| it.circle.map(|[x, y, _]| vec![[x, y]]).or_else(|| it.points.clone());
    Class {
        name,
        slides,
        points: slides.surface.as_ref().and_then(points).map(|it| written(&it, None)),
        radius: slides.surface.as_ref().and_then(|it| it.circle).map(|[.., radius]| in_full(radius)),
        between: slides.surface.as_ref().and_then(|it| it.between).map(|it| it.map(in_full).join(" to ")),
    }
}

impl<'a> SlopeView<'a> {
    pub(crate) fn all(results: &'a Results) -> BTreeMap<&'a str, Self> {
        results
            .stability
            .iter()
            .filter_map(|(id, it)| Some((id.as_str(), Self::of(results, id, it)?)))
            .collect()
    }

    fn of(results: &'a Results, id: &str, slope: &'a Stability) -> Option<Self> {
        let (ground, governing) = (&slope.details.first()?.ground, &slope.governing);
        let nails = |it: &qra_results::GroundModel| format!("{:?}", it.nails);
        let shown = |detail: &'a StabilityDetail| Shown {
            case: &slope.cases[detail.case],
            detail,
            field: detail.field.as_ref().map(|it| (it.soil.as_str(), it.property)),
            has_own_nails: !detail.ground.nails.is_empty()
                && (std::ptr::eq(&detail.ground, ground) || nails(&detail.ground) != nails(ground)),
        };
        let tops = ground.layers.iter().map(|(soil, top)| ("top", Some(soil.as_str()), top));
        let lines = [("ground", None, &ground.surface)]
            .into_iter()
            .chain(tops)
            .chain([("water_table", None, &ground.water_table), ("base", None, &ground.base)]);
        let line = |(kind, soil, points): (_, _, &Vec<[f64; 2]>)| Line {
            kind,
            soil,
            points: written(&points[..points.len().min(POINTS)], Some(3)),
            more: points.len().saturating_sub(POINTS),
        };
        let is_told = |it: &qra_results::Input| {
            it.expression.is_some() || it.distribution.is_some() || it.source.is_some()
        };
        let keys = ["unit_weight", "cohesion", "friction", "ru", "cohesion_gradient", "cohesion_datum"];
        let classes = governing.classes.iter().map(|(name, it)| class(Some(name), it));
        Some(Self {
            shown: slope.details.iter().map(shown).collect(),
            cases: &slope.cases[..slope.cases.len().min(CASES)],
            classes: classes
                .chain(governing.classes.is_empty().then(|| class(None, &governing.any)))
                .collect(),
            inputs: results
                .inputs
                .iter()
                .filter(|(key, it)| key.starts_with(&format!("stability.{id}.")) && is_told(it))
                .map(|(key, _)| key.as_str())
                .collect(),
            lines: lines.filter(|(.., points)| !points.is_empty()).map(line).collect(),
            properties: keys
                .into_iter()
                .filter(|key| slope.soils.values().any(|it| it.properties.contains_key(key)))
                .collect(),
            has_stand_ins: governing.classes.values().chain([&governing.any]).any(|it| !it.is_solved),
            has_zeros: slope
                .cases
                .iter()
                .flat_map(|it| it.classes.values().chain([&it.any]))
                .any(|it| it.probability == Some(0.0)),
            has_fields: slope.soils.values().any(|it| it.cell.is_some()),
        })
    }
}
