//! Slopes whose factor has a formula or a chart.

use qra_stability::{
    AboveGround, Bond, Layer, Limits, Method, Nail, Point, Problem, Slope, Soil, Span, StripLoad, Surface,
    Surfaces, Water,
};

use crate::cases::close;

pub(crate) fn points(all: &[[f64; 2]]) -> Vec<Point> {
    all.iter().copied().map(Point::from).collect()
}

/// Of one soil, whose unit weight is 20.
pub(crate) fn uniform(ground: &[[f64; 2]], cohesion: f64, friction: f64) -> Slope {
    let soils = vec![Soil { unit_weight: 20.0, cohesion, friction, ..Soil::default() }];
    Slope { ground: points(ground), soils, layers: vec![Layer::default()], ..Slope::default() }
}

fn by_circles(slope: Slope) -> f64 {
    Problem::new(slope, Method::Bishop, Surfaces::Circular(Limits::default()))
        .solve()
        .unwrap()
        .critical
        .factor
}

fn tan(degrees: f64) -> f64 {
    degrees.to_radians().tan()
}

#[test]
fn a_long_shallow_slide_is_an_infinite_slope() {
    let ground = [[0.0, 0.0], [20_000.0, 10_000.0]];
    let slope = Slope {
        water: Water { table: points(&[[0.0, -1.0], [20_000.0, 9999.0]]), ..Water::default() },
        kh: 0.1,
        ..uniform(&ground, 8.0, 32.0)
    };
    let surface =
        Surface::Points(points(&[[0.0, 0.0], [4.0, -1.0], [19_996.0, 9995.0], [20_000.0, 10_000.0]]));
    let (sin, cos) = 0.5_f64.atan().sin_cos();
    let (weight, water) = (20.0 * 3.0 * cos, 9.81 * 2.0);
    let expected = (8.0 + (weight * (cos - 0.1 * sin) - water) * tan(32.0)) / (weight * (sin + 0.1 * cos));
    for method in [Method::Janbu, Method::Spencer, Method::MorgensternPrice] {
        let found = Problem::new(slope.clone(), method, Surfaces::Given(surface.clone())).solve().unwrap();
        close(found.critical.factor, expected, 2e-3);
    }
    close(
        by_circles(uniform(&[[0.0, 0.0], [10.0, 0.0], [30.0, 10.0], [50.0, 10.0]], 0.0, 35.0)),
        tan(35.0) / 0.5,
        1e-3,
    );
}

#[test]
fn circles_give_taylors_stability_numbers() {
    // Taylor (1937): c / (F γ H) for the slope's angle and the friction that is mobilised.
    for (angle, friction, number) in
        [(90.0, 0.0, 0.261), (75.0, 0.0, 0.219), (60.0, 0.0, 0.191), (45.0, 15.0, 0.083), (30.0, 10.0, 0.075)]
    {
        let run = if angle == 90.0 { 0.0 } else { 10.0 / tan(angle) };
        close(
            by_circles(uniform(
                &[[-30.0, 0.0], [0.0, 0.0], [run, 10.0], [60.0, 10.0]],
                200.0 * number,
                friction,
            )),
            1.0,
            0.01,
        );
    }
    // On a flatter slope in deep clay the circle grows without end, and the number is 0.181.
    close(
        by_circles(uniform(&[[-400.0, 0.0], [0.0, 0.0], [20.0, 10.0], [420.0, 10.0]], 36.2, 0.0)),
        1.0,
        0.005,
    );
}

#[test]
fn a_strip_on_level_clay_fails_at_fellenius_pressure() {
    let load = StripLoad { between: Span { from: 0.0, to: 4.0 }, pressures: [55.2; 2] };
    close(
        by_circles(Slope { strip_loads: vec![load], ..uniform(&[[-20.0, 0.0], [20.0, 0.0]], 10.0, 0.0) }),
        1.0,
        0.005,
    );
}

#[test]
fn a_nailed_wedge_has_the_factor_of_its_forces() {
    let (weight, length, sin) = (0.5 * 20.0 * 36.0, 72_f64.sqrt(), 0.5_f64.sqrt());
    // The nail meets the plane 3 m along its 8 m: the plate and that bond hold 14 + 36, on each 2 m.
    let nail = Nail {
        head: Point { x: 0.0, y: 3.0 },
        tip: Point { x: 8.0, y: 3.0 },
        tensile: 100.0,
        spacing: 2.0,
        bond: Some(Bond { per_length: 12.0, plate: 14.0 }),
        is_active: true,
    };
    let factor = |nail, method| {
        let slope = Slope {
            nails: vec![nail],
            ..uniform(&[[-5.0, 0.0], [0.0, 0.0], [0.0, 6.0], [15.0, 6.0]], 10.0, 30.0)
        };
        let plane = Surfaces::Given(Surface::Points(points(&[[0.0, 0.0], [6.0, 6.0]])));
        Problem::new(slope, method, plane).solve().unwrap().critical.factor
    };
    for method in Method::ALL {
        close(
            factor(nail, method),
            (10.0 * length + (weight + 25.0) * sin * tan(30.0)) / ((weight - 25.0) * sin),
            1e-5,
        );
        let passive = factor(Nail { is_active: false, ..nail }, method);
        close(
            passive * weight * sin,
            10.0 * length + (weight + 25.0 / passive) * sin * tan(30.0) + 25.0 * sin,
            1e-5,
        );
    }
}

#[test]
fn a_slope_under_water_is_a_dry_one_of_buoyant_weight() {
    let ground = [[-20.0, 0.0], [0.0, 0.0], [0.0, 3.0], [4.0, 3.0], [4.0, 5.0], [9.0, 8.0], [30.0, 8.0]];
    let mut dry = uniform(&ground, 12.0, 25.0);
    dry.soils[0].unit_weight -= 9.81;
    let under = |above_ground| {
        let water = Water { table: points(&[[-20.0, 30.0], [30.0, 30.0]]), above_ground, ..Water::default() };
        by_circles(Slope { water, ..uniform(&ground, 12.0, 25.0) })
    };
    close(under(AboveGround::Ponded), by_circles(dry), 2e-3);
    let full =
        Slope { water: Water { table: points(&ground), ..Water::default() }, ..uniform(&ground, 12.0, 25.0) };
    close(under(AboveGround::RunsOff), by_circles(full), 1e-6);
    assert!(under(AboveGround::Artesian) < under(AboveGround::RunsOff));
}

#[test]
fn a_steep_wedge_is_held_by_nails_that_dip() {
    let (sin, cos) = 15_f64.to_radians().sin_cos();
    let factor = |is_active| {
        let tip = Point { x: 8.0 * cos, y: 5.0 - 8.0 * sin };
        let nail =
            Nail { head: Point { x: 0.0, y: 5.0 }, tip, tensile: 100.0, spacing: 1.0, bond: None, is_active };
        let slope = Slope {
            nails: vec![nail],
            ..uniform(&[[-5.0, 0.0], [0.0, 0.0], [0.0, 8.0], [15.0, 8.0]], 5.0, 30.0)
        };
        let plane = Surfaces::Given(Surface::Points(points(&[[0.0, 0.0], [8.0 / tan(80.0), 8.0]])));
        Problem::new(slope, Method::Janbu, plane).solve().unwrap().critical.factor
    };
    // The nail is at 95° to the plane.
    let ((sin, cos), (pressing, along)) = (80_f64.to_radians().sin_cos(), 95_f64.to_radians().sin_cos());
    let (weight, cohesion) = (640.0 / tan(80.0), 40.0 / sin);
    close(
        factor(true),
        (cohesion + (weight * cos + 100.0 * pressing) * tan(30.0)) / (weight * sin - 100.0 * along),
        1e-5,
    );
    close(
        factor(false) * weight * sin,
        cohesion + (weight * cos + 100.0 * pressing / factor(false)) * tan(30.0),
        1e-5,
    );
}
