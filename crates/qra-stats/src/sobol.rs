//! Sobol's indices: the share of a result's variance that is due to one input, from pairs of samples.

use serde::Serialize;

use crate::vector::lanewise;

/// A number from samples.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Estimate {
    /// Its value.
    pub value: f64,
    /// Its standard error.
    pub error: f64,
}

/// The mean of a term over the variance, which both columns estimate. `term` gets a sample's place and its two values,
/// less their mean. A sample without a value is left out.
fn share(one: &[f64], other: &[f64], term: impl Fn(usize, f64, f64) -> f64) -> Estimate {
    let mut pairs = Vec::with_capacity(one.len());
    pairs.extend(
        one.iter()
            .zip(other)
            .enumerate()
            .map(|(at, (&a, &b))| (at, a, b))
            .filter(|&(at, a, b)| term(at, a, b).is_finite()),
    );
    let first = pairs.first().map_or(0.0, |&(_, a, _)| a);
    let mean = first + lanewise(&pairs, &pairs, |(_, a, b), _| (a + b) / 2.0 - first) / pairs.len() as f64;
    let parts = |(at, a, b): (usize, f64, f64)| {
        (term(at, a - mean, b - mean), ((a - mean).powi(2) + (b - mean).powi(2)) / 2.0)
    };
    let parts = Vec::from_iter(pairs.into_iter().map(parts));
    let (above, below) = (lanewise(&parts, &parts, |it, _| it.0), lanewise(&parts, &parts, |it, _| it.1));
    let (value, each) = (above / below, below.recip());
    let error =
        lanewise(&parts, &parts, |(own, variance), _| ((own - value * variance) * each).powi(2)).sqrt();
    if error.is_finite() { Estimate { value: value.clamp(0.0, 1.0), error } } else { Estimate::default() }
}

/// The total index, from results that differ only in the input (Jansen, 1999).
pub fn total(base: &[f64], changed: &[f64]) -> Estimate {
    share(base, changed, |_, a, b| (a - b) * (a - b) / 2.0)
}

/// The first-order index, from results that have only the input in common (Janon and others, 2014).
pub fn first_order(one: &[f64], other: &[f64]) -> Estimate {
    share(one, other, |_, a, b| a * b)
}

/// The same, where `changed` is `base` with the input of `other`. It is closer for an input that matters little
/// (Saltelli and others, 2010).
pub fn small_first_order(base: &[f64], other: &[f64], changed: &[f64]) -> Estimate {
    share(base, other, |at, _, b| b * (changed[at] - base[at]))
}

/// How many of some results their variance rests on, in effect. It is few if they have a long tail, and NaN if they
/// do not vary.
pub fn effective_count(results: &[f64]) -> f64 {
    let results = Vec::from_iter(results.iter().copied().filter(|it| it.is_finite()));
    let (mean, deviation) = crate::mean_and_deviation(&results);
    let moment = |power: i32| results.iter().map(|it| ((it - mean) / deviation).powi(power)).sum::<f64>();
    moment(2).powi(2) / moment(4)
}
