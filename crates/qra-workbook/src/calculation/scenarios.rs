//! The sheets of scenarios and of the F-N curve.

use qra_results::CalculatedScenario;
use rust_xlsxwriter::{Formula, Workbook, Worksheet, XlsxError, column_number_to_name};

use super::{Book, Done, UNCHANGED, live, with_result};
use crate::long_sheet::{Content, LongSheet, Rows};
use crate::sheet::{is_small, start_sheet};

/// Each corner of the live curve reads every scenario, so their number is bounded.
const MAX_CORNERS: usize = 2000;

impl Book<'_> {
    pub(super) fn all(&self) -> impl Iterator<Item = &CalculatedScenario> {
        self.calculation.hazards.iter().flat_map(|hazard| &hazard.scenarios)
    }

    /// A formula that gives 0 while its scenario does not apply.
    pub(super) fn if_it_applies(&self, scenario: &CalculatedScenario, formula: String) -> String {
        match scenario.applies {
            Some(applies) => format!("IF({}=1,{formula},0)", self.cell(applies, 'B')),
            None => formula,
        }
    }

    fn depth(&self) -> usize {
        self.all().map(|scenario| scenario.path.len()).max().unwrap_or(0)
    }

    /// One column of the scenarios, counted from 0.
    fn column(&self, column: usize) -> String {
        format!(
            "Scenarios!${0}$2:${0}${1}",
            column_number_to_name(column as u16),
            self.all().count().max(1) + 1
        )
    }

    /// The most people in a scenario, if every loss is a binomial count within one group.
    fn binomial_people(&self) -> Option<f64> {
        let people = |scenario: &CalculatedScenario| match scenario.binomial {
            Some([people, _]) => Some(self.steps[people].value),
            None => (scenario.deaths() == 0.0).then_some(0.0),
        };
        let most = self.all().try_fold(0.0, |most: f64, scenario| Some(most.max(people(scenario)?)))?;
        (self.calculation.is_counted && most <= MAX_CORNERS as f64 / 2.0).then_some(most)
    }

    /// A fraction of a person is one more person who is there with that probability.
    fn binomial_curve(&self, sheet: &mut Worksheet, most: f64) -> Done {
        let [f, deaths, people, chance] =
            [4, 5, 7 + self.depth(), 8 + self.depth()].map(|column| self.column(column));
        let (whole, last) = (format!("INT({people})"), (2.0 * most).ceil().max(10.0) as u32);
        let at_least = |n: &str| {
            format!("({whole}>={n})*BINOMDIST(({whole}-{n})*({whole}>={n}),{whole},1-{chance},TRUE)")
        };
        let extra = format!("({people}-{whole})*{chance}");
        // Other inputs may harm a second group, or more people than there are rows.
        let holds = format!(
            "AND(SUMPRODUCT({f}*ABS({deaths}-{people}*{chance}))<=1E-9*Results!$B$2,MAX({people})<={last})"
        );
        (1..=last).try_for_each(|n| {
            let sum = format!(
                "SUMPRODUCT({f}*((1-{extra})*{}+{extra}*{}))",
                at_least(&format!("A{}", n + 1)),
                at_least(&format!("(A{}-1)", n + 1))
            );
            live(
                sheet.write_number(n, 0, n)?,
                (n, 1),
                &format!("IF({holds},{sum},NA())"),
                self.results.fn_curve.at(n.into()),
                &self.small,
            )
        })
    }

    /// The sheet with its heading. Its rows are written last.
    pub(super) fn start_scenarios(&self, workbook: &mut Workbook) -> Result<LongSheet, XlsxError> {
        let is_binomial = self.binomial_people().is_some();
        let header = ["Hazard", "Scenario", "Path", "Probability", "Frequency", "Deaths", "PLL"]
            .map(String::from)
            .into_iter()
            .chain((1..=self.depth()).map(|n| format!("Branch {n}")))
            .chain(["People", "Chance of death"].map(String::from).into_iter().filter(|_| is_binomial));
        let header = Vec::from_iter(header);
        start_sheet(workbook, "Scenarios", &header)?.set_column_width(0, 32)?.set_column_width(2, 70)?;
        LongSheet::reserve(workbook, self.all().count(), header.len() as u16, &self.small)
    }

    pub(super) fn scenarios(&self, rows: &mut Rows) -> std::io::Result<()> {
        let (depth, is_binomial, mut at) = (self.depth(), self.binomial_people().is_some(), 1);
        let cell = |formula: &str, value: f64| {
            let (formula, result) = with_result(formula, value);
            Content::formula(&formula, &result, is_small(value))
        };
        for hazard in &self.calculation.hazards {
            let branch = |(question, answer, step): &(String, String, usize)| {
                let title = self.results.questions.get(question).map_or(question, |it| &it.title);
                (format!("{title}: {answer}"), cell(&self.cell(*step, 'B'), self.steps[*step].value))
            };
            let (labels, branches): (Vec<_>, Vec<_>) = hazard.branches.iter().map(branch).unzip();
            let (title, frequency) =
                (Content::text(&self.results.hazards[&hazard.id].title), self.cell(hazard.frequency, 'B'));
            for scenario in &hazard.scenarios {
                at += 1;
                let (path, guarded) =
                    (&scenario.path, |formula: String| self.if_it_applies(scenario, formula));
                let words =
                    Content::text(&Vec::from_iter(path.iter().map(|&it| &*labels[it as usize])).join("; "));
                let last = column_number_to_name(6 + path.len() as u16);
                let formulas = [
                    guarded(if path.is_empty() { "1".into() } else { format!("PRODUCT(H{at}:{last}{at})") }),
                    format!("{frequency}*D{at}"),
                    guarded(self.cell(scenario.fatalities, 'B')),
                    format!("E{at}*F{at}"),
                ];
                let figures = [0, 1, 2, 3].map(|it| cell(&formulas[it], scenario.values[it]));
                let count = |side: usize| {
                    let step = scenario.binomial.map(|steps| steps[side]);
                    let value =
                        step.filter(|_| scenario.number.is_some()).map_or(0.0, |step| self.steps[step].value);
                    cell(&step.map_or("0".into(), |step| guarded(self.cell(step, 'B'))), value)
                };
                let (number, counts) =
                    (scenario.number.map(Content::whole), is_binomial.then(|| [0, 1].map(count)));
                let taken = path.iter().map(|&it| &branches[it as usize]);
                rows.add(
                    [(0, &title)]
                        .into_iter()
                        .chain((1..).zip(&number))
                        .chain((2..).zip([&words].into_iter().chain(&figures).chain(taken)))
                        .chain((7 + depth..).zip(counts.iter().flatten())),
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn curve(&self, workbook: &mut Workbook) -> Done {
        let sheet = start_sheet(workbook, "F-N", &["N", "F: frequency of N or more deaths"])?;
        if let Some(grid) = self.grid_of_deaths() {
            self.convolved_curve(sheet, grid)?;
            return self.deaths(workbook, grid);
        }
        if let Some(most) = self.binomial_people() {
            return self.binomial_curve(sheet, most);
        }
        let distinct: std::collections::HashSet<usize> =
            self.all().map(|scenario| scenario.fatalities).collect();
        let points = self.results.fn_curve.points();
        if self.calculation.is_counted || distinct.len() > MAX_CORNERS {
            sheet.write_string(
                0,
                3,
                "Calculated by the program, since deaths are counted as distributions or take too many \
                 values for formulas",
            )?;
            return points.iter().zip(1..).try_for_each(|(point, row)| {
                live(
                    sheet.write_number(row, 0, point.n)?,
                    (row, 1),
                    &format!("IF({UNCHANGED},{:E},NA())", point.f),
                    point.f,
                    &self.fixed,
                )
            });
        }
        // Rows that the curve does not need yet are blank.
        sheet.set_formula_result_default("");
        let (f, n) = (self.column(4), self.column(5));
        for row in 1..=distinct.len() as u32 {
            // The least N above the last one, among the scenarios that happen.
            let above =
                format!("({n}>{})*({f}>0)", if row == 1 { "0".into() } else { format!("A{row}*(1+1E-12)") });
            let ended = if row == 1 { "FALSE".into() } else { format!("A{row}=\"\"") };
            let next = format!("IF({ended},\"\",IF(SUMPRODUCT({above})=0,\"\",MIN(IF({above},{n}))))");
            let point = points.get(row as usize - 1);
            let stored = |value: Option<f64>| value.map_or_else(String::new, |value| format!("{value:e}"));
            sheet.write_array_formula(
                row,
                0,
                row,
                0,
                Formula::new(next).set_result(stored(point.map(|point| point.n))),
            )?;
            let sum =
                format!("IF(A{0}=\"\",\"\",SUMPRODUCT(({n}>=A{0}*(1-1E-12))*{f})+0*Results!$B$2)", row + 1);
            sheet.write_formula_with_format(
                row,
                1,
                Formula::new(sum).set_result(stored(point.map(|point| point.f))),
                &self.small,
            )?;
        }
        Ok(())
    }
}
