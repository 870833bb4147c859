//! The sheet of results.

use rust_xlsxwriter::Workbook;

use super::{Book, Done, IN_RANGE, UNCHANGED, if_sound, live};
use crate::sheet::{fitted, start_sheet};

const NOTES: [&str; 4] = [
    "Change a yellow cell on the sheet Inputs, and the results move.",
    "An orange cell holds a value that no formula can give. It turns to #N/A when anything that it rests on \
     changes.",
    "The results are #N/A if a change breaks a rule on the sheet Rules, which marks it. So is whatever rests on a \
     function that is given a value that it does not accept.",
    "These are the point estimates. No formula gives a verdict, so that is withheld once anything changes.",
];

impl Book<'_> {
    pub(super) fn totals(&self, workbook: &mut Workbook) -> Done {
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
}
