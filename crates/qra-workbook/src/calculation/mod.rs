//! The calculation workbook: live formulas from the inputs to the loss of life and the F-N curve.

mod deaths;
mod decision;
mod rules;
mod scenarios;
mod slices;
mod typed;

use std::collections::HashMap;

use qra_results::{Calculation, Results, Step, StepKind};
use qra_source::Diagnostic;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet, XlsxError};

use crate::sheet::{fitted, is_small, scientific, start_sheet, start_workbook, workbook_error};

const NOTES: [&str; 4] = [
    "Change a yellow cell on the sheet Inputs, and the results move.",
    "An orange cell holds a value that no formula can give. It turns to #N/A when anything that it rests on \
     changes.",
    "The results are #N/A if a change breaks a rule on the sheet Rules, which marks it. So is whatever rests on a \
     function that is given a value that it does not accept.",
    "These are the point estimates. No formula gives a verdict, so that is withheld once anything changes.",
];
const NO_VALUE: &str = "no value";
/// Where the sheet of the verdict counts the inputs that have changed.
const CHANGES: &str = "Verdict!$B$2";
const SAME_INPUTS: &str = "SUM(Inputs!$D:$D)=0";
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
        Ok(scenarios.fill(workbook.save_to_buffer()?, |rows| book.scenarios(rows))?)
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
    /// Its step.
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

/// 1 if the value in a row is not as reported. A spreadsheet's functions differ from the program's in their last
/// digits, so until something is edited only a clear difference counts.
fn changed(row: u32, is_given: bool) -> String {
    let differs = |by: &str| format!("ABS(B{row}-C{row})>{by}*ABS(C{row})");
    if is_given {
        return format!("IF({},1,0)", differs("1E-12"));
    }
    let edited = format!("OR({CHANGES}>0,NOT(ISFORMULA(B{row})),{}+1E-12)", differs("1E-5"));
    format!("IF(AND({},{edited}),1,0)", differs("1E-9"))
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

    fn totals(&self, workbook: &mut Workbook) -> Done {
        let (sheet, results) = (
            start_sheet(workbook, "Results", &["Result", "Value", "As reported", "Key in results.json"])?,
            self.results,
        );
        sheet.set_column_width(0, 48)?;
        let (mut rows, mut first) = (Vec::new(), 2);
        for hazard in &self.calculation.hazards {
            let range = |column: char| {
                format!("Scenarios!{column}{first}:{column}{}", first + hazard.scenarios.len() - 1)
            };
            let formula = format!(
                "IF(AND(ABS(SUM({0})-1)<1E-6,MIN({0})>-1E-12,{IN_RANGE}),SUM({1}),NA())",
                range('D'),
                range('G')
            );
            rows.push((
                format!("hazards.{}.pll", hazard.id),
                formula,
                results.hazards[&hazard.id].risk.pll,
                &self.small,
            ));
            first += hazard.scenarios.len();
        }
        let total = if rows.is_empty() { "0".into() } else { format!("SUM(B3:B{})", rows.len() + 2) };
        rows.insert(0, ("pll".into(), total, results.pll, &self.small));
        let loss = self.calculation.economic_loss.map(|step| ("economic_loss".to_owned(), step));
        let others =
            self.calculation.results.iter().filter(|(key, _)| !key.starts_with("parameters.")).chain(&loss);
        rows.extend(others.map(|(key, step)| {
            (key.clone(), if_sound(&self.cell(*step, 'B')), self.steps[*step].value, &self.small)
        }));
        for spread in results
            .uncertainty
            .iter()
            .filter(|_| !results.hazards.is_empty())
            .map(|uncertainty| &uncertainty.pll)
        {
            let sampled =
                [("mean", spread.mean), ("p5", spread.p5), ("p50", spread.p50), ("p95", spread.p95)];
            rows.extend(sampled.map(|(name, value)| {
                (
                    format!("uncertainty.pll.{name}"),
                    format!("IF({UNCHANGED},{value:E},NA())"),
                    value,
                    &self.fixed,
                )
            }));
        }
        for ((name, formula, value, format), row) in rows.iter().zip(1..) {
            sheet.write_string(row, 3, fitted(name))?;
            sheet.write_string(row, 0, fitted(&self.title_of(name)))?.write_number_with_format(
                row,
                2,
                *value,
                &self.small,
            )?;
            live(sheet, (row, 1), formula, *value, format)?;
        }
        let notes = [fitted(&results.project.title)].into_iter().chain(NOTES);
        notes
            .zip(rows.len() as u32 + 2..)
            .try_for_each(|(note, row)| sheet.write_string(row, 0, note).map(drop))
    }

    fn inputs(&self, workbook: &mut Workbook) -> Done {
        self.values(
            start_sheet(
                workbook,
                "Inputs",
                &["Input", "Value", "As reported", "Changed", "Unit", "Key in the project", "Source"],
            )?,
            true,
        )
    }

    fn steps(&self, workbook: &mut Workbook) -> Done {
        self.values(
            start_sheet(
                workbook,
                "Steps",
                &["Step", "Value", "As reported", "Changed", "Unit", "Key in the project", "As written"],
            )?,
            false,
        )
    }

    fn values(&self, sheet: &mut Worksheet, given: bool) -> Done {
        sheet.set_column_width(0, 48)?.set_column_width(5, 48)?;
        let steps = self.steps.iter().zip(&self.rows).enumerate();
        for (at, (step, &row)) in steps.filter(|(_, (step, _))| (step.kind == StepKind::Input) == given) {
            if let Some((key, input)) =
                self.typed_in.get(&at).and_then(|key| self.results.inputs.get_key_value(key))
            {
                let written = input.expression.as_deref().unwrap_or_default();
                sheet.write_string(row, 5, fitted(&format!("in {key} = {written}")))?;
            }
            sheet.write_string(row, 0, fitted(&self.label(step)))?;
            match step.kind {
                StepKind::Input => drop(sheet.write_number_with_format(row, 1, step.value, &self.given)?),
                StepKind::Formula => live(
                    sheet,
                    (row, 1),
                    &step.formula(|read| self.cell(read, 'B')),
                    step.value,
                    &self.small,
                )?,
                _ => {
                    let changes: Vec<String> = step.reads().map(|read| self.cell(read, 'D')).collect();
                    let unchanged = if changes.len() > 200 {
                        SAME_INPUTS.into()
                    } else {
                        format!(
                            "SUM(0{})=0",
                            changes.iter().map(|cell| format!(",{cell}")).collect::<String>()
                        )
                    };
                    live(
                        sheet,
                        (row, 1),
                        &format!("IF({unchanged},C{},NA())", row + 1),
                        step.value,
                        &self.fixed,
                    )?;
                    sheet.write_string(row, 6, "Calculated by the program: no formula gives it")?;
                }
            }
            if step.value.is_finite() {
                live(
                    sheet.write_number(row, 2, step.value)?,
                    (row, 3),
                    &changed(row + 1, given),
                    0.0,
                    &self.small,
                )?;
            }
            if let Some(input) = step.input.as_ref().and_then(|key| self.results.inputs.get(key)) {
                for (text, column) in
                    [&input.unit, &step.input, if given { &input.source } else { &input.expression }]
                        .into_iter()
                        .zip(4..)
                {
                    sheet.write_string(row, column, fitted(text.as_deref().unwrap_or_default()))?;
                }
            }
        }
        Ok(())
    }
}
