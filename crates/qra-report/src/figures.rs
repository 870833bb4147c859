//! Draws a report's charts, and tells the templates which there are.

use std::collections::BTreeMap;

use qra_analysis::Results;
use qra_chart::Style;
use serde_json::{Value, json};

/// More hazards than this get tables but no drawn tree.
const MAX_TREE_PAGES: usize = 60;

/// SVG by file name. Names never hold users' text: typst keeps every name that it has seen for good.
#[derive(Default)]
pub(crate) struct Figures(pub BTreeMap<String, String>);

impl Figures {
    /// Keeps a chart, and gives the name by which a template shows it.
    pub(crate) fn add(&mut self, stem: &str, svg: String) -> String {
        let name = format!("{stem}.svg");
        self.0.insert(name.clone(), svg);
        name
    }

    fn fault_trees(&mut self, results: &Results, style: &Style) -> Value {
        let mut pages = 0;
        let draw = |(index, (id, tree)): (usize, (&String, &qra_analysis::results::FaultTree))| {
            let drawn =
                (pages < MAX_TREE_PAGES).then(|| qra_chart::fault_tree(&results.logic, tree.top, style));
            let complete = drawn.as_ref().is_some_and(|drawn| drawn.complete);
            let sheets: Vec<Value> = (drawn.into_iter().flat_map(|drawn| drawn.sheets).zip(1..))
            .map(|((svg, gate), sheet)| json!({ "file": self.add(&format!("fault-tree-{}-{sheet}", index + 1), svg), "gate": gate }))
            .collect();
            let importance =
                qra_chart::importance(tree, &results.logic, style).filter(|_| pages < MAX_TREE_PAGES);
            let importance = importance.map(|svg| self.add(&format!("importance-{}", index + 1), svg));
            pages += sheets.len();
            let ranked: Vec<&String> =
                qra_chart::ranked_events(tree).into_iter().map(|(name, _)| name).take(100).collect();
            (
                id.clone(),
                json!({ "sheets": sheets, "complete": complete, "importance": importance, "ranked": ranked }),
            )
        };
        results.fault_trees.iter().enumerate().map(draw).collect()
    }

    /// One chart for each entry of a table, where it has one, by the entry's id.
    fn each<T>(
        &mut self,
        stem: &str,
        table: &BTreeMap<String, T>,
        draw: impl Fn(&T) -> Option<String>,
    ) -> Value {
        let chart = |((id, entry), number): ((&String, &T), usize)| {
            (id.clone(), json!(draw(entry).map(|svg| self.add(&format!("{stem}-{number}"), svg))))
        };
        table.iter().zip(1..).map(chart).collect()
    }

    /// For each limit state, the histogram of its most likely failure.
    fn histograms(&mut self, results: &Results, style: &Style) -> Value {
        let chart = |((id, state), number): ((&String, &qra_analysis::results::LimitState), usize)| {
            let cases = state
                .general
                .iter()
                .chain(&state.cases)
                .enumerate()
                .filter_map(|(at, case)| Some((at, case.probability, case.histogram.as_ref()?)));
            let drawn = cases.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(case, _, histogram)| {
            json!({ "case": case, "file": self.add(&format!("limit-state-{number}"), qra_chart::histogram(histogram, state.threshold, style)) })
        });
            (id.clone(), drawn.into_iter().collect::<Value>())
        };
        results.limit_states.iter().zip(1..).map(chart).collect()
    }

    /// Draws every chart that the results call for. What it gives is `charts` in the templates.
    pub(crate) fn draw(&mut self, results: &Results, style: &Style) -> Value {
        let has_curve = results.fn_curve.at(1.0) > 0.0;
        let judged_by_mean =
            results.criteria.as_ref().is_some_and(|criteria| criteria.chart == qra_model::Chart::MeanLoss);
        let has_modes = results.hazards.values().any(|hazard| hazard.modes.is_some());
        let summary = if judged_by_mean {
            qra_chart::mean_loss_chart(results, style, 190.0)
        } else {
            let has_judged = results
                .verdict
                .curve()
                .into_iter()
                .chain(&results.verdict.graver_curve)
                .any(|curve| curve.at(1.0) > 0.0);
            (has_curve || has_judged).then(|| qra_chart::fn_chart(results, style, 190.0, false))
        };
        let summary = summary.map(|svg| self.add("summary", svg));
        let mean_loss = ((judged_by_mean || has_modes) && results.pll > 0.0)
            .then(|| qra_chart::mean_loss_chart(results, style, 230.0))
            .flatten();
        let mut pages = 0;
        let mut trees = serde_json::Map::new();
        for (index, (id, hazard)) in results.ranked_hazards().into_iter().enumerate() {
            let tree = results.trees.get(&hazard.tree).filter(|_| pages < MAX_TREE_PAGES);
            let drawn = tree.map_or_else(Vec::new, |tree| qra_chart::event_tree(hazard, tree, style));
            pages += drawn.len();
            let drawn = drawn.into_iter().enumerate().map(|(number, page)| {
                let file = self.add(&format!("event-tree-{}-{}", index + 1, number + 1), page.svg);
                json!({ "file": file, "scenarios": page.scenarios, "questions": page.questions })
            });
            trees.insert(id.clone(), drawn.collect());
        }
        json!({
            "fn": has_curve.then(|| self.add("f-n-curve", qra_chart::fn_chart(results, style, if judged_by_mean { 200.0 } else { 280.0 }, true))),
            // A firm's templates describe `summary` and `mean_loss` by the point estimates, which must then exist.
            "summary": summary.as_ref().filter(|_| results.pll > 0.0),
            "verdict": summary,
        "mean_loss": mean_loss.map(|svg| self.add("f-n-points", svg)),
        "curves": self.each("hazard-curve", &results.curves, |curve| qra_chart::curve(curve, false, style)),
        "fragilities": self.each("fragility-curve", &results.fragilities, |curve| qra_chart::curve(curve, true, style)),
        "sections": self.each("section", &results.sections, |section| Some(qra_chart::section(section, style))),
        "limit_states": self.histograms(results, style),
            "contributions": qra_chart::contributions(results, style).map(|svg| self.add("contributions", svg)),
            "event_trees": trees,
        "band": qra_chart::band_chart(results, style).map(|svg| self.add("f-n-band", svg)),
        "cloud": qra_chart::cloud_chart(results, style).map(|svg| self.add("f-n-cloud", svg)),
        "tornado": qra_chart::tornado(results, if results.hazards.is_empty() { "Probability" } else { "Potential loss of life per year" }, style).map(|svg| self.add("tornado", svg)),
        "options": qra_chart::options_chart(results, style).map(|svg| self.add("options", svg)),
        "fault_trees": self.fault_trees(results, style),
        })
    }
}
