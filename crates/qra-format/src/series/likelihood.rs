//! A hazard curve's return periods or probabilities, to yearly frequencies.

use qra_notation::{has_word, says_magnitude, says_return_period};
use qra_series::tidy::Point;
use qra_source::Diagnostic;

use crate::item::Item;
use crate::reader::Reader;
use crate::table::OpenTable;

/// The words over a curve's two quantities.
pub(super) struct Headings {
    pub load: String,
    pub value: String,
    /// The column of the values.
    pub values_at: usize,
}

/// What a hazard curve's table has for each load.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Likelihood {
    Frequency,
    ReturnPeriod,
    /// Of at least one exceedance in so many years.
    Probability(f64),
}

impl Likelihood {
    /// Events are taken to be a Poisson process. A certain one has no finite frequency.
    fn frequency(self, value: f64) -> Result<f64, &'static str> {
        match self {
            Self::Frequency => Ok(value),
            Self::ReturnPeriod if value > 0.0 => Ok(value.recip()),
            Self::ReturnPeriod => Err("a return period, which is above 0"),
            Self::Probability(years) if (0.0..=1.0).contains(&value) => Ok((-value).ln_1p().abs() / years),
            Self::Probability(_) => {
                Err("a probability, which is from 0 to 1; for per cent, set `scale = 0.01`")
            }
        }
    }
}

fn says_probability(heading: &str) -> bool {
    has_word(heading, &["probability", "prob", "aep", "poe", "chance"])
}

fn says_likelihood(heading: &str) -> bool {
    let is_rate =
        has_word(heading, &["rate"]) && !has_word(heading, &["flow", "rain", "rainfall", "drawdown"]);
    is_rate
        || says_return_period(heading)
        || says_probability(heading)
        || has_word(heading, &["frequency", "freq", "afe", "exceedance", "lambda"])
}

/// Whether a heading such as `PoE in 50 years` names a time longer than a year.
fn names_years(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let mut numbers =
        lower.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<u32>().ok());
    has_word(heading, &["y", "yr", "yrs", "year", "years"]) && numbers.any(|years| years > 1)
}

impl Reader<'_> {
    /// What the values are: as the project says, or as the file leaves no doubt.
    fn likelihood(
        &mut self,
        item: &Item,
        open: &OpenTable,
        headings: &Headings,
        points: &[Point],
    ) -> Result<Likelihood, Diagnostic> {
        let (first, last) = (points[0], points[points.len() - 1]);
        let rises = (last.load - first.load) * (last.value - first.value) > 0.0;
        let (heading, file) = (&headings.value, &open.table.account.file);
        let is_open_quake = heading.starts_with("poe-");
        let stated = open.table.stated("investigation_time").filter(|&years| years > 0.0);
        if says_likelihood(&headings.load) && !says_likelihood(heading) && (rises || first.load > last.load) {
            return Err(Diagnostic::error(format!("`{}` seems to be no load", headings.load))
                .hint("name the column of loads first"));
        }
        let is_in_per_cent =
            heading.contains('%') || has_word(heading, &["percent", "pct", "cent", "percentage"]);
        let has_signs = open.table.rows.iter().any(|row| row.text(headings.values_at).ends_with('%'));
        if item.get("scale").is_none() && (is_in_per_cent && !has_signs || says_magnitude(heading)) {
            return Err(Diagnostic::error(format!("`{heading}` in {file} says that its numbers are not as they stand"))
                .hint("give their factor, such as `scale = 0.01` for per cent, or `scale = 1` to take them as they are"));
        }
        let set_years = "set `values = \"probability\"`, and `years` to the time that each is for";
        match (item.str("values"), item.number("years"), stated) {
            (Some("frequency"), ..) => Ok(Likelihood::Frequency),
            (Some("return_period"), ..) => Ok(Likelihood::ReturnPeriod),
            (_, Some(years), Some(stated)) if years != stated => Err(Diagnostic::error(format!(
                "`years` is {years}, but {file} states an investigation time of {stated}"
            ))),
            (_, Some(years), _) | (_, _, Some(years)) => Ok(Likelihood::Probability(years)),
            _ if is_open_quake || names_years(heading) && !rises && says_probability(heading) => Err(
                Diagnostic::error(format!("`{heading}` in {file} seems to be a probability over some years"))
                    .hint(set_years),
            ),
            (Some(_), ..) => Ok(Likelihood::Probability(1.0)),
            _ if rises && says_return_period(heading) => Ok(Likelihood::ReturnPeriod),
            _ if rises => Err(Diagnostic::error(format!(
                "the curve in {file} is not monotonic as a frequency: its values rise with the load"
            ))
            .hint("if they are return periods, set `values = \"return_period\"`")),
            _ => {
                if says_probability(heading) {
                    let warning =
                        Diagnostic::warning(format!("`{heading}` in {file} is taken as a yearly frequency"));
                    self.report(
                        warning
                            .at(&open.place)
                            .hint("set `values = \"probability\"` to convert it, or `\"frequency\"`"),
                    );
                }
                Ok(Likelihood::Frequency)
            }
        }
    }

    pub(super) fn make_frequencies(
        &mut self,
        item: &Item,
        open: &mut OpenTable,
        headings: &Headings,
        points: &mut [Point],
    ) -> Option<()> {
        let found = self.likelihood(item, open, headings, points);
        let likelihood = found.map_err(|error| self.report(error.at(&open.place))).ok()?;
        for point in points {
            let refuse = |what| {
                Diagnostic::error(format!("{} is not {what}", point.value)).at(&open.source.line(point.row))
            };
            point.value = likelihood.frequency(point.value).map_err(|what| self.report(refuse(what))).ok()?;
        }
        open.table.account.steps.extend(match likelihood {
            Likelihood::Frequency => None,
            Likelihood::ReturnPeriod => Some("return periods T are made frequencies 1 / T".into()),
            Likelihood::Probability(years) => {
                let (time, divisor) = if years == 1.0 {
                    ("a year".into(), String::new())
                } else {
                    (format!("{years} years"), format!(" / {years}"))
                };
                Some(format!("probabilities P in {time} are made frequencies −ln(1 − P){divisor}"))
            }
        });
        Some(())
    }
}
