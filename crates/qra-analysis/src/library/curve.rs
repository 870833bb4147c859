//! Hazard and fragility curves, once their numbers have values.

use std::sync::Arc;

use qra_expr::Function;
use qra_hazard::{CurveError, FailureFrequency, Fragility, HazardCurve, Interpolation, LoadRange};
use qra_stats::{Frequency, percent, scientific};

use super::law::{Law, constant_in_block, pairs};
use super::{About, Explained};
use crate::results::{Argument, Status};

/// How a curve is made from its arguments. A table's rows are laid end to end.
#[derive(Debug)]
pub(crate) enum Recipe {
    Points {
        count: usize,
        interpolation: Interpolation,
        extrapolate: bool,
    },
    Law(Law),
    /// The other curve's arguments come first.
    Rated {
        other: Arc<Recipe>,
        count: usize,
        extrapolate: bool,
    },
}

/// Why a curve cannot be made, and the argument at fault.
type Fault = (String, Option<usize>);

fn fault(error: &CurveError, offset: usize) -> Fault {
    (
        error.to_string(),
        if let CurveError::Row { row, .. } = error { Some(offset + 2 * (row - 1)) } else { None },
    )
}

impl Recipe {
    pub(crate) fn arity(&self) -> usize {
        match self {
            Self::Points { count, .. } => *count,
            Self::Law(law) => law.arity(),
            Self::Rated { other, count, .. } => other.arity() + count,
        }
    }

    /// Without `may_extrapolate`, it stops at its ends whatever the project says.
    pub(crate) fn hazard_curve(
        &self,
        arguments: &[f64],
        may_extrapolate: bool,
    ) -> Result<HazardCurve, Fault> {
        match *self {
            Self::Points { count, interpolation, extrapolate } => HazardCurve::from_table(
                pairs(&arguments[..count]),
                interpolation,
                extrapolate && may_extrapolate,
            )
            .map_err(|error| fault(&error, 0)),
            Self::Law(law) => {
                law.build(arguments).map(HazardCurve::of_annual_maximum).map_err(|why| (why, None))
            }
            Self::Rated { ref other, count, extrapolate } => {
                let rows = pairs(&arguments[other.arity()..][..count]);
                other
                    .hazard_curve(arguments, may_extrapolate)?
                    .rated(rows, extrapolate && may_extrapolate)
                    .map_err(|error| fault(&error, other.arity()))
            }
        }
    }

    pub(crate) fn fragility(&self, arguments: &[f64]) -> Result<Fragility, Fault> {
        match *self {
            Self::Points { count, interpolation, .. } => {
                Fragility::from_table(pairs(&arguments[..count]), interpolation)
                    .map_err(|error| fault(&error, 0))
            }
            Self::Law(law) => law.build(arguments).map(Fragility::of_capacity).map_err(|why| (why, None)),
            Self::Rated { .. } => Err(("a fragility curve has no rating".into(), None)),
        }
    }
}

/// Gives 0 if a curve can be made. Every use of the curve takes that as a last argument, so that a faulty
/// curve is reported once, at its row.
pub(crate) struct Soundness {
    pub recipe: Arc<Recipe>,
    pub is_fragility: bool,
}

impl Soundness {
    fn test(&self, arguments: &[f64]) -> Result<(), Fault> {
        if self.is_fragility {
            self.recipe.fragility(arguments).map(drop)
        } else {
            self.recipe.hazard_curve(arguments, true).map(drop)
        }
    }
}

impl Function for Soundness {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        self.test(arguments).map(|()| 0.0).map_err(|(why, _)| why)
    }

    fn faulty_argument(&self, arguments: &[f64]) -> Option<usize> {
        self.test(arguments).err()?.1
    }
}

/// What is asked of a curve at one number.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Query {
    Exceedance,
    /// The exceedance at the bound of a load range, which the report shows with the tree.
    Bound,
    ReturnLevel,
    /// The number is a fraction of the range's events.
    LoadIn(LoadRange),
    /// The number is the share of the range's events that exceed the load.
    LoadExceededBy(LoadRange),
    Fragility,
}

/// Its arguments are the curve's, its soundness, and the number.
pub(crate) struct Reading {
    pub id: String,
    pub recipe: Arc<Recipe>,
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
                .map_err(|fault| fault.0)?
                .at(self.number(arguments))
                .map(|chance| chance.get()),
            _ => self.ask(
                &self.recipe.hazard_curve(arguments, true).map_err(|fault| fault.0)?,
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

const fn about(name: &'static str, title: &'static str, equation: &'static str) -> About {
    About { name, title, equation, source: "", status: Status::Standard, note: "" }
}

impl Explained for Reading {
    fn about(&self) -> Option<&'static About> {
        match self.query {
            Query::Exceedance => {
                Some(&const { about("exceedance", "Frequency with which a load is exceeded", "") })
            }
            Query::ReturnLevel => Some(&const { about("return_level", "Load at a return period", "") }),
            Query::Fragility => Some(&const { about("fragility", "Probability of failure at a load", "") }),
            Query::Bound | Query::LoadIn(_) | Query::LoadExceededBy(_) => None,
        }
    }

    fn working(&self, arguments: &[f64]) -> Vec<Argument> {
        vec![
            Argument::word("curve", &self.id),
            Argument::number(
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
pub(crate) struct Integral {
    pub hazard: (String, Arc<Recipe>),
    pub fragility: (String, Arc<Recipe>),
    /// False only to repeat an earlier release.
    pub is_adaptive: bool,
}

impl Integral {
    fn integrate(&self, arguments: &[f64]) -> Result<FailureFrequency, String> {
        let hazard = self.hazard.1.hazard_curve(arguments, true).map_err(|fault| fault.0)?;
        let fragility =
            self.fragility.1.fragility(&arguments[self.hazard.1.arity() + 1..]).map_err(|fault| fault.0)?;
        if self.is_adaptive { fragility.integrate(&hazard) } else { fragility.integrate_halving(&hazard, 0) }
            .map_err(|error| error.to_string())
    }
}

impl Function for Integral {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        Ok(self.integrate(arguments)?.upper.get())
    }
}

impl Explained for Integral {
    fn about(&self) -> Option<&'static About> {
        Some(
            &const {
                about(
                    "failure_frequency",
                    "Frequency of failure from a hazard curve and a fragility curve",
                    "fragility",
                )
            },
        )
    }

    fn working(&self, arguments: &[f64]) -> Vec<Argument> {
        let tails = self
            .integrate(arguments)
            .into_iter()
            .flat_map(|found| [("lower_tail", found.lower_tail), ("upper_tail", found.upper_tail)]);
        let curves =
            [Argument::word("curve", &self.hazard.0), Argument::word("fragility", &self.fragility.0)];
        curves.into_iter().chain(tails.map(|(name, value)| Argument::number(name, value))).collect()
    }

    fn cautions(&self, arguments: &[f64]) -> Vec<String> {
        let Ok(found) = self.integrate(arguments) else { return Vec::new() };
        let doubtful = 1.0 - found.lower.get() / found.upper.get();
        let caution = (doubtful > 0.01).then(|| {
            format!(
                "{} of the frequency of failure from `{}` and `{}` is a bound on loads beyond the curves' ends; the upper bound of {} is used, and the lower is {}",
                percent(doubtful),
                self.hazard.0,
                self.fragility.0,
                scientific(found.upper.get()),
                scientific(found.lower.get()),
            )
        });
        caution.into_iter().collect()
    }
}
