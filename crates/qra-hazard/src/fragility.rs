//! The chance of failure at each load, and its integral against a hazard curve.

use qra_stats::{Distribution, Frequency, Probability, require};

use crate::{CurveError, HazardCurve, Interpolation, Relation, Trend};

/// Slices of one stretch of load.
const SLICES: usize = 32;
/// A stretch is halved until its sum changes by less than this share of the whole when the slices are
/// doubled. Richardson's step then leaves a far smaller error.
const TOLERANCE: f64 = 1e-3;
const MOST_HALVINGS: usize = 60;

/// The probability of failure given the load.
#[derive(Debug, Clone)]
pub struct Fragility(Form);

#[derive(Debug, Clone)]
enum Form {
    Table(Relation),
    /// It is 0 below its first load.
    FromZero(Relation),
    Capacity(Distribution),
}

/// How often something fails. Where either curve ends, the answer can only be bounded.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FailureFrequency {
    /// The most that it can be: the loads that both curves cover, and each tail at its worst.
    pub upper: Frequency,
    /// The least that it can be.
    pub lower: Frequency,
    /// What loads below those covered add to `upper`.
    pub lower_tail: f64,
    /// What loads above those covered add to `upper`.
    pub upper_tail: f64,
}

impl Fragility {
    /// From rising loads, each with its probability of failure.
    pub fn from_table(rows: Vec<(f64, f64)>, interpolation: Interpolation) -> Result<Self, CurveError> {
        if let Some(index) = rows.iter().position(|&(_, value)| !(0.0..=1.0).contains(&value)) {
            return Err(CurveError::Row {
                row: index + 1,
                problem: "has a probability outside 0 to 1".into(),
            });
        }
        Ok(Self(Form::Table(Relation::new(rows, interpolation, Trend::NeverFalling)?)))
    }

    /// From the distribution of the load at which it fails.
    pub fn of_capacity(distribution: Distribution) -> Self {
        Self(Form::Capacity(distribution))
    }

    /// Keeps a table's last value above it, and below it the first, or else 0.
    #[must_use]
    pub fn levelled(self, from_zero: bool) -> Self {
        Self(match self.0 {
            Form::Table(table) if from_zero => Form::FromZero(table.levelled()),
            Form::Table(table) => Form::Table(table.levelled()),
            other => other,
        })
    }

    /// Whether it is known to rise no further above a load.
    fn is_level_above(&self, load: f64) -> bool {
        matches!(&self.0, Form::Table(it) | Form::FromZero(it) if it.level_end().is_some_and(|(end, _)| load >= end))
    }

    /// The probability of failure at a load. A table that starts at 0 or ends at 1 stays there beyond that
    /// end.
    pub fn at(&self, load: f64) -> Result<Probability, CurveError> {
        let chance = match &self.0 {
            Form::Capacity(distribution) => distribution.cdf(load),
            Form::FromZero(table) if load < table.rows()[0].0 => 0.0,
            Form::Table(table) | Form::FromZero(table) => match *table.rows() {
                [(first, 0.0), ..] if load <= first => 0.0,
                [.., (last, 1.0)] if load >= last => 1.0,
                _ => table.at(load)?,
            },
        };
        Ok(Probability::new(chance)?)
    }

    /// Rising loads at which the curve bends. For a distribution they are spread over all of it.
    pub fn knots(&self) -> Vec<f64> {
        match &self.0 {
            Form::Table(table) | Form::FromZero(table) => {
                table.rows().iter().map(|&(load, _)| load).collect()
            }
            Form::Capacity(distribution) => {
                (-32..=24).map(|step| distribution.at_score(f64::from(step) / 4.0)).collect()
            }
        }
    }

    /// The integral of this curve over the frequency of the load.
    ///
    /// Above the loads that both curves cover, the probability lies between its last value and 1. Below them
    /// it lies between 0 and its first value, on one event a year, or on as many as the hazard curve shows.
    pub fn integrate(&self, hazard: &HazardCurve) -> Result<FailureFrequency, CurveError> {
        self.integrate_halving(hazard, MOST_HALVINGS)
    }

    /// The same, with each stretch between two knots halved at most so many times.
    pub fn integrate_halving(
        &self,
        hazard: &HazardCurve,
        halvings: usize,
    ) -> Result<FailureFrequency, CurveError> {
        let covered = hazard.knots();
        let mut knots = [self.knots(), covered.clone()].concat();
        knots.retain(|&load| load.is_finite() && hazard.exceedance(load).is_ok() && self.at(load).is_ok());
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        require::that(
            "the number of loads that both curves cover",
            knots.len() as f64,
            knots.len() >= 2,
            "2 or more",
        )?;

        let midpoint_sum = |from: f64, to: f64, slices: usize| {
            let load = |step: f64| from + (to - from) * step / slices as f64;
            let mut reached = hazard.exceedance(from)?.get();
            (0..slices).map(|step| step as f64).try_fold(0.0, |sum, step| {
                let beyond = hazard.exceedance(load(step + 1.0).min(to))?.get();
                let frequency = std::mem::replace(&mut reached, beyond) - beyond;
                Ok::<_, CurveError>(sum + frequency * self.at(load(step + 0.5))?.get())
            })
        };
        let mut body = 0.0;
        let mut stretches: Vec<_> = knots.windows(2).rev().map(|pair| (pair[0], pair[1], halvings)).collect();
        // The frequency of failure is at least that of any load times the chance of failure at it.
        let least_at = |load: f64| Some(hazard.exceedance(load).ok()?.get() * self.at(load).ok()?.get());
        let least = knots.iter().filter_map(|&load| least_at(load)).fold(0.0, f64::max);
        while let Some((from, to, halvings)) = stretches.pop() {
            let (fine, coarse) = (midpoint_sum(from, to, SLICES)?, midpoint_sum(from, to, SLICES / 2)?);
            let (reached, middle) = (hazard.exceedance(from)?.get(), f64::midpoint(from, to));
            let allowed = TOLERANCE * least.max(body + fine);
            // Where nearly all the events fall in the first slices, the two sums can agree and both be wrong.
            let is_steep =
                reached > 100.0 * hazard.exceedance(middle)?.get() && reached * self.at(to)?.get() > allowed;
            if halvings > 0 && (is_steep || (fine - coarse).abs() > allowed) {
                stretches.extend([(middle, to, halvings - 1), (from, middle, halvings - 1)]);
            } else {
                body += ((4.0 * fine - coarse) / 3.0).max(0.0);
            }
        }
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let (reaching_first, beyond) = (hazard.exceedance(first)?.get(), hazard.exceedance(last)?.get());
        let upper_tail = if self.is_level_above(last) { beyond * self.at(last)?.get() } else { beyond };
        let events = hazard.exceedance(covered.first().copied().unwrap_or(first))?.get().max(reaching_first);
        // A curve of frequencies above 1 a year does not say how many smaller events there are. One more is
        // assumed.
        let lower_tail =
            (if events > 1.0 { events + 1.0 } else { 1.0 } - reaching_first) * self.at(first)?.get();
        Ok(FailureFrequency {
            upper: Frequency::per_year(body + lower_tail + upper_tail)?,
            lower: Frequency::per_year(body + beyond * self.at(last)?.get())?,
            lower_tail,
            upper_tail,
        })
    }
}
