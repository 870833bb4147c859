//! The list of scenarios.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_graph::{Answer, CompiledHazard, Count, Evaluation};
use qra_results::{Hazard, Increment, Scenario, record};

use crate::assess::contribution::contribution;
use crate::assess::input::key;
use crate::assess::modes::modes;

pub(super) fn hazards(eval: &Evaluation) -> BTreeMap<String, Hazard> {
    let describe = |compiled: &CompiledHazard| {
        let (hazard, frequency) = (compiled.hazard, eval.get(compiled.frequency));
        let (scenarios, failure_frequency) =
            (scenarios(eval, compiled), eval.get(compiled.failure_frequency));
        record!(Hazard {
            failure_frequency,
            mean_loss: (failure_frequency > 0.0).then(|| eval.get(compiled.pll) / failure_frequency),
            modes: modes(eval, compiled, &scenarios),
            family: hazard.family.clone(),
            parameters: compiled
                .parameters
                .iter()
                .map(|&(name, node)| (name.to_owned(), eval.get(node)))
                .collect(),
            title: hazard.title.clone(),
            description: hazard.description.clone(),
            tree: hazard.tree.clone().unwrap_or_default(),
            frequency,
            return_period: Some(frequency.recip()).filter(|years| years.is_finite()),
            frequency_input: key(&hazard.frequency),
            overrides: hazard
                .parameters
                .iter()
                .map(|(name, quantity)| (name.clone(), quantity.key.clone()))
                .collect(),
            risk: contribution(eval, eval.get(compiled.pll)),
            economic_loss: scenarios.iter().fold(0.0, |sum, it| sum + it.frequency * it.economic_loss),
            fn_curve: eval.losses(Count::as_written(eval.model.project), Some(compiled.id)).curve(),
            scenarios,
        })
    };
    eval.variant.hazards.iter().map(|hazard| (hazard.id.to_owned(), describe(hazard))).collect()
}

pub(super) fn increment(eval: &Evaluation) -> Option<Increment> {
    eval.variant.hazards.iter().find(|it| it.tree.fatalities_without_failure.is_some())?;
    // Where an outcome gives its own deaths without failure, the paths that do not fail have none, so the total
    // would be too low.
    let mut outcomes = eval.variant.hazards.iter().flat_map(|it| &it.tree.outcomes);
    outcomes.all(|it| it.fatalities_without_failure.is_none()).then_some(())?;
    let [incremental, background] = [eval.variant.pll, eval.variant.background].map(|it| eval.get(it));
    Some(record!(Increment { incremental, background, total: incremental + background }))
}

fn scenarios(eval: &Evaluation, hazard: &CompiledHazard) -> Vec<Scenario> {
    let questions: Vec<Arc<str>> =
        hazard.tree.questions.iter().map(|question| question.id.as_str().into()).collect();
    let real = hazard.scenarios.iter().enumerate().filter(|(_, scenario)| eval.get(scenario.guard) == 1.0);
    let describe = |(before, (index, scenario)): (usize, (usize, &qra_graph::Scenario))| {
        let mut answers: Vec<Answer> = Vec::with_capacity(questions.len());
        answers.extend(hazard.answers(index));
        let present =
            scenario.exposures.iter().map(|group| eval.get(group.people) * eval.get(group.presence));
        record!(Scenario {
            number: before + 1,
            path: answers.iter().map(|it| (questions[it.question].clone(), it.answer.clone())).collect(),
            branches: answers.iter().map(|answer| eval.get(answer.probability)).collect(),
            probability: eval.get(scenario.probability),
            frequency: eval.get(scenario.frequency),
            outcome: hazard.paths.back_from(index).next().map_or(0, |last| last.answer.choice + 1),
            exposed: present.sum::<f64>() + 0.0,
            fatalities: eval.get(scenario.fatalities),
            pll: eval.get(scenario.frequency) * eval.get(scenario.fatalities),
            economic_loss: eval.get(scenario.economic_loss),
        })
    };
    Vec::from_iter(real).into_iter().enumerate().map(describe).collect()
}
