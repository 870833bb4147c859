//! Hazard and fragility curves, once their numbers have values.

use std::sync::Arc;

use qra_expr::Function;
use qra_hazard::{
    CurveError, FailureFrequency, Fragility, HazardCurve, Interpolation, LoadRange, PercentileCurve,
};
use qra_stats::{Frequency, normal, percent, scientific};

use crate::about::{About, Argument, Equation, Explained};
use crate::law::{Law, constant_in_block, pairs};

/// How a curve is made from its arguments. A table's rows are laid end to end.
#[derive(Debug)]
pub enum Recipe {
    /// A table.
    Points {
        /// How many numbers the table has: two for each row.
        count: usize,
        /// How they are joined.
        interpolation: Interpolation,
        /// Whether it goes on beyond its ends.
        extrapolate: bool,
    },
    /// Its one argument is the percentile, as a fraction. At exactly one half, which is the point estimate and is never
    /// drawn, it is the mean curve.
    Percentiles {
        /// The three tables.
        curve: PercentileCurve,
        /// How their points are joined.
        interpolation: Interpolation,
        /// Whether it goes on beyond its ends.
        extrapolate: bool,
    },
    /// Another that stays level beyond its ends.
    Level {
        /// That one.
        inner: Box<Recipe>,
        /// Whether it is 0 below its first point instead.
        from_zero: bool,
    },
    /// A distribution.
    Law(Law),
    /// The other curve's arguments come first.
    Rated {
        /// The curve that is rated.
        other: Arc<Recipe>,
        /// How many numbers the table has: two for each row.
        count: usize,
        /// Whether it goes on beyond its ends.
        extrapolate: bool,
    },
}

/// Why a curve cannot be made, and the argument at fault.
pub struct Fault {
    why: String,
    argument: Option<usize>,
}

impl From<String> for Fault {
    fn from(why: String) -> Self {
        Self { why, argument: None }
    }
}

fn fault(error: &CurveError, offset: usize) -> Fault {
    let argument = if let CurveError::Row { row, .. } = error { Some(offset + 2 * (row - 1)) } else { None };
    Fault { why: error.to_string(), argument }
}

/// What a curve gives for a load.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CurveKind {
    /// How often it is exceeded.
    Hazard,
    /// The probability of failure.
    Fragility,
}

/// One of a project's curves.
pub struct Named {
    /// Its id.
    pub id: String,
    /// How it is made.
    pub recipe: Arc<Recipe>,
}

fn at_percentile(curve: &PercentileCurve, fraction: f64, may_extrapolate: bool) -> Vec<(f64, f64)> {
    match fraction {
        0.5 if may_extrapolate => curve.extended_mean().to_vec(),
        0.5 => curve.mean().to_vec(),
        _ => curve.at_score(normal::quantile(fraction.clamp(1e-16, 1.0 - 1e-16))),
    }
}

impl Recipe {
    /// Its percentiles, if it is given by them.
    pub fn percentiles(&self) -> Option<&PercentileCurve> {
        match self {
            Self::Percentiles { curve, .. } => Some(curve),
            Self::Level { inner, .. } => inner.percentiles(),
            _ => None,
        }
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        match self {
            Self::Points { count, .. } => *count,
            Self::Percentiles { .. } => 1,
            Self::Level { inner, .. } => inner.arity(),
            Self::Law(law) => law.arity(),
            Self::Rated { other, count, .. } => other.arity() + count,
        }
    }

    /// Without `may_extrapolate`, it stops at its ends whatever the project says.
    pub fn hazard_curve(&self, arguments: &[f64], may_extrapolate: bool) -> Result<HazardCurve, Fault> {
        match *self {
            Self::Points { count, interpolation, extrapolate } => HazardCurve::from_table(
                pairs(&arguments[..count]),
                interpolation,
                extrapolate && may_extrapolate,
            )
            .map_err(|error| fault(&error, 0)),
            Self::Percentiles { ref curve, interpolation, extrapolate } => HazardCurve::from_table(
                at_percentile(curve, arguments[0], may_extrapolate),
                interpolation,
                extrapolate && may_extrapolate,
            )
            .map_err(|error| error.to_string().into()),
            Self::Level { ref inner, .. } => {
                inner.hazard_curve(arguments, may_extrapolate).map(HazardCurve::levelled)
            }
            Self::Law(law) => law.build(arguments).map(HazardCurve::of_annual_maximum).map_err(Fault::from),
            Self::Rated { ref other, count, extrapolate } => {
                let rows = pairs(&arguments[other.arity()..][..count]);
                other
                    .hazard_curve(arguments, may_extrapolate)?
                    .rated(rows, extrapolate && may_extrapolate)
                    .map_err(|error| fault(&error, other.arity()))
            }
        }
    }

    /// It as a probability of failure.
    pub fn fragility(&self, arguments: &[f64]) -> Result<Fragility, Fault> {
        match *self {
            Self::Points { count, interpolation, .. } => {
                Fragility::from_table(pairs(&arguments[..count]), interpolation)
                    .map_err(|error| fault(&error, 0))
            }
            Self::Percentiles { ref curve, interpolation, .. } => {
                Fragility::from_table(at_percentile(curve, arguments[0], false), interpolation)
                    .map_err(|error| error.to_string().into())
            }
            Self::Level { ref inner, from_zero } => Ok(inner.fragility(arguments)?.levelled(from_zero)),
            Self::Law(law) => law.build(arguments).map(Fragility::of_capacity).map_err(Fault::from),
            Self::Rated { .. } => Err("a fragility curve has no rating".to_owned().into()),
        }
    }
}

/// Gives 0 if a curve can be made. Every use of the curve takes that as a last argument, so that a faulty
/// curve is reported once, at its row.
pub struct Soundness {
    /// How the curve is made.
    pub recipe: Arc<Recipe>,
    /// What it must be.
    pub kind: CurveKind,
}

impl Soundness {
    fn test(&self, arguments: &[f64]) -> Result<(), Fault> {
        if self.kind == CurveKind::Fragility {
            self.recipe.fragility(arguments).map(drop)
        } else {
            self.recipe.hazard_curve(arguments, true).map(drop)
        }
    }
}

impl Function for Soundness {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        self.test(arguments).map(|()| 0.0).map_err(|fault| fault.why)
    }

    fn faulty_argument(&self, arguments: &[f64]) -> Option<usize> {
        self.test(arguments).err()?.argument
    }
}

/// What is asked of a curve at one number.
#[derive(Debug, Clone, Copy)]
pub enum Query {
    /// How often a load is exceeded.
    Exceedance,
    /// The exceedance at the bound of a load range, which the report shows with the tree.
    Bound,
    /// The load at a return period.
    ReturnLevel,
    /// The number is a fraction of the range's events.
    LoadIn(LoadRange),
    /// The number is the share of the range's events that exceed the load.
    LoadExceededBy(LoadRange),
    /// The probability of failure at a load.
    Fragility,
}

/// Its arguments are the curve's, its soundness, and the number.
pub struct Reading {
    /// The curve's id.
    pub id: String,
    /// How the curve is made.
    pub recipe: Arc<Recipe>,
    /// What is asked of it.
    pub query: Query,
}

impl Reading {
    fn ask(&self, curve: &HazardCurve, x: f64) -> Result<f64, CurveError> {
        match self.query {
            Query::ReturnLevel => curve.load(qra_hazard::recurrence::from_return_period(x)?),
            Query::LoadIn(range) => curve.load_in(range, x),
            Query::LoadExceededBy(range) => curve.loads_in(range)?(x),
            _ => curve.exceedance(x).map(Frequency::get),
        }
    }

    /// Makes the curve once, if it is the same throughout the block.
    fn read_block(&self, arguments: &[&[f64]], out: &mut [f64]) -> Option<()> {
        let parameters = constant_in_block(arguments, self.recipe.arity())?;
        let numbers = &arguments[self.recipe.arity() + 1..];
        if matches!(self.query, Query::Fragility) {
            let curve = self.recipe.fragility(&parameters).ok()?;
            qra_expr::call_each(numbers, out, |load| Some(curve.at(load[0]).ok()?.get()));
            return Some(());
        }
        let curve = self.recipe.hazard_curve(&parameters, true).ok()?;
        match self.query {
            Query::LoadIn(range) | Query::LoadExceededBy(range) => {
                let (load, is_below) = (curve.loads_in(range).ok()?, matches!(self.query, Query::LoadIn(_)));
                qra_expr::call_each(numbers, out, |x| load(if is_below { 1.0 - x[0] } else { x[0] }).ok());
            }
            _ => qra_expr::call_each(numbers, out, |x| self.ask(&curve, x[0]).ok()),
        }
        Some(())
    }

    fn number(&self, arguments: &[f64]) -> f64 {
        arguments[self.recipe.arity() + 1]
    }
}

impl Function for Reading {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        let found = match self.query {
            Query::Fragility => self
                .recipe
                .fragility(arguments)
                .map_err(|fault| fault.why)?
                .at(self.number(arguments))
                .map(|chance| chance.get()),
            _ => self.ask(
                &self.recipe.hazard_curve(arguments, true).map_err(|fault| fault.why)?,
                self.number(arguments),
            ),
        };
        found.map_err(|error| match self.query {
            Query::LoadIn(range) | Query::LoadExceededBy(range) => format!(
                "the curve `{}` does not give the load within the range from {}: {error}",
                self.id, range.from
            ),
            _ => format!("on the curve `{}`, {error}", self.id),
        })
    }

    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        if self.read_block(arguments, out).is_none() {
            qra_expr::call_each(arguments, out, |row| self.call(row).ok());
        }
    }
}

impl Explained for Reading {
    fn about(&self) -> Option<&About> {
        match self.query {
            Query::Exceedance => {
                Some(&const { About::new("exceedance", Some("Frequency with which a load is exceeded")) })
            }
            Query::ReturnLevel => {
                Some(&const { About::new("return_level", Some("Load at a return period")) })
            }
            Query::Fragility => {
                Some(&const { About::new("fragility", Some("Probability of failure at a load")) })
            }
            Query::Bound | Query::LoadIn(_) | Query::LoadExceededBy(_) => None,
        }
    }

    fn working(&self, arguments: &[f64]) -> Vec<Argument> {
        vec![
            Argument::Word("curve", self.id.clone()),
            Argument::Number(
                if matches!(self.query, Query::ReturnLevel) { "years" } else { "load" },
                self.number(arguments),
            ),
        ]
    }

    fn cautions(&self, arguments: &[f64]) -> Vec<String> {
        let within = self
            .recipe
            .hazard_curve(arguments, false)
            .ok()
            .filter(|_| !matches!(self.query, Query::Fragility));
        let outside = within.and_then(|within| self.ask(&within, self.number(arguments)).err());
        outside
            .map(|_| format!("the curve `{}` is extrapolated beyond its given points", self.id))
            .into_iter()
            .collect()
    }
}

/// Its arguments are the hazard curve's and its soundness, then the same for the fragility curve.
pub struct Integral {
    /// The hazard curve.
    pub hazard: Named,
    /// The fragility curve.
    pub fragility: Named,
    /// False only to repeat an earlier release.
    pub is_adaptive: bool,
}

impl Integral {
    fn integrate(&self, arguments: &[f64]) -> Result<FailureFrequency, String> {
        let hazard = self.hazard.recipe.hazard_curve(arguments, true).map_err(|fault| fault.why)?;
        let fragility = self
            .fragility
            .recipe
            .fragility(&arguments[self.hazard.recipe.arity() + 1..])
            .map_err(|fault| fault.why)?;
        if self.is_adaptive { fragility.integrate(&hazard) } else { fragility.integrate_halving(&hazard, 0) }
            .map_err(|error| error.to_string())
    }
}

impl Function for Integral {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        Ok(self.integrate(arguments)?.upper.get())
    }
}

pub(crate) static FAILURE_FREQUENCY: About = About {
    equation: Some(Equation {
        id: "fragility",
        typst: r#"lambda = integral P("failure" | x) thin abs(dif H(x)) +
                "lower tail" + "upper tail""#,
        spoken: "The frequency of failure is the integral of the probability of failure over the hazard \
                 curve H, plus a bound for each tail beyond the curves' ends",
        symbols: None,
    }),
    ..About::new("failure_frequency", Some("Frequency of failure from a hazard curve and a fragility curve"))
};

impl Explained for Integral {
    fn about(&self) -> Option<&About> {
        Some(&FAILURE_FREQUENCY)
    }

    fn working(&self, arguments: &[f64]) -> Vec<Argument> {
        let tails = self
            .integrate(arguments)
            .into_iter()
            .flat_map(|found| [("lower_tail", found.lower_tail), ("upper_tail", found.upper_tail)]);
        let curves = [
            Argument::Word("curve", self.hazard.id.clone()),
            Argument::Word("fragility", self.fragility.id.clone()),
        ];
        curves.into_iter().chain(tails.map(|(name, value)| Argument::Number(name, value))).collect()
    }

    fn cautions(&self, arguments: &[f64]) -> Vec<String> {
        let Ok(found) = self.integrate(arguments) else { return Vec::new() };
        let doubtful = 1.0 - found.lower.get() / found.upper.get();
        let caution = (doubtful > 0.01).then(|| {
            format!(
                "{} of the frequency of failure from `{}` and `{}` is a bound on loads beyond the curves' \
                 ends; the upper bound of {} is used, and the lower is {}",
                percent(doubtful),
                self.hazard.id,
                self.fragility.id,
                scientific(found.upper.get()),
                scientific(found.lower.get()),
            )
        });
        caution.into_iter().collect()
    }
}
