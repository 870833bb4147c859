//! Stubbs and Sikorsky (1985), "Occupant safety in vertical hurricane shelters", table 4 and equation 8.

use qra_harness::{assess_text, close, example, has, report_words};

/// The table's values are exact, so only the digits of the independent calculation set the tolerance.
#[test]
fn table_4_gives_ten_times_the_printed_total() {
    for results in [assess_text(include_str!("shelter.toml")), example("hurricane-shelter")] {
        let tree = &results.fault_trees["fatality"];
        let cuts = tree.cuts.as_ref().unwrap();
        close(tree.probability, 3.294_812_65e-6, 2e-9);
        close(cuts.rare_event, 3.294_931_2e-6, 1e-12);
        assert_eq!(cuts.cut_set_count, 6.0);
        assert!(cuts.cut_sets.iter().all(|set| set.events.len() == 4));
        assert_eq!(cuts.cut_sets[0].events, ["X1", "X2", "X3", "X4"]);
        close(cuts.cut_sets[0].share, 0.964, 6e-4);

        let json: serde_json::Value = serde_json::from_str(&results.to_json()).unwrap();
        assert_eq!(json["fault_trees"]["fatality"]["importance"]["X1"]["risk_reduction_worth"], "Infinity");
        assert_eq!(json["fault_trees"]["fatality"]["cut_set_count"], 6);
        has(&report_words(&results), "3.29 × 10⁻⁶|6 minimal cut sets|∞");
    }
}

#[test]
fn the_top_event_is_judged_as_an_individual_risk() {
    let results = example("hurricane-shelter");
    assert_eq!(
        (results.verdict.individual.as_deref(), results.verdict.societal.as_deref()),
        (Some("alarp"), None)
    );
    has(
        &report_words(&results),
        "The published total differs from the published table|Verdict: Tolerable if ALARP",
    );
}
