//! The works that save the most lives for a budget: a knapsack with one choice for each slope.
//!
//! If works could be bought in part, the best would be to buy the steps from one choice to the next in the order of
//! their value for money. That bounds every programme, and exceeds a real one by one step at most. So only the slopes
//! with large steps are searched, the largest first, until no bound is above the best programme that has been found.

mod choice;
mod search;
mod steps;
#[cfg(test)]
mod tests;

pub use choice::{Choice, Optimum};
use steps::Step;

/// Slopes with their choices, of which each gets one.
pub struct Choices<'a> {
    slopes: &'a [Vec<Choice>],
    /// For each slope, the places of its choices that none beats on both cost and lives, the cheapest first.
    useful: Vec<Vec<usize>>,
    /// The best value for money first.
    steps: Vec<Step>,
}

impl<'a> Choices<'a> {
    /// None if a slope has no choice, or a number is not finite.
    pub fn new(slopes: &'a [Vec<Choice>]) -> Option<Self> {
        let is_sound = |own: &Vec<Choice>| {
            !own.is_empty() && own.iter().all(|it| it.cost.is_finite() && it.lives_saved.is_finite())
        };
        slopes.iter().all(is_sound).then(|| {
            let useful: Vec<_> = slopes.iter().map(|own| steps::useful(own)).collect();
            Self { slopes, steps: steps::in_order(slopes, &useful), useful }
        })
    }

    fn sum(&self, chosen: impl Iterator<Item = usize>) -> Choice {
        self.slopes.iter().zip(chosen).fold(Choice::default(), |sum, (own, at)| sum.plus(own[at]))
    }

    /// The cheapest choice on every slope.
    pub fn least(&self) -> Choice {
        self.sum(self.useful.iter().map(|own| own[0]))
    }

    /// Programmes of rising cost, each the best for exactly that budget.
    pub fn frontier(&self) -> Vec<Choice> {
        let sums = self.steps.iter().scan(self.least(), |sum, step| {
            *sum = sum.plus(step.gain);
            Some(*sum)
        });
        [self.least()].into_iter().chain(sums).collect()
    }

    /// None if the cheapest choices do not fit. The budget may be infinite.
    pub fn best(&self, budget: f64) -> Option<Optimum> {
        // Costs that add up to the budget fit it, whatever the rounding.
        let (budget, least) = (budget * (1.0 + 1e-12), self.least());
        (least.cost <= budget).then(|| {
            let Optimum { mut chosen, bound } =
                search::search(self.slopes, &self.useful, &self.steps, budget - least.cost);
            self.spend_the_rest(&mut chosen, budget);
            let bound = (least.lives_saved + bound).max(self.sum(chosen.iter().copied()).lives_saved);
            Optimum { chosen, bound }
        })
    }

    /// The search stops when little more can be saved, which may leave money for a small work.
    fn spend_the_rest(&self, chosen: &mut [usize], budget: f64) {
        let mut left = budget - self.sum(chosen.iter().copied()).cost;
        let gain = |chosen: &[usize], slope: usize, to: usize| {
            self.slopes[slope][to].beyond(self.slopes[slope][chosen[slope]])
        };
        let all =
            self.useful.iter().enumerate().flat_map(|(slope, own)| own.iter().map(move |&to| (slope, to)));
        let mut better: Vec<Step> =
            all.map(|(slope, to)| Step { slope, to, gain: gain(chosen, slope, to) }).collect();
        better.retain(|it| it.gain.lives_saved > 0.0 && it.gain.cost <= left);
        steps::sort(&mut better);
        for Step { slope, to, .. } in better {
            let gain = gain(chosen, slope, to);
            if gain.lives_saved > 0.0 && gain.cost <= left {
                (chosen[slope], left) = (to, left - gain.cost);
            }
        }
    }
}
