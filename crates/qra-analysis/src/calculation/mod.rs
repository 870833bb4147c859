//! A model's graph as the steps of a spreadsheet.

mod syntax;
mod writer;

use qra_expr::Node;
use qra_graph::{Answer, Count, Exposure, Model, Scenario};
use qra_model::Diagnostics;
use qra_results::{CalculatedHazard, CalculatedScenario, Calculation, record};

use writer::Writer;

/// The working behind the point estimates of the site as it is.
pub(crate) fn calculation(model: &Model) -> Result<Calculation, Diagnostics> {
    let (values, base) = (model.checked_state()?.0.values, &model.base);
    let named = |table: &str, nodes: &std::collections::BTreeMap<&str, Node>| {
        nodes.iter().map(|(id, &node)| (format!("{table}.{id}"), node)).collect::<Vec<_>>()
    };
    let results = [
        named("individual_risk", &base.individual_risk),
        named("fault_trees", &base.top_probabilities),
        named("parameters", &base.parameters),
    ]
    .concat();
    let (counting, count) = (model.project.header.fatalities, Count::as_written(model.project));
    let binomial = |scenario: &Scenario| {
        let deaths = |group: &&Exposure| values[group.people] * values[group.chance];
        let group = scenario.exposures.iter().rev().max_by(|a, b| deaths(a).total_cmp(&deaths(b)))?;
        let alone = deaths(&group) == values[scenario.fatalities]
            && scenario.toll.as_ref().is_some_and(|toll| !toll.has_collapse());
        (counting == qra_model::Counting::Binomial && alone).then_some([group.people, group.chance])
    };
    let mut roots: Vec<Node> = results.iter().map(|(_, node)| *node).collect();
    for hazard in &base.hazards {
        roots.push(hazard.frequency);
        for (index, scenario) in hazard.scenarios.iter().enumerate() {
            roots.extend(hazard.answers(index).map(|answer| answer.probability));
            roots.extend(
                [scenario.guard, scenario.fatalities]
                    .into_iter()
                    .chain(binomial(scenario).into_iter().flatten()),
            );
        }
    }
    let mut writer = Writer::new(model, &values, &roots);

    let mut hazards = Vec::new();
    for hazard in &base.hazards {
        let (frequency, mut scenarios, mut count) =
            (writer.step(hazard.frequency, || format!("Frequency of {}", hazard.id)), Vec::new(), 0);
        for (index, scenario) in hazard.scenarios.iter().enumerate() {
            let applies = values[scenario.guard] == 1.0;
            count += usize::from(applies);
            let branch = |Answer { question, answer, probability }| {
                let id = &hazard.tree.questions[question].id;
                (
                    id.clone(),
                    answer.to_string(),
                    writer.step(probability, || format!("Probability that {id} is {answer}")),
                )
            };
            let [probability, frequency, deaths] =
                [scenario.probability, scenario.frequency, scenario.fatalities]
                    .map(|node| if applies { values[node] } else { 0.0 });
            scenarios.push(record!(CalculatedScenario {
                number: applies.then_some(count),
                branches: hazard.answers(index).map(branch).collect(),
                applies: model
                    .graph
                    .as_constant(scenario.guard)
                    .is_none()
                    .then(|| writer.step(scenario.guard, || "Whether a path applies".into())),
                fatalities: writer.step(scenario.fatalities, || {
                    format!("Deaths, first met in {} scenario {}", hazard.id, count + usize::from(!applies))
                }),
                binomial: binomial(scenario).map(|nodes| nodes.map(|node| writer.step(node, String::new))),
                values: [probability, frequency, deaths, frequency * deaths],
            }));
        }
        hazards.push(record!(CalculatedHazard { id: hazard.id.to_owned(), frequency, scenarios }));
    }
    Ok(record!(Calculation {
        hazards,
        results: results.into_iter().map(|(key, node)| (key.clone(), writer.step(node, || key))).collect(),
        is_counted: base
            .scenarios()
            .any(|scenario| scenario.toll.as_ref().is_none_or(|toll| toll.is_counted(count))),
        steps: writer.steps,
    }))
}
