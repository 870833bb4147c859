//! Loops over columns, with the widest vector instructions that the processor has. None of those changes a result.

/// Runs a closure, which must be marked `#[inline(always)]`, with those instructions.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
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
