//! The risk divided by group, answer, condition and scenario.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_graph::Evaluation;
use qra_results::{Answers, Breakdown, Contribution, Driver, Group, Hazard, record};
use rustc_hash::FxHashMap;

use super::input::key;

const DRIVERS: usize = 10;

/// One group's sums over the scenarios.
#[derive(Default)]
struct Sums {
    pll: f64,
    loss: f64,
    /// Its distinct numbers of people, up to two: enough to tell whether that differs by path.
    people: Vec<f64>,
}

pub(crate) fn contribution(eval: &Evaluation, pll: f64) -> Contribution {
    Contribution::new(pll, eval.get(eval.variant.pll))
}

pub(super) fn groups(eval: &Evaluation) -> BTreeMap<String, Group> {
    let (project, mut sums) = (eval.model.project, FxHashMap::<&str, Sums>::default());
    for scenario in eval.variant.scenarios() {
        let frequency = eval.get(scenario.frequency);
        for exposure in &scenario.exposures {
            let sums = sums.entry(exposure.group).or_default();
            sums.pll += frequency * eval.get(exposure.deaths);
            let people = Some(eval.get(exposure.people)).filter(|_| eval.get(scenario.guard) == 1.0);
            sums.people.extend(people.filter(|it| sums.people.len() < 2 && !sums.people.contains(it)));
        }
        scenario
            .damages
            .iter()
            .for_each(|it| sums.entry(it.group).or_default().loss += frequency * eval.get(it.loss));
    }
    let describe = |(id, group): (&String, &qra_model::Group)| {
        let sums = sums.remove(id.as_str()).unwrap_or_default();
        let group = record!(Group {
            title: group.title.clone(),
            people: group.people.key.clone(),
            presence: key(&group.presence),
            most_exposed: key(&group.most_exposed),
            value: key(&group.value),
            headcount: sums.people.first().copied().filter(|_| sums.people.len() == 1),
            limit: group.limit,
            family: group.family.clone(),
            is_exclusive: group.is_exclusive,
            table: group.row.map(|row| project.inventories[row.table].id.clone()),
            location: group.row.and_then(|row| row.of(&project.inventories).location),
            shape: group.row.and_then(|row| row.of(&project.inventories).shape.clone()),
            economic_loss: sums.loss,
            risk: contribution(eval, sums.pll),
        });
        (id.clone(), group)
    };
    project.groups.iter().map(describe).collect()
}

pub(super) fn questions(eval: &Evaluation, hazards: &BTreeMap<String, Hazard>) -> IndexMap<String, Answers> {
    let mut questions: IndexMap<String, Answers> = IndexMap::new();
    for question in eval.variant.hazards.iter().flat_map(|hazard| &hazard.tree.questions) {
        let entry = (questions.entry(question.id.clone()))
            .or_insert_with(|| record!(Answers { title: question.title.clone(), answers: IndexMap::new() }));
        entry.answers.extend(question.answers.iter().map(|answer| (answer.clone(), Contribution::default())));
    }
    let mut sums: FxHashMap<(&str, &str), f64> = FxHashMap::default();
    for scenario in hazards.values().flat_map(|hazard| &hazard.scenarios) {
        scenario
            .path
            .iter()
            .for_each(|(question, answer)| *sums.entry((question, answer)).or_default() += scenario.pll);
    }
    for ((question, answer), pll) in sums {
        if let Some(part) = questions.get_mut(question).and_then(|entry| entry.answers.get_mut(answer)) {
            *part = contribution(eval, pll);
        }
    }
    questions
}

pub(super) fn breakdowns(eval: &Evaluation) -> BTreeMap<String, Breakdown> {
    let describe = |index: usize, breakdown: &qra_model::Breakdown| {
        let mut frequency = 0.0;
        let mut hazards = BTreeMap::new();
        for hazard in &eval.variant.hazards {
            let mut pll = 0.0;
            for scenario in &hazard.scenarios {
                let membership = scenario.breakdowns[index];
                frequency += eval.get(scenario.frequency) * eval.get(membership.holds);
                pll += eval.get(scenario.frequency) * eval.get(membership.fatalities);
            }
            hazards.insert(hazard.id.to_owned(), pll);
        }
        let risk = contribution(eval, hazards.values().sum::<f64>() + 0.0);
        record!(Breakdown {
            title: breakdown.title.clone(),
            when: breakdown.when.text().to_owned(),
            frequency,
            risk,
            hazards,
        })
    };
    eval.model
        .project
        .breakdowns
        .iter()
        .enumerate()
        .map(|(index, (id, b))| (id.clone(), describe(index, b)))
        .collect()
}

pub(super) fn drivers(eval: &Evaluation, hazards: &BTreeMap<String, Hazard>) -> Vec<Driver> {
    let all =
        hazards.iter().flat_map(|(id, hazard)| hazard.scenarios.iter().map(move |scenario| (id, scenario)));
    let mut harmful: Vec<_> = all.filter(|(_, scenario)| scenario.pll > 0.0).collect();
    harmful.sort_by(|(_, a), (_, b)| b.pll.total_cmp(&a.pll));
    (harmful.into_iter().take(DRIVERS))
        .map(|(id, scenario)| {
            record!(Driver {
                hazard: id.clone(),
                scenario: scenario.clone(),
                share: contribution(eval, scenario.pll).share,
            })
        })
        .collect()
}
