//! The calculation workbook: live formulas from the inputs to the loss of life and the F-N curve.

mod deaths;
mod decision;
mod rules;
mod scenarios;
mod slices;
mod totals;
mod typed;
mod values;

use std::collections::HashMap;

use qra_results::{Calculation, Results, Step, StepKind};
use qra_source::Diagnostic;
use rust_xlsxwriter::{Format, Formula, Worksheet, XlsxError};

use crate::sheet::{is_small, scientific, start_workbook, workbook_error};

const NO_VALUE: &str = "no value";
const IN_RANGE: &str = "COUNTIF(Rules!$A:$A,1)=0";
const UNCHANGED: &str = "SUM(Inputs!$D:$D)+COUNTIF(Steps!$D:$D,1)=0";

/// `calculation.xlsx`
pub fn calculation_workbook(results: &Results, calculation: &Calculation) -> Result<Vec<u8>, Diagnostic> {
    let (mut steps, typed_in) = typed::with_typed_numbers(results, calculation);
    let discount_rate = results.economics.discount_rate.filter(|_| !results.options.is_empty()).map(|rate| {
        steps.push(typed::given("Discount rate".into(), rate));
        steps.len() - 1
    });
    let book = Book {
        results,
        calculation,
        discount_rate,
        typed_in,
        rows: rows(results, &steps),
        steps,
        small: scientific(),
        given: Format::new().set_background_color(0xFF_F4_C2),
        fixed: scientific().set_background_color(0xFB_D5_B5),
    };
    let write = || {
        let mut workbook = start_workbook(&results.project)?;
        [Book::totals, Book::inputs, Book::steps]
            .into_iter()
            .try_for_each(|sheet| sheet(&book, &mut workbook))?;
        let scenarios = book.start_scenarios(&mut workbook)?;
        [Book::curve, Book::options, Book::verdict, Book::slices, Book::rules]
            .into_iter()
            .try_for_each(|sheet| sheet(&book, &mut workbook))?;
        Ok(scenarios.fill(crate::sheet::saved(&mut workbook)?, |rows| book.scenarios(rows))?)
    };
    write().map_err(workbook_error)
}

/// The row of each step on its sheet, from 0. Parameters come first, in their author's order.
fn rows(results: &Results, steps: &[Step]) -> Vec<u32> {
    let written = results.in_order("parameters", &results.parameters);
    let place = |step: &Step| written.get_index_of(step.input.as_ref()?.strip_prefix("parameters.")?);
    let mut order: Vec<usize> = (0..steps.len()).collect();
    order.sort_by_key(|&at| place(&steps[at]).unwrap_or(usize::MAX));
    let (mut rows, mut counts) = (vec![0; steps.len()], [0, 0]);
    for at in order {
        let count = &mut counts[usize::from(steps[at].kind != StepKind::Input)];
        *count += 1;
        rows[at] = *count;
    }
    rows
}

struct Book<'a> {
    results: &'a Results,
    calculation: &'a Calculation,
    /// The calculation's, and those that only the workbook has.
    steps: Vec<Step>,
    /// The step of the discount rate, if there are options.
    discount_rate: Option<usize>,
    /// For each number that is typed within an expression, the key of that input.
    typed_in: HashMap<usize, String>,
    rows: Vec<u32>,
    small: Format,
    given: Format,
    fixed: Format,
}

type Done = Result<(), XlsxError>;

/// A step on a path that is not taken may have no value.
fn with_result(formula: &str, value: f64) -> (String, String) {
    match value.is_finite() {
        true => (formula.into(), format!("{value:e}")),
        false => (format!("IFERROR({formula},\"{NO_VALUE}\")"), NO_VALUE.into()),
    }
}

/// A formula that has no value while a rule is broken.
fn if_sound(formula: &str) -> String {
    format!("IF({IN_RANGE},{formula},NA())")
}

/// A formula with its value, so that a viewer that does not calculate shows it too.
fn live(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    formula: &str,
    value: f64,
    format: &Format,
) -> Done {
    let (formula, result) = with_result(formula, value);
    let formula = Formula::new(formula).set_result(result);
    if value == 0.0 || !is_small(value) && *format == scientific() {
        sheet.write_formula(row, column, formula)
    } else {
        sheet.write_formula_with_format(row, column, formula, format)
    }
    .map(drop)
}

impl Book<'_> {
    fn cell(&self, step: usize, column: char) -> String {
        let sheet = if self.steps[step].kind == StepKind::Input { "Inputs" } else { "Steps" };
        format!("{sheet}!{column}{}", self.rows[step] + 1)
    }

    /// A result in words, from its key.
    fn title_of(&self, key: &str) -> String {
        let (results, (table, id)) = (self.results, key.split_once('.').unwrap_or((key, "")));
        let id = if table == "hazards" { id.strip_suffix(".pll").unwrap_or(id) } else { id };
        let (group, tree) =
            (results.groups.get(id).map(|it| &*it.title), results.fault_trees.get(id).map(|it| &*it.title));
        match table {
            "hazards" => {
                format!("Potential loss of life: {}", results.hazards.get(id).map_or(id, |it| &it.title))
            }
            "individual_risk" => format!("Individual risk: {}", group.or(tree).unwrap_or(id)),
            "fault_trees" => format!("Probability: {}", tree.unwrap_or(id)),
            "economic_loss" => "Expected economic loss per year".into(),
            "uncertainty" => format!(
                "Potential loss of life over the samples: {}",
                match id {
                    "pll.p5" => "5th percentile",
                    "pll.p50" => "median",
                    "pll.p95" => "95th percentile",
                    _ => "mean",
                }
            ),
            _ => "Potential loss of life per year".into(),
        }
    }

    fn label(&self, step: &Step) -> String {
        match step.name.split_once('.') {
            _ if step.name.is_empty() => "Working".into(),
            Some(("individual_risk" | "fault_trees", _)) => self.title_of(&step.name),
            _ => step.name.clone(),
        }
    }
}
