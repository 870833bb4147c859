//! The hazard models against closed forms and published figures.
#![cfg(test)]

use qra_hazard::extreme_value::ExtremeValue;
use qra_hazard::stability::{GravitySection, InfiniteSlope, PlanarSlide};
use qra_hazard::{
    Fragility, HazardCurve, Interpolation, LimitState, LoadRange, Margin, ReliabilityError, Variable,
    recurrence, run_out,
};
use qra_stats::{Distribution, Frequency, normal};

#[track_caller]
fn close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "found {found:e}, expected {expected:e}");
}

fn state(
    variables: &[Distribution],
    correlations: &[(usize, usize, f64)],
    margin: fn(&[f64]) -> f64,
) -> LimitState<impl Margin + use<>> {
    let named = variables
        .iter()
        .enumerate()
        .map(|(k, distribution)| Variable::new(format!("x{k}"), distribution.clone()));
    LimitState::new(named.collect(), correlations, margin).unwrap()
}

/// FORM to its own tolerance; each sampler within four of its standard errors.
#[track_caller]
fn all_methods_give(state: &LimitState<impl Margin>, exact: f64) {
    let point = state.form().unwrap();
    close(point.probability.get(), exact, 1e-5);
    let weighted = state.importance_sampling(&point, 50_000, 1).unwrap();
    close(weighted.probability.get(), exact, 4.0 * weighted.standard_error.unwrap() / exact);
    assert!(weighted.standard_error.unwrap() < 0.02 * exact);
    let plain = state.monte_carlo(200_000, 1).unwrap();
    if exact > 1e-4 {
        close(plain.probability.get(), exact, 4.0 * ((1.0 - exact) / exact / 2e5).sqrt());
    } else if exact < 1e-7 {
        assert_eq!((plain.failures, plain.standard_error), (0, None));
        close(plain.probability.get(), 3.0 / 2e5, 2e-3);
    }
}

#[test]
fn linear_margins_down_to_one_in_a_hundred_million() {
    for exact in [0.9, 0.1, 1e-3, 1e-6, 1e-8] {
        let gap = -normal::quantile(exact) * 5.0;
        let variables =
            [Distribution::normal(100.0 + gap, 3.0).unwrap(), Distribution::normal(100.0, 4.0).unwrap()];
        all_methods_give(&state(&variables, &[], |x| x[0] - x[1]), exact);
    }
}

#[test]
fn a_ratio_of_correlated_lognormals() {
    let (a, b) = (1.09_f64.ln(), 1.04_f64.ln());
    for (rank, mean) in [(0.0, 250.0), (0.5, 400.0), (-0.6, 300.0)] {
        let rho = 2.0 * (std::f64::consts::PI * rank / 6.0).sin();
        let beta =
            ((mean / 100.0_f64).ln() - a / 2.0 + b / 2.0) / (a + b - 2.0 * rho * (a * b).sqrt()).sqrt();
        let variables = [
            Distribution::lognormal(mean, 0.3 * mean).unwrap(),
            Distribution::lognormal(100.0, 20.0).unwrap(),
        ];
        let ratio = state(&variables, &[(0, 1, rank)], |x| x[0] / x[1] - 1.0);
        all_methods_give(&ratio, normal::cdf(-beta));
        let point = ratio.form().unwrap();
        close(point.values[0], point.values[1], 1e-6);
    }
}

#[test]
fn tails_that_are_not_normal() {
    all_methods_give(
        &state(&[Distribution::gumbel(0.0, 1.0).unwrap()], &[], |x| 18.42 - x[0]),
        (-18.42_f64).exp(),
    );
    all_methods_give(&state(&[Distribution::uniform(0.0, 1.0).unwrap()], &[], |x| x[0] - 1e-3), 1e-3);
    all_methods_give(&state(&[Distribution::gamma(1.0, 1.0).unwrap()], &[], |x| 7.0 - x[0]), (-7_f64).exp());
}

#[test]
fn a_search_that_does_not_converge_says_so() {
    let x = [Distribution::normal(0.0, 1.0).unwrap()];
    for margin in [
        |x: &[f64]| 1.0 + x[0] * x[0],
        |x: &[f64]| 2.0 + x[0].sin(),
        |x: &[f64]| x[0].exp(),
        |x: &[f64]| (x[0] + 3.5).floor(),
    ] {
        assert!(matches!(state(&x, &[], margin).form(), Err(ReliabilityError::NotConverged(_))));
    }
    assert!(matches!(
        state(&x, &[], |x| x[0].sqrt()).monte_carlo(100, 1),
        Err(ReliabilityError::Undefined(_))
    ));
}

#[test]
fn rank_sensitivities_of_a_linear_margin() {
    let variables = [Distribution::normal(0.0, 3.0).unwrap(), Distribution::normal(0.0, 4.0).unwrap()];
    let pilot = state(&variables, &[], |x| x[0] - x[1]).pilot(20_000, 1).unwrap();
    for (found, rho) in pilot.sensitivities.into_iter().zip([0.6_f64, -0.8]) {
        close(found, 6.0 / std::f64::consts::PI * (rho / 2.0).asin(), 4.0 / 20_000_f64.sqrt());
    }
}

#[test]
fn rates_from_counts_and_magnitudes() {
    let none = recurrence::counted_rate(0.0, 50.0).unwrap();
    close(none.mean(), 0.01, 1e-12);
    // Half the 95th percentile of chi-squared with one degree of freedom.
    close(none.quantile(0.95), 3.841_458_82 / 2.0 / 50.0, 1e-8);
    close(recurrence::volume_class(2.0, 0.5, 1.0, 100.0).unwrap().get(), 1.8, 1e-12);
    close(recurrence::volume_class(2.0, 0.5, 100.0, f64::INFINITY).unwrap().get(), 0.2, 1e-12);
    let chance = recurrence::chance_within(recurrence::from_return_period(475.0).unwrap(), 50.0).unwrap();
    close(chance.get(), 0.1, 1e-3);
    close(recurrence::from_chance(chance, 50.0).unwrap().get(), 1.0 / 475.0, 1e-12);
}

#[test]
fn extreme_values() {
    for law in [ExtremeValue::Gumbel, ExtremeValue::Frechet] {
        let wind = law.through((50.0, 100.0), (100.0, 108.0)).unwrap();
        close(wind.exceedance(100.0), 0.02, 1e-12);
        close(wind.exceedance(108.0), 0.01, 1e-12);
    }
    // Invented maxima; the 100-year levels are SciPy's maximum-likelihood fits.
    let maxima = [112.0, 87.0, 143.0, 98.0, 201.0, 120.0, 76.0, 134.0, 165.0, 105.0];
    close(ExtremeValue::Gumbel.fit(&maxima).unwrap().upper_quantile(0.01), 236.07496, 1e-6);
    close(ExtremeValue::Frechet.fit(&maxima).unwrap().upper_quantile(0.01), 325.43865, 1e-6);
}

#[test]
fn curves_interpolate_compose_and_refuse() {
    let flood = |extrapolate| {
        HazardCurve::from_table(vec![(7800.0, 2.5e-5), (9300.0, 8e-6)], Interpolation::LogLinear, extrapolate)
            .unwrap()
    };
    let pool = |extrapolate| {
        flood(extrapolate).rated(vec![(7800.0, 2466.0), (9300.0, 2467.0)], extrapolate).unwrap()
    };
    close(pool(false).exceedance(2466.5).unwrap().get(), (2.5e-5_f64 * 8e-6).sqrt(), 1e-12);
    let range = LoadRange { from: 2466.0, to: Some(2467.0) };
    close(pool(false).frequency_in(range).unwrap().get(), 1.7e-5, 1e-12);
    close(pool(false).load_in(range, 0.5).unwrap(), 2466.0 + (2.5_f64 / 1.65).ln() / 3.125_f64.ln(), 1e-12);
    close(pool(true).exceedance(2462.0).unwrap().get(), 2.384e-3, 3e-4);
    assert!(pool(false).exceedance(2462.0).unwrap_err().to_string().contains("not extrapolated"));
    assert!(flood(false).load(Frequency::per_year(1e-6).unwrap()).is_err());

    for (third, says) in [
        ((2.0, 0.001), "row 3 of the curve is out of order"),
        ((3.0, 0.05), "row 3 of the curve is not monotonic"),
        ((3.0, 0.0), "row 3"),
    ] {
        let error =
            HazardCurve::from_table(vec![(1.0, 0.1), (2.0, 0.01), third], Interpolation::LogLog, false)
                .unwrap_err();
        assert!(error.to_string().starts_with(says), "{error}");
    }
}

#[test]
fn a_fragility_integral_accounts_for_both_tails() {
    for beta in [1.0, 5.6] {
        let hazard = HazardCurve::of_annual_maximum(Distribution::normal(100.0, 30.0).unwrap());
        let found = Fragility::of_capacity(Distribution::normal(100.0 + 50.0 * beta, 40.0).unwrap())
            .integrate(&hazard)
            .unwrap();
        close(found.upper.get(), normal::cdf(-beta), 1e-6);
        close(found.lower.get(), normal::cdf(-beta), 1e-6);
    }
    let hazard =
        HazardCurve::from_table(vec![(0.0, 0.1), (10.0, 0.02)], Interpolation::Linear, false).unwrap();
    let found = Fragility::from_table(vec![(0.0, 0.01), (10.0, 0.5)], Interpolation::Linear)
        .unwrap()
        .integrate(&hazard)
        .unwrap();
    close(found.lower.get(), 0.08 * 0.255 + 0.02 * 0.5, 1e-12);
    close(found.upper.get(), 0.08 * 0.255 + 0.02 + 0.9 * 0.01, 1e-12);
}

#[test]
fn factors_of_safety_by_hand() {
    let slope = InfiniteSlope::new(30.0, 10.0).unwrap();
    close(slope.factor_of_safety(0.0, 30.0, 20.0, 2.0, 1.0).unwrap(), 0.5, 1e-12);
    close(slope.factor_of_safety(10.0, 0.0, 20.0, 2.0, 0.0).unwrap(), 1.0 / 3f64.sqrt(), 1e-12);

    // A vertical face over a plane at 45°: the block weighs 25 × (10² − 4²) / 2 on a plane 6√2 long.
    let block = PlanarSlide {
        height: 10.0,
        face_angle: 90.0,
        plane_angle: 45.0,
        crack_depth: 4.0,
        crack_water: 2.0,
        unit_weight: 25.0,
        water_unit_weight: 10.0,
    };
    close(
        block.factor_of_safety(30.0, 45.0).unwrap(),
        (30.0 * 12.0 + 1050.0 - 120.0 - 20.0) / (1050.0 + 20.0),
        1e-12,
    );
    // Hoek and Bray's weight for a crack in the face: ½ γ H² (1 − z/H)² cot ψp (cot ψp tan ψf − 1).
    let weight = 1250.0 * 0.04 * (3f64.sqrt() - 1.0);
    close(
        PlanarSlide { face_angle: 60.0, crack_depth: 8.0, crack_water: 0.0, ..block }
            .factor_of_safety(1.0, 0.0)
            .unwrap(),
        4.0 / weight,
        1e-12,
    );

    // A rectangle 10 wide and 12 high: W = 3000, thrust 720, M = 2880. The heel's 127.2 exceeds the water's
    // 120.
    let wall = GravitySection {
        height: 12.0,
        crest_width: 10.0,
        batter: 0.0,
        water_depth: 12.0,
        unit_weight: 25.0,
        water_unit_weight: 10.0,
    };
    close(wall.factor_of_safety(1.0, 100.0, 0.5).unwrap(), (500.0 + 3000.0 - 600.0) / 720.0, 1e-12);
    // 8 wide: e = 2880 / (2400 − 960) = 2, so 6 is uncracked.
    close(
        GravitySection { crest_width: 8.0, ..wall }.factor_of_safety(1.0, 100.0, 0.5).unwrap(),
        (300.0 + 2400.0 - 600.0) / 720.0,
        1e-12,
    );
    // 5.5 wide: e = 2880 / (1650 − 660) = 2.91, so it cracks right through. With linear uplift the resultant
    // is at (2880 + 330 × 5.5 / 6) / 1320 = 2.41, within the base.
    let cracked = GravitySection { crest_width: 5.5, ..wall };
    assert!(cracked.joint(1.0, 100.0, 0.5).unwrap().is_cracked_through);
    close(cracked.factor_of_safety(1.0, 100.0, 0.5).unwrap(), (1650.0 - 330.0) / 720.0, 1e-12);
    // 5 wide: it is at (2880 + 300 × 5 / 6) / 1200 = 2.61, beyond the toe.
    let overturned = GravitySection { crest_width: 5.0, ..wall };
    close(overturned.joint(1.0, 100.0, 0.5).unwrap().sliding, (1500.0 - 300.0) / 720.0, 1e-12);
    assert_eq!(overturned.factor_of_safety(1.0, 100.0, 0.5), Ok(0.0));
}

#[test]
fn run_out_relations() {
    use run_out::Movement::{All, DebrisFlow, Earthflow, Rockfall, Translational};
    for (movement, expected) in
        [(Rockfall, 0.764), (Translational, 0.434), (DebrisFlow, 0.471), (Earthflow, 0.377), (All, 0.499)]
    {
        close(run_out::reach_by_volume(movement.coefficients(), 1000.0).unwrap(), expected, 1.4e-3);
    }
    close(run_out::reach_from_cut(45.0).unwrap(), 0.78, 1e-12);
    close(run_out::reach_on_natural_slope(45.0).unwrap(), 0.857, 1e-12);
    close(run_out::chance_from_loose_fill(0.499_f64.atan().to_degrees()).unwrap().get(), 0.841_344_746, 1e-9);
    close(run_out::chance_of_reaching(10.0, 45.0, 0.5).unwrap().get(), 0.022_750_131_9, 1e-8);
}

#[test]
fn a_battered_section_cracks_by_the_moment_of_its_wedge() {
    // A triangle 12 high and 9 wide: W = 1350 acts 1.5 upstream of the centre, so M = 2880 − 2025 = 855.
    // Then e = 855 / (1350 − 1080) = 19/6, and 3 × (4.5 − e) = 4 is uncracked. The uplift is 120 × (9 − 2).
    let triangle = GravitySection {
        height: 12.0,
        crest_width: 0.0,
        batter: 0.75,
        water_depth: 12.0,
        unit_weight: 25.0,
        water_unit_weight: 10.0,
    };
    close(triangle.factor_of_safety(1.0, 100.0, 0.5).unwrap(), (200.0 + 1350.0 - 840.0) / 720.0, 1e-12);
}

#[test]
fn ends_and_empty_ranges() {
    close(qra_hazard::run_out::angle_to(1.0, 3f64.sqrt()).unwrap(), 30.0, 1e-12);
    close(qra_hazard::Estimate::from_count(22_750, 1_000_000).beta(), 2.0, 1e-5);
    assert!(qra_hazard::recurrence::volume_class(1.0, 1.0, 5.0, 5.0).is_err());

    let line = qra_hazard::Relation::new(
        vec![(1.0, 0.0), (2.0, 10.0)],
        Interpolation::Linear,
        qra_hazard::Trend::Any,
    )
    .unwrap();
    close(line.at(2.0_f64.next_up()).unwrap(), 10.0, 1e-12);
    assert!(line.at(2.000_001).is_err());

    // No load reaches this range, so its loads are spread evenly.
    let bounded = HazardCurve::of_annual_maximum(Distribution::uniform(0.0, 1.0).unwrap());
    close(bounded.load_in(LoadRange { from: 2.0, to: Some(4.0) }, 0.25).unwrap(), 2.5, 1e-12);
}
