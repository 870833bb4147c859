//! The steps from one choice to a better one, and what a sum of money buys of them.

use super::choice::Choice;

/// From one choice on a slope to the next on their convex hull.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub slope: usize,
    /// The place of the choice that it leads to.
    pub to: usize,
    pub gain: Choice,
}

pub(super) fn useful(choices: &[Choice]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..choices.len()).collect();
    order.sort_by(|&a, &b| {
        let [a, b] = [choices[a], choices[b]];
        a.cost.total_cmp(&b.cost).then(b.lives_saved.total_cmp(&a.lives_saved))
    });
    order.dedup_by(|next, kept| choices[*next].lives_saved <= choices[*kept].lives_saved);
    order
}

pub(super) fn sort(steps: &mut [Step]) {
    steps.sort_by(|a, b| b.gain.value_for_money().total_cmp(&a.gain.value_for_money()));
}

pub(super) fn in_order(slopes: &[Vec<Choice>], useful: &[Vec<usize>]) -> Vec<Step> {
    let mut steps = Vec::new();
    for (slope, (choices, useful)) in slopes.iter().zip(useful).enumerate() {
        let (mut hull, gain) =
            (Vec::<usize>::new(), |from: usize, to: usize| choices[to].beyond(choices[from]));
        for &next in useful {
            while let [.., before, last] = hull[..]
                && gain(before, last).value_for_money() <= gain(last, next).value_for_money()
            {
                hull.pop();
            }
            hull.push(next);
        }
        steps.extend(hull.windows(2).map(|pair| Step { slope, to: pair[1], gain: gain(pair[0], pair[1]) }));
    }
    sort(&mut steps);
    steps
}

/// The steps of the slopes that are still open, as a tree of sums. A sum is worked out afresh when a step leaves,
/// since subtracting would drown the small ones.
pub(super) struct Steps(Vec<Choice>);

/// What a sum of money buys.
pub(super) struct Bought {
    /// The open steps before this place.
    pub end: usize,
    pub lives_saved: f64,
    /// With a part of the next.
    pub bound: f64,
}

impl Steps {
    pub(super) fn new(steps: &[Step]) -> Self {
        let leaves = (steps.len() + 1).next_power_of_two();
        let mut sums = vec![Choice::default(); 2 * leaves];
        sums[leaves..].iter_mut().zip(steps).for_each(|(leaf, step)| *leaf = step.gain);
        (1..leaves).rev().for_each(|at| sums[at] = sums[2 * at].plus(sums[2 * at + 1]));
        Self(sums)
    }

    pub(super) fn remove(&mut self, step: usize) {
        let (mut at, sums) = (self.0.len() / 2 + step, &mut self.0);
        sums[at] = Choice::default();
        while at > 1 {
            at /= 2;
            sums[at] = sums[2 * at].plus(sums[2 * at + 1]);
        }
    }

    pub(super) fn buy(&self, mut money: f64) -> Bought {
        let (leaves, mut at, mut lives_saved) = (self.0.len() / 2, 1, 0.0);
        while at < leaves {
            at *= 2;
            if self.0[at].cost <= money {
                (money, lives_saved, at) =
                    (money - self.0[at].cost, lives_saved + self.0[at].lives_saved, at + 1);
            }
        }
        let next = self.0[at];
        let part = if next.cost > 0.0 { next.lives_saved * (money / next.cost).min(1.0) } else { 0.0 };
        Bought { end: at - leaves, lives_saved, bound: lives_saved + part }
    }
}
