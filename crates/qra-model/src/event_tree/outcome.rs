//! The outcomes at the ends of an event tree.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_format::{Formula, Item, Quantity, Reader};
use qra_source::{Diagnostic, Place};

/// Who dies at the end of some paths.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// Its name in the report.
    pub title: Option<String>,
    /// The paths that it ends; all, if none.
    pub when: Option<Formula>,
    /// For each group that is harmed, the chance that one person who is present dies.
    pub lethality: BTreeMap<String, Quantity>,
    /// For each group that is hit or not, the chance that it is.
    pub hit: BTreeMap<String, Quantity>,
    /// For each group whose property is damaged, by how much.
    pub damage: BTreeMap<String, Quantity>,
    /// For each group that is in a building that collapses, the affected area in m².
    pub collapse: BTreeMap<String, Quantity>,
    /// Deaths outside any group.
    pub fatalities: Option<Quantity>,
    /// Those of them that the load would have caused without the failure.
    pub fatalities_without_failure: Option<Quantity>,
    /// The loss in money.
    pub economic_loss: Option<Quantity>,
    /// Where the numbers come from.
    pub source: Option<String>,
    /// Where it is defined.
    pub place: Place,
}

impl Outcome {
    /// Every input in it.
    pub fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        let single = [&self.fatalities, &self.fatalities_without_failure, &self.economic_loss];
        let by_group = [&self.lethality, &self.collapse, &self.hit, &self.damage];
        by_group.into_iter().flat_map(BTreeMap::values).chain(single.into_iter().flatten())
    }

    /// Whether it is written to do no harm, whatever the parameters are.
    pub fn is_harmless(&self) -> bool {
        self.quantities().all(Quantity::is_nil)
    }

    /// The ids of the groups that it harms.
    pub fn groups(&self) -> impl Iterator<Item = &String> {
        self.lethality.keys().chain(self.collapse.keys())
    }
}

pub(super) fn read_outcome(
    reader: &mut Reader,
    item: &Item,
    groups: &IndexMap<String, Vec<String>>,
) -> Outcome {
    let [lethality, collapse, hit, damage] = ["lethality", "collapse", "hit", "damage"].map(|key| {
        let mut harmed = item.map(key, |group, entry| {
            if !groups.contains_key(group) {
                reader.unknown("group", group, &entry.key_place, groups.keys().map(String::as_str));
            }
            reader.quantity(entry)
        });
        harmed.retain(|group, _| groups.contains_key(group));
        harmed
    });
    let place = item.get("when").unwrap_or(item).place.clone();
    if !item.is_invalid() && ["lethality", "collapse", "fatalities"].iter().all(|key| item.get(key).is_none())
    {
        let error = Diagnostic::error("this outcome does not say who dies").at(&place);
        reader.report(error.hint(
            "give `lethality`, `collapse` or `fatalities`; `lethality = {}` says that nobody is harmed",
        ));
    }
    if let Some(without) = item.get("fatalities_without_failure").filter(|_| item.get("fatalities").is_none())
    {
        reader.report(
            Diagnostic::error("`fatalities_without_failure` is taken from `fatalities`, which is missing")
                .at(&without.key_place),
        );
    }
    for (group, area) in collapse.iter().filter(|(group, _)| lethality.contains_key(*group)) {
        reader.report(
            Diagnostic::error(format!("`{group}` is under both `lethality` and `collapse`")).at(area.place()),
        );
    }
    for (group, chance) in
        hit.iter().filter(|(id, _)| !lethality.contains_key(*id) && !damage.contains_key(*id))
    {
        let error = Diagnostic::error(format!(
            "`{group}` is hit, but has no `lethality` or `damage` in this outcome"
        ));
        reader.report(error.at(chance.place()));
    }
    for (group, area) in
        collapse.iter().filter(|(id, _)| groups[*id] != [id.as_str()] || hit.contains_key(*id))
    {
        let error = Diagnostic::error(format!(
            "`{group}` is from a table or is `hit`, so it cannot be in `collapse`"
        ));
        reader.report(error.at(area.place()).hint("give it a `lethality`, such as `collapse_lethality(…)`"));
    }
    Outcome {
        hit,
        damage,
        title: item.text("title"),
        when: item.get("when").map(Item::formula),
        lethality,
        collapse,
        fatalities: reader.optional_field(item, "fatalities"),
        fatalities_without_failure: reader.optional_field(item, "fatalities_without_failure"),
        economic_loss: reader.optional_field(item, "economic_loss"),
        source: item.text("source"),
        place,
    }
}
