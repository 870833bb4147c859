//! The sheets of inputs and of steps.

use qra_results::StepKind;
use rust_xlsxwriter::{Workbook, Worksheet};

use super::{Book, Done, live};
use crate::sheet::{fitted, start_sheet};

/// Where the sheet of the verdict counts the inputs that have changed.
const CHANGES: &str = "Verdict!$B$2";
const SAME_INPUTS: &str = "SUM(Inputs!$D:$D)=0";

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
    pub(super) fn inputs(&self, workbook: &mut Workbook) -> Done {
        self.values(
            start_sheet(
                workbook,
                "Inputs",
                &["Input", "Value", "As reported", "Changed", "Unit", "Key in the project", "Source"],
            )?,
            true,
        )
    }

    pub(super) fn steps(&self, workbook: &mut Workbook) -> Done {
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
