//! Results to a manuscript.

use qra_analysis::Results;
use qra_analysis::results::{PortfolioResults, to_json};
use qra_model::Diagnostics;
use serde::Serialize;
use serde_json::{Value, json};

use crate::draft::Draft;
use crate::{Edition, Manuscript};

/// How many rows a portfolio's PDF lists. Its files have them all.
const LISTED: usize = 100;

/// What the templates can name: the keys of `results.json`, and more.
#[derive(Serialize)]
struct Context<'a, R> {
    #[serde(flatten)]
    results: &'a R,
    #[serde(flatten)]
    more: Value,
}

/// Writes a project's report and draws its charts.
pub fn compose(results: &Results, edition: &Edition) -> Result<Manuscript, Diagnostics> {
    let mut draft = Draft::new(edition, &results.to_json())?;
    let ranked: Vec<&String> = results.ranked_hazards().into_iter().map(|(id, _)| id).collect();
    let more = json!({ "charts": draft.figures.draw(results, &draft.style), "ranked_hazards": ranked });
    let template = if edition.document.control.for_client { "client.md" } else { "report.md" };
    draft.write(template, &results.project, &Context { results, more })
}

/// Writes a portfolio's report and draws its charts.
pub fn compose_portfolio(results: &PortfolioResults, edition: &Edition) -> Result<Manuscript, Diagnostics> {
    let cut = results.first(LISTED);
    let mut draft = Draft::new(edition, &to_json(&cut))?;
    let charts = [
        ("ranking", "ranking", qra_chart::ranking as fn(_, &_) -> _),
        ("concentration", "cumulative-risk", qra_chart::concentration),
        ("locations", "locations", qra_chart::locations),
        ("fn", "f-n-curve", qra_chart::combined_curve),
        ("spending", "spending", qra_chart::spending),
    ];
    let charts: Value = charts
        .into_iter()
        .map(|(key, stem, draw)| (key, draw(results, &draft.style).map(|svg| draft.figures.add(stem, svg))))
        .collect();
    let (programme, located) =
        (results.programme.as_ref(), results.slopes.iter().filter(|slope| slope.location.is_some()).count());
    let counts = json!({
        "slopes": results.slopes.len(),
        "not_assessed": results.not_assessed.len(),
        "works": programme.map_or(0, |programme| programme.works.len()),
        "still_unacceptable": programme.map_or(0, |programme| programme.still_unacceptable.len()),
        "warnings": results.warnings.iter().count(),
        "defaults": results.defaults.len(),
        "graver": results.slopes.iter().filter(|slope| slope.graver.is_some()).count(),
        "not_judged": results.slopes.iter().filter(|slope| slope.not_judged).count(),
        "by_mean": results.slopes.iter().filter(|slope| slope.basis.is_some_and(|it| it.inputs == qra_model::InputBasis::Mean)).count(),
        "located": located,
        "plotted": located.min(qra_chart::MAX_LOCATED),
    });
    draft.write(
        "portfolio.md",
        &results.project,
        &Context { results: &cut, more: json!({ "charts": charts, "counts": counts }) },
    )
}
