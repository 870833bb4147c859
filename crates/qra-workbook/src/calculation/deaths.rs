//! The F-N curve of groups that are hit or not, as a convolution in cells.

use qra_results::{CalculatedGroup, CalculatedScenario};
use qra_risk::FatalityCount;
use qra_stats::{Frequency, Probability};
use rust_xlsxwriter::{Workbook, Worksheet, XlsxError, column_number_to_name};

use super::{Book, Done, live};
use crate::sheet::start_sheet;

const HEADINGS: [&str; 6] =
    ["Row in Scenarios", "Chance of N deaths", "People", "Chance of death", "Hit", "Frequency"];
/// A spreadsheet is slow to work out more.
const MOST_CELLS: usize = 120_000;

/// The size of the sheet: each row is a distribution, and each column a number of deaths.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    rows: usize,
    most_deaths: usize,
}

fn column(deaths: usize) -> String {
    column_number_to_name((HEADINGS.len() + deaths) as u16)
}

/// The chances from no death to so many, in a row that is counted from 1.
fn up_to(deaths: usize, row: u32) -> String {
    format!("${}${row}:${}${row}", column(0), column(deaths))
}

/// The sheet as far as it is written.
struct Deaths<'a> {
    book: &'a Book<'a>,
    sheet: &'a mut Worksheet,
    grid: Grid,
    /// The last, counted from 1.
    row: u32,
}

impl Book<'_> {
    /// None unless all who die are in groups that are hit or not, and there is room for them.
    pub(super) fn grid_of_deaths(&self) -> Option<Grid> {
        let value = |step: usize| self.steps[step].value;
        let (mut rows, mut most) = (0, 0.0_f64);
        for scenario in self.all() {
            let groups = || scenario.struck.iter().flatten();
            let deaths: f64 = groups().map(|it| value(it.people) * value(it.chance) * value(it.hit)).sum();
            let is_whole = (deaths - scenario.deaths()).abs() <= 1e-12 * deaths;
            (is_whole || scenario.number.is_none()).then_some(())?;
            let largest =
                |set: &Vec<CalculatedGroup>| set.iter().map(|it| value(it.people).ceil()).fold(0.0, f64::max);
            most = most.max(scenario.struck.iter().map(largest).sum());
            rows += groups().count() + scenario.struck.len() + usize::from(!scenario.struck.is_empty());
        }
        // A checker may well try a few more people.
        let most_deaths = (1.2 * most + 5.0) as usize;
        let has_room = most_deaths < 1000 && (1..=MOST_CELLS).contains(&(rows * most_deaths));
        has_room.then_some(Grid { rows, most_deaths })
    }

    pub(super) fn convolved_curve(&self, sheet: &mut Worksheet, Grid { rows, most_deaths }: Grid) -> Done {
        let (last, end) = (rows + 1, column(most_deaths));
        let from = |deaths: usize| format!("Deaths!$F$2:$F${last}*Deaths!{}$2:${end}${last}", column(deaths));
        // Other inputs may bring more people than there are columns, or deaths outside these groups.
        let holds = format!(
            "IF(AND(MAX(Deaths!$C$2:$C${last})<={most_deaths},ABS(SUMPRODUCT({}*Deaths!{})-Results!$B$2)<=1E-9*Results!$B$2),1,NA())",
            from(0),
            up_to(most_deaths, 1)
        );
        live(
            sheet.write_string(0, 3, "1 while the sheet Deaths holds every death")?,
            (1, 3),
            &holds,
            1.0,
            &self.small,
        )?;
        (1..=most_deaths).try_for_each(|n| {
            let (formula, value) =
                (format!("$D$2*SUMPRODUCT({})", from(n)), self.results.fn_curve.at(n as f64));
            live(sheet.write_number(n as u32, 0, n as f64)?, (n as u32, 1), &formula, value, &self.small)
        })
    }

    pub(super) fn deaths(&self, workbook: &mut Workbook, grid: Grid) -> Done {
        let sheet = start_sheet(workbook, "Deaths", &HEADINGS)?;
        sheet.write_row(0, HEADINGS.len() as u16, (0..=grid.most_deaths).map(|it| it as f64))?;
        let mut deaths = Deaths { book: self, sheet, grid, row: 1 };
        self.all()
            .zip(2..)
            .filter(|(it, _)| !it.struck.is_empty())
            .try_for_each(|(it, row)| deaths.scenario(it, row))
    }
}

impl Deaths<'_> {
    /// Starts a row. `formula` gives the chance of a number of deaths, and `count` times `scale` its value.
    fn distribution(
        &mut self,
        label: &str,
        count: &FatalityCount,
        scale: f64,
        formula: impl Fn(usize) -> String,
    ) -> Done {
        let mut chances = vec![0.0; self.grid.most_deaths + 1];
        for loss in count.losses(Frequency::per_year(scale).unwrap_or_default()) {
            if let Some(chance) = chances.get_mut(loss.fatalities as usize) {
                *chance = loss.frequency.get();
            }
        }
        self.sheet.write_string(self.row, 1, label)?;
        self.row += 1;
        chances
            .into_iter()
            .enumerate()
            .try_for_each(|(n, chance)| self.cell(HEADINGS.len() + n, &formula(n), chance))
    }

    fn cell(&mut self, column: usize, formula: &str, value: f64) -> Done {
        live(self.sheet, (self.row - 1, column as u16), formula, value, &self.book.small)
    }

    /// Gives its people, its chance of being hit and its deaths if it is.
    fn group(
        &mut self,
        scenario: &CalculatedScenario,
        group: &CalculatedGroup,
    ) -> Result<(f64, Probability, FatalityCount), XlsxError> {
        let (book, row, steps) = (self.book, self.row + 1, [group.people, group.chance, group.hit]);
        let values = steps.map(|step| scenario.number.map_or(0.0, |_| book.calculation.steps[step].value));
        let [people, chance, hit] = values;
        let [dies, is_hit] = [chance, hit].map(|it| Probability::new(it).unwrap_or(Probability::ONE));
        let count = FatalityCount::binomial(people, dies).unwrap_or_else(|_| FatalityCount::nobody());
        // A fraction of a person is one more person who is there with that probability.
        let of = |n: usize| format!("IF({n}>$C{row},0,BINOMDIST({n},INT($C{row}),$D{row},FALSE))");
        let extra = format!("MOD($C{row},1)*$D{row}");
        self.distribution("in one group, by a hit", &count, hit, |n| {
            let with_extra = n.checked_sub(1).map(|fewer| format!("+{extra}*{}", of(fewer)));
            format!("$E{row}*((1-{extra})*{}{})", of(n), with_extra.unwrap_or_default())
        })?;
        for ((step, value), column) in steps.into_iter().zip(values).zip(2..) {
            self.cell(column, &book.if_it_applies(scenario, book.cell(step, 'B')), value)?;
        }
        Ok((people, is_hit, count))
    }

    /// `listed` is its row on the sheet of scenarios.
    fn scenario(&mut self, scenario: &CalculatedScenario, listed: u32) -> Done {
        let (mut total, mut people) = (FatalityCount::nobody(), 0.0);
        self.sheet.write_number(self.row, 0, listed)?;
        self.distribution("before any group", &total, 1.0, |n| u8::from(n == 0).to_string())?;
        for set in &scenario.struck {
            let before = self.row;
            let groups = set.iter().map(|it| self.group(scenario, it)).collect::<Result<Vec<_>, _>>()?;
            let (first, last, most) = (before + 1, self.row, self.grid.most_deaths);
            people += groups.iter().map(|(people, ..)| people.ceil()).fold(0.0, f64::max);
            total =
                total.plus(&FatalityCount::one_of(groups.into_iter().map(|(_, hit, count)| (hit, count))));
            self.distribution("in all groups so far", &total, 1.0, |n| {
                let with = |row: u32| {
                    let rest = format!("LOOKUP({n}-{},{},{})", up_to(n, 1), up_to(most, 1), up_to(most, row));
                    format!("+SUMPRODUCT({}*{rest})", up_to(n, before))
                };
                format!(
                    "(1-SUM($E{first}:$E{last}))*{}{before}{}",
                    column(n),
                    String::from_iter((first..=last).map(with))
                )
            })?;
            self.cell(2, &format!("C{before}+ROUNDUP(MAX(C{first}:C{last}),0)"), people)?;
        }
        let [_, frequency, ..] = scenario.values;
        self.cell(5, &format!("Scenarios!E{listed}"), frequency)
    }
}
