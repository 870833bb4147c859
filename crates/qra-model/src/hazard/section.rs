//! Sections through a slope and what stands below it.

use qra_format::{Item, Quantity, Reader};
use qra_source::Place;

/// One section. Lengths are in metres and angles in degrees.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Section {
    /// Its name in the report.
    pub title: String,
    /// Where the numbers come from.
    pub source: Option<String>,
    /// The slope's height.
    pub height: Quantity,
    /// Its overall angle.
    pub slope_angle: Quantity,
    /// What stands below it.
    pub facility: String,
    /// The angle from the crest to the facility, unless its distance is given.
    pub shadow_angle: Option<Quantity>,
    /// The facility's distance from the toe, unless its shadow angle is given.
    pub distance: Option<Quantity>,
    /// The facility's height.
    pub facility_height: Option<Quantity>,
    /// The debris's travel angles.
    pub travel_angles: Vec<Quantity>,
    /// What is asked of the risk along the ground below it.
    pub setback: Option<Setback>,
    /// Where it is defined.
    pub place: Place,
}

/// A search for the distance from the toe at which each limit is met.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Setback {
    /// The parameter that is that distance.
    pub parameter: String,
    /// The greatest that is tried.
    pub to: f64,
    /// Limits besides those of the criteria.
    pub limits: Vec<f64>,
}

fn read_setback(reader: &mut Reader, section: &Item) -> Option<Setback> {
    let item = section.get("setback")?;
    let mut positive = |it: &Item| reader.accept(qra_stats::require::positive("this", it.as_number()?), it);
    Some(Setback {
        parameter: section.get("distance").map(|it| it.formula().text().trim().into()).unwrap_or_default(),
        to: positive(item.get("to")?)?,
        limits: item.list("limits").iter().filter_map(positive).collect(),
    })
}

pub(crate) fn read_section(reader: &mut Reader, id: &str, item: &Item) -> Section {
    reader.one_of(item, &["shadow_angle", "distance"]);
    Section {
        title: item.title(id),
        source: item.text("source"),
        height: reader.field(item, "height"),
        slope_angle: reader.field(item, "slope_angle"),
        facility: item.text("facility").unwrap_or_default(),
        shadow_angle: reader.optional_field(item, "shadow_angle"),
        distance: reader.optional_field(item, "distance"),
        facility_height: reader.optional_field(item, "facility_height"),
        travel_angles: item.list("travel_angles").iter().map(|angle| reader.quantity(angle)).collect(),
        setback: read_setback(reader, item),
        place: item.key_place.clone(),
    }
}
