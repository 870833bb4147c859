//! The published criteria, against the table in docs/criteria.md.

use qra_harness::{assess, check_errors, close, one_loss};

fn verdict(header: &str, frequency: f64, people: f64) -> qra_analysis::results::Verdict {
    assess(&format!("{header}\n{}", one_loss(&format!("{frequency:e}"), &people.to_string()))).verdict
}

/// A point on each line, and the regions at it and just above it.
#[test]
fn societal_lines() {
    for (id, development, n, f, on, above) in [
        ("hk-geo-three-zone", "new", 10.0, 1e-4, "alarp", "unacceptable"),
        ("hk-geo-three-zone", "existing", 30.0, 1e-5 / 30.0, "broadly_acceptable", "alarp"),
        ("hk-geo-three-zone", "existing", 2000.0, 5e-7, "intense_scrutiny", "unacceptable"),
        ("hk-geo-three-zone", "existing", 5001.0, 1e-12, "unacceptable", "unacceptable"),
        ("hk-geo-two-zone", "existing", 1.0, 1e-3, "alarp", "unacceptable"),
        ("hk-geo-two-zone", "existing", 1.0, 1e-12, "alarp", "alarp"),
        ("ancold-2003", "existing", 10.0, 1e-4, "alarp", "unacceptable"),
        ("ancold-2003", "existing", 900.0, 1e-5, "alarp", "unacceptable"),
        ("ancold-2003", "new", 900.0, 1e-6, "alarp", "unacceptable"),
        ("usbr-2011", "existing", 100.0, 1e-5, "decreasing_justification", "increasing_justification"),
        ("usbr-2011", "existing", 0.1, 1e-4, "decreasing_justification", "increasing_justification"),
        ("usbr-2011", "existing", 9000.0, 1e-6, "evaluate_thoroughly", "increasing_justification"),
        ("uk-hse", "existing", 50.0, 2e-4, "alarp", "unacceptable"),
        ("uk-hse", "existing", 500.0, 2e-7, "broadly_acceptable", "alarp"),
        ("netherlands", "new", 100.0, 1e-7, "alarp", "unacceptable"),
        ("netherlands", "new", 9.0, 1.0, "alarp", "alarp"),
    ] {
        let header = format!("criteria = '{id}'\ndevelopment = '{development}'");
        let regions = [f, f * 1.0001].map(|f| verdict(&header, f, n).societal.unwrap());
        assert_eq!(regions, [on, above], "{id} at N = {n}");
    }
}

#[test]
fn individual_limits() {
    for (id, development, limit) in [
        ("hk-geo-three-zone", "new", 1e-5),
        ("hk-geo-two-zone", "existing", 1e-4),
        ("ancold-2003", "new", 1e-5),
        ("ags-2007", "existing", 1e-4),
        ("ags-2007", "new", 1e-5),
        ("uk-hse", "new", 1e-4),
        ("netherlands", "existing", 1e-6),
    ] {
        let header = format!("criteria = '{id}'\ndevelopment = '{development}'");
        let [on, above] = [limit, limit * 1.0001].map(|risk| verdict(&header, risk, 1.0));
        assert_eq!(
            [on.individual.unwrap(), above.individual.unwrap(), above.overall.unwrap()],
            ["alarp", "unacceptable", "unacceptable"]
        );
    }
    assert_eq!(verdict("criteria = 'ags-2007'\ndevelopment = 'new'", 1.0, 9.0).societal, None);
}

#[test]
fn a_longer_toe_raises_the_lines_and_a_shorter_one_does_not_lower_them() {
    for (toe, margin) in [(1500, 3.0), (100, 1.0)] {
        let header = format!("criteria = 'hk-geo-two-zone'\ndevelopment = 'new'\ntoe_length = {toe}");
        close(verdict(&header, 1e-4, 10.0).societal_detail.unwrap().margin.unwrap(), margin, 1e-12);
    }
}

#[test]
fn a_project_can_define_criteria_or_amend_published_ones() {
    let own =
        verdict("criteria = 'ours'\n[criteria.ours]\nupper = { n = 1, f = 1e-2, slope = -1.5 }", 1e-6, 100.0);
    close(own.societal_detail.unwrap().margin.unwrap(), 10.0, 1e-12);
    let amended = verdict(
        "criteria = 'ags-2007'\ndevelopment = 'new'\n[criteria.ags-2007]\nindividual = 1e-7",
        1e-6,
        1.0,
    );
    assert_eq!(amended.individual.unwrap(), "unacceptable");
}

#[test]
fn faulty_criteria() {
    check_errors("criteria = 'hk-geo-3-zone'", &["unknown criteria|did you mean `hk-geo-t"]);
    check_errors("criteria = 'ancold-2003'", &["differ for new and existing"]);
    check_errors(
        "criteria = 'x'\n[criteria.x]\nupper = { n = 1, f = 1e-3, slope = 1 }",
        &["slope must be from −10 to 0"],
    );
    check_errors("criteria = 'x'\n[criteria.x]\ntitle = 'Empty'", &["set no limit"]);
}
