//! A model's graph as the steps of a spreadsheet.

mod rules;
mod syntax;
mod writer;

use indexmap::IndexSet;
use qra_expr::Node;
use qra_graph::{Answer, CompiledOption, Count, Exposure, Model, Scenario, Struck, Toll};
use qra_model::Diagnostics;
use qra_results::{
    CalculatedGroup, CalculatedHazard, CalculatedOption, CalculatedScenario, Calculation, record,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use writer::Purpose;
use writer::Writer;

/// Beyond this many scenarios in all, the options have no working.
const MOST_OPTION_SCENARIOS: usize = 5000;

/// The working behind the point estimates, with each branch held once. Beyond `most_summed` scenarios, the
/// individual risks and the economic loss are fixed values, since their sums take a step for nearly each one.
pub fn calculation(model: &Model, most_summed: usize, purpose: Purpose) -> Result<Calculation, Diagnostics> {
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
            && scenario.toll.as_ref().is_some_and(|toll| !toll.has_distribution());
        (counting == qra_model::Counting::Binomial && alone).then_some([group.people, group.chance])
    };
    let struck = |scenario: &Scenario| {
        scenario.toll.as_ref().filter(|_| !model.is_large).map_or_else(Vec::new, Toll::struck_sets)
    };
    let mut roots: IndexSet<Node, FxBuildHasher> = results.iter().map(|(_, node)| *node).collect();
    for hazard in &base.hazards {
        roots.insert(hazard.frequency);
        for (index, scenario) in hazard.scenarios.iter().enumerate() {
            roots.extend(
                struck(scenario)
                    .iter()
                    .flatten()
                    .flat_map(|it| [it.exposed.people, it.exposed.chance, it.hit]),
            );
            roots.extend(hazard.answers(index).map(|answer| answer.probability));
            roots.extend(
                [scenario.guard, scenario.fatalities]
                    .into_iter()
                    .chain(binomial(scenario).into_iter().flatten()),
            );
        }
    }
    let has_room = base.scenarios().count() * model.options.len() <= MOST_OPTION_SCENARIOS;
    let options = if has_room { &model.options[..] } else { &[] };
    for option in options {
        roots.extend([option.variant.pll, option.variant.economic_loss]);
        roots.extend(option.variant.individual_risk.values().copied().chain(option.cost_nodes()));
    }
    let economic_loss = Some(base.economic_loss).filter(|&loss| model.graph.as_constant(loss).is_none());
    roots.extend(economic_loss);
    let sums = base.individual_risk.values().copied().chain(economic_loss);
    let fixed = if base.scenarios().count() > most_summed { sums.collect() } else { Vec::new() };
    let checks = if purpose == Purpose::Workbook && !model.is_large {
        rules::checks_on(model, roots.iter().copied().filter(|it| !fixed.contains(it)))
    } else {
        Vec::new()
    };
    roots.extend(checks.iter().flat_map(|it| [it.node, it.guard]));
    let mut writer = Writer::new(model, &values, &Vec::from_iter(roots), &fixed, purpose);

    let mut hazards = Vec::new();
    for hazard in &base.hazards {
        let (frequency, mut scenarios, mut applying) = (
            writer.step(hazard.frequency, || format!("Frequency: {}", hazard.hazard.title)),
            Vec::with_capacity(hazard.scenarios.len()),
            0,
        );
        let (mut branches, mut places) = (Vec::new(), FxHashMap::default());
        for (index, scenario) in hazard.scenarios.iter().enumerate() {
            let applies = values[scenario.guard] == 1.0;
            applying += usize::from(applies);
            let branch = |Answer { question, answer, probability }| {
                *places.entry((question, &**answer, probability)).or_insert_with(|| {
                    let qra_model::Question { id, title, .. } = &hazard.tree.questions[question];
                    let step =
                        writer.step(probability, || format!("Probability of the branch {title}: {answer}"));
                    branches.push((id.clone(), answer.to_string(), step));
                    branches.len() as u32 - 1
                })
            };
            let [probability, frequency, deaths] =
                [scenario.probability, scenario.frequency, scenario.fatalities]
                    .map(|node| if applies { values[node] } else { 0.0 });
            scenarios.push(record!(CalculatedScenario {
                number: applies.then_some(applying),
                path: hazard.answers(index).map(branch).collect(),
                branches: Vec::new(),
                applies: model
                    .graph
                    .as_constant(scenario.guard)
                    .is_none()
                    .then(|| writer.step(scenario.guard, || "Whether a path applies".into())),
                fatalities: writer.step(scenario.fatalities, || {
                    format!(
                        "Deaths, first met in {}, scenario {}",
                        hazard.hazard.title,
                        applying + usize::from(!applies)
                    )
                }),
                binomial: binomial(scenario).map(|nodes| nodes.map(|node| writer.step(node, String::new))),
                struck: struck(scenario).iter().map(|set| calculated_groups(&mut writer, set)).collect(),
                values: [probability, frequency, deaths, frequency * deaths],
            }));
        }
        hazards.push(record!(CalculatedHazard { id: hazard.id.to_owned(), frequency, scenarios, branches }));
    }
    Ok(record!(Calculation {
        hazards,
        results: results.into_iter().map(|(key, node)| (key.clone(), writer.step(node, || key))).collect(),
        economic_loss: economic_loss.map(|loss| writer.step(loss, || "Expected economic loss a year".into())),
        options: options.iter().map(|option| calculated_option(&mut writer, option)).collect(),
        is_counted: base
            .scenarios()
            .any(|scenario| scenario.toll.as_ref().is_none_or(|toll| toll.is_counted(count))),
        rules: rules::rules(model, &checks, &mut writer),
        rows: writer.rows,
        steps: writer.steps,
    }))
}

fn calculated_groups(writer: &mut Writer, set: &[Struck]) -> Vec<CalculatedGroup> {
    let group = |it: &Struck| {
        let [people, chance, hit] =
            [it.exposed.people, it.exposed.chance, it.hit].map(|node| writer.step(node, String::new));
        record!(CalculatedGroup { people, chance, hit })
    };
    set.iter().map(group).collect()
}

fn calculated_option(writer: &mut Writer, option: &CompiledOption) -> CalculatedOption {
    let variant = &option.variant;
    let mut step = |node: Node, what: &str| {
        writer.step(node, || format!("{what}, with the option {}", option.option.title))
    };
    record!(CalculatedOption {
        id: option.id.to_owned(),
        pll: step(variant.pll, "Potential loss of life"),
        economic_loss: step(variant.economic_loss, "Economic loss"),
        individual_risks: variant
            .individual_risk
            .values()
            .map(|&risk| step(risk, "An individual risk"))
            .collect(),
        capital: (option.costs.iter().filter_map(|cost| cost.capital))
            .map(|it| [step(it.amount, "Capital cost"), step(it.years, "Life in years")])
            .collect(),
        running: option.costs.iter().filter_map(|cost| Some(step(cost.running?, "Running cost"))).collect(),
    })
}
