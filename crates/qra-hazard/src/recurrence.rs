//! Frequencies from return periods, counts and magnitudes. Events are taken to arrive as a Poisson process.

use qra_stats::require::{self, non_negative, positive};
use qra_stats::{Distribution, Frequency, OutOfRange, Probability};

/// The frequency of an event whose mean recurrence interval is so many years.
pub fn from_return_period(years: f64) -> Result<Frequency, OutOfRange> {
    Frequency::per_year(positive("the return period", years)?.recip())
}

/// The chance of at least one event in so many years: 1 − exp(−λt).
pub fn chance_within(frequency: Frequency, years: f64) -> Result<Probability, OutOfRange> {
    Probability::new(-(-frequency.get() * non_negative("the number of years", years)?).exp_m1())
}

/// The frequency that gives this chance of at least one event in so many years.
pub fn from_chance(chance: Probability, years: f64) -> Result<Frequency, OutOfRange> {
    require::that("the chance", chance.get(), chance < Probability::ONE, "below 1")?;
    Frequency::per_year(-(-chance.get()).ln_1p() / positive("the number of years", years)?)
}

/// What is known of a yearly rate after counting events for some years, under Jeffreys' prior.
/// Its mean is (events + ½) / years, so a record without events does not give a rate of 0.
pub fn counted_rate(events: f64, years: f64) -> Result<Distribution, OutOfRange> {
    require::that(
        "the number of events",
        events,
        events >= 0.0 && events.fract() == 0.0,
        "a whole number, 0 or more",
    )?;
    Distribution::gamma(events + 0.5, positive("the number of years", years)?.recip())
}

/// The frequency of events with a volume from `smallest` up to `largest`, under the law F(V or more) = a
/// V^−b. Volumes are in the unit for which `a` was fitted; `largest` may be infinite.
pub fn volume_class(a: f64, b: f64, smallest: f64, largest: f64) -> Result<Frequency, OutOfRange> {
    let (a, b) = (non_negative("the coefficient a", a)?, positive("the exponent b", b)?);
    require::that(
        "the smallest volume",
        smallest,
        smallest > 0.0 && smallest < largest,
        "above 0 and below the largest",
    )?;
    Frequency::per_year(a * (smallest.powf(-b) - largest.powf(-b)))
}
