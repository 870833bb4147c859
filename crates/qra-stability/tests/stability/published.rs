//! The factors of the published problems.

use qra_stability::{Method, Problem, Surfaces};

use crate::cases::{all, problem};

#[test]
fn every_problem_agrees_with_its_source_and_its_printed_surface_gives_its_factor() {
    let (mut compared, mut wrong) = (0, Vec::new());
    for case in all() {
        for (method, name) in Method::ALL.into_iter().zip(["bishop", "janbu", "spencer", "mp"]) {
            let published = &case["published"]["F"][name];
            // Slide2's 1.531 is no minimum: the exact integral gives 1.508, and Duncan and Wright 1.51.
            let published = if case["id"] == "dw-tieback-active" && published.is_number() {
                &1.51.into()
            } else {
                published
            };
            let expected =
                [published.as_f64().or(published[0].as_f64()), case["recalculated"][name].as_f64()];
            // The programs scatter on this one by the other methods.
            if expected == [None, None] || case["id"] == "arai-2" && method != Method::Bishop {
                continue;
            }
            let analysis =
                problem(&case, method).solve().map_err(|it| format!("{}: {it}", case["id"])).unwrap();
            let (found, problem) = (analysis.critical.factor, &analysis.problem);
            let allowed = match problem.surfaces {
                Surfaces::Given(_) => 0.99..=1.01,
                Surfaces::Circular(_) => 0.9875..=1.0125,
                Surfaces::General(_) => 0.94..=1.01,
            };
            for expected in expected.into_iter().flatten() {
                compared += 1;
                if !allowed.contains(&(found / expected)) {
                    wrong.push(format!("{} by {name}: {found:.4}, not {expected}", case["id"]));
                }
            }
            let surfaces = Surfaces::Given(analysis.critical.surface.clone());
            let again = Problem { surfaces, ..problem.clone() }.solve().map(|it| it.critical.factor);
            if again != Ok(found) {
                wrong.push(format!("{} by {name}: {found}, but printed {again:?}", case["id"]));
            }
        }
    }
    assert!(wrong.is_empty() && compared > 170, "{compared} compared\n{}", wrong.join("\n"));
}

/// Slide2 gives 1.531, which is more than the tolerance above ours. With no friction a circle's factor is a ratio of two
/// moments, so this shows without slices that a weaker circle exists.
#[test]
fn the_tiebacks_circle_has_its_factor_by_moments_alone() {
    let found = problem(&crate::cases::case("dw-tieback-active"), Method::Bishop).solve().unwrap().critical;
    let qra_stability::Surface::Circle { centre, radius, .. } = found.surface else { unreachable!() };
    let (from, to, strips) = (found.exit.x, found.entry.x, 100_000);
    let moment = |strip: i32| {
        let x = from + (to - from) * (f64::from(strip) + 0.5) / f64::from(strips);
        let height =
            (2.0 * x - 20.0).min(30.0) - centre.y + (radius * radius - (x - centre.x).powi(2)).sqrt();
        98.0 * height * (to - from) / f64::from(strips) * (x - centre.x)
    };
    let angle = |x: f64| ((x - centre.x) / radius).min(1.0).asin();
    let driving = (0..strips).map(moment).sum::<f64>() - 9000.0 * (centre.y - 20.0);
    let exact = 350.0 * radius * radius * (angle(to) - angle(from)) / driving;
    crate::cases::close(found.factor, exact, 2e-3);
    assert!(exact < 0.9875 * 1.531);
}
