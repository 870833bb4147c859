//! A limit state as a function of everything that is fixed within it.

use std::sync::Arc;

use qra_expr::{Function, Kernel, Node};
use qra_hazard::{
    Check, DesignPoint, Estimate, LimitState, Margin, Precision, ReliabilityError, Standing, Variable,
};
use qra_stats::{Distribution, mean_and_deviation, normal};

use crate::law::{Law, Made};
use crate::memo::Memo;

/// Two variables, by their names or their places, and their rank correlation.
#[derive(Clone, Copy)]
pub struct Correlated<Variable> {
    /// The one.
    pub first: Variable,
    /// The other.
    pub second: Variable,
    /// Spearman's coefficient.
    pub rank: f64,
}

impl<Variable: PartialEq> Correlated<Variable> {
    /// Whether it is one of the two.
    pub fn links(&self, variable: Variable) -> bool {
        self.first == variable || self.second == variable
    }

    /// The same pair under other names, if both have one.
    pub fn renamed<Other>(self, name: impl Fn(Variable) -> Option<Other>) -> Option<Correlated<Other>> {
        Some(Correlated { first: name(self.first)?, second: name(self.second)?, rank: self.rank })
    }
}

impl Correlated<usize> {
    /// As `qra-stats` and `qra-hazard` take them.
    pub fn triples(pairs: &[Self]) -> Vec<(usize, usize, f64)> {
        pairs.iter().map(|pair| (pair.first, pair.second, pair.rank)).collect()
    }
}

/// Its arguments are the kernel's fixed nodes, then the parameters of each variable's distribution, then the margin
/// at the medians.
pub struct Reliability {
    /// Evaluates the margin for blocks of samples.
    pub kernel: Kernel,
    /// Negative where it fails.
    pub margin: Node,
    /// The load, if the last variable is the fraction that picks it within its range.
    pub load: Option<Node>,
    /// Each name, with its distribution.
    pub variables: Vec<(String, Law)>,
    /// Between the variables, by their places.
    pub correlations: Vec<Correlated<usize>>,
    /// How it is solved first.
    pub method: Solver,
    /// Whether the project names that method.
    pub is_method_chosen: bool,
    /// False only to repeat an earlier release.
    pub is_checked: bool,
    /// How many samples a sampling method draws.
    pub samples: usize,
    /// Their seed.
    pub seed: u64,
    /// A cache of the variables' distributions.
    pub distributions: Made,
    /// The report, and each state's warnings, want the solutions again.
    pub solutions: Memo<Result<Arc<Solution>, String>>,
}

/// The project's own method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Solver {
    /// The first-order reliability method.
    Form,
    /// Plain random samples.
    MonteCarlo,
    /// Samples around FORM's design point.
    ImportanceSampling,
}

/// What the project's own method gives.
#[derive(Clone)]
pub enum First {
    /// A design point.
    Form(DesignPoint),
    /// A count of samples.
    Sampled(Estimate),
    /// Nothing.
    Failed(ReliabilityError),
}

/// A limit state, solved and checked.
pub struct Solution {
    /// By the project's own method.
    pub first: First,
    /// By a second method.
    pub check: Option<Check>,
    /// How the two compare.
    pub standing: Standing,
    /// The one that is used.
    pub probability: f64,
}

impl First {
    /// None without a result. That no sample fails is only a bound, and no result.
    pub fn probability(&self) -> Option<f64> {
        match self {
            Self::Form(point) => Some(point.probability.get()),
            Self::Sampled(estimate) if estimate.failures > 0 => Some(estimate.probability.get()),
            Self::Sampled(_) | Self::Failed(_) => None,
        }
    }
}

/// The margin, with its fixed values filled in.
pub struct CompiledMargin<'a> {
    reliability: &'a Reliability,
    fixed: &'a [f64],
    root: Node,
}

impl Margin for CompiledMargin<'_> {
    fn worker(&self, lanes: usize) -> impl FnMut(&[Vec<f64>], &mut [f64]) {
        let mut block = self.reliability.kernel.block(self.fixed, lanes);
        move |columns, margins| {
            columns
                .iter()
                .enumerate()
                .for_each(|(index, column)| block.input(index)[..column.len()].copy_from_slice(column));
            block.run(margins.len());
            margins.copy_from_slice(block.output(self.root));
        }
    }
}

impl Reliability {
    /// The limit state that these arguments give.
    pub fn state<'a>(&'a self, arguments: &'a [f64]) -> Result<LimitState<CompiledMargin<'a>>, String> {
        self.state_with(arguments, None)
    }

    /// `last` replaces the distribution of the last variable.
    pub(super) fn state_with<'a>(
        &'a self,
        arguments: &'a [f64],
        mut last: Option<Distribution>,
    ) -> Result<LimitState<CompiledMargin<'a>>, String> {
        let (fixed, mut parameters) = arguments.split_at(self.kernel.fixed().len());
        let mut variables = Vec::new();
        for (index, (name, law)) in self.variables.iter().enumerate() {
            let given = last.take_if(|_| index + 1 == self.variables.len());
            variables.push(Variable::new(
                name,
                given.map_or_else(|| self.distributions.get(*law, parameters), Ok)?,
            ));
            parameters = &parameters[law.arity()..];
        }
        let margin = CompiledMargin { reliability: self, fixed, root: self.margin };
        LimitState::new(variables, &Correlated::triples(&self.correlations), margin)
            .map_err(|error| error.to_string())
    }

    fn first(&self, arguments: &[f64]) -> Result<First, String> {
        let state = self.state(arguments)?;
        let found = match self.method {
            Solver::Form => state.form().map(First::Form),
            Solver::MonteCarlo => state.monte_carlo(self.samples, self.seed).map(First::Sampled),
            Solver::ImportanceSampling => state
                .form()
                .and_then(|point| state.importance_sampling(&point, self.samples, self.seed))
                .map(First::Sampled),
        };
        match found {
            // A plain sample is a value that the variables do take.
            Err(error) if self.method == Solver::MonteCarlo => {
                Err(format!("{error}; truncate a variable with `min` or `max` if it cannot take that value"))
            }
            found => Ok(found.unwrap_or_else(First::Failed)),
        }
    }

    fn checked(&self, arguments: &[f64], first: First, precision: Precision) -> Result<Solution, String> {
        if !self.is_checked {
            let probability = match &first {
                First::Form(point) => point.probability.get(),
                First::Sampled(estimate) => estimate.probability.get(),
                First::Failed(error) => return Err(error.to_string()),
            };
            return Ok(Solution { first, check: None, standing: Standing::Kept, probability });
        }
        let own = first.probability();
        let check = self.state(arguments)?.check(own, precision, self.seed);
        let standing = own.map_or(Standing::Replaced, |own| check.standing(own, self.is_method_chosen));
        let probability = own.filter(|_| standing != Standing::Replaced).unwrap_or(check.probability.get());
        Ok(Solution { first, check: Some(check), standing, probability })
    }

    /// Its solution, which is kept.
    pub fn solve(&self, arguments: &[f64]) -> Result<Arc<Solution>, String> {
        self.solutions.get_or(arguments, || {
            self.checked(arguments, self.first(arguments)?, Precision::Fine).map(Arc::new)
        })
    }

    /// The variables' values as the user knows them: the load itself, in place of the fraction that picks it.
    pub fn shown(&self, arguments: &[f64], mut values: Vec<f64>) -> Vec<f64> {
        if let Some(root) = self.load {
            let columns: Vec<Vec<f64>> = values.iter().map(|&value| vec![value]).collect();
            let last = values.len() - 1;
            CompiledMargin { reliability: self, fixed: arguments, root }.worker(1)(
                &columns,
                &mut values[last..],
            );
        }
        values
    }
}

impl Function for Reliability {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        Ok(self.solve(arguments)?.probability)
    }

    /// Every sample is solved by the project's own method. Those with the least and greatest value of each argument,
    /// and of the result, are checked by the second method. If any of those is overruled, every sample is checked.
    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        let row = |lane: usize| arguments.iter().map(|column| column[lane]).collect::<Vec<f64>>();
        let first = |lane| {
            Some(row(lane))
                .filter(|row| row.iter().all(|x| x.is_finite()))
                .and_then(|row| self.first(&row).ok())
        };
        let firsts: Vec<Option<First>> = (0..out.len()).map(first).collect();
        let values: Vec<Option<f64>> = firsts.iter().map(|first| first.as_ref()?.probability()).collect();
        let solved = || (0..out.len()).filter(|&lane| values[lane].is_some());
        let own: Vec<f64> = values.iter().map(|value| value.unwrap_or_default()).collect();
        let ends = |column: &[f64]| {
            let order = |a: &usize, b: &usize| column[*a].total_cmp(&column[*b]);
            let ends = solved().min_by(order).zip(solved().max_by(order));
            ends.filter(|&(least, most)| column[least] < column[most]).map(<[usize; 2]>::from)
        };
        let mut sentinels: Vec<usize> = arguments
            .iter()
            .copied()
            .chain([&own[..]])
            .filter_map(ends)
            .flatten()
            .chain(solved().next())
            .collect();
        sentinels.sort_unstable();
        sentinels.dedup();
        // A sample that is far safer than the rest cannot move their mean.
        let slight = 1e-3 * own.iter().sum::<f64>() / out.len() as f64;
        let stands = |lane: usize| {
            let solution =
                firsts[lane].clone().and_then(|first| self.checked(&row(lane), first, Precision::Fine).ok());
            solution.is_some_and(|solution| (solution.probability - own[lane]).abs() <= slight)
        };
        let all_stand = sentinels.into_iter().all(stands);
        for (lane, (out, first)) in out.iter_mut().zip(firsts).enumerate() {
            let checked = || Some(self.checked(&row(lane), first?, Precision::Coarse).ok()?.probability);
            *out = values[lane].filter(|_| all_stand).or_else(checked).unwrap_or(f64::NAN);
        }
    }
}

/// The probability of a factor of safety below 1, by a normal distribution with the sample's moments.
pub fn fitted_probability(factors: &[f64]) -> f64 {
    let (mean, deviation) = mean_and_deviation(factors);
    if deviation > 0.0 { normal::cdf((1.0 - mean) / deviation) } else { f64::from(mean < 1.0) }
}
