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
        (IN_LONG, 2, ("0.9", "90"), "must be from 0 to 1, but is 90|in row 4 of hits.csv"),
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
fn a_column_of_text_is_read_as_its_author_means_it() {
    let with = |street: &str, more: &str| {
        let option = format!("[options.o]\nparameters.hit = 0\nwhen = \"street == 'Upper Road'\"\n{more}");
        fan(IN_WIDE, &option, [FLOWS, &WIDE.replace("Upper", "Upper Road").replace("Lower", street), ""])
    };
    let alike = with("upper  ROAD", "").unwrap();
    assert_eq!((alike.options["o"].pll, alike.parts.totals[0].rows.len()), (0.0, 1));
    assert_eq!(alike.tables["houses"].texts["street"], ["Upper Road"; 2]);
    for empty in ["", "<Null>"] {
        has(&with(empty, "").unwrap_err(), "houses.csv:3|`street` is tested, but has no text here");
    }
    let listed = fan(&format!("{IN_WIDE}\ncolumns.street = 'Street'"), "", [FLOWS, WIDE, ""]);
    has(&listed.unwrap_err(), "holds text|take it out of `columns`");
}

#[test]
fn headings_and_ids_may_be_spelt_as_other_programs_spell_them() {
    let pll = |pairs, houses: &str, hits: &str| fan(pairs, "", [FLOWS, houses, hits]).unwrap().pll;
    close(pll(IN_WIDE, &WIDE.replace("hit_", "Hit "), ""), 0.0065, 1e-12);
    let (houses, hits) = (WIDE.replace("A,", "1,").replace("B,", "2,"), LONG.replace("A,", "1.0,"));
    close(pll(IN_LONG, &houses, &hits.replace("B,", "2.0,")), 0.0065, 1e-12);
    let body = "[tables.h]\nfile = 'h.csv'\nid = 'No'\ncolumns.ph = { column = 'P(H)', unit = '1/yr' }\n\
                columns.ps.column = 'P(S:H)'\n[hazards.h]\neach = 'h'\ntree = 't'\n\
                frequency = \"ph * if(id == 'B', ps, 1)\"\n[[trees.t.outcomes]]\nfatalities = 1";
    let results =
        assess_with(body, &[("h.csv", "No,P(H) (per year),P(S:H)\nA,0.1,0.5\nB,0.01,0.5\n")]).unwrap();
    close(results.pll, 0.105, 1e-12);
    assert_eq!(warnings(&results), "");
}

fn road(more: &str, kinds: &str) -> Result<Results, String> {
    let body = format!(
        "[tables]\ncuts = {{ file = 'cuts.csv', columns.falls = 'Falls' }}\n\
         sizes = {{ file = 'sizes.csv', columns.reach = 'Reach' }}\n\
         kinds = {{ file = 'kinds.csv', columns.share.total = 1, columns.people = 'People' }}\n\
         [hazards.fall]\neach = ['cuts', 'sizes']\nfrequency = 'falls * reach'\ntree = 't'\n\
         [groups.into]\neach = 'kinds'\npeople = 'people'\nexclusive = true\n\
         [[trees.t.outcomes]]\nhit.into = 'share'\nlethality.into = 0.5\n{more}"
    );
    let files = [
        ("cuts.csv", "id,falls\n1,1\nS,3\n"),
        ("sizes.csv", "id,reach\n1,0.2\nbig,0.05\n"),
        ("kinds.csv", kinds),
    ];
    assess_with(&body, &files).map_err(|it| it.to_string())
}

const KINDS: &str = "id,share,people\ncar,0.6,1\nvan,0.4,2\n";

#[test]
fn the_one_vehicle_is_of_one_kind() {
    let curve = road("", KINDS).unwrap().fn_curve;
    close(curve.at(1.0), 0.6 * 0.5 + 0.4 * 0.75, 1e-12);
    close(curve.at(2.0), 0.4 * 0.25, 1e-12);
    assert_eq!(curve.at(3.0), 0.0);
    has(&road("", &KINDS.replace("0.6", "0.06")).unwrap_err(), "must add up to 1, but adds up to 0.46");
}

#[test]
fn an_option_that_could_mean_two_things_says_so() {
    let option = |choice: &str| road(&format!("[options.o]\nparameters.reach = 0\n{choice}"), KINDS);
    has(&option("hazards = ['1']").unwrap_err(), "more than one kind of hazard|`fall.1.1`");
    has(&option("hazards = ['S', 'big']").unwrap_err(), "any of its ids, or all of them|`fall.S.big`");
    close(option("hazards = ['fall.S.big']").unwrap().options["o"].pll, 0.7 * 0.85, 1e-12);
    has(&warnings(&option("when = 'falls > 50'").unwrap()), "`o` changes no risk");

    let order = |one: &str, other: &str| {
        let options = format!(
            "[options]\na.parameters.reach = '{one}'\nb.parameters.reach = '{other}'\nc.combines = ['a', 'b']"
        );
        warnings(&road(&options, KINDS).unwrap()).contains("another order")
    };
    assert!(order("reach / 2", "max(0, reach - 0.1)") && order("reach * reach", "reach / 2"));
    assert!(!order("reach / 2", "0.1 * reach") && !order("reach - 0.01", "reach - 0.02"));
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

#[test]
fn a_column_of_probabilities_is_checked_where_it_is_only_a_factor() {
    let run = |reach: &str, more: &str| {
        let body = format!(
            "[tables.falls]\nfile = 'falls.csv'\ncolumns.reach.probability = true\n\
             [hazards.fall]\neach = 'falls'\nfrequency = '0.01 * reach'\ntree = 't'\n\
             [[trees.t.outcomes]]\nfatalities = 1\n{more}"
        );
        assess_with(&body, &[("falls.csv", &format!("id,reach\nA,0.5\nB,{reach}\n"))])
            .map_err(|it| it.to_string())
    };
    close(run("1", "").unwrap().pll, 0.015, 1e-12);
    has(&run("15", "").unwrap_err(), "`reach` must be from 0 to 1, but is 15|falls.csv:3");
    has(
        &run("0.1", "[options.o]\nparameters.reach = '3 * reach'").unwrap_err(),
        "but is 1.5|with the option `o`",
    );
}
