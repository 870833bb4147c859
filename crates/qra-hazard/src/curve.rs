//! How often a load is exceeded.

use qra_stats::{Distribution, Frequency, require};

use crate::{CurveError, Interpolation, Relation, Trend};

/// The yearly frequency with which each level of a load is exceeded.
#[derive(Debug, Clone)]
pub struct HazardCurve(Form);

#[derive(Debug, Clone)]
enum Form {
    Table(Relation),
    Maximum(Distribution),
    Rated(Box<HazardCurve>, Relation),
}

/// The loads from one level up to another, or without limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LoadRange {
    /// The lowest.
    pub from: f64,
    /// The highest.
    pub to: Option<f64>,
}

impl HazardCurve {
    /// From rising loads, each with its frequency of exceedance.
    pub fn from_table(
        rows: Vec<(f64, f64)>,
        interpolation: Interpolation,
        extrapolate: bool,
    ) -> Result<Self, CurveError> {
        if let Some(index) = rows.iter().position(|&(_, value)| value < 0.0) {
            return Err(CurveError::Row { row: index + 1, problem: "has a negative frequency".into() });
        }
        let table = Relation::new(rows, interpolation, Trend::Falling)?;
        Ok(Self(Form::Table(if extrapolate { table.extrapolated() } else { table })))
    }

    /// From the distribution of the annual maximum. Each year then counts as one event.
    pub fn of_annual_maximum(distribution: Distribution) -> Self {
        Self(Form::Maximum(distribution))
    }

    /// The curve of another quantity that rises with this load, such as a pool level with a flow.
    /// The rows give that quantity for each load, and are joined by straight lines.
    pub fn rated(self, rows: Vec<(f64, f64)>, extrapolate: bool) -> Result<Self, CurveError> {
        let rating = Relation::new(rows, Interpolation::Linear, Trend::Rising)?;
        Ok(Self(Form::Rated(Box::new(self), if extrapolate { rating.extrapolated() } else { rating })))
    }

    /// Lets the load stay at the ends of its table or its rating, for events beyond them.
    #[must_use]
    pub fn levelled(self) -> Self {
        Self(match self.0 {
            Form::Table(table) => Form::Table(table.levelled()),
            Form::Rated(curve, rating) => Form::Rated(curve, rating.levelled()),
            unbounded => unbounded,
        })
    }

    /// The load at which it stays, if it is [levelled](Self::levelled).
    pub fn greatest_load(&self) -> Option<f64> {
        match &self.0 {
            Form::Table(table) => table.level_end().map(|(load, _)| load),
            Form::Rated(curve, rating) => {
                let rated = curve.greatest_load().and_then(|load| rating.at(load).ok());
                rated.or(rating.level_end().map(|(_, load)| load))
            }
            Form::Maximum(_) => None,
        }
    }

    /// How often a load is exceeded.
    pub fn exceedance(&self, load: f64) -> Result<Frequency, CurveError> {
        match &self.0 {
            Form::Table(table) if table.level_end().is_some_and(|(most, _)| load > most) => {
                Ok(Frequency::default())
            }
            Form::Rated(_, rating) if rating.level_end().is_some_and(|(_, most)| load > most) => {
                Ok(Frequency::default())
            }
            Form::Table(table) => Ok(Frequency::per_year(table.at(load)?)?),
            Form::Maximum(distribution) => Ok(Frequency::per_year(distribution.exceedance(load))?),
            Form::Rated(curve, rating) => curve.exceedance(rating.inverse(load)?),
        }
    }

    /// The load that is exceeded this often.
    pub fn load(&self, frequency: Frequency) -> Result<f64, CurveError> {
        match &self.0 {
            Form::Table(table) => table.inverse(frequency.get()),
            Form::Maximum(distribution) => {
                let chance = require::that(
                    "an annual exceedance probability",
                    frequency.get(),
                    frequency.get() < 1.0,
                    "below 1",
                )?;
                Ok(require::finite("the load", distribution.upper_quantile(chance))?)
            }
            Form::Rated(curve, rating) => rating.at(curve.load(frequency)?),
        }
    }

    /// How often the load falls in a range.
    pub fn frequency_in(&self, range: LoadRange) -> Result<Frequency, CurveError> {
        Ok(Frequency::per_year(self.exceedance(range.from)?.get() - self.beyond(range)?)?)
    }

    /// The load below which a `fraction` of a range's events fall. At one half it is the range's median.
    pub fn load_in(&self, range: LoadRange, fraction: f64) -> Result<f64, CurveError> {
        self.loads_in(range)?(1.0 - fraction)
    }

    /// Gives the load that a share of a range's events exceed. It keeps its digits far into an open range.
    pub fn loads_in(&self, range: LoadRange) -> Result<impl Fn(f64) -> Result<f64, CurveError>, CurveError> {
        let (reached, beyond) = (self.exceedance(range.from)?.get(), self.beyond(range)?);
        Ok(move |share: f64| {
            // So far out in a tail, the curve cannot tell the range's ends apart, and nothing happens in it.
            if reached - beyond <= 1e-13 * reached {
                return Ok(range.from + (1.0 - share) * (range.to.unwrap_or(range.from) - range.from));
            }
            self.load(Frequency::per_year(beyond + share * (reached - beyond))?)
        })
    }

    fn beyond(&self, range: LoadRange) -> Result<f64, CurveError> {
        range.to.map_or(Ok(0.0), |load| self.exceedance(load).map(Frequency::get))
    }

    /// Rising loads at which the curve bends, from the first to the last that it covers without
    /// extrapolation. For a distribution they are spread over all of it.
    pub fn knots(&self) -> Vec<f64> {
        let mut knots: Vec<f64> = match &self.0 {
            Form::Table(table) => table.rows().iter().map(|&(load, _)| load).collect(),
            Form::Maximum(distribution) => {
                (-28..=48).map(|step| distribution.at_score(f64::from(step) / 4.0)).collect()
            }
            Form::Rated(curve, rating) => {
                let own = rating
                    .rows()
                    .iter()
                    .filter(|&&(load, _)| curve.exceedance(load).is_ok())
                    .map(|&(_, rated)| rated);
                own.chain(curve.knots().into_iter().filter_map(|load| rating.at(load).ok())).collect()
            }
        };
        knots.retain(|load| load.is_finite());
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        knots
    }
}
