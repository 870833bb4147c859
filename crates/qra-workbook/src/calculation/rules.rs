//! The sheet of the rules that the values must keep to.

use qra_results::StepKind;
use rust_xlsxwriter::Workbook;

use super::{Book, Done, live};
use crate::sheet::{fitted, start_sheet};

impl Book<'_> {
    pub(super) fn rules(&self, workbook: &mut Workbook) -> Done {
        let sheet = start_sheet(workbook, "Rules", &["Broken", "Value", "Of", "Rule"])?;
        sheet.set_column_width(0, 10)?.set_column_width(2, 48)?.set_column_width(3, 90)?;
        // A spreadsheet takes an empty cell for 0.
        let inputs = self.steps.iter().filter(|it| it.kind == StepKind::Input).count();
        live(sheet, (1, 0), &format!("IF(B2<{inputs},1,0)"), 0.0, &self.small)?;
        live(sheet, (1, 1), "COUNT(Inputs!$B:$B)", inputs as f64, &self.small)?;
        sheet.write_string(1, 2, "Inputs that have a number")?.write_string(
            1,
            3,
            "every input must have a number",
        )?;
        // What rests on a fixed value loses its own after a sound change too. Anything else has met a function's refusal.
        let mut may_lapse: Vec<bool> = Vec::new();
        for step in &self.steps {
            let lapses =
                step.kind == StepKind::Fixed || step.reads().any(|it| may_lapse.get(it) == Some(&true));
            may_lapse.push(lapses);
        }
        for (rule, row) in self.calculation.rules.iter().zip(2..) {
            let (step, value) = (&self.steps[rule.step], format!("B{}", row + 1));
            let (least, most) = (*rule.range.start(), *rule.range.end());
            // A spreadsheet's rounding must not break a rule that the program's kept.
            let below = if least == f64::MIN_POSITIVE { "<=0".into() } else { format!("<{least}-1E-12") };
            let above = if most < f64::MAX { format!(",{value}>{most}+1E-12") } else { String::new() };
            let applies = rule.applies.map_or("1".into(), |it| self.cell(it, 'B'));
            let broken = format!(
                "IF({applies}=1,IFERROR(IF(OR({value}{below}{above}),1,0),{}),0)",
                u8::from(!may_lapse[rule.step])
            );
            live(sheet, (row, 0), &broken, 0.0, &self.small)?;
            live(sheet, (row, 1), &self.cell(rule.step, 'B'), step.value, &self.small)?;
            sheet.write_string(row, 2, fitted(&self.label(step)))?.write_string(
                row,
                3,
                fitted(&rule.says),
            )?;
        }
        Ok(())
    }
}
