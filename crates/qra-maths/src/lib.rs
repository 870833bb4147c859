//! The elementary functions, the same to the last digit on every system.
//!
//! `f64::exp` and its like call the system's library, and each system rounds them in its own way. A program that
//! links this crate gets those of the `libm` crate in their place, and so do all of its dependencies, which no
//! change to our own calls could reach. Only the command links it: a library must not choose for its users.

#![no_std]

use core::mem::MaybeUninit;

/// Defines each function under its name in C.
macro_rules! replace {
    ($($number:ty: $($name:ident($($argument:ident),+))*;)*) => {$($(
        // SAFETY: the name, the signature and the meaning are those of the C standard.
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: $number),+) -> $number {
            libm::$name($($argument),+)
        }
    )*)*};
}

replace! {
    f64: acos(x) asin(x) atan(x) atan2(y, x) cos(x) cosh(x) exp(x) exp2(x) expm1(x) hypot(x, y) log(x) log10(x)
        log1p(x) log2(x) pow(x, y) sin(x) sinh(x) tan(x) tanh(x);
    f32: acosf(x) asinf(x) atanf(x) atan2f(y, x) cosf(x) coshf(x) expf(x) exp2f(x) expm1f(x) hypotf(x, y) logf(x)
        log10f(x) log1pf(x) log2f(x) powf(x, y) sinf(x) sinhf(x) tanf(x) tanhf(x);
}

// On some systems the compiler joins a sine and a cosine into one call, which must give the same two numbers.

// SAFETY: the name, the signature and the meaning are those of the GNU library.
#[unsafe(no_mangle)]
extern "C" fn sincos(x: f64, sine: &mut MaybeUninit<f64>, cosine: &mut MaybeUninit<f64>) {
    sine.write(libm::sin(x));
    cosine.write(libm::cos(x));
}

// SAFETY: as for `sincos`.
#[unsafe(no_mangle)]
extern "C" fn sincosf(x: f32, sine: &mut MaybeUninit<f32>, cosine: &mut MaybeUninit<f32>) {
    sine.write(libm::sinf(x));
    cosine.write(libm::cosf(x));
}
