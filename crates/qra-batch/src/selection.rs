//! Which slopes get a report of their own.

use std::cmp::Ordering;

use qra_analysis::results::{PortfolioResults, RankedSlope};
use qra_model::{Diagnostic, Portfolio, did_you_mean};
use qra_table::{composed, matches_header, parse_number};

/// With nothing set, every slope. The ids are added to what the filters and `top` leave; alone, they are all
/// there is.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Selection {
    /// How many of the highest risks that pass the filters.
    pub top: Option<usize>,
    /// A slope must pass all of these.
    pub filters: Vec<Filter>,
    /// Slopes by id.
    pub ids: Vec<String>,
}

/// A comparison of a result or a column with a value, such as `district=North` or `pll>1e-5`.
#[derive(Debug, Clone)]
pub struct Filter {
    name: String,
    passes: &'static [Ordering],
    value: String,
}

const RESULTS: [&str; 7] = ["id", "name", "model", "verdict", "rank", "pll", "individual_risk"];

const VERDICTS: [&str; 4] = ["broadly_acceptable", "alarp", "intense_scrutiny", "unacceptable"];

impl std::str::FromStr for Filter {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        use Ordering::{Equal, Greater, Less};
        const OPERATORS: [(&str, &[Ordering]); 7] = [
            ("!=", &[Less, Greater]),
            (">=", &[Greater, Equal]),
            ("<=", &[Less, Equal]),
            ("==", &[Equal]),
            ("=", &[Equal]),
            (">", &[Greater]),
            ("<", &[Less]),
        ];
        let found = text.find(['!', '<', '>', '=']).and_then(|at| {
            OPERATORS.iter().find_map(|&(symbol, passes)| {
                Some((
                    text[..at].trim(),
                    passes,
                    text[at..].strip_prefix(symbol)?.trim().trim_matches(['\'', '"']),
                ))
            })
        });
        let (name, passes, value) =
            found.ok_or("expected a comparison, such as district=North or \"pll>1e-5\"")?;
        Ok(Self { name: name.to_owned(), passes, value: composed(value).into_owned() })
    }
}

/// As a workbook shows it, too: `40%` or `1,200.50`. `1,200` is taken as a thousand and two hundred.
fn number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| parse_number(text))
}

impl Filter {
    fn test<'a>(
        &'a self,
        portfolio: &'a Portfolio,
    ) -> Result<impl Fn(&RankedSlope) -> bool + 'a, Diagnostic> {
        let column =
            portfolio.headings.iter().position(|heading| matches_header(heading, &self.name).is_some());
        if column.is_none() && !RESULTS.contains(&self.name.as_str()) {
            let known = RESULTS.into_iter().chain(portfolio.headings.iter().map(String::as_str));
            return Err(Diagnostic::error(format!(
                "there is no column or result `{}` to filter by",
                self.name
            ))
            .hint(did_you_mean(&self.name, known)));
        }
        if ["rank", "pll", "individual_risk"].contains(&&*self.name)
            && !self.value.is_empty()
            && number(&self.value).is_none()
        {
            return Err(Diagnostic::error(format!(
                "`{}` is a number, and cannot be compared with `{}`",
                self.name, self.value
            )));
        }
        if self.name == "verdict"
            && !self.value.is_empty()
            && !VERDICTS.contains(&&*self.value.to_lowercase())
        {
            let error = Diagnostic::error(format!("there is no verdict `{}` to filter by", self.value));
            return Err(error.hint(format!("write one of {}", VERDICTS.join(", "))));
        }
        Ok(move |slope: &RankedSlope| {
            let found = match self.name.as_str() {
                "id" => slope.id.clone(),
                "name" => slope.name.clone().unwrap_or_default(),
                "model" => slope.model.clone(),
                "verdict" => slope.verdict.clone().unwrap_or_default(),
                "rank" => slope.rank.to_string(),
                "pll" => slope.pll.to_string(),
                "individual_risk" => {
                    slope.highest_individual_risk.map_or_else(String::new, |risk| risk.to_string())
                }
                _ => column.map_or_else(String::new, |at| {
                    // A parameter's column is compared as the number that was read, however it was typed.
                    let (own, parameter) = (
                        &portfolio.slopes[slope.index],
                        portfolio.columns.iter().position(|it| it.heading == portfolio.headings[at]),
                    );
                    parameter
                        .and_then(|parameter| *own.values.get(parameter)?)
                        .map_or_else(|| own.cells[at].clone(), |value| value.to_string())
                }),
            };
            match (number(&found), number(&self.value)) {
                (Some(found), Some(value)) => {
                    found.partial_cmp(&value).is_some_and(|order| self.passes.contains(&order))
                }
                (None, Some(_)) => self.passes == [Ordering::Less, Ordering::Greater],
                _ => self.passes.contains(&found.to_lowercase().cmp(&self.value.to_lowercase())),
            }
        })
    }
}

impl Selection {
    /// Whether each ranked slope is chosen.
    pub(crate) fn apply(
        &self,
        portfolio: &Portfolio,
        results: &PortfolioResults,
    ) -> Result<Vec<bool>, Diagnostic> {
        if let Some(id) = self.ids.iter().find(|id| portfolio.slopes.iter().all(|slope| slope.id != **id)) {
            return Err(Diagnostic::error(format!("there is no slope `{id}`"))
                .hint(did_you_mean(id, portfolio.slopes.iter().map(|slope| slope.id.as_str()))));
        }
        let tests =
            self.filters.iter().map(|filter| filter.test(portfolio)).collect::<Result<Vec<_>, _>>()?;
        let only_ids = !self.ids.is_empty() && self.filters.is_empty();
        let mut room = self.top.unwrap_or(if only_ids { 0 } else { usize::MAX });
        let chosen = |slope: &RankedSlope| {
            let taken = room > 0 && tests.iter().all(|passes| passes(slope));
            room -= usize::from(taken);
            taken || self.ids.contains(&slope.id)
        };
        Ok(results.slopes.iter().map(chosen).collect())
    }
}
