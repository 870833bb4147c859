//! Correlation between variables of any distribution, through their normal scores.

use crate::normal;

/// No variables can have all these correlations at once.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("no variables can have these correlations together")]
pub struct ImpossibleCorrelation {
    /// The variables whose correlations conflict.
    pub variables: Vec<usize>,
}

/// The dependence between some variables, as a Gaussian copula.
#[derive(Debug, Clone)]
pub struct Correlation {
    /// The rows of the Cholesky factor, each as its entries that are not 0.
    rows: Vec<Vec<(usize, f64)>>,
}

impl Correlation {
    /// From Spearman's rank correlations between pairs; any other pair has none.
    pub fn of_ranks(count: usize, pairs: &[(usize, usize, f64)]) -> Result<Self, ImpossibleCorrelation> {
        let mut matrix = vec![Vec::new(); count];
        for &(a, b, rank) in pairs {
            if a == b || a.max(b) >= count || !(-1.0..=1.0).contains(&rank) {
                return Err(ImpossibleCorrelation { variables: vec![a, b] });
            }
            let row: &mut Vec<f64> = &mut matrix[a.max(b)];
            row.resize(a.max(b), 0.0);
            // The correlation of normal scores that gives this rank correlation.
            row[a.min(b)] = 2.0 * (std::f64::consts::PI * rank / 6.0).sin();
        }
        let mut rows: Vec<Vec<(usize, f64)>> = Vec::with_capacity(count);
        for (index, mut row) in matrix.into_iter().enumerate() {
            let mut possible = true;
            for column in 0..row.len() {
                let earlier = rows[column].iter().filter(|(k, _)| *k < column);
                let left = row[column] - earlier.map(|&(k, weight)| weight * row[k]).sum::<f64>();
                let pivot = rows[column].last().filter(|(k, _)| *k == column);
                // A variable that others determine wholly leaves no freedom in its correlations.
                possible &= pivot.is_some() || left.abs() < 1e-7;
                row[column] = pivot.map_or(0.0, |(_, pivot)| left / pivot);
            }
            let own = 1.0 - row.iter().map(|weight| weight * weight).sum::<f64>();
            if !possible || own < -1e-9 {
                return Err(ImpossibleCorrelation { variables: linked(index, pairs) });
            }
            let own = (own > 1e-9).then(|| (index, own.sqrt()));
            rows.push(row.into_iter().enumerate().filter(|(_, weight)| *weight != 0.0).chain(own).collect());
        }
        Ok(Self { rows })
    }

    /// Whether a variable has no correlation with any other.
    pub fn is_alone(&self, variable: usize) -> bool {
        self.rows
            .iter()
            .enumerate()
            .all(|(index, row)| row.iter().all(|&(k, _)| (k == variable) == (index == variable)))
    }

    /// Turns independent standard normal columns into correlated ones, in place.
    pub fn correlate(&self, columns: &mut [Vec<f64>]) {
        for (index, row) in
            self.rows.iter().enumerate().rev().filter(|(index, row)| row[..] != [(*index, 1.0)])
        {
            let mut mixed = vec![0.0; columns[index].len()];
            for &(k, weight) in row {
                mixed.iter_mut().zip(&columns[k]).for_each(|(sum, z)| *sum += weight * z);
            }
            columns[index] = mixed;
        }
    }

    /// Reorders independent Latin hypercube strata to have these rank correlations, after Iman and Conover
    /// (1982).
    pub fn reorder(&self, strata: &mut [Vec<u32>]) {
        let scores = |strata: &Vec<u32>| {
            strata.iter().map(|&k| normal::quantile((f64::from(k) + 0.5) / strata.len() as f64)).collect()
        };
        let mut columns: Vec<Vec<f64>> = strata.iter().map(scores).collect();
        self.correlate(&mut columns);
        for (strata, column) in strata.iter_mut().zip(columns) {
            *strata = crate::rank::standings(&column, |it| it.position);
        }
    }
}

/// The variables up to `last` that a chain of correlations joins to it.
fn linked(last: usize, pairs: &[(usize, usize, f64)]) -> Vec<usize> {
    let mut found = vec![last];
    while let Some(&(a, b, _)) =
        pairs.iter().find(|(a, b, _)| *a.max(b) <= last && found.contains(a) != found.contains(b))
    {
        found.push(if found.contains(&a) { b } else { a });
    }
    found.sort_unstable();
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Stream, pearson, ranks};

    #[test]
    fn strata_take_the_rank_correlations() {
        const N: u32 = 20_000;
        let mut strata = ["a", "b", "c", "d"].map(|name| Stream::new(1, name, 0).strata(N));
        let wanted = [(0, 1, 0.7), (1, 2, -0.4), (3, 0, 1.0), (3, 1, 0.7)];
        Correlation::of_ranks(4, &wanted).unwrap().reorder(&mut strata);
        let columns = strata.map(|column| column.into_iter().map(f64::from).collect::<Vec<_>>());
        assert!(columns.iter().all(|column| ranks(column) == *column));
        for (a, b, rank) in wanted {
            // Four standard errors of a correlation coefficient.
            assert!(
                (pearson(&columns[a], &columns[b]) - rank).abs()
                    <= 4.0 * (1.0 - rank * rank) / f64::from(N).sqrt() + 1e-12
            );
        }
    }

    #[test]
    fn an_impossible_set_is_named() {
        let error =
            Correlation::of_ranks(5, &[(0, 1, 0.9), (1, 3, 0.9), (0, 3, -0.9), (2, 4, 0.5)]).unwrap_err();
        assert_eq!(error.variables, [0, 1, 3]);
        assert!(Correlation::of_ranks(3, &[(0, 1, 1.0), (1, 2, 0.5)]).is_err());
    }
}
