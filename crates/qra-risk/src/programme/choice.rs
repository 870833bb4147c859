//! What is chosen among, and what is chosen.

/// One thing that can be done on a slope, or the sum of several. To do nothing is a choice too.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Choice {
    /// What it takes from the budget.
    pub cost: f64,
    /// The fall in the potential loss of life.
    pub lives_saved: f64,
}

impl Choice {
    pub(super) fn plus(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, lives_saved: self.lives_saved + other.lives_saved }
    }

    pub(super) fn beyond(self, other: Self) -> Self {
        Self { cost: self.cost - other.cost, lives_saved: self.lives_saved - other.lives_saved }
    }

    pub(super) fn value_for_money(self) -> f64 {
        self.lives_saved / self.cost
    }
}

/// The best programme that was found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// For each slope, the place of its choice.
    pub chosen: Vec<usize>,
    /// No programme within the budget saves more lives than this.
    pub bound: f64,
}
