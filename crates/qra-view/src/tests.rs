//! The choices, on projects whose answers can be seen at a glance.

use qra_harness::{assess, close};
use qra_risk::FnPoint;

use crate::curve::thinned;
use crate::hazards::listed_scenarios;
use crate::site::SiteView;

const HONG_KONG: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";

#[test]
fn an_option_that_leaves_the_risk_above_a_limit_is_never_the_best_or_the_first() {
    // The limit on individual risk is 1e-4. `drain` costs least for each life, but leaves 25 times that.
    let site = format!(
        "{HONG_KONG}[parameters]\nrate = {{ value = 0.01, label = 'Slides', unit = '1/yr' }}\n{}[options]\n\
         drain = {{ parameters.rate = 2.5e-3, annual_cost = 10 }}\n",
        qra_harness::one_loss("'rate'", "1")
    );
    let more = "wall = { parameters.rate = 5e-5, annual_cost = 300 }\nmove = { parameters.rate = 0 }\n\
                barrier = { parameters.rate = 9e-5, annual_cost = 200 }";
    let results = assess(&(site.clone() + more));
    let options = SiteView::of(&results).options;
    assert_eq!(
        (options.best, &options.ranked[..]),
        (Some("barrier"), &["move", "wall", "barrier", "drain"][..])
    );
    assert_eq!((options.listed, options.meeting.len()), (vec!["drain", "wall", "move", "barrier"], 3));
    let change = &options.each["drain"].changes[0];
    assert_eq!(
        (&*change.label, change.old.as_deref(), change.new.as_deref()),
        ("Slides", Some("0.01 per yr"), Some("0.0025 per yr"))
    );
    close(options.each["drain"].residual.ratio.unwrap(), 25.0, 1e-9);
    let alone = assess(&site);
    let options = SiteView::of(&alone).options;
    assert!(options.best.is_none() && options.meeting.is_empty());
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
fn the_key_figure_is_the_greatest_ratio_to_any_limit() {
    let kinds = |frequency: &str| {
        let results = assess(&format!("{HONG_KONG}{}", qra_harness::one_loss(frequency, "1")));
        SiteView::of(&results).summary.figures.pop().map(|figure| (figure.kind, figure.value)).unwrap()
    };
    // The individual limit is 1e-4, and the line is at 1e-3 for one death.
    assert_eq!(kinds("5e-5"), ("under_limit", "50.0%".into()));
    assert_eq!(kinds("5e-4"), ("over_limit", "5.00".into()));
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
    assert_eq!(
        (view.trees["u"].rank, view.trees["t"].drawn, &view.trees["t"].hazards[..]),
        (1, "c", &["a", "c"][..])
    );
    assert_eq!(view.trees["t"].case_sources, [["Survey; Log"]]);
    assert_eq!(view.summary.leading_breakdown.unwrap().title, "second");
    assert_eq!(view.harmful_hazards, 3);
}

#[test]
fn events_are_in_their_authors_order() {
    let results = assess(
        "[events]\nx10 = 0.1\nx2 = 0.1\na = 0.1\n[fault_trees.t]\ntop = 'g'\ngates.g.or = ['x10', 'x2', 'a']",
    );
    assert_eq!(SiteView::of(&results).inputs.events, ["x10", "x2", "a"]);
    assert!(crate::natural_order("x2") < crate::natural_order("x10"));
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
    assert_eq!(headings, ["a, per year", "b", "Smallest, m³", "Largest, m³", "Result"]);
    let ends = uses.rows.iter().map(|row| (row[3].is_some(), row[4].unwrap().value.unwrap()));
    for (is_closed, result) in ends {
        close(result, if is_closed { 0.05 } else { 0.1 }, 1e-12);
    }
    assert_eq!(uses.rows.len(), 2);
}

#[test]
fn long_tables_are_thinned() {
    let step = |n: u32| FnPoint { n: n.into(), f: if n > 457 { 1e-6 } else { 1.0 } / f64::from(n) };
    let kept = thinned(&(1..=900).map(step).collect::<Vec<_>>());
    assert!(kept.len() <= 25 && [1.0, 457.0, 458.0, 900.0].iter().all(|n| kept.contains(n)));
    assert_eq!([0, 1, 3, 500].map(listed_scenarios), [2000, 2000, 666, 20]);
}

#[test]
fn the_key_figures_are_of_one_person() {
    let results = assess(
        "criteria = 'ags-2007'\ndevelopment = 'existing'\n[groups]\na = { people = 1 }\nb = { people = 1, limit = 1e-5 }\n\
         [hazards.h]\nfrequency = 1e-4\ntree = 't'\n[[trees.t.outcomes]]\nlethality = { a = 0.5, b = 0.2 }",
    );
    let figures = SiteView::of(&results).summary.figures.into_iter().map(|it| (it.kind, it.value));
    let expected = [("governing_risk", qra_stats::scientific(2e-5)), ("over_limit", "2.00".into())];
    assert_eq!(Vec::from_iter(figures), expected);
}
