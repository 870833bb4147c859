//! Probabilities against published ones, closed forms, and samples that are each solved in full.

use qra_stability::{
    Layer, Limits, Method, Point, Problem, Property, Reliability, Scatter, Slope, Soil, Surfaces,
};
use qra_stats::{Distribution, Stream, normal};
use serde_json::Value;

use crate::cases::{case, close, list, number, problem};
use crate::closed_forms::{points, uniform};

fn scatters(case: &Value) -> Vec<Scatter> {
    let (random, soils) = (&case["random"], list(&case["materials"], Value::clone));
    let lengths = random["field"]["lx"].as_f64().map(|x| Point { x, y: number(&random["field"]["ly"]) });
    let mut all = Vec::from_iter(soils.iter().map(|it| Scatter {
        name: it["name"].to_string(),
        correlation_lengths: lengths,
        ..Scatter::default()
    }));
    for variable in list(&random["variables"], Value::clone) {
        let (soil, key) = (number(&variable["material"]) as usize, variable["parameter"].as_str().unwrap());
        let family =
            if variable["distribution"] == "normal" { Distribution::normal } else { Distribution::lognormal };
        let property = ["gamma", "c", "phi", "ru"].iter().position(|it| *it == key).unwrap();
        all[soil].distributions[property] = family(number(&soils[soil][key]), number(&variable["sd"])).ok();
    }
    // Only Cho's second example has one: of cohesion with friction, between their scores.
    all[0].correlations = list(&random["correlations"], |it| {
        (1, 2, (number(&it["rho"]) / 2.0).asin() * 6.0 / std::f64::consts::PI)
    });
    all
}

fn reliability(problem: Problem, scatters: &[Scatter], samples: usize) -> Reliability {
    problem.solve().unwrap().reliability(scatters, samples, 1).unwrap()
}

fn on_critical(problem: Problem) -> Problem {
    let analysis = problem.solve().unwrap();
    Problem { surfaces: Surfaces::Given(analysis.critical.surface), ..analysis.problem }
}

pub(crate) fn with_cohesion(name: &str, mean: f64, deviation: f64) -> Scatter {
    let mut scatter = Scatter { name: name.into(), ..Scatter::default() };
    scatter.distributions[Property::Cohesion as usize] = Distribution::lognormal(mean, deviation).ok();
    scatter
}

/// Of a lognormal factor being below 1.
fn below_one(mean: f64, variation: f64) -> f64 {
    let variance = (variation * variation).ln_1p();
    normal::cdf((0.5 * variance - mean.ln()) / variance.sqrt())
}

#[test]
fn one_surface_has_its_published_probability() {
    // All but the first two are from the separate program, whose own error is 4%.
    for (id, expected, tolerance) in [
        ("congress-st-shallow", 0.2461, 0.03),
        ("congress-st-deep", 0.274, 0.03),
        // SLOPE/W's mean of 1.46 and deviation of 0.215 give 0.0162, though it counts 0.0145.
        ("james-bay-slopew", 0.0161, 0.08),
        ("li-lumb", 0.0192, 0.08),
        ("cho-undrained", 0.034, 0.08),
        ("cho-cphi-rho-0.5", 0.0123, 0.1),
    ] {
        close(
            reliability(on_critical(problem(&case(id), Method::Bishop)), &scatters(&case(id)), 200_000)
                .any
                .probability,
            expected,
            tolerance,
        );
    }
}

#[test]
fn chos_random_fields_have_their_published_probabilities() {
    for (id, expected, area) in
        [("cho-undrained", 0.079, 80.0..125.0), ("cho-cphi-rho-0.5", 0.0171, 30.0..45.0)]
    {
        let found = reliability(problem(&case(id), Method::Bishop), &scatters(&case(id)), 50_000);
        close(found.any.probability, expected, 0.1);
        assert!(area.contains(&found.any.area.unwrap()) && found.doubts.is_empty(), "{found:?}");
    }
}

#[test]
fn an_undrained_slope_has_its_closed_form_far_into_the_tail_and_by_class() {
    for (cohesion, method) in
        [(17.0, Method::Bishop), (30.0, Method::Spencer), (42.0, Method::Bishop), (55.0, Method::Bishop)]
    {
        let mut problem = problem(&case("cho-undrained"), method);
        problem.slope.soils[0].cohesion = cohesion;
        let analysis = Problem { classes: vec![50.0, 150.0], ..problem }.solve().unwrap();
        let found =
            analysis.reliability(&[with_cohesion("clay", cohesion, 0.2 * cohesion)], 20_000, 1).unwrap();
        // Cho's factor is 1.356 at 23 kPa.
        close(found.any.probability, below_one(1.356 * cohesion / 23.0, 0.2), 0.08);
        close(
            found.classes[2].probability,
            below_one(analysis.classes[2].as_ref().unwrap().factor, 0.2),
            0.08,
        );
        close(found.classes.iter().map(|it| it.probability).sum(), found.any.probability, 1e-12);
        assert!(
            found.any.standard_error < 0.04 * found.any.probability && found.classes[0].probability == 0.0
        );
    }
}

#[test]
fn a_doubtful_layer_counts_though_the_critical_surface_misses_it() {
    let fill = uniform(&[[0.0, 0.0], [30.0, 0.0], [45.0, 8.0], [80.0, 8.0]], 5.0, 33.0);
    let slope = |cohesion| Slope {
        base: points(&[[0.0, -6.0], [80.0, -6.0]]),
        soils: vec![fill.soils[0], Soil { unit_weight: 18.0, cohesion, ..Soil::default() }],
        layers: vec![Layer::default(), Layer { soil: 1, top: points(&[[0.0, -1.0], [80.0, -1.0]]) }],
        ..fill.clone()
    };
    for (method, surfaces) in [
        (Method::Bishop, Surfaces::Circular(Limits::default())),
        (Method::Spencer, Surfaces::General(Limits::default())),
    ] {
        let problem = |cohesion| Problem::new(slope(cohesion), method, surfaces.clone());
        let halve = |(weak, strong): (f64, f64), _| match f64::midpoint(weak, strong) {
            it if problem(it).solve().unwrap().critical.factor < 1.0 => (it, strong),
            it => (weak, it),
        };
        let needed = (0..11).fold((0.0, 40.0), halve).0;
        let found =
            reliability(problem(70.0), &[Scatter::default(), with_cohesion("clay", 70.0, 35.0)], 20_000);
        close(found.any.probability, below_one(70.0 / needed, 0.5), 0.15);
    }
}

#[test]
fn it_agrees_with_a_search_in_every_sample() {
    let mut scatters = scatters(&case("li-lumb"));
    scatters[0].distributions[Property::Gradient as usize] = Distribution::uniform(0.0, 0.4).ok();
    for (method, is_searched, samples) in [
        (Method::Bishop, true, 500),
        (Method::MorgensternPrice, false, 20_000),
        (Method::Janbu, false, 20_000),
    ] {
        let mut problem = problem(&case("li-lumb"), method);
        problem.slope.kh = 0.2;
        let problem = if is_searched { problem } else { on_critical(problem) };
        let mut stream = Stream::new(7, "check", 0);
        let fails = |_: &usize| {
            let mut sample = problem.clone();
            sample.slope.soils[0] = Soil::of(
                scatters[0]
                    .distributions
                    .each_ref()
                    .map(|it| it.as_ref().unwrap().quantile(stream.uniform())),
                None,
            );
            sample.solve().map_or(true, |it| it.critical.factor < 1.0)
        };
        let expected = (0..samples).filter(fails).count() as f64 / samples as f64;
        close(
            reliability(problem, &scatters, 40_000).any.probability,
            expected,
            3.0 / (expected * samples as f64).sqrt(),
        );
    }
}

#[test]
fn a_rare_failure_of_a_field_has_the_error_that_it_states_on_any_number_of_threads() {
    let mut problem = problem(&case("cho-undrained"), Method::Bishop);
    problem.slope.soils[0].cohesion = 37.0;
    let scatters = [Scatter {
        correlation_lengths: Some(Point { x: 20.0, y: 2.0 }),
        ..with_cohesion("clay", 37.0, 11.1)
    }];
    let analysis = problem.solve().unwrap();
    let runs: Vec<_> = (0..8).map(|seed| analysis.reliability(&scatters, 5000, seed).unwrap().any).collect();
    let (mean, deviation) =
        qra_stats::mean_and_deviation(&Vec::from_iter(runs.iter().map(|it| it.probability)));
    assert!(
        (1e-6..1e-4).contains(&mean) && deviation < 2.0 * runs[0].standard_error && deviation < 0.1 * mean
    );
    for threads in [1, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(
            pool.install(|| analysis.reliability(&scatters, 5000, 0)).unwrap().any.probability,
            runs[0].probability
        );
    }
}

#[test]
fn a_drawn_field_has_the_soils_mean() {
    let (analysis, scatters) =
        (problem(&case("cho-undrained"), Method::Bishop).solve().unwrap(), scatters(&case("cho-undrained")));
    let values = Vec::from_iter(
        (0..200)
            .flat_map(|seed| analysis.drawn_field(&scatters, seed, 0.0).unwrap().cells)
            .map(|(_, value)| value),
    );
    let (mean, deviation) = qra_stats::mean_and_deviation(&values);
    close(mean, 23.0, 0.03);
    close(deviation, 6.9, 0.06);
}
