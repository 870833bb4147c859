//! Risk matrices: a class of risk from how often damage is done, and how much.

use serde::Serialize;

use crate::fn_curve::ROUNDING;

/// A row or a column of a matrix.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Band {
    /// Such as `Likely` or `Major`.
    pub name: String,
    /// The least frequency, or the least damage, that is in it.
    pub from: f64,
}

/// Bands run from the gravest down, and the last of each starts from 0.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct RiskMatrix {
    likelihoods: Vec<Band>,
    consequences: Vec<Band>,
    cells: Vec<Vec<usize>>,
}

/// A place in a matrix.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Rating {
    /// How often at least that damage is done, per year.
    pub frequency: f64,
    /// The damage.
    pub damage: f64,
    /// Its row.
    pub likelihood: usize,
    /// Its column.
    pub consequence: usize,
    /// Its class. The lowest is 0.
    pub class: usize,
}

impl RiskMatrix {
    /// `cells` has a row for each likelihood, with a class for each consequence.
    pub fn new(
        likelihoods: Vec<Band>,
        consequences: Vec<Band>,
        cells: Vec<Vec<usize>>,
    ) -> Result<Self, &'static str> {
        let falls_to_zero = |bands: &[Band]| {
            bands.is_sorted_by(|a, b| a.from > b.from) && bands.last().is_some_and(|it| it.from == 0.0)
        };
        if !falls_to_zero(&likelihoods) || !falls_to_zero(&consequences) {
            return Err("the likelihoods and the consequences must each fall from the gravest, and end at 0");
        }
        if cells.len() != likelihoods.len() || cells.iter().any(|row| row.len() != consequences.len()) {
            return Err("each likelihood must have one class for each consequence");
        }
        let is_no_milder =
            |upper: &Vec<usize>, lower: &Vec<usize>| upper.iter().zip(lower).all(|(a, b)| a >= b);
        if !cells.iter().all(|row| row.is_sorted_by(|a, b| a >= b)) || !cells.is_sorted_by(is_no_milder) {
            return Err("a class must not rise as the likelihood or the consequence falls");
        }
        Ok(Self { likelihoods, consequences, cells })
    }

    /// Its rows.
    pub fn likelihoods(&self) -> &[Band] {
        &self.likelihoods
    }

    /// Its columns.
    pub fn consequences(&self) -> &[Band] {
        &self.consequences
    }

    /// The gravest rating of a hazard's impacts, each a frequency and a damage. Each damage is rated by how often it
    /// is reached or passed, so that splitting a scenario in two changes nothing. None if no damage is done.
    pub fn rate(&self, impacts: impl IntoIterator<Item = (f64, f64)>) -> Option<Rating> {
        let mut impacts: Vec<(f64, f64)> =
            impacts.into_iter().filter(|&(f, damage)| f > 0.0 && damage > 0.0).collect();
        impacts.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        let band =
            |bands: &[Band], value: f64| bands.partition_point(|it| value < it.from * (1.0 - ROUNDING));
        let mut frequency = 0.0;
        let rating = |alike: &[(f64, f64)]| {
            frequency += alike.iter().map(|(own, _)| own).sum::<f64>();
            let (_, damage) = alike[0];
            let (likelihood, consequence) =
                (band(&self.likelihoods, frequency), band(&self.consequences, damage));
            Rating { frequency, damage, likelihood, consequence, class: self.cells[likelihood][consequence] }
        };
        impacts.chunk_by(|(_, a), (_, b)| a == b).map(rating).min_by_key(|it| std::cmp::Reverse(it.class))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bands(from: &[f64]) -> Vec<Band> {
        from.iter().map(|&from| Band { name: String::new(), from }).collect()
    }

    fn matrix(cells: [[usize; 2]; 2]) -> Result<RiskMatrix, &'static str> {
        RiskMatrix::new(bands(&[0.07, 0.0]), bands(&[0.4, 0.0]), cells.map(Vec::from).into())
    }

    #[test]
    fn a_value_on_a_bound_is_in_the_graver_band() {
        let class = |impacts: &[(f64, f64)]| {
            matrix([[3, 2], [1, 0]]).unwrap().rate(impacts.to_vec()).map(|it| it.class)
        };
        // 0.7 × 0.1 falls just short of 0.07 in floating point.
        assert_eq!(class(&[(0.7 * 0.1, 0.4)]), Some(3));
        assert_eq!(class(&[(0.069, 0.39)]), Some(0));
        assert_eq!(class(&[(0.04, 0.1), (0.04, 0.5)]), Some(2));
        assert_eq!(class(&[(0.04, 0.5), (0.04, 0.5)]), Some(3));
        assert_eq!(class(&[(1.0, 0.0), (0.0, 1.0)]), None);
    }

    #[test]
    fn a_matrix_that_is_out_of_order_is_refused() {
        assert!(matrix([[2, 3], [1, 0]]).is_err() && matrix([[1, 0], [2, 0]]).is_err());
        assert!(RiskMatrix::new(bands(&[0.0, 0.1]), bands(&[0.0]), vec![vec![0]; 2]).is_err());
        assert!(RiskMatrix::new(bands(&[0.1]), bands(&[0.0]), vec![vec![0]]).is_err());
        assert!(RiskMatrix::new(bands(&[0.0]), bands(&[0.0]), vec![vec![0, 0]]).is_err());
    }
}
