//! Random trees against their truth tables.
#![cfg(test)]

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qra_fault_tree::{Connective, Diagram, Error, Gate, Importance, Input, NODE_LIMIT, Orders, Solution};
use qra_stats::Probability;

const EVENTS: usize = 8;

/// Gates that use only earlier gates, so that the last is the top.
fn trees() -> impl Strategy<Value = Vec<Gate>> {
    let gate = (0..12usize, prop::collection::vec((0..20usize, 0..99usize), 1..5));
    (prop::collection::vec(gate, 1..12), any::<bool>()).prop_map(|(drafts, coherent)| {
        let gate = |(index, (kind, inputs)): (usize, (usize, Vec<(usize, usize)>))| {
            let connective = match kind {
                0 if !coherent => Connective::Not,
                1 if !coherent => Connective::Xor,
                2 | 3 => Connective::AtLeast(kind),
                _ if kind % 2 == 0 => Connective::And,
                _ => Connective::Or,
            };
            let input = |(kind, pick): (usize, usize)| match kind {
                0 => Input::House(pick % 2 == 0),
                1..10 if index > 0 => Input::Gate(index - 1 - pick % index.min(4)),
                _ => Input::Event(pick % EVENTS),
            };
            Gate::new(connective, inputs.into_iter().map(input))
        };
        drafts.into_iter().enumerate().map(gate).collect()
    })
}

fn occurs(gates: &[Gate], state: usize) -> bool {
    let mut values: Vec<bool> = Vec::new();
    for gate in gates {
        let holds = |input: &&Input| match **input {
            Input::Event(event) => state >> event & 1 == 1,
            Input::Gate(gate) => values[gate],
            Input::House(on) => on,
        };
        let count = gate.inputs.iter().filter(holds).count();
        values.push(match gate.connective {
            Connective::And => count == gate.inputs.len(),
            Connective::Or => count > 0,
            Connective::Xor => count % 2 == 1,
            Connective::Not => count == 0,
            Connective::AtLeast(k) => count >= k,
        });
    }
    values[gates.len() - 1]
}

fn members(state: usize) -> Vec<usize> {
    (0..EVENTS).filter(|event| state >> event & 1 == 1).collect()
}

#[track_caller]
fn close(found: f64, expected: f64, scale: f64) {
    let alike = found == expected || found.is_nan() && expected.is_nan();
    assert!(
        alike || expected.is_finite() && (found - expected).abs() <= 1e-10 * scale.abs(),
        "found {found:e}, expected {expected:e}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 4000, failure_persistence: None, ..Default::default()
    })]
    #[test]
    fn probability_cut_sets_and_importance(
        gates in trees(),
        p in prop::array::uniform8(
            prop_oneof![6 => 0.0..1.0f64, 3 => 1e-9..1e-6f64, 1 => Just(0.0), 1 => Just(1.0)],
        ),
    ) {
        let failing: Vec<usize> = (0..1 << EVENTS).filter(|&state| occurs(&gates, state)).collect();
        let exact = |p: [f64; EVENTS]| {
            let chance = |state: &usize| {
                (0..EVENTS).map(|e| if state >> e & 1 == 1 { p[e] } else { 1.0 - p[e] }).product::<f64>()
            };
            failing.iter().map(chance).sum::<f64>() + 0.0
        };
        let event = |number: usize| Probability::new(p[number]).unwrap();
        let diagram = Diagram::new(&gates, gates.len() - 1, NODE_LIMIT).unwrap();
        let top = exact(p);
        close(diagram.probability(event).get(), top, top);

        let importance = diagram.importance(event);
        for number in 0..EVENTS {
            let [without, with] =
                [0.0, 1.0].map(|set| exact(std::array::from_fn(|e| if e == number { set } else { p[e] })));
            let found =
                importance.get(&number).copied().unwrap_or(Importance::nil(diagram.probability(event)));
            close(found.birnbaum, with - without, with + without);
            close(found.risk_achievement_worth, with / top, with / top);
            close(found.risk_reduction_worth, top / without, top / without);
            if top > 0.0 {
                close(found.fussell_vesely, 1.0 - without / top, 1.0 + without / top);
            }
        }

        let minimal = failing
            .iter()
            .filter(|&&state| !failing.iter().any(|&less| less != state && less & state == less));
        let mut expected: Vec<Vec<usize>> = minimal.map(|&state| members(state)).collect();
        let products: Vec<f64> = expected.iter().map(|set| set.iter().map(|&e| p[e]).product()).collect();
        let cut_sets = diagram.cut_sets(NODE_LIMIT).unwrap();
        let listed: Vec<_> = cut_sets.descending(event).collect();
        prop_assert!(listed.windows(2).all(|pair| pair[0].probability >= pair[1].probability * (1.0 - 1e-9)));
        let mut listed: Vec<Vec<usize>> = listed.into_iter().map(|set| set.events).collect();
        listed.sort();
        expected.sort();
        prop_assert_eq!(cut_sets.count(), expected.len() as f64);
        prop_assert_eq!(listed, expected);
        let (sum, bound) =
            (products.iter().sum(), -products.iter().map(|p| (-p).ln_1p()).sum::<f64>().exp_m1());
        close(cut_sets.rare_event(event), sum, sum);
        close(cut_sets.upper_bound(event), bound, bound);

        let monotone = failing.iter().all(|state| (0..EVENTS).all(|e| failing.contains(&(state | 1 << e))));
        prop_assert!(monotone || !diagram.is_coherent());
    }
}

/// Each link has an event of its own. With `shared`, all use event 0 as well, so that none is a module.
fn chain(connective: impl Fn(usize) -> Connective, shared: bool) -> Vec<Gate> {
    const LINKS: usize = 100_000;
    let link = |n: usize| {
        let inputs = [Input::Event(n + 1)].into_iter().chain((n + 1 < LINKS).then_some(Input::Gate(n + 1)));
        Gate::new(connective(n), inputs.chain(shared.then_some(Input::Event(n % 2 * (LINKS + 1)))))
    };
    (0..LINKS).map(link).collect()
}

#[test]
fn a_chain_of_a_hundred_thousand_gates() {
    let p = |value: f64| move |_| Probability::new(value).unwrap();
    let diagram = Diagram::new(&chain(|_| Connective::Or, false), 0, NODE_LIMIT).unwrap();
    let expected = 1.0 - (1.0 - 1e-6_f64).powi(100_000);
    close(diagram.probability(p(1e-6)).get(), expected, 10.0 * expected);
    assert_eq!(diagram.cut_sets(NODE_LIMIT).unwrap().count(), 1e5);

    // x = a or (b and x) at p = 1/2 gives x = 2/3. Sharing, the top is 1/2 + 1/2 × (1/2 × 1/2 + 1/2 × 2/3).
    for (shared, expected) in [(false, 2.0 / 3.0), (true, 19.0 / 24.0)] {
        let gates = chain(|n| if n % 2 == 0 { Connective::Or } else { Connective::And }, shared);
        let diagram = Diagram::new(&gates, 0, NODE_LIMIT).unwrap();
        close(diagram.probability(p(0.5)).get(), expected, expected);
        assert_eq!(diagram.cut_sets(NODE_LIMIT).unwrap().descending(p(0.5)).next().unwrap().probability, 0.5);
        assert!(diagram.importance(p(0.5))[&1].birnbaum > 0.0);
    }
}

#[test]
fn cycles_and_limits_are_errors() {
    let link = |to| Gate::new(Connective::Or, [Input::Event(0), Input::Gate(to)]);
    assert_eq!(
        Diagram::new(&[link(1), link(2), link(3), link(1)], 0, NODE_LIMIT).unwrap_err(),
        Error::Cycle(vec![1, 2, 3])
    );
    assert_eq!(Diagram::new(&[link(7)], 0, NODE_LIMIT).unwrap_err(), Error::NoSuchGate(7));
    let vote = [Gate::new(Connective::AtLeast(50), (0..100).map(Input::Event))];
    assert_eq!(Diagram::new(&vote, 0, 1000).unwrap_err(), Error::TooLarge(1000));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Default::default() })]

    /// They then hold at any probabilities.
    #[test]
    fn bounds_on_a_tree_that_is_too_large_hold_in_every_state(gates in trees(), limit in 2..24_usize, p in 0.01..0.9) {
        let Err(unsolved) = Solution::new(&gates, gates.len() - 1, limit, Orders::Current, true).unwrap().exact() else {
            return Ok(());
        };
        let bounds = unsolved.bounds(|event| Probability::new(p / (event + 1) as f64).unwrap()).unwrap();
        for state in 0..1 << EVENTS {
            let certain = |event: usize| if state >> event & 1 == 1 { Probability::ONE } else { Probability::ZERO };
            let [lower, upper] = bounds.each_ref().map(|it| it.probability(certain).get());
            prop_assert!((lower..=upper).contains(&f64::from(occurs(&gates, state))), "in state {state}");
        }
    }
}
