//! The list of scenarios.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Evaluation;
use crate::model::{Answer, CompiledHazard};
use crate::results::{Hazard, Scenario};
use crate::toll::Count;

impl Evaluation<'_, '_> {
    pub(super) fn hazards(&self) -> BTreeMap<String, Hazard> {
        let describe = |compiled: &CompiledHazard| {
            let (hazard, frequency) = (compiled.hazard, self.get(compiled.frequency));
            let (scenarios, failure_frequency) =
                (self.scenarios(compiled), self.get(compiled.failure_frequency));
            Hazard {
                failure_frequency,
                mean_loss: (failure_frequency > 0.0).then(|| self.get(compiled.pll) / failure_frequency),
                modes: self.modes(compiled, &scenarios),
                title: hazard.title.clone(),
                description: hazard.description.clone(),
                tree: hazard.tree.clone().unwrap_or_default(),
                frequency,
                return_period: Some(frequency.recip()).filter(|years| years.is_finite()),
                frequency_input: hazard.frequency.as_ref().map(|frequency| frequency.key.clone()),
                overrides: hazard
                    .parameters
                    .iter()
                    .map(|(name, quantity)| (name.clone(), quantity.key.clone()))
                    .collect(),
                risk: self.contribution(self.get(compiled.pll)),
                fn_curve: self.losses(Count::as_written(self.model.project), Some(compiled.id)).curve(),
                scenarios,
            }
        };
        self.variant.hazards.iter().map(|hazard| (hazard.id.to_owned(), describe(hazard))).collect()
    }

    fn scenarios(&self, hazard: &CompiledHazard) -> Vec<Scenario> {
        let questions: Vec<Arc<str>> =
            hazard.tree.questions.iter().map(|question| question.id.as_str().into()).collect();
        let real =
            hazard.scenarios.iter().enumerate().filter(|(_, scenario)| self.get(scenario.guard) == 1.0);
        (real.zip(1..))
            .map(|((index, scenario), number)| {
                let steps = hazard.paths.path(index);
                let answers: Vec<Answer> = hazard.answers(index).collect();
                let present =
                    scenario.exposures.iter().map(|group| self.get(group.people) * self.get(group.presence));
                Scenario {
                    number,
                    path: answers
                        .iter()
                        .map(|it| (questions[it.question].clone(), it.answer.clone()))
                        .collect(),
                    branches: answers.iter().map(|answer| self.get(answer.probability)).collect(),
                    probability: self.get(scenario.probability),
                    frequency: self.get(scenario.frequency),
                    outcome: steps.last().map_or(0, |last| last.answer.choice + 1),
                    exposed: present.sum::<f64>() + 0.0,
                    fatalities: self.get(scenario.fatalities),
                    pll: self.get(scenario.frequency) * self.get(scenario.fatalities),
                }
            })
            .collect()
    }
}
