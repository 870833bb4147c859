//! Failures by mode.

use indexmap::IndexMap;
use qra_event_tree::failure_modes::unimodal_bounds;
use qra_graph::{CompiledHazard, Evaluation};
use qra_model::NO_FAILURE;
use qra_results::{Mode, Modes, Scenario, record};
use qra_stats::Probability;

pub(super) fn modes(eval: &Evaluation, hazard: &CompiledHazard, scenarios: &[Scenario]) -> Option<Modes> {
    let level = hazard.tree.modes()?;
    let question = &hazard.tree.questions[level];
    let named = question.cases.iter().flat_map(|case| case.branches.named()).map(|(name, _)| name);
    let mut modes: IndexMap<String, Mode> = named
        .chain(question.answers.iter().filter(|_| question.joint.is_some()))
        .map(|name| (name.clone(), Mode::default()))
        .filter(|(name, _)| name != NO_FAILURE)
        .collect();
    let (mut lower_bound, mut upper_bound) = (0.0, 0.0);
    for path in &hazard.mode_paths {
        let reaching = eval.get(hazard.frequency) * eval.get(path.reaching);
        let alone: Vec<Probability> = path
            .alone
            .iter()
            .map(|&node| Probability::new(eval.get(node)).unwrap_or(Probability::ONE))
            .collect();
        let [lower, upper] = path.bounds.map_or_else(
            || unimodal_bounds(&alone).map(Probability::get),
            |it| [eval.get(it.lower), eval.get(it.upper)],
        );
        lower_bound += reaching * lower;
        upper_bound += reaching * upper;
        for ((name, _), chance) in question.cases[path.choice].branches.named().iter().zip(alone) {
            modes[name].alone += reaching * chance.get();
        }
    }
    for scenario in scenarios {
        if let Some(mode) =
            scenario.path.get(question.id.as_str()).and_then(|answer| modes.get_mut(&**answer))
        {
            (mode.frequency, mode.pll) = (mode.frequency + scenario.frequency, mode.pll + scenario.pll);
        }
    }
    modes
        .values_mut()
        .for_each(|mode| mode.mean_loss = (mode.frequency > 0.0).then(|| mode.pll / mode.frequency));
    Some(record!(Modes { rule: question.rule?, joint_loss: question.joint, lower_bound, upper_bound, modes }))
}
