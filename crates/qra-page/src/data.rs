//! What the script reads. `templates/page/data.d.ts` declares the same types.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};
use qra_results::{InputBasis, PortfolioResults, RankedSlope, Unassessed, Work};
use qra_risk::Region;
use serde::Serialize;

/// What the results do not say.
pub struct Setting<'a> {
    /// The name of each slope's folder, by its place in the portfolio.
    pub folders: &'a [String],
    /// Whether the report is issued, and no draft.
    pub is_issued: bool,
}

/// A larger background is thinned to about so many points.
const MOST_BACKGROUND: usize = 100_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Page<'a> {
    title: &'a str,
    client: Option<&'a str>,
    date: String,
    is_issued: bool,
    is_geographic: bool,
    has_programme: bool,
    currency: Option<&'a str>,
    /// The register's columns that describe a slope, and whether each is totalled by.
    columns: Vec<(&'a str, bool)>,
    /// The gravest first.
    verdicts: IndexSet<Verdict<'a>>,
    /// Many slopes have the same, so each is given once.
    notes: IndexSet<&'a str>,
    background: Vec<Vec<[f64; 2]>>,
    slopes: Vec<Slope<'a>>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Verdict<'a> {
    name: &'a str,
    region: Option<Region>,
}

const NOT_ASSESSED: Verdict = Verdict { name: "Not assessed", region: None };

fn verdict(name: &Option<String>, region: Option<Region>) -> Verdict<'_> {
    Verdict { name: name.as_deref().unwrap_or("Not judged"), region }
}

#[derive(Serialize)]
struct Slope<'a> {
    id: &'a str,
    verdict: usize,
    notes: Vec<usize>,
    at: Option<(f64, f64)>,
    cells: Vec<&'a str>,
    #[serde(flatten)]
    found: Option<Found<'a>>,
}

/// What only an assessed slope has.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Found<'a> {
    rank: usize,
    name: Option<&'a str>,
    model: &'a str,
    pll: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    mean: Option<f64>,
    individual: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caveat: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<&'static str>,
    folder: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    work: Option<Planned<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Planned<'a> {
    option: &'a str,
    capital: f64,
    saved: f64,
    year: Option<usize>,
    is_disproportionate: bool,
}

/// What must be read with its verdict.
fn caveat(slope: &RankedSlope) -> Option<String> {
    let parts = [
        slope.basis.is_some_and(|it| it.inputs == InputBasis::Mean).then(|| "at the mean".to_owned()),
        slope.graver.as_ref().map(|it| format!("“{it}” on another basis")),
        slope.not_judged.then(|| "not all is judged".into()),
    ];
    Some(Vec::from_iter(parts.into_iter().flatten()).join("; ")).filter(|it| !it.is_empty())
}

fn cells(attributes: &IndexMap<String, String>) -> Vec<&str> {
    attributes.values().map(String::as_str).collect()
}

fn background(results: &PortfolioResults) -> Vec<Vec<[f64; 2]>> {
    let paths: Vec<_> = results.background.iter().flat_map(|it| it.paths()).collect();
    let stride = paths.iter().map(Vec::len).sum::<usize>().div_ceil(MOST_BACKGROUND).max(1);
    let thinned = |path: Vec<[f64; 2]>| {
        let kept = (0..path.len()).filter(|at| at.is_multiple_of(stride) || at + 1 == path.len());
        kept.map(|at| path[at].map(|it| (it * 1e6).round() / 1e6)).collect()
    };
    paths.into_iter().map(thinned).collect()
}

impl<'a> Page<'a> {
    pub(crate) fn of(results: &'a PortfolioResults, setting: &Setting<'a>) -> Self {
        let headings = results.slopes.iter().take(1).flat_map(|it| it.attributes.keys());
        let verdicts = results.verdicts.iter().map(|it| verdict(&it.name, it.region));
        let mut page = Self {
            title: &results.project.title,
            client: results.project.client.as_deref(),
            date: results.project.date.to_string(),
            is_issued: setting.is_issued,
            is_geographic: results.geographic,
            has_programme: results.programme.is_some(),
            currency: results.programme.as_ref().and_then(|it| it.currency.as_deref()),
            columns: headings.map(|it| (it.as_str(), results.totals.contains_key(it))).collect(),
            verdicts: (!results.complete).then_some(NOT_ASSESSED).into_iter().chain(verdicts).collect(),
            notes: IndexSet::new(),
            background: background(results),
            slopes: Vec::new(),
        };
        let works: HashMap<&str, &Work> =
            results.programme.iter().flat_map(|it| &it.works).map(|it| (&*it.id, it)).collect();
        results.not_assessed.iter().for_each(|it| page.add_unassessed(it));
        results
            .slopes
            .iter()
            .for_each(|it| page.add(it, works.get(&*it.id).copied(), &setting.folders[it.index]));
        page
    }

    fn notes(&mut self, notes: &'a [String]) -> Vec<usize> {
        notes.iter().map(|it| self.notes.insert_full(it).0).collect()
    }

    fn add_unassessed(&mut self, slope: &'a Unassessed) {
        let (verdict, notes) = (self.verdicts.insert_full(NOT_ASSESSED).0, self.notes(&slope.reasons));
        self.slopes.push(Slope {
            id: &slope.id,
            verdict,
            notes,
            at: slope.location,
            cells: cells(&slope.attributes),
            found: None,
        });
    }

    fn add(&mut self, slope: &'a RankedSlope, work: Option<&'a Work>, folder: &'a str) {
        let found = Found {
            rank: slope.rank,
            name: slope.name.as_deref(),
            model: &slope.model,
            pll: slope.pll,
            mean: slope.mean_pll,
            individual: slope.highest_individual_risk,
            caveat: caveat(slope),
            after: slope.after_works.map(|it| it.words()),
            folder,
            work: work.map(|it| Planned {
                option: &it.option,
                capital: it.capital_cost,
                saved: it.lives_saved,
                year: it.year,
                is_disproportionate: it.is_disproportionate,
            }),
        };
        let (verdict, _) = self.verdicts.insert_full(verdict(&slope.verdict_name, slope.region));
        let notes = self.notes(&slope.warnings);
        self.slopes.push(Slope {
            id: &slope.id,
            verdict,
            notes,
            at: slope.location,
            cells: cells(&slope.attributes),
            found: Some(found),
        });
    }
}
