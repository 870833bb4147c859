use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qra_stats::Stream;

use super::{Choice, Choices};

fn choice(cost: f64, lives_saved: f64) -> Choice {
    Choice { cost, lives_saved }
}

/// What the best programme saves, and its bound.
fn best(slopes: &[Vec<Choice>], budget: f64) -> Option<[f64; 2]> {
    let choices = Choices::new(slopes).unwrap();
    let found = choices.best(budget)?;
    let sum = choices.sum(found.chosen.iter().copied());
    assert!(sum.cost <= budget * (1.0 + 1e-9));
    Some([sum.lives_saved, found.bound])
}

fn by_brute_force(slopes: &[Vec<Choice>], budget: f64) -> Option<f64> {
    let all = slopes.iter().fold(vec![Choice::default()], |sums, own| {
        sums.iter().flat_map(|sum| own.iter().map(|it| sum.plus(*it))).collect()
    });
    all.iter().filter(|it| it.cost <= budget * (1.0 + 1e-12)).map(|it| it.lives_saved).reduce(f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Default::default() })]

    #[test]
    fn it_agrees_with_brute_force(
        works in proptest::collection::vec((proptest::collection::vec((0..12_u8, -6.0..0.0_f64), 1..4), 0..5_u8), 1..8),
        budget in 0..40_u8,
    ) {
        // One slope in five must have a work.
        let slope = |(works, is_free): &(Vec<(u8, f64)>, u8)| {
            let works = works.iter().map(|&(cost, power)| choice(0.1 * f64::from(cost), 10f64.powf(power)));
            works.chain((*is_free > 0).then(Choice::default)).collect()
        };
        let (slopes, budget): (Vec<Vec<Choice>>, _) = (works.iter().map(slope).collect(), 0.1 * f64::from(budget));
        let (found, expected) = (best(&slopes, budget), by_brute_force(&slopes, budget));
        prop_assert_eq!(found.is_some(), expected.is_some());
        for (found, expected) in found.into_iter().flatten().zip(expected.into_iter().cycle()) {
            prop_assert!((found - expected).abs() <= 1e-11 * expected);
        }
        for point in Choices::new(&slopes).unwrap().frontier() {
            let most = by_brute_force(&slopes, point.cost).unwrap();
            prop_assert!((point.lives_saved - most).abs() <= 1e-11 * most);
        }
    }
}

/// With whole costs, a table over every budget is exact.
#[test]
fn hard_knapsacks_are_solved_and_their_bounds_hold() {
    let kinds: [fn(f64, f64) -> f64; 4] = [
        |_, u| 10f64.powf(-6.0 * u),
        |cost, _| cost + 50.0,
        |cost, _| cost,
        |cost, u| cost * (1.0 + 1e-3 * u),
    ];
    for (seed, lives) in (0..).zip(kinds) {
        let mut stream = Stream::new(seed, "works", 0);
        let mut work = |scale: f64| {
            let cost = 2.0 * (1.0 + scale * stream.uniform()).floor();
            choice(cost, lives(cost, stream.uniform()))
        };
        let mut slope = |at: usize| {
            let scale = if at < 6 { 4000.0 } else { 100.0 };
            vec![Choice::default(), work(scale), work(scale), work(scale)]
        };
        let (slopes, budget): (Vec<_>, usize) = ((0..300).map(&mut slope).collect(), 9001);
        let table = slopes.iter().fold(vec![0.0; budget + 1], |before, own| {
            let with = |money: usize, it: &Choice| {
                Some(before[money.checked_sub(it.cost as usize)?] + it.lives_saved)
            };
            (0..=budget)
                .map(|money| own.iter().filter_map(|it| with(money, it)).fold(0.0, f64::max))
                .collect()
        });
        let [found, bound] = best(&slopes, budget as f64).unwrap();
        assert!(bound >= table[budget] * (1.0 - 1e-12) && found >= 0.999 * bound, "{seed}: {found} {bound}");
    }
}

#[test]
fn with_no_limit_each_slope_gets_its_best() {
    let slopes = [
        vec![choice(0.0, 0.0), choice(5.0, 2.0), choice(9.0, 1.0)],
        vec![choice(0.0, 0.0), choice(1e300, 1.0)],
    ];
    assert_eq!(best(&slopes, f64::INFINITY), Some([3.0; 2]));
    assert!(Choices::new(&[vec![]]).is_none() && Choices::new(&[vec![choice(f64::NAN, 1.0)]]).is_none());
}
