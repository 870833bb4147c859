//! What each operator computes. A condition is 1 when true and 0 when false.

/// How far rounding alone can carry a sum of probabilities past 0 or 1.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Defines an operator set once, for single values and for blocks. The block form matches outside its
/// loop, so that the compiler can vectorise each arm.
macro_rules! operators {
    ($(#[$doc:meta])* $set:ident $operands:tt { $($(#[$about:meta])* $name:ident => $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $set { $($(#[$about])* $name,)* }
        operators!(@methods $set $operands $($name => $value,)*);
    };
    (@methods $set:ident ($a:ident) $($name:ident => $value:expr,)*) => {
        impl $set {
            /// The result for one value.
            pub fn apply(self, $a: f64) -> f64 {
                match self { $(Self::$name => $value,)* }
            }
            #[inline(always)]
            pub(crate) fn apply_block(self, a: &[f64], out: &mut [f64]) {
                match self { $(Self::$name => out.iter_mut().zip(a).for_each(|(out, &$a)| *out = $value),)* }
            }
        }
    };
    (@methods $set:ident ($a:ident, $b:ident) $($name:ident => $value:expr,)*) => {
        impl $set {
            /// The result for one pair of values.
            #[inline]
            pub fn apply(self, $a: f64, $b: f64) -> f64 {
                match self { $(Self::$name => $value,)* }
            }
            #[inline(always)]
            pub(crate) fn apply_block(self, a: &[f64], b: &[f64], out: &mut [f64]) {
                match self {
                    $(Self::$name => {
                        out.iter_mut().zip(a).zip(b).for_each(|((out, &$a), &$b)| *out = $value)
                    })*
                }
            }
        }
    };
}

operators! {
    /// Operators and functions of one value. Angles are in radians.
    Unary(a) {
        /// `-a`
        Negate => -a,
        /// `not a`
        Not => 1.0 - a,
        /// The magnitude.
        Abs => a.abs(),
        /// The square root.
        Sqrt => a.sqrt(),
        /// e to the power.
        Exp => defined(a, 0.0, a.exp()),
        /// The natural logarithm.
        Ln => a.ln(),
        /// The logarithm to base 10.
        Log10 => a.log10(),
        /// The sine.
        Sin => a.sin(),
        /// The cosine.
        Cos => a.cos(),
        /// The tangent.
        Tan => a.tan(),
        /// The inverse sine.
        Asin => a.asin(),
        /// The inverse cosine.
        Acos => a.acos(),
        /// The inverse tangent.
        Atan => defined(a, 0.0, a.atan()),
        /// Degrees to radians.
        Radians => a.to_radians(),
        /// Radians to degrees.
        Degrees => a.to_degrees(),
        /// The whole number below.
        Floor => snapped(a).floor(),
        /// The whole number above.
        Ceil => snapped(a).ceil(),
        /// The nearest whole number, halves away from zero.
        Round => snapped(a).round(),
        /// The value itself, unless rounding alone has put it outside 0 to 1.
        Settle => settle(a),
        /// `1 - a`, and exactly 0 when `a` is 1 but for rounding.
        Rest => if (1.0 - a).abs() <= ROUNDING { 0.0 } else { 1.0 - a },
    }
}

operators! {
    /// Operators and functions of two values.
    Binary(a, b) {
        /// `a + b`
        Add => a + b,
        /// `a - b`
        Subtract => a - b,
        /// `a * b`
        Multiply => a * b,
        /// `a / b`
        Divide => defined(a, b, a / b),
        /// `a ^ b`
        Power => defined(a, b, a.powf(b)),
        /// The lesser.
        Min => defined(a, b, if a < b { a } else { b }),
        /// The greater.
        Max => defined(a, b, if a > b { a } else { b }),
        /// `a == b`
        Equal => defined(a, b, f64::from(same(a, b))),
        /// `a != b`
        NotEqual => defined(a, b, f64::from(!same(a, b))),
        /// `a < b`
        Less => defined(a, b, f64::from(a < b && !same(a, b))),
        /// `a <= b`
        AtMost => defined(a, b, f64::from(a < b || same(a, b))),
        /// `a > b`
        Greater => defined(a, b, f64::from(a > b && !same(a, b))),
        /// `a >= b`
        AtLeast => defined(a, b, f64::from(a > b || same(a, b))),
        /// `a and b`; `b` does not matter when `a` is false.
        And => select(a, b, 0.0),
        /// `a or b`; `b` does not matter when `a` is true.
        Or => select(a, 1.0, b),
    }
}

/// Keeps an operator from turning an undefined operand back into a plausible number, as `1 / (1 / 0)` would.
#[inline]
fn defined(a: f64, b: f64, result: f64) -> f64 {
    if a.is_finite() & b.is_finite() { result } else { f64::NAN }
}

/// Equal but for rounding, so that `0.1 + 0.2 == 0.3` holds as it does in a spreadsheet.
#[inline]
fn same(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs()
}

/// A probability that rounding has taken just past 0 or 1 is put back.
#[inline]
fn settle(a: f64) -> f64 {
    if (-ROUNDING..=0.0).contains(&a) {
        0.0
    } else if a > 1.0 && a <= 1.0 + ROUNDING {
        1.0
    } else {
        a
    }
}

/// The whole number or the half that a value is but for rounding, so that `floor(0.29 * 100)` is 29 as it is
/// in a spreadsheet.
#[inline]
fn snapped(a: f64) -> f64 {
    let nearest = (2.0 * a).round() / 2.0;
    if same(a, nearest) { nearest } else { a }
}

#[inline]
pub(crate) fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    if condition == 1.0 {
        then
    } else if condition == 0.0 {
        otherwise
    } else {
        f64::NAN
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_undefined_operand_never_gives_a_number() {
        use Binary::*;
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            for op in [
                Add, Subtract, Multiply, Divide, Power, Min, Max, Equal, NotEqual, Less, AtMost, Greater,
                AtLeast,
            ] {
                for other in [0.0, 1.0, 2.0] {
                    assert!(!op.apply(bad, other).is_finite() && !op.apply(other, bad).is_finite(), "{op:?}");
                }
            }
            for op in [Unary::Exp, Unary::Atan, Unary::Settle, Unary::Rest] {
                assert!(!op.apply(bad).is_finite(), "{op:?}");
            }
        }
    }

    #[test]
    fn only_rounding_is_forgiven() {
        assert_eq!(Unary::Rest.apply(0.7 + 0.2 + 0.1), 0.0);
        assert_eq!(Unary::Settle.apply(1.0 - 0.9 - 0.1), 0.0);
        assert_eq!(Unary::Settle.apply(-1e-12), -1e-12);
        assert_eq!(Unary::Settle.apply(1e-30), 1e-30);
        assert_eq!(Binary::AtMost.apply(0.1 + 0.2, 0.3), 1.0);
        assert_eq!(Binary::Equal.apply(1e-30, 2e-30), 0.0);
        assert_eq!([Unary::Floor.apply(0.29 * 100.0), Unary::Ceil.apply(0.07 * 100.0)], [29.0, 7.0]);
        assert_eq!([Unary::Round.apply(0.285 * 100.0), Unary::Floor.apply(28.999_999_999)], [29.0, 28.0]);
        assert_eq!([Unary::Ceil.apply(1e-300), Unary::Floor.apply(f64::MAX)], [1.0, f64::MAX]);
    }
}
