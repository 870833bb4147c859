//! Slope stability, beside pyslope and xslope.

use std::time::Instant;

use qra_stability::{Layer, Limits, Method, Point, Problem, Slope, Soil, Span, Surfaces};

use super::Targets;
use super::measure::{self, median};
use crate::process::{python, qra};
use crate::workspace::{Result, root};

/// A peer is as accurate as we are when its factor is within this share of ours.
const ALIKE: f64 = 0.001;

/// The median time of a whole process, and a figure of its results.
fn ours(name: &str, key: &str, runs: usize) -> Result<(f64, f64)> {
    let file = root().join("xtask/benches").join(name);
    let runs = (0..runs)
        .map(|_| measure::run(qra()?.arg("run").arg(&file).arg("--json")))
        .collect::<Result<Vec<_>>>()?;
    let json: serde_json::Value = serde_json::from_str(&runs[0].output)?;
    Ok((
        median(runs.iter().map(|it| it.seconds).collect()),
        json["stability"]["slope"][key].as_f64().unwrap_or(f64::NAN),
    ))
}

/// The same for a peer's factor.
fn theirs(script: &str, argument: usize) -> Result<(f64, f64)> {
    let run =
        measure::run(python().arg(root().join("xtask/benches").join(script)).arg(argument.to_string()))?;
    Ok((run.seconds, run.output.lines().last().unwrap_or_default().parse()?))
}

/// Each circle is cut into slices and solved, as in a search.
fn surfaces_a_second() -> Result<f64> {
    let slope = Slope {
        ground: [[20.0, 25.0], [30.0, 25.0], [50.0, 35.0], [70.0, 35.0]].map(Point::from).to_vec(),
        soils: vec![Soil { unit_weight: 20.0, cohesion: 3.0, friction: 19.6, ..Soil::default() }],
        layers: vec![Layer::default()],
        ..Slope::default()
    };
    let circle = |number: u32| {
        let [exit, entry, offset] =
            [number % 100, number / 100 % 100, number / 10_000].map(|it| f64::from(it) / 100.0);
        let (from, to) = (22.0 + 8.0 * exit, 50.0 + 12.0 * entry);
        let centre = Point {
            x: 0.5 * (from + to) - 10.0 * (0.3 + 0.5 * offset),
            y: 30.0 + (to - from) * (0.3 + 0.5 * offset),
        };
        (centre, (centre.x - from).hypot(centre.y - 25.0), Span { from, to })
    };
    let (problem, circles) = (
        Problem::new(slope, Method::Bishop, Surfaces::Circular(Limits::default())),
        Vec::from_iter((0..1_000_000).map(circle)),
    );
    let rate = |_| {
        let start = Instant::now();
        Ok(problem.factors_on(&circles)?.iter().flatten().count() as f64 / start.elapsed().as_secs_f64())
    };
    Ok(median((0..3).map(rate).collect::<Result<_>>()?))
}

pub(super) fn run(targets: &mut Targets) -> Result<()> {
    println!("Bishop's method with 40 slices, on one core");
    targets.at_least("surfaces a second", surfaces_a_second()?, 500_000.0);

    let (seconds, factor) = ours("acads-1a.toml", "factor_of_safety", 15)?;
    println!("ACADS 1(a), as a whole process: qra finds {factor:.4} in {seconds:.4} s");
    let mut fastest = f64::INFINITY;
    for (script, efforts) in [
        ("acads_xslope.py", &[0][..]),
        ("acads_pyslope.py", &[1000, 2000, 4000, 8000, 16_000, 32_000, 64_000]),
    ] {
        for &effort in efforts {
            let (seconds, found) = theirs(script, effort)?;
            println!("  {script} {effort}: {found:.4} in {seconds:.2} s");
            if found < factor * (1.0 + ALIKE) {
                fastest = fastest.min(seconds);
                break;
            }
        }
    }
    targets.at_least(
        "speed over the faster, at the same accuracy",
        if fastest.is_finite() { fastest / seconds } else { f64::NAN },
        50.0,
    );

    let (seconds, probability) = ours("cho-2.toml", "probability", 3)?;
    println!("Cho's second example with 50,000 fields, median of 3: a probability of {probability:.4}");
    targets.at_most("seconds", seconds, 4.0);
    Ok(())
}
