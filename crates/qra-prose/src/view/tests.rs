//! The choices, on projects whose answers can be seen at a glance.

use qra_harness::{assess, close};
use qra_risk::FnPoint;

use super::hazards::listed_scenarios;
use super::site::{CurveTable, SiteView};

const HONG_KONG: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";

#[test]
fn the_best_option_is_that_with_the_lowest_adjusted_cost() {
    // `cheap` costs 100 for 0.005 lives. `wall` costs 300 for 0.01, but it alone avoids the loss of 250 a
    // year.
    let results = assess(
        "[parameters]\nrate = 0.01\n[hazards.h]\nfrequency = 'rate'\ntree = 't'\n\
         [[trees.t.outcomes]]\nfatalities = 1\neconomic_loss = 'if(rate > 0.007, 25000, 50000)'\n\
         [options]\ncheap = { parameters.rate = 0.005, annual_cost = 100 }\n\
         idle = { parameters.rate = 0.01, annual_cost = 1 }\nfree = { parameters.rate = 0.001 }\n\
         wall = { parameters.rate = 0, annual_cost = 300 }",
    );
    close(results.options["cheap"].adjusted_cost_per_life_saved.unwrap(), 100.0 / 0.005, 1e-9);
    close(results.options["wall"].adjusted_cost_per_life_saved.unwrap(), 50.0 / 0.01, 1e-9);
    let view = SiteView::of(&results);
    assert_eq!(view.summary.best_option, Some("wall"));
    assert_eq!(view.options.costed, ["cheap", "idle", "wall"]);
}

#[test]
fn the_highest_individual_risk_is_not_that_of_the_largest_group_or_the_last() {
    let results = assess(&format!(
        "{HONG_KONG}[groups]\na = {{ people = 100 }}\nb = {{ people = 1, title = 'Warden' }}\n\
         c = {{ people = 5 }}\n[hazards.h]\nfrequency = 1e-3\ntree = 't'\n\
         [[trees.t.outcomes]]\nlethality = {{ a = 0.01, b = 0.5, c = 0.02 }}"
    ));
    let view = SiteView::of(&results);
    let highest = view.highest_individual.unwrap();
    assert_eq!((highest.title, highest.region), ("Warden", Some(qra_risk::Region::Unacceptable)));
    close(highest.risk, 5e-4, 1e-12);
    assert!(!view.verdict.is_harmless);
}

#[test]
fn a_comfortable_margin_is_not_shown_beside_an_unacceptable_verdict() {
    let kinds = |frequency: &str| {
        let results = assess(&format!("{HONG_KONG}{}", qra_harness::one_loss(frequency, "1")));
        SiteView::of(&results).summary.figures.iter().map(|figure| figure.kind).collect::<Vec<_>>()
    };
    // The individual limit is 1e-4, and the line is at 1e-3 for one death.
    assert_eq!(kinds("5e-5"), ["pll", "failure_frequency", "individual_risk", "margin"]);
    assert_eq!(kinds("5e-4"), ["pll", "failure_frequency", "individual_risk"]);
    assert_eq!(kinds("5e-3"), ["pll", "failure_frequency", "individual_risk", "margin"]);
}

#[test]
fn a_shared_tree_is_printed_under_its_gravest_hazard_with_each_source_once() {
    let results = assess(
        "[hazards]\na = { frequency = 1e-4, tree = 't' }\nb = { frequency = 1, tree = 'u' }\n\
         c = { frequency = 1e-2, tree = 't' }\n[[trees.u.outcomes]]\nfatalities = 1\n\
         [[trees.t.questions]]\nid = 'q'\nsource = 'Survey'\n\
         branches.x = { value = 0.2, source = 'survey' }\nbranches.y = { value = 0.8, source = 'Log' }\n\
         [[trees.t.outcomes]]\nfatalities = 1\n\
         [breakdowns]\nfirst.when = \"q == 'x'\"\nsecond.when = \"q == 'y'\"",
    );
    let view = SiteView::of(&results);
    assert_eq!((view.trees["u"].first_rank, view.trees["t"].first_rank), (Some(1), Some(2)));
    assert_eq!(view.trees["t"].case_sources, [["Survey; Log"]]);
    assert_eq!(view.summary.leading_breakdown.unwrap().title, "second");
    assert_eq!(view.harmful_hazards, 3);
}

#[test]
fn events_are_in_their_natural_order() {
    let results = assess(
        "[events]\nx10 = 0.1\nx2 = 0.1\na = 0.1\n[fault_trees.t]\ntop = 'g'\ngates.g.or = ['x10', 'x2', 'a']",
    );
    assert_eq!(SiteView::of(&results).inputs.events, ["a", "x2", "x10"]);
}

#[test]
fn an_argument_that_is_left_out_keeps_the_result_in_its_column() {
    let results = assess(
        "[parameters]\nopen = 'volume_class_frequency(1, 1, 10)'\n\
         closed = 'volume_class_frequency(1, 1, 10, 20)'",
    );
    let view = SiteView::of(&results);
    let uses = &view.uses["volume_class_frequency"];
    let headings: Vec<&str> = uses.columns.iter().map(|column| column.heading.as_str()).collect();
    assert_eq!(headings, ["a", "b", "Smallest", "Largest", "Result"]);
    let ends = uses.rows.iter().map(|row| (row[3].is_some(), row[4].unwrap().value.unwrap()));
    for (is_closed, result) in ends {
        close(result, if is_closed { 0.05 } else { 0.1 }, 1e-12);
    }
    assert_eq!(uses.rows.len(), 2);
}

#[test]
fn long_tables_are_thinned() {
    let points = |count: u32| (1..=count).map(|n| FnPoint { n: n.into(), f: 1.0 }).collect::<Vec<_>>();
    for (count, stride, rows) in [(0, 1, 0), (30, 1, 30), (31, 2, 16), (900, 30, 30)] {
        let table = CurveTable::of(&points(count));
        assert_eq!((table.stride, table.points.len()), (stride, rows));
    }
    assert_eq!([0, 1, 3, 500].map(listed_scenarios), [2000, 2000, 666, 20]);
}
