//! Probability and frequency, which are easily confused and must never be.

use std::iter::Sum;
use std::ops::{Add, Mul};

use serde::Serialize;

use crate::as_given;

/// A number that its quantity cannot take.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{what} must be {expected}, but is {}", as_given(*.found))]
pub struct OutOfRange {
    what: &'static str,
    expected: &'static str,
    found: f64,
}

/// Preconditions on arguments. Each returns the value, and refuses NaN and infinity.
pub mod require {
    use super::OutOfRange;

    /// `value` must be finite, and `holds` must be true; `expected` says what that means.
    #[inline]
    pub fn that(
        what: &'static str,
        value: f64,
        holds: bool,
        expected: &'static str,
    ) -> Result<f64, OutOfRange> {
        if holds && value.is_finite() { Ok(value) } else { Err(OutOfRange { what, expected, found: value }) }
    }

    /// `value` must be a number.
    #[inline]
    pub fn finite(what: &'static str, value: f64) -> Result<f64, OutOfRange> {
        that(what, value, true, "a finite number")
    }

    /// `value` must be above 0.
    #[inline]
    pub fn positive(what: &'static str, value: f64) -> Result<f64, OutOfRange> {
        that(what, value, value > 0.0, "above 0")
    }

    /// `value` must be 0 or more.
    #[inline]
    pub fn non_negative(what: &'static str, value: f64) -> Result<f64, OutOfRange> {
        that(what, value, value >= 0.0, "0 or more")
    }

    /// `value` must lie from 0 to 1.
    #[inline]
    pub fn fraction(what: &'static str, value: f64) -> Result<f64, OutOfRange> {
        that(what, value, (0.0..=1.0).contains(&value), "from 0 to 1")
    }
}

/// A chance, from 0 to 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize)]
pub struct Probability(f64);

impl Probability {
    /// The impossible.
    pub const ZERO: Self = Self(0.0);
    /// The certain.
    pub const ONE: Self = Self(1.0);

    /// Refuses a value outside 0 to 1.
    #[inline]
    pub fn new(value: f64) -> Result<Self, OutOfRange> {
        // Adding 0 turns −0 into 0, which would otherwise print with its sign.
        require::fraction("a probability", value).map(|value| Self(value + 0.0))
    }

    /// The number.
    pub fn get(self) -> f64 {
        self.0
    }

    /// The chance that it does not happen.
    #[must_use]
    pub fn complement(self) -> Self {
        Self(1.0 - self.0)
    }

    /// The chance of at least one of several independent events, accurate for tiny chances too.
    pub fn union(events: impl IntoIterator<Item = Self>) -> Self {
        Self(0.0 - events.into_iter().map(|p| (-p.0).ln_1p()).fold(0.0, Add::add).exp_m1())
    }
}

impl Mul for Probability {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

/// Events per year. Unlike a probability, it may exceed 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize)]
pub struct Frequency(f64);

impl Frequency {
    /// Never.
    pub const ZERO: Self = Self(0.0);

    /// Refuses a negative value.
    #[inline]
    pub fn per_year(value: f64) -> Result<Self, OutOfRange> {
        require::non_negative("a frequency", value).map(|value| Self(value + 0.0))
    }

    /// The number of events per year.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl Mul<Probability> for Frequency {
    type Output = Self;
    fn mul(self, chance: Probability) -> Self {
        Self(self.0 * chance.0)
    }
}

impl Add for Frequency {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl std::ops::AddAssign for Frequency {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Frequency {
    fn sum<I: Iterator<Item = Self>>(frequencies: I) -> Self {
        frequencies.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impossible_values_are_refused() {
        for bad in [-1e-300, 1.0 + 1e-15, f64::NAN, f64::INFINITY] {
            assert!(Probability::new(bad).is_err(), "{bad}");
        }
        assert!(Frequency::per_year(12.0).is_ok());
        assert_eq!(
            Frequency::per_year(-2.0).unwrap_err().to_string(),
            "a frequency must be 0 or more, but is −2"
        );
    }

    #[test]
    fn union_keeps_tiny_chances() {
        let union = Probability::union([1e-20, 2e-20].map(|p| Probability::new(p).unwrap()));
        assert!((union.get() / 3e-20 - 1.0).abs() < 1e-12);
        assert_eq!(Probability::union([Probability::ONE, Probability::ZERO]), Probability::ONE);
    }
}
