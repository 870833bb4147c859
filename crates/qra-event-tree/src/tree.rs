//! Growing a tree, and following its paths.

use qra_stats::Probability;

/// One answer to a question, with its probability given the path before it.
///
/// `P` is a [`Probability`], or anything that stands for one, such as a compiled expression.
#[derive(Debug, Clone, PartialEq)]
pub struct Branch<A, P> {
    /// The answer.
    pub answer: A,
    /// Its conditional probability.
    pub probability: P,
}

impl<A, P> Branch<A, P> {
    /// An answer with its conditional probability.
    pub fn new(answer: A, probability: P) -> Self {
        Self { answer, probability }
    }
}

/// The tree has more scenarios than were allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the event tree has more than {0} scenarios")]
pub struct TooManyScenarios(pub usize);

/// A tree with every path written out. Scenarios are in the order in which the branches were given.
#[derive(Debug, Clone)]
pub struct EventTree<A, P> {
    /// Each branch with its parent, parents first.
    branches: Vec<(Option<usize>, Branch<A, P>)>,
    ends: Vec<Option<usize>>,
}

impl<A: Clone, P: Clone> EventTree<A, P> {
    /// Asks each question on each path. `ask` gets the question's number and the path so far, which has
    /// one branch for each earlier question. A path for which it gives no branches is abandoned.
    pub fn grow(
        questions: usize,
        max_scenarios: usize,
        mut ask: impl FnMut(usize, &[Branch<A, P>]) -> Vec<Branch<A, P>>,
    ) -> Result<Self, TooManyScenarios> {
        let mut tree = Self { branches: Vec::new(), ends: Vec::new() };
        let mut path = Vec::new();
        let mut pending = Vec::new();
        let mut tip = None;
        let mut finished = 0;
        loop {
            let branches = if path.len() < questions { ask(path.len(), &path) } else { Vec::new() };
            if branches.is_empty() {
                finished += 1;
                if finished > max_scenarios {
                    return Err(TooManyScenarios(max_scenarios));
                }
                tree.ends.extend((path.len() == questions).then_some(tip));
            }
            pending.extend(branches.into_iter().rev().map(|branch| (path.len(), tip, branch)));
            let Some((depth, parent, branch)) = pending.pop() else { return Ok(tree) };
            path.truncate(depth);
            path.push(branch.clone());
            tip = Some(tree.branches.len());
            tree.branches.push((parent, branch));
        }
    }

    /// The number of scenarios.
    pub fn scenarios(&self) -> usize {
        self.ends.len()
    }

    /// The branches that lead to a scenario, one for each question.
    pub fn path(&self, scenario: usize) -> Vec<Branch<A, P>> {
        let mut path = Vec::from_iter(self.back_from(scenario).cloned());
        path.reverse();
        path
    }

    /// The same from its last branch to its first, without copying them.
    pub fn back_from(&self, scenario: usize) -> impl Iterator<Item = &Branch<A, P>> {
        let last = self.ends.get(scenario).copied().flatten();
        std::iter::successors(last, |&at| self.branches[at].0).map(|at| &self.branches[at].1)
    }

    /// Carries a value from the root along every path, visiting each branch once. One result for each
    /// scenario.
    pub fn fold<T: Clone>(&self, root: T, mut step: impl FnMut(&T, &Branch<A, P>) -> T) -> Vec<T> {
        let mut reached: Vec<T> = Vec::with_capacity(self.branches.len());
        for (parent, branch) in &self.branches {
            reached.push(step(parent.map_or(&root, |at| &reached[at]), branch));
        }
        self.ends.iter().map(|end| end.map_or(&root, |at| &reached[at]).clone()).collect()
    }
}

impl<A: Clone> EventTree<A, Probability> {
    /// The probability of each scenario: the product along its path.
    pub fn probabilities(&self) -> Vec<Probability> {
        self.fold(Probability::ONE, |&before, branch| before * branch.probability)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn scenarios_follow_the_written_order() {
        let tree = EventTree::grow(2, 9, |_, _| vec![Branch::new('a', ()), Branch::new('b', ())]).unwrap();
        let name = |scenario| tree.path(scenario).iter().map(|branch| branch.answer).collect::<String>();
        assert_eq!((0..tree.scenarios()).map(name).collect::<Vec<_>>(), ["aa", "ab", "ba", "bb"]);
    }

    #[test]
    fn a_tree_without_questions_has_one_certain_scenario() {
        let tree = EventTree::<(), Probability>::grow(0, 9, |_, _| Vec::new()).unwrap();
        assert_eq!(tree.probabilities(), [Probability::ONE]);
    }

    #[test]
    fn growth_stops_at_the_limit_even_when_every_path_is_abandoned() {
        for questions in [40, 41] {
            let ask = |question, _: &_| if question < 40 { vec![Branch::new((), ()); 2] } else { Vec::new() };
            assert_eq!(EventTree::grow(questions, 1000, ask).unwrap_err(), TooManyScenarios(1000));
        }
    }

    #[test]
    fn the_limit_itself_is_allowed() {
        let grow =
            |most| EventTree::grow(2, most, |_, _| vec![Branch::new((), ()); 2]).map(|tree| tree.scenarios());
        assert_eq!([grow(4), grow(3)], [Ok(4), Err(TooManyScenarios(3))]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn scenarios_sum_to_one(
            weights in prop::collection::vec(prop::collection::vec(1e-9..1.0f64, 1..4), 0..6),
        ) {
            let tree = EventTree::grow(weights.len(), 1000, |question, _| {
                let total: f64 = weights[question].iter().sum();
                weights[question]
                    .iter()
                    .map(|w| Branch::new((), Probability::new(w / total).unwrap()))
                    .collect()
            })
            .unwrap();
            prop_assert!((tree.probabilities().iter().map(|p| p.get()).sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }
}
