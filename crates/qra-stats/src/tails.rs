//! The probabilities below and above a value, each with its own digits.

use statrs::function::beta::checked_beta_reg;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

pub(crate) fn beta_tails(a: f64, b: f64, x: f64) -> [f64; 2] {
    let x = x.clamp(0.0, 1.0);
    let below = checked_beta_reg(a, b, x).unwrap_or(f64::NAN);
    [below, if below < 0.9 { 1.0 - below } else { checked_beta_reg(b, a, 1.0 - x).unwrap_or(f64::NAN) }]
}

pub(crate) fn gamma_tails(shape: f64, x: f64) -> [f64; 2] {
    match x {
        ..=0.0 => [0.0, 1.0],
        f64::INFINITY => [1.0, 0.0],
        // The library takes an argument this small for 0; the series' first term is exact here.
        ..=1e-12 => {
            let below = (shape * x.ln() - statrs::function::gamma::ln_gamma(shape + 1.0)).exp();
            [below, 1.0 - below]
        }
        _ => [checked_gamma_lr(shape, x), checked_gamma_ur(shape, x)].map(|tail| tail.unwrap_or(f64::NAN)),
    }
}
