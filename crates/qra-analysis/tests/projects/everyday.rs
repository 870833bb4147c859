//! A lot and a fan. Their data are invented, and their figures were calculated apart from this program.

use qra_harness::{assess, check_errors, close, example, has, report_words, warnings};
use qra_results::Verdict;

#[test]
fn the_fan_of_36_buildings() {
    let (results, expected) = (example("debris-fan"), include_str!("debris-fan.json"));
    let expected: serde_json::Value = serde_json::from_str(expected).unwrap();
    let entries =
        |key: &str| expected[key].as_object().unwrap().iter().map(|(key, it)| (key, it.as_f64().unwrap()));
    close(results.pll, expected["pll"].as_f64().unwrap(), 1e-12);
    close(results.economic_loss, expected["economic_loss"].as_f64().unwrap(), 1e-12);
    entries("frequency_of_n_or_more")
        .for_each(|(n, f)| close(results.fn_curve.at(n.parse().unwrap()), f, 1e-9));
    assert_eq!(results.individual_risk.len(), 36);
    for (id, risk) in entries("individual_risk") {
        let id = format!("building.{id}");
        close(results.individual_risk[&id], risk, 1e-12);
        close(results.parts.individual_risk_by_hazard[&id].values().sum(), risk, 1e-12);
        close(results.options["channel"].individual_risk[&id], risk / 20.0, 1e-12);
    }
    let over = entries("individual_risk").filter(|(_, risk)| *risk > 1e-4).count();
    has(&report_words(&results), &format!("{over} of the 36 in “Buildings”"));
}

fn classes(verdict: &Verdict) -> String {
    verdict.property.iter().flat_map(|it| it.hazards.values()).map(|it| it.class.clone() + " ").collect()
}

#[test]
fn the_lot_before_and_after_treatment() {
    let results = example("house-lot");
    let treated = &results.options["treated"];
    close(results.individual_risk["resident"], 8.525e-5, 1e-12);
    close(treated.individual_risk["resident"], 4.85e-6, 1e-12);
    assert_eq!([&results.verdict, &treated.verdict].map(classes), ["M M M VL H ", "L L M VL L "]);
    let factors = treated.parts.factors["resident"]["lot.H2"];
    let found = [factors.frequency, factors.reach, factors.presence.unwrap(), factors.vulnerability.unwrap()];
    found
        .into_iter()
        .zip([1e-3, 0.01, 0.75, 0.2])
        .for_each(|(found, expected)| close(found, expected, 1e-12));
    has(&report_words(&results), "P(S:H)|Risk to property: High|High: not accepted|unchecked");
}

fn house(header: &str, frequency: &str, group: &str, more: &str) -> String {
    format!(
        "criteria = 'ags-2007'\ndevelopment = '{header}'\n[groups.house]\npeople = 4\npresence = 0.5\n{group}\n\
         [hazards.h]\nfrequency = {frequency}\ntree = 't'\n[[trees.t.outcomes]]\nlethality.house = 0.1\n{more}"
    )
}

#[test]
fn the_most_exposed_person_has_the_risk_and_the_average_one_the_deaths() {
    let results = assess(&house("existing", "1e-3", "most_exposed = 0.9", ""));
    close(results.individual_risk["house"], 9e-5, 1e-12);
    close(results.pll, 2e-4, 1e-12);
    has(&warnings(&assess(&house("existing", "1e-3", "most_exposed = 0.4", ""))), "less than the average");
}

#[test]
fn an_existing_landslide_and_a_group_have_their_own_limits() {
    let verdict =
        |development, group| assess(&house(development, "1e-3", group, "")).verdict.overall.unwrap();
    assert_eq!(verdict("existing", ""), "alarp");
    assert_eq!(verdict("existing_landslide", ""), "unacceptable");
    assert_eq!(verdict("existing", "limit = 4e-5"), "unacceptable");
    let other = house("existing_landslide", "1e-3", "", "").replace("ags-2007", "ancold-2003");
    check_errors(&other, &["no limit for an existing landslide"]);
}

#[test]
fn a_looser_limit_is_not_claimed_in_the_name_of_the_criteria() {
    let results = assess(&house("new", "1e-3", "limit = 1e-3", ""));
    let words = report_words(&results);
    has(&words, "this project sets|That allows more risk than the criteria do");
    assert!(!words.contains("practice note suggests"));
    has(&warnings(&results), "within the limit that the project sets, but above that of the criteria");
}

#[test]
fn a_neighbour_has_their_own_table_and_their_own_setback() {
    let more = "hit = { house = 'wall * exp(-distance / 10)', next = 'exp(-distance / 100)' }\nlethality.next = 0.01\n\
                [groups.next]\ntitle = 'Next door'\npeople = 1\nlimit = 1e-4\n[parameters]\ndistance = 5\nwall = 1\n\
                [options.wall]\ntitle = 'Wall'\nparameters.wall = 0.001\n\
                [sections.s]\nheight = 9\nslope_angle = 40\nfacility = 'House'\ndistance = 'distance'\n\
                travel_angles = [30]\nsetback = { to = 50 }";
    let results = assess(&house("new", "0.005", "", more));
    // The house has 2.5e-4 at the toe. The neighbour is always under their own limit, and never under the house's.
    assert_eq!(results.sections["s"].setback.as_ref().unwrap().profiles[0].setbacks, [Some(9.2), Some(32.2)]);
    has(&report_words(&results), "Risk to life by hazard: Next door, with “Wall”|a year, only to “house”");
    assert_eq!(report_words(&results).matches("Risk to life by hazard").count(), 4);
    // A limit that is asked for is held against everyone.
    let asked = assess(&house("new", "0.005", "", &more.replace("to = 50", "to = 50, limits = [1e-5]")));
    assert_eq!(asked.sections["s"].setback.as_ref().unwrap().profiles[0].setbacks, [Some(9.2), None]);
}

#[test]
fn property_is_rated_at_the_mean_too() {
    let rated = |frequency| {
        let more = "damage.house = 0.5\n[property]\nmatrix = 'ags-2007'\naccepted = 'moderate'";
        assess(&house("existing", frequency, "", more)).verdict.property.unwrap()
    };
    assert!(rated("4e-4").is_accepted);
    assert_eq!(rated("{ value = 4e-4, uniform = [0, 2e-3] }").class, "H");
}

#[test]
fn the_setback_is_where_the_risk_meets_each_limit() {
    let site = |scale: &str| {
        let more = format!(
            "hit.house = 'exp(-distance / scale)'\n[parameters]\ndistance = 5\nscale = 10\nrate = {scale}\n\
             [sections.s]\nheight = 9\nslope_angle = 40\nfacility = 'House'\ndistance = 'distance'\n\
             travel_angles = [30]\nsetback = {{ to = 50, limits = [1e-5, 1e-6] }}"
        );
        assess(&house("existing", "'rate'", "", &more)).sections["s"].setback.clone().unwrap()
    };
    // The risk at the toe is 5e-4, so each is 10 ln(5e-4 / limit).
    assert_eq!(site("0.01").profiles[0].setbacks, [Some(16.1), Some(39.2), None]);
    assert_eq!(
        site("{ value = 0.01, uniform = [0, 0.04] }").profiles[0].setbacks[..2],
        [Some(23.1), Some(46.1)]
    );
}

#[test]
fn an_option_can_change_one_hazard_or_one_group() {
    let site = |target: &str| {
        assess(&format!(
            "[groups]\nr.people = 2\ns.people = 0\n[hazards]\nH1 = {{ frequency = 1e-3, tree = 't', parameters.v = 0.5 }}\n\
             H2 = {{ frequency = 1e-3, tree = 't', parameters.v = 0.001 }}\n\
             [trees.t]\noutcomes = [{{ lethality = {{ r = 'v', s = 'v' }} }}]\n[options.wall]\nparameters.v = 0.05\n{target}"
        ))
    };
    close(site("hazards = ['H1']").options["wall"].pll, 1.02e-4, 1e-12);
    has(&warnings(&site("")), "sets the value that `H2` has of its own");
    let one = &site("groups = ['s']").options["wall"];
    close(one.individual_risk["s"], 1e-4, 1e-12);
    close(one.individual_risk["r"], 5.01e-4, 1e-12);
}

#[test]
fn the_summary_is_of_the_person_whose_risk_governs() {
    // The household has 5e-5 of its 1e-4. The child has 2e-6 from the slide and 1.8e-5 from the fall, against 1e-5.
    let more = "lethality.child = 0.002\n[groups.child]\npeople = 1\nlimit = 1e-5\n\
                [hazards.fall]\ntitle = 'Fall'\nfrequency = 1.8e-5\ntree = 'u'\n[[trees.u.outcomes]]\nlethality.child = 1";
    let words = report_words(&assess(&house("existing", "1e-3", "", more)));
    has(&words, "“Fall” gives 90.0% of the individual risk that governs");
}

#[test]
fn slips_that_would_hide_a_risk_are_caught() {
    let doubts = |more: &str| warnings(&assess(&house("new", "1e-3", "value = 5e5", more)));
    has(&doubts(""), "`house` has a `value`, but no outcome gives it a `damage`");
    has(&doubts("damage.house = 55"), "the damage to `house` is 55 times its value");
    assert!(!doubts("damage.house = 2").contains("damage"));
    check_errors(
        &house("new", "'1e-5 * stopping_distance(70, 2.5, 3.4)'", "", ""),
        &["the deceleration over gravity"],
    );
}
