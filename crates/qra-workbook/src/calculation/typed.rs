//! Gives each number that is typed within an expression a cell of its own, and each step a name in words.

use std::collections::{HashMap, HashSet};

use qra_expr::{Binary, Expr, ExprKind};
use qra_results::{Calculation, Piece, Results, Step, StepKind, record};
use qra_wording::Wording;

/// The steps keep their places, and new inputs follow them, each with the key of the input that it is typed in.
pub(super) fn with_typed_numbers(
    results: &Results,
    calculation: &Calculation,
) -> (Vec<Step>, HashMap<usize, String>) {
    let (wording, mut all) = (Wording::of(results), calculation.steps.clone());
    let parsed =
        |step: &Step| qra_expr::parse(results.inputs.get(step.input.as_ref()?)?.expression.as_ref()?).ok();
    let typed: HashSet<u64> =
        all.iter().filter_map(parsed).flat_map(|it| numbers_in(&it)).map(f64::to_bits).collect();
    // A piece of working belongs to the input that reads it.
    let mut owners: Vec<Option<String>> = all.iter().map(|step| step.input.clone()).collect();
    for (at, step) in calculation.steps.iter().enumerate().rev() {
        step.reads().for_each(|read| owners[read] = owners[read].take().or_else(|| owners[at].clone()));
    }
    let mut cells: HashMap<(String, u64), usize> = HashMap::new();
    for (at, owner) in owners.iter().enumerate().filter_map(|(at, owner)| Some((at, owner.as_ref()?))) {
        let (name, mut step) = (wording.input(owner), all[at].clone());
        let is_sum = step.kind == StepKind::Input
            && results.inputs.get(owner).is_some_and(|it| it.distribution.is_none());
        if let Some(pieces) = parsed(&step)
            .filter(|it| is_sum && matches!(it.kind, ExprKind::Chain(..)))
            .and_then(|it| arithmetic(&it))
        {
            (step.kind, step.pieces) = (StepKind::Formula, pieces);
        }
        for piece in &mut step.pieces {
            let Piece::Text(text) = piece else { continue };
            // Small whole numbers that nobody typed are the places of choices.
            let is_typed =
                |it: &f64| typed.contains(&it.abs().to_bits()) || it.fract() != 0.0 || it.abs() > 10.0;
            let Some(value) = text.parse().ok().filter(|it: &f64| *it != 0.0 && *it != 1.0 && is_typed(it))
            else {
                continue;
            };
            *piece = Piece::Step(*cells.entry((owner.clone(), value.to_bits())).or_insert_with(|| {
                all.push(given(format!("The {} in: {name}", qra_stats::as_given(value)), value));
                all.len() - 1
            }));
        }
        match (&step.input, step.name.is_empty() || step.kind == StepKind::Fixed && !step.name.contains(' '))
        {
            (Some(_), _) => {
                step.name = calculation.rows.get(&at).map(|rows| format!("{name}: {rows}")).unwrap_or(name)
            }
            (None, true) => step.name = format!("Working for: {name}"),
            (None, false) => {}
        }
        all[at] = step;
    }
    (all, cells.into_iter().map(|((owner, _), step)| (step, owner)).collect())
}

pub(super) fn given(name: String, value: f64) -> Step {
    record!(Step { name, input: None, kind: StepKind::Input, pieces: Vec::new(), value })
}

fn numbers_in(part: &Expr) -> Vec<f64> {
    match &part.kind {
        ExprKind::Number(number) => vec![*number],
        ExprKind::Prefix(_, operand) => numbers_in(operand),
        ExprKind::Chain(first, rest) => {
            rest.iter().map(|(_, it)| it).chain([&**first]).flat_map(numbers_in).collect()
        }
        ExprKind::Call(_, arguments) => arguments.iter().flat_map(numbers_in).collect(),
        _ => Vec::new(),
    }
}

/// The formula of an expression such as `3 / 50`, which the program has made one number.
fn arithmetic(part: &Expr) -> Option<Vec<Piece>> {
    let text = |text: &str| Piece::Text(text.into());
    match &part.kind {
        ExprKind::Number(number) => Some(vec![Piece::Text(format!("{number:E}"))]),
        ExprKind::Chain(first, rest) => {
            let mut pieces = [vec![text("(")], arithmetic(first)?].concat();
            for (op, operand) in rest {
                let signs = [
                    (Binary::Add, "+"),
                    (Binary::Subtract, "-"),
                    (Binary::Multiply, "*"),
                    (Binary::Divide, "/"),
                ];
                pieces.push(text(signs.iter().find(|(it, _)| it == op)?.1));
                pieces.extend(arithmetic(operand)?);
            }
            pieces.push(text(")"));
            Some(pieces)
        }
        _ => None,
    }
}
