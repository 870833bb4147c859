//! The standard normal distribution, accurate far into both tails.

use std::f64::consts::SQRT_2;

use statrs::function::erf::{erfc, erfc_inv};

use crate::vector::vectorised;

/// Φ(z).
pub fn cdf(z: f64) -> f64 {
    if z.is_nan() { z } else { 0.5 * erfc(-z / SQRT_2) }
}

/// The z at which Φ(z) is `p`; NaN unless `p` is from 0 to 1.
pub fn quantile(p: f64) -> f64 {
    if (0.0..=1.0).contains(&p) { 0.0 - SQRT_2 * erfc_inv(2.0 * p) } else { f64::NAN }
}

/// The z with `below` of the distribution under it and `above` over it. The smaller has the more digits.
pub(crate) fn between(below: f64, above: f64) -> f64 {
    if below <= above { quantile(below) } else { -quantile(above) }
}

/// Turns probabilities into their [quantiles](quantile), in place, by Wichura's algorithm AS 241 (1988). It is meant
/// for many thousands.
pub fn map_quantiles(values: &mut [f64]) {
    const STRETCH: usize = u64::BITS as usize;
    for values in values.chunks_mut(STRETCH) {
        // All are first taken as central, without a branch; then the tails, which have a bit each, are mended.
        let (mut given, mut tails) = ([0.0; STRETCH], 0_u64);
        vectorised(
            #[inline(always)]
            || {
                let mut found = 0;
                for (at, (value, given)) in values.iter_mut().zip(&mut given).enumerate() {
                    let q = *value - 0.5;
                    found |= u64::from(q.abs() > 0.425) << at;
                    *given = std::mem::replace(value, q * ratio(&CENTRE, 0.180_625 - q * q));
                }
                tails = found;
            },
        );
        while tails != 0 {
            let at = tails.trailing_zeros() as usize;
            let p = given[at];
            tails &= tails - 1;
            let r = (-p.min(1.0 - p).ln()).sqrt();
            values[at] = if r <= 5.0 { ratio(&TAIL, r - 1.6).copysign(p - 0.5) } else { quantile(p) };
        }
    }
}

/// Of two polynomials, each with its highest power first.
#[inline(always)]
fn ratio([over, under]: &[[f64; 8]; 2], x: f64) -> f64 {
    let value = |terms: &[f64; 8]| terms[1..].iter().fold(terms[0], |sum, term| sum * x + term);
    value(over) / value(under)
}

const CENTRE: [[f64; 8]; 2] = [
    [
        2509.0809287301227,
        33430.57558358813,
        67265.7709270087,
        45921.95393154987,
        13731.69376550946,
        1971.5909503065513,
        133.14166789178438,
        3.3871328727963665,
    ],
    [
        5226.495278852854,
        28729.085735721943,
        39307.89580009271,
        21213.794301586597,
        5394.196021424751,
        687.1870074920579,
        42.31333070160091,
        1.0,
    ],
];
const TAIL: [[f64; 8]; 2] = [
    [
        0.0007745450142783414,
        0.022723844989269184,
        0.2417807251774506,
        1.2704582524523684,
        3.6478483247632045,
        5.769497221460691,
        4.630337846156546,
        1.4234371107496835,
    ],
    [
        1.0507500716444169e-09,
        0.0005475938084995345,
        0.015198666563616457,
        0.14810397642748008,
        0.6897673349851,
        1.6763848301838038,
        2.053191626637759,
        1.0,
    ],
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_quantiles_agree_with_single_ones() {
        let tails = (1..300).flat_map(|it| [0.9_f64.powi(it), 1.0 - 0.9_f64.powi(it)]);
        let mut all = Vec::from_iter((1..1000).map(|it| f64::from(it) / 1000.0).chain(tails));
        let single = Vec::from_iter(all.iter().map(|&p| between(p, 1.0 - p)));
        map_quantiles(&mut all);
        assert!(all.iter().zip(single).all(|(found, single)| (found - single).abs() <= 1e-13 * single.abs()));
        let mut odd = [0.0, 1.0, -0.1, 1.1, f64::NAN];
        map_quantiles(&mut odd);
        assert_eq!(format!("{odd:?}"), "[-inf, inf, NaN, NaN, NaN]");
    }
}
