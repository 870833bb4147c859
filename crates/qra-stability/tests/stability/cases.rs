//! The problems in `published.json`.
//!
//! Each names its source. The figures were read in the transcriptions of xslope and cSlope and in an extract of the
//! Slide2 verification manual, not in the papers. `recalculated` is from a separate program, and is not published.

use qra_stability::{
    Bond, Crack, Layer, Limits, LineLoad, Method, Nail, Point, Problem, Slope, Soil, Span, StripLoad,
    Surface, Surfaces, Water,
};
use serde_json::Value;

#[track_caller]
pub(crate) fn close(found: f64, expected: f64, relative: f64) {
    assert!((found / expected - 1.0).abs() <= relative, "{found} is not within {relative} of {expected}");
}

pub(crate) fn all() -> Vec<Value> {
    serde_json::from_str(include_str!("published.json")).unwrap()
}

pub(crate) fn case(id: &str) -> Value {
    all().into_iter().find(|it| it["id"] == id).unwrap()
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

pub(crate) fn list<T>(value: &Value, read: impl Fn(&Value) -> T) -> Vec<T> {
    value.as_array().into_iter().flatten().map(read).collect()
}

fn point(value: &Value) -> Point {
    Point { x: number(&value[0]), y: number(&value[1]) }
}

fn span(value: &Value) -> Span {
    if value.is_null() { Span::ALL } else { Span { from: number(&value[0]), to: number(&value[1]) } }
}

fn slope(case: &Value) -> Slope {
    let crack = &case["tension_crack"];
    Slope {
        ground: list(&case["ground"], point),
        base: list(&case["base"], point),
        soils: list(&case["materials"], |it| {
            Soil::of(
                ["gamma", "c", "phi", "ru", "c_gradient"].map(|key| number(&it[key])),
                it["c_datum"].as_f64(),
            )
        }),
        layers: list(&case["layers"], |it| Layer {
            soil: number(&it["material"]) as usize,
            top: list(&it["top"], point),
        }),
        water: Water {
            table: list(&case["piezometric_line"], point),
            unit_weight: number(&case["gamma_w"]),
            ..Water::default()
        },
        kh: number(&case["kh"]),
        crack: crack["depth"]
            .as_f64()
            .map(|depth| Crack { depth, water_depth: number(&crack["water_depth"]) }),
        strip_loads: list(&case["strip_loads"], |it| StripLoad {
            between: span(&it["x"]),
            pressures: [0, 1].map(|at| number(&it["q"][at])),
        }),
        line_loads: list(&case["line_loads"], |it| LineLoad { x: number(&it["x"]), force: number(&it["p"]) }),
        nails: list(&case["reinforcement"], |it| Nail {
            head: point(&it["head"]),
            tip: point(&it["tip"]),
            tensile: number(&it["tensile"]),
            spacing: number(&it["spacing"]),
            bond: it["bond"].as_f64().map(|per_length| Bond { per_length, plate: number(&it["plate"]) }),
            is_active: it["mode"] == "active",
        }),
    }
}

pub(crate) fn problem(case: &Value, method: Method) -> Problem {
    let surface = &case["surface"];
    let limits =
        Limits { entry: span(&surface["entry_x"]), exit: span(&surface["exit_x"]), depth: Span::ALL };
    let surfaces = match surface["family"].as_str().or(surface["type"].as_str()).unwrap() {
        "circular" => Surfaces::Circular(limits),
        "noncircular" => Surfaces::General(limits),
        "polyline" => Surfaces::Given(Surface::Points(list(&surface["points"], point))),
        _ => Surfaces::Given(Surface::Circle {
            centre: Point { x: number(&surface["xc"]), y: number(&surface["yc"]) },
            radius: number(&surface["r"]),
            between: span(&surface["x_range"]),
        }),
    };
    Problem::new(slope(case), method, surfaces)
}
