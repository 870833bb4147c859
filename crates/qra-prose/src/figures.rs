//! Draws a report's charts, and tells the templates which there are.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_chart::Style;
use qra_results::{Chart, FaultTree, LimitState, PortfolioResults, Results};
use qra_view::SiteView;
use serde::Serialize;

/// Once this many pages of event trees are drawn, the other hazards get only tables. The same for fault trees.
const MAX_TREE_PAGES: usize = 60;
/// The most events that are ranked for one fault tree.
const RANKED_EVENTS: usize = 100;

/// In points.
const SUMMARY_HEIGHT: f64 = 190.0;
const MEAN_LOSS_HEIGHT: f64 = 230.0;
const CURVE_HEIGHT: f64 = 280.0;
const UNJUDGED_CURVE_HEIGHT: f64 = 200.0;

/// The name by which a template shows a chart; none if there is nothing to draw.
type File = Option<String>;

/// `charts` in a site's templates. Tables are by id.
#[derive(Serialize)]
pub(crate) struct SiteCharts<'a> {
    verdict: File,
    /// The same, for a firm's templates that describe it by the point estimates, which must then exist.
    summary: File,
    r#fn: File,
    mean_loss: File,
    contributions: File,
    curves: BTreeMap<&'a str, File>,
    fragilities: BTreeMap<&'a str, File>,
    sections: BTreeMap<&'a str, File>,
    setbacks: BTreeMap<&'a str, File>,
    plan: File,
    /// By the option's id.
    plans: BTreeMap<&'a str, File>,
    /// One for each of its details.
    stability: BTreeMap<&'a str, Vec<SlopeCharts>>,
    along_road: File,
    /// One histogram at most for each.
    limit_states: BTreeMap<&'a str, Vec<Histogram>>,
    event_trees: IndexMap<&'a str, Vec<TreePage>>,
    has_event_trees: bool,
    fault_trees: BTreeMap<&'a str, DrawnTree<'a>>,
    band: File,
    cloud: File,
    tornado: File,
    information: File,
    options: File,
    /// The most options that one chart draws.
    most_options: usize,
}

/// `charts` in a portfolio's template.
#[derive(Serialize)]
pub(crate) struct PortfolioCharts {
    ranking: File,
    concentration: File,
    locations: File,
    r#fn: File,
    spending: File,
    budget: File,
}

#[derive(Serialize)]
struct SlopeCharts {
    section: String,
    trials: File,
    field: File,
}

#[derive(Serialize)]
struct Histogram {
    /// Its place among the limit state's cases.
    case: usize,
    file: String,
}

#[derive(Serialize)]
struct TreePage {
    file: String,
    /// The numbers of the first and the last.
    scenarios: (usize, usize),
    /// The same, where the tree is too wide for one page.
    questions: Option<(usize, usize)>,
}

#[derive(Serialize)]
struct DrawnTree<'a> {
    sheets: Vec<Sheet>,
    complete: bool,
    importance: File,
    ranked: Vec<&'a String>,
}

#[derive(Serialize)]
struct Sheet {
    file: String,
    gate: String,
}

#[derive(Default)]
pub(crate) struct Figures {
    /// By file name. Names never hold users' text: typst keeps every name that it has seen for good.
    pub svgs: BTreeMap<String, String>,
}

impl Figures {
    fn add(&mut self, stem: &str, svg: String) -> String {
        let name = format!("{stem}.svg");
        self.svgs.insert(name.clone(), svg);
        name
    }

    fn add_any(&mut self, stem: &str, svg: Option<String>) -> File {
        svg.map(|svg| self.add(stem, svg))
    }

    pub(crate) fn site<'a>(
        &mut self,
        results: &'a Results,
        view: &SiteView<'a>,
        style: &Style,
    ) -> SiteCharts<'a> {
        let has_curve = results.fn_curve.at(1.0) > 0.0;
        let by_mean_loss =
            results.criteria.as_ref().is_some_and(|criteria| criteria.chart == Chart::MeanLoss);
        let verdict = if by_mean_loss {
            qra_chart::mean_loss_chart(results, style, SUMMARY_HEIGHT)
        } else {
            let mut judged = results.verdict.curve().into_iter().chain(&results.verdict.graver_curve);
            (has_curve || judged.any(|curve| curve.at(1.0) > 0.0))
                .then(|| qra_chart::fn_chart(results, style, SUMMARY_HEIGHT, false))
        };
        let verdict = self.add_any("summary", verdict);
        let has_modes = results.hazards.values().any(|hazard| hazard.modes.is_some());
        let mean_loss = ((by_mean_loss || has_modes) && results.pll > 0.0)
            .then(|| qra_chart::mean_loss_chart(results, style, MEAN_LOSS_HEIGHT));
        let height = if by_mean_loss { UNJUDGED_CURVE_HEIGHT } else { CURVE_HEIGHT };
        let measure =
            if results.hazards.is_empty() { "Probability" } else { "Potential loss of life per year" };
        let event_trees = self.event_trees(results, style);
        SiteCharts {
            summary: verdict.clone().filter(|_| results.pll > 0.0),
            verdict,
            r#fn: self
                .add_any("f-n-curve", has_curve.then(|| qra_chart::fn_chart(results, style, height, true))),
            mean_loss: self.add_any("f-n-points", mean_loss.flatten()),
            contributions: self.add_any("contributions", qra_chart::contributions(results, style)),
            curves: self.each("hazard-curve", &results.curves, |it| qra_chart::curve(it, false, style)),
            fragilities: self
                .each("fragility-curve", &results.fragilities, |it| qra_chart::curve(it, true, style)),
            sections: self.each("section", &results.sections, |it| Some(qra_chart::section(it, style))),
            setbacks: self.each("setback", &results.sections, |it| qra_chart::setback(results, it, style)),
            plan: self.add_any("plan", qra_chart::group_plan(results, None, style)),
            plans: (view.options_by_place().zip(1..))
                .map(|(id, number)| {
                    let plan = qra_chart::group_plan(results, results.options.get(id), style);
                    (id, self.add_any(&format!("plan-{number}"), plan))
                })
                .collect(),
            stability: self.slopes(results, style),
            along_road: self.add_any("along-the-road", qra_chart::along_road(results, style)),
            limit_states: self.histograms(results, style),
            has_event_trees: event_trees.values().any(|pages| !pages.is_empty()),
            event_trees,
            fault_trees: self.fault_trees(results, style),
            band: self.add_any("f-n-band", qra_chart::band_chart(results, style)),
            cloud: self.add_any("f-n-cloud", qra_chart::cloud_chart(results, style)),
            information: self.add_any("information", qra_chart::information(results, style)),
            tornado: self.add_any("tornado", qra_chart::tornado(results, measure, style)),
            most_options: qra_chart::MAX_SERIES,
            options: self.add_any("options", qra_chart::options_chart(results, style)),
        }
    }

    pub(crate) fn portfolio(&mut self, results: &PortfolioResults, style: &Style) -> PortfolioCharts {
        PortfolioCharts {
            ranking: self.add_any("ranking", qra_chart::ranking(results, style)),
            concentration: self.add_any("cumulative-risk", qra_chart::concentration(results, style)),
            locations: self.add_any("locations", qra_chart::locations(results, style)),
            r#fn: self.add_any("f-n-curve", qra_chart::combined_curve(results, style)),
            budget: self.add_any("budget", qra_chart::budget(results, style)),
            spending: self.add_any("spending", qra_chart::spending(results, style)),
        }
    }

    /// One chart for each entry of a table, where it has one.
    fn each<'a, T>(
        &mut self,
        stem: &str,
        table: &'a BTreeMap<String, T>,
        draw: impl Fn(&T) -> Option<String>,
    ) -> BTreeMap<&'a str, File> {
        let chart = |((id, entry), number): ((&'a String, &T), usize)| {
            (id.as_str(), self.add_any(&format!("{stem}-{number}"), draw(entry)))
        };
        table.iter().zip(1..).map(chart).collect()
    }

    fn slopes<'a>(&mut self, results: &'a Results, style: &Style) -> BTreeMap<&'a str, Vec<SlopeCharts>> {
        let (mut all, mut number) = (BTreeMap::<_, Vec<_>>::new(), 0);
        for (id, slope) in &results.stability {
            for detail in &slope.details {
                number += 1;
                all.entry(id.as_str()).or_default().push(SlopeCharts {
                    section: self
                        .add(&format!("slope-{number}"), qra_chart::critical_surfaces(slope, detail, style)),
                    trials: self.add_any(
                        &format!("trials-{number}"),
                        qra_chart::trial_surfaces(slope, detail, style),
                    ),
                    field: self
                        .add_any(&format!("field-{number}"), qra_chart::random_field(slope, detail, style)),
                });
            }
        }
        all
    }

    fn event_trees<'a>(&mut self, results: &'a Results, style: &Style) -> IndexMap<&'a str, Vec<TreePage>> {
        let (mut trees, mut pages) = (IndexMap::new(), 0);
        for ((id, hazard), rank) in results.ranked_hazards().into_iter().zip(1..) {
            let tree = results.trees.get(&hazard.tree).filter(|_| pages < MAX_TREE_PAGES);
            let drawn = tree.map_or_else(Vec::new, |tree| qra_chart::event_tree(hazard, tree, style));
            pages += drawn.len();
            let drawn = drawn.into_iter().zip(1..).map(|(page, number)| TreePage {
                file: self.add(&format!("event-tree-{rank}-{number}"), page.svg),
                scenarios: page.scenarios,
                questions: page.questions,
            });
            trees.insert(id.as_str(), drawn.collect());
        }
        trees
    }

    fn fault_trees<'a>(&mut self, results: &'a Results, style: &Style) -> BTreeMap<&'a str, DrawnTree<'a>> {
        let mut pages = 0;
        let draw = |((id, tree), number): ((&'a String, &'a FaultTree), usize)| {
            let has_room = pages < MAX_TREE_PAGES;
            let drawn = has_room.then(|| qra_chart::fault_tree(&results.logic, tree.top, style));
            let complete = drawn.as_ref().is_some_and(|drawn| drawn.complete);
            let sheets = drawn.into_iter().flat_map(|drawn| drawn.sheets).zip(1..);
            let sheets: Vec<Sheet> = sheets
                .map(|((svg, gate), sheet)| Sheet {
                    file: self.add(&format!("fault-tree-{number}-{sheet}"), svg),
                    gate,
                })
                .collect();
            pages += sheets.len();
            let importance = qra_chart::importance(tree, &results.logic, style).filter(|_| has_room);
            let importance = self.add_any(&format!("importance-{number}"), importance);
            let ranked = qra_chart::ranked_events(tree)
                .into_iter()
                .map(|(name, _)| name)
                .take(RANKED_EVENTS)
                .collect();
            (id.as_str(), DrawnTree { sheets, complete, importance, ranked })
        };
        results.fault_trees.iter().zip(1..).map(draw).collect()
    }

    /// For each limit state, the histogram of its most likely failure.
    fn histograms<'a>(&mut self, results: &'a Results, style: &Style) -> BTreeMap<&'a str, Vec<Histogram>> {
        let chart = |((id, state), number): ((&'a String, &LimitState), usize)| {
            let cases = state.general.iter().chain(&state.cases).enumerate();
            let likeliest = cases
                .filter(|(_, case)| case.histogram.is_some())
                .max_by(|(_, a), (_, b)| a.probability.total_cmp(&b.probability));
            let drawn = likeliest.and_then(|(case, found)| {
                let svg = qra_chart::histogram(found.histogram.as_ref()?, state.threshold, style);
                Some(Histogram { case, file: self.add(&format!("limit-state-{number}"), svg) })
            });
            (id.as_str(), drawn.into_iter().collect())
        };
        results.limit_states.iter().zip(1..).map(chart).collect()
    }
}
