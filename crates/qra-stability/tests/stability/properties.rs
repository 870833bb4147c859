//! What must hold of any slope.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qra_stability::{
    Analysis, Crack, Layer, Limits, Method, Point, Problem, Slope, Soil, Span, Surfaces, Water,
};

use crate::cases::{case, close, problem};
use crate::closed_forms::{points, uniform};

prop_compose! {
    /// Two benches, a dipping layer and a water table.
    fn slopes()(
        runs in [0.0..15.0, 0.5..6.0, 2.0..15.0],
        heights in [2.0..9.0, 2.0..9.0],
        strengths in [(2.0..40.0, 0.0..38.0), (2.0..40.0, 0.0..38.0)],
        levels in [-4.0..6.0, -4.0..12.0, -3.0..3.0],
        kh in 0.0..0.15,
        crack in proptest::option::of(0.5..2.0),
    ) -> Slope {
        let [first, berm, second]: [f64; 3] = runs;
        let top = heights[0] + heights[1];
        let ground = [[-30.0, 0.0], [0.0, 0.0], [first, heights[0]], [first + berm, heights[0]], [first + berm + second, top], [80.0, top]];
        Slope {
            ground: points(&ground),
            base: points(&[[-30.0, -8.0], [80.0, -6.0]]),
            soils: strengths.map(|(cohesion, friction)| Soil { unit_weight: 19.0, cohesion, friction, ..Soil::default() }).to_vec(),
            layers: vec![Layer::default(), Layer { soil: 1, top: points(&[[-30.0, levels[0]], [80.0, levels[1]]]) }],
            water: Water { table: points(&[[-30.0, levels[2]], [80.0, levels[2]]]), ..Water::default() },
            kh,
            crack: crack.map(|depth| Crack { depth, water_depth: 0.5 * depth }),
            ..Slope::default()
        }
    }
}

fn moved(slope: &Slope, change: impl Fn(Point) -> Point) -> Slope {
    let mut slope = slope.clone();
    let tops = slope.layers.iter_mut().map(|it| &mut it.top);
    for line in [&mut slope.ground, &mut slope.base, &mut slope.water.table].into_iter().chain(tops) {
        line.iter_mut().for_each(|point| *point = change(*point));
        if line.first().map(|it| it.x) > line.last().map(|it| it.x) {
            line.reverse();
        }
    }
    slope
}

fn circles(slope: Slope) -> Problem {
    Problem::new(slope, Method::Bishop, Surfaces::Circular(Limits::default()))
}

fn factor(problem: Problem) -> f64 {
    problem.solve().unwrap().critical.factor
}

fn opinions(analysis: &Analysis) -> String {
    analysis
        .second_opinions()
        .into_iter()
        .chain(analysis.missed_by_circles(None).doubts)
        .map(|it| it.message)
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(16), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn mirroring_moving_and_scaling_change_nothing(slope in slopes(), scale in 0.2..30.0) {
        let expected = factor(circles(slope.clone()));
        close(factor(circles(moved(&slope, |it| Point { x: 836_000.0 - it.x, y: it.y + 120.0 }))), expected, 3e-3);
        let mut scaled = moved(&slope, |it| Point { x: it.x * scale, y: it.y * scale });
        scaled.soils.iter_mut().for_each(|soil| soil.cohesion *= scale);
        scaled.crack = slope.crack.map(|it| Crack { depth: it.depth * scale, water_depth: it.water_depth * scale });
        close(factor(circles(scaled)), expected, 3e-3);
    }

    #[test]
    fn the_printed_surface_gives_the_printed_factor_and_more_slices_nearly_so(slope in slopes(), method in 0..4_usize, is_general: bool) {
        let surfaces = if is_general && method > 0 { Surfaces::General } else { Surfaces::Circular };
        let found = Problem::new(slope, Method::ALL[method], surfaces(Limits::default())).solve().unwrap();
        prop_assume!(found.critical.is_solved);
        let given = Problem { surfaces: Surfaces::Given(found.critical.surface.clone()), ..found.problem.clone() };
        close(factor(given.clone()), found.critical.factor, 1e-12);
        let finer = Problem { slices: 400, ..given }.solve().unwrap();
let ratio = finer.critical.factor / found.critical.factor;
        if method < 2 {
            close(ratio, 1.0, 0.005);
        } else if ratio < 0.99 {
            // The rigorous methods can have two roots. The higher must never pass without a word.
            prop_assert!(opinions(&found).contains("more slices"));
        } else if finer.critical.is_solved && !found.critical.slices.iter().any(|it| it.is_in_tension()) {
            close(ratio, 1.0, 0.01);
        }
        if finer.critical.is_solved {
            close(ratio, 1.0, 0.03);
        }
    }

    #[test]
    fn no_narrower_search_finds_a_weaker_circle(slope in slopes(), exit in -10.0..20.0, entry in 0.0..40.0) {
        let limits = Limits { exit: Span { from: exit, to: exit + 6.0 }, entry: Span { from: entry, to: entry + 10.0 }, depth: Span::ALL };
        let whole = factor(circles(slope.clone()));
        for narrower in [Problem::new(slope.clone(), Method::Bishop, Surfaces::Circular(limits)), Problem { classes: vec![3.0, 10.0, 30.0, 100.0, 300.0], ..circles(slope.clone()) }] {
            let found = narrower.solve().map_or(f64::INFINITY, |it| it.critical.factor);
            prop_assert!(found > 0.995 * whole, "{found} is below {whole}");
        }
    }
}

#[test]
fn a_low_cut_in_a_long_hillside_is_found_on_either_face() {
    let near =
        factor(circles(uniform(&[[190.0, 38.0], [200.0, 40.0], [201.0, 43.0], [211.0, 45.0]], 5.0, 30.0)));
    let hill = [[0.0, 0.0], [200.0, 40.0], [201.0, 43.0], [401.0, 83.0], [900.0, 0.0]];
    close(factor(circles(uniform(&hill, 5.0, 30.0))), near, 2e-3);
    close(factor(circles(moved(&uniform(&hill, 5.0, 30.0), |it| Point { x: -it.x, ..it }))), near, 2e-3);
}

#[test]
fn each_class_has_its_own_weakest_surface() {
    let sand = uniform(&[[0.0, 0.0], [20.0, 0.0], [40.0, 10.0], [70.0, 10.0]], 0.0, 35.0);
    let found = Problem { classes: vec![20.0, 100.0, 1e6], ..circles(sand) }.solve().unwrap();
    let [Some(skin), Some(middle), Some(deep), None] = &found.classes[..] else { unreachable!() };
    assert!(skin.factor < middle.factor && middle.factor < deep.factor);
    close(middle.area, 20.0, 0.02);
    close(deep.area, 100.0, 0.02);
    assert!(found.doubts().iter().any(|it| it.message.contains("no surface of this class fits")));
}

#[test]
fn circles_are_doubted_where_a_seam_is_weaker() {
    let doubt = |id| opinions(&problem(&case(id), Method::Bishop).solve().unwrap());
    assert!(
        doubt("james-bay-circular").contains("1.45, but a general search by Spencer's method finds 1.16")
    );
    assert_eq!(doubt("arai-2"), "");
}

#[test]
fn circles_are_doubted_where_the_base_stops_them() {
    let clay = uniform(&[[0.0, 0.0], [50.0, 0.0], [80.0, 10.0], [150.0, 10.0]], 30.0, 0.0);
    let found = circles(Slope { base: points(&[[0.0, -2.0], [150.0, -2.0]]), ..clay }).solve().unwrap();
    assert!(opinions(&found).contains("a general search"));
}

#[test]
fn a_crack_is_doubted_where_a_shallower_one_is_worse() {
    let doubt = |depth: f64| {
        let cut = uniform(&[[0.0, 0.0], [20.0, 0.0], [26.0, 10.0], [70.0, 10.0]], 25.0, 32.0);
        opinions(&circles(Slope { crack: Some(Crack { depth, water_depth: depth }), ..cut }).solve().unwrap())
    };
    assert!(doubt(9.5).contains("a shallower tension crack, of 7.6"));
    assert_eq!(doubt(4.0), "");
}

/// The method's root is lost if this surface moves by a nanometre.
#[test]
fn a_factor_that_its_printed_surface_does_not_give_is_doubted() {
    let (low, high) = (6.758160424385122, 8.810258884464801);
    let soil = |cohesion, friction| Soil { unit_weight: 19.0, cohesion, friction, ..Soil::default() };
    let across = |left, right| points(&[[-30.0, left], [80.0, right]]);
    let slope = Slope {
        ground: points(&[
            [-30.0, 0.0],
            [0.0, 0.0],
            [12.126950519077308, low],
            [16.929749564128603, low],
            [31.530198937631155, high],
            [80.0, high],
        ]),
        base: across(-8.0, -6.0),
        soils: vec![
            soil(39.892721318018616, 17.865526724387433),
            soil(2.2360241194961232, 3.8860893082000296),
        ],
        layers: vec![
            Layer::default(),
            Layer { soil: 1, top: across(1.9366797728712546, -1.9700192045273492) },
        ],
        water: Water { table: across(1.0237292377481473, 1.0237292377481473), ..Water::default() },
        kh: 0.037562487903333115,
        crack: Some(Crack { depth: 1.6370264084550292, water_depth: 0.8185132042275146 }),
        ..Slope::default()
    };
    let found =
        Problem::new(slope, Method::MorgensternPrice, Surfaces::General(Limits::default())).solve().unwrap();
    let again = factor(Problem {
        surfaces: Surfaces::Given(found.critical.surface.clone()),
        ..found.problem.clone()
    });
    assert_eq!(again != found.critical.factor, opinions(&found).contains("as it is printed"));
}

#[test]
fn an_ample_factor_on_the_base_is_doubted_only_where_it_may_fail() {
    let clay = uniform(&[[0.0, 0.0], [50.0, 0.0], [80.0, 10.0], [150.0, 10.0]], 42.0, 0.0);
    let found = circles(Slope { base: points(&[[0.0, -2.0], [150.0, -2.0]]), ..clay }).solve().unwrap();
    let missed = |deviation: f64| {
        let scatters = [crate::probability::with_cohesion("clay", 42.0, deviation)];
        found
            .missed_by_circles(Some((&scatters, &found.reliability(&scatters, 320, 1).unwrap())))
            .doubts
            .len()
    };
    assert_eq!([0.4, 12.0].map(missed), [0, 1]);
}

/// Limit analysis puts γH/c between 3.77 and 3.79 for a vertical cut in clay. Spencer's method has lower roots.
#[test]
fn a_general_search_under_a_vertical_cut_passes_over_false_roots() {
    let cut = uniform(&[[-20.0, 0.0], [0.0, 0.0], [0.0, 5.0], [40.0, 5.0]], 25.0, 0.0);
    let number = cut.soils[0].unit_weight * 5.0 / 25.0;
    let slope = Slope { base: points(&[[-20.0, -10.0], [40.0, -10.0]]), ..cut };
    let found = Problem::new(slope, Method::Spencer, Surfaces::General(Limits::default())).solve().unwrap();
    // Limit analysis gives 3.78.
    close(found.critical.factor * number, 3.78, 0.06);
    assert!(!opinions(&found).contains("as it is printed"));
}

#[test]
fn a_skin_of_sand_that_crops_out_has_the_factor_of_an_infinite_slope() {
    let mut slope = uniform(&[[-20.0, 0.0], [0.0, 0.0], [10.0, 10.0], [40.0, 10.0]], 10.0, 30.0);
    slope.base = points(&[[-20.0, -10.0], [40.0, -10.0]]);
    slope.soils.push(Soil { cohesion: 0.0, friction: 12.0, ..slope.soils[0] });
    for (soil, lift) in [(1, 0.1), (0, 0.0)] {
        slope
            .layers
            .push(Layer { soil, top: points(&[[-20.0, lift - 4.1], [0.0, lift + 0.4], [40.0, lift + 9.9]]) });
    }
    let found = Problem::new(slope, Method::Spencer, Surfaces::General(Limits::default())).solve().unwrap();
    // No mass is thinner than 5 cm, so the search may find more, and must not find less.
    assert!(found.critical.factor > 0.99 * 12_f64.to_radians().tan(), "{}", found.critical.factor);
    assert!(found.critical.factor < 1.0);
}

#[test]
fn no_circle_of_a_fine_grid_fails_with_a_larger_mass_than_the_largest_that_is_found() {
    let ground = uniform(&[[-30.0, 0.0], [0.0, 0.0], [12.0, 10.0], [60.0, 10.0]], 6.0, 20.0);
    let problem = circles(Slope { base: points(&[[-30.0, -10.0], [60.0, -10.0]]), ..ground });
    let through_toe = |step: u32| {
        let centre = Point { x: f64::from(step % 30) - 20.0, y: 11.0 + f64::from(step / 30) };
        let surface = qra_stability::Surface::Circle {
            centre,
            radius: centre.x.hypot(centre.y),
            between: Span { from: 0.0, to: 60.0 },
        };
        let mass = Problem { surfaces: Surfaces::Given(surface), ..problem.clone() }.solve().ok()?.critical;
        (mass.factor < 1.0).then_some(mass.area)
    };
    let by_grid = (0..900).filter_map(through_toe).fold(0.0, f64::max);
    let found = problem.solve().unwrap().largest_failing()[0].unwrap();
    assert!((0.99 * by_grid..1.15 * by_grid).contains(&found), "{found} against {by_grid}");
}
