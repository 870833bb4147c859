//! Points in the space of independent standard normal scores.

/// Φ(−37) is about the smallest probability that a number can hold.
pub(crate) const FARTHEST: f64 = 37.0;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn length(point: &[f64]) -> f64 {
    dot(point, point).sqrt()
}
