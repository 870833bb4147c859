//! A portfolio's tables in full: CSV, a workbook and GeoJSON.

use qra_results::{AfterWorks, PortfolioResults};
use qra_source::Diagnostic;

use crate::sheet::{Cell, Sheet, start_workbook, workbook_error};
use crate::slope_features::geojson;

fn completeness(results: &PortfolioResults) -> &'static str {
    if results.complete { "complete" } else { "incomplete" }
}

fn flag(is_so: bool) -> Cell {
    if is_so { "yes" } else { "no" }.into()
}

fn ranking(results: &PortfolioResults) -> Sheet<'_> {
    let rows = results.slopes.iter().map(|slope| {
        let own = [
            slope.rank.into(),
            (&slope.id).into(),
            slope.name.as_ref().into(),
            slope.pll.into(),
            slope.share.into(),
            slope.cumulative_share.into(),
            slope.individual_risk.into(),
            slope.verdict.as_ref().into(),
            (&slope.model).into(),
            completeness(results).into(),
        ];
        // These come last, so that no earlier column has moved.
        let beside = [
            slope.mean_pll.into(),
            slope.judged_individual_risk.into(),
            slope.graver.as_ref().into(),
            match slope.region {
                None => "it has no verdict",
                Some(_) if slope.not_judged => "see its warnings",
                Some(_) => "",
            }
            .into(),
            slope.after_works.map(AfterWorks::words).into(),
            slope.highest_individual_risk.into(),
        ];
        own.into_iter().chain(slope.attributes.values().map(Cell::from)).chain(beside).collect()
    });
    let header = [
        "rank",
        "id",
        "name",
        "pll",
        "share",
        "cumulative_share",
        "individual_risk",
        "verdict",
        "model",
        "totals",
    ];
    let beside = [
        "mean_pll",
        "judged_individual_risk",
        "graver_finding",
        "not_judged",
        "after_works",
        "highest_individual_risk",
    ];
    Sheet::new("Ranking", &[&header[..], &beside].concat(), rows).insert_headings(
        header.len(),
        results.slopes.iter().take(1).flat_map(|slope| slope.attributes.keys()),
        "register",
    )
}

fn programme(results: &PortfolioResults) -> Sheet<'_> {
    let rows = results.programme.iter().flat_map(|programme| &programme.works).zip(1_usize..).map(
        |(work, order)| {
            let figures = [
                work.capital_cost,
                work.annual_cost,
                work.lives_saved,
                work.cost_per_life_saved,
                work.cumulative_cost,
                work.remaining_pll,
            ];
            [order.into(), (&work.id).into(), (&work.option).into()]
                .into_iter()
                .chain(figures.map(|it| Some(it).filter(|it| it.is_finite()).into()))
                .chain([
                    completeness(results).into(),
                    flag(work.mends),
                    flag(work.is_disproportionate),
                    work.year.into(),
                ])
                .collect()
        },
    );
    let header = [
        "order",
        "id",
        "option",
        "capital_cost",
        "annual_cost",
        "lives_saved",
        "cost_per_life_saved",
        "cumulative_cost",
        "remaining_pll",
        "totals",
        "makes_tolerable",
        "grossly_disproportionate",
        "year",
    ];
    Sheet::new("Programme", &header, rows)
}

fn years(results: &PortfolioResults) -> Sheet<'_> {
    let years = results.programme.iter().flat_map(|it| &it.years);
    let rows = years.map(|it| {
        vec![
            it.year.into(),
            it.works.into(),
            it.capital_cost.into(),
            it.carried_over.into(),
            it.pll.into(),
            it.unacceptable.into(),
        ]
    });
    Sheet::new(
        "Years",
        &["year", "works", "capital_cost", "carried_over", "remaining_pll", "unacceptable"],
        rows,
    )
}

fn events(results: &PortfolioResults) -> Sheet<'_> {
    let hazards = results.shared.iter().flat_map(|it| &it.hazards);
    let rows =
        hazards.flat_map(|hazard| hazard.sizes.iter().map(move |size| (hazard, size))).map(|(hazard, it)| {
            let figures = [it.frequency, it.failures, it.deaths, it.pll].map(Cell::from);
            [(&hazard.id).into(), it.loads.as_ref().into()].into_iter().chain(figures).collect()
        });
    Sheet::new("Shared events", &["hazard", "loads", "frequency", "failures", "deaths", "pll"], rows)
}

fn totals(results: &PortfolioResults) -> Sheet<'_> {
    let all = vec![
        "all".into(),
        Cell::Empty,
        results.slopes.len().into(),
        results.not_assessed.len().into(),
        results.pll.into(),
        Cell::Empty,
        completeness(results).into(),
    ];
    let verdicts = results.verdicts.iter().map(|count| ("verdict", &count.total));
    let columns = results
        .totals
        .iter()
        .flat_map(|(column, totals)| totals.iter().map(move |total| (column.as_str(), total)));
    let rows = verdicts.chain(columns).map(|(by, it)| {
        vec![
            by.into(),
            (&it.value).into(),
            it.slopes.into(),
            it.not_assessed.into(),
            it.pll.into(),
            it.share.into(),
            completeness(results).into(),
        ]
    });
    Sheet::new(
        "Totals",
        &["by", "value", "slopes", "not_assessed", "pll", "share", "totals"],
        [all].into_iter().chain(rows),
    )
}

fn not_assessed(results: &PortfolioResults) -> Sheet<'_> {
    let rows = results
        .not_assessed
        .iter()
        .map(|slope| vec![slope.row.into(), (&slope.id).into(), (&slope.reasons.join("; ")).into()]);
    Sheet::new("Not assessed", &["row", "id", "reason"], rows)
}

fn defaults(results: &PortfolioResults) -> Sheet<'_> {
    let rows = results
        .defaults
        .iter()
        .map(|cell| vec![cell.row.into(), (&cell.id).into(), (&cell.column).into(), cell.value.into()]);
    // A sheet has about a million rows. results.json has every cell.
    Sheet::new("Empty cells", &["row", "id", "column", "value_used"], rows.take(1_000_000))
}

/// The name of a portfolio's workbook.
pub const PORTFOLIO_WORKBOOK: &str = "portfolio.xlsx";

/// A portfolio's tables and its workbook, by name.
pub fn portfolio_files(results: &PortfolioResults) -> Result<Vec<(&'static str, Vec<u8>)>, Diagnostic> {
    Ok(portfolio_tables(results).chain([(PORTFOLIO_WORKBOOK, portfolio_workbook(results)?)]).collect())
}

/// The workbook alone.
pub fn portfolio_workbook(results: &PortfolioResults) -> Result<Vec<u8>, Diagnostic> {
    let mut workbook = start_workbook(&results.project).map_err(workbook_error)?;
    let has_years = results.programme.as_ref().is_some_and(|it| !it.years.is_empty());
    let wanted = [
        true,
        true,
        results.programme.is_some(),
        !results.complete,
        !results.defaults.is_empty(),
        has_years,
        results.shared.is_some(),
    ];
    let sheets = [ranking, totals, programme, not_assessed, defaults, years, events]
        .into_iter()
        .zip(wanted)
        .filter(|(_, wanted)| *wanted);
    sheets
        .into_iter()
        .try_for_each(|(sheet, _)| sheet(results).add_to(&mut workbook))
        .map_err(workbook_error)?;
    crate::sheet::saved(&mut workbook).map_err(workbook_error)
}

/// The CSV files and the GeoJSON, by name.
pub fn portfolio_tables(results: &PortfolioResults) -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    [
        ("ranking.csv", Some(ranking(results).csv())),
        ("programme.csv", results.programme.is_some().then(|| programme(results).csv())),
        ("not-assessed.csv", (!results.complete).then(|| not_assessed(results).csv())),
        ("slopes.geojson", geojson(results)),
    ]
    .into_iter()
    .filter_map(|(name, contents)| Some((name, contents?)))
}
