//! The built-in functions, by subject.

pub(crate) mod building;
pub(crate) mod exposure;
mod recurrence;
mod run_out;
pub(crate) mod stability;

use std::sync::LazyLock;

use crate::about::Equation;
use crate::curve::FAILURE_FREQUENCY;
use crate::entry::Entry;

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    [
        recurrence::entries(),
        run_out::entries(),
        stability::entries(),
        building::entries(),
        exposure::entries(),
    ]
    .concat()
});

pub(crate) fn entries() -> impl Iterator<Item = &'static Entry> {
    ENTRIES.iter()
}

/// The function of this name.
pub fn find(name: &str) -> Option<&'static Entry> {
    entries().find(|entry| entry.about.name == name)
}

/// The equations of all the functions, each once.
pub fn equations() -> Vec<Equation> {
    let mut all: Vec<Equation> = entries()
        .map(|entry| &entry.about)
        .chain([&FAILURE_FREQUENCY])
        .filter_map(|about| about.equation)
        .collect();
    all.sort_by_key(|equation| equation.id);
    all.dedup();
    all
}

#[cfg(test)]
mod tests {
    use qra_expr::{Expr, ExprKind, Function};

    use super::*;
    use crate::about::Spreadsheet;

    /// A formula that passed over an argument would give another number when the workbook is recalculated.
    #[test]
    fn each_formula_reads_all_its_arguments_and_no_other() {
        // Their volumes are only compared with the range of the data.
        let exempt = ["loose_fill_reach_probability", "travel_angle_from_cut"];
        for entry in entries().filter(|entry| !exempt.contains(&entry.about.name)) {
            let Spreadsheet::Formulas { forms, .. } = entry.spreadsheet() else { continue };
            for (formula, count) in forms.iter().zip((0..=entry.parameters.len()).rev()) {
                let read: Vec<usize> =
                    (1..=9).filter(|number| formula.contains(&format!("#{number}"))).collect();
                assert!(entry.takes(count) && read == Vec::from_iter(1..=count), "{}", entry.about.name);
            }
        }
    }

    /// The value of a condition, in which `x1` is the first argument.
    fn value(part: &Expr, arguments: &[f64]) -> Option<f64> {
        match &part.kind {
            ExprKind::Number(number) => Some(*number),
            ExprKind::Name(name) => arguments.get(name[1..].parse::<usize>().unwrap() - 1).copied(),
            ExprKind::Call(name, of) if name == "INT" => value(&of[0], arguments).map(f64::floor),
            ExprKind::Chain(first, rest) => {
                rest.iter().try_fold(value(first, arguments)?, |left, (op, it)| {
                    Some(op.apply(left, value(it, arguments)?))
                })
            }
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn a_spreadsheet_refuses_the_same_arguments_as_the_program() {
        let tried = [-1.0, 0.0, 0.4, 1.0, 2.0, 90.0, 100.0, 9000.0, 4e6];
        for entry in entries() {
            let Spreadsheet::Formulas { forms: [_, ..], domain } = entry.spreadsheet() else { continue };
            let domain: Vec<Expr> =
                domain.iter().map(|it| qra_expr::parse(&it.replace('#', "x")).unwrap()).collect();
            let mut cases = vec![Vec::new()];
            for parameter in &entry.parameters {
                let choices: Vec<f64> = (0..parameter.choices.len()).map(|it| it as f64).collect();
                let values = if choices.is_empty() { &tried[..] } else { &choices };
                cases = cases.iter().flat_map(|it| values.iter().map(|x| [it, &[*x][..]].concat())).collect();
                for case in cases.iter().filter(|it| entry.takes(it.len())) {
                    let holds = domain.iter().all(|it| value(it, case) != Some(0.0));
                    // A result too large for a number is an error in a spreadsheet too.
                    let overflows = entry.about.name == "volume_class_frequency" && case[1] > 100.0;
                    assert!(overflows || holds == entry.call(case).is_ok(), "{} {case:?}", entry.about.name);
                }
            }
        }
    }

    #[test]
    fn names_and_equations_are_distinct_and_only_the_last_arguments_are_optional() {
        for entry in entries() {
            assert!(std::ptr::eq(find(entry.about.name).unwrap(), entry), "{}", entry.about.name);
            // Arguments are given by their places, so a count must say which are left out.
            let required = entry.parameters.iter().take_while(|parameter| !parameter.is_optional).count();
            assert!(entry.parameters[required..].iter().all(|parameter| parameter.is_optional));
            for count in 0..entry.parameters.len() + 2 {
                assert_eq!(entry.takes(count), (required..=entry.parameters.len()).contains(&count));
            }
        }
        assert!(equations().array_windows().all(|[first, next]| first.id != next.id));
    }
}
