//! A discrete variable, as stretches of its normal score.

use qra_stats::normal;

/// Its values, each with the score at which its stretch starts.
pub(super) struct Levels(Vec<Level>);

struct Level {
    from: f64,
    value: f64,
}

impl Levels {
    /// With `by_chance`, the rarest values lie furthest out, where a search finds them. Between two common
    /// values, a rare one would be too thin a slice to meet. Only a variable with no correlation can be so
    /// reordered.
    pub(super) fn new(values: &[(f64, f64)], by_chance: bool) -> Self {
        let mut values = values.to_vec();
        if by_chance {
            values.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        }
        let mut beyond = 0.0;
        let level = |&(value, chance): &(f64, f64)| {
            beyond += chance;
            Level { from: -normal::quantile(f64::min(beyond, 1.0)), value }
        };
        let mut levels: Vec<Level> = values.iter().rev().map(level).collect();
        levels.reverse();
        Self(levels)
    }

    pub(super) fn value(&self, score: f64) -> f64 {
        self.0[self.0.partition_point(|level| level.from <= score).max(1) - 1].value
    }

    /// A score within each stretch but the first.
    pub(super) fn scores(&self) -> impl Iterator<Item = f64> {
        let ends = self.0.iter().skip(2).map(|next| next.from).chain([f64::INFINITY]);
        self.0.iter().skip(1).zip(ends).map(|(level, end)| level.from + (end - level.from).min(0.2) / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stretch_has_a_score_within_it_however_thin() {
        let levels = Levels::new(&[(1.0, 0.9), (2.0, 1e-6), (3.0, 0.1 - 1e-6)], false);
        assert_eq!(levels.scores().map(|score| levels.value(score)).collect::<Vec<_>>(), [2.0, 3.0]);
    }
}
