//! The risk divided by group, answer, condition and scenario.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_graph::Evaluation;
use qra_results::{Answers, Breakdown, Contribution, Driver, Group, Hazard, record};

const DRIVERS: usize = 10;

pub(crate) fn contribution(eval: &Evaluation, pll: f64) -> Contribution {
    Contribution::new(pll, eval.get(eval.variant.pll))
}

pub(super) fn groups(eval: &Evaluation) -> BTreeMap<String, Group> {
    let mut pll: BTreeMap<&str, f64> = BTreeMap::new();
    for scenario in eval.variant.scenarios() {
        for exposure in &scenario.exposures {
            *pll.entry(exposure.group).or_default() +=
                eval.get(scenario.frequency) * eval.get(exposure.deaths);
        }
    }
    let describe = |(id, group): (&String, &qra_model::Group)| {
        let group = record!(Group {
            title: group.title.clone(),
            people: group.people.key.clone(),
            presence: group.presence.as_ref().map(|presence| presence.key.clone()),
            risk: contribution(eval, pll.get(id.as_str()).copied().unwrap_or(0.0)),
        });
        (id.clone(), group)
    };
    eval.model.project.groups.iter().map(describe).collect()
}

pub(super) fn questions(eval: &Evaluation, hazards: &BTreeMap<String, Hazard>) -> IndexMap<String, Answers> {
    let mut questions: IndexMap<String, Answers> = IndexMap::new();
    for question in eval.variant.hazards.iter().flat_map(|hazard| &hazard.tree.questions) {
        let entry = (questions.entry(question.id.clone()))
            .or_insert_with(|| record!(Answers { title: question.title.clone(), answers: IndexMap::new() }));
        entry.answers.extend(question.answers.iter().map(|answer| (answer.clone(), Contribution::default())));
    }
    for scenario in hazards.values().flat_map(|hazard| &hazard.scenarios) {
        for (question, answer) in &scenario.path {
            if let Some(part) =
                questions.get_mut(&**question).and_then(|entry| entry.answers.get_mut(&**answer))
            {
                *part = contribution(eval, part.pll + scenario.pll);
            }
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
