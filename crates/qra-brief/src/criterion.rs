//! Risk criteria: a published set from the built-in data files, amended or not, or the project's own.

use std::collections::BTreeMap;

use qra_format::{CRITERION, Item, Reader, Value};
use qra_risk::{IndividualCriterion, Line, Region, SocietalCriterion};
use qra_source::{Diagnostic, Source};
use qra_stats::require;
use serde::Serialize;

/// The criteria against which a project is judged, with the limits that apply to it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Criterion {
    /// The name by which the project chose it.
    pub id: String,
    /// Its name in the report.
    pub title: String,
    /// Where it is published.
    pub source: Option<String>,
    /// `checked`, `second-hand` or `unchecked` against that publication; `project` for the project's own.
    pub status: String,
    /// The keys of a published set that the project replaces.
    pub amended: Vec<String>,
    /// Whether any of those is a limit, and has another value than the published one.
    #[serde(skip)]
    pub is_limit_amended: bool,
    /// What its user should know.
    pub note: Option<String>,
    /// Where it does not apply, or has lapsed.
    pub caveat: Option<String>,
    /// What the societal limits are drawn on.
    pub chart: Chart,
    /// The limits on societal risk.
    pub societal: Option<SocietalCriterion>,
    /// The limits on individual risk.
    pub individual: Option<IndividualCriterion>,
    /// The regime's words for each region that it has.
    pub regions: BTreeMap<Region, RegionWords>,
}

impl Criterion {
    /// Whether its numbers have not been compared with their own publication.
    pub fn is_doubtful(&self) -> bool {
        matches!(self.status.as_str(), "unchecked" | "second-hand")
    }
}

/// The two charts of societal risk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Chart {
    /// The frequency of N or more deaths.
    #[serde(rename = "F-N")]
    Cumulative,
    /// The frequency of failure against its mean loss.
    #[serde(rename = "f-N")]
    MeanLoss,
}

/// What a regime calls a region.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RegionWords {
    /// Its name in `results.json`.
    pub id: String,
    /// Its name in the report.
    pub name: String,
    /// What it asks of the owner.
    pub meaning: String,
}

/// The meanings say no more than the lines themselves do. A regime that asks for more has its own words.
const REGIONS: [(Region, &str, &str, &str); 4] = [
    (
        Region::BroadlyAcceptable,
        "broadly_acceptable",
        "Broadly acceptable",
        "The risk is low enough that the criteria call for no further reduction, provided that it is kept \
         so.",
    ),
    (
        Region::Alarp,
        "alarp",
        "ALARP",
        "The risk is within the limit, but is tolerable only if it is as low as reasonably practicable (ALARP).",
    ),
    (
        Region::IntenseScrutiny,
        "intense_scrutiny",
        "Intense scrutiny",
        "The frequency is within the limit, but the loss would be so large that the risk needs intense \
         scrutiny before it is tolerated.",
    ),
    (
        Region::Unacceptable,
        "unacceptable",
        "Unacceptable",
        "The risk is above the limit of these criteria, and must be reduced to meet them.",
    ),
];

/// The criteria that the `[project]` table names, with any that the project defines or amends in `own`.
pub fn read_criterion(reader: &mut Reader, header: &Item, own: Option<&Item>) -> Option<Criterion> {
    let chosen = header.get("criteria");
    for (id, unused) in own.into_iter().flat_map(Item::entries) {
        if chosen.and_then(Item::as_str) != Some(id) {
            let warning = Diagnostic::warning(format!("the criteria `{id}` are defined but not used"));
            reader.report(
                warning.at(&unused.key_place).hint(format!("add `criteria = \"{id}\"` under [project]")),
            );
        }
    }
    let chosen = chosen?;
    let id = chosen.as_str()?;
    let defined = own.and_then(|own| own.get(id));
    // The keys of the limits for this kind of development end in this.
    let suffix = match header.str("development") {
        Some("new") => "_new",
        Some("existing_landslide") => "_landslide",
        _ => "_existing",
    };
    let (mut amended, mut is_limit_amended) = (Vec::new(), false);
    let item = match (qra_templates::criteria().find(|(name, _)| *name == id), defined) {
        (Some((_, text)), _) => {
            let mut item = reader.document(&Source::new(format!("{id}.toml"), text), &CRITERION)?;
            if let (Value::Table(published), Some(defined)) = (&mut item.value, defined) {
                amended = defined.entries().map(|(key, _)| key.clone()).collect();
                amended.sort();
                is_limit_amended = defined.entries().any(|(key, own)| {
                    let is_words =
                        matches!(key.as_str(), "title" | "source" | "status" | "note" | "caveat" | "regions");
                    let special = format!("{key}{suffix}");
                    let hides_special = published.contains_key(&special) && defined.get(&special).is_none();
                    !is_words && (hides_special || !published.get(key).is_some_and(|it| is_same(it, own)))
                });
                // An amended limit applies whatever the development, unless both forms are amended.
                published.retain(|key, _| {
                    key.strip_suffix("_new")
                        .or(key.strip_suffix("_landslide"))
                        .is_none_or(|key| defined.get(key).is_none())
                });
                published.extend(defined.entries().map(|(key, entry)| (key.clone(), entry.clone())));
            }
            item
        }
        (None, Some(defined)) => defined.clone(),
        (None, None) => {
            let own = own.into_iter().flat_map(Item::entries).map(|(id, _)| id.as_str());
            reader.unknown(
                "criteria",
                id,
                &chosen.place,
                own.chain(qra_templates::criteria().map(|(id, _)| id as &str)),
            );
            return None;
        }
    };

    if header.get("development").is_none()
        && item.entries().any(|(key, _)| key.ends_with("_new") || key.ends_with("_landslide"))
    {
        let error =
            Diagnostic::error(format!("the limits of `{id}` differ for new and existing developments"));
        reader.report(
            error.at(&chosen.place).hint("add `development = \"existing\"` or `\"new\"` under [project]"),
        );
    }
    let limit = |key: &str| item.get(&format!("{key}{suffix}")).or(item.get(key));
    if suffix == "_landslide"
        && item.get("individual_landslide").is_none()
        && item.entries().any(|(key, _)| key.ends_with("_new"))
    {
        let error = Diagnostic::error(format!("`{id}` has no limit for an existing landslide"));
        reader.report(
            error.at(&chosen.place).hint("choose `existing` or `new`, or give `individual_landslide`"),
        );
    }
    if limit("upper").is_none() && limit("individual").is_none() {
        let error = Diagnostic::error(format!("the criteria `{id}` set no limit")).at(&item.key_place);
        reader.report(error.hint("give `upper`, `individual` or both"));
    }
    for (key, entry) in item.entries() {
        let needs = match key.as_str() {
            "lower" | "from_n" | "flat_from_n" | "max_f" | "scrutiny_from_n" | "max_n" | "negligible_f"
            | "chart" => "upper",
            "individual_acceptable" => "individual",
            _ => continue,
        };
        if limit(needs).is_none() {
            reader.report(
                Diagnostic::error(format!("`{key}` means nothing without `{needs}`")).at(&entry.key_place),
            );
        }
    }
    let societal =
        limit("upper").and_then(|upper| read_societal(reader, &item, upper, header.get("toe_length")));
    let individual = read_positive(reader, limit("individual")).map(|limit| IndividualCriterion {
        limit,
        acceptable: read_positive(reader, item.get("individual_acceptable")),
    });
    if let (Some(limits), Some(entry)) = (individual, item.get("individual_acceptable"))
        && limits.acceptable > Some(limits.limit)
    {
        reader
            .report(Diagnostic::error("the acceptable individual risk is above its limit").at(&entry.place));
    }
    Some(Criterion {
        id: id.to_owned(),
        title: item.title(id),
        source: item.text("source"),
        status: item.text("status").unwrap_or_else(|| "project".into()),
        amended,
        is_limit_amended,
        note: item.text("note"),
        caveat: item.text("caveat"),
        chart: if item.str("chart") == Some("f-N") { Chart::MeanLoss } else { Chart::Cumulative },
        societal,
        individual,
        regions: region_words(&item),
    })
}

/// The words for each region that the criteria have: their own, or else the usual ones.
fn region_words(item: &Item) -> BTreeMap<Region, RegionWords> {
    let has = |region: &Region| match region {
        Region::BroadlyAcceptable => item.get("lower").or(item.get("individual_acceptable")).is_some(),
        Region::IntenseScrutiny => item.get("scrutiny_from_n").is_some(),
        Region::Alarp | Region::Unacceptable => true,
    };
    let regions =
        REGIONS.into_iter().filter(|(region, ..)| has(region)).map(|(region, id, name, meaning)| {
            let given = item.get("regions").and_then(|regions| regions.get(id));
            let word =
                |key, usual: &str| given.and_then(|words| words.text(key)).unwrap_or_else(|| usual.into());
            (
                region,
                RegionWords {
                    id: word("id", id),
                    name: word("name", name),
                    meaning: word("meaning", meaning),
                },
            )
        });
    regions.collect()
}

fn is_same(one: &Item, other: &Item) -> bool {
    (one.as_number(), one.as_str()) == (other.as_number(), other.as_str())
        && one.entries().all(|(key, entry)| other.get(key).is_some_and(|it| is_same(entry, it)))
}

fn read_societal(
    reader: &mut Reader,
    item: &Item,
    upper: &Item,
    toe_length: Option<&Item>,
) -> Option<SocietalCriterion> {
    let mut limits = SocietalCriterion::below(read_line(reader, upper)?);
    limits.lower = item.get("lower").and_then(|lower| read_line(reader, lower));
    if let Some(from) = item.get("from_n") {
        limits.from_n = reader.accept(require::non_negative("`from_n`", from.as_number()?), from)?;
    }
    limits.flat_from_n = read_positive(reader, item.get("flat_from_n"));
    limits.max_f = read_positive(reader, item.get("max_f"));
    limits.scrutiny_from_n = read_positive(reader, item.get("scrutiny_from_n"));
    limits.max_n = read_positive(reader, item.get("max_n"));
    limits.negligible_f = read_positive(reader, item.get("negligible_f")).unwrap_or(limits.negligible_f);
    match (read_positive(reader, toe_length).zip(toe_length), read_positive(reader, item.get("toe_length"))) {
        (Some((site, _)), Some(reference)) => limits.scale = (site / reference).max(1.0),
        (Some((_, given)), None) => {
            reader.report(
                Diagnostic::warning("these criteria do not scale with `toe_length`").at(&given.place),
            );
        }
        (None, _) => {}
    }
    let first = limits.from_n.max(1.0);
    if let Some(lower) = item.get("lower").filter(|_| limits.lower_at(first) > Some(limits.upper_at(first))) {
        reader.report(Diagnostic::error("the lower line starts above the upper line").at(&lower.place));
    }
    Some(limits)
}

fn read_line(reader: &mut Reader, item: &Item) -> Option<Line> {
    reader.accept(Line::through(item.number("n")?, item.number("f")?, item.number("slope")?), item)
}

fn read_positive(reader: &mut Reader, item: Option<&Item>) -> Option<f64> {
    let item = item?;
    reader.accept(require::positive("this limit", item.as_number()?), item)
}
