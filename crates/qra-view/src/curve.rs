//! The table of the F-N curve.

use qra_results::Results;
use qra_risk::FnPoint;
use serde::Serialize;

/// It has about this many rows at most.
const ROWS: usize = 24;
const LEAST_FREQUENCY: f64 = 1e-12;

#[derive(Serialize)]
pub(crate) struct CurveTable {
    pub rows: Vec<Step>,
    pub is_thinned: bool,
    /// The last step that is worth listing, if the curve goes on beyond it.
    pub fades_at: Option<FnPoint>,
}

#[derive(Serialize)]
pub(crate) struct Step {
    pub n: f64,
    pub f: f64,
    /// On the basis of the verdict, where that is another curve.
    pub judged: Option<f64>,
    pub limit: Option<f64>,
    /// The judged frequency over the limit.
    pub ratio: Option<f64>,
    pub governs: bool,
}

impl CurveTable {
    pub(crate) fn of(results: &Results) -> Self {
        let (own, judged) = (&results.fn_curve, results.verdict.curve());
        let societal = results.verdict.societal_detail.as_ref().filter(|_| judged.is_some());
        let governing = societal.and_then(|it| it.governing_n);
        let limits =
            results.criteria.as_ref().and_then(|it| it.societal.as_ref()).filter(|_| judged.is_some());
        // A count of deaths has a long tail, which is of no interest.
        let telling =
            own.points().partition_point(|it| it.f >= LEAST_FREQUENCY).max(ROWS).min(own.points().len());
        let mut deaths = thinned(&own.points()[..telling]);
        deaths.extend(governing);
        deaths.sort_by(f64::total_cmp);
        deaths.dedup();
        let step = |n: f64| {
            let limit = limits.filter(|it| it.covers(n)).map(|it| it.upper_at(n));
            Step {
                n,
                f: own.at(n),
                judged: judged.filter(|it| it.points() != own.points()).map(|it| it.at(n)),
                limit,
                ratio: judged.zip(limit).map(|(curve, limit)| curve.at(n) / limit),
                governs: governing == Some(n),
            }
        };
        Self {
            rows: deaths.into_iter().map(step).collect(),
            is_thinned: own.points().len() > ROWS,
            fades_at: (telling < own.points().len()).then(|| own.points()[telling - 1]),
        }
    }
}

/// Both ends, both sides of the largest drops, and even steps between.
pub(crate) fn thinned(points: &[FnPoint]) -> Vec<f64> {
    let mut kept: Vec<usize> = (0..points.len()).collect();
    if points.len() > ROWS {
        let drop = |at: usize| points[at].f / points[at + 1].f;
        kept.pop();
        kept.sort_by(|&a, &b| drop(b).total_cmp(&drop(a)));
        kept = kept.into_iter().take(ROWS / 6).flat_map(|at| [at, at + 1]).collect();
        kept.extend((0..points.len()).step_by(points.len().div_ceil(2 * ROWS / 3)).chain([points.len() - 1]));
        kept.sort_unstable();
        kept.dedup();
    }
    kept.into_iter().map(|at| points[at].n).collect()
}
