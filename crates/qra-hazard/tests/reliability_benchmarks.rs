//! The check against published reliability problems and closed forms.
//!
//! The problems named RP, and the last three, are those of the Python package otbenchmark 0.2.1 (Baudin,
//! Fekhari and others), which has most of them from the TNO reliability challenge (Rozsas and Slobbe, 2019).

#![cfg(test)]

use std::f64::consts::{PI, SQRT_2};

use qra_hazard::{Check, CheckMethod, LimitState, Precision, Standing, Variable};
use qra_stats::{Distribution, normal};

type Margin = fn(&[f64]) -> f64;

struct Problem {
    name: &'static str,
    probability: f64,
    variables: Vec<Distribution>,
    margin: Margin,
}

fn problem(name: &'static str, probability: f64, variables: Vec<Distribution>, margin: Margin) -> Problem {
    Problem { name, probability, variables, margin }
}

fn normals(moments: &[(f64, f64)]) -> Vec<Distribution> {
    moments.iter().map(|&(mean, sd)| Distribution::normal(mean, sd).unwrap()).collect()
}

fn lognormals(moments: &[(f64, f64)]) -> Vec<Distribution> {
    moments.iter().map(|&(mean, sd)| Distribution::lognormal(mean, sd).unwrap()).collect()
}

fn standard(count: usize) -> Vec<Distribution> {
    normals(&vec![(0.0, 1.0); count])
}

fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

fn squares(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn published() -> Vec<Problem> {
    let shaft = [
        vec![Distribution::uniform(70.0, 80.0).unwrap()],
        normals(&[(39.0, 0.1)]),
        vec![Distribution::gumbel_by_moments(1500.0, 350.0).unwrap()],
        normals(&[(400.0, 0.1), (250_000.0, 35_000.0)]),
    ];
    let tenth = |means: [f64; 7]| normals(&means.map(|mean| (mean, mean / 10.0)));
    let frame = [(120.0, 12.0), (120.0, 12.0), (120.0, 12.0), (120.0, 12.0), (50.0, 10.0), (40.0, 8.0)];
    let bars = [(2200.0, 220.0), (2100.0, 210.0), (2300.0, 230.0), (2000.0, 200.0), (1200.0, 480.0)];
    let plate = [(0.07433, 0.005), (0.1, 0.01), (13.0, 60.0), (4751.0, 48.0), (-684.0, 11.0)];
    let beam = [lognormals(&[(300.0, 30.0)]), normals(&[(75_000.0, 5000.0)])];
    vec![
        problem("RP8", 7.898e-4, lognormals(&frame), |x| {
            x[0] + 2.0 * (x[1] + x[2]) + x[3] - 5.0 * (x[4] + x[5])
        }),
        problem("RP14", 7.7285e-4, shaft.concat(), |x| {
            x[0] - 32.0 / (PI * x[1].powi(3)) * (x[2] * x[3] / 4.0).hypot(x[4])
        }),
        problem("RP22", 4.2073e-3, standard(2), |x| {
            2.5 - (x[0] + x[1]) / SQRT_2 + 0.1 * (x[0] - x[1]).powi(2)
        }),
        problem("RP24", 2.86e-3, normals(&[(10.0, 3.0); 2]), |x| {
            2.5 - 0.2357 * (x[0] - x[1]) + 0.00463 * (x[0] + x[1] - 20.0).powi(4)
        }),
        problem("RP25", 4.1486e-5, standard(2), |x| {
            (x[0] * x[0] - 8.0 * x[1] + 16.0).max(x[1] - 16.0 * x[0] + 32.0)
        }),
        problem("RP28", 1.4533e-7, normals(&[(78_064.0, 11_710.0), (0.0104, 0.00156)]), |x| {
            x[0] * x[1] - 146.14
        }),
        problem("RP31", 3.2267e-3, standard(2), |x| 2.0 - x[1] + 256.0 * x[0].powi(4)),
        problem("RP33", 2.57e-3, standard(3), |x| (3.0 * 3f64.sqrt() - x[0] - x[1] - x[2]).min(3.0 - x[2])),
        problem("RP35", 3.4789e-3, standard(2), |x| {
            (2.0 - x[1] + (-0.1 * x[0] * x[0]).exp() + (0.2 * x[0]).powi(4)).min(4.5 - x[0] * x[1])
        }),
        problem("RP38", 8.1e-3, tenth([350.0, 50.8, 3.81, 173.0, 9.38, 33.1, 0.036]), |x| {
            let above = x[3] * x[3] - 4.0 * x[4] * x[5] * x[6] * x[6]
                + x[3] * (x[5] + 4.0 * x[4] + 2.0 * x[5] * x[6]);
            let below = x[3] * x[4] * (x[3] + x[5] + 2.0 * x[5] * x[6]);
            15.59e4 - x[0] * (x[1] / x[2]).powi(3) / 2.0 * above / below
        }),
        problem("RP53", 3.13e-2, normals(&[(1.5, 1.0), (2.5, 1.0)]), |x| {
            (2.5 * x[0]).sin() + 2.0 - (x[0] * x[0] + 4.0) * (x[1] - 1.0) / 20.0
        }),
        problem("RP54", 9.98e-4, vec![Distribution::gamma(1.0, 1.0).unwrap(); 20], |x| {
            x.iter().sum::<f64>() - 8.951
        }),
        problem("RP55", 0.56001, vec![Distribution::uniform(-1.0, 1.0).unwrap(); 2], |x| {
            let gap = (x[0] - x[1]).abs();
            (0.2 + 0.6 * gap.powi(4) - gap / SQRT_2).min(5.0 / SQRT_2 - 2.2 - gap)
        }),
        problem("RP57", 2.84e-2, standard(2), |x| {
            let both = (3.0 - x[0] * x[0] + x[1].powi(3)).max(2.0 - x[0] - 8.0 * x[1]);
            both.min(squares(&[x[0] + 3.0, x[1] + 3.0]) - 4.0)
        }),
        problem("RP60", 4.56e-2, lognormals(&bars), |x| {
            let whole = (x[3] - x[4]).max(x[1].min(x[2]) - x[4]);
            (x[0] - x[4]).min(whole.max(least([x[1], x[2], x[3]]) - x[4] / 2.0))
        }),
        problem("RP63", 3.79e-4, standard(100), |x| 0.1 * squares(&x[1..]) - 4.5 - x[0]),
        problem("RP75", 9.8193e-3, standard(2), |x| 3.0 - x[0] * x[1]),
        problem("RP77", 2.87e-7, normals(&[(10.0, 0.5), (0.0, 1.0), (4.0, 1.0)]), |x| {
            if x[2] <= 5.0 { x[0] - x[1] - x[2] } else { x[2] - x[1] }
        }),
        problem("RP89", 5.43e-3, standard(2), |x| (8.0 - x[0] * x[0] - x[1]).min(6.0 - x[0] / 5.0 - x[1])),
        problem("RP91", 6.97e-4, normals(&plate), |x| {
            let linear = 0.847 + 0.96 * x[1] + 0.986 * x[2] - 0.216 * x[3];
            let square = 0.077 * x[1] * x[1] + 0.11 * x[2] * x[2] + 7.0 / 378.0 * x[3] * x[3];
            let cross = x[2] * x[1] + 0.106 * x[1] * x[3] + 0.11 * x[2] * x[3];
            let stress = (squares(&x[2..4]) - x[2] * x[3] + 3.0 * x[4] * x[4]).sqrt().max(x[3].abs());
            (linear + square - cross).min(84_000.0 * x[0] / stress - 1.0)
        }),
        problem("RP107", 2.92e-7, standard(10), |x| 5.0 * 10f64.sqrt() - x.iter().sum::<f64>()),
        problem("RP110", 3.19e-5, standard(2), |x| {
            let first = if x[0] <= 3.5 { 0.85 - 0.1 * x[0] } else { 4.0 - x[0] };
            first.min(if x[1] <= 2.0 { 2.3 - x[1] } else { 0.5 - 0.1 * x[1] })
        }),
        problem("RP111", 7.65e-7, standard(2), |x| 12.5 - (x[0] * x[1]).abs()),
        problem("four branches", 2.2228e-3, standard(2), |x| {
            let (sum, gap) = ((x[0] + x[1]).abs(), (x[0] - x[1]).abs());
            (3.0 + 0.1 * gap * gap - sum / SQRT_2).min(7.0 / SQRT_2 - gap)
        }),
        problem("R - S", 7.865e-2, normals(&[(4.0, 1.0), (2.0, 1.0)]), |x| x[0] - x[1]),
        problem("axial beam", 2.9198e-2, beam.concat(), |x| x[0] - x[1] / (PI * 100.0)),
    ]
}

/// Shapes that mislead a design point, each with its probability in closed form.
fn closed_forms() -> Vec<Problem> {
    let tail = |z: f64| normal::cdf(-z);
    let states =
        Distribution::discrete(vec![(1.0, 0.3), (2.0, 1e-6), (3.0, 1e-8), (4.0, 0.7 - 1.01e-6)]).unwrap();
    vec![
        problem(
            "a rare state between common ones",
            1e-6 + tail(6.0),
            [vec![states], standard(1)].concat(),
            |x| {
                if x[0] == 2.0 { -1.0 } else { 6.0 - x[1] }
            },
        ),
        problem("a step at 1e-9", tail(6.0), standard(3), |x| if x[1] > 6.0 { -1.0 } else { 1.0 }),
        problem("a slanting step", tail(5.5), standard(6), |x| {
            if x.iter().sum::<f64>() > 5.5 * 6f64.sqrt() { -1.0 } else { 7.0 - x[0] }
        }),
        problem("a step with a false gradient", tail(4.0) + tail(5.0), standard(3), |x| {
            5.0 - x[2] - if x[0] + x[1] > 4.0 * SQRT_2 { 20.0 } else { 0.0 }
        }),
        problem("two steps together", tail(4.0).powi(2), standard(4), |x| {
            if x[0] > 4.0 && x[1] < -4.0 { -1.0 } else { 1.0 }
        }),
        problem("four in parallel", tail(2.5).powi(4), standard(4), |x| 2.5 - least(x.iter().copied())),
        problem("thirty equal modes", 30.0 * tail(6.0), standard(30), |x| least(x.iter().map(|x| 6.0 - x))),
        problem("a hidden mode among 40 variables", tail(5.0) + tail(6.0), standard(40), |x| {
            (0.01 * (6.0 - x[0])).min(5.0 * 20f64.sqrt() - x[20..].iter().sum::<f64>())
        }),
        problem("a narrow band", tail(4.95) - tail(5.05), standard(2), |x| (x[0] - 5.0).abs() - 0.05),
        problem("a circle", (-18.0_f64).exp(), standard(2), |x| 36.0 - squares(x)),
        // The chi-squared distribution with six degrees of freedom.
        problem("a sphere", (-25.0_f64).exp() * (1.0 + 25.0 + 312.5), standard(6), |x| 50.0 - squares(x)),
        problem("a root of what has failed", tail(4.9), standard(1), |x| {
            (x[0] + 5.0).sqrt() - 0.1_f64.sqrt()
        }),
        problem("far beyond any limit", tail(12.0), standard(2), |x| 12.0 * SQRT_2 - x[0] - x[1]),
    ]
}

fn state(variables: Vec<Distribution>, margin: Margin) -> LimitState<Margin> {
    let named = variables.into_iter().enumerate().map(|(index, it)| Variable::new(format!("x{index}"), it));
    LimitState::new(named.collect(), &[], margin).unwrap()
}

/// `QRA_SEEDS=100` tries more, and `--nocapture` shows the worst of each.
fn each_is_within(
    problems: Vec<Problem>,
    tolerance: f64,
    value: impl Fn(&LimitState<Margin>, u64) -> (f64, Check),
) {
    let seeds = std::env::var("QRA_SEEDS").map_or(3, |count| count.parse().unwrap());
    let mut missed = Vec::new();
    for Problem { name, probability, variables, margin } in problems {
        let state = state(variables, margin);
        let runs = (1..=seeds)
            .map(|seed| value(&state, seed))
            .map(|(found, check)| (found / probability - 1.0, check));
        let (error, check) = runs.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap();
        println!("{name:34} {:+6.1}%  {:?}, {} evaluations", 100.0 * error, check.method, check.evaluations);
        missed.extend((error.abs() > tolerance).then_some((name, error)));
    }
    assert_eq!(missed, []);
}

fn alone(state: &LimitState<Margin>, seed: u64) -> (f64, Check) {
    let check = state.check(None, Precision::Fine, seed);
    (check.probability.get(), check)
}

/// Four standard errors of 2.5%, and the 5% by which the references of RP77 and RP111 are themselves off.
#[test]
fn the_check_alone_gives_the_published_values() {
    each_is_within(published(), 0.15, alone);
}

#[test]
fn form_with_its_check_is_within_a_fifth_of_the_published_values() {
    each_is_within(published(), 0.2, |state, seed| {
        let first = state.form().ok().map(|point| point.probability.get());
        let check = state.check(first, Precision::Fine, seed);
        let stands = first.filter(|&first| check.standing(first, false) != Standing::Replaced);
        (stands.unwrap_or(check.probability.get()), check)
    });
}

#[test]
fn the_check_is_not_misled_by_steps_or_many_modes() {
    each_is_within(closed_forms(), 0.15, alone);
}

#[test]
fn a_state_that_cannot_fail_has_no_chance_of_it() {
    let bounded = state(vec![Distribution::uniform(1.0, 2.0).unwrap()], |x| x[0]);
    let check = bounded.check(None, Precision::Fine, 1);
    assert_eq!((check.probability.get(), check.method), (0.0, CheckMethod::Search));
    assert_eq!(state(standard(1), |_| -1.0).check(None, Precision::Fine, 1).probability.get(), 1.0);
}

#[test]
fn likely_values_without_a_margin_are_pointed_out() {
    let check = state(standard(2), |x| 5.0 - x[0] + 0.0 * (x[1] + 3.0).ln()).check(None, Precision::Fine, 1);
    assert!((check.undefined_at.unwrap()[1] / -3.0 - 1.0).abs() < 0.01);
    let far = state(standard(2), |x| 3.0 - x[0] + 0.0 * (x[1] + 6.0).ln()).check(None, Precision::Fine, 1);
    assert_eq!(far.undefined_at, None);
}

#[test]
fn only_a_chosen_method_on_the_safe_side_is_kept() {
    let check = state(standard(1), |x| 3.0 - x[0]).check(None, Precision::Fine, 1);
    let standing = |factor: f64, chosen| check.standing(factor * check.probability.get(), chosen);
    assert_eq!([standing(0.86, false), standing(1.14, false)], [Standing::Confirmed; 2]);
    assert_eq!([standing(0.84, true), standing(1.16, false)], [Standing::Replaced; 2]);
    assert_eq!(standing(1.16, true), Standing::Kept);
}
