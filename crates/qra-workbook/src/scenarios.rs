//! A project's scenarios as CSV.

use qra_results::Results;

use crate::sheet::{Cell, Sheet};

/// `scenarios.csv`: every scenario of every hazard, with one column for each question.
pub fn scenarios_csv(results: &Results) -> Vec<u8> {
    let has_losses = results.economic_loss > 0.0;
    let rows = results.hazards.iter().flat_map(|(id, hazard)| {
        hazard.scenarios.iter().map(move |scenario| {
            let answers = results
                .questions
                .keys()
                .map(|id| scenario.path.get(id.as_str()).map(|answer| &**answer).into());
            let figures = [
                scenario.probability,
                scenario.frequency,
                scenario.exposed,
                scenario.fatalities,
                scenario.pll,
            ];
            [id.into(), scenario.number.into()]
                .into_iter()
                .chain(answers)
                .chain(figures.map(Cell::from))
                .chain(has_losses.then(|| scenario.economic_loss.into()))
                .collect()
        })
    });
    let mut header = vec!["hazard", "scenario", "probability", "frequency", "exposed", "fatalities", "pll"];
    header.extend(has_losses.then_some("economic_loss"));
    Sheet::new("Scenarios", &header, rows).insert_headings(2, results.questions.keys(), "question").csv()
}
