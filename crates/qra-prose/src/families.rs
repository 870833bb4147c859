//! An outcome names all the groups from one table by one id, which a firm's older templates look up in `groups`.

use std::collections::BTreeMap;
use std::sync::Arc;

use minijinja::value::{Enumerator, Object, Value};
use qra_results::Results;
use qra_wording::Wording;

/// `groups` in the templates. A loop over it gives only the groups, but a family's id can be looked up too.
#[derive(Debug)]
struct Groups {
    groups: Value,
    families: BTreeMap<String, Value>,
}

impl Object for Groups {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let own = self.groups.get_item(key).ok().filter(|it| !it.is_undefined());
        own.or_else(|| self.families.get(key.as_str()?).cloned())
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.groups.try_iter().into_iter().flatten().collect())
    }

    fn enumerator_len(self: &Arc<Self>) -> Option<usize> {
        self.groups.len()
    }
}

pub(crate) fn with_families(groups: Value, results: &Results) -> Value {
    let mut families: BTreeMap<String, Value> = results
        .groups
        .values()
        .filter(|it| it.table.is_some())
        .map(|it| (it.family.clone(), Value::UNDEFINED))
        .collect();
    if families.is_empty() {
        return groups;
    }
    let wording = Wording::of(results);
    families
        .iter_mut()
        .for_each(|(id, entry)| *entry = BTreeMap::from([("title", wording.group(id))]).into());
    Value::from_object(Groups { groups, families })
}
