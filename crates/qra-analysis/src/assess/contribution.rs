//! The risk divided by group, answer, condition and scenario.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::Evaluation;
use crate::results::{Answers, Breakdown, Contribution, Driver, Group, Hazard};

const DRIVERS: usize = 10;

impl Evaluation<'_, '_> {
    pub(crate) fn contribution(&self, pll: f64) -> Contribution {
        Contribution::new(pll, self.get(self.variant.pll))
    }

    pub(super) fn groups(&self) -> BTreeMap<String, Group> {
        let mut pll: BTreeMap<&str, f64> = BTreeMap::new();
        for scenario in self.variant.scenarios() {
            for exposure in &scenario.exposures {
                *pll.entry(exposure.group).or_default() +=
                    self.get(scenario.frequency) * self.get(exposure.deaths);
            }
        }
        let describe = |(id, group): (&String, &qra_model::Group)| {
            let group = Group {
                title: group.title.clone(),
                people: group.people.key.clone(),
                presence: group.presence.as_ref().map(|presence| presence.key.clone()),
                risk: self.contribution(pll.get(id.as_str()).copied().unwrap_or(0.0)),
            };
            (id.clone(), group)
        };
        self.model.project.groups.iter().map(describe).collect()
    }

    pub(super) fn questions(&self, hazards: &BTreeMap<String, Hazard>) -> IndexMap<String, Answers> {
        let mut questions: IndexMap<String, Answers> = IndexMap::new();
        for question in self.variant.hazards.iter().flat_map(|hazard| &hazard.tree.questions) {
            let entry = (questions.entry(question.id.clone()))
                .or_insert_with(|| Answers { title: question.title.clone(), answers: IndexMap::new() });
            entry
                .answers
                .extend(question.answers.iter().map(|answer| (answer.clone(), Contribution::default())));
        }
        for scenario in hazards.values().flat_map(|hazard| &hazard.scenarios) {
            for (question, answer) in &scenario.path {
                if let Some(part) =
                    questions.get_mut(&**question).and_then(|entry| entry.answers.get_mut(&**answer))
                {
                    *part = self.contribution(part.pll + scenario.pll);
                }
            }
        }
        questions
    }

    pub(super) fn breakdowns(&self) -> BTreeMap<String, Breakdown> {
        let describe = |index: usize, breakdown: &qra_model::Breakdown| {
            let mut frequency = 0.0;
            let mut hazards = BTreeMap::new();
            for hazard in &self.variant.hazards {
                let mut pll = 0.0;
                for scenario in &hazard.scenarios {
                    let membership = scenario.breakdowns[index];
                    frequency += self.get(scenario.frequency) * self.get(membership.holds);
                    pll += self.get(scenario.frequency) * self.get(membership.fatalities);
                }
                hazards.insert(hazard.id.to_owned(), pll);
            }
            let risk = self.contribution(hazards.values().sum::<f64>() + 0.0);
            Breakdown {
                title: breakdown.title.clone(),
                when: breakdown.when.text().to_owned(),
                frequency,
                risk,
                hazards,
            }
        };
        self.model
            .project
            .breakdowns
            .iter()
            .enumerate()
            .map(|(index, (id, b))| (id.clone(), describe(index, b)))
            .collect()
    }

    pub(super) fn drivers(&self, hazards: &BTreeMap<String, Hazard>) -> Vec<Driver> {
        let all = hazards
            .iter()
            .flat_map(|(id, hazard)| hazard.scenarios.iter().map(move |scenario| (id, scenario)));
        let mut harmful: Vec<_> = all.filter(|(_, scenario)| scenario.pll > 0.0).collect();
        harmful.sort_by(|a, b| b.1.pll.total_cmp(&a.1.pll));
        (harmful.into_iter().take(DRIVERS))
            .map(|(id, scenario)| Driver {
                hazard: id.clone(),
                scenario: scenario.clone(),
                share: self.contribution(scenario.pll).share,
            })
            .collect()
    }
}
