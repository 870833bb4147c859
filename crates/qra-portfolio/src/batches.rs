//! Every slope put through its model, on all cores.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use qra_model::{Diagnostic, Diagnostics, Portfolio, Slope};
use rayon::prelude::*;

use crate::assessed::{Assessed, SlopeAssessor};
use crate::sums::Sums;

/// Rows are assessed in so many numbered batches, so that sums do not depend on the threads.
const BATCHES: usize = 64;

type Outcome<'p> = Result<Assessed<'p>, Vec<Diagnostic>>;

/// The outcomes are in batches. `refused` gives the places of slopes that are left out, and why.
pub(crate) fn assess_all<'p>(
    portfolio: &'p Portfolio,
    prepared: &[Result<impl SlopeAssessor<'p>, Diagnostics>],
    refused: &BTreeMap<usize, Diagnostic>,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> (Vec<Vec<Outcome<'p>>>, Sums<'p>) {
    let (count, done) = (portfolio.slopes.len(), AtomicUsize::new(0));
    let size = count.div_ceil(BATCHES).max(1);
    let batch = |(number, slopes): (usize, &[Slope])| {
        let mut sums = Sums::new(portfolio);
        let assess = |(slope, at): (&Slope, usize)| {
            sums.slope = at;
            let outcome = match slope.model.map(|it| &prepared[it]).filter(|_| slope.errors.is_empty()) {
                _ if let Some(why) = refused.get(&at) => Err(vec![why.clone()]),
                Some(Ok(model)) => model.assess(slope, &mut sums),
                Some(Err(_)) => Err(Vec::new()),
                None => Err(slope.errors.clone()),
            };
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, count);
            outcome
        };
        (Vec::from_iter(slopes.iter().zip(number * size..).map(assess)), sums)
    };
    let (outcomes, sums): (Vec<_>, Vec<_>) = portfolio.slopes.par_chunks(size).enumerate().map(batch).unzip();
    (outcomes, sums.into_iter().fold(Sums::new(portfolio), Sums::merge))
}
