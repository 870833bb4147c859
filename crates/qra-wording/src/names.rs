//! Ids and dotted keys in words.

use std::collections::{BTreeMap, BTreeSet};

use qra_results::Results;

use crate::{capitalised, spaced};

/// The words for the names of one site.
pub struct Wording<'a> {
    pub(crate) results: &'a Results,
    /// Of parameters, random variables and questions.
    labels: BTreeMap<&'a str, &'a str>,
    /// Of all that an expression names in quotes, or a warning in backticks.
    pub(crate) titles: BTreeMap<&'a str, &'a str>,
    /// The parameters whose value differs from hazard to hazard.
    pub(crate) varying: BTreeSet<&'a str>,
}

impl<'a> Wording<'a> {
    /// From the titles and labels among its results.
    pub fn of(results: &'a Results) -> Self {
        let label = |key: &str| results.inputs.get(key)?.label.as_deref();
        let overrides = || results.hazards.values().flat_map(|hazard| &hazard.overrides);
        let mut labels: BTreeMap<&str, &str> =
            overrides().filter_map(|(name, key)| Some((&**name, label(key)?))).collect();
        let variables = results.limit_states.values().flat_map(|state| &state.variables);
        labels.extend(variables.filter_map(|(name, it)| Some((&**name, it.label.as_deref()?))));
        labels.extend(
            results
                .parameters
                .keys()
                .filter_map(|name| Some((&**name, label(&format!("parameters.{name}"))?))),
        );
        labels
            .extend(results.trees.values().flat_map(|tree| &tree.questions).map(|it| (&*it.id, &*it.title)));
        let columns = results.tables.values().flat_map(|table| &table.columns);
        labels.extend(columns.filter_map(|(name, it)| Some((&**name, it.label.as_deref()?))));
        labels.retain(|name, label| name != label);

        let mut titles: Vec<(&str, &str)> =
            results.derivations.iter().map(|(&name, it)| (name, it.title)).collect();
        titles.extend(results.hazards.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.groups.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.options.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.curves.iter().chain(&results.fragilities).map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.limit_states.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.stability.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.fault_trees.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.floods.iter().map(|(id, it)| (&**id, &*it.title)));
        // Two things may share an id, and a wrong title would be worse than none.
        let mut unique = BTreeMap::new();
        for (id, title) in titles.into_iter().chain(labels.clone()) {
            unique.entry(id).and_modify(|it| *it = if *it == title { title } else { id }).or_insert(title);
        }
        unique.retain(|id, title| id != title);
        Self { results, labels, titles: unique, varying: overrides().map(|(name, _)| &**name).collect() }
    }

    /// A parameter, a random variable or a question.
    pub fn name(&self, name: &str) -> String {
        self.labels.get(name).map_or_else(|| capitalised(&spaced(name)), |label| capitalised(label))
    }

    /// A group, or all those that are made from one table, by the id under which they are written.
    pub fn group(&self, family: &str) -> String {
        let groups = &self.results.groups;
        let of_table = || {
            let (id, first) = groups.range(format!("{family}.")..).next()?;
            let table = self.results.tables.get(first.table.as_ref()?)?;
            // Each row's name follows any title that the group has of its own.
            let row = table.rows.get(id.get(family.len() + 1..)?)?;
            Some(capitalised(first.title.strip_suffix(&format!(": {row}")).unwrap_or(&table.title)))
        };
        groups.get(family).map(|it| it.title.clone()).or_else(of_table).unwrap_or_else(|| spaced(family))
    }

    /// An input, by its dotted key.
    pub fn input(&self, key: &str) -> String {
        let own = self.results.inputs.get(key).and_then(|input| input.label.as_deref());
        let parts: Vec<&str> = key.split('.').collect();
        let title = |table: &str, id: &str| match table {
            "hazards" => self
                .results
                .hazards
                .get(id)
                .map(|it| it.title.clone())
                .or_else(|| Some(capitalised(&spaced(id)))),
            "sections" => self.results.sections.get(id).map(|it| it.title.clone()),
            "stability" => self.results.stability.get(id).map(|it| it.title.clone()),
            "soils" => {
                self.results.stability.values().find_map(|it| it.soils.get(id)).map(|it| it.title.clone())
            }
            "groups" => Some(self.group(id)),
            "options" => self.results.options.get(id).map(|it| it.title.clone()),
            _ => self.titles.get(id).map(|it| it.to_string()),
        };
        match (own, &parts[..]) {
            (_, [table @ ("hazards" | "options"), id, "parameters", name]) => {
                let (what, whose) = (own.map_or_else(|| self.name(name), capitalised), title(table, id));
                format!(
                    "{what}, {} “{}”",
                    if *table == "options" { "with" } else { "for" },
                    whose.unwrap_or_else(|| spaced(id))
                )
            }
            (Some(label), _) => capitalised(label),
            (_, ["parameters" | "events", name] | [_, _, "parameters" | "variables", name]) => {
                self.name(name)
            }
            (_, ["open_psa", "events", name @ ..]) => name.join("."),
            (_, ["trees", tree, ..]) => self.in_tree(tree, key).unwrap_or_else(|| spaced(key)),
            (_, ["stability", _, list, number, what]) if number.parse::<usize>().is_ok() => {
                format!("{}, No. {number}: {}", capitalised(&spaced(list)), spaced(what))
            }
            (_, ["stability", _, "kh"]) => "Seismic coefficient".into(),
            (_, ["stability", _, what @ ..]) => capitalised(&spaced(&what.join(": "))),
            (_, [table, id, .., list, number]) if number.parse::<usize>().is_ok() => {
                format!(
                    "{}, No. {number}: {}",
                    capitalised(&spaced(list)),
                    title(table, id).unwrap_or_else(|| spaced(id))
                )
            }
            (_, [table, id, .., what]) => {
                format!("{}: {}", capitalised(&spaced(what)), title(table, id).unwrap_or_else(|| spaced(id)))
            }
            _ => capitalised(&spaced(&parts.join(": "))),
        }
    }

    fn in_tree(&self, tree: &str, key: &str) -> Option<String> {
        let tree = self.results.trees.get(tree)?;
        let mut branches = tree.questions.iter().flat_map(|it| {
            it.cases.iter().flat_map(move |case| case.branches.iter().map(move |branch| (it, branch)))
        });
        if key.ends_with(".dirichlet") {
            let (question, _) = branches.find(|(_, (_, its))| its.starts_with(key))?;
            return Some(format!("{}: the chances of its answers", self.name(&question.id)));
        }
        if let Some((question, (answer, _))) = branches.find(|(_, (_, its))| *its == key) {
            let weight = if key.contains(".dirichlet.") { "weight of " } else { "" };
            return Some(format!("{}: {weight}{}", self.name(&question.id), spaced(answer)));
        }
        let mut by_group = tree.outcomes.iter().flat_map(|it| {
            [("Lethality", &it.lethality), ("Chance of a hit", &it.hit), ("Damage", &it.damage)]
        });
        let of_group = by_group.find_map(|(what, keys)| {
            let (group, _) = keys.iter().find(|(_, its)| *its == key)?;
            Some(format!("{what}: {}", self.group(group)))
        });
        of_group
            .or_else(|| Some(capitalised(&spaced(key.rsplit('.').next()?)).replace("Fatalities", "Deaths")))
    }

    /// A warning, with titles for the ids that it quotes.
    pub fn message(&self, message: &str) -> String {
        let pieces: Vec<&str> = message.split('`').collect();
        // A curve often shares its id with its question.
        let curve = |at: usize, id: &str| {
            self.results
                .curves
                .get(id)
                .filter(|_| pieces[..at].last().is_some_and(|it| it.ends_with("curve ")))
        };
        let quoted = |(at, piece): (usize, &str)| match curve(at, piece)
            .map(|it| &*it.title)
            .or(self.titles.get(piece).copied())
        {
            _ if at % 2 == 0 => piece.to_owned(),
            Some(title) if title != piece && !title.contains('`') => format!("“{title}”"),
            _ => format!("`{piece}`"),
        };
        if message.matches('`').count() % 2 == 1 {
            message.into()
        } else {
            pieces.iter().copied().enumerate().map(quoted).collect()
        }
    }
}
