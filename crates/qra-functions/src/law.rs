//! A written distribution, once its parameters have values.

use std::sync::{Mutex, PoisonError};

use qra_expr::Function;
use qra_hazard::extreme_value::ExtremeValue;
use qra_stats::vector::vectorised;
use qra_stats::{Distribution, as_given, normal, significant};

/// Its arguments are those of the family, then the `min` and the `max` that it has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Law {
    family: &'static str,
    form: &'static [&'static str],
    own: usize,
    min: bool,
    max: bool,
}

/// A distribution as a report describes it.
pub struct Spread {
    /// Its family and its parameters, in words.
    pub description: String,
    /// None if it has no finite mean.
    pub mean: Option<f64>,
    /// Its 5th percentile.
    pub p5: f64,
    /// Its median.
    pub p50: f64,
    /// Its 95th percentile.
    pub p95: f64,
}

impl Law {
    /// Its arguments are the shape and the scale.
    pub const GAMMA: Self =
        Self { family: "gamma", form: &["shape", "scale"], own: 2, min: false, max: false };
    /// Its arguments are the minimum and the maximum.
    pub const UNIFORM: Self = Self { family: "uniform", form: &[], ..Self::GAMMA };

    /// A family in one of its forms, with so many arguments of its own and no truncation.
    pub fn new(family: &'static str, form: &'static [&'static str], own: usize) -> Self {
        Self { family, form, own, min: false, max: false }
    }

    /// The same, with a `min` or a `max` among its arguments.
    #[must_use]
    pub fn truncated(self, min: bool, max: bool) -> Self {
        Self { min, max, ..self }
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        self.own + usize::from(self.min) + usize::from(self.max)
    }

    /// Whether its values come from normal scores. A register's rows then share the work of finding those.
    pub fn takes_scores(self) -> bool {
        matches!(self.family, "normal" | "lognormal" | "pert" | "beta" | "gamma" | "counted")
            && !self.min
            && !self.max
    }

    /// Whether it has only a list of values.
    pub fn is_discrete(self) -> bool {
        self.family == "discrete"
    }

    /// Whether a value lies outside the distribution, or beyond all but one in 10,000 of a tail that has no
    /// end.
    pub fn excludes(self, arguments: &[f64], value: f64) -> bool {
        let bounded = matches!(self.family, "uniform" | "log_uniform" | "triangular" | "pert" | "discrete");
        let tail = |is_cut: bool| if bounded || is_cut { 0.0 } else { 1e-4 };
        let slack = 1e-9 * value.abs();
        self.build(arguments).is_ok_and(|distribution| {
            distribution.cdf(value + slack) <= tail(self.min)
                && value + slack < distribution.quantile(tail(self.min))
                || distribution.exceedance(value - slack) <= tail(self.max)
                    && value - slack > distribution.upper_quantile(tail(self.max))
        })
    }

    /// The distribution, or why these arguments give none.
    pub fn build(self, arguments: &[f64]) -> Result<Distribution, String> {
        let (own, cuts) = arguments[..self.arity()].split_at(self.own);
        let deviation =
            |mean: f64, scatter: f64| if self.form.contains(&"cov") { mean.abs() * scatter } else { scatter };
        let extreme = if self.family == "gumbel" { ExtremeValue::Gumbel } else { ExtremeValue::Frechet };
        let whole = match (self.family, self.form.first().copied().unwrap_or_default(), own) {
            ("uniform", _, &[min, max]) => Distribution::uniform(min, max),
            ("log_uniform", _, &[min, max]) => Distribution::log_uniform(min, max),
            ("triangular", _, &[min, mode, max]) => Distribution::triangular(min, mode, max),
            ("pert", _, &[min, mode, max]) => Distribution::pert(min, mode, max),
            ("normal", _, &[mean, scatter]) => Distribution::normal(mean, deviation(mean, scatter)),
            ("lognormal", "mean", &[mean, scatter]) => {
                Distribution::lognormal(mean, deviation(mean, scatter))
            }
            ("lognormal", "median", &[median, factor]) => Distribution::lognormal_by_median(median, factor),
            ("lognormal", "p5", &[p5, p95]) => Distribution::lognormal_by_percentiles((5.0, p5), (95.0, p95)),
            ("lognormal", _, &[low_percent, low, high_percent, high]) => {
                Distribution::lognormal_by_percentiles((low_percent, low), (high_percent, high))
            }
            ("beta", "mean", &[mean, scatter]) => {
                Distribution::beta_by_moments(mean, deviation(mean, scatter))
            }
            ("beta", _, &[alpha, beta]) => Distribution::beta(alpha, beta),
            ("gamma", "mean", &[mean, scatter]) => {
                Distribution::gamma_by_moments(mean, deviation(mean, scatter))
            }
            ("gamma", _, &[shape, scale]) => Distribution::gamma(shape, scale),
            (_, "return_levels", &[short_period, low, long_period, high]) => {
                extreme.through((short_period, low), (long_period, high))
            }
            (_, "annual_maxima", maxima) => extreme.fit(maxima),
            ("gumbel", "mean", &[mean, scatter]) => {
                Distribution::gumbel_by_moments(mean, deviation(mean, scatter))
            }
            ("gumbel", _, &[location, scale]) => Distribution::gumbel(location, scale),
            ("frechet", _, &[shape, scale]) => Distribution::frechet(shape, scale),
            ("counted", _, &[events, years]) => qra_hazard::recurrence::counted_rate(events, years),
            ("discrete", _, table) => Distribution::discrete(pairs(table)),
            (family, ..) => return Err(format!("these numbers do not give a {family} distribution")),
        };
        let made = match (cuts.first().filter(|_| self.min), cuts.last().filter(|_| self.max)) {
            (None, None) => whole,
            (min, max) => whole.and_then(|whole| {
                whole.truncated(
                    min.copied().unwrap_or(f64::NEG_INFINITY),
                    max.copied().unwrap_or(f64::INFINITY),
                )
            }),
        };
        made.map_err(|error| format!("in this {} distribution, {error}", self.family.replace('_', "-")))
    }

    /// None if these arguments give no distribution.
    pub fn spread(self, arguments: &[f64]) -> Option<Spread> {
        let distribution = self.build(arguments).ok()?;
        // A round number as it was given, and a calculated one to three figures.
        let short = |value: f64| {
            Some(as_given(value))
                .filter(|text| text.len() <= significant(value).len() + 1)
                .unwrap_or_else(|| significant(value))
        };
        let texts: Vec<String> = arguments[..self.arity()].iter().copied().map(short).collect();
        let own = &texts[..self.own];
        let listed = |each: &dyn Fn(&[String; 2]) -> String| {
            let (rows, _) = own.as_chunks();
            rows.iter().take(8).map(each).collect::<Vec<_>>().join(", ")
        };
        let parameters = match (self.family, self.form, own) {
            ("uniform" | "log_uniform", _, [min, max]) => format!("from {min} to {max}"),
            ("triangular" | "pert", _, [min, mode, max]) => {
                format!("from {min} to {max}, most likely {mode}")
            }
            ("counted", _, [events, years]) => format!("from {events} events in {years} years"),
            ("discrete", ..) => format!(
                "over {}{}",
                listed(&|[value, probability]| format!("{value} (probability {probability})")),
                if self.own > 16 { ", and more" } else { "" }
            ),
            (_, ["percentiles"], _) => {
                format!("through {}", listed(&|[percent, value]| format!("{value} at {percent}%")))
            }
            (_, ["return_levels"], _) => {
                format!("through {}", listed(&|[years, level]| format!("{level} at {years} years")))
            }
            (_, ["annual_maxima"], _) => {
                format!("fitted to {} annual maxima by maximum likelihood", self.own)
            }
            (_, keys, _) => format!(
                "with {}",
                keys.iter()
                    .zip(own)
                    .map(|(key, value)| format!("{} {value}", key.replace('_', " ")))
                    .collect::<Vec<_>>()
                    .join(" and ")
            ),
        };
        let name = match self.family {
            "pert" => "PERT".into(),
            "frechet" => "Fréchet".into(),
            "counted" => "Gamma,".into(),
            family => family[..1].to_uppercase() + &family[1..].replace('_', "-"),
        };
        let cuts = [(self.min, "below", self.own), (self.max, "above", self.arity() - 1)];
        let cuts: String = cuts
            .iter()
            .filter(|(is_cut, ..)| *is_cut)
            .map(|&(_, side, at)| format!(", truncated {side} {}", texts[at]))
            .collect();
        let [p5, p50, p95] = [0.05, 0.5, 0.95].map(|p| distribution.quantile(p));
        Some(Spread {
            description: format!("{name} {parameters}{cuts}"),
            mean: Some(distribution.mean()).filter(|mean| mean.is_finite()),
            p5,
            p50,
            p95,
        })
    }
}

/// The rows of a table that is laid end to end.
pub fn pairs(values: &[f64]) -> Vec<(f64, f64)> {
    values.as_chunks().0.iter().map(|&[x, y]| (x, y)).collect()
}

/// The values of the leading `count` arguments, if they are the same throughout a block.
pub(crate) fn constant_in_block(arguments: &[&[f64]], count: usize) -> Option<Vec<f64>> {
    let constant = |column: &&[f64]| {
        let first = column.first().copied().filter(|first| first.is_finite())?;
        let same = vectorised(
            #[inline(always)]
            || column.iter().filter(|it| **it == first).count(),
        );
        (same == column.len()).then_some(first)
    };
    arguments[..count].iter().map(constant).collect()
}

/// A distribution that is fitted to a record is slow to make, so some are kept.
#[derive(Default)]
pub struct Made(Mutex<Vec<(Law, Vec<f64>, Distribution)>>);

impl Made {
    pub(crate) fn get(&self, law: Law, arguments: &[f64]) -> Result<Distribution, String> {
        const KEPT: usize = 64;
        let parameters = &arguments[..law.arity()];
        if !matches!(law.form.first(), Some(&"annual_maxima")) {
            return law.build(parameters);
        }
        let mut made = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., known)) = made.iter().find(|(own, known, _)| *own == law && known == parameters) {
            return Ok(known.clone());
        }
        let distribution = law.build(parameters)?;
        made.truncate(KEPT);
        made.insert(0, (law, parameters.to_vec(), distribution.clone()));
        Ok(distribution)
    }
}

/// A quantile. Its last argument is the probability, or for a law that [takes scores](Law::takes_scores), the
/// score.
pub struct Quantile {
    /// The distribution that it reads.
    pub law: Law,
    /// The distributions that have been made already.
    pub made: Made,
}

impl Function for Quantile {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        match arguments[self.law.arity()] {
            score if self.law.takes_scores() => Ok(self.law.build(arguments)?.at_score(score)),
            // The point estimate passes no probability, and does not use the result.
            ..0.0 => Ok(0.0),
            probability => Ok(self.law.build(arguments)?.quantile(probability)),
        }
    }

    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        let map = |parameters: &[f64], values: &mut [f64]| {
            let distribution = self.made.get(self.law, parameters).ok()?;
            if self.law.takes_scores() {
                distribution.map_scores(values)
            } else {
                distribution.map_quantiles(values)
            }
            Some(())
        };
        out.copy_from_slice(arguments[self.law.arity()]);
        if constant_in_block(arguments, self.law.arity())
            .and_then(|parameters| map(&parameters, out))
            .is_none()
        {
            qra_expr::call_each(arguments, out, |row| self.call(row).ok());
        }
    }
}

/// The normal score of a draw; 0 for the point estimate, which passes no probability.
pub struct Score;

impl Function for Score {
    fn call(&self, draw: &[f64]) -> Result<f64, String> {
        let mut score = [0.0];
        self.call_block(&[draw], &mut score);
        Ok(score[0])
    }

    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        out.iter_mut().zip(arguments[0]).for_each(|(out, &draw)| *out = if draw < 0.0 { 0.5 } else { draw });
        normal::map_quantiles(out);
    }
}
