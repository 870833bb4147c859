//! A portfolio's tables in full: CSV, a workbook and GeoJSON.

use qra_results::PortfolioResults;
use qra_source::Diagnostic;
use serde_json::json;

use crate::sheet::{Cell, Sheet, start_workbook, workbook_error};

fn completeness(results: &PortfolioResults) -> &'static str {
    if results.complete { "complete" } else { "incomplete" }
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
            if slope.not_judged { "see its warnings" } else { "" }.into(),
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
    let beside = ["mean_pll", "judged_individual_risk", "graver_finding", "not_judged"];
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
                .chain(figures.map(Cell::from))
                .chain([completeness(results).into()])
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
    ];
    Sheet::new("Programme", &header, rows)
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

fn geojson(results: &PortfolioResults) -> Option<Vec<u8>> {
    let features: Vec<String> = (results.slopes.iter().filter(|_| results.geographic))
        .filter_map(|slope| {
            let mut properties = json!({
                "id": slope.id, "name": slope.name, "rank": slope.rank, "pll": slope.pll,
                "individual_risk": slope.individual_risk, "verdict": slope.verdict, "model": slope.model,
            });
            for (heading, text) in &slope.attributes {
                let taken = properties.get(heading).is_some();
                let name = if taken { format!("{heading} (register)") } else { heading.clone() };
                properties[name] = json!(text);
            }
            let geometry = json!({ "type": "Point", "coordinates": slope.location? });
            Some(json!({ "type": "Feature", "geometry": geometry, "properties": properties }).to_string())
        })
        .collect();
    let (complete, list) = (results.complete, features.join(",\n"));
    (!features.is_empty()).then(|| {
        format!("{{\"type\":\"FeatureCollection\",\"complete\":{complete},\"features\":[\n{list}\n]}}\n")
            .into_bytes()
    })
}

/// Each file beside a portfolio's PDF, by name.
pub fn portfolio_files(results: &PortfolioResults) -> Result<Vec<(&'static str, Vec<u8>)>, Diagnostic> {
    let mut workbook = start_workbook(&results.project).map_err(workbook_error)?;
    let wanted = [true, true, results.programme.is_some(), !results.complete, !results.defaults.is_empty()];
    let sheets = [ranking, totals, programme, not_assessed, defaults]
        .into_iter()
        .zip(wanted)
        .filter(|(_, wanted)| *wanted);
    sheets
        .into_iter()
        .try_for_each(|(sheet, _)| sheet(results).add_to(&mut workbook))
        .map_err(workbook_error)?;
    Ok([
        ("ranking.csv", Some(ranking(results).csv())),
        ("programme.csv", results.programme.is_some().then(|| programme(results).csv())),
        ("not-assessed.csv", (!results.complete).then(|| not_assessed(results).csv())),
        ("portfolio.xlsx", Some(workbook.save_to_buffer().map_err(workbook_error)?)),
        ("slopes.geojson", geojson(results)),
    ]
    .into_iter()
    .filter_map(|(name, contents)| Some((name, contents?)))
    .collect())
}
