//! What the charts draw, read back from their SVG.

#![cfg(test)]

use qra_chart::Style;
use qra_harness::{assess, close, example, one_loss};

fn attribute<'a>(tag: &'a str, name: &str) -> &'a str {
    tag.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

/// Where the label with this text stands.
fn label(svg: &str, text: &str) -> (f64, f64) {
    let tag = svg
        .split("<text")
        .find(|tag| tag.split_once('>').unwrap().1.split('<').next().unwrap().trim() == text)
        .unwrap();
    (attribute(tag, "x").parse().unwrap(), attribute(tag, "y").parse().unwrap())
}

/// The first line in the colour of the upper limit, as log N and log F by the axes' own labels.
fn upper_line(svg: &str) -> Vec<(f64, f64)> {
    let (one, ten) = (label(svg, "1").0, label(svg, "10").0);
    let (high, low) = (label(svg, "10⁻³").1, label(svg, "10⁻⁹").1);
    let tag = svg.split("<polyline").find(|tag| tag.contains("#96241E")).unwrap();
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap();
        (
            (x.parse::<f64>().unwrap() - one) / (ten - one),
            -3.0 - 6.0 * (y.parse::<f64>().unwrap() - high) / (low - high),
        )
    };
    attribute(tag, "points").split_whitespace().map(point).collect()
}

/// Coordinates are rounded to a tenth of a point in some hundreds, which is the tolerance.
#[test]
fn the_drawn_criterion_line_has_its_slope_even_where_it_leaves_the_frame() {
    for (header, slope, intercept) in [
        ("criteria = 'hk-geo-three-zone'\ndevelopment = 'new'", -1.0, -3.0),
        ("criteria = 'uk-hse'", -1.0, -2.0),
        ("criteria = 'netherlands'", -2.0, -3.0),
    ] {
        let results = assess(&format!("{header}\n{}", one_loss("1e-8", "2000")));
        let line = upper_line(&qra_chart::fn_chart(&results, &Style::default(), 300.0, true));
        let ((x0, y0), (x1, y1)) = (line[0], line[line.len() - 1]);
        close((y1 - y0) / (x1 - x0), slope, 3e-3);
        close(y0 - slope * x0, intercept, 3e-3);
        assert!(y1 >= -9.001);
    }
}

#[test]
fn every_region_is_named() {
    let svg = qra_chart::fn_chart(&example("shek-kip-mei"), &Style::default(), 300.0, true);
    let [unacceptable, alarp, acceptable, scrutiny] =
        ["Unacceptable", "ALARP", "Broadly acceptable", "Intense scrutiny"].map(|name| label(&svg, name));
    assert!(unacceptable.1 < alarp.1 && acceptable.0 < scrutiny.0);
}

#[test]
fn a_tree_takes_one_page_to_forty_scenarios_and_is_split_beyond() {
    let pages = |results: &qra_analysis::Results, id: &str| {
        let hazard = &results.hazards[id];
        let pages = qra_chart::event_tree(hazard, &results.trees[&hazard.tree], &Style::default());
        pages.iter().map(|page| page.scenarios).collect::<Vec<_>>()
    };
    assert_eq!(pages(&example("shek-kip-mei"), "deep"), [(1, 40)]);
    let questions: String = (0..6)
        .map(|n| format!("[[trees.t.questions]]\nid = 'q{n}'\nbranches = {{ a = 0.5, b = 0.5 }}\n"))
        .collect();
    assert_eq!(pages(&assess(&(one_loss("1", "1") + &questions)), "h"), [(1, 32), (33, 64)]);
}

#[test]
fn a_large_tree_is_drawn_on_sheets_that_hold_every_event() {
    let events: String = (0..120).map(|n| format!("e{n} = 0.01\n")).collect();
    let names = |range: std::ops::Range<usize>, stem: &str| {
        range.map(|n| format!("'{stem}{n}'")).collect::<Vec<_>>().join(", ")
    };
    let gates: String = (0..10).map(|n| format!("g{n}.and = [{}]\n", names(7 * n..7 * n + 7, "e"))).collect();
    let tree = format!(
        "[fault_trees.t]\ntop = 'top'\n[fault_trees.t.gates]\ntop.or = [{}, {}]\n{gates}",
        names(0..10, "g"),
        names(70..120, "e")
    );
    let results = assess(&format!("[events]\n{events}{tree}"));
    let drawn = qra_chart::fault_tree(&results.logic, results.fault_trees["t"].top, &Default::default());
    let all: String = drawn.sheets.iter().map(|(svg, _)| svg.as_str()).collect();
    assert!(drawn.complete && drawn.sheets.len() > 2);
    assert!((0..120).all(|n| all.matches(&format!("\ne{n}\n")).count() == 1));
}
