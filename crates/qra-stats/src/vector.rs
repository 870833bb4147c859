//! Loops over columns, with the widest vector instructions that the processor has. None of those changes a result.

/// Runs a closure, which must be marked `#[inline(always)]`, with those instructions.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Starts to bring a value into the cache, on a processor that can be asked to.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// A sum in eight running parts, which the processor adds side by side.
#[inline]
pub fn lanewise<T: Copy>(a: &[T], b: &[T], term: impl Fn(T, T) -> f64) -> f64 {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; 8];
            let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
            for (a, b) in a.iter().zip(b) {
                for lane in 0..8 {
                    sums[lane] += term(a[lane], b[lane]);
                }
            }
            sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
        },
    )
}

/// Turns values into their exponentials, in place, to within a unit or two in the last digit.
pub(crate) fn map_exponentials(values: &mut [f64]) {
    /// Adding it rounds a number to a whole one, which is then in the lowest bits of the sum.
    const SHIFT: f64 = (3_u64 << 51) as f64;
    /// ln 2, in a part whose multiples are exact, and the rest.
    const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    /// Of Taylor's series, which converges within ± ln 2 / 2 by its 14th term.
    const TERMS: [f64; 14] = {
        let (mut terms, mut power) = ([1.0; 14], 1);
        while power < terms.len() {
            terms[power] = terms[power - 1] / power as f64;
            power += 1;
        }
        terms
    };
    let is_ordinary = |x: f64| x.abs() < 700.0;
    let exponential = |x: f64| {
        let shifted = x * std::f64::consts::LOG2_E + SHIFT;
        let rest = LN_2.iter().fold(x, |rest, part| rest - (shifted - SHIFT) * part);
        let series = TERMS.iter().rev().fold(0.0, |sum, term| sum * rest + term);
        let scale = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
        std::hint::select_unpredictable(is_ordinary(x), series * scale, x)
    };
    // The rare extremes are kept aside, so that a value's result does not depend on its neighbours.
    let mut extremes = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            if !values.iter().fold(true, |all, &x| all & is_ordinary(x)) {
                extremes.extend(values.iter().copied().enumerate().filter(|(_, x)| !is_ordinary(*x)));
            }
            values.iter_mut().for_each(|x| *x = exponential(*x));
        },
    );
    extremes.into_iter().for_each(|(at, x)| values[at] = x.exp());
}

#[cfg(test)]
mod tests {
    #[test]
    fn many_exponentials_agree_with_single_ones() {
        let given = Vec::from_iter(
            (-75_000..75_000).map(|it| f64::from(it) * 0.010_01).chain([f64::NEG_INFINITY, 1e-300]),
        );
        let mut found = [&given[..], &[f64::NAN]].concat();
        super::map_exponentials(&mut found);
        assert!(found.pop().is_some_and(f64::is_nan));
        for (x, found) in given.into_iter().zip(found) {
            assert!(found == x.exp() || (found / x.exp() - 1.0).abs() < 5e-16, "{x}");
        }
    }
}
