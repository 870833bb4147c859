//! Tables as people save them.
#![cfg(test)]

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qra_table::{Problem, Settings, Table};

/// The columns `a` and `b`, row by row.
fn read(text: &str, settings: &Settings) -> Result<Vec<Option<f64>>, Problem> {
    let table = Table::read(text.as_bytes(), settings, Some("a"))?;
    table.rows.iter().try_for_each(|row| table.check_width(row))?;
    let columns = table.numbers(&[(table.column("a")?, None), (table.column("b")?, None)]);
    (0..table.rows.len()).flat_map(|row| columns.iter().map(move |column| column[row].clone())).collect()
}

#[test]
fn every_form_gives_the_clean_files_numbers() {
    for text in [
        "a,b\n1200,0.4\n0.00012,\n",
        "a;b\n1.200;0,4\n1,2E-04;-\n",
        "a\tb\n1,200\t0.4\n1.2e-4\tN/A\n",
        "a,b\n\"1,200.0\",40%\n.00012,n/a",
        "sep=;\nA (m);\" B\n[kPa]\"\n1 200;40 %\n+0,00012;\n",
        "Survey of a, b and c\n\n,,,\n,a,,b,\n,1'200 ,, 0.4,\n,,,,\n,0.00012,,,\n\n",
    ] {
        assert_eq!(
            read(text, &Settings::default()),
            Ok(vec![Some(1200.0), Some(0.4), Some(0.00012), None]),
            "{text}"
        );
    }
    assert_eq!(read("a,b\n1.235,2\n1.102,3", &Settings::default()).unwrap()[0], Some(1.235));
}

#[test]
fn what_is_ambiguous_is_refused_with_its_row_and_its_setting() {
    for (text, row, cause, setting) in [
        ("a,b\n\n\"1,200\",2", 3, "could be 1200 or 1.2", "`decimal"),
        ("a;b\n1.200;2", 2, "ambiguous", "`decimal"),
        ("a\tb\n300\t2\n4.800\t2", 3, "ambiguous", "`decimal"),
        ("a;b\n0.5;1\n0,5;1\n1,200;1", 4, "ambiguous", "`decimal"),
        ("a,b\n<1,2", 2, "is a bound", "`replace"),
        ("a,b\n80 km/h,2", 2, "not a number", "`replace"),
        ("a,b\ninf,2", 2, "not a number", "`replace"),
        ("a,b\n\"12,34,5\",2", 2, "not a number", "`replace"),
        ("a (%),b\n40,2", 2, "could be 40 or 0.4", "`scale"),
        ("a,b\n1,200,2", 2, "3 cells", "quotes"),
        ("a,b\n1,2\n3", 3, "1 cells", "delimiter"),
        ("a,b,c\n1,2,\"x\n3,4,y\n", 2, "quote", "close"),
        ("a,b,c\n1,2,\"x\n3,4,\"y\"\n", 2, "quote", "close"),
        ("a,b,B ,b\n1,2,3,4", 1, "could both be", "rename"),
    ] {
        let problem = read(text, &Settings::default()).unwrap_err();
        assert!(
            problem.row == Some(row)
                && problem.message.contains(cause)
                && problem.hint.as_ref().unwrap().contains(setting),
            "{text}: {problem:?}"
        );
    }
    let mut settings = Settings::default();
    (settings.decimal_comma, settings.replace) = (Some(true), [("<1".into(), 0.5)].into());
    assert_eq!(read("a;b\n1,200;<1", &settings), Ok(vec![Some(1.2), Some(0.5)]));
}

#[test]
fn a_single_column_needs_no_heading() {
    for text in ["1.5\n0.9\n", "Run 7\nFS\n1.5\n0.9\n", ";1.5\n;0.9\n"] {
        let table = Table::read(text.as_bytes(), &Settings::default(), None).unwrap();
        assert_eq!(table.numbers(&[(0, None)]), [[Ok(Some(1.5)), Ok(Some(0.9))]]);
    }
    assert!(Table::read(b"1,5\n0,9\n", &Settings::default(), None).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 5000, failure_persistence: None, ..Default::default()
    })]
    #[test]
    fn any_text_gives_finite_numbers_or_a_problem(
        body in "[-+0-9.,;eE%\" \t\n\r−é\0]{0,40}",
        key in any::<bool>(),
    ) {
        if let Ok(table) =
            Table::read(format!("a;b\n{body}").as_bytes(), &Settings::default(), key.then_some("a"))
        {
            prop_assert!(
                table
                    .numbers(&[(0, None), (1, None)])
                    .concat()
                    .into_iter()
                    .flatten()
                    .flatten()
                    .all(f64::is_finite)
            );
        }
        prop_assert!(
            qra_table::parse_date(&body, None).is_err() || body.contains(|c: char| c.is_ascii_digit())
        );
    }

    #[test]
    fn any_bytes_give_text_or_a_problem(
        start in prop::sample::select(vec![&b""[..], b"\xff\xfe", b"PK\x03\x04"]),
        bytes in prop::collection::vec(any::<u8>(), 0..40),
    ) {
        prop_assert!(
            !Table::read(&[start, &bytes].concat(), &Settings::default(), None)
                .is_ok_and(|table| table.text.contains(char::from(0)))
        );
    }
}
