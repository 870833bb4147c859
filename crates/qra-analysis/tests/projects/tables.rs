//! Hazards and groups from the rows of tables.

use proptest::prelude::*;
use qra_harness::{assess, assess_with, close, has, seeded, warnings};
use qra_results::Results;

const FLOWS: &str = "id,frequency\nsmall,0.01\nlarge,0.001\n";
const WIDE: &str = "id,street,people,hit_small,hit_large\nA,Upper,2,0.5,0.9\nB,Lower,3,0,0.4\n";
const LONG: &str = "house,flow,hit\nB,large,0.4\nA,small,0.5\nA,large,0.9\nB,small,0\n";
const IN_WIDE: &str = "columns.hit.column = 'hit_{flows}'";
const IN_LONG: &str =
    "[tables.hits]\nfile = 'hits.csv'\npairs = { houses = 'house', flows = 'flow' }\ncolumns.hit = 'Hit'";

fn fan(pairs: &str, more: &str, [flows, houses, hits]: [&str; 3]) -> Result<Results, String> {
    let body = format!(
        "[tables.flows]\nfile = 'flows.csv'\ncolumns.frequency = 'Frequency'\n\
         [tables.houses]\nfile = 'houses.csv'\ntotal_by = ['street']\ncolumns.people = 'People'\n{pairs}\n\
         [hazards.flow]\neach = 'flows'\nfrequency = 'frequency'\ntree = 't'\n\
         [groups.house]\neach = 'houses'\npeople = 'people'\n\
         [[trees.t.outcomes]]\nhit.house = 'hit'\nlethality.house = 0.5\n{more}"
    );
    assess_with(&body, &[("flows.csv", flows), ("houses.csv", houses), ("hits.csv", hits)])
        .map_err(|it| it.to_string())
}

#[test]
fn a_wide_and_a_long_table_give_the_same() {
    for pairs in [IN_WIDE, IN_LONG] {
        let results = fan(pairs, "", [FLOWS, WIDE, LONG]).unwrap();
        close(results.individual_risk["house.A"], 0.5 * (0.005 + 0.0009), 1e-12);
        // All five die only if the large flow hits both.
        close(results.fn_curve.at(5.0), 0.001 * 0.9 * 0.4 / 32.0, 1e-12);
        let streets = &results.parts.totals[0].rows;
        assert_eq!(streets[1].value, "Lower");
        close(streets[1].pll, 0.001 * 0.4 * 1.5, 1e-12);
    }
}

#[test]
fn faults_in_a_table_have_their_row() {
    for (pairs, at, (old, new), error) in [
        (IN_WIDE, 0, ("large,", "small,"), "flows.csv:3|the id `small` is also that of row 2"),
        (IN_WIDE, 0, ("large,", "huge,"), "flows.csv:3|no column `hit_huge`"),
        (IN_WIDE, 1, ("3,0,", "3,,"), "houses.csv:3|`hit_small` has no value"),
        (
            IN_WIDE,
            1,
            ("0.4", "1.4"),
            "the chance that `house.B` is hit must be from 0 to 1|row 3 of houses.csv",
        ),
        (IN_WIDE, 1, ("\nB,", "\n,"), "houses.csv:3"),
        (IN_LONG, 2, ("B,small,0\n", ""), "no row for `B` with `small`|houses.csv:3"),
        (IN_LONG, 2, ("B,small", "A,small"), "hits.csv:5|also in row 3"),
        (IN_LONG, 2, ("B,small", "C,small"), "hits.csv:5|`houses` has no row `C`"),
    ] {
        let mut files = [FLOWS, WIDE, LONG].map(String::from);
        files[at] = files[at].replace(old, new);
        let errors = fan(pairs, "", files.each_ref().map(String::as_str)).unwrap_err();
        has(&errors, error);
        assert!(!errors.contains("unknown name"), "{errors}");
    }
    let one_flow = fan(IN_WIDE, "", ["id,frequency\nsmall,0.01\n", WIDE, ""]).unwrap();
    has(&warnings(&one_flow), "`hit_large` is not used");
    has(
        &fan(IN_WIDE, "economic_loss = 'people'", [FLOWS, WIDE, ""]).unwrap_err(),
        "no one row is meant here",
    );
}

#[test]
fn an_option_changes_the_rows_that_it_chooses() {
    let left = |choice: &str| {
        let option = format!("[options.o]\nparameters.hit = 'hit / 10'\n{choice}");
        fan(IN_WIDE, &option, [FLOWS, WIDE, ""]).map(|it| it.options["o"].pll)
    };
    // A small flow on A, a large one on A, and a large one on B.
    let [small, large, lower] = [0.005, 0.0009, 0.0006];
    for (choice, expected) in [
        ("", (small + large + lower) / 10.0),
        ("groups = ['B']", small + large + lower / 10.0),
        ("when = \"street == 'Lower'\"", small + large + lower / 10.0),
        ("when = 'people < 3 and frequency < 0.005'", small + large / 10.0 + lower),
        ("hazards = ['large']\ngroups = ['house.A']", small + large / 10.0 + lower),
    ] {
        close(left(choice).unwrap(), expected, 1e-12);
    }
    has(&left("groups = ['C']").unwrap_err(), "unknown group `C`");
    has(&left("when = \"street == 'Lowr'\"").unwrap_err(), "no row has 'Lowr'|Lower");
}

#[test]
fn a_large_table_gives_what_its_parts_add_up_to() {
    let houses = |count: usize| {
        let rows = (0..count).map(|at| format!("H{at},S,{},0.{},0.9\n", 1 + at % 4, 1 + at % 5));
        String::from_iter(["id,street,people,hit_small,hit_large\n".to_owned()].into_iter().chain(rows))
    };
    let option = "[options.o]\nparameters.hit = 'hit / 10'\nwhen = 'people > 2'";
    let [few, many] = [20, 2000].map(|count| fan(IN_WIDE, option, [FLOWS, &houses(count), ""]).unwrap());
    close(many.pll, 100.0 * few.pll, 1e-10);
    close(many.options["o"].pll, 100.0 * few.options["o"].pll, 1e-10);
    close(many.fn_curve.pll_below(1e9), many.pll, 1e-9);
    close(many.individual_risk["house.H1987"], few.individual_risk["house.H7"], 1e-12);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn buildings_give_the_curve_of_the_tree_that_asks_of_each(
        houses in prop::collection::vec((1..5_u32, 0.01..0.99_f64), 1..5),
    ) {
        let each = |line: &dyn Fn(usize, u32, f64) -> String| {
            String::from_iter(houses.iter().enumerate().map(|(at, &(people, hit))| line(at, people, hit)))
        };
        let rows = each(&|at, people, hit| format!("H{at},S,{people},{hit}\n"));
        let table = fan(IN_WIDE, "", ["id,frequency\nf,0.01\n", &format!("id,street,people,hit_f\n{rows}"), ""]).unwrap();
        let tree = assess(&format!(
            "fatalities = 'binomial'\n[hazards.f]\nfrequency = 0.01\ntree = 't'\n[groups]\n{}{}[[trees.t.outcomes]]\n{}",
            each(&|at, people, _| format!("g{at}.people = {people}\n")),
            each(&|at, _, hit| format!("[[trees.t.questions]]\nid = 'q{at}'\nbranches = {{ yes = {hit}, no = 'rest' }}\n")),
            each(&|at, _, _| format!("lethality.g{at} = \"if(q{at} == 'yes', 0.5, 0)\"\n")),
        ));
        prop_assert_eq!(table.fn_curve.points().len(), tree.fn_curve.points().len());
        tree.fn_curve.points().iter().for_each(|point| close(table.fn_curve.at(point.n), point.f, 1e-9));
    }
}
