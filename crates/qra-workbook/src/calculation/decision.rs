//! The sheets of the options and of the verdict.

use qra_results::{Appraisal, CalculatedOption, Verdict};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::{Book, Done, UNCHANGED, if_sound, live};
use crate::sheet::{fitted, start_sheet};

const STALE: &str = "\"Changed: run qra again\"";

/// A value with its formula, if it has one.
type Figure = Option<(Option<String>, f64)>;

impl Book<'_> {
    fn region(&self, verdict: &Verdict) -> Option<String> {
        let name = |region| Some(self.results.criteria.as_ref()?.regions.get(&region)?.name.clone());
        let graver = verdict
            .graver
            .as_ref()
            .and_then(|it| name(it.region))
            .map(|it| format!(" ({it} on another basis)"));
        Some(name(verdict.region?)? + &graver.unwrap_or_default())
    }

    /// A text that is shown from the next cell only while nothing has changed.
    fn guarded(&self, sheet: &mut Worksheet, (row, column): (u32, u16), text: &str) -> Done {
        let beside = rust_xlsxwriter::row_col_to_cell(row, column + 1);
        let formula = Formula::new(format!("IF({UNCHANGED},{beside},{STALE})")).set_result(fitted(text));
        sheet
            .write_formula_with_format(row, column, formula, &self.fixed)?
            .write_string(row, column + 1, fitted(text))
            .map(drop)
    }

    fn figure(&self, sheet: &mut Worksheet, at: (u32, u16), figure: Figure) -> Done {
        match figure.map(|(formula, value)| (formula.as_deref().map(if_sound), value)) {
            Some((Some(formula), value)) if value.abs() >= 1000.0 => {
                live(sheet, at, &formula, value, &Format::new().set_num_format("#,##0"))
            }
            Some((Some(formula), value)) => live(sheet, at, &formula, value, &self.small),
            Some((None, value)) => {
                live(sheet, at, &format!("IF({UNCHANGED},{value:E},NA())"), value, &self.fixed)
            }
            None => Ok(()),
        }
    }

    fn option_figures(&self, option: &Appraisal, steps: Option<&CalculatedOption>, at: u32) -> [Figure; 9] {
        let cell = |step: usize| self.cell(step, 'B');
        let sum = |terms: Vec<String>| if terms.is_empty() { "0".to_owned() } else { terms.join("+") };
        let rate = self.discount_rate.map(cell).unwrap_or_default();
        let spread = |&[amount, years]: &[usize; 2]| {
            format!("{}*IF({rate}=0,1/{1},{rate}/(1-(1+{rate})^-{1}))", cell(amount), cell(years))
        };
        let highest = |it: &CalculatedOption| {
            format!("MAX({})", it.individual_risks.iter().map(|&it| cell(it)).collect::<Vec<_>>().join(","))
        };
        let has_loss = self.calculation.economic_loss.is_some();
        [
            Some((steps.map(|it| cell(it.pll)), option.pll)),
            // The deaths without failure have no working, so a changed input could raise them unseen.
            Some((
                (option.increment.is_none() && option.deaths_added == 0.0).then(|| format!("B2-B{at}")),
                option.lives_saved,
            )),
            option
                .individual_risk
                .values()
                .copied()
                .reduce(f64::max)
                .map(|it| (steps.filter(|it| it.individual_risks.len() < 250).map(highest), it)),
            has_loss.then(|| (steps.map(|it| cell(it.economic_loss)), option.economic_loss)),
            has_loss.then(|| (Some(format!("E2-E{at}")), option.loss_avoided)),
            Some((
                steps.map(|it| sum(it.capital.iter().map(|&[amount, _]| cell(amount)).collect())),
                option.capital_cost,
            )),
            Some((steps.map(|it| sum(it.running.iter().map(|&it| cell(it)).collect())), option.running_cost)),
            option.annual_cost.map(|it| {
                (steps.map(|it| format!("{}+H{at}", sum(it.capital.iter().map(spread).collect()))), it)
            }),
            option
                .cost_per_life_saved
                .map(|it| (Some(format!("IF(C{at}>0,I{at}/C{at},\"saves nobody\")")), it)),
        ]
    }

    pub(super) fn options(&self, workbook: &mut Workbook) -> Done {
        let (results, calculation) = (self.results, self.calculation);
        if results.options.is_empty() {
            return Ok(());
        }
        let header = [
            "Option",
            "PLL per year",
            "Lives saved per year",
            "Highest individual risk",
            "Economic loss per year",
            "Loss avoided per year",
            "Capital cost",
            "Running cost per year",
            "Annual cost",
            "Cost per life saved",
            "Verdict",
            "Verdict as reported",
        ];
        let sheet = start_sheet(workbook, "Options", &header)?;
        sheet.set_column_width(0, 48)?.set_column_width(10, 24)?.write_string(1, 0, "As it is")?;
        let risks: Vec<String> = self.individual_risks().map(|(_, step)| self.cell(step, 'B')).collect();
        let highest = results.individual_risk.values().copied().reduce(f64::max);
        self.figure(sheet, (1, 1), Some((Some("Results!B2".into()), results.pll)))?;
        self.figure(
            sheet,
            (1, 3),
            highest.map(|it| ((risks.len() < 250).then(|| format!("MAX({})", risks.join(","))), it)),
        )?;
        self.figure(
            sheet,
            (1, 4),
            calculation.economic_loss.map(|it| (Some(self.cell(it, 'B')), results.economic_loss)),
        )?;
        self.region(&results.verdict).map_or(Ok(()), |it| self.guarded(sheet, (1, 10), &it))?;
        for ((id, option), row) in results.in_order("options", &results.options).into_iter().zip(2..) {
            sheet.write_string(row, 0, fitted(&option.title))?;
            let figures =
                self.option_figures(option, calculation.options.iter().find(|it| it.id == id), row + 1);
            figures
                .into_iter()
                .zip(1..)
                .try_for_each(|(figure, column)| self.figure(sheet, (row, column), figure))?;
            self.region(&option.verdict).map_or(Ok(()), |it| self.guarded(sheet, (row, 10), &it))?;
        }
        Ok(())
    }

    fn individual_risks(&self) -> impl Iterator<Item = (&str, usize)> {
        self.calculation
            .results
            .iter()
            .filter_map(|(key, step)| Some((key.strip_prefix("individual_risk.")?, *step)))
    }

    pub(super) fn verdict(&self, workbook: &mut Workbook) -> Done {
        let (sheet, verdict) =
            (start_sheet(workbook, "Verdict", &["Item", "Now", "As reported"])?, &self.results.verdict);
        sheet.set_column_width(0, 64)?.set_column_width(1, 32)?.write_string(
            1,
            0,
            "Inputs that have changed",
        )?;
        live(sheet, (1, 1), "SUM(Inputs!$D:$D)", 0.0, &self.small)?;
        let texts = [
            ("Criteria", self.results.criteria.as_ref().map(|it| it.title.clone())),
            ("Verdict", self.region(verdict).or(Some("No verdict".into()))),
            ("Its basis", verdict.basis.map(|it| it.to_string())),
        ];
        let gaps = verdict.not_judged.iter().map(|it| ("Not covered", Some(it.clone())));
        let mut rows = 2..;
        for ((name, text), row) in
            texts.into_iter().chain(gaps).filter_map(|(name, text)| Some((name, text?))).zip(&mut rows)
        {
            self.guarded(sheet.write_string(row, 0, name)?, (row, 1), &text)?;
        }
        let mut add = |name: &str, figure: Figure| {
            let (Some((_, value)), Some(row)) = (&figure, rows.next().filter(|_| figure.is_some())) else {
                return Ok(0);
            };
            sheet.write_string(row, 0, fitted(name))?.write_number(row, 2, *value)?;
            self.figure(sheet, (row, 1), figure).map(|()| row + 1)
        };
        if let Some(it) = verdict.societal_detail.as_ref().filter(|it| it.governing_n.is_some()) {
            add("Societal risk: the governing number of deaths", it.governing_n.map(|it| (None, it)))?;
            add("Societal risk: its frequency per year", it.governing_f.map(|it| (None, it)))?;
            add("Societal risk: its upper limit", it.limit.map(|it| (None, it)))?;
            add("Societal risk: times the limit", Some((None, it.upper_ratio)))?;
        }
        let Some(limit) = self.results.criteria.as_ref().and_then(|it| it.individual).map(|it| it.limit)
        else {
            return Ok(());
        };
        let general = add("The limit on individual risk", Some((Some(format!("{limit:E}")), limit)))?;
        for (id, step) in self.individual_risks() {
            let title = self.title_of(&format!("individual_risk.{id}"));
            let (limit, at) =
                match verdict.individual_detail.get(id).map(|it| it.limit).filter(|&own| own != limit) {
                    Some(own) => {
                        (own, add(&format!("{title}: its own limit"), Some((Some(format!("{own:E}")), own)))?)
                    }
                    None => (limit, general),
                };
            let name = format!("{title}: times the limit");
            let ratio = (Some(format!("{}/B{at}", self.cell(step, 'B'))), self.steps[step].value / limit);
            add(&format!("{name}, at the point estimates"), Some(ratio))?;
            let judged = verdict.individual_detail.get(id).filter(|it| it.risk != self.steps[step].value);
            judged.map_or(Ok(0), |it| add(&format!("{name}, as it is judged"), Some((None, it.ratio))))?;
        }
        Ok(())
    }
}
