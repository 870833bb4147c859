//! What risk to property is judged against.

use qra_format::{Item, MATRIX, Reader};
use qra_risk::{Band, RiskMatrix};
use qra_source::{Diagnostic, Source};
use serde::Serialize;

/// A risk matrix, and the class that is accepted.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PropertyCriterion {
    /// The matrix's id.
    pub id: String,
    /// Its name in the report.
    pub title: String,
    /// Who published it.
    pub source: Option<String>,
    /// Whether it was compared with its publication; `project` for the project's own.
    pub status: String,
    /// What a damage is.
    pub measure: String,
    /// From the lowest up.
    pub classes: Vec<RiskClass>,
    /// Its bands and cells.
    pub matrix: RiskMatrix,
    /// The place of the highest class that is accepted.
    pub accepted: usize,
    /// Who says so.
    pub accepted_source: Option<String>,
}

/// A class of risk.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct RiskClass {
    /// Such as `VL`.
    pub id: String,
    /// Such as `Very low`.
    pub name: String,
}

/// From `[property]` and `[matrices]`.
pub fn read_property(reader: &mut Reader, root: &Item) -> Option<PropertyCriterion> {
    let own = || root.get("matrices").into_iter().flat_map(Item::entries);
    let chosen = root.get("property").and_then(|it| it.get("matrix"));
    for (id, unused) in own().filter(|(id, _)| chosen.and_then(Item::as_str) != Some(id)) {
        let warning = Diagnostic::warning(format!("the matrix `{id}` is defined but not used"));
        reader.report(warning.at(&unused.key_place).hint("name it under [property]"));
    }
    let (table, chosen) = root.get("property").zip(chosen)?;
    let id = chosen.as_str()?;
    let item = match (
        own().find(|(name, _)| *name == id),
        qra_templates::matrices().find(|(name, _)| *name == id),
    ) {
        (Some((_, item)), _) => item.clone(),
        (None, Some((_, text))) => reader.document(&Source::new(format!("{id}.toml"), text), &MATRIX)?,
        (None, None) => {
            let known =
                own().map(|(id, _)| id.as_str()).chain(qra_templates::matrices().map(|(id, _)| id as &str));
            reader.unknown("matrix", id, &chosen.place, known);
            return None;
        }
    };
    let class =
        |(id, name): (&String, &Item)| Some(RiskClass { id: id.clone(), name: name.as_str()?.into() });
    let classes: Vec<RiskClass> = item.get("classes")?.entries().map(class).collect::<Option<_>>()?;
    let mut place_of = |entry: &Item| {
        let name = entry.as_str()?;
        let found = classes.iter().position(|it| it.id == name || it.name.eq_ignore_ascii_case(name));
        found.or_else(|| {
            reader.unknown("class", name, &entry.place, classes.iter().map(|it| it.id.as_str()));
            None
        })
    };
    let accepted = place_of(table.get("accepted")?);
    let row = |row: &Item| row.list("classes").iter().map(&mut place_of).collect::<Option<_>>();
    let cells = item.list("likelihoods").iter().map(row).collect::<Option<_>>()?;
    let band = |it: &Item| Some(Band { name: it.text("name")?, from: it.number("from")? });
    let bands = |key: &str| item.list(key).iter().map(band).collect::<Option<_>>();
    let matrix = RiskMatrix::new(bands("likelihoods")?, bands("consequences")?, cells);
    Some(PropertyCriterion {
        id: id.into(),
        title: item.title(id),
        source: item.text("source"),
        status: item.text("status").unwrap_or_else(|| "project".into()),
        measure: item.text("measure").unwrap_or_else(|| "Damage".into()),
        classes,
        matrix: matrix.map_err(|why| reader.report(Diagnostic::error(why).at(&item.key_place))).ok()?,
        accepted: accepted?,
        accepted_source: table.text("source"),
    })
}
