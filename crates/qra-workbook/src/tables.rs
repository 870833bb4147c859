//! A project's scenarios as CSV.

use qra_results::Results;

use crate::sheet::{Cell, Sheet};

/// `scenarios.csv`: every scenario of every hazard, with one column for each question.
pub fn scenarios_csv(results: &Results) -> Vec<u8> {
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
                .collect()
        })
    });
    let header = ["hazard", "scenario", "probability", "frequency", "exposed", "fatalities", "pll"];
    Sheet::new("Scenarios", &header, rows).insert_headings(2, results.questions.keys(), "question").csv()
}
